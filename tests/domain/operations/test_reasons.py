import pytest

from domain.model import CarryRule, Crew, Depot, Supply
from domain.rules.evaluator import evaluate
from tests.support.builders import case, days, judged, order, route, tanker

ROAD = {"A": 30, "E": 40}
ONE = [order("1", "A", 5000)]
PAIR = [order("1", "A", 5000, product, together=True) for product in ("Diesel", "Petrol")]


@pytest.mark.parametrize(
    ("truck", "orders", "more", "cause", "words"),
    [
        (tanker(9000), ONE, {"supply": [Supply("E", "Diesel")]}, "access", "Diesel is to be had only at E, and no"),
        (tanker(9000), [order("1", "A", 1, depot="D")], {"supply": [Supply("E", "Diesel")]}, "access", "has no Diesel"),
        (tanker(9000), ONE, {"supply": [Supply("D", "Diesel", daily_limit=4000)]}, "access", "Daily limit for Diesel"),
        (tanker(9000, carries=(CarryRule("Petrol"),)), ONE, {}, "access", "No tanker that may enter A carries Diesel"),
        (tanker(9000), ONE, {"crews": [Crew("T1", "Day", days("Tue"))]}, "access", "(T1) has a crew on Mon"),
        (tanker(9000, unbaffled=True), ONE, {}, "load", "between 20 and 80% full"),
        (tanker(20000), PAIR, {}, "load", "10,000 l of Diesel and Petrol, and no tanker"),
        (tanker(9000, 9000, carries=(CarryRule("Diesel"),)), PAIR, {}, "access", "carries Petrol"),
        (
            tanker(9000, 9000, loads_at=("D", "E")),
            PAIR,
            {"supply": [Supply("D", "Diesel"), Supply("E", "Petrol")]},
            "access",
            "no tanker may load Diesel and Petrol at one depot",
        ),
        (tanker(9000, loads_at=("E",)), [order("1", "A", 1, window="-00:45")], {}, "time", "earliest arrival is 00:50"),
        (tanker(9000, loads_at=("E", "D")), [order("1", "A", 1, window="-00:45")], {}, "fleet", "would fit tanker T1"),
    ],
)
def test_cause_and_reason(truck, orders, more, cause, words):
    for entry in evaluate(case(ROAD, [truck], orders, [Depot("E")], **more), []).unserved or [None]:
        assert entry.cause == cause
        assert words in str(entry.reason)


def test_a_limit_that_others_have_used_up():
    problem = case(
        ROAD, [tanker(9000)], [*ONE, order("2", "A", 5000)], supply=[Supply("D", "Diesel", daily_limit=9000)]
    )
    (entry,) = judged(problem, "1").unserved
    assert (entry.cause, str(entry.reason)[:48]) == ("fleet", "The Daily limit for Diesel at D is used up. Rais")


def test_a_bay_that_others_have_taken():
    orders = [order(number, "A", 9000, window="-01:10") for number in "12"]
    problem = case(ROAD, [tanker(9000), tanker(9000, code="T2")], orders, [Depot("D", loading_minutes=30, bays=1)])
    for number in 0, 1:
        (entry,) = evaluate(problem, [route(problem, "1", number)]).unserved
        assert entry.cause == "fleet" and str(entry.reason).startswith("No bay at D is free in time")
