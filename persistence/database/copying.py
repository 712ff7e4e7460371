"""Copies a whole database, as it is at one moment, between files and servers."""

import os
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import Table, func, select
from sqlalchemy.orm import Session

from domain.errors import UserError
from domain.messages import msg
from persistence.database.connection import Database, FileDatabase, unchanged
from persistence.database.location import Location
from persistence.database.models import Base, PlanDocumentRow
from persistence.database.queries import write_log
from persistence.database.server.database import ServerDatabase
from persistence.files import Tick, no_tick, part_of, replacing

_EXISTS = msg("This file exists already, and a database never replaces one. Choose another name.")
_ROWS_AT_A_TIME, _DOCUMENTS_AT_A_TIME = 20_000, 20


def copy_database(source: Location, target: Location, tick: Tick = no_tick) -> None:
    """All or nothing, and never over existing data. The source is left as it is, even in an older format."""
    if isinstance(target, Path):
        with new_file(target) as scratch:
            fill_file(source, scratch, tick)
    else:
        with closing(ServerDatabase(target, migrating=False)) as duplicate, unchanged(source, copied=True) as original:
            _copy_rows(original, duplicate, tick)


def fill_file(source: Location, blank: Path, tick: Tick) -> None:
    with unchanged(source, copied=True) as original:
        _copy_rows(original, FileDatabase(blank, is_backed_up=False), tick)


@contextmanager
def new_file(target: Path) -> Iterator[Path]:
    """A scratch file to write, which then gets a name that must still be free."""
    if os.path.lexists(target):
        raise UserError(_EXISTS, target)
    with replacing(target) as scratch:
        yield scratch
        if os.path.lexists(target):
            raise UserError(_EXISTS, target)


def _copy_rows(original: Database, duplicate: Database, tick: Tick) -> None:
    tables, last_plan = Base.metadata.sorted_tables, 0

    # Each side's errors must be worded by its own transaction, so the source is read in a generator.
    def parts() -> Generator[tuple[Table, Sequence[Any]]]:
        nonlocal last_plan
        with original.session(writing=False) as session:
            source, done = session.connection(), 0.0
            last_plan = original.last_plan_number(source)
            sizes = {t: _DOCUMENTS_AT_A_TIME if t is PlanDocumentRow.__table__ else _ROWS_AT_A_TIME for t in tables}
            total = sum(source.execute(select(func.count()).select_from(t)).scalar_one() / sizes[t] for t in tables)
            for table, size in sizes.items():
                query = select(table).order_by(*table.primary_key).execution_options(yield_per=size)
                with source.execute(query) as found:
                    for rows in found.partitions():
                        tick(0.1 + 0.9 * done / total)
                        done += len(rows) / size
                        yield table, rows

    original.check(part_of(tick, 0, 0.1))
    with duplicate.filling() as connection, closing(parts()) as every:
        for table, rows in every:
            duplicate.add_rows(connection, table, rows)
        if isinstance(duplicate, ServerDatabase):  # a window may have the empty database open
            write_log.start(Session(connection), duplicate.user)
        duplicate.finish_filling(connection, last_plan)
