"""The times and breaks of a shift whose sequence is fixed (rules 7, 8, 10, 11 and 15).

The search is exact. It branches on which opening span each activity uses, and on whether the driver
rests on arrival before a break falls due, and keeps only the options that no other option beats.
"""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from domain.model import Break, OpeningHours, Tanker, TimeSpan
from domain.model.fleet import no_limit

TOLERANCE = 1e-6  # minutes
INSTANT = 0.01  # minutes; even a loading that takes no time cannot begin as a closure does


@dataclass(frozen=True)
class Activity:
    """A loading, a stop or the last return: the drive to it, its length, and when it may start."""

    drive: float
    minutes: float
    earliest: float = -math.inf
    latest: float = math.inf
    hours: OpeningHours = OpeningHours()
    blocked: tuple[TimeSpan, ...] = ()  # it may not start inside these
    closed: tuple[TimeSpan, ...] = ()  # nor overlap these
    is_past: bool = False  # it began at `earliest`, even if the tanker could not have been there by the tables

    def starts(self, day: dt.date, after: float) -> Iterator[TimeSpan]:
        """The ranges in which it may start, for a tanker that is there from `after`."""
        after = max(after, self.earliest)
        if after > self.latest + TOLERANCE:
            return
        blocked = (
            sorted((*self.blocked, *((a - max(self.minutes, INSTANT), b) for a, b in self.closed)))
            if self.closed
            else self.blocked
        )
        for opens, closes in self.hours.spans(day, after, self.minutes - TOLERANCE):
            if opens > self.latest + TOLERANCE:
                return
            first, last = max(opens, self.earliest), min(closes - self.minutes, self.latest)
            for start, end in blocked:
                if start >= last:
                    break
                if start + TOLERANCE >= max(first, after):
                    yield first, start
                first = max(first, end)
            if first == math.inf:
                return
            if not blocked or first <= last + TOLERANCE:
                yield first, last


class Option(NamedTuple):
    """A way through the activities so far. Begun at t, up to `start_by`, it ends at max(end, t + busy)."""

    end: float
    busy: float
    start_by: float
    stint: float
    opens: float = -math.inf
    rested: bool = False
    before: "Option | None" = None

    @property
    def minutes(self) -> float:
        return max(self.busy, self.end - self.start_by)

    def beats(self, other: "Option") -> bool:
        return (
            self.end <= other.end
            and self.busy <= other.busy
            and self.start_by >= other.start_by
            and self.stint <= other.stint
        )


@dataclass(frozen=True)
class Timetable:
    start: float
    arrivals: tuple[float, ...]
    starts: tuple[float, ...]
    breaks: tuple[Break, ...]


def options(
    tanker: Tanker, day: dt.date, activities: Sequence[Activity], earliest: float, relax: bool = False
) -> list[Option]:
    """The ways to do all the activities in their windows, beginning no sooner than `earliest`.

    With `relax`, a limit that cannot be met is moved just far enough, so that a late plan has times.
    """
    limit = no_limit(tanker.break_after_hours, 60)
    to_drive = sum(activity.drive for activity in activities)
    found = [Option(earliest, 0.0, math.inf, 0.0)]
    for activity in activities:
        to_drive -= activity.drive
        ways: list[tuple[Option, float, float, bool]] = []
        for option in found:
            due, stint = _breaks_due(option.stint, activity.drive, limit)
            travel = activity.drive + due * tanker.break_minutes
            if stint + to_drive <= limit + TOLERANCE:
                stint = 0.0  # no further break can fall due, so stints no longer tell options apart
            elif stint > 0 and tanker.break_minutes:
                ways.append((option, travel + tanker.break_minutes, 0.0, True))
            ways.append((option, travel, stint, False))
        extended = [option for way in ways for option in _do(activity, day, *way)]
        if activity.is_past and not extended:
            extended = [_as_it_was(activity, *way[:3]) for way in ways if not way[3]]
        elif relax and not extended:
            arrival = min(option.end + travel for option, travel, *_ in ways)
            activity = replace(activity, hours=OpeningHours(), closed=())
            start = max(arrival, activity.earliest, next(replace(activity, latest=math.inf).starts(day, arrival))[0])
            activity = replace(activity, latest=max(start, activity.latest))
            extended = [option for way in ways for option in _do(activity, day, *way)]
        found = []
        for option in sorted(extended, key=lambda o: (o.end, o.busy, -o.start_by, o.stint)):
            if not any(kept.beats(option) for kept in found):
                found.append(option)
    return found


def shortest(found: Sequence[Option]) -> Option:
    """The option with the shortest shift and, of those, the earliest."""
    least = min(option.minutes for option in found)
    return min((o for o in found if o.minutes <= least + TOLERANCE), key=lambda o: (o.end, o.busy))


def timetable(tanker: Tanker, activities: Sequence[Activity], chosen: Option) -> Timetable:
    steps = []
    step = chosen
    while step.before is not None:
        steps.append(step)
        step = step.before
    limit = no_limit(tanker.break_after_hours, 60)
    clock, stint = chosen.end - chosen.minutes, 0.0
    arrivals, starts, breaks = [], [], []
    for activity, step in zip(activities, reversed(steps), strict=True):
        left = activity.drive
        for _ in range(_breaks_due(stint, left, limit)[0]):
            driven = max(0.0, limit - stint)
            breaks.append(Break(clock + driven, tanker.break_minutes))
            clock, left, stint = clock + driven + tanker.break_minutes, left - driven, 0.0
        clock, stint = clock + left, stint + left
        arrivals.append(clock)
        if step.rested:
            breaks.append(Break(clock, tanker.break_minutes))
            clock, stint = clock + tanker.break_minutes, 0.0
        clock = max(clock, step.opens)
        if activity.is_past and clock > activity.earliest:
            clock = arrivals[-1] = activity.earliest
            breaks = [rest for rest in breaks if rest.start + rest.minutes <= clock + TOLERANCE]
        starts.append(clock)
        clock += activity.minutes
    return Timetable(chosen.end - chosen.minutes, tuple(arrivals), tuple(starts), tuple(breaks))


def _breaks_due(stint: float, drive: float, limit: float) -> tuple[int, float]:
    """The breaks that a leg forces, each taken as late as allowed, and the driving since the last one."""
    stint += drive
    if stint <= limit + TOLERANCE:
        return 0, stint
    due = math.ceil((stint - TOLERANCE) / limit) - 1
    return due, stint - due * limit


def _as_it_was(activity: Activity, option: Option, travel: float, stint: float) -> Option:
    end, start_by = (
        activity.earliest + activity.minutes,
        option.start_by if option.before else activity.earliest - travel,
    )
    return Option(end, end - start_by, start_by, stint, activity.earliest, False, option)


def _do(
    activity: Activity, day: dt.date, option: Option, travel: float, stint: float, rested: bool
) -> Iterator[Option]:
    arrival, busy = option.end + travel, option.busy + travel
    for opens, last in activity.starts(day, arrival):
        start_by = min(option.start_by, last - busy)
        end = max(arrival, opens) + activity.minutes
        yield Option(end, busy + activity.minutes, start_by, stint, opens, rested, option)
        if last >= option.start_by + busy:  # even the latest start makes this span; later ones only add waiting
            return
