"""The four papers' cases: built from their public files, or generated where the data is private."""

import csv
import datetime as dt
import itertools
import math
import random
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from domain.model import (
    Depot,
    Distance,
    Distances,
    Objective,
    Order,
    Priority,
    Product,
    Settings,
    Station,
    Tables,
    Tanker,
    WorkDays,
)

MONDAY = dt.date(2027, 3, 1)
DIESEL, PETROL = Product("Diesel", 0.84), Product("Petrol", 0.75)


def samat(folder: Path) -> Tables:
    """From stacjeR04_07_01.csv and odlR04.csv in github.com/naumovvs/MC-SA-routing."""
    depot, *sites = _polish_csv(folder / "stacjeR04_07_01.csv")
    days = {day: MONDAY + dt.timedelta(days=day - 1) for day in (1, 2, 3)}
    trips = {date: int(depot[f"Mozna{day}"]) for day, date in days.items()}
    tankers = tuple(
        Tanker(
            f"T{number}",
            depot["ID"],
            (-int(depot["Popyt1"]),),
            metered=True,
            pump_rate=227,  # the files' service times are half an hour and this rate
            days=WorkDays(dates=frozenset(date for date, count in trips.items() if count >= number)),
            min_trips=1,
            max_trips=1,
            full_loads=True,
        )
        for number in range(1, max(trips.values()) + 1)
    )
    codes = {row["ID"] for row in (depot, *sites)}
    roads = (
        Distance(row["id_od"], row["Id_do"], float(row["km"]), float(row["czas"]) * 60)
        for row in _polish_csv(folder / "odlR04.csv")
        if {row["id_od"], row["Id_do"]} <= codes
    )
    return Tables(
        Settings(Objective.DISTANCE),
        (Product("LPG", 0.53),),
        (Depot(depot["ID"]),),
        tuple(Station(site["ID"], stop_minutes=30) for site in sites),
        tankers,
        tuple(order for site in sites for order in _samat_orders(site, days)),
        Distances.of(roads),
    )


def _samat_orders(site: dict[str, str], days: dict[int, dt.date]) -> Iterator[Order]:
    """Musi is must, Musi1_2 must on one of two days, Mozna may, and MAX_L_ODW the most visits."""
    musts: list[tuple[int, ...]] = [(day,) for day in days if site[f"Musi{day}"] == "1"]
    musts += [(day, day + 1) for day in (1, 2) if site[f"Musi{day}_{day + 1}"] == "1"]
    free = tuple(day for day in days if site[f"Mozna{day}"] == "1" and not any(day in must for must in musts))
    code = site["ID"]
    for number, group in enumerate([*musts, free][: int(site["MAX_L_ODW"])]):
        is_optional = group is free
        for day in (day for day in group if int(site[f"Popyt{day}"])):
            yield Order(
                f"{code}/{day}",
                code,
                "LPG",
                int(site[f"Popyt{day}"]),
                days[day],
                priority=Priority.OPTIONAL if is_optional else Priority.NORMAL,
                min_litres=1 if is_optional else None,
                one_of=f"{code}-{number}" if len(group) > 1 else "",
            )


def two_compartments(folder: Path, name: str) -> Tables:
    """Solomon's first 25 customers, a compartment each. The paper's figures match km truncated to 0.1."""
    rows = _solomon(folder, name)[:26]
    pace = 0.1 if name in ("R101", "R105") else 1.0
    tankers = [Tanker(f"T{n}", "0", (20000, 20000), shift_end=rows[0][5], max_trips=3) for n in range(1, 11)]
    return _from_solomon(rows, Objective.TANKERS, tankers, 20000, lambda km: math.floor(km * 10) / 10, pace)


def fuel(folder: Path, name: str) -> Tables:
    """All of Solomon's customers. The paper's rates of 2 and 3 match its table as 20 and 30 l/100 km."""
    rows = _solomon(folder, name)
    tankers = [
        Tanker(f"T{n}", "0", (1000,), metered=True, shift_end=rows[0][5], max_trips=1, empty_rate=20, full_rate=30)
        for n in range(1, 26)
    ]
    return _from_solomon(rows, Objective.FUEL, tankers, None, float, 1.0)


