"""Reads the files of the import and plan commands, with what their options settle."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import PurePath
from typing import TextIO

from app.commands.console import progress, warn
from app.services.places import first_depot
from app.services.storage import databases
from domain.errors import Fault, UserError
from domain.messages import Message, msg, some, tr
from domain.model import Tables
from persistence.database.store import Store
from persistence.files import Tick
from persistence.importing.causes import told_once
from persistence.importing.importer import Import, open_files, prepare
from persistence.importing.layouts.choices import Choices, NumberClash
from persistence.importing.layouts.layout import NEW, SKIP
from persistence.importing.records.statuses import STATUSES
from persistence.readers.sheet import Sheet
from persistence.tables.columns import DEPOTS, PRODUCTS, STATIONS, TANKERS


def tell_litres(result: Import, text: Message, stream: TextIO) -> None:
    """Each reason is among the warnings."""
    if (litres := result.litres).in_files:
        print(text.format(file=litres.in_files, stored=litres.stored, passed=litres.litres_passed_over), file=stream)
    if (litres := result.delivered).in_files:
        text = msg("Delivered litres in the file: {file:,}. Recorded: {stored:,}. Passed over: {passed:,}.")
        print(text.format(file=litres.in_files, stored=litres.stored, passed=litres.litres_passed_over), file=stream)


def read_checked(options: Namespace, started: float) -> tuple[Tables, Import]:
    with progress(tr("Reading"), started) as tick:
        stored = databases.stored_tables(options.db)
        sheets = open_files(options.inputs, stored, options.encoding, tick)
    with progress(tr("Checking"), started) as tick:
        result = _prepare(options, sheets, stored, tick)
    if result.faults:
        raise UserError([*told_once(result.faults), *first_depot.advice(result)])
    warn(told_once(result.warnings))
    return result.stored, result


def _prepare(options: Namespace, sheets: Sequence[Sheet], stored: Tables, tick: Tick) -> Import:
    skipped: set[tuple[int, int]] = set()
    faulty_sheets: set[int] = set()
    for name, ranges in options.skip_rows:
        sources = _sheets_named(name, sheets, may_be_several=ranges is None)
        if ranges is None:
            faulty_sheets.update(sources)
        else:
            skipped |= {(sources[0], row) for row in sheets[sources[0]].rows if any(row in each for each in ranges)}
    notes: list[Fault] = []
    read_stock = cache(lambda days: Store(options.db).load_stock(days)) if stored.tanks else None
    while True:  # skipping a station makes its orders faulty
        result = prepare(sheets, stored, replace(_choices(options), skipped=frozenset(skipped)), tick, read_stock)
        faulty = {(source, row) for source, row in result.faulty_rows - skipped if source in faulty_sheets}
        if not faulty:
            return replace(result, warnings=[*notes, *result.warnings])
        notes += [fault for fault in result.faults if (fault.source, fault.row) in faulty]
        skipped |= faulty


def _sheets_named(name: str, sheets: Sequence[Sheet], may_be_several: bool) -> list[int]:
    names = [sheet.label for sheet in sheets]
    found = [
        at for at, sheet in enumerate(sheets) if name in ("", sheet.name, PurePath(sheet.file).name) and sheet.rows
    ]
    if not found or (len(found) > 1 and not may_be_several):
        text = msg("--skip-rows must name one sheet, as “{first}=4,7-9”. The sheets are: {names}.")
        raise UserError(text.format(first=names[0] if names else "", names=some(names, 20)))
    return found


def _choices(options: Namespace) -> Choices:
    clash = NumberClash.RENUMBER if options.renumber_orders else NumberClash.ASK
    mark = {"comma": ",", "point": "."}.get(options.decimal, "")
    meanings = [(name, {"new": NEW, "skip": SKIP}.get(meaning, meaning)) for name, meaning in options.match]
    tables = STATIONS.name, DEPOTS.name, PRODUCTS.name, TANKERS.name, STATUSES
    return Choices(
        matches={(table, name): meaning for name, meaning in meanings for table in tables},
        replaces_orders=options.replace_orders,
        accepts=options.accept,
        keeps_values={"keep": True, "clear": False}.get(options.missing_columns),
        clash=NumberClash.MOVE if options.move_orders else clash,
        tables=dict(options.table),
        columns=dict(options.column),
        date_order=options.dates,
        decimal_mark=mark,
        date=options.date,
        encoding=options.encoding,
    )
