import numpy as np
import pytest

from resources import base_map
from resources.files import BASE_MAP
from resources.make_base_map import _simplified

LEVELS = range(len(base_map.TOLERANCES))


def lines(outlines):
    return np.split(outlines.points, outlines.starts[1:-1])


def is_land(rings, longitude, latitude):
    crossings = 0
    for ring in rings:
        (x1, y1), (x2, y2) = ring[:-1].T, ring[1:].T
        cut = (y1 > latitude) != (y2 > latitude)
        eastings = x1[cut] + (latitude - y1[cut]) / (y2 - y1)[cut] * (x2 - x1)[cut]
        crossings += sum((eastings > longitude + turn).sum() for turn in (-360, 0, 360))
    return crossings % 2 == 1


@pytest.mark.parametrize("level", LEVELS)
def test_land_and_sea_are_where_they_belong(level):
    rings = lines(base_map.outlines("coasts", level))
    land = {"Poland": (19, 52), "Bolivia": (-65, -17), "Fiji": (178, -17.8), "Chukotka": (-177, 67), "pole": (0, -84)}
    sea = {"Baltic": (19, 56), "Caspian": (51, 42), "Atlantic": (-30, 0), "Pacific": (179.9, 0)}
    assert {name for name, point in (land | sea).items() if is_land(rings, *point)} == set(land)
    assert all(np.allclose(ring[0], ring[-1]) for ring in rings)


def test_borders_run_between_countries_and_not_along_coasts():
    points = base_map.outlines("borders", 0).points
    assert np.hypot(*(points - (14.56, 52.35)).T).min() < 0.1  # the Oder at Frankfurt
    assert np.hypot(*(points - (151.2, -33.9)).T).min() > 10  # Sydney


@pytest.mark.parametrize(
    ("name", "point"), [("Poznań", (16.93, 52.41)), ("Nairobi", (36.82, -1.28)), ("Córdoba", (-64.18, -31.41))]
)
def test_a_region_has_its_city_and_towns_around_it(name, point):
    towns = base_map.towns()
    near = np.flatnonzero(np.abs(towns.points - point).max(axis=1) < 0.9)
    largest = near[towns.populations[near].argmax()]
    assert len(near) > 10
    assert towns.name(largest) == name
    assert towns.points[largest] == pytest.approx(point, abs=0.03)


def test_a_closer_view_gets_more_detail():
    assert [base_map.level_for(degrees) for degrees in (0.0001, 0.05, 1)] == [0, 1, 2]


def test_simplifying_keeps_the_corners_that_matter():
    line = np.array([(0, 0), (1, 0.01), (2, 0), (2, 2), (0, 0)])
    assert _simplified(line, 0.1).tolist() == [[0, 0], [2, 0], [2, 2], [0, 0]]


def test_the_file_stays_small():
    assert BASE_MAP.stat().st_size < 1_500_000
