"""Numbers as offices write them: with either decimal mark, thousands set apart, and units."""

import datetime as dt
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from domain.messages import msg, number_text
from domain.model.fleet import MAX_COMPARTMENTS
from persistence.tables.cells.kind import PLAIN, Ambiguous, BadCell, Kind, Style, folded
from persistence.tables.cells.units import TIME, VOLUME, Measure

MAX_LITRES = 10_000_000
_MONEY = r"[€$£]|\b(?:zl|pln|eur|euro|usd|gbp|chf|czk)\b|(?<=\d)(?:zl|pln|eur)\b|,-+$"
_FIGURE = re.compile(r"([-+(]?) ?([.,]?\d(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*)(e[-+]?\d{1,3})? ?([-)]?) ?(.*)")
_SHAPES = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}([, '’])\d{3}(\2\d{3})*)(\.\d*)?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}([. '’])\d{3}(\2\d{3})*)(,\d*)?"),
}
_HOURS_AND_MINUTES = re.compile(r"(\d{1,9})(:| ?[a-z][a-z.]* ?)([0-5]?\d)(?::([0-5]\d))? ?([a-z.]*)")
_LEAST_ROUNDED = 100  # 12.5 litres is a slip, not a figure to round


@lru_cache(maxsize=32768)
def readings(text: str) -> tuple[Mapping[str, float], str]:
    """The value under each decimal mark that the text allows, and the words after it."""
    if text.isascii() and text.isdecimal():  # most cells, and much quicker
        return dict.fromkeys(_SHAPES, float(text)), ""
    match = _FIGURE.fullmatch(re.sub(_MONEY, "", folded(text)).strip().lstrip("'"))
    if not match:
        return {}, ""
    before, digits, exponent, after, rest = match.groups()
    sign = -1 if before in ("-", "(") or after else 1
    values = {
        mark: sign * float(re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".") + (exponent or ""))
        for mark, shape in _SHAPES.items()
        if shape.fullmatch(digits)
    }
    return values, rest


def decimal_mark_of(cell: Any) -> str:
    """The mark, if the cell leaves no doubt."""
    values = readings(cell)[0] if isinstance(cell, str) and ("," in cell or "." in cell) else {}
    return next(iter(values)) if len(values) == 1 else ""


@dataclass(frozen=True)
class Number(Kind):
    most: float
    least: float = 0
    positive: bool = False
    whole: bool = False
    measure: Measure | None = None
    unit: str = ""  # in which values are held
    usual: tuple[float, float] | None = None  # settles 12.500 where nothing else does
    stored_as_written = False

    def read(self, cell: Any, style: Style = PLAIN) -> float:
        value, size = self._from_text(cell, style) if isinstance(cell, str) else (cell, self._size(style.unit))
        if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
            if isinstance(cell, dt.date):
                raise BadCell(msg("{cell} is a date; Excel may have changed a number into it. Retype the number."))
            raise BadCell(msg("{cell} is not a number. Type one number."))
        value = value if size == 1 else round(value * size, 9)
        if value > self.most or value < self.least or (self.positive and value <= 0):
            text = msg("{cell} is impossible. Give a number from {least:,.10g} to {most}.", least=self.least)
            if self.positive:
                text = msg("{cell} is impossible. Give a number above 0 and at most {most}.")
            raise BadCell(text.format(most=f"{number_text(self.most, ',.10g')} {self.unit}".strip()))
        is_rounded = self.measure is not None and value >= _LEAST_ROUNDED
        if self.whole and not is_rounded and (abs(value - round(value)) > 1e-6 or (self.positive and value < 1)):
            hint = msg("If it is in m³, say so in the column's header.") if self.measure is VOLUME else msg("Round it.")
            raise BadCell(msg("{cell} is not a whole number. {hint}", hint=hint))
        return round(value) if self.whole else float(value)

    def write(self, value: float) -> float:
        return int(value) if value == int(value) else value

    def _size(self, unit: str) -> float:
        return self.measure.size(unit) / self.measure.size(self.unit) if unit and self.measure else 1

    def _from_text(self, text: str, style: Style) -> tuple[float | None, float]:
        values, words = readings(text)
        unit = self.measure.unit_named(words) if self.measure and words else None
        if values and words and not unit and not (self.measure is None and words.startswith("/")):
            hint = msg("Use {units}.", units=[*self.measure.units]) if self.measure else msg("Type the number alone.")
            raise BadCell(msg("{cell} is not a number, or has a unit that is not known here. {hint}", hint=hint))
        size = self._size(unit or style.unit)
        if len(set(values.values())) < 2:
            return next(iter(values.values()), None), size
        if style.decimal_mark:
            return values[style.decimal_mark], size
        for low, high in filter(None, (self.usual, (self.least, self.most))):
            likely = [value for value in values.values() if low <= value * size <= high]
            if len(likely) == 1:
                return likely[0], size
        if self.whole and size == 1 and min(values.values()) % 1:
            return max(values.values()), size
        question = msg("{cell} could mean thousands or decimals. Say which the decimal mark is{option:option}.")
        raise Ambiguous(question.format(option="--decimal"), "decimal_mark")


