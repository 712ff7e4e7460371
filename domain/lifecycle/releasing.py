"""Releasing a plan, marking how its orders went, and carrying orders to another day."""

import datetime as dt
import itertools
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from domain.errors import NotAllowed
from domain.lifecycle.adjacent_shifts import moment
from domain.messages import Message, msg, tr
from domain.model import Carried, LineId, Order, Plan, Priority, Release, Shift, ShiftId, State, Tables, Trip
from domain.model.progress import line_of
from domain.rules.cautions import cut_orders
from domain.rules.checks.loads import IMPOSSIBLE_LOADS

GRACE = dt.timedelta(minutes=15)  # a replan from 10:30 is released a little after 10:30


def obstacles(plan: Plan, tables: Tables, in_force: Iterable[Plan]) -> list[Message]:
    """Why the plan cannot be released in place of those that are in force for its days."""
    progress = tables.progress
    # A trip that has gone out is a fact, even if its depot has since run out.
    begun = {(s.shift_id, n) for s in plan.shifts for n, t in enumerate(s.trips, 1) if t.lock and t.lock.is_begun}
    found = [v.in_full for v in plan.violations if v.breach in IMPOSSIBLE_LOADS and (v.shift_id, v.trip) not in begun]
    for order in progress.served_twice(plan.litres_by_order, tables.orders, plan.span):
        found.append(msg("Order {order} would be delivered twice. Update the plan.", order=order.label))
    own = _assignments(plan)
    for other in in_force:
        for order, shift_id in _assignments(other) - own:
            if line_of(order) in progress.outcomes and shift_id.date in plan.days:
                found.append(
                    msg(
                        "Order {order} has already gone out on tanker {tanker}, which this plan does not show. "
                        "Open the released plan, and replan from there."
                    ).format(order=order.label, tanker=shift_id.tanker)
                )
    return sorted(found, key=str)


def changed_too_late(plan: Plan, in_force: Sequence[Shift], now: dt.datetime) -> list[Message]:
    """The tankers for which the plan and the released shifts disagree about a loading that is past."""

    def past(shifts: Iterable[Shift]) -> set[tuple[ShiftId, int, frozenset[tuple[object, ...]]]]:
        return {
            (shift.shift_id, round(trip.load_start), frozenset(_on_board(trip)))
            for shift in shifts
            for trip in shift.trips
            if moment(shift.date, trip.load_start) < now - GRACE
        }

    first: dict[ShiftId, int] = {}
    for shift_id, start, _ in past(plan.shifts) ^ past(in_force) if in_force else ():
        first[shift_id] = min(start, first.get(shift_id, start))
    return [
        msg("Tanker {code}, loading at {time:clock} on {day:day}", code=shift_id.label, time=start, day=shift_id.date)
        for shift_id, start in sorted(first.items())
    ]


def release(tables: Tables, plan: Plan, number: int) -> Tables:
    """It takes the place of any other plan on its days."""
    cut = cut_orders(plan)
    litres: dict[dt.date, Counter[LineId]] = {day: Counter() for day in plan.days}
    for shift in plan.shifts:
        for delivery in (delivery for trip in shift.trips for call in trip.calls for delivery in call):
            order = delivery.order
            litres[shift.date][line_of(order)] += order.litres if order in cut else delivery.litres
    releases = {**tables.progress.releases, **{day: Release(number, dict(each)) for day, each in litres.items()}}
    return replace(tables, progress=replace(tables.progress, releases=releases))


def withdraw(tables: Tables, number: int) -> Tables:
    progress = tables.progress
    own = [release for release in progress.releases.values() if release.plan == number]
    if any(line in progress.outcomes for release in own for line in release.litres):
        raise NotAllowed(msg("Some of its orders are marked delivered or failed. Clear those marks first."))
    releases = {day: release for day, release in progress.releases.items() if release.plan != number}
    return replace(tables, progress=replace(progress, releases=releases))


