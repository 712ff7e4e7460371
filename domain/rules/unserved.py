"""Finds the true cause of an order being left out."""

import datetime as dt
from collections.abc import Iterator, Sequence
from functools import cached_property

from domain.messages import Message, msg, sentences
from domain.model import Cause, Delivery, Order, Problem, Route, Shift, Tanker, Unserved
from domain.model.fleet import no_limit
from domain.model.hours import minutes_between
from domain.rules import reasons
from domain.rules.binding_limits import BindingLimits
from domain.rules.checks.loads import NOT_FULL
from domain.rules.loading import exact_fills
from domain.rules.reasons import Attempt
from domain.rules.shifts import build_shifts
from domain.rules.timing import TOLERANCE

_TankerDay = tuple[Tanker, dt.date]


class Explainer:
    """Tries an order alone on each tanker, and reports the first test that all of them fail."""

    def __init__(self, problem: Problem, shifts: Sequence[Shift], untried_reason: Message | None = None) -> None:
        """`untried_reason` is given for an order that fits by itself, if no search has failed to find it room."""
        self.problem, self.shifts, self.untried_reason = problem, shifts, untried_reason
        self._tanker_days: dict[tuple[object, ...], dict[str, list[_TankerDay]]] = {}

    def explain(self, alternatives: Sequence[Order], litres: int) -> Unserved:
        """One entry for an order or a `One of` group, with the cause of the member nearest to being served."""
        order = min(alternatives, key=lambda order: order.litres)
        found = [
            (member, *self._diagnose(member, litres if litres < order.litres else member.litres))
            for member in alternatives
        ]
        nearest, cause, reason = max(found, key=lambda f: (list(Cause).index(f[1]), f[0] is order))
        if len(alternatives) > 1:
            reason = msg("No order of the group {group} is served. {order}: {reason}", reason=reason)
            reason = reason.format(group=order.one_of, order=nearest.number)
        elif litres < order.litres:
            done = msg("{got:,} l of {litres:,} l are delivered.", got=order.litres - litres, litres=order.litres)
            reason = sentences(done, reason)
        return Unserved(order, self.problem.stations[order.station], litres, cause, reason)

    @cached_property
    def _limits(self) -> BindingLimits:
        return BindingLimits(self.problem, self.shifts)

    def _diagnose(self, order: Order, left: int) -> tuple[Cause, Message]:
        working: list[Tanker] = []
        attempts: list[Attempt] = []
        ruled_out: list[tuple[tuple[bool, float], Route]] = []
        for tanker, day in self._allowed_tanker_days(order):
            if not tanker.is_on_shift_for(order, day):
                continue
            working.append(tanker)
            if litres := self._least_load(order, tanker):
                route = Route(tanker, day, (((Delivery(order, litres),),),))
                if shortfall := self._ruled_out_by_drive(order, tanker, day):
                    ruled_out.append((shortfall, route))
                    continue
                attempts.append(self._attempt(route))
                if not attempts[-1][1]:
                    return Cause.FLEET, self.untried_reason or reasons.no_room(order, tanker, left, self._limits)
        if not working:
            return Cause.ACCESS, reasons.no_access(self.problem, order)
        if ruled_out:
            attempts.append(self._attempt(min(ruled_out, key=lambda pair: pair[0])[1]))
        if not attempts:
            return Cause.LOAD, reasons.too_much(self.problem, order, working)
        return Cause.TIME, reasons.no_time(self.problem, order, attempts)

    def _attempt(self, route: Route) -> Attempt:
        shift, violations = build_shifts(self.problem, [route])[0]
        return shift, [violation for violation in violations if violation.breach != NOT_FULL]

    def _ruled_out_by_drive(self, order: Order, tanker: Tanker, day: dt.date) -> tuple[bool, float] | None:
        """If the drive alone rules the tanker out: whether it is late, and its arrival. Spares the timetable."""
        legs, loading = self.problem.legs, self.problem.depots[tanker.depot].loading_minutes
        out, back = legs.between(tanker.depot, order.station)[1], legs.between(order.station, tanker.depot)[1]
        opens, closes = order.window(day)
        arrival = max(tanker.shift_start, order.ready(day), self.problem.locks.earliest(day)) + loading + out
        longest = min(no_limit(tanker.max_driving_hours, 60), no_limit(tanker.max_hours, 60) - loading)
        is_late = arrival > closes + 4 * TOLERANCE
        is_too_far = max(out + back - longest, max(arrival, opens) + back - tanker.latest_end) > 4 * TOLERANCE
        return (is_late, minutes_between(order.date, day) + arrival) if is_late or is_too_far else None

    def _allowed_tanker_days(self, order: Order) -> Iterator[_TankerDay]:
        """One tanker of each kind that may take the order, on each day that it works, nearest depot first."""
        problem = self.problem
        alike = problem.stations[order.station].allowed, order.depot, problem.locks.pins.get(order.key)
        if alike not in self._tanker_days:
            kinds: dict[tuple[object, ...], _TankerDay] = {}
            for tanker in sorted(problem.tankers, key=lambda tanker: tanker.full_loads):
                if problem.may_serve(tanker, order):
                    for day in filter(tanker.works_on, problem.days):
                        if not problem.locks.is_closed(tanker.code, day):
                            back = problem.locks.back_at.get(tanker.code)
                            kinds.setdefault((tanker.nameless, day, back), (tanker, day))
            self._tanker_days[alike] = {}
            for pair in kinds.values():
                self._tanker_days[alike].setdefault(pair[0].depot, []).append(pair)
        by_depot = self._tanker_days[alike]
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
