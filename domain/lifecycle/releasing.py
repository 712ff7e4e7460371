"""Releasing a plan, and withdrawing it."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Sequence
from dataclasses import replace

from domain.errors import NotAllowed
from domain.lifecycle.adjacent_shifts import days_beside, moment, released_shifts, tankers_used_twice
from domain.lifecycle.recording import recorded_visits, stop_lines
from domain.messages import Message, msg, sentences
from domain.model import (
    LineId,
    Order,
    OrderKey,
    Plan,
    PlannedStop,
    Release,
    Shift,
    ShiftId,
    Tables,
    Trip,
)
from domain.model.progress import line_of
from domain.rules.cautions import cut_orders
from domain.rules.checks.loads import IMPOSSIBLE_LOADS

GRACE = dt.timedelta(minutes=15)  # a replan from 10:30 is released a little after 10:30
_TWICE = msg("Order {order} would be delivered twice. Update the plan.")
_REPLAN = msg("Plan again, or withdraw the other day's release first.")


def obstacles(plan: Plan, tables: Tables, in_force: Iterable[Plan]) -> list[Message]:
    """Why the plan cannot be released in place of those that are in force for its days."""
    progress = tables.progress
    # A trip that has gone out is a fact, even if its depot has since run out.
    begun = {(s.shift_id, n) for s in plan.shifts for n, t in enumerate(s.trips, 1) if t.lock and t.lock.is_begun}
    found = [v.in_full for v in plan.violations if v.breach in IMPOSSIBLE_LOADS and (v.shift_id, v.trip) not in begun]
    for order in progress.served_twice(plan.litres_by_order, tables.orders, plan.span):
        found.append(_TWICE.format(order=order.label))
    shown = {(line.order, visit.planned) for line, visit in recorded_visits(plan, progress).items()}
    for line, visit in (each for other in in_force for each in recorded_visits(other, progress).items()):
        if visit.day in plan.days and (line.order, visit.planned) not in shown:
            found.append(
                msg(
                    "Order {order} has already gone out on tanker {tanker}, which this plan does not show. "
                    "Open the released plan, and replan from there."
                ).format(order=line.order.label, tanker=line.shift_id.tanker)
            )
    return sorted(found, key=str)


def doubled(
    tables: Tables, days: Sequence[dt.date], load: Callable[[int], Plan]
) -> Iterator[tuple[Message, list[dt.date]]]:
    """What the release of these days, which the tables have, shares with others. Each comes with those others' days."""
    progress, span = tables.progress, (min(days), max(days))
    released: Counter[LineId] = Counter()
    for day in days:
        own = progress.releases[day]  # its litres have those that are cut, and its stops those that are offered on
        released.update(Counter(own.litres) & Counter({n: sum(s.litres for s in at) for n, at in own.stops.items()}))
        released.update({line: litres for line, litres in own.litres.items() if line not in own.stops})
    numbers = {line[0] for line in released}
    litres = {o: released[line_of(o)] for o in tables.orders if o.number in numbers and line_of(o) in released}
    # An order that has merely shrunk makes a plan stale, which is for the dispatcher to weigh.
    litres = {o: n if progress.litres_elsewhere(o, span) else min(n, o.most_litres) for o, n in litres.items()}
    for order in progress.served_twice(litres, tables.orders, span):
        lines = {line_of(o) for o in tables.orders if o is order or (order.one_of and o.one_of == order.one_of)}
        others = [day for day, each in progress.releases.items() if day not in days and lines & each.litres.keys()]
        yield _TWICE.format(order=order.label), others
    if near := {day for each in days for day in days_beside((each, each)) if day in progress.releases} - set(days):
        shifts, beside = (released_shifts(progress, sorted(each), load) for each in (days, near))
        plan = load(progress.releases[days[0]].plan)
        for message, late, following in tankers_used_twice(shifts, beside):
            if not (late.date in days and is_delayed(plan, late.shift_id)):
                yield sentences(message, _REPLAN), list({late.date, following.date} - set(days))


