import pytest

from domain.model import Distance, Distances, Place, Settings
from domain.model.distances import Legs

PLACES = [
    Place("A", latitude=0, longitude=0),
    Place("B", latitude=0, longitude=1),
    Place("C", latitude=1, longitude=0),
]


def legs(*distances, **settings):
    return Legs(PLACES, Distances.of(distances), Settings(**settings))


def test_pairs_are_directed():
    both = legs(Distance("A", "B", 10, 12), Distance("B", "A", 20, 30))
    assert (both.between("A", "B"), both.between("B", "A")) == ((10, 12), (20, 30))


def test_a_missing_pair_takes_the_reverse():
    assert legs(Distance("A", "B", 10, 12)).between("B", "A") == (10, 12)


def test_missing_minutes_come_from_the_speed_not_from_the_reverse():
    both = legs(Distance("A", "B", 10), Distance("B", "A", 20, 99), average_speed=40)
    assert both.between("A", "B") == (10, 15)


def test_with_no_pair_it_is_the_great_circle_times_the_detour():
    assert legs(detour_factor=1.5).between("A", "C") == pytest.approx((166.792, 166.792), abs=1e-3)  # 111.195 km


def test_newer_pairs_replace_only_their_own():
    old = Distances.of([Distance("A", "B", 1), Distance("B", "A", 2)])
    new = Distances.of([Distance("C", "A", 3, 4), Distance("A", "B", 5)])
    assert set(old.updated_by(new)) == {
        Distance("B", "A", 2),
        Distance("C", "A", 3, 4),
        Distance("A", "B", 5),
    }
