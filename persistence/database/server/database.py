"""Sets a server's database up, brings it up to today's schema, and gives transactions on it."""

import weakref
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Connection, Table, delete, exists, func, or_, select, text
from sqlalchemy.orm import Session

from domain.errors import UserError
from domain.messages import msg, some
from persistence.database import migrations
from persistence.database.errors import NEWER, OTHER_VERSION, READ_ONLY, Damaged, InvalidStoredValue, not_text
from persistence.database.location import ServerAddress
from persistence.database.models import Base, WriteRow
from persistence.files import Tick

LOCK = 0x54_4E_4B_52  # "TNKR". Whoever writes or migrates holds this advisory lock.
ABANDONED_SECONDS = 20  # after which the server ends a silent client's write, so that others can go on

_NO_DRIVER = msg("This TankRoute was installed without PostgreSQL. Install it with the extra: tankroute[postgresql]")
_FOREIGN = msg("This database has another program's tables ({names}), and has been left as it is. Use an empty one.")
_NO_SCHEMA = msg("This user may use no schema of the database. Ask whoever looks after the server for the right.")
_NOT_UNICODE = msg("This database's encoding, {encoding}, lacks many letters. Have one created with UTF8.")
_NOT_READY = msg("This database must first be set up or upgraded. Have it opened once by someone who may change it.")
_OLDER = msg("This database is in an older format. Open it once in the window, which upgrades it.")
_NO_DATA = msg("This database is empty. Check its name, or import a workbook into it.")
_HAS_DATA = msg("This database has data already, and a copy never replaces any. Choose an empty one.")

_REVISION = "SELECT min(version_num) FROM alembic_version"
# The table is locked before the snapshot is taken, so that no migration comes between the two.
_READ = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; LOCK alembic_version IN ACCESS SHARE MODE"
# Each later statement sees all that the lock's last holder wrote.
_WRITE = f"""BEGIN ISOLATION LEVEL READ COMMITTED;
    SET LOCAL idle_in_transaction_session_timeout = '{ABANDONED_SECONDS}s'; SELECT pg_advisory_xact_lock({LOCK})"""
# Other programs have an alembic_version too. A restored dump may lack the comment, but not the constraint.
_SURVEY = """
    WITH here AS (SELECT * FROM pg_class WHERE relnamespace = to_regnamespace(quote_ident(current_schema)))
    SELECT session_user, current_schema, current_setting('server_encoding'), ARRAY(SELECT relname::text FROM here),
        EXISTS (SELECT FROM here WHERE relname = 'alembic_version' AND (obj_description(oid, 'pg_class') = 'TankRoute'
            OR EXISTS (SELECT FROM here WHERE relname = 'pk_released_orders'))),
        current_setting('default_transaction_read_only')::bool OR pg_is_in_recovery() OR NOT coalesce(
            (SELECT has_table_privilege(oid, 'INSERT, UPDATE, DELETE') FROM here WHERE relname = 'orders'),
            has_schema_privilege(current_schema, 'CREATE'), false),
        (SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid())
"""
# New tables go to the role that owns the others, or the database, so that all its members may use and upgrade them.
_AS_OWNER = """
    SELECT set_config('search_path', quote_ident(current_schema), true), set_config('role', rolname, true)
    FROM pg_roles WHERE pg_has_role(oid, 'MEMBER') AND has_schema_privilege(oid, current_schema, 'CREATE')
        AND oid = coalesce((SELECT relowner FROM pg_class WHERE oid = to_regclass('alembic_version')),
            (SELECT datdba FROM pg_database WHERE datname = current_database()))
"""
# The trigger does what SQLite's AUTOINCREMENT does: a plan stored under a given number uses that number up.
_AFTER_SETTING_UP = """
    COMMENT ON TABLE alembic_version IS 'TankRoute';
    CREATE OR REPLACE FUNCTION tankroute_count_plan() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        IF NEW.id > coalesce(pg_sequence_last_value('plans_id_seq'), 0) THEN
            PERFORM setval('plans_id_seq', NEW.id);
        END IF;
        RETURN NULL;
    END $$;
    CREATE TRIGGER count_plan AFTER INSERT ON plans FOR EACH ROW EXECUTE FUNCTION tankroute_count_plan()
"""


@dataclass(frozen=True)
class ServerState:
    user: str
    revision: str | None  # None until it is set up
    is_read_only: bool
    is_encrypted: bool
    has_data: bool = False  # only `probe` looks

    @property
    def is_set_up(self) -> bool:
        return self.revision is not None


def probe(address: ServerAddress) -> ServerState:
    """Changes nothing. Raises what opening would, if the database cannot be used."""
    with closing(ServerDatabase(address, migrating=False)) as database:
        state = database.state
        if state.revision != migrations.HEAD:
            if state.is_read_only:
                raise UserError(_NOT_READY, address)
            return replace(state, has_data=state.is_set_up)
        with database.session(writing=False) as session:
            return replace(state, has_data=_has_rows(session.connection()))