def mark(tables: Tables, orders: Collection[Order], outcome: State | None) -> Tables:
    """As delivered or failed; with no outcome, as merely planned again."""
    progress = tables.progress
    for order in orders:
        if progress.plan_of(order) is None:
            raise NotAllowed(msg("Order {order} is not in a released plan. Release its plan first.", order=order.label))
        carried = progress.carried.get(line_of(order))
        if carried and progress.state(order) is State.FAILED and outcome is not State.FAILED:
            raise NotAllowed(
                msg("Order {order} was carried on as {carried}. Remove that order first.").format(
                    order=order.label, carried=carried.number
                )
            )
    lines = set(map(line_of, orders))
    outcomes = {line: state for line, state in progress.outcomes.items() if line not in lines}
    outcomes |= dict.fromkeys(lines, outcome) if outcome else {}
    return replace(tables, progress=replace(progress, outcomes=outcomes))


def to_carry(plan: Plan, tables: Tables) -> dict[Order, int]:
    """The plan's unserved and failed orders that are still stored, with the litres that may be carried."""
    stored = {line_of(order): order for order in tables.orders}
    failed = (order for order in plan.litres_by_order if tables.progress.state(order) is State.FAILED)
    most = {order: order.litres for order in failed} | {entry.order: entry.litres for entry in plan.unserved}
    litres = {o: min(most[o], _litres_left(tables, stored[line_of(o)])) for o in most if line_of(o) in stored}
    return {order: amount for order, amount in litres.items() if amount}


def _litres_left(tables: Tables, order: Order) -> int:
    """All of a failed order, and otherwise what no released plan delivers."""
    progress, line = tables.progress, line_of(order)
    if line in progress.carried:
        return 0
    if progress.state(order) is State.FAILED:
        return order.litres
    return max(0, order.litres - sum(release.litres.get(line, 0) for release in progress.releases.values()))


def carry(tables: Tables, litres: Mapping[Order, int], day: dt.date, as_urgent: bool) -> Tables:
    """Each becomes a new order, so that the old day's record stays true and its file can be imported again."""
    taken = {order.number for order in tables.orders}
    numbers: dict[str, str] = {}
    carried, new = dict(tables.progress.carried), []
    stored = {line_of(order): order for order in tables.orders}
    for planned, amount in litres.items():
        order = stored.get(line_of(planned), planned)  # the plan's copy may name a station that has a new code now
        if line_of(order) not in stored or not 0 < amount <= _litres_left(tables, order):
            raise NotAllowed(
                msg("Order {order} is neither unserved nor failed, or has been carried already.", order=order.label)
            )
        if order.number not in numbers:
            stem = re.sub(r" \(\d+\)$", "", order.number)
            numbers[order.number] = next(n for count in itertools.count(2) if (n := f"{stem} ({count})") not in taken)
            taken.add(numbers[order.number])
        carried[line_of(order)] = Carried(numbers[order.number], day, amount)
        new.append(
            replace(
                order,
                number=numbers[order.number],
                date=day,
                litres=amount,
                priority=Priority.URGENT if as_urgent else order.priority,
                min_litres=None if order.min_litres is None else min(order.min_litres, amount),
                max_litres=order.max_litres if amount == order.litres else None,
                last_date=order.last_date if order.last_day > day else None,
                one_of="",
                load_after=None,
                notes="; ".join(filter(None, (order.notes, tr("Carried from {day:day}", day=order.date)))),
            )
        )
    return replace(tables, orders=(*tables.orders, *new), progress=replace(tables.progress, carried=carried))


def without_orders(tables: Tables, orders: Collection[Order]) -> Tables:
    """Removing an order that was carried here gives the litres back to the one that it came from."""
    keys = {order.key for order in orders}
    carried = {line: to for line, to in tables.progress.carried.items() if (to.number, line[1]) not in keys}
    progress = tables.progress if carried == tables.progress.carried else replace(tables.progress, carried=carried)
    return replace(tables, orders=tuple(order for order in tables.orders if order.key not in keys), progress=progress)


def _assignments(plan: Plan) -> set[tuple[Order, ShiftId]]:
    return {(drop.order, shift.shift_id) for shift in plan.shifts for trip in shift.trips for drop, _ in trip.loading()}


def _on_board(trip: Trip) -> Iterator[tuple[object, ...]]:
    drops = (drop for stop in trip.stops for drop in stop.drops)
    return ((trip.depot.code, drop.order.key, drop.compartment, drop.litres) for drop in drops)
