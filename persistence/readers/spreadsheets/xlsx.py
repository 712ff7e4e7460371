"""Reads xlsx and xlsm, ordinary or strict.

No library gives errors, formulas with their results, hidden rows and formats in one pass, so the XML is read here.
"""

import posixpath
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any
from urllib.parse import unquote

from persistence.readers import limits
from persistence.readers.collector import Collector
from persistence.readers.sheet import ErrorCell, Formula, Merged, Sheet
from persistence.readers.spreadsheets.number_formats import Converter
from persistence.readers.spreadsheets.xlsx_styles import TextRuns, XlsxStyles
from persistence.readers.spreadsheets.xml_stream import LOCAL, Attributes, OnText, Package, Start, is_true
from persistence.readers.values import calculated, stored_number, stored_text

_Strings = tuple[list[str | None], dict[int, set[bool | None]]]  # with the runs of those that are rich text


def read_xlsx(collector: Collector, package: Package, main: str) -> None:
    elements = package.elements(main)
    settings = dict(reversed(elements))
    is_1904 = is_true(settings.get("workbookPr", {}).get("date1904"))
    links = links_of(package, main)
    parts = dict(links.values())
    strings = _strings(collector, package, parts.get("sharedStrings", "xl/sharedstrings.xml"))
    styles = XlsxStyles(package, parts.get("styles", "xl/styles.xml"), is_1904)
    is_uncalculated = is_true(settings.get("calcPr", {}).get("fullCalcOnLoad"))
    for tag, attributes in elements:
        if tag == "sheet" and attributes["id"] and links[attributes["id"]][0] == "worksheet":
            sheet = collector.new_sheet(stored_text(attributes["name"]) or attributes["name"])
            sheet.is_hidden, sheet.is_1904 = attributes.get("state", "visible") != "visible", is_1904
            handlers = _sheet_handlers(collector, sheet, strings, styles, is_uncalculated)
            package.parse(links[attributes["id"]][1], *handlers)


def main_part(package: Package) -> str:
    """The part that an Office file of any kind starts from."""
    return dict(links_of(package, "").values()).get("officeDocument", "xl/workbook.xml")


