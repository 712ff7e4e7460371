"""Finds the true cause of an order being left out."""

import datetime as dt
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

from domain.messages import Message, msg, sentences
from domain.model import Call, Cause, Delivery, Order, Problem, Route, RouteTrip, Shift, Tanker, Unserved
from domain.model.fleet import KG_TOLERANCE, no_limit
from domain.model.hours import minutes_between
from domain.rules import reasons
from domain.rules.binding_limits import BindingLimits
from domain.rules.checks.loads import NOT_FULL
from domain.rules.loading import can_hold, exact_fills, steady_litres
from domain.rules.reasons import Attempt
from domain.rules.shifts import build_shifts
from domain.rules.terminals import ranked_depots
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
        if proposal := self.problem.proposals.get(order.key):
            reason = sentences(proposal.outlook(order.date), reason)
        return Unserved(order, self.problem.stations[order.station], litres, cause, reason)

    @cached_property
    def _limits(self) -> BindingLimits:
        return BindingLimits(self.problem, self.shifts)

    def _diagnose(self, order: Order, left: int) -> tuple[Cause, Message]:
        lines = self.problem.lines_with(order)
        working: list[Tanker] = []
        attempts: list[Attempt] = []
        ruled_out: list[tuple[tuple[bool, float], Route]] = []
        for tanker, day in self._allowed_tanker_days(lines):
            if not all(tanker.is_on_shift_for(line, day) for line in lines):
                continue
            call = self._least_load(lines, tanker)
            depots = self._depots(tanker, call or tuple(Delivery(line, 1) for line in lines))
            working += [tanker] if depots else []
            for depot in depots if call else ():
                route = Route(tanker, day, (RouteTrip((call,), depot),))
                if shortfall := self._ruled_out_by_drive(order, tanker, day, depot):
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

    def _depots(self, tanker: Tanker, call: Call) -> list[str]:
        """Those of the tanker's that could give it this load, nearest first."""
        problem = self.problem

        def has_load(depot: str) -> bool:
            limits = (d.litres <= problem.daily_limit(depot, d.order.product) for d in call)
            return all(limits) and all(problem.may_load(depot, d.order) for d in call)

        return list(filter(has_load, ranked_depots(problem, tanker, [call], tanker.depot)))

    def _attempt(self, route: Route) -> Attempt:
        shift, violations = build_shifts(self.problem, [route])[0]
        return shift, [violation for violation in violations if violation.breach != NOT_FULL]

    def _ruled_out_by_drive(self, order: Order, tanker: Tanker, day: dt.date, depot: str) -> tuple[bool, float] | None:
        """If the drive alone rules the tanker out: whether it is late, and its arrival. Spares the timetable."""
        legs, loading = self.problem.legs, self.problem.depots[depot].loading_minutes
        lead, out, back = (
            legs.between(*leg)[1] for leg in pairwise((tanker.depot, depot, order.station, tanker.depot))
        )
        opens, closes = order.window(day)
        arrival = (
            max(max(tanker.shift_start, self.problem.locks.earliest(day)) + lead, order.ready(day)) + loading + out
        )
        longest = min(no_limit(tanker.max_driving_hours, 60), no_limit(tanker.max_hours, 60) - loading)
        is_late = arrival > closes + 4 * TOLERANCE
        is_too_far = max(lead + out + back - longest, max(arrival, opens) + back - tanker.latest_end) > 4 * TOLERANCE
        return (is_late, minutes_between(order.date, day) + arrival) if is_late or is_too_far else None

    def _allowed_tanker_days(self, lines: Sequence[Order]) -> Iterator[_TankerDay]:
        """One tanker of each kind that may take the lines, on each day that it works, nearest depot first."""
        problem, station = self.problem, lines[0].station
        alike = tuple(map(problem.access_key, lines))
        if alike not in self._tanker_days:
            kinds: dict[tuple[object, ...], _TankerDay] = {}
            for tanker in sorted(problem.roster, key=lambda tanker: tanker.full_loads):
                if all(problem.may_serve(tanker, line) for line in lines):
                    for day in filter(tanker.works_on, problem.days):
                        if not problem.is_closed(tanker, day):
                            back = problem.locks.back_at.get(tanker.code), *problem.free_spans(tanker, day)
                            kinds.setdefault((tanker.nameless, day, back), (tanker, day))
            self._tanker_days[alike] = {}
            for pair in kinds.values():
                self._tanker_days[alike].setdefault(pair[0].depot, []).append(pair)
        by_depot = self._tanker_days[alike]
        for depot in sorted(by_depot, key=lambda depot: problem.legs.between(depot, station)):
            yield from by_depot[depot]

    def _least_load(self, lines: Sequence[Order], tanker: Tanker) -> Call:
        """The fewest litres of the lines that this tanker may set out with; nothing if it cannot hold them."""
        if tanker.surging and (litres := steady_litres(self.problem, lines[0])) > lines[0].litres:
            call: Call = (Delivery(lines[0], litres),)
        else:
            call = tuple(Delivery(line, self._least_litres(line, tanker)) for line in lines)
        if not all(delivery.litres for delivery in call):
            return ()
        return call if (len(call) == 1 and tanker.is_packed_by_size) or can_hold(self.problem, tanker, [call]) else ()

    def _least_litres(self, order: Order, tanker: Tanker) -> int:
        products = self.problem.products
        least = order.least_litres if tanker.full_loads else order.litres
        if self.problem.may_split(order):
            least = 1
        most = min(order.litres, tanker.most_litres(products[order.product]))
        if tanker.full_loads:
            lightest = min(product.density for product in products.values())
            if tanker.capacity * lightest > no_limit(tanker.payload_kg) + KG_TOLERANCE:
                return 0
            if not tanker.metered:
                fills = exact_fills([tanker.compartments[at] for at in tanker.compartments_for(order.product)])
                return min((fill for fill in fills if least <= fill <= most), default=0)
        return least if least <= most else 0
