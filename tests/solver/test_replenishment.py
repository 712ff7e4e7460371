"""Planning from stock."""

import datetime as dt
import random
from dataclasses import replace

import pytest

from app.services.plans.drafts import Review
from domain.editing import moves
from domain.editing.plan_refs import OFF_THE_PLAN, PlanRef
from domain.lifecycle import releasing
from domain.model import Objective, Reading, Sale, Tank
from domain.rules.checks.shift_limits import MIN_TRIPS
from domain.stock.projection import stock_of
from domain.stock.warnings import stock_warnings
from persistence.database.store import StoredPlan
from tests.support.builders import MONDAY, PRODUCTS, TUESDAY, case, days, from_stock, order, tanker
from tests.support.random_cases import random_case
from tests.support.random_edits import replanned

pytestmark = pytest.mark.usefixtures("engine")
ROAD = {"A": 50, "B": 52, "C": -90, "F": 20}
TRUCK = tanker(20000, metered=True, shift_start=360, shift_end=1200)


def with_tanks(tables, *tanks):
    """Each is a tank and its level on Monday. It has sold its Daily sales every day."""
    past = [MONDAY - dt.timedelta(days=n) for n in range(1, 29)]
    return replace(
        tables,
        tanks=tuple(tank for tank, _ in tanks),
        readings=tuple(Reading(t.station, t.product, MONDAY, level, t.name) for t, level in tanks),
        sales=tuple(Sale(t.station, t.product, day, t.daily_sales, t.name) for t, _ in tanks for day in past),
    )


def office(levels, trucks=(TRUCK,), orders=(), capacity=12000, sales=1000):
    tanks = ((Tank(station, "Diesel", capacity, "", 1000, sales, 1000), level) for station, level in levels.items())
    return with_tanks(case(ROAD, trucks, orders, objective=Objective.COST).tables, *tanks)


def litres(plan):
    assert plan.violations == ()
    return {each.station: amount for each, amount in plan.litres_by_order.items()}


def warnings(tables, plan):
    return [str(each.message) for each in stock_warnings(stock_of(tables, plan.span, True), plan, tables.progress)]


def test_a_neighbour_that_could_wait_fills_the_tanker_and_a_far_one_waits():
    plan = from_stock(tables := office({"A": 2000, "B": 4000, "C": 6000, "F": 11800}))
    assert (litres(plan).keys(), plan.totals.trips, warnings(tables, plan)) == ({"A", "B"}, 1, [])
    assert plan.totals.litres >= 18000
    assert [(p.must_go, str(p.why(MONDAY))[:23]) for p in plan.proposals.values()] == [
        (True, "reaches its reserve Tue"),
        (False, "reaches its reserve Thu"),
    ]


def test_nothing_is_sent_while_the_tanks_are_full():
    plan = from_stock(office({"A": 11000, "C": 10000}))
    assert (plan.shifts, plan.orders) == ((), ())


def test_the_litres_suit_the_compartments_and_the_payload():
    tanks = [(Tank("A", product.name, 30000, "", 1000, 2000), 2000) for product in PRODUCTS[:2]]
    for payload, total in (None, 16000), (12000, 15100):
        truck = tanker(9000, 4000, 3000, payload_kg=payload, max_trips=1)
        plan = from_stock(with_tanks(case(ROAD, [truck], [], objective=Objective.COST).tables, *tanks))
        assert (plan.totals.litres, plan.unserved, plan.violations) == (pytest.approx(total, rel=0.03), (), ())


def test_days_off_are_prepared_for():
    levels, weekly = {"C": 5500}, replace(TRUCK, days=days("Mon"))
    assert [bool(litres(from_stock(office(levels, [truck])))) for truck in (TRUCK, weekly)] == [False, True]


def test_a_peak_that_the_fleet_could_not_meet_is_begun_early():
    one = replace(TRUCK, compartments=(5000,), max_hours=3.2)
    for fleet, is_early in ([one], True), ([replace(one, code=code) for code in "123"], False):
        plan = from_stock(office(dict.fromkeys("ABC", 3000), fleet, capacity=6500))
        assert any(proposal.must_go for proposal in plan.proposals.values()) == is_early


def test_when_the_fleet_is_short_the_emptiest_tank_comes_first_and_the_rest_are_named():
    truck = replace(TRUCK, max_trips=1, max_stops=1)
    plan = from_stock(office({"F": 1900, "C": 500, "A": 1300}, [truck]))
    assert litres(plan).keys() == {"C"}
    assert len(plan.unserved) == 2
    assert all("runs dry on Tue" in str(entry.reason) for entry in plan.unserved)


