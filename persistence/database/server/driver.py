"""Connections to PostgreSQL through psycopg: making them, giving up on them, and wording their errors."""

import logging
import math
import re
import threading
import time
from collections.abc import Generator, Iterable, Sequence
from contextlib import suppress
from typing import Any

import psycopg
from psycopg import sql
from sqlalchemy import Connection, create_engine
from sqlalchemy.exc import DBAPIError

from domain.errors import UserError
from domain.messages import msg
from persistence.database.errors import READ_ONLY, REFERRED_TO, UNUSABLE, Conflict, Offline, PasswordNeeded
from persistence.database.location import ServerAddress
from persistence.database.server import passwords

ANSWER_SECONDS = 5  # for a connection, or a statement that takes no work
WORK_SECONDS = 30  # for any other statement
LOCK_SECONDS = 10  # for another program's transaction

_DEFAULTS = {
    "fallback_application_name": "TankRoute",
    "connect_timeout": ANSWER_SECONDS,
    "keepalives_idle": 10,
    "keepalives_interval": 3,
    "keepalives_count": 3,
}
# The last three make the server drop a client that has vanished, with its lock.
_SETTINGS = f"""SET DateStyle = ISO; SET extra_float_digits = 3; SET jit = off; SET lock_timeout = '{LOCK_SECONDS}s';
    SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 3; SET tcp_keepalives_count = 3"""
_BUSY = msg("Another program is holding up the database. Wait a moment, and try again.")
_NO_RIGHT = msg("The server does not allow this ({cause}). Ask whoever looks after it for the right.")
_NO_DATABASE = msg("The server has no database of this name. Check the name, or have an empty one created.")
_NO_TLS = msg("No secure connection could be made ({cause}). Check the TLS mode, the certificate and the host's name.")
_REFUSED = msg("The server refuses the connection ({cause}). Show this to whoever looks after it.")
_BAD_OPTION = msg("An option of the connection is wrong ({cause}). Correct it.")
_HAS_NUL = msg("“{text}” has a hidden character, shown as ?, that a server cannot store. Retype it.")

logging.getLogger("psycopg").addHandler(logging.NullHandler())  # it would print a lost connection's errors again


