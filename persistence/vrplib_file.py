"""VRPLIB and Solomon instances as tables, and plans as their solution files.

A customer becomes a station with one order, and a vehicle a metered tanker with one compartment.
"""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from domain.errors import Fault, UserError
from domain.messages import Message, msg
from domain.model import (
    Depot,
    Distances,
    Matrix,
    Objective,
    Opening,
    OpeningHours,
    Order,
    Plan,
    Product,
    Settings,
    Station,
    Tables,
    Tanker,
)
from domain.model.distances import PAIR
from domain.model.hours import WEEK
from domain.model.problem import MAX_PLACES
from persistence.files import open_to_read

ROUNDINGS = ("round", "dimacs", "exact")
DAY = dt.date(2000, 1, 3)
_KNOWN = {
    *("name", "comment", "type", "dimension", "edge_weight_type", "edge_weight_format", "edge_weight"),
    *("node_coord", "node_coord_type", "display_data", "display_data_type", "depot", "demand", "capacity"),
    *("time_window", "service_time", "release_time", "vehicles", "vehicles_depot", "vehicles_reload_depot"),
    *("vehicles_max_reloads", "vehicles_max_duration", "vehicles_fixed_cost", "vehicles_unit_distance_cost"),
}


@dataclass(frozen=True)
class Instance:
    tables: Tables
    rounding: str
    is_mixed: bool  # its vehicles differ, so route k has to be vehicle k's

    def solution(self, plan: Plan) -> str:
        visits = {
            int(shift.tanker.code): " ".join(
                [code for trip in shift.trips for code in trip.place_codes[-len(trip.stops) - 1 :]][:-1]
            )
            for shift in plan.shifts
        }
        routes = [visits.get(int(t.code), "") for t in self.tables.tankers] if self.is_mixed else visits.values()
        lines = [f"Route #{number}: {route}".rstrip() for number, route in enumerate(routes, 1)]
        return "\n".join([*lines, f"Cost {plan.totals.cost:.3f}".rstrip("0").rstrip("."), ""])


def instance_format(path: Path) -> str | None:
    """By its content: "vrplib", "solomon", or None for anything else."""
    try:
        with open_to_read(path) as file:
            head = file.read(4000)
    except OSError:
        return None
    if re.search(rb"^\s*CUST\s+NO\.", head, re.MULTILINE):
        return "solomon"
    return "vrplib" if re.search(rb"^\s*(DIMENSION|EDGE_WEIGHT_TYPE)\s*:", head, re.MULTILINE) else None


def read_instance(path: Path, rounding: str | None = None) -> Instance:
    """With no `rounding`, it is what the published solutions of such instances use."""
    import vrplib

    try:
        data = vrplib.read_instance(path, instance_format(path) or "vrplib", compute_edge_weights=False)
        _refuse_unsupported(path, data)
        is_mixed = any(
            np.ndim(value) and (key == "capacity" or key.startswith("vehicles_")) for key, value in data.items()
        )
        if rounding is None:
            is_plain = "vehicles_reload_depot" in data or not is_mixed
            rounding = "exact" if not is_plain else "dimacs" if "time_window" in data else "round"
        return Instance(_tables(data, rounding), rounding, is_mixed)
    except KeyError as error:
        cause = msg("{name} is missing. Add it to the instance.", name=str(error.args[0]).upper())
        raise UserError(cause, path) from error
    except (ValueError, RuntimeError, IndexError, TypeError) as error:
        why = next((arg for arg in error.args if isinstance(arg, Message)), str(error))
        cause = msg("The instance cannot be read: {why}. Compare it with a published one.", why=why)
        raise UserError(cause, path) from error


def _refuse_unsupported(path: Path, data: dict[str, Any]) -> None:
    names: list[Message | str] = [key.upper() for key in data if key not in _KNOWN]
    if data.get("edge_weight_type", "EUC_2D") not in ("EUC_2D", "EXPLICIT"):
        names.append(f"EDGE_WEIGHT_TYPE {data['edge_weight_type']}")
    if not re.fullmatch(r"A?CVRP(TW)?|(HF|MD|MT)*VRP(TW)?[RI]?", str(data.get("type", "CVRP"))):
        names.append(f"TYPE {data['type']}")
    if np.ndim(data["demand"]) > 1:
        names.append(msg("DEMAND in several dimensions"))
    if len(data["demand"]) > MAX_PLACES:
        names.append(msg("DIMENSION above {most:,}", most=MAX_PLACES))
    if names:
        causes = (msg("{name} is not supported. Use an instance without it.", name=name) for name in names)
        raise UserError(Fault(cause, str(path)) for cause in causes)


