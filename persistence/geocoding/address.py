"""Takes a typed address apart. Offices put its parts in any order, so it gives every way of reading them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from domain.folding import folded
from persistence.geocoding.words import StreetName, Words, is_kind, is_number, street_name, words_of

_LONGEST, _LONGEST_TOWN = 200, 5  # in letters, and in words
_POSTCODES = (
    r"\b(?:pl[- ]?)?(\d\d ?- ?\d{3})\b(?!-)",
    r"\b(?:(?:d|de|f|mc|pl)[- ]?)?(\d{5})\b",
    # Also one whose 0 Excel has dropped. At the very start, four digits are a house's.
    r"(?:(?<=,)|(?<=\d )) ?(?:(?:a|ch|d)-)?(\d{4})(?= [a-z]{2}| ?, ?[a-z])",
)
_ASIDES = re.compile(
    r"\b(?:woj|pow|gm)(?:\.| |ewodztwo |iat |ina )[^,\d]*|\b(?:lok|lokal|m|bp|cedex|postfach)\b\.? ?\d+\b|\bcedex\b"
)
_COUNTRIES = {"PL": "pl polska poland polen", "DE": "de deutschland germany niemcy", "FR": "fr france"}


class TownWords(NamedTuple):
    words: Words
    is_firm: bool  # it stands where a town does, and is no piece of a longer name
    others: tuple[Words, ...]  # the address without it


class StreetWords(NamedTuple):
    name: StreetName
    number: str
    others: tuple[Words, ...]


@dataclass(frozen=True)
class Address:
    parts: tuple[Words, ...]  # between commas, without the postcode
    postcode: str
    country: str

    @classmethod
    def read(cls, text: str) -> "Address":
        text = _ASIDES.sub(",", folded(re.sub(r"[\n;]", ",", text[:_LONGEST])))
        postcode = country = ""
        if found := next(filter(None, (re.search(pattern, text) for pattern in _POSTCODES)), None):
            postcode, country = postcode_key(found[1]), "PL" if "-" in found[1] else ""
            text = f"{text[: found.start()]},{text[found.end() :]}"
        parts = []
        for part in re.split(r",|(?<!\d) - | - (?!\d)", text):
            if named := [code for code, names in _COUNTRIES.items() if part.strip() in names.split()]:
                country = named[0]
            elif words := words_of(part):
                parts.append(words)
        return cls(tuple(parts), postcode, country)

    def is_same(self, other: "Address") -> bool:
        """But for spelling, order, and a postcode that only one has."""
        words = [street_name(sorted(word for part in each.parts for word in part)) for each in (self, other)]
        return words[0] == words[1] and len({self.postcode, other.postcode} - {""}) < 2

    def towns(self) -> Iterator[TownWords]:
        """The runs of words that may be a town's name: those at either end of a part."""
        for at, part in enumerate(self.parts):
            sizes = range(1, min(len(part), _LONGEST_TOWN) + 1)
            for start, end in dict.fromkeys(span for n in sizes for span in ((0, n), (len(part) - n, len(part)))):
                rest = part[:start] + part[end:]
                if not rest:
                    is_firm = not _lone_number(self.parts, at + 1)
                else:
                    is_firm = is_number(part[start - 1]) if start else is_kind(rest[0]) and rest[-1] != rest[0]
                    is_firm &= not (start == 1 or (rest[1:] and not start and is_number(rest[1])))
                if not any(map(is_number, part[start:end])):
                    others = *self.parts[:at], *filter(None, [rest]), *self.parts[at + 1 :]
                    yield TownWords(part[start:end], is_firm, others)


def postcode_key(text: str) -> str:
    return re.sub(r"\D", "", text.partition(";")[0]).lstrip("0")


def streets_in(parts: tuple[Words, ...]) -> Iterator[StreetWords]:
    for at, part in enumerate(parts):
        others = *parts[:at], *parts[at + 1 :]
        ways: list[tuple[Words, str, Words]] = [(part, _lone_number(parts, at + 1) or _lone_number(parts, at - 1), ())]
        for n in (n for n, word in enumerate(part) if is_number(word)):
            ways += (part[:n], part[n], part[n + 1 :]), (part[n + 1 :], part[n], part[:n])
        for words, number, rest in ways:
            # A firm's name may come first, as in Orlen ul. Polna.
            for start in (n for n, word in enumerate(words) if not n or (is_kind(word) and words[n + 1 :])):
                if (name := street_name(words[start:])).core and not all(map(is_number, name.core)):
                    left = (each for each in (words[:start], rest, *others) if each and each != (number,))
                    yield StreetWords(name, number, tuple(left))


def _lone_number(parts: tuple[Words, ...], at: int) -> str:
    return parts[at][0] if 0 <= at < len(parts) and len(parts[at]) == 1 and is_number(parts[at][0]) else ""
