"""Reads every sheet of an import: places and products first, since the rest refer to them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from domain.messages import msg
from domain.model import Tables
from persistence.files import Tick
from persistence.importing.layouts import assumptions, grid
from persistence.importing.layouts.choices import Choices, NumberClash
from persistence.importing.layouts.guessing import guess_layout, named_table
from persistence.importing.layouts.layout import Habit, Layout
from persistence.importing.records.assembly import read_rows
from persistence.importing.records.column_checks import MISSING_COLUMN, check_columns
from persistence.importing.records.distance_rows import DistanceRows
from persistence.importing.records.references import References, adopt_stored_codes
from persistence.importing.records.rows import Reading
from persistence.importing.records.values import CellReader
from persistence.readers.sheet import Sheet
from persistence.tables.columns import TABLES, table_named
from persistence.tables.name_matching import NameIndex

_FIRST = "Products", "Depots", "Stations"
_NO_TABLE = msg(
    "No table was recognised (the first row is “{first}”). Put a row of headers, such as Station, Product, Litres "
    "and Date, above the data. The tables are: {tables}."
)


def part_of(tick: Tick, start: float, end: float) -> Tick:
    return lambda share: tick(start + (end - start) * share)


class SheetReader:
    def __init__(self, sheets: Sequence[Sheet], stored: Tables, choices: Choices, tick: Tick) -> None:
        self.choices, self.known = choices, NameIndex.of(stored)
        self.unreadable: set[str] = set()
        self.habits = [Habit.recalled(sheet, stored.remembered) for sheet in sheets]
        self.readings = [Reading(source, sheet, Layout()) for source, sheet in enumerate(sheets)]
        self._tick, self._done, self._rows = tick, 0, sum(len(sheet.rows) for sheet in sheets) or 1

        self._choose_layouts(self.readings)
        first = [reading for reading in self.readings if reading.layout.table in _FIRST]
        for reading in first:
            self._read(reading)
            adopt_stored_codes(reading, self.known.among((reading.layout.table,)))
        if first:
            self.known = NameIndex.of(stored, **{name.lower(): self._codes(name) for name in _FIRST})
            self._choose_layouts([reading for reading in self.readings if reading not in first])
        self.references, self.distances = References(self.known, self.unreadable), DistanceRows(self.known)
        for reading in (reading for reading in self.readings if reading.layout.table and reading not in first):
            self._read(reading)
            self.references.resolve(reading, self.matches(reading))
        self._report_unread_sheets()

    def of(self, table: str) -> list[Reading]:
        return [reading for reading in self.readings if reading.layout.table == table]

    def matches(self, reading: Reading) -> Mapping[tuple[str, str], str]:
        habit = self.habits[reading.source]
        return {**(habit.matches if habit else {}), **self.choices.matches}

    def clash(self, source: int) -> NumberClash:
        habit, chosen = self.habits[source], self.choices.clash
        return NumberClash.RENUMBER if chosen is NumberClash.ASK and habit and habit.renumbers else chosen

    def _choose_layouts(self, readings: Sequence[Reading]) -> None:
        choices = self.choices
        for reading in readings:
            sheet, habit = reading.sheet, self.habits[reading.source]
            reading.is_recalled = habit is not None or reading.source in choices.layouts
            if reading.source in choices.layouts:
                layout = choices.layouts[reading.source]
            else:
                layout = guess_layout(sheet, self.known) if sheet.rows else Layout()
                if choices.table and not layout.table:
                    layout = guess_layout(sheet, self.known, choices.table)
                # A depot's sheet may have the same headers as a station's.
                if habit and named_table(sheet) in ((habit.layout.table, True), (named_table(sheet)[0], False)):
                    layout = replace(habit.layout, date_order="", decimal_mark="", is_clean=layout.is_clean)
                layout = assumptions.completed(sheet, layout, self.known, choices.date)
            marks = layout.date_order or choices.date_order, layout.decimal_mark or choices.decimal_mark
            reading.layout = replace(layout, date_order=marks[0], decimal_mark=marks[1])
        for reading in [reading for reading in readings if self._is_ignored(reading)]:
            reading.layout = Layout()

    def _is_ignored(self, reading: Reading) -> bool:
        """A hidden sheet, or a summary or an old copy beside the real thing."""
        layout, sheet = reading.layout, reading.sheet
        if not layout.table or reading.source in self.choices.layouts or named_table(sheet) == (layout.table, True):
            return False
        others = [r for r in self.readings if r.sheet.file == sheet.file and r is not reading and r.layout.table]
        if sheet.is_hidden:
            return True
        is_second = any(named_table(r.sheet) == (layout.table, True) for r in others) and layout.table != "Distances"
        return is_second or (not self._is_complete(reading) and any(map(self._is_complete, others)))

    def _is_complete(self, reading: Reading) -> bool:
        table, given = table_named(reading.layout.table), reading.fields | self._optional(reading)
        return all(column.field in given for column in table.columns if table.is_required(column))

    def _optional(self, reading: Reading) -> set[str]:
        layout = reading.layout
        if layout.table == "Orders":
            return {"number", *(["date"] if assumptions.has_dated_windows(reading.sheet, layout) else [])}
        if layout.table == "Distances" and "minutes" in reading.fields and not layout.is_clean:
            return {"km"}
        return {"code"} if "name" in layout.roles and not layout.is_clean else set()

    def _read(self, reading: Reading) -> None:
        layout, source, optional = reading.layout, reading.source, self._optional(reading)
        for note in *reading.sheet.notes, *layout.notes:
            reading.warn(note)
        if layout.table == "Settings" and not (reading.fields or {"setting", "value"} <= set(layout.roles)):
            for name in (name for name in ("Setting", "Value") if name.lower() not in layout.roles):
                reading.fault(MISSING_COLUMN.format(column=name), layout.header_row)
            return
        if not check_columns(reading, optional) or not any(layout.roles):
            self.unreadable.add(layout.table)
            return
        is_whole, habit, done = not reading.faults, self.habits[source], self._done
        fixes = {(row, at): text for (own, row, at), text in self.choices.fixes.items() if own == source}
        skipped = {row for own, row in self.choices.skipped if own == source}
        cells = CellReader(reading, self.known, fixes, skipped, habit.layout if habit else None)
        self._done += len(reading.sheet.rows)
        tick = part_of(self._tick, done / self._rows, self._done / self._rows)
        if layout.table == "Distances":
            self.distances.read(cells, self.matches(reading), tick)
            return
        reading.rows = list(read_rows(cells, optional - ({"date"} & reading.fields), tick))
        for row in reading.rows:
            row.is_faulty |= not is_whole
            if "date" in optional and "date" not in row.values and not row.is_faulty:
                row.fault(msg("It has no date. Give From with its date, or add a Date column."), "window_from")

    def _codes(self, table: str) -> list[tuple[str, str]]:
        key, rows = table_named(table).key[0], (row.values for reading in self.of(table) for row in reading.rows)
        return [(values[key], values.get("name", "") if key == "code" else "") for values in rows if key in values]

    def _report_unread_sheets(self) -> None:
        for reading in (reading for reading in self.readings if not reading.layout.table):
            sheet = reading.sheet
            own = [other for other in self.readings if other.sheet.file == sheet.file]
            if any(other.layout.table for other in own) or reading.source in self.choices.layouts:
                if sheet.rows and not reading.is_recalled:
                    hidden = msg("Not read, since it is hidden.")
                    unknown = msg("Not read, since it is none of our tables, or only a part of one.")
                    reading.warn(hidden if sheet.is_hidden else unknown)
            elif reading is next((other for other in own if other.sheet.rows), own[0]):
                first = ", ".join(filter(None, grid.line(sheet, next(iter(sheet.rows), 0))))[:80]
                no_table = _NO_TABLE.format(first=first, tables=[table.title for table in TABLES])
                reading.fault(no_table if sheet.rows else msg("The file is empty. Choose another."))