def _from_solomon(
    rows: list[list[int]],
    objective: Objective,
    tankers: Sequence[Tanker],
    litres: int | None,
    rounded: Callable[[float], float],
    pace: float,
) -> Tables:
    km = {(str(a[0]), str(b[0])): rounded(math.dist(a[1:3], b[1:3])) for a, b in itertools.combinations(rows, 2)}
    return Tables(
        Settings(objective),
        (DIESEL,),
        (Depot("0"),),
        tuple(Station(str(row[0]), stop_minutes=row[6]) for row in rows[1:]),
        tuple(tankers),
        tuple(Order(f"O{r[0]}", str(r[0]), DIESEL.name, litres or r[3], MONDAY, r[4], r[5]) for r in rows[1:]),
        Distances.of(Distance(*pair, length, length * pace) for pair, length in km.items()),
    )


def refinery(stations: int, seed: int = 0) -> Tables:
    """Like Rudy and Żelazny's: a refinery on the coast, stations over a country, two fuels, four compartments."""
    rng = random.Random(seed)
    places = [
        Station(f"S{n}", latitude=49.6 + 4.7 * rng.random(), longitude=15 + 8.5 * rng.random()) for n in range(stations)
    ]
    orders = [
        Order(f"O{n}", place.code, product.name, 1000 + 100 * int(290 * rng.random()), MONDAY, split=True)
        for n, place in enumerate(places)
        for product in (DIESEL, PETROL)
    ]
    tankers = tuple(Tanker(f"T{n}", "R", (5000,) * 4, max_trips=1) for n in range(3 * stations))
    depot = Depot("R", latitude=54.35, longitude=18.72)
    return Tables(Settings(Objective.DISTANCE), (DIESEL, PETROL), (depot,), tuple(places), tankers, tuple(orders))


def city(stations: int = 100, seed: int = 0) -> Tables:
    """Like Wang's Beijing: a depot to the west, streets on a grid, three products, each with its own window."""
    rng = random.Random(seed)
    points = {"D": (0.0, 15.0)} | {f"S{n}": (10 + 25 * rng.random(), 30 * rng.random()) for n in range(stations)}
    products = DIESEL, PETROL, Product("Super", 0.75)
    orders = []
    for code, product in itertools.product(list(points)[1:], products):
        opens, litres = 420 + 10 * int(78 * rng.random()), 40000 if rng.random() < 0.02 else 20000
        orders.append(Order(code, code, product.name, litres, MONDAY, opens, opens + 60 + 30 * int(3 * rng.random())))
    pairs = itertools.combinations(points.items(), 2)
    roads = (Distance(a, b, round(abs(p[0] - q[0]) + abs(p[1] - q[1]), 1)) for (a, p), (b, q) in pairs)
    tankers = tuple(
        Tanker(
            f"T{n}", "D", (20000, 20000), pump_rate=800, shift_start=300, shift_end=1440, max_trips=3, fixed_cost=300
        )
        for n in range(stations)
    )
    depots, places = (Depot("D", loading_minutes=30),), tuple(Station(code) for code in list(points)[1:])
    return Tables(Settings(average_speed=40), products, depots, places, tankers, tuple(orders), Distances.of(roads))


def _polish_csv(path: Path) -> list[dict[str, str]]:
    lines = path.read_text(encoding="utf-8-sig").replace(",", ".").splitlines()
    return list(csv.DictReader(lines, delimiter=";"))


def _solomon(folder: Path, name: str) -> list[list[int]]:
    """Number, x, y, demand, ready time, due time and service time."""
    lines = (line.split() for line in (folder / "solomon" / f"{name}.txt").read_text().splitlines())
    return [list(map(int, words)) for words in lines if len(words) == 7 and words[0].isdigit()]
