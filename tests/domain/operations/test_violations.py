"""Rules 13 to 20 in the evaluator: what each costs, and how a breach of it is worded."""

from dataclasses import replace

import pytest

from domain.editing.locking import lock_all
from domain.model import CarryRule, Crew, Depot, Objective, Problem, ShiftId, Supply
from domain.rules.evaluator import evaluate
from tests.support.builders import MONDAY, TUESDAY, at, broken, case, days, judged, order, route, tanker

ROAD = {"A": 30, "E": 40, "B": 70}
E = Depot("E", loading_minutes=30)
DAY, NIGHT = Crew("T1", "Day", shift_start=300, shift_end=1020), Crew("T1", "Night", shift_start=1020, shift_end=300)


def test_a_shift_from_a_yard_counts_from_leaving_it():
    problem = case(
        ROAD, [tanker(9000, loads_at=("E",), cost_per_hour=60, shift_start=300)], [order("1", "B", 9000)], [E]
    )
    (shift,) = judged(problem, "1").shifts
    (trip,) = shift.trips
    assert (shift.start, trip.load_start, shift.end, shift.km, shift.cost) == (300, 340, 470, 140, 310)
    assert (trip.place_codes, trip.leg_kms) == (["D", "E", "B", "D"], [40, 30, 70])


def test_a_break_can_fall_due_before_the_first_loading():
    truck = tanker(9000, loads_at=("E",), break_after_hours=0.5, break_minutes=45)
    (shift,) = judged(case(ROAD, [truck], [order("1", "B", 9000)], [E]), "1").shifts
    assert [rest.start for rest in shift.approach_breaks] == [30]


def test_a_trip_ends_where_the_next_one_loads():
    problem = case(ROAD, [tanker(9000, loads_at=("D", "E"))], [order("1", "A", 9000), order("2", "B", 9000)], [E])
    assert [trip.place_codes for trip in judged(problem, "1 | 2").trips] == [["D", "A", "E"], ["E", "B", "D"]]


def test_the_cost_adds_only_what_is_above_the_lowest_price():
    supply = [Supply("D", "Diesel", 1.35), Supply("E", "Diesel", 1.30)]
    plan = judged(case(ROAD, [tanker(9000)], [order("1", "A", 2000)], [E], Objective.COST, supply=supply), "1")
    assert (plan.trips[0].surcharge, plan.totals.cost) == pytest.approx((100, 160))


@pytest.mark.parametrize(
    ("supply", "expected"),
    [
        (Supply("E", "Diesel"), ["D has no Diesel"] * 2),
        (Supply("E", "Petrol"), []),
        (Supply("D", "Diesel", daily_limit=8000), []),
        (
            Supply("D", "Diesel", daily_limit=7999),
            ["8,000 l of Diesel are lifted at D on Mon 2027-03-01; its Daily limit is 7,999 l"],
        ),
    ],
)
def test_supply(supply, expected):
    problem = case(ROAD, [tanker(9000)], [order("1", "A", 4000), order("2", "A", 4000)], [E], supply=[supply])
    assert broken(judged(problem, "1 | 2")) == expected


def queue(*windows, bays=1):
    fleet = [tanker(9000, code=f"T{n}", shift_start=300) for n in range(len(windows))]
    orders = [order(str(n), "A", 9000, window=window) for n, window in enumerate(windows)]
    problem = case(ROAD, fleet, orders, [Depot("D", loading_minutes=30, bays=bays)])
    return problem, [route(problem, str(n), n) for n in range(len(windows))]


def test_tankers_take_turns_at_the_bays():
    plan = evaluate(*queue(*[None] * 5, bays=2))
    assert ([trip.load_start for trip in plan.trips], plan.violations) == ([300, 300, 330, 330, 360], ())


def test_a_gap_too_short_for_a_loading_is_not_used():
    plan = evaluate(*queue("06:20-06:20", None))
    assert [trip.load_start for trip in plan.trips] == [320, 350]


def test_a_slot_is_kept_though_an_earlier_one_is_free():
    problem, routes = queue(None, None)
    second = evaluate(problem, routes).shifts[1]
    assert evaluate(problem, [second.route]).shifts == (second,)


def test_a_tanker_that_must_wait_for_a_bay_is_late():
    assert broken(evaluate(*queue("-06:10", "-06:10"))) == [
        "arrives 20 min after the window closes",
        "is held up waiting for a bay at D",
    ]


def test_locked_loadings_that_overfill_the_bays():
    problem, routes = queue(None, None, bays=2)
    fewer = queue(None, None)[0]
    plan = evaluate(fewer, [shift.route for shift in lock_all(evaluate(problem, routes)).shifts])
    assert broken(plan) == ["loads while every bay at D is taken"] * 2


