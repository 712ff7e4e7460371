"""The engine under rules 13 to 20."""

import datetime as dt
import random
from dataclasses import replace

import pytest

from app.services.plans import planning
from domain.editing import locking
from domain.editing.plan_refs import PlanRef
from domain.lifecycle import releasing
from domain.lifecycle.differences import changed_shifts
from domain.model import (
    CarryRule,
    Crew,
    Delivery,
    Depot,
    Objective,
    Priority,
    Problem,
    Route,
    RouteTrip,
    ShiftId,
    Supply,
)
from domain.rules.evaluator import evaluate
from domain.rules.loading import can_hold
from persistence.database.store import StoredPlan
from resources.demo import demo_tables, plain_tables
from solver.engine.encoding.encoder import Encoding
from solver.engine.encoding.warm_start import WarmStart
from solver.engine.search.worker import Worker
from tests.support.builders import MONDAY, PRODUCTS, TUESDAY, case, judged, order, solved, tanker
from tests.support.random_edits import replanned

pytestmark = pytest.mark.usefixtures("engine")
ROAD = {"A": 30, "E": 40, "B": 70}
ROAMING = tanker(9000, 9000, loads_at=("D", "E"))
ONE_BAY = Depot("D", loading_minutes=30, bays=1)


def planned(problem):
    plan = solved(problem).plan
    assert plan.violations == ()
    return plan


def test_a_tanker_reloads_on_the_way():
    problem = case(
        ROAD, [tanker(9000, loads_at=("D", "E"))], [order("1", "A", 9000), order("2", "B", 9000)], [Depot("E")]
    )
    assert planned(problem).totals.km == 140


@pytest.mark.parametrize(("price", "depot"), [(1.001, "D"), (1.002, "E")])
def test_a_detour_is_made_if_the_whole_load_pays_for_it(price, depot):
    supply, orders = [Supply("D", "Diesel", price), Supply("E", "Diesel", 1.0)], [order(n, "A", 8000) for n in "12"]
    (trip,) = planned(case(ROAD, [ROAMING], orders, [Depot("E")], Objective.COST, supply=supply)).trips
    assert trip.depot.code == depot


def test_a_split_order_takes_what_is_left_of_a_limit_and_the_rest_elsewhere():
    supply = [Supply("D", "Diesel", 1.0, 7000), Supply("E", "Diesel", 1.1)]
    plan = planned(
        case(ROAD, [ROAMING], [order("1", "A", 12000, split=True)], [Depot("E")], Objective.COST, supply=supply)
    )
    assert {trip.depot.code: trip.litres for trip in plan.trips} == {"D": 7000, "E": 5000}


def test_the_bay_goes_first_to_the_tanker_that_cannot_wait():
    fleet = [tanker(9000, code=f"T{n}", max_trips=1) for n in range(3)]
    orders = [order(str(n), "A", 9000, window=f"-{end}") for n, end in enumerate(("02:00", "01:30", "01:00"))]
    plan = planned(case(ROAD, fleet, orders, [ONE_BAY]))
    assert sorted((trip.load_start, trip.calls[0][0].order.number) for trip in plan.trips) == [
        (0, "2"),
        (30, "1"),
        (60, "0"),
    ]


def test_crews_whose_hours_overlap_share_the_tanker():
    crews = [Crew("T1", "Early", shift_start=300, shift_end=600), Crew("T1", "Late", shift_start=400, shift_end=600)]
    plan = planned(case(ROAD, [tanker(9000, max_hours=2.5)], [order(n, "B", 9000) for n in "123"], crews=crews))
    assert [(shift.start, shift.end) for shift in plan.shifts] == [(300, 440), (440, 580)]


def test_two_lines_fill_an_unbaffled_compartment_that_neither_could_ride_in_alone():
    problem = case(ROAD, [tanker(20000, metered=True, unbaffled=True)], [order(n, "A", 9000) for n in "12"])
    assert planned(problem).totals.litres == 18000


