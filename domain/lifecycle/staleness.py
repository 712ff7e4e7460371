"""Says how the data has changed since a plan was made."""

import dataclasses
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from domain.messages import Message, msg, msg_n, some
from domain.model import Absence, Order, OrderKey, Plan, Priority, Problem, Tables
from domain.model.crews import without_languages
from domain.model.progress import line_of

NAMED = 3
# What a dispatcher calls the fields whose names do not say it, and then the others.
_FIELDS = {
    **dict.fromkeys(("window_from", "window_to"), msg("window")),
    **dict.fromkeys(("latitude", "longitude", "exactness"), msg("position")),
    **dict.fromkeys(("empty_rate", "full_rate"), msg("fuel use")),
    "hours": msg("opening hours"),
    "adr_line": msg("ADR line"),
    "payload_kg": msg("payload"),
} | {
    name.english.replace(" ", "_"): name
    for name in (
        msg("field|station"), msg("field|date"), msg("field|priority"), msg("field|split"), msg("field|min litres"),
        msg("field|one of"), msg("field|depot"), msg("field|load after"), msg("field|notes"), msg("field|max litres"),
        msg("field|together"), msg("field|last date"), msg("field|tank"), msg("field|proposed"),
        msg("field|compartments"), msg("field|type"), msg("field|driver"), msg("field|metered"), msg("field|pump rate"),
        msg("field|days"), msg("field|shift start"), msg("field|shift end"), msg("field|max hours"),
        msg("field|max driving hours"), msg("field|break after hours"), msg("field|break minutes"),
        msg("field|min trips"), msg("field|max trips"), msg("field|max stops"), msg("field|full loads"),
        msg("field|fixed cost"), msg("field|cost per km"), msg("field|cost per hour"), msg("field|loads at"),
        msg("field|carries"), msg("field|unbaffled"), msg("field|name"), msg("field|address"),
        msg("field|stop minutes"), msg("field|allowed"), msg("field|phone"), msg("field|loading minutes"),
        msg("field|bays"), msg("field|density"), msg("field|objective"), msg("field|fuel price"),
        msg("field|detour factor"), msg("field|average speed"),
    )
}  # fmt: skip
_ORDER = msg_n("Order {names} was removed.", "Orders {names} were removed."), msg("Order")
_TANKER = msg_n("Tanker {names} was removed.", "Tankers {names} were removed."), msg("Tanker")
_STATION = msg_n("Station {names} was removed.", "Stations {names} were removed."), msg("Station")
_DEPOT = msg_n("Depot {names} was removed.", "Depots {names} were removed."), msg("Depot")
_PRODUCT = msg_n("Product {names} was removed.", "Products {names} were removed."), msg("Product")
_Wording = tuple[Message, Message]
"""For one kind of row: that some were removed, and its noun."""


def why_stale(plan: Plan, tables: Tables, problem: Problem) -> list[Message]:
    """One short sentence for each kind of change. `problem` is `updating.problem_of` the plan."""
    stations = [*(stop.station for stop in plan.stops), *(entry.station for entry in plan.unserved)]
    fleet = plan.fleet or [shift.tanker for shift in plan.shifts]
    lines = {product.name: product.adr_line for product in tables.products}  # sheets take one that was blank from there
    products = [dataclasses.replace(p, adr_line=p.adr_line or lines.get(p.name, "")) for p in plan.products]
    reasons = [
        *_about_orders(plan, tables, problem),
        *_about_rows(_TANKER, fleet, without_languages(tables.tankers)),
        *_about_rows(_STATION, stations, tables.stations),
        *_about_rows(_DEPOT, (d for trip in plan.trips for d in (trip.depot, trip.end_depot)), tables.depots),
        *_about_rows(_PRODUCT, products, tables.products, "name"),
    ]
    codes = {tanker.code for tanker in fleet}
    if new := [tanker.code for tanker in tables.tankers if tanker.code not in codes and plan.fleet]:
        reasons.append(msg("New in the fleet: {names}.", names=some(new, NAMED)))
    if crewed := sorted({crew.tanker for crew in set(plan.crews) ^ set(problem.crews)} & codes):
        reasons.append(msg("The crews of {names} have changed.", names=some(crewed, NAMED)))
    if supplied := sorted({row.product for row in set(plan.supply) ^ set(tables.supply)}):
        reasons.append(msg("The supply of {names} has changed.", names=some(supplied, NAMED)))
    absences = (a for a in set(plan.absences) ^ set(problem.absences) if _begins_in_time(a, plan))
    if absent := sorted({a.tanker or a.driver or a.depot for a in absences}):
        reasons.append(msg("The absences of {names} have changed.", names=some(absent, NAMED)))
    was, now = plan.settings.for_planning, problem.settings.for_planning
    has_other_distances = _has_other_distances(plan, problem)
    if not has_other_distances:  # then no leg depends on how estimates are made
        now = dataclasses.replace(now, detour_factor=was.detour_factor, average_speed=was.average_speed)
    if changed := _changed_fields(was, now):
        reasons.append(msg("The settings have changed ({changed}).", changed=changed))
    if has_other_distances:
        reasons.append(msg("Distances have changed."))
    return reasons


