"""Finds out what separates the cells of a text file."""

import csv
import re
from collections import Counter
from itertools import islice

_SEPARATORS = "\t;|,"  # in a tie the first wins, since commas occur in text and in numbers
_SAMPLE = 300
_DECIMAL = re.compile(r"\s*-?\d[\d .\xa0]*,\d+\s*")
_HEADING = re.compile(r'[^\W\d_][^\t;|,"]*')


def find_separator(lines: list[str]) -> str:
    """Empty for a single column."""
    sample = [line[:20_000] for line in islice(filter(str.strip, lines), _SAMPLE)]
    tables = {separator: _split(sample, separator) for separator in _SEPARATORS}
    best = max(_SEPARATORS, key=lambda separator: _score(tables[separator]))
    rows = tables[best]
    split = [row for row in rows if len(row) > 1]
    if not split:
        return ""
    if best == ",":
        are_decimals = all(_DECIMAL.fullmatch(",".join(row)) for row in split)
        are_names = all(len(row) == 2 and not row[1][:1].isdigit() for row in split)  # as in Nowak, Jan
        if are_decimals or (are_names and len(rows[0]) == 1 and "".join(sample).count(", ") >= len(split)):
            return ""
    return best


def _split(sample: list[str], separator: str) -> list[list[str]]:
    try:
        return list(csv.reader(sample, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:  # line by line, so that one stray quote cannot hide the rest
        return [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in sample]


def _score(rows: list[list[str]]) -> float:
    """The right separator gives most rows one width, and cuts some early row into clean headings."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0.0
    evenness = (widths.total() + max(widths.values())) / (2 * len(rows))
    headings = max(sum(bool(_HEADING.fullmatch(cell)) for cell in row) for row in rows[:30] if len(row) > 0)
    return evenness + (0.15 * min(headings, 8) if headings > 1 else 0.0)
