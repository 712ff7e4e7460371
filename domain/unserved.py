"""Why an order is left out, and what a dispatcher can do about it."""

import datetime as dt
from collections.abc import Iterator, Sequence

from domain.hours import clock, day_name, length_of_time, minutes_between
from domain.loading import exact_fills
from domain.model import Order, Tanker, no_limit
from domain.plan import Cause, Delivery, Route, Shift, Unserved
from domain.problem import Problem
from domain.shifts import work_out
from domain.timing import TOLERANCE
from domain.violations import Breach, Violation

Crew = tuple[Tanker, dt.date]
Attempt = tuple[Shift, list[Violation]]


class Explainer:
    """Tries an order alone on each tanker, and reports the first test that all of them fail."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._crews: dict[tuple[tuple[str, ...], str], dict[str, list[Crew]]] = {}

    def explain(self, alternatives: Sequence[Order], litres: int) -> Unserved:
        """One entry for an order or a `One of` group, with the cause of the member nearest to being served."""
        order = min(alternatives, key=lambda order: order.litres)
        found = [(member, *self._diagnose(member)) for member in alternatives]
        nearest, cause, reason = max(found, key=lambda f: (list(Cause).index(f[1]), f[0] is order))
        if len(alternatives) > 1:
            reason = f"No order of the group {order.one_of} is served. {nearest.number}: {reason}"
        elif litres < order.litres:
            reason = f"{order.litres - litres:,} l of {order.litres:,} l are delivered. {reason}"
        return Unserved(order, self.problem.stations[order.station], litres, cause, reason)

    def _diagnose(self, order: Order) -> tuple[Cause, str]:
        working: list[Tanker] = []
        attempts: list[Attempt] = []
        hopeless: list[tuple[tuple[bool, float], Route]] = []
        for tanker, day in self._allowed_crews(order):
            if not _works_for(order, tanker, day):
                continue
            working.append(tanker)
            if litres := self._least_load(order, tanker):
                route = Route(tanker, day, (((Delivery(order, litres),),),))
                if shortfall := self._plain_shortfall(order, tanker, day):
                    hopeless.append((shortfall, route))
                    continue
                attempts.append(self._attempt(route))
                if not attempts[-1][1]:
                    return Cause.FLEET, self._no_room(order, tanker)
        if not working:
            return Cause.ACCESS, self._no_access(order)
        if hopeless:
            attempts.append(self._attempt(min(hopeless, key=lambda pair: pair[0])[1]))
        if not attempts:
            return Cause.LOAD, self._too_much(order, working)
        return Cause.TIME, self._no_time(order, attempts)

    def _attempt(self, route: Route) -> Attempt:
        shift, violations = work_out(self.problem, [route])[0]
        return shift, [violation for violation in violations if violation.breach is not Breach.NOT_FULL]

    def _plain_shortfall(self, order: Order, tanker: Tanker, day: dt.date) -> tuple[bool, float] | None:
        """If the drive alone rules the tanker out: whether it is late, and its arrival. Spares the timetable."""
        legs, loading = self.problem.legs, self.problem.depots[tanker.depot].loading_minutes
        out, back = legs.between(tanker.depot, order.station)[1], legs.between(order.station, tanker.depot)[1]
        opens, closes = order.window(day)
        arrival = max(tanker.shift_start, order.ready(day)) + loading + out
        longest = min(no_limit(tanker.max_driving_hours, 60), no_limit(tanker.max_hours, 60) - loading)
        is_late = arrival > closes + 4 * TOLERANCE
        is_too_far = max(out + back - longest, max(arrival, opens) + back - tanker.latest_end) > 4 * TOLERANCE
        return (is_late, minutes_between(order.date, day) + arrival) if is_late or is_too_far else None

    def _allowed_crews(self, order: Order) -> Iterator[Crew]:
        """One tanker of each kind that may take the order, on each day that it works, nearest depot first."""
        problem = self.problem
        alike = problem.stations[order.station].allowed, order.depot
        if alike not in self._crews:
            kinds: dict[Crew, Crew] = {}
            for tanker in sorted(problem.tankers, key=lambda tanker: tanker.full_loads):
                if problem.may_serve(tanker, order):
                    for day in filter(tanker.works_on, problem.days):
                        kinds.setdefault((tanker.nameless, day), (tanker, day))
            self._crews[alike] = {}
            for crew in kinds.values():
                self._crews[alike].setdefault(crew[0].depot, []).append(crew)
        by_depot = self._crews[alike]
        for depot in sorted(by_depot, key=lambda depot: problem.legs.between(depot, order.station)):
            yield from by_depot[depot]

    def _least_load(self, order: Order, tanker: Tanker) -> int | None:
        """The fewest litres of the order that this tanker may set out with, if it can hold them."""
        least = order.least_litres if tanker.full_loads else order.litres
        if self.problem.may_split(order):
            least = 1
        most = min(order.litres, tanker.most_litres(self.problem.density(order)))
        if tanker.full_loads:
            lightest = min(product.density for product in self.problem.products.values())
            if tanker.most_litres(lightest) < tanker.capacity:
                return None
            if not tanker.metered:
                return min((f for f in exact_fills(tanker.compartments) if least <= f <= most), default=None)
        return least if least <= most else None

    def _no_access(self, order: Order) -> str:
        problem, station = self.problem, self.problem.stations[order.station]
        allowed = [tanker for tanker in problem.tankers if station.allows(tanker)]
        if not allowed:
            return (
                f"{station.label} allows only {', '.join(station.allowed)}, and the fleet has no such tanker. "
                "Change the station's Allowed, or add such a tanker."
            )
        based = [tanker for tanker in allowed if problem.may_serve(tanker, order)]
        if not based:
            return (
                f"It must be loaded at {order.depot}, and no tanker based there may enter {station.label}. "
                "Change the order's Depot, or the station's Allowed."
            )
        codes = ", ".join(tanker.code for tanker in based[:4]) + (", …" if len(based) > 4 else "")
        return (
            f"No tanker that may take it ({codes}) works on {day_name(order.date)}. "
            "Add that day to a tanker's Days, or move the order."
        )

    def _too_much(self, order: Order, tankers: Sequence[Tanker]) -> str:
        density = self.problem.density(order)
        largest = max(tankers, key=lambda tanker: tanker.most_litres(density))
        most = largest.most_litres(density)
        if largest.full_loads and (most >= order.litres or self.problem.may_split(order)):
            return (
                f"Tanker {largest.code} must leave brim-full, and {order.litres:,} l of {order.product} cannot "
                "be part of a full load within its compartments and payload. "
                "Change the litres, give the order Min litres, or turn off Full loads."
            )
        limit = "within its payload" if most < largest.capacity else "in all its compartments"
        return (
            f"The largest tanker that may go there that day, {largest.code}, takes {most:,} l of {order.product} "
            f"{limit}. Mark the order Split, or reduce it."
        )

    def _no_time(self, order: Order, attempts: Sequence[Attempt]) -> str:
        def distance_from_fitting(attempt: Attempt) -> tuple[bool, int, float]:
            shift, violations = attempt
            late = any(v.breach is Breach.LATE for v in violations)
            arrival = minutes_between(order.date, shift.date) + shift.trips[0].stops[0].start
            return late, 0 if late else len(violations), arrival

        shift, violations = min(attempts, key=distance_from_fitting)
        tanker, trip, breaches = shift.tanker, shift.trips[0], {v.breach for v in violations}
        stop, offset = trip.stops[0], minutes_between(order.date, shift.date)
        if Breach.LATE in breaches:
            return (
                f"The window closes at {clock(order.window(order.date)[1])}; the earliest arrival is "
                f"{clock(offset + stop.start)}. Widen the window, or let a tanker load earlier."
            )
        if Breach.DEPOT_CLOSED in breaches:
            return (
                f"Depot {trip.depot.label} is not open for loading while a tanker is on shift and the order "
                "is ready. Check the depot's hours, the shift times and Load after."
            )
        if Breach.STATION_CLOSED in breaches:
            return (
                f"{stop.station.label} is not open for the whole stop at any time when the order can be "
                "delivered. Check the station's hours and the order's window."
            )
        if Breach.MAX_DRIVING in breaches:
            return (
                f"There and back is {length_of_time(shift.driving_minutes)} of driving; tanker {tanker.code} may "
                f"drive {tanker.max_driving_hours:g} h. Raise Max driving hours, or serve it from a nearer depot."
            )
        if Breach.MAX_HOURS in breaches and Breach.OUTSIDE_SHIFT not in breaches:
            return (
                f"The trip alone takes {length_of_time(shift.end - shift.start)}; tanker {tanker.code} may work "
                f"{tanker.max_hours:g} h. Raise Max hours, or widen the order's window."
            )
        return (
            f"Unloading cannot start before {clock(offset + stop.start)}, so tanker {tanker.code} would be back at "
            f"{clock(offset + shift.end)}, too late for its shift. Extend a shift, or move the order."
        )

    def _no_room(self, order: Order, tanker: Tanker) -> str:
        if tanker.full_loads:
            return (
                f"Tanker {tanker.code} could take it, but must leave brim-full, and no full load with room for it "
                "was found. Add optional orders with Min litres, allow more trips, or turn off Full loads."
            )
        advice = "widen the window" if order.has_window else "move it to another day"
        return (
            f"It would fit tanker {tanker.code} by itself, but no room was found beside the other orders. "
            f"Add a tanker or a trip, lengthen a shift, or {advice}."
        )


def _works_for(order: Order, tanker: Tanker, day: dt.date) -> bool:
    """Whether the shift is on the order's date, or can be on the road during its window (rule 9)."""
    if day == order.date or not order.has_window:
        return day == order.date
    opens, closes = order.window(day)
    last = min(tanker.latest_end, tanker.latest_start + no_limit(tanker.max_hours, 60))
    return opens <= last and tanker.shift_start <= closes
