"""A shift's trips in pixels. Painting and hit testing both use these, so they cannot disagree."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.window.board.timeline.bay_lanes import Turn
from app.window.board.timeline.scale import Scale
from domain.editing.plan_refs import PlanRef, Target
from domain.model import Shift, ShiftId, Trip

_LEAST_WIDTH = 7  # of a loading or a stop, however brief
_EDGE = 5  # how far into a trip a drop still means a trip of its own


class PixelSpan(NamedTuple):
    left: float
    right: float

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    def contains(self, x: float) -> bool:
        return self.left <= x < self.right


@dataclass(frozen=True)
class Bar:
    number: int
    trip: Trip
    whole: PixelSpan
    approach: PixelSpan | None
    loading: PixelSpan
    stops: tuple[PixelSpan, ...]

    def block(self, stop: int | None) -> PixelSpan:
        return self.stops[stop - 1] if stop and stop <= len(self.stops) else self.loading


def lay_out(shift: Shift | None, scale: Scale) -> list[Bar]:
    """Brief blocks are widened, and nudge the next ones along, so that each can be seen and clicked."""
    taken = -math.inf

    def place(start: float, end: float, least: int = _LEAST_WIDTH) -> PixelSpan:
        nonlocal taken
        left = max(round(scale.x(start)), taken)
        taken = max(round(scale.x(end)), left + least)
        return PixelSpan(left, taken)

    bars = []
    for number, trip in enumerate(shift.trips if shift else (), 1):
        approach = place(trip.approach.start, trip.approach.arrival, least=2) if trip.approach else None
        loading = place(trip.load_start, trip.load_end)
        stops = tuple(place(stop.start, stop.end) for stop in trip.stops)
        way_back = place(trip.stops[-1].end, trip.back, least=2)
        bars.append(Bar(number, trip, PixelSpan((approach or loading).left, way_back.right), approach, loading, stops))
    return bars


def lay_out_lane(turns: Sequence[Turn], scale: Scale) -> list[tuple[Turn, PixelSpan]]:
    """A brief turn is widened as far as the next one leaves room."""
    lefts = [*(round(scale.x(turn.start)) for turn in turns), math.inf]
    return [
        (turn, PixelSpan(left, max(round(scale.x(turn.end)), min(left + _LEAST_WIDTH, after), left + 1)))
        for turn, left, after in zip(turns, lefts, lefts[1:], strict=False)
    ]


def bar_of(bars: Sequence[Bar], trip: int | None) -> Bar | None:
    return bars[trip - 1] if trip and trip <= len(bars) else None


def ref_in(shift_id: ShiftId, bars: Sequence[Bar], x: float) -> PlanRef:
    for bar in bars:
        if bar.whole.contains(x):
            stops = (number for number, stop in enumerate(bar.stops, 1) if stop.contains(x))
            return PlanRef(shift_id, bar.number, next(stops, None))
    return PlanRef(shift_id)


def target_in(shift_id: ShiftId, bars: Sequence[Bar], x: float, is_trip: bool) -> Target:
    for bar in () if is_trip else bars:
        left, right = bar.whole
        start = left + min(_EDGE, (bar.loading.right - left) / 3)
        end = right - min(_EDGE, (right - bar.stops[-1].middle) / 3)
        if start <= x < end:
            return Target(shift_id, bar.number, 1 + sum(stop.middle < x for stop in bar.stops))
    return Target(shift_id, 1 + sum(bar.whole.middle < x for bar in bars))


def insertion_x(bars: Sequence[Bar], target: Target) -> float:
    """Where the mark for a target goes, in a shift that has trips."""
    bar = bar_of(bars, target.trip)
    if bar is None:
        return bars[-1].whole.right + _EDGE
    if target.stop is None:
        return (bars[bar.number - 2].whole.right + bar.whole.left) / 2 if bar.number > 1 else bar.whole.left - _EDGE
    after = [bar.loading, *bar.stops][: target.stop][-1].right
    before = bar.stops[target.stop - 1].left if target.stop <= len(bar.stops) else bar.whole.right
    return (after + before) / 2
