"""Who loads in which bay of each depot, and who queues. A plan names no bays, so each loading takes the first free."""

import datetime as dt
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from domain.editing.plan_refs import PlanRef
from domain.model import Depot, Plan, TimeSpan
from domain.model.hours import minutes_between

_SLACK = 0.02  # minutes; other days' slots are stored as clock times


class LaneKind(Enum):
    BAY = auto()
    OVERBOOKED = auto()
    QUEUE = auto()
    SHUT = auto()  # the only lane of a depot that has no bays, on a day with an absence


class Turn(NamedTuple):
    """A loading, or the wait for one, in minutes after 00:00 of the plan's first day."""

    start: float
    end: float
    ref: PlanRef | None  # None for a loading of another day's released plan


class Lane(NamedTuple):
    kind: LaneKind
    number: int  # from 1, among the depot's lanes of its kind
    turns: list[Turn]


class BayLanes:
    def __init__(self, plan: Plan) -> None:
        self._first_day = plan.first_day
        self.lanes: dict[Depot, list[Lane]] = {}
        self.waits: dict[PlanRef, TimeSpan] = {}  # by trip, in its shift's minutes
        self.late_starts: dict[str, set[PlanRef]] = defaultdict(set)  # by depot: those that set out later instead
        depots = {depot.code: depot for depot in plan.depots if depot.has_queue}
        loadings: dict[str, list[Turn]] = defaultdict(list)
        for code, start in plan.locks.taken_slots(plan.first_day):
            if code in depots:
                loadings[code].append(Turn(start, start + depots[code].loading_minutes, None))
        for shift in plan.shifts if depots else ():
            offset, shift_id = self.offset(shift.date), shift.shift_id
            for number, trip in enumerate(shift.trips, 1):
                turn = Turn(offset + trip.load_start, offset + trip.load_end, PlanRef(shift_id, number))
                loadings[trip.depot.code].append(turn)
        for code, depot in depots.items():
            turns = sorted(loadings[code], key=lambda turn: turn.start)
            queue = sorted(self._queue(plan, depot, turns), key=lambda turn: turn.start)
            if turns or any(code in tanker.loading_depots for tanker in plan.fleet):
                self.lanes[depot] = [*_bays(turns, depot.bays or 0), *_lanes(LaneKind.QUEUE, _stacked(queue))]

    def offset(self, day: dt.date) -> int:
        return minutes_between(self._first_day, day)

    def _queue(self, plan: Plan, depot: Depot, turns: Sequence[Turn]) -> Iterator[Turn]:
        starts = [turn.start for turn in turns]
        for at, (start, _, ref) in enumerate(turns):
            if not (ref and ref.shift_id and ref.trip):
                continue
            shift = plan.by_shift_id[ref.shift_id]
            offset, trip = self.offset(shift.date), shift.trips[ref.trip - 1]
            arrival = trip.approach.arrival if trip.approach else trip.load_start
            arrival = offset + (shift.trips[ref.trip - 2].back if ref.trip > 1 else arrival)
            may_be_late = ref.trip == 1 and shift.start > shift.tanker.shift_start + _SLACK
            if arrival > start - _SLACK and not may_be_late:
                continue
            first = bisect_left(starts, arrival - 2 * depot.loading_minutes)
            others = starts[first:at] + starts[at + 1 : bisect_left(starts, start + depot.loading_minutes)]
            opens, closes = _last_full(others, depot, start)
            wait = max(opens, arrival), min(closes, start)
            if wait[1] - wait[0] >= 0.5 and closes > start - depot.loading_minutes:
                self.waits[ref] = wait[0] - offset, wait[1] - offset
                yield Turn(*wait, ref)
            elif may_be_late and abs(closes - start) < 0.5:
                self.late_starts[depot.code].add(ref)


def _last_full(starts: Sequence[float], depot: Depot, before: float) -> TimeSpan:
    """The last stretch in which one more loading could not begin, since these would leave it no bay."""
    opens = closes = -math.inf
    minutes = depot.loading_minutes
    for first, last in zip(starts, starts[(depot.bays or 1) - 1 :], strict=False):
        if last - first < minutes - _SLACK and last - minutes < before - _SLACK:
            opens, closes = opens if last - minutes <= closes + _SLACK else last - minutes, first + minutes
    return opens, closes


def _stacked(turns: Sequence[Turn]) -> list[list[Turn]]:
    """In as few lanes as can be."""
    lanes: list[list[Turn]] = []
    for turn in turns:
        lane = next((lane for lane in lanes if lane[-1].end <= turn.start + _SLACK), None)
        lanes.append([turn]) if lane is None else lane.append(turn)
    return lanes


def _bays(turns: Sequence[Turn], count: int) -> list[Lane]:
    """Of a depot with more bays than loadings, only one spare bay is listed."""
    stacked = _stacked(turns)
    spare: list[list[Turn]] = [[] for _ in range(min(count, max(len(turns) + 1, 8)) - len(stacked))]
    return [*_lanes(LaneKind.BAY, stacked[:count] + spare), *_lanes(LaneKind.OVERBOOKED, stacked[count:])]


def _lanes(kind: LaneKind, stacked: Sequence[list[Turn]]) -> list[Lane]:
    return [Lane(kind, number, turns) for number, turns in enumerate(stacked, 1)]
