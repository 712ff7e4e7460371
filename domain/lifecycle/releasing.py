"""Releasing a plan, and withdrawing it."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Sequence
from dataclasses import replace

from domain.errors import NotAllowed
from domain.lifecycle.adjacent_shifts import days_beside, released_shifts, tankers_used_twice
from domain.lifecycle.recording import recorded_visits, stop_lines
from domain.messages import Message, msg, sentences
from domain.model import LineId, Order, OrderKey, Plan, PlannedStop, Progress, Release, Shift, ShiftId, Tables, Trip
from domain.model.hours import moment
from domain.model.progress import line_of
from domain.rules.cautions import cut_orders
from domain.rules.checks.loads import IMPOSSIBLE_LOADS

GRACE = dt.timedelta(minutes=15)  # a replan from 10:30 is released a little after 10:30
_TWICE = msg("Order {order} would be delivered twice. Update the plan.")
_GONE_OUT = msg(
    "Order {order} has already gone out on tanker {tanker}, which this plan does not show. "
    "Open the released plan, and replan from there."
)
_REPLAN = msg("Plan again, or withdraw the other day's release first.")


def obstacles(
    plan: Plan, tables: Tables, in_force: Iterable[Plan], load: Callable[[int], Plan] | None = None
) -> list[Message]:
    """Why the plan cannot be released in place of those in force for its days. `load` gives those beside it too."""
    progress = tables.progress
    # A trip that has gone out is a fact, even if its depot has since run out.
    begun = {(s.shift_id, n) for s in plan.shifts for n, t in enumerate(s.trips, 1) if t.lock and t.lock.is_begun}
    found = [v.in_full for v in plan.violations if v.breach in IMPOSSIBLE_LOADS and (v.shift_id, v.trip) not in begun]
    for order in progress.served_twice(plan.litres_by_order, tables.orders, plan.span):
        found.append(_TWICE.format(order=order.label))
    found += _moved(map(line_of, plan.litres_by_order), tables.orders, progress)
    if load:
        found += (message for message, _ in used_twice(plan, plan.days, progress, progress, load))
    shown = {(line.order, visit.planned) for line, visit in recorded_visits(plan, progress).items()}
    for line, visit in (each for other in in_force for each in recorded_visits(other, progress).items()):
        if visit.day in plan.days and (line.order, visit.planned) not in shown:
            found.append(_GONE_OUT.format(order=line.order.label, tanker=line.shift_id.tanker))
    return sorted(found, key=str)


def ordered_twice(tables: Tables, days: Sequence[dt.date], before: Progress) -> Iterator[tuple[Message, list[dt.date]]]:
    """The orders that the tables' release of these days gives too much, each with the other days that have it."""
    progress, span = tables.progress, (min(days), max(days))
    released: Counter[LineId] = Counter()
    for own in (progress.releases[day] for day in days):
        for line, amount in own.litres.items():  # these count litres that are cut, and stops those that are offered on
            released[line] += min(amount, sum(stop.litres for stop in own.stops.get(line, ())) or amount)
    numbers = {line[0] for line in released}
    litres = {o: released[line_of(o)] for o in tables.orders if o.number in numbers and line_of(o) in released}
    # An order that has merely shrunk makes a plan stale, which is for the dispatcher to weigh.
    litres = {o: n if progress.litres_elsewhere(o, span) else min(n, o.most_litres) for o, n in litres.items()}
    for order in progress.served_twice(litres, tables.orders, span):
        lines = {line_of(o) for o in tables.orders if o is order or (order.one_of and o.one_of == order.one_of)}
        others = [day for day, each in progress.releases.items() if day not in days and lines & each.litres.keys()]
        yield _TWICE.format(order=order.label), others
    yield from ((message, []) for message in _moved(released, tables.orders, before))
    for order in (order for order in litres if line_of(order) in before.recorded):
        shown = {(*v.planned.shift_id[:2], v.planned.trip) for v in progress.visits(line_of(order)) if v.planned}
        for stop in (v.planned for v in before.visits(line_of(order)) if v.rows and v.planned and v.day in days):
            if stop.shift_id.tanker and (*stop.shift_id[:2], stop.trip) not in shown:
                yield _GONE_OUT.format(order=order.label, tanker=stop.shift_id.tanker), [stop.shift_id.date]


def _moved(lines: Iterable[LineId], orders: Iterable[Order], before: Progress) -> Iterator[Message]:
    """An order that has another date now is a new line, which would be delivered as well."""
    dates = {line[:2]: line[2] for line in lines}
    for order in (order for order in orders if dates.get(order.key, order.date) != order.date):
        if not before.visits((*order.key, dates[order.key])):
            message = msg("Order {order} has been moved to {day:day}, and would be delivered twice. Update the plan.")
            yield message.format(order=order.label, day=order.date)


def used_twice(
    plan: Plan, days: Sequence[dt.date], before: Progress, after: Progress, load: Callable[[int], Plan]
) -> Iterator[tuple[Message, list[dt.date]]]:
    """The tankers that releasing these days of the plan would put in two places, each with the other day.

    A delay is a fact, and so is an overlap that is in force already: what follows from them must be releasable.
    """
    near = sorted({day for each in days for day in days_beside((each, each))} - set(days))
    shifts = [shift for shift in plan.shifts if shift.date in days]
    for message, late, following in tankers_used_twice(shifts, released_shifts(after, near, load)):
        one, other = (
            [shift for shift in released_shifts(before, [each.date], load) if shift.tanker.code == each.tanker.code]
            for each in (late, following)
        )
        if not ((late.date in days and is_delayed(plan, late.shift_id)) or any(tankers_used_twice(one, other))):
            yield sentences(message, _REPLAN), list({late.date, following.date} - set(days))


def is_delayed(plan: Plan, shift_id: ShiftId) -> bool:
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
