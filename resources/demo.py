"""The demo: one day of an invented haulier in western Poland. The towns are real; nothing else is."""

import datetime as dt
import random
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from domain.model import (
    CarryRule,
    Crew,
    Depot,
    Opening,
    OpeningHours,
    Order,
    Priority,
    Product,
    Settings,
    Station,
    Supply,
    Tables,
    Tanker,
)
from resources.demo_stock import with_stock

# Town, latitude, longitude, and how many stations it gets.
_TOWNS = (
    ("Poznań", 52.41, 16.93, 6), ("Swarzędz", 52.41, 17.08, 2), ("Luboń", 52.35, 16.88, 1),
    ("Gniezno", 52.53, 17.60, 3), ("Września", 52.33, 17.57, 2), ("Środa Wielkopolska", 52.23, 17.28, 2),
    ("Śrem", 52.09, 17.02, 2), ("Kórnik", 52.24, 17.09, 1), ("Kościan", 52.09, 16.65, 2),
    ("Leszno", 51.84, 16.57, 3), ("Gostyń", 51.88, 17.01, 1), ("Rawicz", 51.61, 16.86, 1),
    ("Grodzisk Wielkopolski", 52.23, 16.37, 1), ("Nowy Tomyśl", 52.32, 16.13, 2), ("Wolsztyn", 52.12, 16.12, 1),
    ("Szamotuły", 52.61, 16.58, 2), ("Oborniki", 52.65, 16.81, 1), ("Wągrowiec", 52.81, 17.20, 2),
    ("Chodzież", 52.99, 16.92, 1), ("Piła", 53.15, 16.74, 3), ("Czarnków", 52.90, 16.56, 1),
    ("Kalisz", 51.76, 18.09, 4), ("Ostrów Wielkopolski", 51.65, 17.81, 3), ("Jarocin", 51.97, 17.50, 2),
    ("Pleszew", 51.90, 17.79, 1), ("Krotoszyn", 51.70, 17.44, 2), ("Konin", 52.22, 18.25, 3),
    ("Koło", 52.20, 18.64, 1), ("Turek", 52.02, 18.50, 2), ("Słupca", 52.29, 17.87, 1), ("Kępno", 51.28, 17.99, 1),
)  # fmt: skip
# The side of town, and its offset in degrees.
_SIDES = (
    ("North", 0.025, 0.0), ("South", -0.025, 0.0), ("East", 0.0, 0.04),
    ("West", 0.0, -0.04), ("Centre", 0.002, 0.002), ("Ring Road", -0.03, 0.05),
)  # fmt: skip
# A product, the chance that a station orders it, and the least and most hundreds of litres.
_DEMAND = (
    (Product("Diesel", 0.84, "UN 1202 DIESEL FUEL, 3, III, (D/E)"), 1.0, 40, 130),
    (Product("Petrol 95", 0.75, "UN 1203 PETROL, 3, II, (D/E)"), 0.8, 30, 90),
    (Product("Petrol 98", 0.755, "UN 1203 PETROL, 3, II, (D/E)"), 0.25, 15, 35),
    (Product("Premium diesel", 0.835, "UN 1202 DIESEL FUEL, 3, III, (D/E)"), 0.15, 20, 40),
)
_NOTES = ("Call 15 minutes ahead", "Fill points are behind the car wash", "Enter from the side road")
# Konin is no tanker's own depot. Its diesel is the cheapest, but is rationed, and it has no Petrol 98.
_SUPPLY = (
    Supply("POZ", "Diesel", 1.184), Supply("OST", "Diesel", 1.184), Supply("KON", "Diesel", 1.181, daily_limit=60_000),
    Supply("POZ", "Petrol 98"), Supply("OST", "Petrol 98"),
)  # fmt: skip
_CREWS = (
    Crew("T01", "Driver 1", shift_start=270, shift_end=1020), Crew("T01", "Night 1", shift_start=1020, shift_end=270),
    Crew("T05", "Driver 5", shift_start=270, shift_end=1020), Crew("T05", "Night 5", shift_start=1020, shift_end=270),
)  # fmt: skip
_AT_NIGHT = "S02", "S03", "S04", "S09"  # too busy by day
_EXTRAS: dict[str, dict[str, Any]] = {
    **{code: {"loads_at": ("POZ", "KON")} for code in ("T01", "T02", "T05", "T06", "T07")},
    **{code: {"loads_at": ("OST", "KON")} for code in ("T11", "T13")},
    "T04": {"carries": (CarryRule("Diesel", (1,)), *(CarryRule(product.name) for product, *_ in _DEMAND))},
    "T10": {"carries": (CarryRule("Diesel"), CarryRule("Premium diesel"))},
}


