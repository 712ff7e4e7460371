"""Reduces names and house numbers to words that are the same however they were typed, and compares streets' names."""

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import OSA

from domain.folding import folded

Words = tuple[str, ...]


def _without_umlauts(text: str) -> str:
    return re.sub(r"(?<=[aou])e", "", text)


def _spellings(text: str) -> dict[str, str]:
    """Each group's first word stands for the others."""
    groups = [group.split() for group in _without_umlauts(text).split(",")]
    return {word: group[0] for group in groups for word in group}


_KINDS = _spellings(
    "ulica ul, aleja al aleje alei allee allees all, plac pl platz place, osiedle os, rondo, strasse str, weg, gasse,"
    "damm, ring, ufer, chaussee ch chemin chem, rue, avenue av ave, boulevard bd bld blvd boul bvd, route rte,"
    "quai, impasse imp, square sq, road rd, lane ln"
)
_SAME = _KINDS | _spellings(
    "st saint sainte ste sankt sw swietego swietej street, 1 i ier 1er, 2 ii, 3 iii, wielkopolski wielkopolska wlkp"
)
_FILLERS = _spellings(
    "de du des la le les l d der den dem the of go nr no n im imienia gen generala general ks ksiedza dr doktora doktor"
    " prof profesora professor marsz marszalka marechal mal kard kardynala plk pulkownika mjr majora bp biskupa"
)
# A street that has one of these is another street than the one without.
_QUALIFIERS = re.compile(
    r"\d.*|(neu|alt|klein|gross|ober|unter|hinter|vorder|inner|ausser|nord|sud|ost|west)(lich)?(e[rns]?)?|a[mn]|zu[mr]"
    r"|(now|star|mal|wielk|gorn|doln|boczn)[aeyi]|vieux|vieille|petite?|grande?|(sup|inf)erieure?|old|new|upper|lower"
)
_ENDING = re.compile(r"(?<=[a-z]{3})(strasse|str|weg|platz|allee|gasse|damm|ring|ufer|chaussee)\b")
_NUMBER = r"\d+(?: ?(?:bis|ter)\b|[a-z]\b| [a-h]\b(?!['’]|\. ?[a-z]))?"
_WORD = re.compile(rf"{_NUMBER}(?: ?[-/] ?{_NUMBER})*(?![^\W_])|[^\W_]+")
_PLAIN_STREET = _SAME["ul"]  # Polish maps leave it out


class Likeness(IntEnum):
    SAME = 0
    SHORTENED = 1  # as Mickiewicza for Adama Mickiewicza
    SIMILAR = 2


class StreetName(NamedTuple):
    kinds: Words  # as avenue
    core: Words

    @property
    def key(self) -> str:
        return f"{' '.join(self.kinds)}|{' '.join(self.core)}"

    @classmethod
    def from_key(cls, key: str) -> "StreetName":
        return cls(*(tuple(part.split()) for part in key.split("|")))


@lru_cache(maxsize=65536)
def words_of(text: str) -> Words:
    text = _ENDING.sub(r" \1", re.sub(r"(?<=[a-z]{3})(?=\d)|[°º]", " ", folded(text.replace("º", " "))))
    words = (_without_umlauts(word.replace(" ", "")) for word in _WORD.findall(text))
    return tuple(_SAME.get(word, word) for word in words if word not in _FILLERS)


def is_kind(word: str) -> bool:
    return word in _KINDS


def is_number(word: str) -> bool:
    return word[0].isdecimal()


def street_name(words: Sequence[str]) -> StreetName:
    words = [word for word in words if word != _PLAIN_STREET]
    core = tuple(word for word in words if not is_kind(word))
    return StreetName(tuple(sorted(filter(is_kind, words))), core) if core else StreetName((), tuple(words))


def numbers_in(number: str) -> set[str]:
    """Those that a house such as 7-9 answers to."""
    parts = set(re.split(r"[-/;]", number))
    if (ends := re.fullmatch(r"(\d{1,4})-(\d{1,4})", number)) and int(ends[2]) - int(ends[1]) <= 20:
        parts |= set(map(str, range(int(ends[1]), int(ends[2]), 2)))
    return parts


def abbreviates(short: str, word: str) -> bool:
    letters = iter(word)
    return short == word or (not is_number(word) and short[0] == word[0] and all(c in letters for c in short))


def likeness(typed: StreetName, mapped: StreetName) -> Likeness | None:
    one, other = "".join(typed.core), "".join(mapped.core)
    if one == other or sorted(typed.core) == sorted(mapped.core):
        return Likeness.SAME if typed.kinds == mapped.kinds else Likeness.SIMILAR if typed.kinds else Likeness.SHORTENED
    if (omitted := _omitted(typed.core, mapped.core)) is not None:
        is_other = typed.kinds not in ((), mapped.kinds) or any(map(_QUALIFIERS.fullmatch, omitted))
        return Likeness.SIMILAR if is_other else Likeness.SHORTENED
    is_mistyped = any(OSA.distance(one, each) <= (len(one) > 4) + (len(one) > 11) for each in (other, mapped.core[-1]))
    is_part = set(typed.core) < set(mapped.core) or _omitted(mapped.core, typed.core) is not None
    return Likeness.SIMILAR if is_mistyped or is_part or _omitted(typed.core[-1:], mapped.core[-1:]) == [] else None


def _omitted(short: Words, full: Words) -> list[str] | None:
    """The words that `short` leaves out, if it is `full` with first names dropped or words abbreviated."""
    if not any(len(word) > 2 and word in full for word in short) or not abbreviates(short[-1], full[-1]):
        return None
    wanted, omitted = list(short), []
    for word in reversed(full):
        if wanted and (wanted[-1] == word or (len(wanted[-1]) < len(word) - 1 and abbreviates(wanted[-1], word))):
            wanted.pop()
        else:
            omitted.append(word)
    return None if wanted else omitted
