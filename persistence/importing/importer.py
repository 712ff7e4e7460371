"""An import from beginning to end. Nothing here stores anything."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from domain.errors import Fault, UserError
from domain.model import Tables
from persistence.files import Tick, no_tick, part_of
from persistence.importing.causes import told_once
from persistence.importing.layouts.choices import Choices, NumberClash
from persistence.importing.layouts.layout import SavedLayout
from persistence.importing.merge.merging import Change, Merger
from persistence.importing.merge.stock import ReadStock
from persistence.importing.merge.surprises import check_surprises
from persistence.importing.merge.warnings import find_warnings
from persistence.importing.reconciliation import Reconciliation, reconcile
from persistence.importing.records.rows import ImportFault, SheetReading
from persistence.importing.records.statuses import STATUSES, status_named
from persistence.importing.sheets import SheetReader
from persistence.readers.file_formats import read_file
from persistence.readers.sheet import Sheet
from persistence.tables.columns import DELIVERIES, ORDERS
from persistence.tables.name_matching import NameIndex

NO_CHOICES = Choices()
_ROWS_SHARE = 0.7  # of checking
# Evidence for a file's code page, beside the office's own names.
_HEADERS = "Ilość zamówienia Zamówienie Szerokość Długość Odległość Gęstość Öffnungszeiten Länge"


@dataclass(frozen=True)
class Import:
    """If there are faults, the rest leaves out the rows that have them."""

    incoming: Tables  # the files' rows, with the settings as they now stand
    merged: Tables
    changes: Sequence[Change]
    faults: Sequence[ImportFault]
    warnings: Sequence[Fault]
    readings: Sequence[SheetReading]
    known: NameIndex
    lacks_values: bool
    lacks_orders: bool  # that are stored for the files' days
    litres: Reconciliation  # ordered
    delivered: Reconciliation
    saved_layouts: dict[str, str]  # to remember, if the user has seen and accepted all this
    stored: Tables  # with the readings and sales of the files' days, which `merged` was made from

    @property
    def faulty_rows(self) -> set[tuple[int, int]]:
        """By sheet and row: those whose faults would go if they were skipped."""
        return {
            (f.source, f.row)
            for f in self.faults
            if f.question in ("", "clash", "accept") and f.row and f.row > self.readings[f.source].layout.header_row
        }

    @property
    def with_saved_layouts(self) -> Tables:
        return self.merged.with_notes(self.saved_layouts)


def open_files(paths: Sequence[Path], stored: Tables, encoding: str = "", tick: Tick = no_tick) -> list[Sheet]:
    """Raises UserError with the fault of every file that cannot be opened."""
    words = [_HEADERS, *(p.name for p in (*stored.stations, *stored.depots)), *(p.name for p in stored.products)]
    sheets: list[Sheet] = []
    faults: list[Fault] = []
    for done, path in enumerate(dict.fromkeys(paths)):
        try:
            sheets += read_file(path, part_of(tick, done / len(paths), (done + 1) / len(paths)), encoding, words)
        except UserError as error:
            faults += error.faults
    if faults:
        raise UserError(faults)
    return sheets


def prepare(
    sheets: Sequence[Sheet],
    stored: Tables,
    choices: Choices = NO_CHOICES,
    tick: Tick = no_tick,
    read_stock: ReadStock | None = None,
) -> Import:
    """What importing these sheets would give. `read_stock` is for `stored` tables without their readings and sales."""
    read = SheetReader(sheets, stored, choices, part_of(tick, 0, _ROWS_SHARE))
    merger = Merger(read, stored, read_stock)
    tick((1 + _ROWS_SHARE) / 2)
    check_surprises(merger)
    general = list(find_warnings(merger))
    rows = merger.rows[ORDERS.name]
    ordered = [(rows[order.key].reading, order.litres) for order in merger.incoming.orders]
    delivered = [(row.reading, delivery.litres) for row, delivery in merger.deliveries.incoming]
    litres = reconcile(read, ORDERS, ordered), reconcile(read, DELIVERIES, delivered)
    faults = [f for reading in read.readings for f in sorted(dict.fromkeys(reading.faults), key=lambda f: f.row or 0)]
    warnings = [*(warning for reading in read.readings for warning in dict.fromkeys(reading.warnings)), *general]
    found = merger.incoming, merger.merged, merger.changes, faults, warnings, read.readings, read.known
    return Import(
        *found, merger.lacks_values, bool(merger.removals.absent), *litres, _layouts_to_save(read), merger.stored
    )


def _layouts_to_save(read: SheetReader) -> dict[str, str]:
    def is_sound(table: str, meaning: str) -> bool:
        return bool(status_named(meaning) if table == STATUSES else read.known.among((table,)).sole(meaning))

    saved_layouts: dict[str, str] = {}
    for reading in (reading for reading in read.readings if reading.layout.table and reading.layout.header_row):
        saved, layout, style = read.saved_layouts[reading.source], reading.layout, reading.style
        renumbers = read.choices.clash is NumberClash.RENUMBER or (saved is not None and saved.renumbers)
        before = saved.layout if saved else layout
        order, mark = style.date_order or before.date_order, style.decimal_mark or before.decimal_mark
        layout = replace(layout, date_order=order, decimal_mark=mark)
        if reading.units_kept:
            layout = layout.with_unit(reading.column_for("litres") or 0, reading.units_kept)
        matches = {key: meaning for key, meaning in read.matches(reading).items() if is_sound(key[0], meaning)}
        if not layout.is_clean or matches or renumbers or layout.date_order or reading.is_recalled:
            saved_layouts |= SavedLayout(layout, matches, renumbers).remembered(reading.sheet)
    return saved_layouts


def read_import(paths: Sequence[Path], stored: Tables, choices: Choices = NO_CHOICES) -> Import:
    """All or nothing: raises UserError with every cause, in file order."""
    result = prepare(open_files(paths, stored, choices.encoding), stored, choices)
    if result.faults:
        raise UserError(told_once(result.faults))
    return result
