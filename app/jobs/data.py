"""Importing workbooks, and the demo."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path

from domain.problem import Tables
from persistence.database import connection
from persistence.database.store import Store
from persistence.faults import refusal
from persistence.files import Tick, no_tick
from persistence.tables.columns import DISTANCES, LISTS
from persistence.workbook.importing import Import, read_import
from resources.demo import demo_tables


def default_database() -> Path:
    return connection.data_folder() / "tankroute.db"


def demo_database() -> Path:
    """A file of its own, so that no invented tanker ever gets into a real plan."""
    return connection.data_folder() / "demo.db"


def existing_store(database: Path) -> Store:
    if not database.exists():
        raise refusal("There is no such database. Check its name, or import a workbook to create it.", database)
    return Store(database)


def check_files(
    paths: Sequence[Path], database: Path | None, move_orders: bool = False, tick: Tick = no_tick
) -> Import:
    """What importing would give. Stores nothing, and creates no database."""
    stored = Store(database).load() if database and database.exists() else Tables()
    return read_import(paths, stored, move_orders, tick)


def import_files(paths: Sequence[Path], database: Path, move_orders: bool = False, tick: Tick = no_tick) -> Import:
    """All or nothing."""
    result = check_files(paths, database, move_orders, tick)
    tick(1.0)
    Store(database).save(result.incoming)
    return result


def describe(tables: Tables) -> str:
    counts = [(len(getattr(tables, table.field)), table.field) for table in (*reversed(LISTS), DISTANCES)]
    named = [(count, "order lines" if name == "orders" else name) for count, name in counts if count]
    return ", ".join(f"{count:,} {name[:-1] if count == 1 else name}" for count, name in named) or "no rows"


def tomorrow() -> dt.date:
    return dt.date.today() + dt.timedelta(days=1)


def prepare_demo() -> Path:
    """Fills the demo's database with a day dated tomorrow. Plans made in it earlier stay."""
    Store(demo_database()).save(demo_tables(tomorrow()))
    return demo_database()
