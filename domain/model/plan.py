"""Routes, which say who takes what in which order, and the plan that the evaluator makes of them.

A plan holds its own copies of the places, tankers and orders, so it can be printed by itself.
Its times are minutes after 00:00 of the shift's date.
"""

import datetime as dt
import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from domain.messages import Message
from domain.model.crews import Absence, Crew, Roster, shift_id_of
from domain.model.fleet import Tanker
from domain.model.hours import DateRange, each_day
from domain.model.locks import Lock, Locks, Offer, ShiftId
from domain.model.orders import Order, OrderKey, Priority, Product
from domain.model.places import Depot, Station, Supply
from domain.model.settings import Objective, Settings
from domain.model.tanks import Proposal
from domain.model.violations import Violation

CO2_KG_PER_LITRE = 2.68
USEFUL_EXCESS = 25  # per cent


@dataclass(frozen=True)
class Delivery:
    order: Order
    litres: int


Call = tuple[Delivery, ...]
"""What one stop delivers."""


class RouteTrip(NamedTuple):
    calls: tuple[Call, ...]
    depot: str = ""  # blank: wherever the evaluator finds best
    slot: float | None = None  # the start of its loading, which it keeps at a depot with bays for as long as it can
    locked: "Trip | None" = None


@dataclass(frozen=True)
class Route:
    tanker: Tanker  # as this shift's crew has it
    date: dt.date
    trips: tuple[RouteTrip, ...]

    @property
    def shift_id(self) -> ShiftId:
        return shift_id_of(self.tanker, self.date)

    @classmethod
    def of(cls, tanker: Tanker, date: dt.date, trips: Iterable[Iterable[Call]]) -> "Route":
        """From nothing but each trip's stops."""
        return cls(tanker, date, tuple(RouteTrip(tuple(calls)) for calls in trips))

    def with_trips(self, trips: Iterable[RouteTrip]) -> "Route":
        """Empty stops and trips are left out."""
        tidy = (trip if all(trip.calls) else trip._replace(calls=tuple(filter(None, trip.calls))) for trip in trips)
        return Route(self.tanker, self.date, tuple(trip for trip in tidy if trip.calls))

    def with_calls(self, change: Callable[[Call], Call]) -> "Route":
        """Locked trips stay as they are."""
        return self.with_trips(t if t.locked else t._replace(calls=tuple(map(change, t.calls))) for t in self.trips)

    def without_slots(self) -> "Route":
        return Route(self.tanker, self.date, tuple(trip._replace(slot=None) for trip in self.trips))


@dataclass(frozen=True)
class Drop:
    order: Order
    compartment: int | None  # None only in a trip whose load does not fit
    litres: int


def _litres_by_order(drops: Iterable[Drop]) -> Counter[Order]:
    litres: Counter[Order] = Counter()
    for drop in drops:
        litres[drop.order] += drop.litres
    return litres


@dataclass(frozen=True)
class Stop:
    station: Station
    km: float  # from the place before
    arrival: float
    start: float
    end: float
    drops: tuple[Drop, ...]

    @property
    def litres(self) -> int:
        return sum(drop.litres for drop in self.drops)

    @cached_property
    def call(self) -> Call:
        """What it delivers, whatever the compartments."""
        litres = _litres_by_order(self.drops)
        return tuple(Delivery(order, litres[order]) for order in sorted(litres, key=lambda order: order.key))


@dataclass(frozen=True)
class Approach:
    """The empty drive from a tanker's own depot to another, for the first loading of its shift."""

    origin: Depot
    km: float
    start: float
    arrival: float


