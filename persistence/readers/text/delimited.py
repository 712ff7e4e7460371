"""Reads CSV and other delimited text. A row's number is the one that Excel would show."""

import csv
import re
from collections.abc import Iterator
from functools import lru_cache

from domain.messages import msg, msg_n, sentences, some
from persistence.readers.collector import Collector
from persistence.readers.sheet import Sheet
from persistence.readers.text.separators import find_separator
from persistence.readers.values import plain_text

_DECLARATION = re.compile(r'"?sep=([^"\r\n])"?[;,\t ]*(?:\r\n|\r|\n|$)', re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")  # str.splitlines would also break at a form feed


def read_delimited(collector: Collector, text: str, separator: str = "") -> Sheet:
    if declared := _DECLARATION.match(text):
        separator, text = declared[1], text[declared.end() :]
    text = text.replace("\r\r\n", "\r\n")  # left by programs that translate line ends twice
    collector.expect(rows=max(text.count("\n"), text.count("\r")))
    lines = _LINE.findall(text)
    sheet = collector.new_sheet("")
    separator = separator or find_separator(lines) or "\0"
    collector.expect(cells=text.count(separator))
    unclosed = []
    cell = lru_cache(maxsize=1 << 16)(plain_text)  # equal texts share their memory
    for number, (done, cells, has_stray_quote) in enumerate(_records(lines, separator), 1):
        collector.add_row(sheet, number, list(map(cell, cells)))
        if has_stray_quote:
            unclosed.append(str(number))
        if number % 1000 == 0:
            collector.tick(done / len(lines))
    if unclosed:
        note = msg_n(
            "A quotation mark is not closed in row {rows}, and was read as an ordinary character.",
            "A quotation mark is not closed in rows {rows}, and was read as an ordinary character.",
        )
        note = note.format(count=len(unclosed), rows=some(unclosed))
        sheet.notes.append(sentences(note, msg("Check the cells there.")))
    return sheet


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, list[str], bool]]:
    """The number of lines read so far, the cells of a row, and whether it has an unclosed quote."""
    done = width = 0
    while done < len(lines):
        first = done
        rest = map(lines.__getitem__, range(first, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                end = first + reader.line_num
                if end - done > 1 and _are_rows(lines[done:end], cells, separator, width):
                    break
                done, width = end, max(width, len(cells))
                yield done, cells, False
            else:
                return
        except csv.Error:
            pass
        cells, has_stray_quote = _leniently(lines[done].rstrip("\r\n"), separator)
        done, width = done + 1, max(width, len(cells))
        yield done, cells, has_stray_quote


def _are_rows(lines: list[str], cells: list[str], separator: str, width: int) -> bool:
    """Whether two stray quotes have joined whole rows, as opposed to one cell having several lines."""
    needed = max(width, len(cells)) - 1
    swallowed = sum(cell.count(separator) for cell in cells if "\n" in cell or "\r" in cell)
    full = sum(line.count(separator) >= needed for line in lines)
    return needed > 0 and swallowed >= needed and full >= 2


def _leniently(line: str, separator: str) -> tuple[list[str], bool]:
    """Quotes count only where they enclose a whole cell, so that "Orlen" Płock stays as it is."""
    mark = re.escape(separator)
    found = re.findall(rf' *(?:"((?:[^"]|"")*+)" *|([^{mark}]*)){mark}', line + separator)
    cells = [quoted.replace('""', '"') or bare for quoted, bare in found]
    return cells, any(bare.startswith('"') and bare.count('"') % 2 for _, bare in found)
