"""Large days for the benchmarks."""

import datetime as dt
from dataclasses import replace

from domain.model import Tables
from resources.demo import plain_tables


def regions(copies: int, tankers: int = 16) -> Tables:
    """Copies of the demo side by side, each with so many of its tankers."""
    demo = plain_tables(dt.date(2027, 3, 1))
    side = int(copies**0.5) + 1
    rows: dict[str, list[object]] = {"depots": [], "stations": [], "tankers": [], "orders": []}
    for n in range(copies):
        for name, places in ("depots", demo.depots), ("stations", demo.stations):
            for place in places:
                north, east = (place.latitude or 0) + n // side * 1.7 - side, (place.longitude or 0) + n % side * 2.4
                rows[name].append(replace(place, code=f"{n}{place.code}", latitude=north, longitude=east))
        fleet = demo.tankers[:: len(demo.tankers) // tankers]
        rows["tankers"] += [replace(t, code=f"{n}{t.code}", depot=f"{n}{t.depot}") for t in fleet]
        rows["orders"] += [replace(o, number=f"{n}{o.number}", station=f"{n}{o.station}") for o in demo.orders]
    return replace(demo, **{name: tuple(values) for name, values in rows.items()})  # type: ignore[arg-type]
