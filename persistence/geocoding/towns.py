"""Finds towns by name, among the map's or the bundled ones."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

from rapidfuzz import process
from rapidfuzz.distance import OSA

from domain.messages import msg
from domain.model import Exactness
from persistence.geocoding.address import Address
from persistence.geocoding.candidates import MOST_OFFERED, Candidate, Found
from persistence.geocoding.words import Words, abbreviates, is_number, words_of

KM_PER_DEGREE = 111.2
SEVERAL = msg("Several places fit this address.")
_FAR_KM = 600
_FAR_LARGER = 20
_DWARFED = 100  # nobody who writes Berlin means the hamlet


class Located(Protocol):
    @property
    def latitude(self) -> float: ...
    @property
    def longitude(self) -> float: ...


class Point(NamedTuple):
    latitude: float
    longitude: float


class Settlement(NamedTuple):
    name: str
    latitude: float
    longitude: float
    population: float
    is_district: bool = False
    country: str = ""

    @property
    def radius(self) -> float:
        """The km from its centre within which its addresses are expected."""
        return 2 + math.sqrt(self.population) / 65

    @property
    def centre(self) -> Candidate:
        label = f"{self.name} ({self.country})" if self.country else self.name
        return Candidate(self.latitude, self.longitude, Exactness.TOWN, label)


def km_between(one: Located, other: Located) -> float:
    """On a flat map, which is near enough within a country."""
    east = (one.longitude - other.longitude) * math.cos(math.radians(one.latitude))
    return KM_PER_DEGREE * math.hypot(one.latitude - other.latitude, east)


class Gazetteer:
    def __init__(self, named: Iterable[tuple[str, Settlement]]) -> None:
        """A town may come under several names."""
        self._by_first_word: dict[str, list[tuple[Words, Settlement]]] = defaultdict(list)
        for name, town in named:
            if words := words_of(name):
                self._by_first_word[words[0]].append((words, town))

    def named(self, words: Words) -> list[Settlement]:
        """Also Frankfurt am Main for Frankfurt, unless a far larger town has just that name."""
        fitting = [(name, town) for name, town in self._by_first_word.get(words[0], ()) if _begins(name, words)]
        least = max((town.population for name, town in fitting if name == words), default=0) / _FAR_LARGER

        def is_meant(name: Words, town: Settlement) -> bool:
            return town.population > least and name == words_of(town.name)

        return list(dict.fromkeys(town for name, town in fitting if name == words or is_meant(name, town)))

    def _in_full(self, words: Words) -> list[Settlement]:
        """Not those of whose name only the first word is given."""
        fitting = self._by_first_word.get(words[0], ())
        return [town for name, town in fitting if _begins(name, words) and len(words) >= min(len(name), 2)]

    def like(self, words: Words) -> list[Settlement]:
        if len(words[0]) < 5:
            return []
        close = process.extract(words[0], list(self._by_first_word), scorer=OSA.distance, score_cutoff=1)
        return [town for word, _, _ in close for town in self.named((word, *words[1:]))]

    def centres(self, address: Address, near: Point | None, country: str = "", within: float = _FAR_KM) -> Found:
        """`near` is where the town is expected, give or take `within` km."""

        def is_expected(town: Settlement) -> bool:
            if address.country and town.country not in ("", address.country):
                return False
            return km_between(near, town) < within if near else not country or town.country in ("", country)

        runs = list(address.towns())
        firm = [run for run in runs if run.is_firm]
        named = [town for run in firm for town in self.named(run.words)]
        if expected := without_dwarfed(list(filter(is_expected, named))):
            # In "Polna, Kowalewo", the only known name may be the street's.
            is_last = any(self.named(run.words) for run in firm if run.words == address.parts[-1])
            is_plain = is_last or any(is_number(word) for part in address.parts for word in part)
            if len(expected) > 1:
                return Found(_offered(expected, near), SEVERAL)
            # Bielsk may be a village that is not listed, and not Bielsk Podlaski.
            is_whole = any(expected[0] in self._in_full(run.words) for run in firm)
            if is_plain and is_whole:
                return Found((expected[0].centre,))
        loose = [town for run in runs for town in (self.like if run.is_firm else self.named)(run.words)]
        if similar := expected or (not named and list(filter(is_expected, loose))):
            return Found(_offered(similar, near), msg("Only a town with a similar name was found."))
        if named:
            return Found(_offered(named, near), msg("A town of this name was found, but far from where it should be."))
        return Found(doubt=msg("The town was not found. Check the address, or set the position by hand."))


def without_dwarfed(towns: Sequence[Settlement]) -> list[Settlement]:
    """Also without a town's own districts, and its second entries."""
    kept: list[Settlement] = []
    for town in sorted(towns, key=lambda town: -town.population):
        is_namesake = kept and town.name == kept[0].name and town.population * _DWARFED < kept[0].population
        is_inside = any(km_between(town, big) < (big.radius if town.is_district else 1) for big in kept)
        if not (is_namesake or is_inside):
            kept.append(town)
    return kept


def _begins(name: Words, typed: Words) -> bool:
    words = iter(name)
    return all(any(abbreviates(short, word) for word in words) for short in typed)


def _offered(towns: Iterable[Settlement], near: Point | None) -> tuple[Candidate, ...]:
    ordered = sorted(dict.fromkeys(towns), key=lambda town: km_between(near, town) if near else -town.population)
    return tuple(town.centre for town in ordered[:MOST_OFFERED])
