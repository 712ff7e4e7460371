"""Says how the data has moved on since a plan was made."""

import dataclasses
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from domain.model.hours import day_name
from domain.model.orders import Order, OrderKey, Priority
from domain.model.plan import Plan
from domain.model.problem import Problem
from domain.model.progress import State, line_of
from domain.model.tables import Tables

NAMED = 3
# What a dispatcher calls the fields whose names do not say it.
_FIELDS = {
    "window_from": "window",
    "window_to": "window",
    "hours": "opening hours",
    "latitude": "position",
    "longitude": "position",
    "empty_rate": "fuel use",
    "full_rate": "fuel use",
    "adr_line": "ADR line",
    "payload_kg": "payload",
}


def why_stale(plan: Plan, tables: Tables, problem: Problem) -> list[str]:
    """One short sentence for each kind of change. `problem` is `updating.problem_of` the plan."""
    stations = [*(stop.station for stop in plan.stops), *(entry.station for entry in plan.unserved)]
    fleet = plan.fleet or [shift.tanker for shift in plan.shifts]
    lines = {product.name: product.adr_line for product in tables.products}  # sheets take one that was blank from there
    products = [dataclasses.replace(p, adr_line=p.adr_line or lines.get(p.name, "")) for p in plan.products]
    reasons = [
        *_about_orders(plan, tables, problem),
        *_about_rows("Tanker", fleet, tables.tankers),
        *_about_rows("Station", stations, tables.stations),
        *_about_rows("Depot", (trip.depot for trip in plan.trips), tables.depots),
        *_about_rows("Product", products, tables.products, "name"),
    ]
    codes = {tanker.code for tanker in fleet}
    if new := [tanker.code for tanker in tables.tankers if tanker.code not in codes and plan.fleet]:
        reasons.append(f"New in the fleet: {_some(new)}.")
    was, now = plan.settings.for_planning, problem.settings.for_planning
    has_other_distances = _has_other_distances(plan, problem)
    if not has_other_distances:  # then no leg depends on how estimates are made
        now = dataclasses.replace(now, detour_factor=was.detour_factor, average_speed=was.average_speed)
    if changed := _changed_fields(was, now):
        reasons.append(f"The settings have changed ({changed}).")
    if has_other_distances:
        reasons.append("Distances have changed.")
    return reasons


def _about_orders(plan: Plan, tables: Tables, problem: Problem) -> Iterator[str]:
    progress = tables.progress
    on_board: Counter[Order] = Counter()
    for drop in (drop for stop in plan.stops for drop in stop.drops):
        on_board[drop.order] += drop.litres
    known: dict[OrderKey, Order] = {o.key: o for o in (*plan.orders, *on_board, *(u.order for u in plan.unserved))}
    groups = set() if plan.orders else {order.one_of for order in known.values() if order.one_of}
    added = [o for o in problem.orders if o.key not in known and o.one_of not in groups]
    if new := [order.label for order in added if plan.orders or order.priority is not Priority.OPTIONAL]:
        yield f"New order{'s' if len(new) > 1 else ''}: {_some(new)}."

    stored = {order.key: order for order in tables.orders if order.key in known}
    yield from _sentences("Order", {key: order.label for key, order in known.items()}, known, stored)
    still_open = {order.key for order in progress.still_open(on_board, tables.orders, plan.span)[0]}
    for order, litres in on_board.items():
        if order.key not in still_open or litres + progress.litres_elsewhere(order, plan.span) > order.litres:
            carried = progress.carried.get(line_of(order))
            if carried and progress.state(order) is not State.FAILED:
                yield f"Order {order.label} was carried to {day_name(carried.date)}."
            else:
                yield f"Order {order.label} is served by another day's released plan."


def _about_rows(noun: str, used: Iterable[Any], stored: Iterable[Any], key: str = "code") -> Iterator[str]:
    old, new = ({getattr(row, key): row for row in rows} for rows in (used, stored))
    return _sentences(noun, {code: code for code in old}, old, new)


def _sentences(noun: str, names: Mapping[Any, str], old: Mapping[Any, Any], new: Mapping[Any, Any]) -> Iterator[str]:
    if gone := [names[key] for key in old if key not in new]:
        yield f"{noun}s {_some(gone)} were removed." if len(gone) > 1 else f"{noun} {gone[0]} was removed."
    changed = [key for key, row in old.items() if key in new and new[key] is not row and new[key] != row]
    for key in changed[:NAMED]:
        yield f"{noun} {names[key]} has changed ({_changed_fields(old[key], new[key])})."
    if len(changed) > NAMED:
        yield f"So have {len(changed) - NAMED} more."


def _changed_fields(old: Any, new: Any) -> str:
    names = [field.name for field in dataclasses.fields(old) if getattr(old, field.name) != getattr(new, field.name)]
    words = (
        f"{old.litres:,} l to {new.litres:,} l" if name == "litres" else _FIELDS.get(name, name.replace("_", " "))
        for name in names
    )
    return ", ".join(dict.fromkeys(words))


def _has_other_distances(plan: Plan, problem: Problem) -> bool:
    """A shift that calls at a place which is no longer planned is stale for that reason."""
    legs = problem.legs
    for shift in plan.shifts:
        courses = [[t.depot.code, *(stop.station.code for stop in t.stops), t.depot.code] for t in shift.trips]
        if any(code not in legs.index for codes in courses for code in codes):
            continue
        now = [legs.between(*ends) for codes in courses for ends in pairwise(codes)]
        then = [km for trip in shift.trips for km in (*(stop.km for stop in trip.stops), trip.km_back)]
        gaps = [km - old for (km, _), old in zip(now, then, strict=True)]
        gaps.append(sum(minutes for _, minutes in now) - shift.driving_minutes)
        estimates = (sum(map(legs.is_estimate, codes, codes[1:])) for codes in courses)
        if not all(abs(gap) < 1e-3 for gap in gaps):
            return True
        if any(trip.estimates not in (None, count) for trip, count in zip(shift.trips, estimates, strict=True)):
            return True
    return False


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:NAMED]) + (f" and {len(names) - NAMED} more" if len(names) > NAMED else "")