@dataclass(frozen=True)
class Duration(Number):
    """A number, or 4:30, or 1 h 30 min."""

    measure: Measure | None = TIME
    unit: str = "h"

    def read(self, cell: Any, style: Style = PLAIN) -> float:
        minutes = None
        if isinstance(cell, dt.timedelta):
            minutes = cell.total_seconds() / 60
        elif isinstance(cell, dt.time):
            minutes = cell.hour * 60 + cell.minute + cell.second / 60
        elif isinstance(cell, str) and (match := _HOURS_AND_MINUTES.fullmatch(folded(cell))):
            hours, mark, minute, second, unit = match.groups()
            units = [TIME.unit_named(word) for word in (mark.strip(), unit) if word not in ("", ":")]
            if units in ([], ["h"], ["h", "min"]):
                minutes = int(hours) * 60 + int(minute) + int(second or 0) / 60
        if minutes is None:
            return super().read(cell, style)
        return super().read(minutes / TIME.size(self.unit))


class Compartments(Kind):
    """7000+5000, 7000/5000, 2x7000+5000, 7+5 m³ and the like."""

    _SIZE = Number(MAX_LITRES, positive=True, whole=True, measure=VOLUME, unit="l", usual=(100, 60_000))
    _HELP = msg("{cell} cannot be read. Give whole litres above 0, as 7000+5000+3000, or the unit, as 7,5+5 m³.")

    def read(self, cell: Any, style: Style = PLAIN) -> tuple[int, ...]:
        sizes: list[int] = []
        parts = self._parts(cell) if isinstance(cell, str) else [cell]
        last_unit = VOLUME.unit_named(readings(parts[-1].rpartition("x")[2])[1]) if isinstance(cell, str) else None
        for part in parts:
            times = re.fullmatch(r"(\d\d?) ?x ?(.+)", part) if isinstance(part, str) else None
            after = re.fullmatch(r"(.+?) ?x ?(\d\d?)", part) if isinstance(part, str) and not times else None
            count, size = (times[1], times[2]) if times else (after[2], after[1]) if after else (1, part)
            try:
                sizes += [int(self._SIZE.read(size, replace(style, unit=last_unit or style.unit)))] * int(count)
            except BadCell as error:
                raise (error if error.question else BadCell(self._HELP)) from None
        if not 0 < len(sizes) <= MAX_COMPARTMENTS:
            text = msg("{cell} has {count} compartments. A tanker may have up to {most}.")  # never just one
            raise BadCell(text.format(count=len(sizes), most=MAX_COMPARTMENTS))
        return tuple(sizes)

    def write(self, value: tuple[int, ...]) -> str:
        return "+".join(map(str, value))

    def _parts(self, cell: str) -> list[str]:
        text = re.sub(r"[×*]", "x", folded(cell.replace("\n", ";")))
        if re.search(r"[+;/|]|\d ?- ?\d|, ", text):
            return [part.strip() for part in re.split(r"[+;/|]|(?<=\d) ?- ?(?=\d)|, ", text)]
        # Only sizes of four digits or more tell a list from one number with its thousands set apart.
        is_list = re.fullmatch(r"\d{4,}([ ,]\d{4,})+( ?[a-z].*)?", text)
        return re.split(r"[ ,](?=\d{4})", text) if is_list else [text]
