"""What a column's header and cells look like, whatever it is called."""

import datetime as dt
import fnmatch
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice, pairwise
from typing import Any

from persistence.importing.layouts import grid
from persistence.importing.layouts.roles import Match, stated_unit
from persistence.readers.sheet import Sheet
from persistence.tables.cells import Kind, YesNo, is_placeholder
from persistence.tables.cells.dates import date_readings
from persistence.tables.cells.kind import BadCell, folded
from persistence.tables.cells.numbers import readings
from persistence.tables.cells.units import VOLUME, WEIGHT, unit_in
from persistence.tables.spellings import WORDS

CELLS_SAMPLED = 200
MOST = 0.6  # of the cells; the rest may be totals, footers or slips


@cache
def _pattern(topic: str) -> re.Pattern[str]:
    return re.compile("|".join(map(fnmatch.translate, WORDS[topic].split())))


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text)))


def mentions(text: str, *topics: str) -> bool:
    """The topics are those of `WORDS`."""
    return any(_pattern(topic).match(word) for word in words_of(text) for topic in topics)


def names_a_quantity(text: str) -> bool:
    has_unit = any(len(word) > 2 and VOLUME.unit_named(word) for word in words_of(text))
    return has_unit or bool(unit_in(text, VOLUME)) or mentions(text, "quantity")


def figure_of(cell: Any) -> float | None:
    """A bare number, or one with a unit of volume. One that can be read two ways counts as the larger."""
    if isinstance(cell, str):
        values, words = readings(cell)
        return max(values.values()) if values and (not words or VOLUME.unit_named(words)) else None
    return cell if isinstance(cell, int | float) and not isinstance(cell, bool) else None


def can_read(kind: Kind, cell: Any) -> bool:
    with suppress(OverflowError):
        try:
            kind.read(cell)
        except BadCell as error:
            return bool(error.question)
        return True
    return False


@dataclass(eq=False)
class ColumnSample:
    sheet: Sheet
    header_row: int
    at: int
    header: str
    match: Match | None = None  # what it is taken for so far

    @property
    def role(self) -> str:
        return self.match.role if self.match else ""

    @property
    def strength(self) -> int:
        return self.match.strength if self.match else 0

    def filled(self) -> Iterator[tuple[list[Any], Any]]:
        """Each row that has something here, and that cell. A lone title or a repeated header does not count."""
        own = grid.cell_at(self.sheet.rows.get(self.header_row, ()), self.at)
        for _, row in grid.rows_below(self.sheet, self.header_row):
            cell = grid.value_of(grid.cell_at(row, self.at))
            if cell is not None and cell != own and not is_placeholder(cell) and (self.at or any(row[1:])):
                yield row, cell

    @cached_property
    def cells(self) -> list[Any]:
        return [cell for _, cell in islice(self.filled(), CELLS_SAMPLED)]

    @cached_property
    def texts(self) -> list[str]:
        return list(map(grid.shown, self.cells))

    @cached_property
    def figures(self) -> list[float]:
        """Without zeros, and none unless it is a column of numbers."""
        found = [figure for figure in map(figure_of, self.cells) if figure is not None]
        return list(filter(None, found)) if len(found) >= MOST * len(self.cells) else []

    def says(self, *topics: str) -> bool:
        return mentions(self.header, *topics)

    def mostly(self, suits: Callable[[str], object]) -> bool:
        return bool(self.texts) and sum(bool(suits(text)) for text in self.texts) >= MOST * len(self.texts)

    def reads_as(self, kind: Kind) -> bool:
        return bool(self.cells) and sum(can_read(kind, cell) for cell in self.cells) >= MOST * len(self.cells)

    @property
    def is_named_a_quantity(self) -> bool:
        return names_a_quantity(self.header)

    @property
    def volume_unit(self) -> str:
        """That the header states, even as a mere word among others."""
        units = (VOLUME.unit_named(word) for word in re.findall(r"\w+", self.header) if len(word) > 1)
        return stated_unit(self.header, VOLUME) or next(filter(None, units), "")

    @property
    def has_dates(self) -> bool:
        are_cells = bool(self.cells) and isinstance(self.cells[0], dt.date)
        return are_cells or self.mostly(lambda text: any(date_readings(text).values()))

    @property
    def has_flags(self) -> bool:
        return self.reads_as(YesNo()) and max(self.figures, default=0) <= 1

    @property
    def has_units(self) -> bool:
        return self.mostly(lambda text: VOLUME.unit_named(text) or WEIGHT.unit_named(text))

    @property
    def has_states(self) -> bool:
        def is_state(text: str) -> bool:
            count = len(text.split())  # New Malden is a town
            topics = ["state"] if count == 1 else ["cancelled", "confirmed", "past"]
            return count <= 3 and mentions(text, *topics)

        return self.mostly(is_state)

    @property
    def has_codes(self) -> bool:
        """As 4500011, Z-12/27 or a UUID."""
        return self.mostly(re.compile(r"(?=.*\d)(?!\d+\.\d+$)\w[\w./-]*(?: \d[\w./-]*)?").fullmatch)

    @property
    def counts_rows(self) -> bool:
        """1, 2, 3, perhaps with gaps, or starting again."""
        figures = self.figures
        steps = sum(after - before == 1 for before, after in pairwise(figures))
        return bool(figures) and min(figures) == 1 and steps >= (len(figures) - 1) / 2


Samples = Sequence[ColumnSample]