def is_delayed(plan: Plan, shift_id: ShiftId) -> bool:
    """What has happened is a fact, and may be released whatever it runs into."""
    shift = plan.by_shift_id.get(shift_id)
    return shift is not None and (shift_id in plan.locks.delayed or any(t.lock and t.lock.known for t in shift.trips))


def changed_too_late(plan: Plan, in_force: Sequence[Shift], now: dt.datetime) -> list[Message]:
    """The tankers for which the plan and the released shifts disagree about a loading that is past."""
    # What the dispatcher has entered as having happened is no mistake.
    reported = {shift_id.tanker for shift_id in plan.locks.delayed} | {absence.tanker for absence in plan.absences}
    reported |= {s.tanker.code for s in plan.shifts for trip in s.trips if trip.lock and trip.lock.known}

    def past(shifts: Iterable[Shift]) -> set[tuple[ShiftId, int, frozenset[tuple[object, ...]]]]:
        return {
            (shift.shift_id, round(trip.load_start), frozenset(_on_board(trip)))
            for shift in shifts
            for trip in shift.trips
            if moment(shift.date, trip.load_start) < now - GRACE and shift.tanker.code not in reported
        }

    first: dict[ShiftId, int] = {}
    for shift_id, start, _ in past(plan.shifts) ^ past(in_force) if in_force else ():
        first[shift_id] = min(start, first.get(shift_id, start))
    return [
        msg("Tanker {code}, loading at {time:clock} on {day:day}", code=shift_id.label, time=start, day=shift_id.date)
        for shift_id, start in sorted(first.items())
    ]


def release(tables: Tables, plan: Plan, number: int) -> Tables:
    """It takes the place of any other plan on its days, and what it delivers of its proposals becomes orders."""
    new = {order.key: order for order in plan.litres_by_order if order.proposed}
    orders = _without_proposals(tables, plan.days, {order.key for order in plan.orders})
    orders = tuple(({order.key: order for order in orders} | new).values()) if new else orders
    cut = cut_orders(plan)
    litres: dict[dt.date, Counter[LineId]] = {day: Counter() for day in plan.days}
    stops: dict[dt.date, dict[LineId, tuple[PlannedStop, ...]]] = {day: {} for day in plan.days}
    for each in sorted(stop_lines(plan), key=lambda each: each.start):
        day, line = each.shift_id.date, line_of(each.order)
        litres[day][line] += each.order.litres if each.order in cut else each.litres - each.offered
        stops[day][line] = (*stops[day].get(line, ()), PlannedStop(each.shift_id, each.trip, each.start, each.litres))
    releases = {**tables.progress.releases, **{day: Release(number, dict(litres[day]), stops[day]) for day in litres}}
    return replace(tables, orders=orders, progress=replace(tables.progress, releases=releases))


def withdraw(tables: Tables, number: int) -> Tables:
    progress = tables.progress
    own = [release for release in progress.releases.values() if release.plan == number]
    visits = (visit for release in own for line in release.litres for visit in progress.visits(line))
    if any(v.rows and v.planned and progress.releases[v.day].plan == number for v in visits):
        raise NotAllowed(msg("Some of its deliveries are recorded. Clear those first."))
    releases = {day: release for day, release in progress.releases.items() if release.plan != number}
    orders = _without_proposals(tables, progress.releases.keys() - releases.keys(), ())
    return replace(tables, orders=orders, progress=replace(progress, releases=releases))


def _without_proposals(tables: Tables, days: Collection[dt.date], kept: Container[OrderKey]) -> tuple[Order, ...]:
    """The orders, less those that were proposed for these days, since they came with a release that now goes."""
    gone = {order.key for order in tables.orders if order.proposed and order.date in days and order.key not in kept}
    return tuple(order for order in tables.orders if order.key not in gone) if gone else tables.orders


def _on_board(trip: Trip) -> Iterator[tuple[object, ...]]:
    drops = (drop for stop in trip.stops for drop in stop.drops)
    return ((trip.depot.code, drop.order.key, drop.compartment, drop.litres) for drop in drops)
