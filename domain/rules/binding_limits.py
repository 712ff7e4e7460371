"""Names the limits that keep an order off the planned shifts, though it would fit a tanker by itself."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise

from domain.messages import Message, msg
from domain.model import Delivery, Order, Problem, Route, RouteTrip, Shift, Tanker
from domain.model.fleet import no_limit
from domain.rules.bays import Bookings
from domain.rules.checks.supply import Lifted, lifted_by
from domain.rules.shifts import are_in_time
from domain.rules.terminals import ranked_depots

_MAX_TRIPS, _MAX_DRIVING, _MAX_HOURS = msg("Max trips"), msg("Max driving hours"), msg("Max hours")
_SHIFT_END, _WINDOW, _OPENING_HOURS = msg("Shift end"), msg("the order's window"), msg("the opening hours")
_TRIED = 8  # shifts: those with the most time left, at the nearest depots


@dataclass(frozen=True)
class _Slack:
    """What a shift has left. Times are minutes."""

    shift: Shift
    trips: float
    driving: float
    hours: float
    until_end: float


class BindingLimits:
    """Uses sums and no timetables, since hundreds of orders may be unserved."""

    def __init__(self, problem: Problem, shifts: Sequence[Shift]) -> None:
        self.problem, self._shifts = problem, shifts
        self._by_depot: dict[str, list[_Slack]] = defaultdict(list)
        slacks = (self._slack(shift) for shift in shifts if not problem.is_closed(shift.tanker, shift.date))
        for slack in sorted(slacks, key=lambda slack: -min(slack.driving, slack.hours, slack.until_end)):
            self._by_depot[slack.shift.tanker.depot].append(slack)

    @cached_property
    def _lifted(self) -> Lifted:
        return lifted_by(self._shifts)

    @cached_property
    def _bookings(self) -> Bookings:
        return Bookings(self.problem, self._shifts)

    def used_up(self, order: Order, litres: int) -> Message | None:
        """If no depot that could supply it has these litres left, or a bay free in time for them."""
        problem, least = self.problem, 1 if self.problem.may_split(order) else litres
        if not (problem.supply or problem.has_queues):
            return None
        busy = {shift.tanker.code for shift in self._shifts}
        idle_last = sorted(problem.roster, key=lambda tanker: tanker.code not in busy)
        alike = {tanker.nameless: tanker for tanker in idle_last if problem.may_serve(tanker, order)}
        ways = [
            (tanker, day, depot)
            for tanker in alike.values()
            for day in problem.days
            if tanker.is_on_shift_for(order, day)
            for depot in tanker.loading_depots
            if problem.may_load(depot, order)
        ]
        stocked = [
            (tanker, day, depot)
            for tanker, day, depot in ways
            if self._lifted[depot, order.product, day] + least <= problem.daily_limit(depot, order.product)
        ]
        if ways and not stocked:
            message = msg("The Daily limit for {product} at {depots:and} is used up. Raise it, or move the order.")
            return message.format(product=order.product, depots=sorted({depot for *_, depot in ways}))
        queues = set()
        for tanker, day, depot in stocked if all(problem.depots[depot].has_queue for *_, depot in stocked) else ():
            alone = [Route(tanker, day, (RouteTrip(((Delivery(order, least),),), depot),))]
            if are_in_time(problem, alone, self._bookings):
                return None
            if are_in_time(problem, alone, Bookings(problem)):
                queues.add(depot)
        message = msg("No bay at {depots:and} is free in time for it. Add a bay, widen a window, or move the order.")
        return message.format(depots=sorted(queues)) if queues else None

    def of(self, order: Order, litres: int) -> list[Message]:
        """Sentences about the shifts that are nearest to taking these litres."""
        problem, product = self.problem, self.problem.products[order.product]
        least = 1 if problem.may_split(order) else litres
        depots = sorted(self._by_depot, key=lambda depot: problem.legs.between(depot, order.station))
        able = (
            slack
            for depot in depots
            for slack in self._by_depot[depot]
            if problem.may_serve(tanker := slack.shift.tanker, order)
            and tanker.is_on_shift_for(order, slack.shift.date)
            and tanker.most_litres(product) >= least
        )
        by_limits: dict[tuple[Message, ...], list[Shift]] = defaultdict(list)
        for slack in islice(able, _TRIED):
            load = min(litres, slack.shift.tanker.most_litres(product))
            by_limits[tuple(self._passed(slack, order, load))].append(slack.shift)
        if not (found := [limits for limits in by_limits if limits]):
            return []
        limits = min(found, key=lambda limits: (len(limits), -len(by_limits[limits])))
        shifts = by_limits[limits]
        trip = msg(
            "On {tankers:and}, another trip is ruled out by {limits:and}.", tankers=_codes(shifts), limits=limits
        )
        return [trip, *_about_trips_with_room(shifts, litres, product.density)] if limits == (_MAX_TRIPS,) else [trip]

    def _slack(self, shift: Shift) -> _Slack:
        tanker, minutes = shift.tanker, shift.end - shift.start
        earliest = max(tanker.shift_start, min(shift.start, self.problem.locks.earliest(shift.date)))
        return _Slack(
            shift,
            trips=no_limit(tanker.max_trips) - len(shift.trips),
            driving=no_limit(tanker.max_driving_hours, 60) - shift.driving_minutes,
            hours=no_limit(tanker.max_hours, 60) - minutes,
            until_end=tanker.latest_end - earliest - minutes,
        )

    def _passed(self, slack: _Slack, order: Order, litres: int) -> list[Message]:
        """The limits that one more trip would pass."""
        tanker, legs = slack.shift.tanker, self.problem.legs
        last, station = slack.shift.trips[-1].stops[-1].station.code, self.problem.stations[order.station]
        depot = self.problem.depots[ranked_depots(self.problem, tanker, [(Delivery(order, litres),)], last)[0]]
        driving = sum(legs.between(*leg)[1] for leg in pairwise((last, depot.code, station.code, tanker.depot)))
        driving -= legs.between(last, tanker.depot)[1]
        minutes = depot.loading_minutes + driving + station.stop_minutes + tanker.pumping_minutes(litres)
        minutes += _break_minutes(tanker, slack.shift.driving_minutes + driving) - sum(
            b.minutes for b in slack.shift.breaks
        )
        needs = 1 - slack.trips, driving - slack.driving, minutes - slack.hours, minutes - slack.until_end
        names = _MAX_TRIPS, _MAX_DRIVING, _MAX_HOURS, _SHIFT_END
        if passed := [name for name, excess in zip(names, needs, strict=True) if excess > 0]:
            return passed
        if order.has_window:
            return [_WINDOW]
        return [] if depot.hours.always_open and station.hours.always_open else [_OPENING_HOURS]


def _break_minutes(tanker: Tanker, driving: float) -> float:
    return max(0, math.ceil(driving / no_limit(tanker.break_after_hours, 60)) - 1) * tanker.break_minutes


def _about_trips_with_room(shifts: Sequence[Shift], litres: int, density: float) -> Iterator[Message]:
    roomy = [
        (s, trip) for s in shifts for trip in s.trips if trip.litres + litres <= s.tanker.capacity and not trip.lock
    ]
    if full := [shift for shift, trip in roomy if len(trip.stops) >= no_limit(shift.tanker.max_stops)]:
        yield msg("On {tankers:and}, a trip with room for it is at its Max stops.", tankers=_codes(full))
    elif heavy := [shift for shift, trip in roomy if trip.kg + litres * density > no_limit(shift.tanker.payload_kg)]:
        yield msg("On {tankers:and}, a trip with room for it would be over its Payload kg.", tankers=_codes(heavy))


def _codes(shifts: Sequence[Shift]) -> list[str]:
    return sorted({shift.tanker.code for shift in shifts[:3]})
