"""Finds an address in a map's index, and says whether the result is beyond doubt."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

from domain.messages import Message, msg
from domain.model import Exactness
from persistence.geocoding.address import Address, StreetWords, streets_in
from persistence.geocoding.candidates import MOST_OFFERED, Candidate, Found
from persistence.geocoding.index import AddressIndex, Circle, FuelStation, Spot, Street
from persistence.geocoding.towns import SEVERAL, Point, Settlement, km_between, without_dwarfed
from persistence.geocoding.words import Likeness, is_number, numbers_in, words_of

# All in km.
_SAME_HOUSE, _FORECOURT, _BESIDE_ROAD = 0.1, 0.07, 0.09
_GAP = 0.6  # pieces of one name that are twice this apart are different streets
_SHORT_STREET = 1.0  # from its middle to its ends
_POSTCODE_CORE, _POSTCODE_REACH = 1.5, 20.0
_NEXT_DOOR = 6  # in house numbers
_NO_BRAND = set(words_of("stacja paliw station service tankstelle autohof freie fuel petrol mop sp z o gmbh"))
_ELSEWHERE = msg("The street was found, but perhaps in another town or postcode.")
_SIMILAR = msg("Only a street with a similar name was found.")
_NO_NUMBER = msg("The map has the street, but not this house.")
_NO_STREET = msg("The street is not on the map.")


@dataclass(frozen=True)
class _Stretch:
    """A street that one reading of the address may mean."""

    street: Street
    spots: Sequence[Spot]
    typed: StreetWords
    likeness: Likeness
    is_sole: bool  # no other street near the town has its name
    is_in_town: bool = False

    @property
    def rank(self) -> tuple[bool, bool, int, Likeness]:
        unread = sum(map(len, self.typed.others))
        return not self.is_in_town, self.likeness is Likeness.SIMILAR, unread, self.likeness

    @property
    def houses(self) -> list[Spot]:
        """Those with the number. In 12/3, the 3 may be a flat."""
        if not (number := self.typed.number):
            return []
        first = re.split(r"[-/]", number)[0]
        same = [spot for spot in self.spots if spot.number == number]
        return same or [spot for spot in self.spots if spot.number and first in numbers_in(spot.number)]


class AddressSearch:
    def __init__(self, index: AddressIndex, text: str, station_name: str | None) -> None:
        """Fuel stations are preferred only if there is a `station_name`, though it may be blank."""
        self._index, self._address, self._is_station = index, Address.read(text), station_name is not None
        self._postcode = index.postcode(self._address.postcode)
        # A name such as "Orlen Konin" has the town in it, as the names of the town's other stations may.
        own = {word for part in self._address.parts for word in part}
        self._brand = {word for word in words_of(station_name or "") if not is_number(word)} - _NO_BRAND - own
        self._streets_like = cache(lambda name: list(index.streets_like(name)))

    def found(self) -> Found:
        stretches = sorted(self._stretches(), key=lambda stretch: stretch.rank)
        if not stretches:
            return self._without_street()
        best = [stretch for stretch in stretches if stretch.rank == stretches[0].rank]
        best = [each for each in best if any(map(self._has_postcode, each.houses))] or best
        best.sort(key=lambda stretch: not stretch.houses)
        results = [self._on(stretch) for stretch in best[:MOST_OFFERED]]
        doubt: Message | None = results[0].doubt
        first = results[0].candidates[0]
        if not best[0].is_in_town:
            doubt = _ELSEWHERE
        elif best[0].likeness is Likeness.SIMILAR:
            doubt = _SIMILAR
        elif any(km_between(first, other.candidates[0]) > _SAME_HOUSE for other in results):
            doubt = SEVERAL
        elif not doubt and not first.exactness.is_rough:
            return Found((first,))
        # The house may be mapped under another spelling of its street.
        others = [each for each in stretches if each not in best and each.houses and each.is_in_town]
        results += map(self._on, others[:MOST_OFFERED])
        offered = [candidate for result in results for candidate in result.candidates]
        if not best[0].is_in_town:
            offered = [*offered[: MOST_OFFERED - 2], *self._without_street().candidates]
        return Found(_distinct(offered), doubt or (_NO_NUMBER if others else None))

    def _stretches(self) -> Iterator[_Stretch]:
        readings = [(self._towns(run.words), run.others) for run in self._address.towns()]
        readings = [reading for reading in readings if reading[0]]
        # With a town that the map knows and no postcode, there is no need to search the whole map.
        if self._postcode or not any(run.is_firm and self._towns(run.words) for run in self._address.towns()):
            readings.append(([], self._address.parts))
        for towns, parts in readings:
            circles: list[Circle | None] = [(town, 2 * town.radius) for town in towns]
            circles += [(self._postcode, _POSTCODE_REACH)] if self._postcode else []
            for typed in streets_in(parts):
                for street, likeness in self._streets_like(typed.name):
                    if circles or likeness is not Likeness.SIMILAR or not typed.others:
                        spots = {
                            spot: None for circle in circles or [None] for spot in self._index.spots(street, circle)
                        }
                        pieces = list(_pieces(list(spots)))
                        for piece in pieces:
                            yield self._judged(_Stretch(street, piece, typed, likeness, len(pieces) == 1), towns)

    def _towns(self, words: tuple[str, ...]) -> list[Settlement]:
        towns = self._index.towns.named(words)
        return towns if self._postcode else without_dwarfed(towns)

    def _judged(self, stretch: _Stretch, towns: Sequence[Settlement]) -> _Stretch:
        """A road runs on from village to village, and each numbers its own houses. Only the town's are kept."""
        named = [each for part in stretch.typed.others if (each := self._index.towns.named(part))]

        def is_inside(spot: Spot) -> bool:
            is_near_all = all(any(km_between(spot, t) < t.radius for t in each) for each in named)
            return is_near_all and self._fits_postcode(spot) and self._fits_town(spot, stretch, towns)

        houses = stretch.houses
        if houses and (inside := list(filter(is_inside, houses))):
            kept = list(filter(self._has_postcode, inside)) or inside
            return replace(stretch, spots=kept, is_in_town=True)
        # A house that does not say where it is may well be the one, and is then offered with a doubt.
        if all(house.town or house.postcode for house in houses):
            inside = list(filter(is_inside, stretch.spots))
            says_otherwise = any(spot.town for spot in stretch.spots) and not any(spot.number for spot in inside)
            if inside and not says_otherwise:
                return replace(stretch, spots=inside, is_in_town=True)
        return stretch

    def _has_postcode(self, spot: Spot) -> bool:
        return bool(spot.postcode) and spot.postcode == self._address.postcode

    def _fits_postcode(self, spot: Spot) -> bool:
        if not self._postcode or self._has_postcode(spot):
            return True
        return km_between(spot, self._postcode) < (_POSTCODE_CORE if spot.postcode else _POSTCODE_REACH / 3)

    def _fits_town(self, spot: Spot, stretch: _Stretch, towns: Sequence[Settlement]) -> bool:
        own = words_of(spot.town)
        if own == words_of(stretch.street.name) and self._has_postcode(spot):  # a village, under its post town
            return True
        if not towns:
            is_unread = any(not is_number(word) for part in stretch.typed.others for word in part)
            is_off_the_map = self._address.postcode and not self._postcode
            return not (is_unread or is_off_the_map)
        near = [town for town in towns if km_between(spot, town) < 2 * town.radius]
        if any(own and own[0] == words_of(town.name)[0] and town in self._index.towns.named(own) for town in near):
            return True
        near = [town for town in near if km_between(spot, town) < town.radius]
        if any(town.is_district for town in near):
            return True
        if own:  # which may be the municipality that the village belongs to, or a district of the town
            tagged = self._index.towns.named(own)
            is_district = any(town.is_district and km_between(spot, town) < town.radius for town in tagged)
            if tagged and not is_district:
                is_part = all(town.population > small.population for town in tagged for small in near)
                return is_part and self._has_postcode(spot) and any(t in near for t in self._index.towns_at(spot)[:1])
        likely = self._index.towns_at(spot) if near else []
        # A town may reach almost to the centre of a smaller one.
        is_larger = any(town.population > other.population for town in near for other in likely[-1:])
        return any(town in likely for town in near) or (stretch.is_sole and is_larger)

    def _on(self, stretch: _Stretch) -> Found:
        if houses := stretch.houses:
            middle = _middle(houses)
            apart = [house for house in houses if km_between(house, middle) > _SAME_HOUSE]
            return Found(
                tuple(self._at_house(stretch, house) for house in (middle, *apart)), SEVERAL if apart else None
            )
        number = stretch.typed.number
        neighbour = _neighbour(stretch.spots, number)
        at = neighbour or _middle(stretch.spots)
        reach = max(km_between(at, spot) for spot in stretch.spots)
        street = Candidate(at.latitude, at.longitude, Exactness.STREET, self._label(stretch.street.name, at))
        stations = [
            station
            for station in self._fuel_stations((at, reach + _BESIDE_ROAD))
            if station.street == stretch.street.id
            or (not station.street and any(km_between(station, spot) < _BESIDE_ROAD for spot in stretch.spots))
        ]
        stations = [station for station in stations if not (number and station.number)]  # which is another number
        ours = list(filter(self._is_ours, stations))
        offered = tuple(_at_station(station, street.label) for station in dict.fromkeys((*ours, *stations)))
        if len(ours) == 1 and not (neighbour and km_between(neighbour, ours[0]) > 3 * _SAME_HOUSE):
            return Found(offered[:1])
        is_close = not stations and (neighbour or reach < _SHORT_STREET)
        return Found((*offered, street), None if is_close else _NO_NUMBER if number else SEVERAL)

    def _at_house(self, stretch: _Stretch, house: Spot) -> Candidate:
        label = self._label(f"{stretch.street.name} {house.number}", house)
        near = [s for s in self._fuel_stations((house, _FORECOURT)) if km_between(s, house) < _FORECOURT]
        here = [s for s in near if (s.street, s.number) == (stretch.street.id, house.number)]
        unnumbered = [station for station in near if not station.number]
        if len(stations := here or list(filter(self._is_ours, unnumbered)) or unnumbered) == 1:
            return _at_station(stations[0], label)
        return Candidate(house.latitude, house.longitude, Exactness.HOUSE, label)

    def _without_street(self) -> Found:
        found = self._index.towns.centres(self._address, self._postcode, within=_POSTCODE_REACH)
        if at := self._postcode:
            middle = Candidate(at.latitude, at.longitude, Exactness.POSTCODE, self._label("", Spot(*at)))
            found = found if found.safe else Found((middle, *found.candidates), found.doubt)
        if not found.candidates:
            return Found(doubt=msg("The address is not on this map. Check it, or set the position by hand."))
        centre = found.candidates[0]
        stations = sorted(filter(self._is_ours, self._fuel_stations((centre, 5))), key=lambda s: km_between(s, centre))
        offered = (*(_at_station(station, centre.label) for station in stations[:3]), *found.candidates)
        is_only_town = any(not run.others and self._index.towns.named(run.words) for run in self._address.towns())
        doubt = (SEVERAL if stations else found.doubt) if is_only_town else _NO_STREET
        return Found(_distinct(offered), doubt)

    def _fuel_stations(self, circle: Circle) -> list[FuelStation]:
        """One that is mapped both as a point and as a roof counts once."""
        kept: list[FuelStation] = []
        for station in self._index.fuel_stations(circle) if self._is_station else ():
            if not any(km_between(station, k) < _FORECOURT / 2 and station.name in ("", k.name) for k in kept):
                kept.append(station)
        return kept

    def _is_ours(self, station: FuelStation) -> bool:
        return not self._brand.isdisjoint(words_of(station.name))

    def _label(self, street: str, spot: Spot) -> str:
        town = spot.town or "".join(town.name for town in self._index.towns_at(spot)[-1:])
        return ", ".join(filter(None, (street, town)))