def _tables(data: dict[str, Any], rounding: str) -> Tables:
    count = len(data["demand"])
    depots = [int(depot) for depot in data.get("depot", [0])]
    clients = [node for node in range(count) if node not in depots]
    vehicles = int(data.get("vehicles", len(clients)))

    def each(key: str, size: int, default: Any = None) -> list[Any]:
        return list(np.broadcast_to(data.get(key, default), size).tolist())

    demand, capacity = each("demand", count), np.broadcast_to(data["capacity"], vehicles).tolist()
    if data.get("dimension", count) != count or any(value < 0 or value % 1 for value in demand + capacity):
        raise ValueError(msg("each of the DIMENSION nodes needs a demand, and demands and capacities must be whole"))
    if max(demand[node] for node in clients) > max(capacity) or min(capacity) < 1:
        raise ValueError(msg("a demand is larger than every vehicle, or a vehicle holds nothing"))
    # An order has at least a litre, so where a demand is 0, a unit becomes more litres than there are such orders.
    unit = 1 + sum(demand[node] == 0 for node in clients)
    litres = [int(value) * unit or 1 for value in demand]
    windows = data["time_window"].tolist() if "time_window" in data else [(None, None)] * count
    if any(closes is not None and closes < opens for opens, closes in windows):
        raise ValueError(msg("a time window closes before it opens"))
    service, release = each("service_time", count, 0), each("release_time", count, 0)
    reloads = each("vehicles_max_reloads", vehicles, None if "vehicles_reload_depot" in data else 0)
    costs = each("vehicles_fixed_cost", vehicles, 0), each("vehicles_unit_distance_cost", vehicles, 1)
    homes, longest = each("vehicles_depot", vehicles, depots[0] + 1), each("vehicles_max_duration", vehicles)
    reload_at = [np.ravel(row).tolist() for row in data.get("vehicles_reload_depot", homes)]
    if len(reload_at) != vehicles:
        raise ValueError(msg("VEHICLES_RELOAD_DEPOT_SECTION needs a line for each vehicle"))
    if not {node - 1 for nodes in (homes, *reload_at) for node in nodes} <= set(depots):
        raise ValueError(msg("a vehicle's depot is not under DEPOT_SECTION"))
    # A vehicle sets out loaded. If it may not reload at home, it loads at a copy that only the start is near.
    copied = sorted({home - 1 for home, nodes in zip(homes, reload_at, strict=True) if nodes and home not in nodes})

    def loads_at(home: int, nodes: list[int]) -> tuple[str, ...]:
        first = home - 1 if home in nodes else count + copied.index(home - 1) if nodes else None
        return () if set(nodes) <= {home} else tuple(dict.fromkeys(map(str, (first, *(n - 1 for n in nodes)))))

    tankers = tuple(
        Tanker(
            str(n + 1),
            str(homes[n] - 1),
            (int(capacity[n] + 1) * unit - 1,),
            metered=True,
            shift_start=windows[homes[n] - 1][0] or 0.0,
            shift_end=windows[homes[n] - 1][1],
            max_hours=None if longest[n] is None else longest[n] / 60,
            max_trips=1 if not reload_at[n] else None if reloads[n] is None else reloads[n] + 1,
            fixed_cost=costs[0][n],
            cost_per_km=costs[1][n],
            loads_at=loads_at(homes[n], reload_at[n]),
        )
        for n in range(vehicles)
    )
    orders = tuple(
        Order(str(n), str(n), "Goods", litres[n], DAY, windows[n][0], windows[n][1], load_after=release[n] or None)
        for n in clients
    )
    stations = tuple(Station(str(node), stop_minutes=service[node]) for node in clients)
    km = _km(data, rounding)
    places = tuple(Depot(str(node)) for node in (*depots, *range(count, count + len(copied))))
    if any(tanker.loads_at for tanker in tankers):
        km = _for_reloading(km, depots, copied)
        places = tuple(_with_hours(place, windows, tankers) for place in places)
    distances = _distances(km)
    return Tables(Settings(Objective.COST), (Product("Goods"),), places, stations, tankers, orders, distances)


def _with_hours(depot: Depot, windows: list[Any], tankers: Sequence[Tanker]) -> Depot:
    """Its window, where that is narrower than the shift of a vehicle that reloads there."""
    opens, closes = windows[int(depot.code)] if int(depot.code) < len(windows) else (0, None)
    users = (tanker for tanker in tankers if depot.code in tanker.loads_at)
    if closes is None or all(opens <= tanker.shift_start and tanker.latest_end <= closes for tanker in users):
        return depot
    if max(window[1] for window in windows) >= WEEK:
        raise ValueError(msg("reload depots may differ in their time windows only if all end before {week}", week=WEEK))
    return replace(depot, hours=OpeningHours((Opening(opens, closes, frozenset({DAY.weekday()})),)))


def _for_reloading(km: Matrix, depots: list[int], copied: list[int]) -> Matrix:
    """With the copies of some depots. No vehicle is to drive between depots, or back to a copy, so those are far."""
    nodes, far = [*range(len(km)), *copied], 4 * km.max()
    copies = list(range(len(km), len(nodes)))
    km = km[np.ix_(nodes, nodes)]
    km[np.ix_(depots, depots)] = km[:, copies] = far
    km[copied, copies] = 0
    return km


def _km(data: dict[str, Any], rounding: str) -> Matrix:
    if "edge_weight" in data:
        km = np.asarray(data["edge_weight"], float)
    else:
        x, y = np.asarray(data["node_coord"], float).T
        km = np.hypot(x[:, None] - x, y[:, None] - y)
    if km.shape != (len(data["demand"]),) * 2:
        raise ValueError(msg("the distances and the demands are for different numbers of nodes"))
    return np.floor(km * 10) / 10 if rounding == "dimacs" else np.round(km, 3 if rounding == "exact" else 0)


def _distances(km: Matrix) -> Distances:
    pairs = np.zeros(km.shape, PAIR)
    pairs["origin"], pairs["target"] = np.arange(len(km))[:, None], np.arange(len(km))
    pairs["km"] = pairs["minutes"] = km
    return Distances(tuple(map(str, range(len(km)))), pairs.ravel())
