"""A plan on the board, and how it stands against today's data."""

import copy
import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property

from domain.editing import locking
from domain.errors import NotAllowed
from domain.lifecycle import recording, updating
from domain.lifecycle.staleness import why_stale
from domain.messages import Message, msg
from domain.model import Plan, Problem, State, Tables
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

    def after(self, edited: Plan) -> "Review":
        """An edit leaves a plan as up to date as it can be, so the checks seldom need repeating."""
        if self.stale or self.done:
            return Review(edited, self.tables, self)
        review = copy.copy(self)
        review.is_quick = True
        review.plan = review._settled = review.current = edited
        review.problem = self.problem if edited.locks == self.problem.locks else self.problem.with_locks(edited.locks)
        return review


def days_with_orders(tables: Tables) -> set[dt.date]:
    """The orders' dates, and the day after the last release if orders were left to wait for it."""
    dates, progress = {order.date for order in tables.orders}, tables.progress
    last = max(progress.releases, default=None)
    if last and any(o.date <= last < o.last_day and progress.state(o) is State.OPEN for o in tables.orders):
        dates.add(last + dt.timedelta(days=1))
    return dates


def _layout(plan: Plan) -> object:
    return {s.shift_id: [[[d.order.key for d in call] for call in trip.calls] for trip in s.trips] for s in plan.shifts}
