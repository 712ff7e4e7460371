"""Cells that list codes of another table: a tanker's Loads at and Carries.

A code may itself have a comma or a slash in it. So a cell is read in two steps: `read` cuts it at semicolons and line
ends, and `separated`, which knows the codes, cuts further what is not one of them.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from itertools import groupby
from typing import Any

from domain.messages import msg
from domain.model import CarryRule
from domain.model.fleet import MAX_COMPARTMENTS
from persistence.tables.cells.kind import PLAIN, BadCell, Kind, Style, plain
from persistence.tables.cells.words import EVERY, Code

IsKnown = Callable[[str], bool]

_NUMBER = r"(?:(?:compartments?|comp|pots?|komor[ay]|kom|kammern?|[ck])\.? ?)?\d{1,4}"
_TO, _AND = r" ?(?:[-–—]|\.\.|to|do|bis) ?", r" ?(?:[,+&/]|and|i|und) ?"
_NUMBERS = rf"{_NUMBER}(?:(?:{_TO}|{_AND}){_NUMBER})*"
_NUMBERED = re.compile(rf"({_NUMBERS}) ?[:=] ?(.*)", re.IGNORECASE)
_BEFORE_NUMBERS = re.compile(rf" ?[,/|] ?(?={_NUMBERS} ?[:=])", re.IGNORECASE)
_STORED = re.compile(r"(\d+(?:,\d+)*): (.+)")
_MARKS = ",", "|", "/"  # the strongest first
_UNCLEAR = msg(
    "{cell} could mean two things. Write “{shared}” if {second} rides in those compartments too, or else “{apart}”."
)


class CodeList(Kind):
    """D1; D2. “All” stands for every code that there is."""

    @staticmethod
    def is_unlistable(code: str) -> bool:
        return ";" in code or bool(_NUMBERED.fullmatch(code))

    def read(self, cell: Any, style: Style = PLAIN) -> tuple[Any, ...]:
        return tuple(dict.fromkeys(_parts(cell)))

    def write(self, value: tuple[Any, ...]) -> str:
        return "; ".join(value)

    def restore(self, stored: str) -> tuple[Any, ...]:
        return tuple(filter(None, map(str.strip, stored.split(";"))))

    def separated(self, value: tuple[Any, ...], is_known: IsKnown, every: Collection[str]) -> tuple[Any, ...]:
        if len(value) == 1 and plain(value[0]) in EVERY and every and not is_known(value[0]):
            return tuple(every)
        return tuple(name for part in value for name in _names(part, is_known))

    def codes(self, value: tuple[Any, ...]) -> tuple[str, ...]:
        return value

    def recoded(self, value: tuple[Any, ...], codes: Mapping[str, str]) -> tuple[Any, ...]:
        return tuple(dict.fromkeys(codes.get(code, code) for code in value))


class Carries(CodeList):
    """Diesel; Petrol 95; 3: AdBlue. It is written with a single number or range before each colon."""

    def read(self, cell: Any, style: Style = PLAIN) -> tuple[CarryRule, ...]:
        parts = _parts(cell)
        return tuple(dict.fromkeys(rule for part in parts for piece in _pieces(part) for rule in _rules(piece)))

    def write(self, value: tuple[CarryRule, ...]) -> str:
        return "; ".join(
            f"{'-'.join(map(str, sorted({run[0], run[-1]})))}: {rule.product}" if run else rule.product
            for rule in value
            for run in runs(rule.compartments) or [()]
        )

    def store(self, value: tuple[CarryRule, ...]) -> str:
        return "; ".join(
            f"{','.join(map(str, rule.compartments))}: {rule.product}" if rule.compartments else rule.product
            for rule in value
        )

    def restore(self, stored: str) -> tuple[CarryRule, ...]:
        parts = ((part, _STORED.fullmatch(part)) for part in super().restore(stored))
        return tuple(CarryRule(m[2], tuple(map(int, m[1].split(",")))) if m else CarryRule(part) for part, m in parts)

    def separated(self, value: tuple[Any, ...], is_known: IsKnown, every: Collection[str]) -> tuple[CarryRule, ...]:
        if len(value) == 1 and not value[0].compartments and plain(value[0].product) in EVERY:
            return value if is_known(value[0].product) else ()
        rules = tuple(CarryRule(name, rule.compartments) for rule in value for name in _names(rule.product, is_known))
        if len(set(self.codes(value))) == 1 < len(set(self.codes(rules))) and all(r.compartments for r in value):
            first, *others = dict.fromkeys(self.codes(rules))
            apart = *(rule for rule in rules if rule.product == first), *map(CarryRule, others)
            raise BadCell(_UNCLEAR.format(shared=self.write(rules), second=others[0], apart=self.write(apart)))
        return rules

    def codes(self, value: tuple[CarryRule, ...]) -> tuple[str, ...]:
        return tuple(rule.product for rule in value)

    def recoded(self, value: tuple[CarryRule, ...], codes: Mapping[str, str]) -> tuple[CarryRule, ...]:
        return tuple(dict.fromkeys(CarryRule(codes.get(r.product, r.product), r.compartments) for r in value))


def runs(numbers: Iterable[int]) -> list[tuple[int, ...]]:
    """1, 2, 4 has the runs 1, 2 and 4."""
    groups = groupby(enumerate(sorted(set(numbers))), key=lambda each: each[1] - each[0])
    return [tuple(number for _, number in group) for _, group in groups]


def _parts(cell: Any) -> list[str]:
    text = Code().read(re.sub(r"[\r\n]+", ";", cell) if isinstance(cell, str) else cell)
    return list(filter(None, map(str.strip, text.split(";"))))


def _names(text: str, is_known: IsKnown) -> list[str]:
    mark = next((mark for mark in _MARKS if mark in text), None)
    pieces = list(filter(None, map(str.strip, text.split(mark)))) if mark else []
    return [text] if not pieces or is_known(text) else [name for piece in pieces for name in _names(piece, is_known)]


def _pieces(part: str, mark: str = "") -> Iterator[str]:
    """Of “1,2: ON, 3: AdBlue”. `mark` parted it from the piece before."""
    numbered = _NUMBERED.fullmatch(part)
    if cut := _BEFORE_NUMBERS.search(part, numbered.start(2) if numbered else 0):
        yield part[: cut.start()]
        yield from _pieces(part[cut.end() :], cut[0].strip())
    elif mark and numbered and mark in numbered[2]:  # what follows may ride in those compartments, or in the others
        raise BadCell(msg("{cell} could mean two things. Put a semicolon between its parts, as Diesel; 3: AdBlue."))
    else:
        yield part


def _rules(piece: str) -> list[CarryRule]:
    numbered = _NUMBERED.fullmatch(piece)
    if not numbered:
        return [CarryRule(piece)] if piece else []
    if not numbered[2]:
        raise BadCell(msg("{cell} has compartments with no product. Write it as 3: AdBlue."))
    numbers: list[int] = []
    for span in re.split(_AND, re.sub(_TO, "-", numbered[1].lower())):
        ends = list(map(int, re.findall(r"\d+", span)))
        if not 1 <= min(ends) <= max(ends) <= MAX_COMPARTMENTS:
            text = msg("{cell} names a compartment {number}. Number them from the front, beginning with 1.")
            raise BadCell(text.format(number=min(ends) and max(ends)))
        if len(ends) > 2 or ends[0] > ends[-1]:
            raise BadCell(msg("{cell} has a range that runs backwards. Write it as 1-3: Diesel."))
        numbers += range(ends[0], ends[-1] + 1)
    return [CarryRule(numbered[2], run) for run in runs(numbers)]
