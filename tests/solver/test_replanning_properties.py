import random
from collections import Counter
from contextlib import suppress

import pytest

from domain.editing import locking, moves
from domain.rules.checks.shift_limits import MIN_TRIPS
from domain.rules.checks.supply import DAILY_LIMIT
from domain.rules.evaluator import evaluate
from tests.support.builders import solved
from tests.support.random_cases import random_case
from tests.support.random_edits import locked_work, replanned, some_moment, some_ref, some_target

pytestmark = pytest.mark.usefixtures("engine")


def morning(seed):
    """Yields the name of each check that had something to check."""
    rng, base = random.Random(seed), random_case(seed, orders=14, tankers=4)
    plan = solved(base, iterations=200).plan
    for _ in range(14):
        problem, before, ref, action = base.with_locks(plan.locks), plan, some_ref(rng, plan), rng.random()
        if ref is None:
            return
        with suppress(moves.NotAllowed):
            if action < 0.4:
                plan = moves.move(problem, plan, ref, some_target(rng, plan))
                assert locked_work(plan) == locked_work(before)
                assert_as_if_evaluated_whole(problem, plan)
                yield "move"
            elif action < 0.6 and ref.shift_id:
                plan = locking.lock(problem, plan, ref)
            elif action < 0.65 and ref.shift_id:
                plan = locking.unlock(problem, plan, ref)
                assert set(locked_work(plan)) <= set(locked_work(before))
                yield "unlock"
            elif action < 0.72 and ref.order:
                plan = locking.pin(problem, plan, [ref.order], rng.choice(plan.fleet).code)
                assert_as_if_evaluated_whole(base.with_locks(plan.locks), plan)
                yield "pin"
            elif action < 0.8 and plan.locks.not_before is None:
                out = [tanker.code for tanker in plan.fleet if rng.random() < 0.2]
                plan = locking.as_of(problem, plan, some_moment(rng, plan), out, {})
                yield from check_begun_trips_are_kept(before, plan)
            else:
                plan = replanned(base, plan, rng.random() < 0.5, threads=rng.choice((1, 2)))
                assert locked_work(plan) == locked_work(before)
                yield "replan with locks" if locked_work(before) else "replan"
                yield from check_only_locked_work_breaks_rules(before, plan)


def assert_as_if_evaluated_whole(problem, plan):
    whole = evaluate(problem, [shift.route for shift in plan.shifts])
    assert whole.totals.cost == pytest.approx(plan.totals.cost)
    assert sorted(map(str, whole.violations)) == sorted(map(str, plan.violations))
    assert [(u.order, u.litres, u.cause) for u in whole.unserved] == [
        (u.order, u.litres, u.cause) for u in plan.unserved
    ]


def check_begun_trips_are_kept(before, after):
    for shift in before.shifts:
        for old, new in zip(shift.trips, after.by_shift_id[shift.shift_id].trips, strict=True):
            if old.load_start < after.locks.earliest(shift.date):
                assert new.lock.is_begun and new.calls == old.calls
                assert new.load_start == pytest.approx(old.load_start)
                yield "begun trip"


def check_only_locked_work_breaks_rules(before, plan):
    locked = {shift.tanker.code for shift in plan.shifts if all(trip.lock for trip in shift.trips)}
    held = {drop.order.key for trip in plan.trips if trip.lock for drop, _ in trip.loading()}
    for v in (v for v in plan.violations if v.breach != MIN_TRIPS):
        if v.trip:
            assert plan.by_shift_id[v.shift_id].trips[v.trip - 1].lock, v
        else:
            assert v.tanker in locked or v.order in held or (v.breach == DAILY_LIMIT and held), v
        yield "violation"
    for shift in plan.shifts:
        for trip in (trip for trip in shift.trips if not trip.lock):
            assert not plan.locks.is_closed(shift.shift_id)
            assert trip.load_start >= plan.locks.earliest(shift.date) - 1e-5
    if not (before.violations or any(order.max_litres or order.may_wait(plan.last_day) for order in plan.orders)):
        assert plan.rank[:-1] < before.rank[:-1] or plan.rank[-1] <= before.rank[-1] + 1e-3
        yield "no worse"


@pytest.mark.parametrize("first", range(0, 150, 50))
def test_locked_work_never_changes_and_a_replan_breaks_no_rule(first):
    checked = Counter(name for seed in range(first, first + 50) for name in morning(seed))
    for name in "move", "unlock", "pin", "begun trip", "replan", "replan with locks", "violation", "no worse":
        assert checked[name] >= 10, checked