def test_a_tank_that_cannot_be_reached_in_time_is_still_served():
    truck = replace(TRUCK, max_stops=1)
    plan = from_stock(office({"A": 900, "B": 900, "C": 900, "F": 900}, [truck]))
    assert (litres(plan).keys(), plan.unserved) == (set("ABCF"), ())


def test_an_ordinary_order_is_planned_beside_them_and_takes_its_room():
    plan = from_stock(tables := office({"A": 1500, "B": 1500}, orders=[order("1", "A", 10000, window="06:00-09:00")]))
    assert ([each.proposed for each in plan.orders], warnings(tables, plan)) == ([False, True], [])


def test_each_of_two_tanks_of_a_product_has_its_own_order():
    tanks = [(Tank("A", "Diesel", 8000, name, 500, 1000), 1200) for name in "12"]
    plan = from_stock(with_tanks(case(ROAD, [TRUCK], []).tables, *tanks))
    assert sorted((each.number, each.tank) for each in plan.orders) == [("P270301-A 1", "1"), ("P270301-A 2", "2")]


def test_a_week_keeps_every_tank_between_its_reserve_and_its_capacity():
    tables = office({"A": 3000, "B": 9000, "C": 6000, "F": 2500}, sales=2500)
    plan = from_stock(tables, (MONDAY, MONDAY + dt.timedelta(days=6)), 500)
    assert (warnings(tables, plan), plan.violations, plan.unserved) == ([], (), ())
    assert plan.totals.litres > 50000 and not any(trip.lock for trip in plan.trips)


@pytest.mark.parametrize(("capacity", "sales", "level"), [(90000, 35000, 15000), (20000, 22000, 9000)])
def test_a_busy_tank_is_visited_again_on_the_same_day(capacity, sales, level):
    plan = from_stock(tables := office({"F": level}, capacity=capacity, sales=sales))
    assert (plan.totals.trips > 1, warnings(tables, plan), plan.violations) == (True, [], ())


def test_a_week_with_only_a_guess_of_the_sales_is_not_delivered_in_dribbles():
    tables = replace(office({"A": 3000, "B": 19000}, capacity=20000, sales=3000), sales=())
    plan = from_stock(tables, (MONDAY, MONDAY + dt.timedelta(days=6)), 300)
    assert (min(trip.litres for trip in plan.trips) > 6000, warnings(tables, plan)) == (True, [])


def test_proposals_are_the_drafts_until_it_is_released_and_then_count_as_stock():
    tables = office({"A": 2000, "B": 4000})
    plan = from_stock(tables)
    review = Review(plan, tables)
    assert (review.stale, litres(replanned(review.problem, review.current, False))) == ([], litres(plan))
    off = moves.move(review.problem, review.current, PlanRef(plan.shifts[0].shift_id), OFF_THE_PLAN)
    assert "The tank reaches its reserve Tue 00:00" in str(off.unserved[0].reason)

    released = releasing.release(tables, plan, 1)
    assert (set(released.orders), Review(plan, released).stale) == (set(plan.orders), [])
    assert releasing.withdraw(released, 1).orders == ()
    assert from_stock(released, (TUESDAY, TUESDAY), load=lambda n: StoredPlan(n, plan, ())).shifts == ()
    again = from_stock(released, load=lambda n: StoredPlan(n, plan, ()))
    assert (litres(again), all(trip.lock for trip in again.trips)) == (litres(plan), True)


@pytest.mark.parametrize("seed", range(40))
def test_every_rule_holds_and_no_proposal_overfills_its_tank(seed):
    rng, problem = random.Random(seed), random_case(seed, orders=8, tankers=4, most_days=2)
    tanks = [
        (
            Tank(station.code, product.name, size, "", size // 10, size / rng.uniform(2, 9), rng.choice((0, 1000))),
            size * rng.random(),
        )
        for station in problem.tables.stations
        for product, size in zip(PRODUCTS[:2], rng.choices((5000, 12000, 30000), k=2), strict=True)
    ]
    tables = with_tanks(problem.tables, *tanks)
    plan = from_stock(tables, problem.span, 300)
    assert [str(v) for v in plan.violations if v.breach != MIN_TRIPS] == []
    found = stock_warnings(stock_of(tables, plan.span, True), plan, tables.progress)
    overfilled = {w.tank.key[:2] for w in found if "room" in str(w.message)}
    assert not overfilled & {(each.station, each.product) for each in plan.litres_by_order if each.proposed}
    assert all(plan.litres_by_order[each] in (0, each.litres) for each in plan.orders if each.proposed)
