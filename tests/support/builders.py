"""Small cases, written the way one would describe them."""

import datetime as dt
import threading

from app.services.plans import planning, stock_planning
from domain.lifecycle import recording
from domain.model import (
    Delivery,
    Depot,
    Distance,
    Distances,
    Objective,
    Order,
    Problem,
    Product,
    Route,
    Settings,
    Station,
    Tables,
    Tanker,
)
from domain.rules.evaluator import evaluate
from persistence.tables.cells import Days, Hours, Time
from solver.control import Effort
from solver.methods import Extras, Method
from solver.published.run import MethodRun

MONDAY = dt.date(2027, 3, 1)
TUESDAY = MONDAY + dt.timedelta(days=1)
PRODUCTS = (Product("Diesel", 0.84), Product("Petrol", 0.75), Product("Super", 0.76))
at, hours, days = Time().read, Hours().read, Days().read


def tanker(*compartments, code="T1", depot="D", **fields):
    return Tanker(code, depot, compartments, **fields)


def order(number, station, litres, product="Diesel", date=MONDAY, window=None, **fields):
    if window:
        fields["window_from"], fields["window_to"] = (at(end) if end else None for end in window.split("-"))
    return Order(number, station, product, litres, date, **fields)


def case(
    km,
    tankers,
    orders,
    places=(),
    objective=Objective.DISTANCE,
    supply=(),
    crews=(),
    absences=(),
    days=None,
    **settings,
):
    """`km` maps "DA" to the km from D to A, driven at a km a minute; or "A" to A's place on a straight road."""
    if all(len(key) == 1 for key in km):
        line = {"D": 0, **km}
        km = {a + b: abs(line[a] - line[b]) for a in line for b in line if a < b}
    codes = sorted(set("".join(km)))
    known = {code: Depot(code) if code == "D" else Station(code) for code in codes} | {p.code: p for p in places}
    return Problem(
        Tables(
            Settings(objective, **settings),
            PRODUCTS,
            tuple(place for place in known.values() if isinstance(place, Depot)),
            tuple(place for place in known.values() if isinstance(place, Station)),
            tuple(tankers),
            tuple(orders),
            Distances.of(Distance(*pair, length) for pair, length in km.items()),
            supply=tuple(supply),
            crews=tuple(crews),
            absences=tuple(absences),
        ),
        days,
    )


def route(problem, text, tanker=0, date=MONDAY):
    """ "1 2+3 | 4=500" is two trips: orders 2 and 3 share a stop, and order 4 gets 500 l."""
    orders = {order.number: order for order in problem.orders}

    def delivery(word):
        number, _, litres = word.partition("=")
        return Delivery(orders[number], int(litres or orders[number].litres))

    trips = [tuple(tuple(map(delivery, stop.split("+"))) for stop in trip.split()) for trip in text.split("|")]
    return Route.of(list(problem.roster)[tanker], date, trips)


def judged(problem, text):
    return evaluate(problem, [route(problem, text)])


def as_planned(tables, plan, ref=None):
    """Records that a released plan, or a part of it, went as it should."""
    lines = recording.stop_lines(plan, ref)
    return recording.record(tables, plan, {line: recording.Taken(line.litres, line.start) for line in lines})


def solved(problem, iterations=2000, seed=0, threads=1):
    effort = Effort(iterations=iterations, seed=seed, threads=threads)
    return planning.solve(problem, effort, threading.Event(), lambda sample, share: None)


def from_stock(tables, days=(MONDAY, MONDAY), iterations=1500, load=None):
    effort = Effort(iterations=iterations, threads=1)
    given = stock_planning.prepare(tables, days, load=load)
    return stock_planning.solve(*given, effort, threading.Event(), lambda *_: None).plan


def by_method(problem, name, iterations=None, front=False, proof=False, seed=0, **changes):
    effort = Effort(iterations=iterations, seed=seed, threads=1)
    return planning.solve(
        problem, effort, threading.Event(), lambda *_: None, Method(name, changes), Extras(front, proof)
    )


def new_run(problem, iterations=None):
    return MethodRun(problem, Effort(iterations=iterations), threading.Event(), lambda *_: None)


def numbers(trips):
    return [[job.order.number for job in trip] for trip in trips]


def broken(plan):
    return [str(violation.message) for violation in plan.violations]
