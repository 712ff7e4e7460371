"""Reads a tank gauge's inventory report, which is text in columns of fixed width under a heading for each site."""

import re

from domain.folding import folded
from persistence.readers.collector import Collector
from persistence.readers.sheet import Sheet

_HEADER = re.compile(
    r"\s*(?:tank|zbiornik|zb|behalter)\b[^;,\t|]*\b(?:volumen?|objetosc|inhalt|bestand|gallons|lit(?:re|er)s)\b[^;,\t|]*"
)
_TITLE = re.compile(
    r"(?i)(?:tc[ -]\S+|\S+ tc(?=  |$)|tank (?:no|nr)\b\.?|deg [fc]\b|(?:us|uk|imp) gal\w*|\S+)(?: ?[(\[][^)\]]*[)\]])?"
)
_ROW = re.compile(r"\s*((?:T ?)?\d{1,3}[A-Z]?):?\s+(\S.*)")
_FIGURE = re.compile(r"[-+]?\d[\d.,]*")


def is_gauge_report(text: str) -> bool:
    return any("\t" not in line and _HEADER.fullmatch(folded(line)) for line in text[:5000].splitlines())


def read_gauge_report(collector: Collector, text: str) -> Sheet:
    """A line that is not in the table is one cell."""
    lines = re.split(r"\r*\n|\r", re.sub(r"[\x01-\x03\x0c]", "", text))
    collector.expect(rows=len(lines))
    sheet = collector.new_sheet("")
    titles: list[re.Match[str]] = []
    for number, line in enumerate(lines, 1):
        cells: list[str | None] = [line.strip() or None]
        if _HEADER.fullmatch(folded(line)):
            titles = list(_TITLE.finditer(line))
            cells = [title[0] for title in titles]
        elif len(titles) > 1 and (row := _ROW.fullmatch(line.rstrip())):
            cells = _cells(row, titles) or cells
        collector.add_row(sheet, number, cells)
    return sheet


def _cells(row: re.Match[str], titles: list[re.Match[str]]) -> list[str | None]:
    """A product's name may end in a figure, and a gauge leaves blank what it cannot measure, so places count."""
    has_product = folded(titles[1][0]).startswith(("produ", "paliw", "sorte", "fuel", "grade", "kraftst"))
    columns = titles[1 + has_product :]
    words = list(re.compile(r"\S+").finditer(row.string, row.start(2)))
    figures = words[-len(columns) :]
    is_whole = len(words) >= len(columns) + has_product and all(_FIGURE.fullmatch(word[0]) for word in figures)
    if is_whole and (
        not has_product or figures[0].end() > columns[0].start() or "  " in row.string[figures[0].start() - 2 :][:2]
    ):
        placed: list[str | None] = [word[0] for word in figures]
    elif "  " not in row[2]:
        return []  # an address, such as 12 High Street
    else:
        figures = [word for word in words if word.end() > columns[0].start()]
        placed = [None] * len(columns)
        for word in figures:
            at = min(range(len(columns)), key=lambda at: abs(columns[at].end() - word.end()))
            placed[at] = " ".join(filter(None, (placed[at], word[0])))
    product = row.string[row.start(2) : figures[0].start() if figures else None].strip()
    return [row[1], *([product or None] if has_product else []), *placed]