@dataclass(frozen=True)
class Trip:
    """It ends where the next one loads, or at the tanker's own depot."""

    depot: Depot
    load_start: float
    load_end: float
    stops: tuple[Stop, ...]
    back: float
    km_back: float
    kg: float
    fuel_litres: float
    lock: Lock | None = None
    estimates: int | None = None  # how many of its legs are straight-line estimates; the oldest plans do not know
    approach: Approach | None = None
    destination: Depot | None = None  # if it ends at another depot than it loads at
    surcharge: float = 0.0  # what its load costs above the lowest prices

    @property
    def start(self) -> float:
        return self.approach.start if self.approach else self.load_start

    @property
    def offers(self) -> tuple[Offer, ...]:
        return self.lock.offers if self.lock else ()

    @property
    def end_depot(self) -> Depot:
        return self.destination or self.depot

    @property
    def leg_kms(self) -> list[float]:
        """Between its `place_codes`."""
        return [*([self.approach.km] if self.approach else []), *(stop.km for stop in self.stops), self.km_back]

    @cached_property
    def km(self) -> float:
        return sum(self.leg_kms)

    @cached_property
    def litres(self) -> int:
        return sum(stop.litres for stop in self.stops)

    @property
    def place_codes(self) -> list[str]:
        """In driving order, from where the approach starts, if it has one."""
        origin = [self.approach.origin.code] if self.approach else []
        return [*origin, self.depot.code, *(stop.station.code for stop in self.stops), self.end_depot.code]

    @property
    def calls(self) -> tuple[Call, ...]:
        return tuple(stop.call for stop in self.stops)

    def loading(self) -> list[tuple[Drop, Station]]:
        """What goes where in the tanker, front to back."""
        drops = [(drop, stop.station) for stop in self.stops for drop in stop.drops]
        return sorted(drops, key=lambda pair: pair[0].compartment or 0)


@dataclass(frozen=True)
class Break:
    start: float
    minutes: float


@dataclass(frozen=True)
class Return:
    """The arrival at the depot where a trip ends."""

    start: float


@dataclass(frozen=True)
class Shift:
    tanker: Tanker  # as this shift's crew has it
    date: dt.date
    trips: tuple[Trip, ...]
    breaks: tuple[Break, ...]
    driving_minutes: float
    cost: float

    @cached_property
    def shift_id(self) -> ShiftId:
        return shift_id_of(self.tanker, self.date)

    @property
    def route(self) -> Route:
        trips = (
            RouteTrip(t.calls, t.depot.code, t.load_start if t.depot.has_queue else None, t if t.lock else None)
            for t in self.trips
        )
        return Route(self.tanker, self.date, tuple(trips))

    @property
    def start(self) -> float:
        return self.trips[0].start

    @property
    def end(self) -> float:
        return self.trips[-1].back

    @property
    def km(self) -> float:
        return sum(trip.km for trip in self.trips)

    @property
    def litres(self) -> int:
        return sum(trip.litres for trip in self.trips)

    @property
    def fuel_litres(self) -> float:
        return sum(trip.fuel_litres for trip in self.trips)

    @cached_property
    def has_late_stop(self) -> bool:
        stops = (stop for trip in self.trips for stop in trip.stops)
        return any(stop.start > drop.order.window(self.date)[1] for stop in stops for drop in stop.drops)

    def value(self, objective: Objective) -> float:
        """Its part of the last figure in `Plan.rank`."""
        return (
            self.cost if objective is Objective.COST else self.fuel_litres if objective is Objective.FUEL else self.km
        )

    @property
    def approach_breaks(self) -> list[Break]:
        """Those before the first loading."""
        return [rest for rest in self.breaks if rest.minutes and rest.start < self.trips[0].load_start]

    def steps(self, trip: Trip) -> list[Stop | Break | Return]:
        """What follows a trip's loading, up to the next one, with the breaks in their place."""
        later = [t.load_start for t in self.trips[self.trips.index(trip) + 1 :]]
        breaks = [b for b in self.breaks if b.minutes and trip.load_end <= b.start < min(later, default=self.end)]
        steps: list[Stop | Break | Return] = [*trip.stops, Return(trip.back), *breaks]
        return sorted(steps, key=lambda step: step.start)


class Cause(StrEnum):
    """Why an order is unserved, from the hardest cause to remove to the easiest."""

    ACCESS = "access"
    LOAD = "load"
    TIME = "time"
    FLEET = "fleet"


@dataclass(frozen=True)
class Unserved:
    order: Order
    station: Station
    litres: int
    cause: Cause
    reason: Message


@dataclass(frozen=True)
class Totals:
    km: float
    cost: float
    fuel_litres: float
    trips: int
    shifts: int
    litres: int
    unserved_urgent: int
    unserved_normal: int
    tankers: int
    fill: float  # the share of the trips' room that is used

    @property
    def co2_kg(self) -> float:
        return self.fuel_litres * CO2_KG_PER_LITRE