def demo_tables(day: dt.date) -> Tables:
    """The plain day, with a choice of terminals, bays, night crews, a reserved compartment, top-ups and tanks."""
    plain = plain_tables(day)
    poznan, ostrow = plain.depots
    konin = Depot("KON", "Konin terminal", "", 52.25, 18.27, _hours(5, 22), loading_minutes=30, bays=1)
    tables = replace(
        plain,
        depots=(replace(poznan, hours=OpeningHours(), bays=3), replace(ostrow, bays=2), konin),
        supply=_SUPPLY,
        tankers=tuple(replace(tanker, **_EXTRAS.get(tanker.code, {})) for tanker in plain.tankers),
        crews=_CREWS,
        orders=tuple(_with_nights_and_top_ups(plain.orders)),
    )
    return with_stock(tables, day)


def _with_nights_and_top_ups(orders: Iterable[Order]) -> Iterator[Order]:
    for count, order in enumerate(orders):
        window = (1380, 180) if order.station in _AT_NIGHT else (order.window_from, order.window_to)
        most = order.litres + 2000 if order.product == "Diesel" and count % 5 == 0 else None
        yield replace(order, window_from=window[0], window_to=window[1], max_litres=most)


def plain_tables(day: dt.date) -> Tables:
    """Each tanker has one driver, and loads at its own depot whenever it likes."""
    rng = random.Random(7)  # only `random()` is used, which is the same in every Python
    stations = tuple(_stations(rng))
    return Tables(
        settings=Settings(fuel_price=1.45, company="Demo Fuel Haulage", currency="EUR"),
        products=tuple(product for product, *_ in _DEMAND),
        depots=(
            Depot("POZ", "Poznań terminal", "", 52.44, 17.02, _hours(4, 21), loading_minutes=35),
            Depot("OST", "Ostrów terminal", "", 51.67, 17.85, _hours(5, 20), loading_minutes=30),
        ),
        stations=stations,
        tankers=tuple(_tankers()),
        orders=tuple(_orders(rng, stations, day)),
    )


def _hours(opens: int, closes: int) -> OpeningHours:
    return OpeningHours((Opening(opens * 60, closes * 60),))


def _stations(rng: random.Random) -> Iterator[Station]:
    sites = [(town, side) for n, town in enumerate(_TOWNS) for side in (_SIDES * 2)[n % 5 :][: town[3]]]
    for number, ((town, latitude, longitude, _), (side, north, east)) in enumerate(sites, 1):
        cramped = side == "Centre" and rng.random() < 0.6
        yield Station(
            code=f"S{number:02d}",
            name=f"{town} {side}",
            latitude=round(latitude + north + (rng.random() - 0.5) / 100, 4),
            longitude=round(longitude + east + (rng.random() - 0.5) / 100, 4),
            hours=_hours(6, 22) if rng.random() < 0.4 else OpeningHours(),
            stop_minutes=15 + 5 * int(rng.random() * 3),
            allowed=("rigid",) if cramped else (),
            notes="Narrow forecourt" if cramped else _NOTES[number % 3] if rng.random() < 0.15 else "",
        )


def _tankers() -> Iterator[Tanker]:
    semi = Tanker(
        "", "", (8000, 7000, 6000, 5000, 4000, 5000), "semi",
        payload_kg=27500, pump_rate=850, max_hours=12, max_driving_hours=9, break_after_hours=4.5, break_minutes=45,
        max_trips=4, fixed_cost=175, cost_per_km=0.5, cost_per_hour=22, empty_rate=24, full_rate=35,
    )  # fmt: skip
    metered = replace(semi, compartments=(11000, 9000, 7000, 6000), metered=True, pump_rate=650, fixed_cost=185)
    rigid = replace(
        metered, type="rigid", compartments=(6500, 5000, 4000, 2500), payload_kg=14800, pump_rate=500,
        fixed_cost=115, cost_per_km=0.4, empty_rate=19, full_rate=26,
    )  # fmt: skip
    fleet = [("POZ", model) for model in (semi, semi, semi, semi, metered, metered, metered, rigid, rigid, rigid)]
    fleet += [("OST", model) for model in (semi, semi, metered, metered, rigid, rigid)]
    for number, (depot, model) in enumerate(fleet, 1):
        start, end = (8, 23) if number % 4 == 0 else (4.5, 19)
        names = {"code": f"T{number:02d}", "driver": f"Driver {number}", "depot": depot}
        yield replace(model, shift_start=start * 60, shift_end=end * 60, **names)  # type: ignore[arg-type]


def _orders(rng: random.Random, stations: tuple[Station, ...], day: dt.date) -> Iterator[Order]:
    for number, station in enumerate(stations, 2401):
        kind = rng.random()
        window = (360, 660) if kind < 0.1 else (600, 960) if kind < 0.22 else (None, None)
        priority = Priority.URGENT if kind < 0.07 else Priority.NORMAL
        for product, chance, least, most in _DEMAND:
            if rng.random() < chance:
                hundreds = (least + rng.random() * (most - least)) * (0.6 if station.allowed else 1)
                yield Order(
                    f"SO-{number}", station.code, product.name, 100 * int(hundreds), day, window[0], window[1], priority
                )