def links_of(package: Package, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that this one refers to."""
    folder, name = posixpath.split(part)
    return {
        link["Id"]: (
            link["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, unquote(link["Target"]).replace("\\", "/"))).lstrip("/").lower(),
        )
        for tag, link in package.elements(posixpath.join(folder, "_rels", f"{name}.rels"))
        if tag == "Relationship"
    }


def _strings(collector: Collector, package: Package, part: str) -> _Strings:
    strings: list[str | None] = []
    pieces: list[str] = []
    runs: list[str] = []
    rich: dict[int, set[bool | None]] = {}
    fonts = TextRuns()

    def start(tag: str, attributes: Attributes) -> None:
        pieces.clear()
        if LOCAL[tag] in TextRuns.TAGS:
            fonts.start(LOCAL[tag], attributes)

    def end(tag: str) -> None:
        tag = LOCAL[tag]
        if tag == "t":
            runs.append("".join(pieces))
            if fonts.is_rich:
                fonts.add(runs[-1])
        elif tag == "rPh":  # a hint at the pronunciation, which is not part of the text
            del runs[-1:]
        elif tag == "si":
            if fonts.is_rich:
                rich[len(strings)] = fonts.take()
            strings.append(stored_text("".join(runs)))
            runs.clear()
            collector.expect(cells=len(strings))

    if part in package.parts:
        package.parse(part, start, end, pieces.append)
    return strings, rich


@cache
def _column(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 3):
        raise ValueError(letters)
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - 64
    return number - 1


def _corner(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), _column(letters)


def _iso(text: str) -> Any:
    text = text.removesuffix("Z")
    if text.lstrip("T").startswith("24:00"):
        return timedelta(days=1)
    if ":" not in text:
        return date.fromisoformat(text)
    return datetime.fromisoformat(text) if "-" in text[:5] else time.fromisoformat(text)


def _other_value(kind: str, text: str, convert: Converter | None, is_1904: bool) -> Any:
    if kind == "e":
        return ErrorCell(text)
    if kind == "b":
        return is_true(text.strip().lower())
    if kind != "d":
        return stored_text(text)
    moment = _iso(text)
    if convert and isinstance(moment, date):  # strict files spell 24:00 as a date too, so the format must decide
        whole = moment if isinstance(moment, datetime) else datetime.combine(moment, time())
        days = (whole.replace(tzinfo=None) - datetime(1899, 12, 30)) / timedelta(days=1)
        if is_1904:
            days -= 1462
        elif 1 <= days < 61:
            days -= 1
        if not isinstance(value := convert(days), float | str):
            return value
    return moment


def _sheet_handlers(
    collector: Collector, sheet: Sheet, shared_strings: _Strings, styles: XlsxStyles, is_uncalculated: bool
) -> tuple[Start, OnText, OnText]:
    # Closures, not methods: these run several times for every cell.
    pieces: list[str] = []
    row: list[Any] = []
    cell: Attributes = {}
    shared_formulas: dict[str, str] = {}
    number = column = 0
    text: str | None = None
    formula: str | None = None
    shared = last_run = ""
    (strings, rich), converters, struck, fonts = shared_strings, styles.converters, styles.struck, TextRuns()

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal cell, text, formula, number, column, row, shared
        pieces.clear()
        tag = LOCAL[tag]
        if tag == "c":
            cell, text, formula = attributes, None, None
        elif tag == "v":
            pass
        elif tag == "row":
            number, column, row = int(attributes.get("r", number + 1)), -1, []
            if is_true(attributes.get("hidden")) or (attributes.get("ht") == "0" and "customHeight" in attributes):
                sheet.hidden_rows.add(number)
        elif tag == "f":
            shared = attributes.get("si", "")
        elif tag in TextRuns.TAGS:
            fonts.start(tag, attributes)
        elif tag == "col" and (is_true(attributes.get("hidden")) or attributes.get("width") == "0"):
            last = min(int(attributes["max"]), limits.MAX_COLUMNS)
            sheet.hidden_columns.update(range(max(int(attributes["min"]) - 1, 0), last))
        elif tag == "mergeCell" and ":" in attributes["ref"]:
            first, second = attributes["ref"].replace("$", "").split(":")
            if first[0].isalpha() and first[-1].isdigit():
                sheet.merged.append(Merged(*_corner(first), *_corner(second)))

    def end(tag: str) -> None:
        nonlocal text, formula, column, last_run
        tag = LOCAL[tag]
        if tag == "v":
            text = "".join(pieces)
        elif tag == "c":
            reference = cell.get("r")
            column = _column(reference.rstrip("0123456789")) if reference else column + 1
            kind = cell.get("t", "n")
            value: Any
            if not text:
                value = ErrorCell("#N/A") if kind == "e" else None
            elif kind == "s":
                value = strings[int(text)]
            elif kind == "n":
                try:
                    value = stored_number(text, converters.get(cell.get("s", "0")))
                except ValueError:  # some programs do not mark their text as text
                    value = stored_text(text)
            else:
                value = _other_value(kind, text, converters.get(cell.get("s", "0")), sheet.is_1904)
            if formula is not None:
                is_dummy = is_uncalculated and text == "0"
                is_missing = text is None or (not text and kind == "n")
                value = Formula(formula, None) if is_dummy or is_missing else calculated(formula, value)
            if fonts.is_rich or (text and (struck or rich)):
                is_struck = cell.get("s", "0") in struck
                if runs := fonts.take() if fonts.is_rich else kind == "s" and rich.get(int(text or 0)):
                    collector.strike(sheet, number, column, [is_struck if run is None else run for run in runs])
                elif is_struck:
                    collector.strike(sheet, number, column, [True])
            if column == len(row):
                row.append(value)
            else:
                collector.put(row, column, value)
        elif tag == "t":
            last_run = "".join(pieces)
            text = (text or "") + last_run
            if fonts.is_rich:
                fonts.add(last_run)
        elif tag == "row":
            collector.add_row(sheet, number, row)
        elif tag == "f":
            formula = "=" + "".join(pieces).removeprefix("=")
            if shared:
                formula = shared_formulas.setdefault(shared, formula)
        elif tag == "rPh" and text:
            text = text.removesuffix(last_run)

    return start, end, pieces.append
