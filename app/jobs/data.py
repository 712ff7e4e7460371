"""Where the data is kept, and the demo."""

import datetime as dt
from pathlib import Path

from domain.problem import Tables
from persistence.database import connection
from persistence.database.store import Store
from persistence.faults import refusal
from persistence.tables.columns import DISTANCES, LISTS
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


def stored_tables(database: Path | None) -> Tables:
    """Creates no database."""
    return Store(database).load() if database and database.exists() else Tables()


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
