"""Seeded cases in which any rule may or may not be in force."""

import datetime as dt
import random
from dataclasses import replace

from domain.model import (
    Absence,
    CarryRule,
    Crew,
    Depot,
    Distance,
    Distances,
    Objective,
    Order,
    Priority,
    Problem,
    Settings,
    Station,
    Supply,
    Tables,
    Tanker,
)
from tests.support.builders import MONDAY, PRODUCTS, TUESDAY, days, hours

HOURS = ("06:00-22:00", "07:00-12:00; 13:00-19:00", "09:00-17:00; 19:00-07:00", "Mon 05:00-14:00; Tue-Sun 10:00-24:00")
# Back to back, overlapping, with no end, and one alone.
CREWS = ((240, 870), (870, 60)), ((300, 1020), (720, 120)), ((360, None), (840, None)), ((1200, 480),)


def random_case(seed, orders, tankers, most_days=3, splits=True):
    """With rules 1 to 12 and, for an odd seed, 13 to 21 too. Litres are whole thousands, for the brute force."""
    problem = _plain_case(seed, orders, tankers, most_days, splits)
    return _with_operations(problem, random.Random(-seed), splits) if seed % 2 else problem


def _with_operations(problem, rng, splits):
    tables, density = problem.tables, rng.choice((0.25, 0.5, 0.7))

    def maybe(field, *values, factor=1.0):
        return {field: rng.choice(values)} if rng.random() < density * factor else {}

    position = {"latitude": 52 + rng.uniform(-0.5, 0.5), "longitude": 17 + rng.uniform(-0.8, 0.8)}
    depots = [*tables.depots, Depot("D9", **position, **maybe("hours", *map(hours, HOURS)))]
    depots = [replace(d, **maybe("bays", 1, 1, 2), **maybe("loading_minutes", 30, 60, 90)) for d in depots]
    codes, names = [depot.code for depot in depots], [product.name for product in PRODUCTS]
    supply = [
        Supply(code, name, **maybe("price", 1.3, 1.31, 1.35, factor=2), **maybe("daily_limit", 0, 4000, 9000, 20000))
        for name in names
        if rng.random() < density
        for code in rng.sample(codes, rng.randint(1, len(codes)))
    ]
    fleet, crews = [], []
    for tanker in tables.tankers:
        numbers = range(1, len(tanker.compartments) + 1)
        rules = [
            CarryRule(rng.choice(names), rng.choice(((), (rng.choice(numbers),), tuple(numbers[:2])))) for _ in "ab"
        ]
        fields = maybe("loads_at", *(tuple(rng.sample(codes, n)) for n in (1, 2, len(codes))), factor=1.5)
        fields |= maybe("carries", tuple(rules), tuple(rules[:1]), factor=0.7)
        if rng.random() < density:
            sizes = 1000 * rng.choice((8, 10, 15)), *tanker.compartments[1:]
            fields |= {"unbaffled": True, "compartments": sizes}
        fleet.append(replace(tanker, **fields))
        if len(fleet) > 1 and rng.random() < 0.2:
            fleet[-1] = replace(fleet[-2], code=tanker.code)
        for n, (start, end) in enumerate(rng.choice(CREWS) if rng.random() < density else ()):
            own = maybe("days", days("Mon"), days("Tue-Fri"), factor=0.3)
            crews.append(Crew(tanker.code, f"Driver {n}", shift_start=start, shift_end=end, **own))

    lines = []
    for order in tables.orders:
        fields = maybe("max_litres", order.litres + 500, 2 * order.litres)
        fields |= maybe("last_date", *(order.date + dt.timedelta(days=n) for n in (0, 1, 2)), factor=0.7)
        fields |= {"depot": rng.choice(codes)} if order.depot else {}
        if lines and order.product not in [o.product for o in lines if o.number == lines[-1].number]:
            before = lines[-1]
            if rng.random() < density and not (order.one_of and before.one_of):
                lines[-1] = replace(before, together=True)
                fields |= {"number": before.number, "station": before.station, "together": True}
                fields |= {"date": before.date, "last_date": before.last_date}
        lines.append(replace(order, **fields))
    absences = [
        Absence(MONDAY + dt.timedelta(days=rng.randrange(2)), **who, **maybe("from_time", 400, 600, factor=2), **end)
        for who in (
            {"tanker": rng.choice(fleet).code},
            {"tanker": "T0"},
            {"driver": "Driver 0"},
            {"depot": rng.choice(codes)},
        )
        for end in rng.sample(({}, {"until_time": 660}, {"until_time": 900}, {"last_day": TUESDAY}), 1)
        if rng.random() < density / 2
    ]
    changes = {
        "absences": absences,
        "depots": depots,
        "tankers": fleet,
        "orders": lines,
        "supply": supply,
        "crews": crews,
    }
    tables = replace(tables, **{name: tuple(rows) for name, rows in changes.items()})
    problem = Problem(tables, (min(o.date for o in lines), max(o.date for o in lines)))
    if not splits:  # nor by being too large
        problem = problem.with_orders(tuple(replace(o, litres=1000) if problem.may_split(o) else o for o in lines))
    return problem


