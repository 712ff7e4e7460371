"""One small case for each thing that the engine must get right, with the reason for the number."""

import pytest

from domain.model import Depot, Objective, Priority, Station
from domain.rules.checks.shift_limits import MIN_TRIPS
from tests.support.builders import MONDAY, TUESDAY, at, case, days, hours, order, solved, tanker

pytestmark = pytest.mark.usefixtures("engine")
URGENT, OPTIONAL = {"priority": Priority.URGENT}, {"priority": Priority.OPTIONAL}


def best(problem):
    plan = solved(problem).plan
    assert not plan.violations
    return plan


def delivered(plan):
    litres = {}
    for drop in (d for shift in plan.shifts for trip in shift.trips for stop in trip.stops for d in stop.drops):
        litres[drop.order.number] = litres.get(drop.order.number, 0) + drop.litres
    return litres


def test_unequal_compartments_decide_what_shares_a_trip():
    orders = [order(str(n), "A", 4000, product) for n, product in enumerate(("Diesel", "Petrol", "Super"))]
    assert best(case({"A": 10}, [tanker(6000, 4000, 2000)], orders)).totals.trips == 2
    assert best(case({"A": 10}, [tanker(4000, 2000, 2000, 4000)], orders)).totals.trips == 1


def test_a_meter_and_the_payload():
    orders = [order(name, name, 3000) for name in "ABC"]
    road = {"A": 10, "B": 20, "C": 30}
    assert best(case(road, [tanker(9000, metered=True)], orders)).totals.km == 60
    assert best(case(road, [tanker(9000, metered=True, payload_kg=6000)], orders)).totals.km == 80  # B with C


def test_an_oversize_order_is_spread_over_as_many_trips_as_it_needs():
    plan = best(case({"A": 10}, [tanker(5000, 5000)], [order("1", "A", 95000)]))
    assert (plan.totals.trips, plan.unserved) == (10, ())


def test_splitting_saves_a_trip_only_when_trips_are_the_objective():
    km = {"DA": 80, "DB": 80, "DC": 80, "AB": 130, "AC": 130, "BC": 130}
    orders = [order(name, name, 6000, split=True) for name in "ABC"]
    plans = [
        best(case(km, [tanker(3000, 3000, 3000)], orders, objective=o)) for o in (Objective.DISTANCE, Objective.TRIPS)
    ]
    assert [(plan.totals.trips, plan.totals.km) for plan in plans] == [(3, 480), (2, 580)]


def test_a_split_order_gets_what_can_be_pumped_before_closing():
    station = Station("A", hours=hours("08:00-08:30"), stop_minutes=10)
    truck = tanker(9000, pump_rate=100, shift_end=at("20:00"))
    assert delivered(best(case({"A": 60}, [truck], [order("1", "A", 9000, split=True)], [station]))) == {"1": 2000}


def test_an_either_day_order_waits_for_the_day_that_a_tanker_passes():
    orders = (
        order("1", "B", 4000, date=TUESDAY),
        order("2", "A", 3000, one_of="A"),
        order("3", "A", 4000, date=TUESDAY, one_of="A"),
    )
    assert delivered(best(case({"A": 20, "B": 30}, [tanker(5000, 5000)], orders))) == {"1": 4000, "3": 4000}


def test_a_full_load_is_topped_up_with_an_optional_order_cut_at_the_last_stop():
    orders = (
        order("1", "B", 7000),
        order("2", "A", 9000, min_litres=500, **OPTIONAL),
        order("3", "C", 3000, **OPTIONAL),
    )
    plan = best(case({"A": 10, "B": 20, "C": 90}, [tanker(10000, metered=True, full_loads=True)], orders))
    assert (delivered(plan), plan.totals.km) == ({"1": 7000, "2": 3000}, 40)


def test_without_a_meter_a_full_load_fills_each_compartment_exactly():
    orders = order("1", "A", 6000), order("2", "B", 5500, "Petrol", min_litres=3000)
    assert delivered(best(case({"A": 10, "B": 5}, [tanker(4000, 6000, full_loads=True)], orders))) == {
        "1": 6000,
        "2": 4000,
    }


def test_an_order_that_cannot_fill_the_cheap_tanker_goes_on_the_dear_one():
    fleet = tanker(9000, metered=True, full_loads=True), tanker(9000, code="T2", cost_per_km=5)
    assert best(case({"A": 10}, fleet, [order("1", "A", 4000)], objective=Objective.COST)).totals.cost == 100