def _at_station(station: FuelStation, where: str) -> Candidate:
    label = ", ".join(filter(None, (station.name, where)))
    return Candidate(station.latitude, station.longitude, Exactness.FUEL_STATION, label)


def _middle(spots: Sequence[Spot]) -> Spot:
    mean = Point(sum(s.latitude for s in spots) / len(spots), sum(s.longitude for s in spots) / len(spots))
    return min(spots, key=lambda spot: km_between(spot, mean))


def _neighbour(spots: Sequence[Spot], number: str) -> Spot | None:
    """The house with the nearest number on the same side."""
    if not (wanted := re.match(r"\d+", number)):
        return None
    gaps = {spot: abs(int(own[0]) - int(wanted[0])) for spot in spots if (own := re.match(r"\d+", spot.number))}
    return min(
        (spot for spot, gap in gaps.items() if gap in range(0, _NEXT_DOOR + 1, 2)), key=gaps.__getitem__, default=None
    )


def _pieces(spots: Sequence[Spot]) -> Iterator[list[Spot]]:
    """Splits the points of one name into separate streets: the groups of squares that touch."""
    squares, size = defaultdict(list), _GAP / km_between(Point(0, 0), Point(1, 0))
    for spot in spots:
        squares[int(spot.latitude // size), int(spot.longitude // (1.5 * size))].append(spot)
    while squares:
        edge, piece = [next(iter(squares))], []
        while edge:
            row, column = edge.pop()
            if inside := squares.pop((row, column), None):
                piece += inside
                edge += product(range(row - 1, row + 2), range(column - 1, column + 2))
        yield piece


def _distinct(candidates: Sequence[Candidate]) -> tuple[Candidate, ...]:
    return tuple(dict.fromkeys(candidates))[:MOST_OFFERED]
