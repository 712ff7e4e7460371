from dataclasses import replace

import pytest

from domain.distances.impossible import impossible_legs
from domain.model import Distance, Distances, Problem
from persistence.importing.importer import prepare
from persistence.readers.file_formats import read_pasted
from tests.support.builders import PRODUCTS, order, tanker
from tests.support.road_maps import town_tables

EAST = {"D": 0, "A": 50, "B": 100, "C": 150, "E": 200}
PLACED = town_tables({code: (km, 0) for code, km in EAST.items() if km})
UNPLACED = replace(PLACED, stations=tuple(replace(each, latitude=None, longitude=None) for each in PLACED.stations))
SOUND = {a + b: f"{1.3 * (EAST[b] - EAST[a]):.0f}" for a in EAST for b in EAST if EAST[a] < EAST[b]}


def warnings(tables, pairs, header="km"):
    text = f"From;To;{header}\n" + "\n".join(f"{a};{b};{figures}" for (a, b), figures in pairs.items())
    result = prepare(read_pasted(text, "list"), tables)
    assert not result.faults
    return [(each.row, str(each.message)) for each in result.warnings]


@pytest.mark.parametrize("tables", [PLACED, UNPLACED], ids=["placed", "unplaced"])
@pytest.mark.parametrize(("km", "words"), [("0", "Shorter"), ("13", "Shorter"), ("130000", "Far longer")])
def test_only_the_wrong_row_is_named(tables, km, words):
    assert warnings(tables, SOUND) == []
    ((row, text),) = warnings(tables, SOUND | {"AC": km})
    assert row == 7 and text.startswith("A to C") and words in text


def test_metres_among_km_from_the_depot_alone():
    ((row, _),) = warnings(UNPLACED, {"DA": 65, "DB": 130000, "DC": 195, "DE": 260})
    assert row == 3


def test_absurd_speeds_are_named_and_hopeful_ones_are_not():
    pairs = {pair: f"{km};{km}" for pair, km in SOUND.items()} | {"DA": "65;1", "DB": "130;7800", "DC": "195;100"}
    assert [(row, "speed" in text) for row, text in warnings(PLACED, pairs, "km;Minutes")] == [(2, True), (3, True)]


def test_many_are_counted():
    found = warnings(PLACED, SOUND | dict.fromkeys(list(SOUND)[:7], 0))
    assert len(found) == 6 and found[-1][1].startswith("2 more distances")


def test_many_that_are_somewhat_short_are_told_once_and_hide_no_other():
    short = {pair: int(SOUND[pair]) // 2 for pair in ("DA", "DB", "DC", "DE", "AB", "AC")}
    (_, many), (row, _) = warnings(PLACED, SOUND | short | {"CE": 0} | {b + a: km for (a, b), km in SOUND.items()})
    assert "Check the positions" in many and row == 11


def test_a_plan_is_warned_of_its_own_places_only():
    distances = Distances.of([Distance("D", "A", 0), Distance("D", "B", 130), Distance("D", "C", 0)])
    orders = order("1", "A", 500), order("2", "B", 500)
    tables = replace(PLACED, products=PRODUCTS, tankers=(tanker(500),), orders=orders)
    assert impossible_legs(Problem(tables)) == []
    (found,) = impossible_legs(Problem(replace(tables, distances=distances)))
    assert str(found).startswith("D to A is given as 0.0 km. Shorter than the straight line")