def test_an_optional_order_travels_only_for_min_trips():
    orders = order("1", "B", 1000), order("2", "A", 1000, **OPTIONAL)
    road = {"A": 10, "B": 20}
    assert delivered(best(case(road, [tanker(5000, 5000)], orders))) == {"1": 1000}
    assert best(case(road, [tanker(5000, 5000, min_trips=2)], orders)).totals.km == 60


def test_min_trips_that_no_plan_can_meet_is_reported():
    plan = solved(case({"A": 10}, [tanker(5000, min_trips=2)], [order("1", "A", 1000)])).plan
    assert ([v.breach for v in plan.violations], plan.unserved) == ([MIN_TRIPS], ())


def test_urgent_litres_come_before_any_number_of_normal_ones():
    orders = order("1", "B", 100, **URGENT), order("2", "A", 5000)
    assert delivered(best(case({"A": 5, "B": 90}, [tanker(5000, max_trips=1)], orders))) == {"1": 100}


def test_each_order_loads_at_the_nearer_depot_unless_it_names_one():
    fleet = tanker(5000), tanker(5000, code="T2", depot="E")
    road, places = {"A": 90, "E": 100}, [Depot("E")]
    assert best(case(road, fleet, [order("1", "A", 1000)], places)).totals.km == 20
    assert best(case(road, fleet, [order("1", "A", 1000, depot="D")], places)).totals.km == 180


def test_load_after_can_force_a_second_trip():
    orders = order("1", "A", 1000, window="-07:00"), order("2", "A", 1000, load_after=at("09:00"))
    assert best(case({"A": 10}, [tanker(5000, 5000)], orders)).totals.trips == 2


def test_one_station_can_need_two_stops_on_one_trip():
    orders = order("1", "A", 1000, window="06:00-07:00"), order("2", "A", 1000, window="09:00-10:00")
    (trip,) = best(case({"A": 10}, [tanker(5000, 5000)], orders)).shifts[0].trips
    assert [stop.start for stop in trip.stops] == [at("07:00"), at("09:00")]


def test_last_nights_shift_serves_an_early_window():
    orders = order("1", "A", 1000), order("2", "B", 1000, date=TUESDAY, window="03:00-04:00")
    night = tanker(5000, 5000, shift_start=at("21:00"), shift_end=at("05:00"))
    plan = best(case({"A": 20, "B": 30}, [night], orders))
    assert ([shift.date for shift in plan.shifts], plan.totals.km) == ([MONDAY], 60)


def test_a_shift_with_no_end_does_not_begin_on_a_day_off():
    orders = order("1", "A", 1000), order("2", "A", 1000, date=TUESDAY, window="14:00-15:00")
    fleet = [tanker(5000, code=code, days=days("Mon"), max_hours=8) for code in ("T1", "T2")]
    assert delivered(best(case({"A": 10}, fleet, orders))) == {"1": 1000}


def test_an_order_out_of_reach_directly_is_served_by_way_of_another():
    km = {"DA": 10, "AB": 10, "DB": 200, "BD": 20}
    orders = order("1", "A", 1000), order("2", "B", 1000, window="-01:00")
    assert best(case(km, [tanker(5000, 5000)], orders)).totals.km == 40


def test_the_heavy_drop_goes_first_to_save_fuel():
    km = {"DA": 40, "AD": 40, "DB": 42, "BD": 40, "AB": 40}
    truck = tanker(10000, metered=True, empty_rate=20, full_rate=40)
    plan = best(case(km, [truck], [order("1", "A", 1000), order("2", "B", 9000)], objective=Objective.FUEL))
    assert plan.totals.fuel_litres == pytest.approx(0.42 * 40 + 0.4 * 22 + 0.4 * 20)


def test_fewest_tankers_is_worth_more_km():
    fleet, places = (tanker(5000), tanker(5000, code="T2", depot="E")), [Depot("E")]
    orders = order("1", "A", 1000), order("2", "B", 1000)
    plan = best(case({"A": 10, "B": 90, "E": 100}, fleet, orders, places, Objective.TANKERS))
    assert (plan.totals.shifts, plan.totals.km) == (1, 200)


def test_with_no_tanker_at_work_everything_is_unserved():
    plan = best(case({"A": 10}, [tanker(5000, days=days("Sun"))], [order("1", "A", 1000)]))
    assert (plan.shifts, len(plan.unserved)) == ((), 1)