class ServerDatabase:
    def __init__(self, address: ServerAddress, migrating: bool = True) -> None:
        try:
            from persistence.database.server import driver
        except ImportError as error:
            raise UserError(_NO_DRIVER, address) from error
        self.address, self._connector = address, driver.Connector(address)
        self.close = weakref.finalize(self, self._connector.close)
        try:
            with self._transaction("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1") as (connection, _):
                self.state = self._survey(connection)
            if migrating and self.state.revision != migrations.HEAD:
                with self._migrated():
                    pass
        except BaseException:
            self.close()
            raise

    @property
    def user(self) -> str:
        return self.state.user

    @property
    def is_read_only(self) -> bool:
        return self.state.is_read_only

    def wait_for_change(self, seconds: float) -> None:
        self._connector.wait_for_change(seconds)

    def check(self, tick: Tick) -> None:
        """The server looks after its own files."""

    def mark_damaged(self) -> Damaged:
        return Damaged(self.address)

    def require_todays_format(self) -> None:
        """For those that must not migrate."""
        if self.state.revision != migrations.HEAD:
            raise UserError(_OLDER if self.state.is_set_up else _NO_DATA, self.address)

    @contextmanager
    def session(self, writing: bool = True) -> Iterator[Session]:
        """One transaction, committed unless the block raises. Those that write run one at a time."""
        if writing and self.is_read_only:
            raise UserError(READ_ONLY, self.address)
        begin = f"{_WRITE}; NOTIFY {self._connector.CHANNEL}" if writing else _READ  # it is sent on committing
        with self._transaction(f"{begin}; {_REVISION}", writing) as (connection, row), Session(connection) as session:
            if row[0] != migrations.HEAD:
                raise UserError(OTHER_VERSION, self.address)
            try:
                yield session
            except InvalidStoredValue as error:
                raise self.mark_damaged() from error
            session.flush()

    @contextmanager
    def filling(self) -> Iterator[Connection]:
        """One transaction that sets the database up if need be, and for which it must be empty."""
        with self._migrated() as connection:
            if _has_rows(connection):
                raise UserError(_HAS_DATA, self.address)
            connection.execute(delete(WriteRow))
            yield connection

    def add_rows(self, connection: Connection, table: Table, rows: Iterable[Sequence[Any]]) -> None:
        self._connector.copy_rows(connection, table.name, table.columns.keys(), rows)

    def last_plan_number(self, connection: Connection) -> int:
        """That was ever given. A role that may not read the sequence gets the highest that is stored."""
        given = (
            "SELECT last_value FROM pg_sequences WHERE (schemaname, sequencename) = (current_schema, 'plans_id_seq')"
        )
        return int(connection.scalar(text(f"SELECT greatest(0, max(id), ({given})) FROM plans")))

    def finish_filling(self, connection: Connection, last_plan: int) -> None:
        """Sequences do not follow copied ids, and the query planner has yet to see the rows."""
        tables = Base.metadata.sorted_tables
        for column in (each.autoincrement_column for each in tables if each.autoincrement_column is not None):
            sequence = func.pg_get_serial_sequence(column.table.name, column.name)
            connection.execute(select(func.setval(sequence, func.max(column))))
        if last_plan:
            connection.execute(select(func.setval("plans_id_seq", last_plan)))
        connection.execute(text(f"ANALYZE {', '.join(table.name for table in tables)}"))

    @contextmanager
    def _transaction(self, script: str, writing: bool = False) -> Iterator[tuple[Connection, Sequence[Any]]]:
        try:
            connection, row = self._connector.begin(script, may_wait=writing)
            with connection:
                yield connection, row
                if writing:
                    connection.commit()
        except self._connector.ERRORS as error:
            raise self._connector.explained(error) from error
        except UnicodeEncodeError as error:
            raise not_text(error, self.address) from error

    def _survey(self, connection: Connection) -> ServerState:
        user, schema, encoding, names, is_ours, is_read_only, is_encrypted = connection.execute(text(_SURVEY)).one()
        if schema is None:
            raise UserError(_NO_SCHEMA, self.address)
        if not is_ours and (taken := set(names) & {"alembic_version", "outcomes", *Base.metadata.tables}):
            raise UserError(_FOREIGN.format(names=some(sorted(taken))), self.address)
        if not is_ours and encoding not in ("UTF8", "SQL_ASCII"):
            raise UserError(_NOT_UNICODE.format(encoding=encoding), self.address)
        revision = connection.scalar(text(_REVISION)) if is_ours else None
        if is_ours and revision not in migrations.REVISIONS:
            raise UserError(NEWER, self.address)
        return ServerState(user, revision, is_read_only, bool(is_encrypted))

    @contextmanager
    def _migrated(self) -> Iterator[Connection]:
        if self.is_read_only:
            raise UserError(READ_ONLY if self.state.revision == migrations.HEAD else _NOT_READY, self.address)
        with self._transaction(_WRITE, writing=True) as (connection, _):
            connection.execute(text(f"NOTIFY {self._connector.CHANNEL}"))
            self._connector.allow_long_work(connection)
            state = self._survey(connection)  # another client may have done it while we waited for the lock
            connection.execute(text(_AS_OWNER))
            if state.revision != migrations.HEAD:
                if state.is_set_up:
                    connection.execute(text("LOCK alembic_version"))  # keeps readers out
                migrations.upgrade(connection)
                if not state.is_set_up:
                    connection.execute(text(_AFTER_SETTING_UP))
            yield connection
        self.state = replace(state, revision=migrations.HEAD)


def _has_rows(connection: Connection) -> bool:
    tables = (table for table in Base.metadata.sorted_tables if table is not WriteRow.__table__)
    return bool(connection.scalar(select(or_(*(exists().select_from(table) for table in tables)))))
