"""Parses the values of OpenStreetMap's restriction tags, in lower case: amounts with units, and conditions."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

# OpenStreetMap's names, and the size of the vehicle that each is compared with.
SIZES = {
    **dict.fromkeys(("weight", "weightrating", "gcweight", "gcweightrating"), "weight"),
    **{size: size for size in ("axleload", "length", "width", "height")},
}
_TONNES = {
    **dict.fromkeys(("", "t", "to", "ton", "tons", "tonne", "tonnes"), 1.0),
    **{"kg": 0.001, "lb": 0.00045359, "lbs": 0.00045359, "st": 0.90718, "lt": 1.01605, "cwt": 0.0508},
}
_METRES = {
    **dict.fromkeys(("", "m", "meter", "meters", "metre", "metres"), 1.0),
    **dict.fromkeys(("'", "′", "’", "ft", "foot", "feet"), 0.3048),
    **dict.fromkeys(('"', "″", "”", "''", "in", "inch", "inches"), 0.0254),
    "cm": 0.01,
}
_TERM = re.compile(r"""(\d+(?:\.\d+)?)\s*([a-z'"′″’”]*)""")
_COMPARISON = re.compile(rf"(?:max)?({'|'.join(SIZES)})\s*([<>])(=?)(.+)")
_DELIVERIES = re.compile(r"\b(destination|delivery)\b")


@dataclass(frozen=True)
class Condition:
    """All its parts must hold. With none, it always does."""

    above: tuple[tuple[str, float], ...] = ()  # a size, and the most that does not meet the condition
    below: tuple[tuple[str, float], ...] = ()  # a size, and the most that does
    is_for_deliveries: bool = False
    is_uncertain: bool = False  # it depends on the time, the weather, a permit or the like
    last_year: float = math.inf


def amount(text: str, size: str) -> float | None:
    """In tonnes or metres; the least, if there are several. Infinite if there is no limit, and None if not known."""
    if text in ("none", "no", "default", "unsigned"):
        return math.inf
    units = _TONNES if size in ("weight", "axleload") else _METRES
    text = re.sub(r",(?=\d{3}\b)", "", text).replace(",", ".")
    amounts = []
    for part in text.split(";"):
        terms = [(float(number), units[unit]) for number, unit in _TERM.findall(part) if unit in units]
        if units is _METRES and terms and terms[0][1] == _METRES["ft"]:
            amounts.append(terms[0][0] * _METRES["ft"] + sum(inches for inches, _ in terms[1:2]) * _METRES["in"])
        elif terms:
            number, unit = terms[0]
            amounts.append(number / 1000 if unit == 1 and number >= 1000 else number * unit)  # kg or mm, unsaid
    return min(amounts, default=None)


def conditional_values(text: str) -> Iterator[tuple[str, Condition]]:
    """Of "no @ (weight>7.5 AND Sa,Su); yes @ delivery". A value with no condition always holds."""
    if "@" not in text:
        yield text, Condition()
    # A semicolon begins another value only if an @ follows it, since opening hours have semicolons too.
    for value, condition in re.findall(r"([^;@]+)@(.*?)(?:;(?=[^;@]+@)|$)", text):
        yield from ((value.strip(), _condition(part)) for part in re.split(r"\bor\b", condition))


def _condition(text: str) -> Condition:
    sizes: dict[str, list[tuple[str, float]]] = {"<": [], ">": []}
    others = []
    for part in re.split(r"\band\b", re.sub(r"[()]", " ", text)):
        match = _COMPARISON.match(part.strip())
        if match and (figure := amount(match[4], SIZES[match[1]])) is not None:
            is_itself_beyond = (match[2], match[3]) in ((">", "="), ("<", ""))
            sizes[match[2]].append((SIZES[match[1]], figure - 0.01 * is_itself_beyond))
        else:
            others.append(part)
    years = [int(year) for part in others for year in re.findall(r"\b2\d{3}(?=[ -]*[a-z]{3}|-\d\d-\d\d)", part)]
    return Condition(
        above=tuple(sizes[">"]),
        below=tuple(sizes["<"]),
        is_for_deliveries=any(map(_DELIVERIES.search, others)),
        is_uncertain=not all(map(_DELIVERIES.search, others)),
        last_year=max(years) if years and "+" not in text else math.inf,
    )
