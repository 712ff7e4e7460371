"""Ways to point at a part of a plan. Trips and stops count from 1, as on paper."""

from dataclasses import dataclass

from domain.model import OrderKey, ShiftId

BEST = 0
"""As a target's trip or stop: whichever position is best."""


@dataclass(frozen=True)
class PlanRef:
    """A shift, one of its trips, one of that trip's stops, or an order there.

    An order that no trip carries has no shift.
    """

    shift_id: ShiftId | None = None
    trip: int | None = None
    stop: int | None = None
    order: OrderKey | None = None

    @property
    def is_trip(self) -> bool:
        """Whether it is one whole trip or more."""
        return self.shift_id is not None and self.stop is None


@dataclass(frozen=True)
class Target:
    """Where something is to go, counted in the plan as it is before the move.

    With a `stop`, it goes into the trip before that stop; one past the last stop is the trip's end.
    Without, it becomes a trip of its own before that trip; one past the last trip is the shift's end.
    With no shift, it comes off the plan.
    """

    shift_id: ShiftId | None = None
    trip: int = 1
    stop: int | None = None


OFF_THE_PLAN = Target()
