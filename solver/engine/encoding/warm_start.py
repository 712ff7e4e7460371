"""What a search that starts from a dispatcher's plan must keep, and what it should not disturb."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from domain.model.locks import Locks, ShiftId
from domain.model.orders import OrderKey
from domain.model.plan import Route, Shift
from domain.rules.checks.supply import Lifted


@dataclass(frozen=True)
class LockedStop:
    """A stop of a locked trip. To the engine it is one order that only this shift can serve, at exactly this time."""

    shift_id: ShiftId
    load_start: float
    start: float
    density: float
    back: float  # the end of its trip


@dataclass(frozen=True)
class OldPosition:
    shift_id: ShiftId
    trip: int
    previous: str  # the place before its stop


@dataclass
class WarmStart:
    routes: list[Route] = field(default_factory=list)  # these must keep the rules
    locked: dict[OrderKey, LockedStop] = field(default_factory=dict)
    old: dict[OrderKey, list[OldPosition]] = field(default_factory=dict)
    left_out: set[str] = field(default_factory=set)  # tankers that the search must not know of
    other_shifts: list[Shift] = field(default_factory=list)  # theirs, which hold bays all the same
    lifted: Lifted = field(default_factory=Counter)  # by the locked trips
    per_move: float = 0.0  # what taking an order off its shift has to save
    temperature: float = 1.0  # as a share of a fresh search's

    @cached_property
    def pieces(self) -> Counter[OrderKey]:
        return Counter(
            d.order.key for route in self.routes for trip in route.trips for call in trip.calls for d in call
        )

    def named_tankers(self, locks: Locks) -> set[str]:
        """Those that the plan or its locks tell apart from identical ones. Each is a kind of its own."""
        shift_ids = (*locks.locked_shifts, *(position.shift_id for each in self.old.values() for position in each))
        return {*locks.pins.values(), *locks.out_of_service, *locks.back_at, *(each.tanker for each in shift_ids)}