def test_each_crew_works_a_shift_of_its_own():
    problem = case(
        ROAD, [tanker(9000, max_trips=1)], [order("1", "A", 9000), order("2", "B", 9000)], crews=[NIGHT, DAY]
    )
    plan = evaluate(problem, [route(problem, "2", 1), route(problem, "1", 0)])
    assert [(s.shift_id, s.start) for s in plan.shifts] == [
        (ShiftId("T1", MONDAY, "Day"), 300),
        (ShiftId("T1", MONDAY, "Night"), 1020),
    ]
    assert plan.violations == ()


def test_a_crew_waits_for_the_tanker():
    crews = [DAY, Crew("T1", "Late", shift_start=330)]
    problem = case(ROAD, [tanker(9000)], [order("1", "B", 9000), order("2", "A", 9000, window="-07:00")], crews=crews)
    plan = evaluate(problem, [route(problem, "1", 0), route(problem, "2", 1)])
    assert plan.shifts[1].start == plan.shifts[0].end == 440
    assert "Tanker T1 on 2027-03-01, driver Late: is held up by the tanker's previous shift" in map(
        str, plan.violations
    )


def test_a_driver_has_the_hours_of_that_days_row_and_no_shift_on_other_days():
    crews = [
        replace(DAY, days=days("Tue")),
        replace(DAY, days=days("Mon"), shift_start=at("07:00")),
        replace(NIGHT, days=days("Tue")),
    ]
    problem = case(ROAD, [tanker(9000)], [order("1", "A", 9000)], crews=crews)
    assert judged(problem, "1").shifts[0].start == at("07:00")
    assert broken(evaluate(problem, [route(problem, "1", 2)])) == ["does not work on this day"]


@pytest.mark.parametrize(
    ("rules", "diesel", "petrol", "other"),
    [
        ((), (0, 1, 2), (0, 1, 2), (0, 1, 2)),
        ((CarryRule("Diesel"),), (0, 1, 2), (), ()),
        ((CarryRule("Diesel", (3,)),), (2,), (0, 1), (0, 1)),
        ((CarryRule("Diesel", (3,)), CarryRule("Petrol")), (2,), (0, 1), ()),
        ((CarryRule("Diesel", (2, 3)), CarryRule("Petrol", (3,)), CarryRule("Diesel")), (0, 1, 2), (2,), ()),
    ],
)
def test_which_compartments_take_a_product(rules, diesel, petrol, other):
    truck = tanker(1, 2, 3, carries=rules)
    assert tuple(map(truck.compartments_for, ("Diesel", "Petrol", "Super"))) == (diesel, petrol, other)


def test_a_product_goes_into_its_own_compartment_or_is_marked():
    truck = tanker(5000, 9000, carries=(CarryRule("Petrol", (2,)),))
    problem = case(ROAD, [truck], [order("1", "A", 4000, "Petrol"), order("2", "A", 8000)])
    assert [drop.compartment for drop in judged(problem, "1").drops] == [2]
    assert broken(judged(problem, "1 | 2=5000 | 2=3000")) == []  # too large for the one compartment that may take it
    assert broken(judged(problem, "2")) == ["compartment 2 may not carry Diesel"]


@pytest.mark.parametrize(("text", "share"), [("2 1", None), ("1 2", 75), ("1", None), ("2", 75)])
def test_an_unbaffled_compartment_never_travels_part_full(text, share):
    problem = case(ROAD, [tanker(20000, metered=True, unbaffled=True)], [order("1", "A", 3000), order("2", "B", 15000)])
    expected = f"compartment 1 would travel {share}% full; unbaffled, it may not be between 20 and 80%"
    assert broken(judged(problem, text)) == [expected] * bool(share)


def test_more_than_max_litres():
    problem = case(ROAD, [tanker(9000)], [order("1", "A", 5000, max_litres=7000)])
    assert broken(judged(problem, "1=7000")) == []
    assert broken(judged(problem, "1=7001")) == ["1 (Diesel) gets 7,001 l; its Max litres are 7,000"]


def test_lines_that_go_together():
    lines = [order("1", "A", 4000, product, together=True) for product in ("Diesel", "Petrol")]
    problem = case(ROAD, [tanker(5000, 5000)], lines)
    assert broken(judged(problem, "1")) == ["1 (Petrol) must be delivered at one stop with its Diesel"]


def test_a_window_holds_on_each_day_of_a_range():
    wanted = order("1", "A", 4000, window="10:00-12:00", last_date=TUESDAY)
    problem = case(ROAD, [tanker(9000)], [wanted])
    plan = evaluate(problem, [route(problem, "1", date=TUESDAY)])
    assert (plan.stops[0].start, plan.violations) == (at("10:00"), ())


def test_an_order_that_may_wait_is_not_unserved():
    problem = case(ROAD, [tanker(9000)], [order("1", "A", 4000, last_date=TUESDAY)], days=(MONDAY, MONDAY))
    plan = evaluate(problem, [])
    assert (plan.unserved, plan.waiting) == ((), {problem.orders[0]: 4000})
    assert evaluate(Problem(problem.tables, (TUESDAY, TUESDAY)), []).totals.unserved_normal == 4000