class _WatchedConnection(psycopg.Connection[Any]):
    """Gives up on a silent server, for which libpq would wait as long as the network does."""

    patience: float = WORK_SECONDS
    closing = threading.Event()

    def wait(self, gen: Any, *args: Any, **options: Any) -> Any:
        try:
            return super().wait(self._watched(gen), *args, **options)
        except TimeoutError:
            self.pgconn.finish()
            raise psycopg.OperationalError("no answer") from None

    def _watched(self, steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        """psycopg sends what the socket is ready for, and ten times a second if that is nothing."""
        try:
            wanted, heard = next(steps), time.monotonic()
            while True:
                if ready := (yield wanted):
                    heard = time.monotonic()
                elif self.closing.is_set() or time.monotonic() - heard > self.patience:
                    raise TimeoutError
                wanted = steps.send(ready)
        except StopIteration as end:
            return end.value


class Connector:
    """Keeps a few connections open, since making one takes several round trips. Any thread may use it."""

    CHANNEL = "tankroute"
    ERRORS = DBAPIError, psycopg.Error

    def __init__(self, address: ServerAddress) -> None:
        self._address, self._password, self._has_connected = address, address.password, False
        self._closing, self._listening = threading.Event(), threading.Lock()
        self._listener: _WatchedConnection | None = None
        self._may_be_deaf = False  # another connection has been lost, so the listener's may be dead too
        self._engine = create_engine(
            "postgresql+psycopg://", creator=self._connect, pool_size=3, max_overflow=-1, use_native_hstore=False
        )

    def begin(self, script: str, may_wait: bool) -> tuple[Connection, Sequence[Any]]:
        """Runs the statements in one round trip. Returns the connection and the last statement's row."""
        try:
            return self._begin(script, may_wait)
        except psycopg.OperationalError as error:
            if not _is_lost(error):
                raise
            self._drop_connections()  # they may only be older than the server's last start
            return self._begin(script, may_wait)

    def _begin(self, script: str, may_wait: bool) -> tuple[Connection, Sequence[Any]]:
        connection = self._engine.connect()
        own = _own(connection)
        try:
            own.patience = ANSWER_SECONDS + LOCK_SECONDS * may_wait
            cursor = own.execute(script)
            while cursor.nextset():
                pass
            own.patience = WORK_SECONDS
            connection.begin()
            return connection, cursor.fetchone() or ()
        except BaseException:
            connection.invalidate()
            connection.close()
            raise

    def allow_long_work(self, connection: Connection) -> None:
        """Until the transaction ends."""
        _own(connection).patience = math.inf
        connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")

    def copy_rows(self, connection: Connection, table: str, names: Sequence[str], rows: Iterable[Any]) -> None:
        columns = sql.SQL(", ").join(map(sql.Identifier, names))
        statement = sql.SQL("COPY {} ({}) FROM STDIN").format(sql.Identifier(table), columns)
        with _own(connection).cursor() as cursor, cursor.copy(statement) as copy:
            for row in rows:
                try:
                    copy.write_row(row)
                except psycopg.DataError as error:
                    raise DBAPIError(None, tuple(row), error) from error

    def wait_for_change(self, seconds: float) -> None:
        with self._listening:
            try:
                if self._may_be_deaf:
                    self._stop_listening()
                if self._listener:
                    for _ in self._listener.notifies(timeout=seconds, stop_after=1):
                        pass
                else:  # returns at once, since notifications have been missed
                    self._listener = self._connect()
                    self._listener.execute(f"LISTEN {self.CHANNEL}")
                    self._listener.patience = math.inf
            except psycopg.errors.ReadOnlySqlTransaction:  # a standby cannot listen, so its callers poll
                self._closing.wait(seconds)
            except (psycopg.Error, UserError):
                self._stop_listening()
                self._closing.wait(min(seconds, 1))
        if self._closing.is_set():
            self.close()

    def close(self) -> None:
        self._closing.set()
        self._engine.dispose()
        if self._listening.acquire(blocking=False):  # or else the thread that waits closes it
            self._stop_listening()
            self._listening.release()

    def explained(self, error: BaseException) -> UserError:
        """For one of ERRORS."""
        own: Any = getattr(error, "orig", error)
        state, cause = own.sqlstate or "", own.diag.message_primary or str(own)
        if _is_lost(own):
            self._drop_connections()
            return Offline(self._address)
        if state in ("55P03", "40P01", "40001"):  # it passes by itself, like an outage
            return Offline(self._address, _BUSY)
        if state in ("23503", "23505"):
            return Conflict(self._address, REFERRED_TO)
        if text := _text_with_nul(getattr(error, "params", None)):
            return UserError(_HAS_NUL.format(text=text.replace("\0", "?")), self._address)
        remedies = {
            "25006": READ_ONLY,
            "42501": _NO_RIGHT,
            "53100": msg("The server's disk is full. Have some space freed, and try again."),
        }
        return UserError(remedies.get(state, UNUSABLE).format(cause=cause), self._address)

    def _drop_connections(self) -> None:
        self._may_be_deaf = True
        self._engine.dispose()

    def _stop_listening(self) -> None:
        if self._listener:
            self._listener.close()
        self._listener, self._may_be_deaf = None, False

    def _connect(self) -> _WatchedConnection:
        """The keyring comes last, since opening it may put a question to the user."""
        if self._closing.is_set():
            raise Offline(self._address)
        try:
            return self._connect_with(self._password)
        except PasswordNeeded:
            kept = "" if self._address.password and not self._has_connected else passwords.recall(self._address)
            if kept in ("", self._password):
                raise
        connection, self._password = self._connect_with(kept), kept
        return connection

    def _connect_with(self, password: str) -> _WatchedConnection:
        address = self._address
        given = {"host": address.host, "port": address.port, "dbname": address.database, "user": address.user}
        given |= {"password": password, "sslpassword": address.key_password}
        options: Any = _DEFAULTS | dict(address.options) | {name: value for name, value in given.items() if value}
        options["client_encoding"] = "UTF8"
        try:
            # Transactions are begun by `begin`. A prepared statement would cost each rollback a round trip.
            connection = _WatchedConnection.connect(autocommit=True, prepare_threshold=None, **options)
        except (psycopg.Error, UnicodeError) as error:
            refusal = _refusal(error, address)
            if self._has_connected and not isinstance(refusal, Offline | PasswordNeeded):
                refusal = Offline(address, refusal.faults[0].message)  # it worked before, so it is worth retrying
            raise refusal from None
        connection.closing, self._has_connected = self._closing, True
        try:
            connection.execute(_SETTINGS)
        except BaseException:
            connection.close()
            raise
        return connection


def _own(connection: Connection) -> _WatchedConnection:
    own = connection.connection.dbapi_connection
    assert isinstance(own, _WatchedConnection)
    return own


def _is_lost(error: psycopg.Error) -> bool:
    if error.sqlstate is None:
        return isinstance(error, psycopg.OperationalError | psycopg.InterfaceError)
    return error.sqlstate.startswith(("08", "57P", "25P03"))


def _refusal(error: Exception, address: ServerAddress) -> UserError:
    """An error in connecting has no code, and the server's part of it is in the server's language."""
    text, attempt = str(error).partition("\n")[0], getattr(error, "pgconn", None)
    if attempt and attempt.needs_password:
        return PasswordNeeded(address)
    if said := re.search(r"\b[^\W\da-z]+ ?:  (.+)", text):  # as FATAL:  words
        if re.search("password|passwor|hasł", re.sub('".*?"', "", said[1]), re.IGNORECASE):
            return PasswordNeeded(address, was_refused=True)
        if re.match("the database system|terminating", said[1]):  # is starting or stopping
            return Offline(address)
        is_missing = re.fullmatch("database .* does not exist", said[1])
        return UserError(_NO_DATABASE if is_missing else _REFUSED.format(cause=said[1]), address)
    prefix = "error: " if "verify failed" in text else "failed: "
    cause = text.rpartition(prefix)[2].removeprefix("connection is bad: ")
    is_malformed = isinstance(error, psycopg.ProgrammingError | UnicodeError)
    if is_malformed or re.search("invalid .*(value|option)|service", cause):
        return UserError(_BAD_OPTION.format(cause=cause), address)
    if re.search("certificate|private key|support SSL|SSL error: (?!unexpected eof)", cause):
        return UserError(_NO_TLS.format(cause=cause), address)
    if re.search("channel binding|authentication|GSSAPI", text):
        return UserError(_REFUSED.format(cause=cause), address)
    return Offline(address)


def _text_with_nul(values: Any) -> str:
    if isinstance(values, str):
        return values if "\0" in values else ""
    with suppress(TypeError, StopIteration):
        return next(filter(None, map(_text_with_nul, values.values() if isinstance(values, dict) else values)))
    return ""