def _begins_in_time(absence: Absence, plan: Plan) -> bool:
    """Tomorrow's bears on today's plan only through a shift that runs into it."""
    own = (s for s in plan.shifts if absence.tanker in ("", s.tanker.code) and absence.driver in ("", s.tanker.driver))
    return absence.first_day <= plan.last_day or any(absence.span(shift.date)[0] < shift.end for shift in own)


def _about_orders(plan: Plan, tables: Tables, problem: Problem) -> Iterator[Message]:
    progress, on_board = tables.progress, plan.litres_by_order
    known: dict[OrderKey, Order] = {o.key: o for o in (*plan.orders, *on_board, *(u.order for u in plan.unserved))}
    groups = set() if plan.orders else {order.one_of for order in known.values() if order.one_of}
    added = [o for o in problem.orders if o.key not in known and o.one_of not in groups]
    if new := [order.label for order in added if plan.orders or order.priority is not Priority.OPTIONAL]:
        yield msg_n("New order: {names}.", "New orders: {names}.", len(new), names=some(new, NAMED))

    stored = {order.key: order for order in problem.orders if order.proposed}  # a draft's are in no table
    stored |= {order.key: order for order in tables.orders if order.key in known}
    yield from _changes(_ORDER, {key: order.label for key, order in known.items()}, known, stored)
    for order in progress.served_twice(on_board, tables.orders, plan.span):
        carried = progress.carried.get(line_of(order))
        if any(not visit.planned and visit.delivered for visit in progress.visits(line_of(order))):
            yield msg("Order {order} has been delivered already.", order=order.label)
        elif line_of(order) in progress.dropped:
            yield msg("Order {order} was dropped.", order=order.label)
        elif carried:
            yield msg("Order {order} was carried to {day:day}.", order=order.label, day=carried.date)
        else:
            yield msg("Order {order} is served by another day's released plan.", order=order.label)


def _about_rows(words: _Wording, used: Iterable[Any], stored: Iterable[Any], key: str = "code") -> Iterator[Message]:
    old, new = ({getattr(row, key): row for row in rows} for rows in (used, stored))
    return _changes(words, {code: code for code in old}, old, new)


def _changes(words: _Wording, names: dict[Any, str], old: dict[Any, Any], new: dict[Any, Any]) -> Iterator[Message]:
    if gone := [names[key] for key in old if key not in new]:
        yield words[0].format(count=len(gone), names=some(gone, NAMED))
    changed = [key for key, row in old.items() if key in new and new[key] is not row and new[key] != row]
    for key in changed[:NAMED]:
        fields = _changed_fields(old[key], new[key])
        yield msg("{noun} {name} has changed ({fields}).", noun=words[1], name=names[key], fields=fields)
    if len(changed) > NAMED:
        yield msg_n("So has {count} more.", "So have {count} more.", len(changed) - NAMED)


def _changed_fields(old: Any, new: Any) -> list[Message]:
    def in_words(name: str) -> Message:
        if name == "litres":
            return msg("{old:,} l to {new:,} l", old=old.litres, new=new.litres)
        return _FIELDS.get(name) or Message(name.replace("_", " "))

    names = (field.name for field in dataclasses.fields(old) if getattr(old, field.name) != getattr(new, field.name))
    return list(dict.fromkeys(map(in_words, names)))


def _has_other_distances(plan: Plan, problem: Problem) -> bool:
    """A shift that calls at a place which is no longer planned is stale for that reason."""
    legs = problem.legs
    for shift in plan.shifts:
        paths = [trip.place_codes for trip in shift.trips]
        if any(code not in legs.index for codes in paths for code in codes):
            continue
        now = [legs.between(*ends) for codes in paths for ends in pairwise(codes)]
        then = [km for trip in shift.trips for km in trip.leg_kms]
        gaps = [km - old for (km, _), old in zip(now, then, strict=True)]
        gaps.append(sum(minutes for _, minutes in now) - shift.driving_minutes)
        estimates = (sum(map(legs.is_estimate, codes, codes[1:])) for codes in paths)
        if not all(abs(gap) < 1e-3 for gap in gaps):
            return True
        if any(trip.estimates not in (None, count) for trip, count in zip(shift.trips, estimates, strict=True)):
            return True
    return False
