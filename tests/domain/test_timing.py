import random

import pytest

from domain.model import Opening, OpeningHours
from domain.rules import timing
from domain.rules.timing import Activity
from tests.support.builders import MONDAY, tanker


def shortest_by_the_minute(tasks, limit, rest):
    """Tries every start, and at every minute every choice of driving, waiting, resting or working."""

    def may_start(task, now):
        spans = [(o.start, o.end) for o in task.hours.openings] or [(0, 999)]
        return task.earliest <= now <= task.latest and any(a <= now <= b - task.minutes for a, b in spans)

    lengths = []
    for start in range(int(tasks[0].latest) + 1):
        states = {(start, 0, 0, 0)}  # the time, the task ahead, minutes driven towards it, minutes since a break
        seen = set()
        while states:
            state = min(states)
            states.remove(state)
            now, index, driven, stint = state
            if state in seen or now > tasks[-1].latest:
                continue
            seen.add(state)
            if index == len(tasks):
                lengths.append(now - start)
                break
            states |= {(now + 1, index, driven, stint), (now + rest, index, driven, 0)}
            if driven < tasks[index].drive and stint < limit:
                states.add((now + 1, index, driven + 1, stint + 1))
            if driven == tasks[index].drive and may_start(tasks[index], now):
                states.add((now + tasks[index].minutes, index + 1, 0, stint))
    return min(lengths, default=None)


@pytest.mark.parametrize("seed", range(150))
def test_the_shortest_shift_is_found_whenever_there_is_one(seed):
    rng = random.Random(seed)
    limit, rest = rng.randint(3, 9), rng.randint(1, 4)
    tasks = [Activity(0, rng.randint(0, 2), latest=12)]
    for n in range(rng.randint(1, 4)):
        opens, edges = rng.randint(0, 12) + 7 * n, sorted(rng.sample(range(60), 4))
        window = {"earliest": opens, "latest": opens + rng.randint(0, 18)} if rng.random() < 0.6 else {}
        spans = (Opening(*edges[:2]), Opening(*edges[2:])) if rng.random() < 0.4 else ()
        tasks.append(Activity(rng.randint(0, 7), rng.randint(0, 3), hours=OpeningHours(spans), **window))
    tasks.append(Activity(rng.randint(1, 7), 0, latest=60))
    truck = tanker(1000, break_after_hours=limit / 60, break_minutes=rest)

    found = timing.options(truck, MONDAY, tasks, 0)
    expected = shortest_by_the_minute(tasks, limit, rest)
    assert (timing.shortest(found).minutes if found else None) == pytest.approx(expected)
    if found:
        times = timing.timetable(truck, tasks, timing.shortest(found))
        assert times.starts[-1] - times.starts[0] == pytest.approx(expected)
        assert all(t.earliest - 1e-6 <= start <= t.latest + 1e-6 for t, start in zip(tasks, times.starts, strict=True))
