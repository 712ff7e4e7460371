"""The commands for the tables: import, export and distances."""

import time
from argparse import Namespace
from collections import Counter
from contextlib import closing

from app.commands.console import check_targets, progress, warn
from app.services import databases, roads
from domain.distances.coverage import Redo, coverage
from domain.messages import msg, tr
from domain.model import Tables
from persistence.importing.importer import Import, read_import
from persistence.importing.layouts.choices import Choices, NumberClash
from persistence.roads.server import checked_address
from persistence.tables.columns import SETTINGS
from persistence.workbook.writer import write_tables

STORING_SECONDS = 2


def import_(options: Namespace) -> None:
    stored, result = read_inputs(options)
    warn(databases.back_up_daily(options.db, stored))
    databases.store_to_change(options.db, stored).commit(stored, result.merged)
    added, same, changed = msg("{count:,} added."), msg("{count:,} left alone."), msg("{count:,} changed.")
    rows = [change for change in result.changes if change.table is not SETTINGS]
    counts = Counter(added if not row.old else same if row.old is row.new else changed for row in rows)
    details = [what.format(count=count) for what, count in counts.items() if set(counts) != {added}]
    print(tr("Imported {what}.", what=databases.describe(result.incoming)), *details)


def read_inputs(options: Namespace) -> tuple[Tables, Import]:
    clash = (
        NumberClash.MOVE
        if options.move_orders
        else NumberClash.RENUMBER
        if options.renumber_orders
        else NumberClash.ASK
    )
    mark = {"comma": ",", "point": "."}.get(options.decimal, "")
    choices = Choices(
        clash=clash,
        tables=dict(options.table),
        columns=dict(options.column),
        date_order=options.dates,
        decimal_mark=mark,
        date=options.date,
        encoding=options.encoding,
    )
    stored = databases.stored_tables(options.db)
    with progress(tr("Reading")) as tick:
        result = read_import(options.inputs, stored, choices, tick)
    warn(result.warnings)
    return stored, result


def export(options: Namespace) -> None:
    check_targets([options.db], options.out)
    tables = databases.existing_store(options.db).load()
    with progress(tr("Writing")) as tick:
        write_tables(options.out, tables, tick)
    print(tr("Exported {what}.", what=databases.describe(tables)))


def distances(options: Namespace) -> None:
    store = databases.existing_store(options.db)
    saved = tables = store.load()
    warn(databases.back_up_daily(options.db, saved))
    redo, routed, stored_at = Redo(options.redo), 0, time.monotonic()
    if options.server:
        roads_at = roads.RoadSource(server=checked_address(options.server))
    else:
        with progress(tr("Building the road graph")) as tick:
            roads_at = roads.from_map(options.map, tick)
        tables = roads_at.remembered_in(tables)  # for the window's map; a server is set only in the window
    try:
        with progress(tr("Routing")) as tick, closing(roads.route_missing(saved, roads_at, redo, tick)) as batches:
            for batch in batches:
                warn(batch.warnings)
                tables, routed = roads.with_batch(tables, batch), routed + len(batch.distances)
                if time.monotonic() - stored_at > STORING_SECONDS:
                    store.commit(saved, tables)
                    saved, stored_at = tables, time.monotonic()
    finally:  # finished blocks are kept, whatever ends the run
        store.commit(saved, tables)
        print(tr("Routed {count:,} pairs.", count=routed), coverage(tables).summary())