@dataclass(frozen=True)
class Plan:
    settings: Settings
    products: tuple[Product, ...]
    first_day: dt.date
    last_day: dt.date
    shifts: tuple[Shift, ...]
    unserved: tuple[Unserved, ...]
    violations: tuple[Violation, ...]
    bound: float | None = None  # proven: no plan that is as good on the rest of `rank` has a lower value
    is_settled: bool = False  # proven: no plan is better on the rest of `rank`
    locks: Locks = field(default_factory=Locks)
    fleet: tuple[Tanker, ...] = ()  # idle tankers too
    orders: tuple[Order, ...] = ()  # all that it was made for
    crews: tuple[Crew, ...] = ()
    supply: tuple[Supply, ...] = ()
    depots: tuple[Depot, ...] = ()  # where the fleet is based or may load; older plans have none
    waiting: Mapping[Order, int] = field(default_factory=dict)  # the litres that are left for a later day's plan
    absences: tuple[Absence, ...] = ()  # those that touch its days
    proposals: Mapping[OrderKey, Proposal] = field(default_factory=dict)  # for its orders that come from stock

    @cached_property
    def roster(self) -> Roster:
        return Roster(self.fleet, self.crews)

    @cached_property
    def by_shift_id(self) -> dict[ShiftId, Shift]:
        return {shift.shift_id: shift for shift in self.shifts}

    @property
    def span(self) -> DateRange:
        return self.first_day, self.last_day

    @property
    def days(self) -> tuple[dt.date, ...]:
        return each_day(self.span)

    @property
    def trips(self) -> list[Trip]:
        return [trip for shift in self.shifts for trip in shift.trips]

    @property
    def stops(self) -> list[Stop]:
        return [stop for trip in self.trips for stop in trip.stops]

    @property
    def drops(self) -> list[Drop]:
        return [drop for stop in self.stops for drop in stop.drops]

    @cached_property
    def litres_by_order(self) -> Counter[Order]:
        return _litres_by_order(self.drops)

    @property
    def estimated_legs(self) -> tuple[int, int]:
        """How many legs are estimates, and of how many."""
        trips = [trip for trip in self.trips if trip.estimates is not None]
        return sum(trip.estimates or 0 for trip in trips), sum(len(trip.leg_kms) for trip in trips)

    @cached_property
    def totals(self) -> Totals:
        litres = sum(shift.litres for shift in self.shifts)
        return Totals(
            km=sum(shift.km for shift in self.shifts),
            cost=sum(shift.cost for shift in self.shifts),
            fuel_litres=sum(shift.fuel_litres for shift in self.shifts),
            trips=sum(len(shift.trips) for shift in self.shifts),
            shifts=len(self.shifts),
            litres=litres,
            unserved_urgent=sum(u.litres for u in self.unserved if u.order.priority is Priority.URGENT),
            unserved_normal=sum(u.litres for u in self.unserved if u.order.priority is Priority.NORMAL),
            tankers=len({shift.tanker.code for shift in self.shifts}),
            fill=litres / (sum(shift.tanker.capacity * len(shift.trips) for shift in self.shifts) or 1),
        )

    @cached_property
    def rank(self) -> tuple[int, int, int, float]:
        """Lower is better: urgent and normal litres unserved, the objective's count, then its value."""
        totals, objective = self.totals, self.settings.objective
        count = {Objective.TRIPS: totals.trips, Objective.TANKERS: totals.shifts}.get(objective, 0)
        value = sum(shift.value(objective) for shift in self.shifts)
        return totals.unserved_urgent, totals.unserved_normal, count, value

    def with_proof_of(self, other: "Plan") -> "Plan":
        """What was proved for one plan holds for another that serves as much, with as few trips or tankers."""
        if other.bound is None or self.rank[:-1] > other.rank[:-1]:
            return self
        is_settled = other.is_settled and self.rank[:-1] == other.rank[:-1]
        return replace(self, bound=min(other.bound, self.rank[-1]), is_settled=is_settled)

    @property
    def is_optimal(self) -> bool:
        return self.is_settled and self.most_excess == 0

    @property
    def most_excess(self) -> float | None:
        """In per cent, rounded up, how far its value can be above the bound. None if that tells nothing."""
        excess = (
            0.0 if self.bound == self.rank[-1] else 100 * (self.rank[-1] / self.bound - 1) if self.bound else math.inf
        )
        return math.ceil(10 * excess) / 10 if excess <= USEFUL_EXCESS else None


@dataclass(frozen=True)
class Sample:
    """How a search stood at one moment. The values are cost, km or fuel, as in `Plan.rank`; NaN with no plan yet."""

    seconds: float
    best: float
    current: float
    unserved: int  # orders
    count: int  # trips or shifts, if the objective counts them
