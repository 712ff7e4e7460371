"""Opening hours with a column for each weekday, or for a run of them."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from domain.model import Opening, OpeningHours
from domain.model.hours import DAY, EVERY_DAY, WEEKDAYS
from persistence.tables.cells import Days
from persistence.tables.cells.kind import folded, plain

DAY_COLUMNS = {name: Days().read(name).weekdays for name in (*WEEKDAYS, "Mon-Thu", "Mon-Fri", "Mon-Sat", "Sat-Sun")}
_OPEN = re.compile(
    r"\b(?:open(?:ing)?|hours|times|godz(?:iny)?|otwarcia|czynne|oe?ffnungszeit(?:en)?|geoffnet)\b[.:]?|[()\[\]]"
)


def day_column(header: str) -> str:
    """The role of a header such as "Sat" or "Öffnungszeiten Mo-Fr", or nothing."""
    with suppress(ValueError):
        days = Days().read(_OPEN.sub("", folded(header))).weekdays
        return next((name for name, own in DAY_COLUMNS.items() if own == days), "")
    return ""


def day_among(header: str, roles: Sequence[str]) -> str:
    """Only the other columns tell Polish “So” and “Do” (Saturday, until) from German (Sunday, Thursday)."""
    word, named = plain(_OPEN.sub("", folded(header))), days_covered(roles)
    if word == "so" and len(left := {5, 6} - named) == 1:
        return WEEKDAYS[left.pop()]
    return "Thu" if word == "do" and {2, 4} <= named and 3 not in named else ""


def days_covered(roles: Sequence[str]) -> frozenset[int]:
    return frozenset[int]().union(*(DAY_COLUMNS.get(role, ()) for role in roles))


def week_of(columns: Mapping[str, OpeningHours], roles: Sequence[str], usual: OpeningHours | None) -> OpeningHours:
    """`columns` are the filled ones. The `usual` hours hold on the days that `roles` leave out."""
    parts = [(DAY_COLUMNS[name], hours) for name, hours in columns.items()]
    if usual is not None:
        parts.insert(0, (EVERY_DAY - days_covered(roles), usual))
    openings = ((days & each.weekdays, each) for days, hours in parts for each in hours.openings or [Opening(0.0, DAY)])
    return OpeningHours(tuple(replace(opening, weekdays=days) for days, opening in openings if days))
