"""Seeded cases in which any rule may or may not be in force."""

import datetime as dt
import random

from domain.model import (
    Depot,
    Distance,
    Distances,
    Objective,
    Order,
    Priority,
    Problem,
    Settings,
    Station,
    Tables,
    Tanker,
)
from tests.support.builders import MONDAY, PRODUCTS, days, hours

HOURS = ("06:00-22:00", "07:00-12:00; 13:00-19:00", "09:00-17:00; 19:00-07:00", "Mon 05:00-14:00; Tue-Sun 10:00-24:00")


def random_case(seed, orders, tankers, most_days=3, splits=True):
    """Litres are whole thousands, so that a brute force can list the amounts."""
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
