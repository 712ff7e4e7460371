"""The commands for the tables: import, export, distances and copy."""

import sys
import time
from argparse import Namespace
from collections import Counter
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from app.commands.console import check_targets, progress, warn
from app.commands.inputs import read_checked, tell_litres
from app.commands.storing import commit
from app.services.places import placing, roads
from app.services.storage import databases
from domain.distances.coverage import Redo, coverage, places_of
from domain.messages import Message, msg, tr, tr_n
from domain.model import Exactness, Tables
from persistence.database.copying import copy_database
from persistence.importing.importer import Import
from persistence.importing.merge.merging import Change
from persistence.roads.server import checked_address
from persistence.tables.columns import SETTINGS
from persistence.workbook.writer import write_tables

STORING_SECONDS = 2
_ADDED = msg("{count:,} added.")


def import_(options: Namespace) -> None:
    started = time.monotonic()
    stored, result = read_checked(options, started)
    with progress(tr("Storing"), started):
        warnings = databases.back_up_daily(options.db, stored)
        commit(options.db, stored, result.with_saved_layouts)
    warn(warnings)
    counts = Counter(_counted(change) for change in result.changes if change.table is not SETTINGS)
    details = [what.format(count=count) for what, count in counts.items() if set(counts) != {_ADDED}]
    print(tr("Imported {what}.", what=databases.describe(result.incoming)), *details)
    tell_litres(result, msg("Litres in the file: {file:,}. Stored: {stored:,}. Passed over: {passed:,}."), sys.stdout)


def read_inputs(options: Namespace) -> tuple[Tables, Import]:
    """For planning, which may store nothing."""
    stored, result = read_checked(options, time.monotonic())
    out = sys.stderr if options.json == "-" else sys.stdout
    tell_litres(result, msg("Litres in the file: {file:,}. Read: {stored:,}. Passed over: {passed:,}."), out)
    return stored, replace(result, merged=result.with_saved_layouts)


def _counted(change: Change) -> Message:
    if change.new is None:
        return msg("{count:,} renumbered.") if change.is_renumbered else msg("{count:,} removed.")
    if change.old is None:
        return _ADDED
    return msg("{count:,} left alone.") if change.old is change.new else msg("{count:,} changed.")


def export(options: Namespace) -> None:
    check_targets([options.db], options.out)
    tables = databases.existing_store(options.db).load_all()
    with progress(tr("Writing")) as tick:
        write_tables(options.out, tables, tick)
    print(tr("Exported {what}.", what=databases.describe(tables)))


def distances(options: Namespace) -> None:
    saved = tables = databases.existing_store(options.db, to_change=True).load()
    warn(databases.back_up_daily(options.db, saved))
    redo, routed, stored_at = Redo(options.redo), 0, time.monotonic()
    if options.server:
        roads_at = roads.RoadSource(server=checked_address(options.server))
    else:
        with progress(tr("Building the road graph")) as tick:
            roads_at = roads.from_map(options.map, tick)
        tables = tables.with_notes(roads_at.note)  # for the window's map; a server is set only in the window
        tables = _with_places_found(tables, options.map)
    try:
        with progress(tr("Routing")) as tick, closing(roads.route_missing(tables, roads_at, redo, tick)) as batches:
            for batch in batches:
                warn(batch.warnings)
                tables, routed = roads.with_batch(tables, batch), routed + len(batch.distances)
                if time.monotonic() - stored_at > STORING_SECONDS:
                    commit(options.db, saved, tables)
                    saved, stored_at = tables, time.monotonic()
    finally:  # finished blocks are kept, whatever ends the run
        commit(options.db, saved, tables)
        print(tr_n("Routed {count:,} pair.", "Routed {count:,} pairs.", routed), coverage(tables).summary())


def _with_places_found(tables: Tables, map_file: Path) -> Tables:
    """Takes only what is beyond doubt, and no town's centre: routes to one would pass for real distances."""
    if not (places := [p for p in places_of(tables) if p.address and (p.is_rough or not p.has_position)]):
        return tables
    with progress(tr("Indexing addresses")) as tick:
        index = placing.prepare_index(map_file, tick)
    with progress(tr("Finding positions")) as tick:
        found = placing.find_all(tables, places, index, tick)
    chosen = {code: at for code, at in placing.safe_ones(tables, found).items() if at.exactness is not Exactness.TOWN}
    print(tr("Placed {count:,} of {total:,} by address.", count=len(chosen), total=len(places)))
    for place in places:
        result = found[place.code]
        if place.code not in chosen and not place.has_position:
            text = msg("{place} ({address}) was not placed. {why}")
            why = result.doubt or msg("Only the town's centre was found.")
            warn([text.format(place=place.label, address=place.address, why=why)])
        elif (exactness := chosen.get(place.code, place).exactness) and exactness.is_rough:
            text = msg("{place} ({address}) has only a rough position. Correct it on the map under Stations.")
            warn([text.format(place=place.label, address=place.address)])
    return placing.with_positions(tables, chosen)


def copy(options: Namespace) -> None:
    with progress(tr("Copying")) as tick:
        copy_database(options.db, options.to, tick)
    print(tr("Copied {source} to {target}.", source=str(options.db), target=str(options.to)))
