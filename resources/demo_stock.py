"""The demo's tanks, with five weeks of invented readings and sales."""

import datetime as dt
import math
import random
from collections.abc import Iterator, Mapping
from dataclasses import replace

from domain.model import Reading, Sale, Tables, Tank, TankKey
from domain.model.hours import DAY
from domain.stock.forecast import holidays_of
from domain.stock.projection import stock_of

_COUNTRY, _DAYS, _READ_AT = "PL", 35, 360.0
_STATIONS = tuple(f"S{number:02d}" for number in range(5, 23))
_WEEK, _HOLIDAY = (1.0, 0.97, 1.0, 1.06, 1.22, 0.95, 0.8), 0.7
# The tanks that have no order: each with its usual sales, and the days that it lasts after the demo's day.
_UNORDERED = {
    ("S05", "Petrol 95", ""): (2400, 0.1), ("S07", "Petrol 95", ""): (1700, 6.0),
    ("S08", "Petrol 95", ""): (2100, 0.1), ("S11", "Petrol 95", ""): (1100, 2.5),
    ("S12", "Petrol 98", ""): (450, 9.0), ("S14", "Petrol 95", ""): (1900, 0.1),
    ("S16", "Petrol 98", ""): (600, 3.0), ("S19", "Petrol 95", "1"): (1800, 0.1),
    ("S19", "Petrol 95", "2"): (1200, 2.0), ("S20", "Petrol 98", ""): (400, 12.0),
    ("S22", "Petrol 95", ""): (1300, 5.0),
}  # fmt: skip
_MISREAD = "S20", "Petrol 98", ""  # its last reading is too high


def with_stock(tables: Tables, day: dt.date) -> Tables:
    """The history ends on the morning before `day`. Each order fits its tank, which lasts until the order comes."""
    rng, dates = random.Random(11), [day - dt.timedelta(days=n) for n in range(1, _DAYS + 1)]
    ordered = {(o.station, o.product, ""): o.most_litres for o in tables.orders if o.station in _STATIONS}
    wanted = dict(sorted(({key: (litres / 4, 1.0) for key, litres in ordered.items()} | _UNORDERED).items()))
    tanks = tuple(_tank(key, usual, lasts) for key, (usual, lasts) in wanted.items())
    sold = {key: {date: _sold(rng, usual, date) for date in dates[1:]} for key, (usual, _) in wanted.items()}
    tables = replace(
        tables,
        settings=replace(tables.settings, country=_COUNTRY),
        tanks=tanks,
        readings=tuple(Reading(t.station, t.product, dates[0], t.capacity, t.name, _READ_AT) for t in tanks),
        sales=tuple(Sale(*key[:2], date, litres, key[2]) for key in sold for date, litres in sold[key].items()),
    )
    # The last levels follow from the forecast, so that the same tanks must go on any weekday or holiday.
    projections, readings = stock_of(tables, (day, day)).projections, list[Reading]()
    for tank in tanks:
        (usual, lasts), to_sell = wanted[tank.key], tank.capacity - projections[tank.key].level(DAY)
        first, *earlier = _readings(rng, tank, dates[0], tank.reserve + lasts * usual + to_sell, sold[tank.key])
        readings += [*reversed(earlier), replace(first, litres=first.litres + 1500 * (tank.key == _MISREAD))]
    return replace(tables, readings=tuple(readings))


def _tank(key: TankKey, usual: float, lasts: float) -> Tank:
    reserve = 100 * math.ceil(usual / 150)
    capacity = 1000 * math.ceil((reserve + max(lasts + 5, 7) * usual) / 1000)
    return Tank(key[0], key[1], capacity, key[2], reserve, min_drop=500 * math.ceil(capacity / 1250))


def _sold(rng: random.Random, usual: float, date: dt.date) -> int:
    share = _HOLIDAY if date in holidays_of(_COUNTRY, date.year) else _WEEK[date.weekday()]
    return round(usual * share * (1 + 0.2 * (rng.random() - rng.random())))


def _readings(
    rng: random.Random, tank: Tank, last: dt.date, level: float, sold: Mapping[dt.date, int]
) -> Iterator[Reading]:
    """From the last one backwards. Where the tank would have been overfull, it had a delivery."""
    yield Reading(tank.station, tank.product, last, round(level), tank.name, _READ_AT)
    for date, litres in sold.items():
        level += litres
        if level > tank.capacity:
            level = tank.reserve + litres * (0.5 + rng.random())
        yield Reading(tank.station, tank.product, date, round(level), tank.name, _READ_AT)
