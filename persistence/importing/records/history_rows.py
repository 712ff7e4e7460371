"""Reads a sheet of readings or sales. A heading, or else the file's name, may give the station, day, time and unit."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from domain.messages import Message, msg, some
from persistence.files import Tick
from persistence.importing.layouts import grid
from persistence.importing.layouts.body import Fixes
from persistence.importing.layouts.columns.column_sample import mentions
from persistence.importing.layouts.headings import HEADER, REPORT_DATE
from persistence.importing.layouts.layout import Layout, column_option
from persistence.importing.layouts.roles import roles_of
from persistence.importing.layouts.styles import SheetStyles
from persistence.importing.records.rows import SKIPPED, SheetReading, SheetRow, rows_named
from persistence.importing.records.values import EMPTY, FAULTY, ROWS_PER_TICK, has_time
from persistence.readers.sheet import ErrorCell, Formula
from persistence.tables.cells import Style, is_placeholder
from persistence.tables.cells.kind import BadCell, folded, plain
from persistence.tables.cells.units import GALLONS, VOLUME, volume_named_in
from persistence.tables.name_matching import NameIndex

_CLOCK = re.compile(r"(?<![\d:])\d\d?:\d\d(?::\d\d)?(?: ?[ap]m\b)?", re.IGNORECASE)
_CLOCK_IN_NAME = re.compile(r"^[ _t-]+([01]\d|2[0-3])[-._h]?([0-5]\d)(?:[-._]?[0-5]\d)?(?!\d)")
_LABEL = re.compile(r"^(?:site|station|stacja|tankstelle)(?: (?:name|no|nr|id))?\b[ .:#]*", re.IGNORECASE)
_TITLE = re.compile(
    r"inventory|report|raport|bericht|bestand|stan\w* (?:paliw|zbiorn)|^i\d{5}$|^\W*$|^(?:page|strona|seite) "
)
_REMARK, _TOTAL = msg("a heading"), msg("a total")


class HistoryReader:
    def __init__(
        self, reading: SheetReading, known: NameIndex, fixes: Fixes, skipped: Collection[int], last_time: Layout | None
    ) -> None:
        self.reading, self._known, self._skipped, self._last_time = reading, known, skipped, last_time
        sheet, layout = reading.sheet, reading.layout
        self._roles, self._kinds = reading.roles, roles_of(layout.table)
        self._headers = layout.headers(sheet)
        self._amounts = [at for at, role in self._roles.items() if role.measure is VOLUME]
        self._lines = dict(self._padded(fixes))
        is_full = (cells for cells in self._lines.values() if sum(cell is not None for cell in cells) > 2)
        headings = [" ".join(grid.line(sheet, row)) for row, cells in sheet.rows.items() if len(cells) < 3]
        days = [*(self._headers[at] for at in self._amounts), *REPORT_DATE.findall(folded(" ".join(headings)))]
        styles = SheetStyles(sheet, layout, list(is_full), days, last_time)
        self._styles = {at: styles.of_column(at) for at in self._roles}
        self._values: dict[tuple[Any, ...], Any] = {}
        reading.style = styles.of_sheet()
        for note in styles.notes:
            reading.warn(note)

    def _padded(self, fixes: Fixes) -> Iterator[tuple[int, list[Any]]]:
        sheet, width, fixed = self.reading.sheet, len(self._headers), {row for row, _ in fixes}
        tops = {(row, m.left): m.top for m in sheet.merged for row in range(m.top + 1, min(m.bottom, m.top + 999) + 1)}
        tops = {cell: top for cell, top in tops.items() if cell[1] not in self._amounts and top in sheet.rows}
        for row, cells in grid.rows_below(sheet, self.reading.layout.header_row):
            line = cells if len(cells) >= width else cells + [None] * (width - len(cells))
            if tops:
                line = [grid.cell_at(sheet.rows[tops.get((row, at), row)], at) for at in range(width)]
            if row in fixed:
                line = [
                    fixes.get((row, at), cell) if fixes.get((row, at)) != "" else None for at, cell in enumerate(line)
                ]
            yield row, line

    def rows(self, tick: Tick) -> Iterator[SheetRow]:
        reading, sheet, layout = self.reading, self.reading.sheet, self.reading.layout
        heading = [(row, grid.line(sheet, row)) for row in grid.top_rows(sheet) if row < layout.first_header_row]
        given: dict[str, Any] | None = None
        first, blank = sheet.rows.get(layout.header_row, []), []
        for count, (number, line) in enumerate(self._lines.items()):
            if count % ROWS_PER_TICK == 0:
                tick(count / len(self._lines))
            has_figure = any(line[at] is not None for at in self._amounts)
            if number in self._skipped:
                reading.passed_over[number] = SKIPPED.what
            elif line[: len(first)] == first:
                reading.passed_over[number] = HEADER
            elif self._is_total(line):
                reading.passed_over[number] = _TOTAL
            elif not self._has_digits(line) and (len(line) - line.count(None) < 2 or self._is_heading(line)):
                reading.passed_over[number] = _REMARK
                heading.append((number, list(map(grid.shown, line))))
            elif not has_figure:
                blank.append(number)
            else:
                if heading or given is None:
                    given, heading = self._given(heading, given or {}, number), []
                yield from self._rows_of(SheetRow(reading, number, {}, cells=line), given)
        if blank:
            reading.warn(msg("{rows}: not read, having no litres.", rows=rows_named(blank)))

    def _has_digits(self, line: Sequence[Any]) -> bool:
        cells = (line[at] for at in self._amounts if line[at] is not None)
        return any(not isinstance(cell, str) or any(map(str.isdigit, cell)) for cell in cells)

    def _is_heading(self, line: Sequence[Any]) -> bool:
        """Such as “Site:” and its name, or a line of units."""
        texts = [grid.shown(cell) for cell in line if cell is not None]
        is_label = (
            texts[0].endswith(":") or not _LABEL.sub("", texts[0]) or plain(texts[0]) in ("date", "data", "datum")
        )
        has_station = "station" in self.reading.layout.roles
        is_site = not has_station and not texts[0].isdecimal() and bool(self._known.stations.find(texts[0]))
        return is_label or is_site or any(volume_named_in(grid.shown(line[at])) for at in self._amounts)

    def _is_total(self, line: Sequence[Any]) -> bool:
        first = next((cell for cell in line if cell is not None), None)
        if not isinstance(first, str):
            return False
        if (key := ("total", first)) not in self._values:
            self._values[key] = (
                mentions(first, "total")
                and len(first.split()) < 3
                and not self._known.stations.find(first)
                and line.count(None) > 0
            )
        return bool(self._values[key])

    def _rows_of(self, row: SheetRow, given: dict[str, Any]) -> Iterator[SheetRow]:
        values, line = row.values, row.cells
        for at, role in self._roles.items():
            if at not in self._amounts and (value := self._read(row, role.name, line[at], at)) is not None:
                values[role.name] = value
                if role.name == "date" and "time" in self._kinds and has_time(cell := grid.value_of(line[at])):
                    values.setdefault("time", self._read(row, "time", cell, at))
        stated = values.pop("unit", "")
        values = given | values
        unit = values.pop("unit", "")
        for at in (at for at in self._amounts if line[at] is not None):
            own = values | {"litres": self._read(row, "litres", line[at], at, self._unit(row, at, stated, unit))}
            if self._roles[at].name == "litres_on":
                own["date"] = self._read(row, "date", self._headers[at], None)
            if own["litres"] is not None:
                for name in (name for name in ("station", "date") if own.get(name) is None):
                    row.fault(EMPTY.format(column=self._kinds[name].title), name)
                kept = {name: value for name, value in own.items() if value is not FAULTY}
                yield SheetRow(self.reading, row.number, kept, row.is_faulty or len(kept) < len(own), line)

    def _unit(self, row: SheetRow, at: int, stated: Any, in_heading: str) -> str:
        layout = self.reading.layout
        if (key := ("unit", at, stated, in_heading)) not in self._values:
            said = [volume_named_in(stated) or VOLUME.unit_named(stated)] if stated and stated is not FAULTY else []
            if said == [None]:
                text = msg("The unit “{unit}” is not one of volume. Use {units}.", unit=stated, units=[*VOLUME.units])
                row.fault(text, "litres")
            said = list(filter(None, (*said, layout.units[at], volume_named_in(self._headers[at]), in_heading)))
            unit = said[0] if said else ""
            if unit == GALLONS:  # the user's answer, now or last time, says which
                last = self._last_time.units[at : at + 1] if self._last_time else ()
                unit = next((each for each in (*said, *last) if each in ("US gal", "UK gal")), "")
                unit = unit or ("l" if layout.units[at] == "l" else "")
                if not unit:
                    ask_for_unit(self.reading, msg("It is in gallons, but does not say whether US or imperial."))
                elif unit in last and not layout.units[at]:
                    self.reading.warn(msg("Gallons were read as {unit}, as in the last such file.", unit=unit))
                    self.reading.units_kept = unit
            self.reading.has_unit |= bool(said)
            self._values[key] = unit
        return str(self._values[key])

    def _read(self, row: SheetRow, name: str, cell: Any, at: int | None, unit: str = "") -> Any:
        """None for a blank, and FAULTY after reporting it."""
        if cell is None:
            return None
        if (value := self._values.get(key := (name, at, type(cell), cell, unit), FAULTY)) is not FAULTY:
            return value
        role, style = self._kinds[name], self.reading.style if at is None else self._styles[at]
        try:
            if isinstance(cell, Formula | ErrorCell) and isinstance(grid.value_of(cell), ErrorCell | None):
                raise BadCell(msg("{cell} is a formula with no value. Mend it in Excel, or type the value."))
            is_blank = name in ("litres", "time") and is_placeholder(cell)
            value = None if is_blank else role.kind.read(grid.value_of(cell), _in_unit(style, unit))
        except BadCell as error:
            row.is_faulty = True
            self.reading.fault(error.about(role.title, grid.shown(cell)[:60]), row.number, at, question=error.question)
            return FAULTY
        self._values[key] = value
        return value

    def _given(self, heading: Sequence[tuple[int, list[str]]], before: dict[str, Any], number: int) -> dict[str, Any]:
        """What holds for the rows below a heading, where they have no column for it."""
        reading, layout = self.reading, self.reading.layout
        row = SheetRow(reading, heading[0][0] if heading else layout.header_row or number, {})
        texts = [text for _, line in heading for text in line if text]
        names = [] if before else list(filter(None, (reading.sheet.name, PurePath(reading.sheet.file).stem)))
        columns = {field for role in self._roles.values() for field in role.fields}
        given = dict(before)
        if unit := volume_named_in(" ".join(texts)) or volume_named_in(" ".join(names)):
            given["unit"] = unit
        if "date" not in columns:
            given |= self._moment(row, texts, names, "date" in before or "date" in layout.fixed)
        elif "time" in self._kinds and "time" not in columns:
            given.pop("time", None)
        if "station" not in {*columns, *layout.fixed}:
            given["station"] = self._station(row, texts, names, before.get("station"))
        return given | {name: self._read(row, name, text, None) for name, text in layout.fixed.items()}

    def _moment(self, row: SheetRow, texts: Sequence[str], names: Sequence[str], is_known: bool) -> dict[str, Any]:
        for source, is_name in (texts, False), *(([name], True) for name in names):
            text = folded(" ".join(source))
            found = list(REPORT_DATE.finditer(text))
            days = {self._read(row, "date", match[0].replace("_", "-"), None) for match in found}
            if len(days) > 1 and FAULTY not in days:
                cause = msg("The heading names several days: {days}. Add a Date column.")
                self.reading.fault(cause.format(days=some(sorted(days))), row.number)
                return {"date": FAULTY}
            if days:
                clock = _CLOCK_IN_NAME.search(text[found[0].end() :]) if is_name else None
                time = f"{clock[1]}:{clock[2]}" if clock else next(iter(_CLOCK.findall(text)), "00:00")
                moment = {"date": FAULTY if FAULTY in days else days.pop()}
                return moment | ({"time": self._read(row, "time", time, None)} if "time" in self._kinds else {})
        if is_known:
            return {}
        cause = msg("There is no date in a column, the heading or the file's name. Add one, or give it{option:option}.")
        self.reading.fault(cause.format(option="--date"), row.number)
        return {"date": FAULTY}

    def _station(self, row: SheetRow, texts: Sequence[str], names: Sequence[str], before: Any) -> Any:
        """One that is not known is given as it is written, to be reported with the rows."""
        stations = self._known.stations
        bare = (
            _CLOCK.sub("", re.sub(REPORT_DATE.pattern, "", text, flags=re.IGNORECASE)).strip(" ,-") for text in texts
        )
        lines = [text for text in bare if text and not text.endswith(":")]
        sites = [t for t in lines if not (_TITLE.search(folded(t)) or volume_named_in(t)) and _LABEL.sub("", t)]
        # An address may name another station's town, so the line that is labelled, or else the first, comes first.
        own = next((text for text in sites if _LABEL.match(text)), sites[0] if sites else "")
        is_labelled = bool(_LABEL.match(own))
        elsewhere = [] if is_labelled else [part for text in lines for part in _parts_of(text)]
        words = [word for text in ([own] if is_labelled else lines) for word in text.split() if not word.isdecimal()]
        in_names = [] if is_labelled else [part for name in names for part in _parts_of_name(name)]
        for at, parts in enumerate((_parts_of(own), elsewhere, [w for w in words if w in stations.names], in_names)):
            if len(codes := {code for part in parts if part and (code := stations.sole(part))}) == 1:
                if at:
                    note = msg("There is no Station column, so these rows were taken to be of {station}.")
                    row.warn(note.format(station=stations.label(min(codes))))
                return codes.pop()
            if codes:
                cause = msg("The heading or the file's name could mean {codes}. Add a Station column.")
                self.reading.fault(cause.format(codes=some(sorted(codes))), row.number)
                return FAULTY
        if sites or before:
            return _LABEL.sub("", own) if sites else before
        cause = msg("No station is named in a column, the heading or the file's name. Add a Station column.")
        self.reading.fault(cause, row.number)
        return FAULTY


def _parts_of(line: str) -> list[str]:
    return [line, _LABEL.sub("", line), *re.split(r"  +| [-–] |: |, ", line)]


def _parts_of_name(name: str) -> list[str]:
    """Every run of words in a sheet's or a file's name, less its date, its time and a copy's number."""
    if re.fullmatch(r"(?i)(?:sheet|arkusz|tabelle) ?\d+", name):
        return []
    name = re.sub(rf"(?:{REPORT_DATE.pattern})(?:[ _t-]+\d\d[-._h]?\d\d\b)?|\(\d+\)", " ", name, flags=re.IGNORECASE)
    words = re.split(r"[\s_-]+", name.strip())
    return [*re.split(r"[\s_]+", name), *(" ".join(words[a:b]) for b in range(len(words) + 1) for a in range(b))]


def _in_unit(style: Style, unit: str) -> Style:
    return style if style.unit == unit else replace(style, unit=unit)


def ask_for_unit(reading: SheetReading, cause: Message) -> None:
    layout, at = reading.layout, reading.column_for("litres") or 0
    headers = layout.headers(reading.sheet)
    option = column_option(headers, at, "Litres US gal", "Litres UK gal", "Litres l")
    text = msg("{cause} Say which unit “{header}” is in{option:option}.", cause=cause, header=headers[at])
    reading.fault(text.format(option=option), layout.header_row, at)
