"""A double-shifted day with a yard and two terminals, for the board's tests.

Along one road lie the yard Y at 0 km, the terminals D at 20 and F at 60, and the stations A, B and C at 40, 50 and 80.
D has one bay and the dearer Diesel; F has a Daily limit and no Petrol. T1 has a day and a night crew, and may load at
either. T2 and T3 are based at D.
"""

import datetime as dt
from dataclasses import replace

from domain.model import CarryRule, Crew, Depot, Objective, Problem, ShiftId, Station, Supply
from tests.support.builders import MONDAY, at, case, order, route, tanker

DAY, NIGHT = ShiftId("T1", MONDAY, "Day 1"), ShiftId("T1", MONDAY, "Night 1")
T2, T3 = ShiftId("T2", MONDAY), ShiftId("T3", MONDAY)
WEDNESDAY = MONDAY + dt.timedelta(days=2)


def problem(last_day=MONDAY):
    places = [
        Depot("Y", "Yard", latitude=52.0, longitude=17.0),
        Depot("D", "Dock", latitude=52.2, longitude=17.3, loading_minutes=60, bays=1),
        Depot("F", "Farm", latitude=52.0, longitude=17.9, loading_minutes=30),
        *(Station(c, latitude=52.5 - n / 9, longitude=17.6 + n / 3, stop_minutes=30) for n, c in enumerate("ABC")),
    ]
    hours = {"shift_start": at("06:00"), "shift_end": at("18:00")}
    fleet = [
        tanker(10000, 5000, 2000, depot="Y", loads_at=("D", "F"), unbaffled=True, carries=(CarryRule("Super", (3,)),)),
        tanker(5000, 5000, code="T2", **hours),
        tanker(5000, 5000, code="T3", **hours),
    ]
    orders = [
        order("1", "A", 9000, max_litres=9500),
        order("2", "B", 4000, "Petrol"),
        order("3", "C", 5000),
        order("4", "A", 3000, window="07:00-07:30"),
        order("5", "B", 3000, last_date=WEDNESDAY),
        order("6", "C", 2000, window="10:00-14:00", last_date=WEDNESDAY),
        order("7", "B", 1000, together=True),
        order("7", "B", 1000, "Petrol", together=True),
        order("8", "A", 4000),
    ]
    tables = case({"Y": 0, "D": 20, "A": 40, "B": 50, "F": 60, "C": 80}, fleet, orders, places, Objective.COST).tables
    supply = Supply("D", "Diesel", 1.51), Supply("F", "Diesel", 1.5, 12000), Supply("D", "Petrol")
    crews = (
        Crew("T1", "Day 1", **hours),
        Crew("T1", "Night 1", shift_start=at("18:00"), shift_end=at("06:00")),
    )
    return Problem(replace(tables, supply=supply, crews=crews), (MONDAY, last_day))


def loading(route, *places):
    """Each place is a trip's depot, with its slot if it has one, as "D 06:00"."""
    trips = []
    for trip, place in zip(route.trips, places, strict=True):
        depot, _, slot = place.partition(" ")
        trips.append(trip._replace(depot=depot, slot=at(slot) if slot else None))
    return route.with_trips(trips)


def routes(problem):
    """T2 is back at 08:10 for its second trip, and waits until the day crew has left the bay at 08:30."""
    return [
        loading(route(problem, "2 | 1"), "D 07:30", "F"),
        loading(route(problem, "3", 1), "D 23:00"),
        loading(route(problem, "4 | 5", 2), "D 06:00", "D"),
    ]