def _plain_case(seed, orders, tankers, most_days, splits):
    rng = random.Random(seed)
    density = rng.choice((0.1, 0.3, 0.6))

    def maybe(field, *values, factor=1.0):
        return {field: rng.choice(values)} if rng.random() < density * factor else {}

    def place():
        position = {"latitude": 52 + rng.uniform(-0.5, 0.5), "longitude": 17 + rng.uniform(-0.8, 0.8)}
        return position | maybe("hours", *map(hours, HOURS))

    depots = [Depot(f"D{n}", **place(), **maybe("loading_minutes", 20, 45)) for n in range(rng.choice((1, 1, 2)))]
    stations = [
        Station(
            f"S{n}", **place(), **maybe("stop_minutes", 10, 25), **maybe("allowed", ("rigid",), ("T0",), factor=0.4)
        )
        for n in range(rng.randint(max(1, orders // 3), orders))
    ]
    fleet = []
    for n in range(tankers):
        sizes = tuple(1000 * rng.randint(2, 7) for _ in range(rng.randint(1, 5)))
        fields = (
            maybe("metered", True, factor=1.5)
            | maybe("payload_kg", 0.7 * sum(sizes), 0.8 * sum(sizes), 0.84 * sum(sizes))
            | maybe("pump_rate", 100, 500)
            | maybe("days", days("Mon"), days("Tue-Fri"), factor=0.5)
            | maybe("shift_start", 300, 480, 1200)
            | maybe("shift_end", 360, 960, 1320)
            | maybe("max_hours", 5, 9, 13)
            | maybe("max_driving_hours", 4, 9)
            | maybe("max_trips", 1, 2, 3)
            | maybe("max_stops", 1, 2, 3)
            | maybe("min_trips", 1, factor=0.3)
            | maybe("full_loads", True, factor=0.5)
            | maybe("fixed_cost", 50, 200)
            | maybe("cost_per_km", 0.5, 1.4)
            | maybe("cost_per_hour", 20, 60, factor=1.5)
            | maybe("full_rate", 30, 38, factor=2)
        )
        if rng.random() < density:
            fields |= {"break_after_hours": rng.choice((1, 2, 4.5)), "break_minutes": rng.choice((30, 45))}
        kind = rng.choice(("rigid", "semi"))
        fleet.append(Tanker(f"T{n}", rng.choice(depots).code, sizes, kind, empty_rate=22, **fields))
        if n and rng.random() < 0.3:
            fleet[-1] = Tanker(**vars(fleet[-2]) | {"code": f"T{n}"})

    lines, day_count = [], rng.randint(1, most_days)
    groups = {label: rng.choice(list(Priority)) for label in "ab"}
    for n in range(orders):
        litres, opens = 1000 * rng.randint(1, 6), 60 * rng.randint(0, 22)
        fields = (
            maybe("priority", Priority.URGENT, Priority.OPTIONAL)
            | maybe("min_litres", 1000, litres, factor=1.5)
            | maybe("one_of", *groups, factor=0.5)
            | maybe("depot", *(depot.code for depot in depots), factor=0.3)
            | maybe("load_after", 420, 780, factor=0.5)
            | (maybe("split", True) if splits else {})
        )
        if "one_of" in fields:
            fields["priority"] = groups[fields["one_of"]]
        if rng.random() < density:
            closes = (opens + 60 * rng.choice((1, 3, 8))) % 1440
            fields["window_from"], fields["window_to"] = rng.choice(((opens, closes), (opens, None), (None, closes)))
        date = MONDAY + dt.timedelta(days=rng.randrange(day_count))
        lines.append(Order(f"O{n}", rng.choice(stations).code, rng.choice(PRODUCTS).name, litres, date, **fields))

    # Unrelated to the positions, so these break the triangle inequality.
    codes = [place.code for place in (*depots, *stations)]
    roads = [
        Distance(a, b, rng.randint(1, 160), rng.choice((None, rng.randint(1, 160))))
        for a in codes
        for b in codes
        if a != b and rng.random() < density
    ]
    settings = Settings(rng.choice(list(Objective)), fuel_price=rng.choice((0, 1.5)))
    tables = Tables(settings, PRODUCTS, tuple(depots), tuple(stations), tuple(fleet), tuple(lines), Distances.of(roads))
    return Problem(tables)