@pytest.mark.parametrize("seed", range(4))
def test_a_large_order_is_split_so_that_no_piece_surges(seed):
    plan = solved(case(ROAD, [tanker(20000, unbaffled=True)], [order("1", "A", 34000)]), seed=seed).plan
    assert (plan.totals.trips, plan.totals.litres, plan.violations) == (2, 34000, ())


def test_an_optional_line_goes_together_with_one_that_is_due():
    lines = [
        order("1", "A", 4000, together=True),
        order("1", "A", 4000, "Petrol", together=True, priority=Priority.OPTIONAL),
    ]
    assert planned(case(ROAD, [tanker(5000, 5000)], lines)).totals.litres == 8000


@pytest.mark.parametrize("objective", Objective)
def test_an_order_that_may_wait_is_taken_on_the_way_but_not_far_out_of_it(objective):
    later = {"last_date": TUESDAY}
    orders = [order("1", "B", 1000), order("2", "A", 1000, **later), order("3", "C", 1000, **later)]
    orders.append(order("4", "F", 1000, **later))
    truck = tanker(9000, metered=True, empty_rate=30)
    plan = planned(case({"A": 30, "B": 70, "C": -40, "F": 80}, [truck], orders, (), objective, days=(MONDAY, MONDAY)))
    assert ([each.number for each in plan.waiting], plan.unserved) == (["3"], ())


def test_an_order_that_may_wait_never_displaces_one_that_may_not():
    orders = [order("1", "A", 1000), order("2", "A", 9000, priority=Priority.URGENT, last_date=TUESDAY)]
    plan = planned(case(ROAD, [tanker(9000, max_trips=1)], orders, days=(MONDAY, MONDAY)))
    assert (plan.totals.litres, plan.unserved) == (1000, ())


@pytest.mark.parametrize("first", range(0, 600, 300))
def test_the_engine_and_the_evaluator_agree_on_which_loads_keep_rule_17(first):
    answers = []
    for rng in map(random.Random, range(first, first + 300)):
        sizes = [1000 * rng.choice((3, 3, 8, 10, 15)) for _ in range(rng.randint(2, 6))]
        rules = [CarryRule(rng.choice(PRODUCTS).name, (rng.randint(1, len(sizes)),)) for _ in range(rng.randint(0, 2))]
        truck = tanker(*sizes, metered=rng.random() < 0.6, unbaffled=True, carries=tuple(rules))
        orders = [
            order(str(n), "AB"[n % 2], 500 * rng.randint(1, 20), rng.choice(PRODUCTS[:2]).name)
            for n in range(rng.randint(1, 4))
        ]
        problem, calls = case(ROAD, [truck], orders), [(Delivery(each, each.litres),) for each in orders]
        encoding = Encoding(problem, warm_start=WarmStart([Route(truck, MONDAY, (RouteTrip(tuple(calls), "D"),))]))
        worker = Worker(encoding, 0, 0)
        worker.load(encoding.start_positions())
        answers.append(can_hold(problem, truck, calls))
        assert (not len(worker.unserved())) == answers[-1], (truck, orders)
    assert 60 < sum(answers) < 240


def test_loading_anywhere_is_never_dearer_than_staying_at_home():
    tables = plain_tables(MONDAY)
    codes = tuple(depot.code for depot in tables.depots)
    roaming = replace(tables, tankers=tuple(replace(each, loads_at=codes) for each in tables.tankers))
    for seed in range(3):
        home, anywhere = (solved(Problem(each), 20_000, seed).plan for each in (tables, roaming))
        assert anywhere.totals.cost <= home.totals.cost * (1 + 1e-9)


