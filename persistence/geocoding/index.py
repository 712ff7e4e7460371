"""Reads the index of a map's addresses: an SQLite file in the cache, which `extraction` writes."""

import math
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from domain.errors import UserError
from domain.messages import msg
from persistence.geocoding.towns import KM_PER_DEGREE, Gazetteer, Located, Point, Settlement
from persistence.geocoding.words import Likeness, StreetName, is_number, likeness

FILE_NAME = "addresses.db"
FORMAT = 1  # raise it when the tables change, or the way that `words` reduces a name
ROAD_STEP = 0.0008  # degrees between the points that are kept of a street
_TOWN_REACH = 0.3  # degrees
_MOST_ANYWHERE = 2000  # rows of a street in no known town: a name that common is ambiguous anyway

Circle = tuple[Located, float]
"""A centre, and km."""


class Street(NamedTuple):
    id: int
    name: str


class Spot(NamedTuple):
    """A house, or with no number a point of the road."""

    latitude: float
    longitude: float
    number: str = ""
    postcode: str = ""
    town: str = ""


class FuelStation(NamedTuple):
    name: str
    street: int | None
    number: str
    latitude: float
    longitude: float


@contextmanager
def open_index(path: Path) -> Iterator["AddressIndex"]:
    try:
        with closing(sqlite3.connect(path)) as database:
            yield AddressIndex(database)
    except sqlite3.DatabaseError as error:
        with suppress(OSError):
            path.unlink()
        raise UserError(msg("The index of addresses was damaged. Try again, and it will be built anew.")) from error


class AddressIndex:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        rows = database.execute("SELECT names, latitude, longitude, population, is_district FROM towns")
        named = [(name, Settlement(row[0].partition("\n")[0], *row[1:])) for row in rows for name in row[0].split("\n")]
        self.towns = Gazetteer(named)
        self._whole_towns = sorted({town for _, town in named if not town.is_district}, key=lambda town: town.latitude)
        self._town_figures = np.array([(t.latitude, t.longitude, t.radius) for t in self._whole_towns]).reshape(-1, 3).T
        self._streets: dict[str, list[tuple[int, str, str]]] = defaultdict(list)  # by each word, and by all joined
        for row in database.execute("SELECT id, key, name FROM streets"):
            core = StreetName.from_key(row[1]).core
            for word in {*core, "".join(core)}:
                self._streets[word].append(row)
        self._words = list(self._streets)

    def streets_like(self, typed: StreetName) -> Iterator[tuple[Street, Likeness]]:
        words = {word for word in (*typed.core, "".join(typed.core)) if not is_number(word) or len(word) > 4}
        close = process.extract("".join(typed.core), self._words, scorer=OSA.distance, score_cutoff=2, limit=20)
        words |= {word for word, _, _ in close}
        for number, key, name in sorted({row for word in words for row in self._streets.get(word, ())}):
            if (found := likeness(typed, StreetName.from_key(key))) is not None:
                yield Street(number, name), found

    def spots(self, street: Street, circle: Circle | None) -> list[Spot]:
        houses = "SELECT latitude, longitude, number, postcode, town FROM houses WHERE street = ? AND"
        roads = "SELECT latitude, longitude FROM roads WHERE street = ? AND"
        return [Spot(*row) for query in (houses, roads) for row in self._around(query, circle, street.id)]

    def fuel_stations(self, circle: Circle) -> list[FuelStation]:
        return [FuelStation(*row) for row in self._around("SELECT * FROM fuel WHERE", circle)]

    def postcode(self, key: str) -> Point | None:
        row = self._database.execute("SELECT latitude, longitude FROM postcodes WHERE postcode = ?", [key]).fetchone()
        return Point(*row) if row else None

    def towns_at(self, at: Located) -> list[Settlement]:
        """Those that it probably lies in: the nearest, and the nearest for its size."""
        first, last = self._town_figures[0].searchsorted((at.latitude - _TOWN_REACH, at.latitude + _TOWN_REACH))
        north, east, radius = self._town_figures[:, first:last]
        gaps = np.hypot(north - at.latitude, (east - at.longitude) * math.cos(math.radians(at.latitude)))
        return [self._whole_towns[first + measure.argmin()] for measure in (gaps, gaps / radius) if len(gaps)]

    def _around(self, query: str, circle: Circle | None, *values: int) -> Iterator[Any]:
        """The rows in the square round the circle."""
        centre, km = circle or (Point(0, 0), 180 * KM_PER_DEGREE)
        north = km / KM_PER_DEGREE
        east = north / math.cos(math.radians(centre.latitude))
        box = centre.latitude - north, centre.latitude + north, centre.longitude - east, centre.longitude + east
        query += " latitude BETWEEN ? AND ? AND longitude BETWEEN ? AND ? LIMIT ?"
        return self._database.execute(query, (*values, *box, -1 if circle else _MOST_ANYWHERE))
