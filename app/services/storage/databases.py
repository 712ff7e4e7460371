"""Where the data is kept, and the demo."""

import datetime as dt
import os
from pathlib import Path

from domain.errors import Fault, UserError
from domain.messages import msg, msg_n, tr
from domain.model import Tables
from persistence.database import backups, connection
from persistence.database.errors import GONE, READ_ONLY, Damaged
from persistence.database.location import Location
from persistence.database.store import Store
from persistence.files import Tick
from persistence.tables.columns import DISTANCES, HISTORY, LISTS
from persistence.tables.table import Table
from resources.demo import demo_tables

_COUNTS = {
    "products": msg_n("{count:,} product", "{count:,} products"),
    "depots": msg_n("{count:,} depot", "{count:,} depots"),
    "stations": msg_n("{count:,} station", "{count:,} stations"),
    "tankers": msg_n("{count:,} tanker", "{count:,} tankers"),
    "supply": msg_n("{count:,} row of supply", "{count:,} rows of supply"),
    "crews": msg_n("{count:,} crew", "{count:,} crews"),
    "orders": msg_n("{count:,} order line", "{count:,} order lines"),
    "deliveries": msg_n("{count:,} delivery", "{count:,} deliveries"),
    "absences": msg_n("{count:,} absence", "{count:,} absences"),
    "tanks": msg_n("{count:,} tank", "{count:,} tanks"),
    "readings": msg_n("{count:,} reading", "{count:,} readings"),
    "sales": msg_n("{count:,} row of sales", "{count:,} rows of sales"),
    "sales_changes": msg_n("{count:,} sales change", "{count:,} sales changes"),
    "distances": msg_n("{count:,} distance", "{count:,} distances"),
}


def default_database() -> Path:
    return connection.data_folder() / "tankroute.db"


def demo_database() -> Path:
    """A file of its own, so that no invented tanker ever gets into a real plan."""
    return connection.data_folder() / "demo.db"


def existing_or_default(database: Location) -> Location:
    """Only the default one is made unasked: an empty one in place of a share's would mislead."""
    if isinstance(database, Path) and database != default_database() and not os.path.isfile(database):  # noqa: PTH113 - it never raises
        raise UserError(GONE, database)
    return database


def may_exist(database: Location | None) -> bool:
    """Only connecting would tell of a server's."""
    return database.exists() if isinstance(database, Path) else database is not None


def existing_store(database: Location, to_change: bool = False) -> Store:
    """`to_change` refuses a role that may only read, before any long work is done for it."""
    if not may_exist(database):
        raise UserError(msg("There is no such database. Check its name, or import a workbook to create it."), database)
    store = Store(database)
    if to_change and store.is_read_only:
        raise UserError(READ_ONLY, database)
    store.check()
    return store


def stored_tables(database: Location | None) -> Tables:
    """That a command is about to change. Creates no file."""
    return existing_store(database, to_change=True).load() if database and may_exist(database) else Tables()


def store_to_change(database: Location, stored: Tables) -> Store:
    """Created only if nothing was read from it: a share may go away during a long search."""
    if not (stored.is_empty or may_exist(database)):
        raise UserError(GONE, database)
    return Store(database)


def back_up_daily(database: Location, stored: Tables) -> tuple[Fault, ...]:
    """Before a command changes it. Returns warnings."""
    try:
        if isinstance(database, Path) and not stored.is_empty and backups.is_due(database):
            backups.back_up(database, backups.Occasion.DAILY)
    except Damaged:
        raise
    except UserError as error:
        return error.faults
    return ()


def export(path: Path, tables: Tables, tick: Tick, only: Table | None = None) -> None:
    from persistence.workbook.writer import write_tables  # openpyxl would slow the window's start

    write_tables(path, tables, tick, only)


def counted(field: str, count: int) -> str:
    """As 3 stations, for a field of `Tables`."""
    return str(_COUNTS[field].format(count=count))


def describe(tables: Tables) -> str:
    counts = {table.field: len(getattr(tables, table.field)) for table in (*reversed(LISTS), *HISTORY, DISTANCES)}
    return ", ".join(counted(name, count) for name, count in counts.items() if count) or tr("no rows")


def tomorrow() -> dt.date:
    return dt.date.today() + dt.timedelta(days=1)


def prepare_demo() -> Path:
    """Fills the demo's database with a day dated tomorrow. Plans made in it earlier stay."""
    Store(demo_database()).save(demo_tables(tomorrow()))
    return demo_database()
