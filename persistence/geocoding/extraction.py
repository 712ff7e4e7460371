"""The child process that reads a map from its standard input, and writes the index in its working folder."""

import math
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from itertools import pairwise
from typing import Any

import osmium
from osmium.filter import KeyFilter

from persistence.geocoding.address import postcode_key
from persistence.geocoding.index import FILE_NAME, ROAD_STEP
from persistence.geocoding.towns import Point
from persistence.geocoding.words import street_name, words_of

_POPULATIONS = {"city": 100_000, "town": 10_000, "village": 800, "hamlet": 100}  # where the map gives none
_DISTRICTS = {"borough": 50_000, "suburb": 5000, "quarter": 1000}
_NOT_STREETS = "platform", "bus_stop", "proposed", "services", "rest_area"
_TABLES = """
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA cache_size = -200000;
CREATE TABLE streets (id INTEGER PRIMARY KEY, key, name);
CREATE TABLE roads (street, row, col, latitude, longitude, PRIMARY KEY (street, row, col)) WITHOUT ROWID;
CREATE TABLE houses (id INTEGER PRIMARY KEY, street, number, postcode, town, latitude, longitude);
CREATE TABLE fuel (name, street, number, latitude, longitude);
CREATE TABLE towns (names, latitude, longitude, population, is_district, postcode);
"""
_LAST_STEPS = """
DELETE FROM houses WHERE street IS NULL;
CREATE INDEX by_street ON houses (street, latitude);
CREATE INDEX fuel_by_latitude ON fuel (latitude);
CREATE TABLE postcodes (postcode PRIMARY KEY, latitude, longitude);
INSERT INTO postcodes SELECT postcode, avg(latitude), avg(longitude) FROM (
    SELECT postcode, latitude, longitude FROM houses UNION ALL SELECT postcode, latitude, longitude FROM towns
) WHERE postcode != '' GROUP BY postcode;
"""


def main() -> None:
    # A country's nodes may not fit in memory.
    objects = osmium.FileProcessor(osmium.io.File("-", "pbf")).with_locations("sparse_file_array,nodes")
    wanted = KeyFilter("addr:housenumber", "highway", "place", "amenity", "type")
    with closing(sqlite3.connect(FILE_NAME)) as database:
        database.executescript(_TABLES)
        writer = _IndexWriter(database)
        for each in objects.with_filter(wanted):
            writer.add(each)
        writer.add_missing_towns()
        database.executescript(_LAST_STEPS)


class _IndexWriter:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._by_name: dict[str, int | None] = {"": None}
        self._by_key: dict[str, int] = {}

    def add(self, each: Any) -> None:
        tags = each.tags
        if each.is_relation():
            if tags.get("type") == "associatedStreet" and (street := self._street(tags.get("name", ""))):
                houses = [(street, _id(m.type, m.ref)) for m in each.members if m.role == "house" and m.type != "r"]
                self._database.executemany("UPDATE houses SET street = ? WHERE id = ? AND street IS NULL", houses)
            return
        is_road = each.is_way() and "name" in tags and tags.get("highway", "platform") not in _NOT_STREETS
        is_fuel, is_town = tags.get("amenity") == "fuel", each.is_node() and "place" in tags and "name" in tags
        if not (is_road or is_fuel or is_town or "addr:housenumber" in tags):
            return
        locations = [each.location] if each.is_node() else [node.location for node in each.nodes]
        if not (points := [Point(at.lat, at.lon) for at in locations if at.valid()]):
            return
        if is_road:
            for street in filter(None, {self._street(tags.get(key, "")) for key in ("name", "alt_name")}):
                rows = ((street, *(round(degrees / ROAD_STEP) for degrees in at), *at) for at in _along(points))
                self._database.executemany("INSERT OR IGNORE INTO roads VALUES (?, ?, ?, ?, ?)", rows)
        if is_town:
            self._add_town(tags, points[0])
        if is_fuel or "addr:housenumber" in tags:
            middle = Point(*((min(axis) + max(axis)) / 2 for axis in zip(*points, strict=True)))
            self._add_address(_id(each.type_str(), each.id), tags, middle, is_fuel)

    def add_missing_towns(self) -> None:
        """Those that houses name, and whose centre lies beyond the map's edge."""
        rows = self._database.execute("SELECT names FROM towns")
        known = {words_of(name) for (names,) in rows for name in names.split("\n")} | {()}
        query = (
            "SELECT town, avg(latitude), avg(longitude) FROM houses GROUP BY town, round(latitude), round(longitude)"
        )
        missing = [
            (*row, _POPULATIONS["town"]) for row in self._database.execute(query) if words_of(row[0]) not in known
        ]
        self._database.executemany("INSERT INTO towns VALUES (?, ?, ?, ?, 1, '')", missing)

    def _add_address(self, key: int, tags: Any, at: Point, is_fuel: bool) -> None:
        place = tags.get("addr:place", "")  # a village that has no streets
        street = self._street(tags.get("addr:street", place))
        if number := ";".join(words_of(tags.get("addr:housenumber", ""))):
            row = key, street, number, postcode_key(tags.get("addr:postcode", "")), tags.get("addr:city", place), *at
            self._database.execute("INSERT OR IGNORE INTO houses VALUES (?, ?, ?, ?, ?, ?, ?)", row)
        if is_fuel:
            name, brand = tags.get("name", ""), tags.get("brand", "")
            name = name if brand.lower() in name.lower() else f"{brand} {name}".strip()
            self._database.execute("INSERT INTO fuel VALUES (?, ?, ?, ?, ?)", (name, street, number, *at))

    def _add_town(self, tags: Any, at: Point) -> None:
        if usual := _POPULATIONS.get(tags["place"]) or _DISTRICTS.get(tags["place"]):
            names = dict.fromkeys(tags[key] for key in ("name", "name:en", "name:de", "name:pl") if key in tags)
            population = int(given) if re.fullmatch(r"[1-9]\d{0,7}", given := tags.get("population", "")) else usual
            postcode = postcode_key(tags.get("addr:postcode", tags.get("postal_code", "")))
            row = "\n".join(names), *at, population, tags["place"] in _DISTRICTS, postcode
            self._database.execute("INSERT INTO towns VALUES (?, ?, ?, ?, ?, ?)", row)

    def _street(self, name: str) -> int | None:
        if name not in self._by_name:
            street = street_name(words_of(name))
            if street.core and street.key not in self._by_key:
                self._by_key[street.key] = number = len(self._by_key) + 1
                self._database.execute("INSERT INTO streets VALUES (?, ?, ?)", (number, street.key, name))
            self._by_name[name] = self._by_key.get(street.key)
        return self._by_name[name]


def _id(kind: str, number: int) -> int:
    return 2 * number + (kind == "w")


def _along(line: list[Point]) -> Iterator[tuple[float, float]]:
    for start, end in pairwise(line):
        steps = math.ceil(math.dist(start, end) / ROAD_STEP)
        north, east = end.latitude - start.latitude, end.longitude - start.longitude
        yield from ((start.latitude + north * n / steps, start.longitude + east * n / steps) for n in range(steps))
    yield line[-1]
