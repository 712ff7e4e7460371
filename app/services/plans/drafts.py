"""A plan on the board, and how it stands against today's data."""

import copy
import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from domain.editing import events, locking
from domain.editing.plan_refs import PlanRef
from domain.errors import NotAllowed
from domain.lifecycle import recording, updating
from domain.lifecycle.releasing import is_delayed as is_delayed
from domain.lifecycle.staleness import why_stale
from domain.messages import Message, msg
from domain.model import Plan, Problem, ShiftId, State, Tables
from domain.rules.evaluator import revise
from persistence.database.store import StoredPlan


@dataclass(eq=False)
class Draft:
    """One numbered plan through all its edits. It is on screen before the database has given it its number."""

    stored: StoredPlan
    is_deleted: bool = False

    def exchange(self, other: "Draft") -> None:
        """Swaps their contents. This one keeps its number and version."""
        own = self.stored
        self.stored, other.stored = replace(other.stored, number=own.number, version=own.version), own
        self.is_deleted, other.is_deleted = other.is_deleted, self.is_deleted

    @property
    def plan(self) -> Plan:
        return self.stored.plan

    @property
    def number(self) -> int | None:
        return self.stored.number


class Review:
    """A stored plan stays as it was until it is edited. Edits begin from `current`."""

    def __init__(self, plan: Plan, tables: Tables, earlier: "Review | None" = None) -> None:
        self.plan, self.tables = plan, tables
        self.done = recording.done_trips(plan, tables.progress)
        self._settled = locking.lock_done_trips(plan, self.done)
        self.problem = updating.problem_of(self._settled, tables)
        self.is_quick = earlier is not None and self.problem.borrow_legs(earlier.problem)

    @cached_property
    def stale(self) -> list[Message]:
        return why_stale(self.plan, self.tables, self.problem)

    @cached_property
    def current(self) -> Plan:
        is_same = self.plan.orders == self.problem.orders and self.plan.locks == self.problem.locks
        if is_same and not self.stale:
            return self._settled
        if self.problem.unknown_legs():
            raise NotAllowed(
                msg("A place in this plan has neither a position nor distances. Give it one or the other.")
            )
        return updating.bring_up_to_date(self.problem, self._settled)

    def warm_up(self) -> object:
        """Fills the caches. Unless `is_quick`, that computes all the legs, so call it on a worker thread."""
        result, self.is_quick = (self.problem.legs, self.stale), True
        return result

    def for_editing(self) -> tuple[Problem, Plan]:
        """Refused if updating would move the stops, since the dispatcher points at them as they are on screen."""
        if self.stale and _layout(self.current) != _layout(self.plan):
            raise NotAllowed(msg("Some of this plan's orders or tankers are gone. Update the plan first."))
        return self.problem, self.current

    def with_tables(self, tables: Tables, plan: Plan | None = None) -> "Review":
        return Review(plan or self.plan, tables, self)

    def after(self, edited: Plan) -> "Review":
        """An edit leaves a plan as up to date as it can be, so the checks seldom need repeating."""
        if self.stale or self.done:
            return Review(edited, self.tables, self)
        review = copy.copy(self)
        review.is_quick = True
        review.plan = review._settled = review.current = edited
        review.problem = self.problem if edited.locks == self.problem.locks else self.problem.with_locks(edited.locks)
        return review


def without_delay(review: Review, shift_id: ShiftId, earlier: Plan | None) -> Plan:
    """Forgets the shift's delay, and the real times of its last trip with any. That loads as in the earlier plan."""
    problem, plan = review.for_editing()
    delayed = {each: until for each, until in plan.locks.delayed.items() if each != shift_id}
    problem, shift = problem.with_locks(replace(plan.locks, delayed=delayed)), plan.by_shift_id[shift_id]
    number = max((n for n, trip in enumerate(shift.trips, 1) if trip.lock and trip.lock.known), default=0)
    if number and shift_id not in plan.locks.delayed:
        trip, old = shift.trips[number - 1], earlier.by_shift_id.get(shift_id) if earlier else None
        start = next((t.load_start for t in (old.trips if old else ()) if t.calls == trip.calls), trip.load_start)
        shift = events.set_time(problem, plan, PlanRef(shift_id, number), start).by_shift_id[shift_id]
        lock = shift.trips[number - 1].lock
        assert lock is not None
        is_begun = number <= review.done.get(shift_id, 0) or start < plan.locks.earliest(shift.date)
        trip = replace(shift.trips[number - 1], lock=replace(lock, known=0))
        trip = trip if is_begun or lock.offers or lock.is_cut_short else replace(trip, lock=None)
        shift = replace(shift, trips=(*shift.trips[: number - 1], trip, *shift.trips[number:]))
    return revise(problem, plan, [shift.route.without_slots()])


def without_offers(review: Review, lines: Iterable[recording.OrderAtStop]) -> Plan | None:
    """What these lines left on board is offered to no one any more. None if it never was."""
    plan = None
    for line in lines:
        trip = review.plan.by_shift_id[line.shift_id].trips[line.trip - 1]
        if any((offer.left_at, offer.left_of) == (line.stop, line.order.key) for offer in trip.offers):
            problem, current = review.for_editing()
            plan = events.offer(problem, plan or current, line.ref, 0, line.ref)
    return plan


def days_with_orders(tables: Tables) -> set[dt.date]:
    """The orders' dates, and the day after the last release if orders were left to wait for it."""
    dates, progress = {order.date for order in tables.orders}, tables.progress
    last = max(progress.releases, default=None)
    if last and any(o.date <= last < o.last_day and progress.state(o) is State.OPEN for o in tables.orders):
        dates.add(last + dt.timedelta(days=1))
    return dates


def _layout(plan: Plan) -> object:
    return {s.shift_id: [[[d.order.key for d in call] for call in trip.calls] for trip in s.trips] for s in plan.shifts}
