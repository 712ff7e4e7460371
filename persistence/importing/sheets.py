"""Reads every sheet of an import: places and products first, since the rest refer to them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from domain.errors import Fault, UserError
from domain.messages import Message, msg
from domain.model import Tables
from persistence.files import Tick, part_of
from persistence.importing.assignments import Assignments, with_choices_completed
from persistence.importing.layouts import assumptions, grid
from persistence.importing.layouts.choices import Choices, NumberClash
from persistence.importing.layouts.guessing import guess_layout, with_table_asked
from persistence.importing.layouts.layout import NEW, Layout, SavedLayout
from persistence.importing.layouts.roles import PRODUCT_LITRES
from persistence.importing.layouts.sheet_day import names_a_day
from persistence.importing.layouts.table_signs import STOCK, named_table
from persistence.importing.pivots import unfolded
from persistence.importing.records.assembly import read_rows
from persistence.importing.records.column_checks import MISSING_COLUMN, check_columns, check_unread_columns
from persistence.importing.records.distance_rows import DistanceRows
from persistence.importing.records.history_rows import HistoryReader
from persistence.importing.records.references import References, adopt_stored_codes
from persistence.importing.records.rows import SheetReading
from persistence.importing.records.values import CellReader
from persistence.readers import limits
from persistence.readers.sheet import Sheet
from persistence.tables.columns import HISTORY_NAMES, TABLES, table_named
from persistence.tables.name_matching import NameIndex

_FIRST = "Products", "Depots", "Stations"
# Orders may bring products for the rest.
_THEN = "Settings", "Orders", "Tanks", "Tankers", "Supply", "Crews", "Deliveries", "Absences", "Distances"
_LAST = "Sales changes", *HISTORY_NAMES
_NO_TABLE = msg(
    "No table was recognised (the first row is “{first}”). Put a row of headers, such as Station, Product, Litres "
    "and Date, above the data, or say which table it holds{option:option}. The tables are: {tables}."
).format(option="--table")
_HIDDEN = msg("Not read, since it is hidden.")
_UNKNOWN = msg("Not read, since it is none of our tables, or only a part of one.")


class SheetReader:
    def __init__(self, sheets: Sequence[Sheet], stored: Tables, choices: Choices, tick: Tick) -> None:
        self.choices, self.known = choices, NameIndex.of(stored)
        self.unreadable: set[str] = set()
        sheets = [unfolded(sheet, self.known) for sheet in sheets]
        self._assigned = Assignments(sheets, choices.tables, choices.columns)
        if faults := list(self._assigned.table_faults()):
            raise UserError(faults)
        self._ignored: dict[SheetReading, Message] = {}
        self._just_chosen: dict[str, str] = {}  # what is said of one day's sheet holds for the other days' too
        for source, layout in choices.layouts.items():
            if layout.table and layout.header_row and source < len(sheets):
                self._just_chosen |= SavedLayout(layout, {}, False).remembered(sheets[source])
        self.saved_layouts = [SavedLayout.recalled(sheet, stored.remembered) for sheet in sheets]
        self.readings = [SheetReading(source, sheet, Layout()) for source, sheet in enumerate(sheets)]
        self._tick, self._done, self._rows = tick, 0, sum(len(sheet.rows) for sheet in sheets) or 1

        self._choose_layouts(self.readings)
        self._check_size()
        first = [reading for reading in self.readings if reading.layout.table in _FIRST]
        for reading in first:
            self._read(reading)
            adopt_stored_codes(reading, self.known.among((reading.layout.table,)))
        if first:
            self.known = NameIndex.of(stored, **{name.lower(): self._codes(name) for name in _FIRST})
            self._ignored = {}
            self._choose_layouts([reading for reading in self.readings if reading not in first])
        if faults := list(map(Fault, self._assigned.column_faults(self.known))):
            raise UserError(faults)
        self.references, self.distances = References(self.known, self.unreadable), DistanceRows(self.known)
        for reading in (reading for table in (*_THEN, *_LAST) for reading in self.of(table)):
            self._read_referring(reading, stored)
        self._report_unread_sheets()

    def _read_referring(self, reading: SheetReading, stored: Tables) -> None:
        self._read(reading)
        # The product of a reading or a sale may follow from its tank, once the tanks are merged.
        self.references.resolve(reading, self.matches(reading), "station" * (reading.layout.table in HISTORY_NAMES))
        if reading.layout.table == "Tankers":
            adopt_stored_codes(reading, NameIndex.of(stored).tankers)
            tankers = NameIndex.of(stored, tankers=self._codes("Tankers")).tankers
            self.known = self.references.known = replace(self.known, tankers=tankers)

    def of(self, table: str) -> list[SheetReading]:
        return [reading for reading in self.readings if reading.layout.table == table]

    def matches(self, reading: SheetReading) -> Mapping[tuple[str, str], str]:
        saved = self.saved_layouts[reading.source]
        names = (reading.layout.roles[at].removeprefix(PRODUCT_LITRES) for at in reading.layout.new_products)
        new = {("Products", name): NEW for name in names if not self.known.products.find(name)}
        return {**(saved.matches if saved else {}), **new, **self.choices.matches}

    def clash(self, source: int) -> NumberClash:
        saved, chosen = self.saved_layouts[source], self.choices.clash
        return NumberClash.RENUMBER if chosen is NumberClash.ASK and saved and saved.renumbers else chosen

    def _choose_layouts(self, readings: Sequence[SheetReading]) -> None:
        choices = self.choices
        for reading in readings:
            reading.is_recalled = self.saved_layouts[reading.source] is not None or reading.source in choices.layouts
            layout = choices.layouts.get(reading.source) or self._layout_of(reading)
            layout = with_choices_completed(reading.sheet, layout, self.known)
            marks = layout.date_order or choices.date_order, layout.decimal_mark or choices.decimal_mark
            reading.layout = replace(layout, date_order=marks[0], decimal_mark=marks[1])
        self._ignored |= {reading: why for reading in readings if (why := self._why_ignored(reading))}
        for reading in self._ignored:
            reading.layout = Layout()

    def _check_size(self) -> None:
        """Our own export is read whatever its size, since it may be all that is left of a database."""
        counted = [r for r in self.readings if r.layout.table not in ("", "Distances") and not r.layout.is_exported]
        for is_history, most in (False, limits.MAX_TABLE_ROWS), (True, limits.MAX_HISTORY_ROWS):
            own = [reading.sheet for reading in counted if (reading.layout.table in HISTORY_NAMES) is is_history]
            if (count := sum(len(sheet.rows) - 1 for sheet in own)) > most:
                sheet = max(own, key=lambda sheet: len(sheet.rows))
                text = msg("There are {count:,} rows, and the limit is {most:,}. Import fewer days at a time.")
                raise UserError([Fault(text.format(count=count, most=most), sheet.file, sheet.name)])

    def _layout_of(self, reading: SheetReading) -> Layout:
        sheet, saved, choices = reading.sheet, self.saved_layouts[reading.source], self.choices
        table, assigned = self._assigned.table_of(sheet), partial(self._assigned.match, self.known)
        if table == "" or not sheet.rows:
            return Layout()
        has_orders = any(named_table(other.sheet) == ("Orders", True) for other in self._beside(reading))
        is_record = has_orders and named_table(sheet)[0] == "Deliveries"
        layout = guess_layout(
            sheet, self.known, table or "", None, assigned, "Deliveries" if is_record else choices.table
        )
        if choices.table and not layout.table:
            layout = guess_layout(sheet, self.known, choices.table)
        # A depot's sheet may have the same headers as a station's.
        named, is_named_so = (table, True) if table else named_table(sheet)
        is_either = layout.table_question or {layout.table, saved and saved.layout.table} == {"Orders", "Deliveries"}
        if named == "Deliveries" and layout.table == "Orders" and not table:  # an office's name for its orders
            named = "Orders"
        if saved and saved.layout.table != layout.table and {layout.table, saved.layout.table} & STOCK.keys():
            is_answered = layout.table_question or not layout.table  # orders and sales may have the same headers
            saved = saved if is_answered and saved.layout.called == named else None
            if saved and not table:
                text = msg("It was read as {table}, like the last file with these headers.")
                reading.warn(text.format(table=table_named(saved.layout.table).title))
        if saved and saved.layout.table in HISTORY_NAMES and not (table and table != saved.layout.table):
            units = layout.units if layout.table == saved.layout.table else ("",) * len(saved.layout.roles)
            layout = replace(saved.layout, date_order="", decimal_mark="", is_clean=layout.is_clean, units=units)
            # Another site's gauge prints the same headers, so its unit and station are never taken for granted.
            layout = replace(layout, fixed={})
        elif saved and is_either and not table:
            layout = _as_last_time(sheet, layout, saved.layout)
        elif saved and (named == saved.layout.table or not is_named_so):
            layout = replace(saved.layout, date_order="", decimal_mark="", is_clean=layout.is_clean)
        if (alike := SavedLayout.recalled(sheet, self._just_chosen)) and alike.layout.table == layout.table:
            layout, reading.is_recalled = replace(alike.layout, is_clean=layout.is_clean), True
        layout = self._assigned.applied(sheet, layout, self.known)
        others = [r.sheet.name for r in self._beside(reading)]
        return assumptions.completed(sheet, layout, self.known, choices.date, choices.date_order, others)

    def _beside(self, reading: SheetReading) -> list[SheetReading]:
        return [other for other in self.readings if other.sheet.file == reading.sheet.file and other is not reading]

    def _is_chosen(self, reading: SheetReading) -> bool:
        return reading.source in self.choices.layouts or self._assigned.table_of(reading.sheet) is not None

    def _why_ignored(self, reading: SheetReading) -> Message | None:
        """A hidden sheet, or a summary or an old copy beside the real thing."""
        layout, sheet = reading.layout, reading.sheet
        is_beside_orders = any(other.layout.table == "Orders" for other in self._beside(reading))
        has_tanks = self.known.has_tanks or self.of("Tanks")
        if layout.table in HISTORY_NAMES and is_beside_orders and not (has_tanks or self._is_chosen(reading)):
            return msg("Not read, since there are no Tanks.")
        if not layout.table or self._is_chosen(reading) or named_table(sheet) == (layout.table, True):
            return None
        others = [other for other in self._beside(reading) if other.layout.table]
        if sheet.is_hidden:
            return _HIDDEN
        if any(other.layout.is_printed_list for other in others) and not layout.is_printed_list:
            return _UNKNOWN
        if any(named_table(r.sheet) == (layout.table, True) for r in others) and layout.table != "Distances":
            text = msg("Not read, since another sheet is named {table}. If it is not a copy, say so{option:option}.")
            return text.format(table=table_named(layout.table).title, option=f'--table "{sheet.name}={layout.table}"')
        has_day = "date" in reading.fields or layout.day_question or names_a_day(sheet.name)
        if layout.table == "Orders" and (has_day or "number" in layout.roles) and "station" in reading.fields:
            return None  # no summary, but orders that would be lost
        return _UNKNOWN if not self._is_complete(reading) and any(map(self._is_complete, others)) else None

    def _is_complete(self, reading: SheetReading) -> bool:
        table, given = table_named(reading.layout.table), reading.fields | self._optional(reading)
        return all(column.field in given for column in table.columns if table.is_required(column))

    def _optional(self, reading: SheetReading) -> set[str]:
        layout = reading.layout
        if layout.table in HISTORY_NAMES:
            return {"station", "date", *(["product"] if "tank" in layout.roles else [])}
        if layout.table == "Orders":
            return {"number", *(["date"] if assumptions.has_dated_windows(reading.sheet, layout) else [])}
        if layout.table == "Distances" and "minutes" in reading.fields and not layout.is_clean:
            return {"km"}
        return {"code"} if "name" in layout.roles and not layout.is_clean else set()

    def _read(self, reading: SheetReading) -> None:
        layout, source, optional = reading.layout, reading.source, self._optional(reading)
        for note in *reading.sheet.notes, *layout.notes:
            reading.warn(note)
        if layout.table == "Settings" and not (reading.fields or {"setting", "value"} <= set(layout.roles)):
            for name in (name for name in ("Setting", "Value") if name.lower() not in layout.roles):
                reading.fault(MISSING_COLUMN.format(column=name), layout.header_row)
            return
        can_be_read, is_whole = check_columns(reading, optional), not reading.faults
        check_unread_columns(reading)
        if not can_be_read or not any(layout.roles):
            self.unreadable.add(layout.table)
            return
        saved, done = self.saved_layouts[source], self._done
        fixes = {(row, at): text for (own, row, at), text in self.choices.fixes.items() if own == source}
        skipped = {row for own, row in self.choices.skipped if own == source}
        self._done += len(reading.sheet.rows)
        tick = part_of(self._tick, done / self._rows, self._done / self._rows)
        source_of_rows = reading, self.known, fixes, skipped, saved.layout if saved else None
        if layout.table in HISTORY_NAMES:
            reading.rows = list(HistoryReader(*source_of_rows).rows(tick))
            return
        cells = CellReader(*source_of_rows)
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
        for reading in self.readings:
            own = [other for other in self.readings if other.sheet.file == reading.sheet.file]
            if reading.layout.table:
                is_first = reading is next(other for other in own if other.layout.table)
                if is_first and not any(other.faults or other.layout.is_clean or _has_data(other) for other in own):
                    reading.fault(msg("There is nothing to import under the headers. Choose another file."))
            elif any(other.layout.is_printed_list for other in own) and not any(r.layout.is_clean for r in own):
                continue  # the route sheets and summaries that were printed with it
            elif any(other.layout.table for other in own) or self._is_chosen(reading):
                is_news = reading in self._ignored or not reading.is_recalled
                if reading.sheet.rows and is_news and not self._is_chosen(reading):
                    reading.warn(self._ignored.get(reading, _HIDDEN if reading.sheet.is_hidden else _UNKNOWN))
            elif reading is next((other for other in own if other.sheet.rows), own[0]):
                sheet = reading.sheet
                first = ", ".join(filter(None, grid.line(sheet, next(iter(sheet.rows), 0))))[:80]
                no_table = _NO_TABLE.format(first=first, tables=[table.title for table in TABLES])
                reading.fault(no_table if sheet.rows else msg("The file is empty. Choose another."))


def _as_last_time(sheet: Sheet, guessed: Layout, saved: Layout) -> Layout:
    """Orders and deliveries may come under the same headers, so an earlier answer holds only under a like name."""
    recalled = replace(saved, date_order="", decimal_mark="", called=guessed.called)
    if guessed.table_question:
        return recalled if saved.called == guessed.called and not guessed.is_printed_list else guessed
    if guessed.table == "Deliveries" or guessed.called == "Orders":
        return guessed
    has_station = bool({"station", "station_name"} & set(guessed.roles))
    return with_table_asked(sheet, guessed) if has_station else recalled


def _has_data(reading: SheetReading) -> bool:
    if reading.layout.table == "Settings":
        return any(row.values for row in reading.rows)
    return bool(reading.layout.table) and any(grid.rows_below(reading.sheet, reading.layout.header_row))
