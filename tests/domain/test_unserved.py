import pytest

from domain.model import Cause, Depot, Priority, Station
from domain.rules.evaluator import evaluate
from tests.support.builders import TUESDAY, at, case, days, hours, judged, order, route, tanker

ROAD = {"A": 60}
ORDER = order("1", "A", 6000)
EARLY = {"shift_start": at("05:00"), "shift_end": at("13:00")}
BIG_BUT_OFF = tanker(9000, code="T2", days=days("Sun"))


@pytest.mark.parametrize(
    ("tankers", "wanted", "places", "cause", "words"),
    [
        ([tanker(9000)], ORDER, [Station("A", allowed=("rigid",))], Cause.ACCESS, "allows only rigid"),
        ([tanker(9000, days=days("Tue"))], ORDER, [], Cause.ACCESS, "(T1) works on Mon 2027-03-01"),
        (
            [tanker(9000)],
            order("1", "A", 10, depot="E"),
            [],
            Cause.ACCESS,
            "must be loaded at E, where no tanker loads",
        ),
        ([tanker(5000), BIG_BUT_OFF], ORDER, [], Cause.LOAD, "T1, takes 5,000 l of Diesel in all its compartments"),
        ([tanker(9000, payload_kg=4200), BIG_BUT_OFF], ORDER, [], Cause.LOAD, "5,000 l of Diesel within its payload"),
        ([tanker(5000, 5000, full_loads=True)], ORDER, [], Cause.LOAD, "brim-full"),
        (
            [tanker(9000, **EARLY)],
            order("1", "A", 10, window="-05:45"),
            [],
            Cause.TIME,
            "closes at 05:45; the earliest arrival is 06:00",
        ),
        ([tanker(9000, **EARLY)], order("1", "A", 10, window="02:00-03:00"), [], Cause.TIME, "closes at 03:00"),
        ([tanker(9000, **EARLY)], order("1", "A", 10, window="12:30-"), [], Cause.TIME, "would be back at 13:30"),
        (
            [tanker(9000, **EARLY)],
            ORDER,
            [Station("A", hours=hours("15:00-18:00"))],
            Cause.TIME,
            "cannot start before 15:00",
        ),
        ([tanker(9000, **EARLY)], ORDER, [Depot("D", hours=hours("15:00-18:00"))], Cause.TIME, "Depot D is not open"),
        (
            [tanker(9000)],
            order("1", "A", 10, window="08:00-09:00"),
            [Station("A", hours=hours("15:00-18:00"))],
            Cause.TIME,
            "A is not open",
        ),
        ([tanker(9000, max_driving_hours=1.5)], ORDER, [], Cause.TIME, "2 h of driving"),
        ([tanker(9000, max_hours=2, pump_rate=100)], ORDER, [], Cause.TIME, "alone takes 3 h"),
        ([tanker(9000, max_trips=0)], ORDER, [], Cause.ACCESS, "Raise Max trips from 0"),
        ([tanker(9000, full_loads=True, payload_kg=5000)], ORDER, [], Cause.LOAD, "over its payload"),
        (
            [tanker(9000, **EARLY)],
            ORDER,
            [Station("A", hours=hours("Wed 06:00-18:00"))],
            Cause.TIME,
            "closed until Wed",
        ),
        ([tanker(9000)], order("1", "A", 10, window="-12:00", load_after=780), [], Cause.TIME, "Load after (13:00)"),
        (
            [tanker(9000, shift_start=1320, shift_end=360)],
            order("1", "A", 10, window="01:00-04:00"),
            [],
            Cause.TIME,
            "with the orders of Sun",
        ),
        ([tanker(9000)], ORDER, [], Cause.FLEET, "would fit tanker T1 by itself"),
        ([tanker(9000, metered=True, full_loads=True)], ORDER, [], Cause.FLEET, "must leave brim-full"),
    ],
)
def test_cause_and_reason(tankers, wanted, places, cause, words):
    (entry,) = evaluate(case(ROAD, tankers, [wanted], places), []).unserved
    assert (entry.cause, entry.litres) == (cause, wanted.litres)
    assert words in str(entry.reason)


def test_a_group_is_listed_once_with_its_smallest_order_and_its_best_chance():
    orders = order("1", "A", 7000, one_of="x"), order("2", "A", 4000, date=TUESDAY, one_of="x")
    (entry,) = evaluate(case(ROAD, [tanker(9000, days=days("Mon"))], orders), []).unserved
    assert (entry.order.number, entry.litres, entry.cause) == ("2", 4000, Cause.FLEET)


def test_a_part_delivery_lists_the_rest_and_an_optional_order_is_never_listed():
    orders = order("1", "A", 12000), order("2", "A", 100, priority=Priority.OPTIONAL)
    (entry,) = judged(case(ROAD, [tanker(9000)], orders), "1=9000").unserved
    assert entry.litres == 3000
    assert str(entry.reason).startswith("9,000 l of 12,000 l are delivered.")


@pytest.mark.parametrize(
    ("limits", "window", "words"),
    [
        ({"max_trips": 1}, None, "On T1, another trip is ruled out by Max trips."),
        ({"max_driving_hours": 3, "max_hours": 9, "max_trips": 4}, None, "ruled out by Max driving hours."),
        ({"max_hours": 3, "max_driving_hours": 9}, None, "ruled out by Max hours."),
        ({"max_hours": 4.5, "break_after_hours": 3, "break_minutes": 45}, None, "ruled out by Max hours."),
        ({"shift_end": at("03:00")}, None, "ruled out by Shift end."),
        ({"max_trips": 1, "max_hours": 3}, None, "ruled out by Max trips and Max hours."),
        ({}, "01:00-01:30", "ruled out by the order's window."),
        ({"max_trips": 1, "max_stops": 1}, None, "a trip with room for it is at its Max stops."),
        ({"max_trips": 1, "payload_kg": 6000}, None, "a trip with room for it would be over its Payload kg."),
    ],
)
def test_a_fleet_reason_names_the_limit_that_binds(limits, window, words):
    orders = order("1", "A", 6000, window=window), order("2", "B", 6000, window=window)
    (entry,) = judged(case({"A": 60, "B": -60}, [tanker(6000, 6000, **limits)], orders), "1").unserved
    assert entry.cause is Cause.FLEET and words in str(entry.reason)


def test_the_tanker_that_is_nearest_to_taking_it_is_named():
    fleet = tanker(6000, max_trips=1, max_hours=3), tanker(6000, code="T2", max_driving_hours=3)
    problem = case(ROAD, fleet, [order(number, "A", 6000) for number in "123"])
    (entry,) = evaluate(problem, [route(problem, "1"), route(problem, "2", 1)]).unserved
    assert "On T2, another trip is ruled out by Max driving hours." in str(entry.reason)
