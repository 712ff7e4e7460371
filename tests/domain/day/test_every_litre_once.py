"""Random days of edits, delays, breakdowns, failures and carries, against a ledger of what really went into tanks."""

import datetime as dt
import random
import re
import threading
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import pytest

from app.services.plans import planning
from app.services.plans.drafts import Review
from domain.editing import events, locking, moves
from domain.editing.plan_refs import PlanRef
from domain.errors import UserError
from domain.lifecycle import carrying, recording, releasing, updating
from persistence.database.store import StoredPlan
from solver.control import Effort
from tests.support.random_cases import random_case
from tests.support.random_edits import replanned, some_moment, some_ref, some_target

pytestmark = pytest.mark.usefixtures("engine")


def root(order):
    """An order and those that were made by carrying it have the same."""
    return re.sub(r" \(\d+\)$", "", order.number), order.product


def where(line):
    return line.shift_id[:2], line.order, (line.trip, line.earlier)


class Office:
    def __init__(self, seed):
        self.rng, problem = random.Random(seed), random_case(seed, orders=14, tankers=4)
        self.tables, self.days = problem.tables, (*problem.days, problem.days[-1] + dt.timedelta(days=1))
        self.ordered = {order.key: order for order in problem.orders}
        self.plans, self.plan, self.done = {}, None, Counter()
        self.in_tanks = {}

    def work(self):
        steps = [self.edit, self.delay, self.break_down, self.replan, self.decide, self.decide, self.plan_day]
        for day in self.days:
            self.day, self.plan = day, None
            for step in (
                self.plan_day,
                self.release,
                *self.rng.choices([*steps, *[self.release, self.record] * 3], k=16),
            ):
                with suppress(UserError):
                    if (self.plan or step == self.plan_day) and step() is not False:
                        self.done[step.__name__] += 1
                self.check()

    def current(self):
        review = Review(self.plan, self.tables)
        return review.problem, review.current

    def plan_day(self):
        problem = planning.make_problem(self.tables, (self.day, self.day))
        problem, kept = planning.with_released_locked(problem, self.tables, lambda n: StoredPlan(n, self.plans[n], ()))
        effort = Effort(iterations=100, threads=1)
        self.plan = planning.solve(problem, effort, threading.Event(), lambda *_: None, kept=kept).plan

    def release(self):
        in_force = [self.plans[number] for number in self.tables.progress.plans_for(self.plan.span)]
        if releasing.obstacles(self.plan, self.tables, in_force):
            return False
        self.plans[len(self.plans) + 1] = self.plan
        self.tables = releasing.release(self.tables, self.plan, len(self.plans))

    def edit(self):
        problem, plan = self.current()
        if ref := some_ref(self.rng, plan):
            self.plan = moves.move(problem, plan, ref, some_target(self.rng, plan))

    def delay(self):
        problem, plan = self.current()
        if plan.shifts:
            ref = events.next_work(plan, PlanRef(self.rng.choice(plan.shifts).shift_id), some_moment(self.rng, plan))
            self.plan = events.delay(problem, plan, ref, self.rng.choice((-15, 20, 90)))

    def break_down(self):
        plan = self.current()[1]
        if not plan.shifts:
            return False
        shift = self.rng.choice(plan.shifts)
        now = dt.datetime.combine(shift.date, dt.time()) + dt.timedelta(
            minutes=self.rng.randint(0, 200) + int(shift.start)
        )
        absence = events.breakdown(shift.tanker.code, now, self.rng.choice((None, now + dt.timedelta(hours=3))))
        self.tables = replace(self.tables, absences=(*self.tables.absences, absence))
        done = recording.done_trips(plan, self.tables.progress)
        self.plan = events.break_down(
            updating.problem_of(plan, self.tables), plan, absence, self.rng.choice((None, 0, 1)), done
        )

    def replan(self):
        problem, plan = self.current()
        done = recording.done_trips(plan, self.tables.progress)
        self.plan = replanned(
            problem, locking.as_of(problem, plan, some_moment(self.rng, plan), (), done), iterations=50
        )

    def record(self):
        lines = [line for line in recording.stop_lines(self.plan) if self.rng.random() < 0.4]
        litres = {line: self.rng.choice((line.litres, line.litres, line.litres // 2, 0)) for line in lines}
        entries = {line: recording.Taken(n, line.start + self.rng.choice((0, 200))) for line, n in litres.items()}
        self.tables = recording.record(self.tables, self.plan, entries)
        self.in_tanks |= {where(line): n for line, n in litres.items()}
        return bool(lines)

    def decide(self):
        if not (left := carrying.to_carry(self.plan, self.tables)):
            return False
        order = self.rng.choice(list(left))
        litres = {order: self.rng.choice((left[order], left[order] // 2 + 1))}
        day = self.day + dt.timedelta(days=self.rng.randrange(2))
        self.tables = (
            carrying.drop(self.tables, litres)
            if self.rng.random() < 0.3
            else carrying.carry(self.tables, litres, day, False)
        )

    def check(self):
        delivered, coming, counted, progress = Counter(), Counter(), Counter(), self.tables.progress
        for (_, order, _), litres in self.in_tanks.items():
            delivered[root(order)] += litres
        for day, release in progress.releases.items():
            for line in recording.stop_lines(self.plans[release.plan]):
                if line.shift_id.date == day and where(line) not in self.in_tanks:
                    coming[root(line.order)] += line.litres
        by_accounts = Counter()
        for order in self.tables.orders:
            own = progress.account(order)
            parts = own.delivered, own.planned, own.dropped, own.failed, own.open
            assert min(*parts, own.carried) >= 0 and sum(parts) + own.carried == order.litres
            counted[root(order)] += sum(parts)
            by_accounts[root(order)] += own.delivered + own.extra
        assert +by_accounts == +delivered
        assert counted == {key: order.litres for key, order in self.ordered.items()}
        for key, order in self.ordered.items():
            assert delivered[key] + coming[key] <= order.most_litres, order


@pytest.mark.parametrize("first", range(0, 60, 20))
def test_each_litre_is_in_one_state_and_is_never_delivered_or_counted_twice(first):
    done = Counter()
    for seed in range(first, first + 20):
        office = Office(seed)
        office.work()
        done += office.done
    assert min(done[name] for name in ("release", "edit", "delay", "break_down", "replan", "record", "decide")) >= 10