def test_locked_trips_hold_their_bay_and_use_up_their_limit():
    fleet, orders = [tanker(9000, max_trips=1), tanker(9000, code="T2")], [order(n, "A", 5000) for n in "123"]
    problem = case(ROAD, fleet, orders, [ONE_BAY], supply=[Supply("D", "Diesel", daily_limit=12000)])
    plan = replanned(problem, locking.lock(problem, judged(problem, "1"), PlanRef(ShiftId("T1", MONDAY))))
    assert ([trip.load_start for trip in plan.trips], plan.totals.litres, plan.violations) == ([0, 30], 10000, ())


def test_last_nights_released_shift_holds_its_bay():
    fleet = [tanker(9000, shift_start=1430, shift_end=600), tanker(9000, code="T2", max_trips=1)]
    problem = case(
        ROAD, fleet, [order("1", "A", 9000), order("2", "A", 9000, date=TUESDAY, window="-02:00")], [ONE_BAY]
    )
    monday = judged(planning.make_problem(problem.tables, (MONDAY, MONDAY)), "1")
    tables = releasing.release(problem.tables, monday, 1)
    stored = StoredPlan(1, monday, ())
    tuesday, _ = planning.with_released_locked(
        planning.make_problem(tables, (TUESDAY, TUESDAY)), tables, lambda _: stored
    )
    assert [trip.load_start for trip in planned(tuesday).trips] == [20]


def test_a_gentle_replan_with_nothing_to_do_changes_no_slot_and_no_top_up():
    problem = Problem(demo_tables(MONDAY))
    plan = solved(problem, 20_000).plan
    assert changed_shifts(plan, replanned(problem, plan)) == set()


def test_no_tanker_leaves_its_yard_before_now():
    problem = case(ROAD, [tanker(9000, loads_at=("E",))], [order("1", "A", 9000)], [Depot("E")])
    now = locking.as_of(problem, evaluate(problem, []), dt.datetime.combine(MONDAY, dt.time(10)), (), {})
    (shift,) = replanned(problem, now).shifts
    assert (shift.start, shift.trips[0].load_start) == (600, 640)


def test_an_order_that_would_surge_is_served_with_a_top_up():
    problem = case(ROAD, [tanker(10000, unbaffled=True)], [order("1", "A", 7000, max_litres=9000)])
    plan = planned(problem)
    assert (plan.totals.litres, replanned(problem, plan).shifts) == (9000, plan.shifts)
    assert evaluate(problem, []).unserved[0].cause == "fleet"


def test_a_crew_whose_hours_lie_early_within_anothers_goes_first():
    crews = [Crew("T1", "Long", shift_start=300, shift_end=1320), Crew("T1", "Relief", shift_start=360, shift_end=600)]
    orders = [order("1", "B", 9000, window="07:00-08:00"), order("2", "B", 9000, window="15:00-16:00")]
    plan = planned(case(ROAD, [tanker(9000, max_trips=1)], orders, crews=crews))
    assert [shift.tanker.driver for shift in plan.shifts] == ["Relief", "Long"]


@pytest.mark.parametrize("seed", range(12))
def test_everything_is_served_when_the_windows_come_from_a_queue_that_works(seed):
    rng, free, orders = random.Random(seed), [0] * (1 + seed % 2), []
    back = dict.fromkeys(range(rng.randint(3, 6)), 0)
    for number in range(12):
        n, station = rng.choice(list(back)), rng.choice("AB")
        start = max(back[n], min(free)) + rng.choice((0, 0, 7))
        free[free.index(min(free))], back[n] = start + 30, start + 30 + 2 * ROAD[station]
        arrival, (early, late) = start + 30 + ROAD[station], rng.choices((0, 10, 120), k=2)
        orders.append(order(str(number), station, 9000, window_from=max(0, arrival - early), window_to=arrival + late))
    fleet = [tanker(9000, code=f"T{n}", cost_per_hour=20) for n in back]
    problem = case({"A": 30, "B": 70}, fleet, orders, [replace(ONE_BAY, bays=len(free))], Objective.COST)
    assert solved(problem, 5000).plan.unserved == ()
