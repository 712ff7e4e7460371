"""Plans from stock, a day at a time: each day's search chooses the routes, whom to visit, and with how much."""

import datetime as dt
import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from threading import Event

from domain.editing import locking
from domain.editing.top_ups import top_up
from domain.model import Delivery, Order, OrderKey, Plan, Priority, Problem, Proposal, Sample
from domain.model.crews import shift_id_of
from domain.model.hours import DAY, minutes_between
from domain.rules.evaluator import evaluate
from domain.stock.history import Level
from domain.stock.projection import Stock
from domain.stock.proposals import STEP, StockCandidate, candidates
from domain.stock.warnings import with_plan
from solver import replanning
from solver.control import Effort, Outcome, Report, ShowRoutes
from solver.engine.search.stages import search

SECOND_TRY = 0.1  # of a day's time, for tanks that cannot be reached before their reserve
CLOSING_SECONDS = 1e-3  # for each tank, kept back to settle the litres
MOST_VISITS, LEAST_REPEAT = 4, 0.25  # to one tank in a day; and a further one's litres, as a share of a usual visit's
ROUND_LITRES = 50


def replenish(
    problem: Problem,
    stock: Stock,
    kept: Plan | None,
    effort: Effort,
    stop: Event,
    report: Report,
    watch: ShowRoutes | None,
) -> Outcome:
    """`problem` has the ordinary orders, and the tanks' stations among its places. `kept` has the released trips."""
    began, samples, iterations = time.perf_counter(), list[Sample](), 0
    plan = kept or evaluate(problem, ())
    proposed: dict[Order, Proposal] = {}
    for number, day in enumerate(problem.days):
        elapsed = time.perf_counter() - began
        seconds = max(0.0, effort.engine_seconds - elapsed) / (len(problem.days) - number)

        def forward(sample: Sample, share: float, number: int = number, elapsed: float = elapsed) -> None:
            samples.append(replace(sample, seconds=elapsed + sample.seconds))
            report(samples[-1], (number + share) / len(problem.days))

        for visit in range(MOST_VISITS):
            own = _Day(problem, plan, with_plan(stock, plan, problem.tables.progress), day, proposed, visit > 0)
            if visit and not own.candidates:
                break
            share = replace(effort, seconds=seconds)
            plan, steps = own.plan(_second_try(share) if visit else share, stop, _ignore if visit else forward, watch)
            proposed, iterations = own.proposed, iterations + steps
    whole = problem.with_proposals(problem.orders, proposed, problem.days[-1])
    was_locked = {(s.shift_id, t.load_start) for s in (kept.shifts if kept else ()) for t in s.trips if t.lock}
    routes = (
        replace(
            s, trips=tuple(t if (s.shift_id, t.load_start) in was_locked else replace(t, lock=None) for t in s.trips)
        ).route
        for s in plan.shifts
    )
    plan = evaluate(whole, routes)
    return Outcome(plan, tuple(samples), iterations, plan.rank[-1])


def _ignore(sample: Sample, share: float) -> None:
    """The short further searches are left off the plot."""


def _second_try(effort: Effort) -> Effort:
    seconds = SECOND_TRY * effort.engine_seconds
    return replace(effort, seconds=seconds, iterations=effort.iterations and effort.iterations // 10)


def _is_worth_a_repeat(candidate: StockCandidate) -> bool:
    return candidate.proposal.must_go and candidate.order.most_litres >= LEAST_REPEAT * candidate.flexible.usual_visit


def _has_deadline(order: Order) -> bool:
    return order.window_to is not None and order.window(order.date)[1] < DAY - 1


def _starts(plan: Plan) -> dict[OrderKey, float]:
    return {d.order.key: stop.start for stop in plan.stops for d in stop.call}


class _Day:
    """The search of one day, round the trips of the days before."""

    def __init__(
        self,
        problem: Problem,
        before: Plan,
        stock: Stock,
        day: dt.date,
        earlier: Mapping[Order, Proposal],
        is_repeat: bool,
    ) -> None:
        """A repeat is only for the tanks that one delivery does not see through to the next day."""
        self.began = time.perf_counter()
        self.whole, self.before, self.day = problem, locking.lock_all(before), day
        self.first_start, on_board = min(tanker.shift_start for tanker in problem.roster), before.litres_by_order
        self.orders = [order for order in problem.orders if order.date <= day or order in on_board]
        self.stock = self._with_orders(stock, [order for order in problem.orders if order not in on_board])
        taken = {order.number for order in (*problem.tables.orders, *earlier)} | problem.numbers_taken
        found = candidates(problem, self.stock, day, taken)
        if is_repeat:
            today = {why.tank for order, why in earlier.items() if order.date == day and order in on_board}
            today -= {why.tank for order, why in earlier.items() if order.date == day and order not in on_board}
            found = [each for each in found if each.proposal.tank in today and _is_worth_a_repeat(each)]
        self.candidates = {each.order.key: each for each in found}
        # A tank that was left out is proposed afresh.
        again = {each.proposal.tank for each in self.candidates.values()}
        self.proposed = {order: why for order, why in earlier.items() if order in on_board or why.tank not in again}

    def _with_orders(self, stock: Stock, orders: Sequence[Order]) -> Stock:
        """An ordinary order is counted on from its window, or midday. Room is kept for its Max litres all along."""
        projections = dict(stock.projections)
        for order in (order for order in orders if order.last_day >= self.day):
            due = min(order.last_day, max(order.date, self.whole.days[-1]))
            time = minutes_between(stock.day, due) + (DAY / 2 if order.window_from is None else order.window_from)
            is_sure = order.priority is not Priority.OPTIONAL and not order.may_wait(self.whole.days[-1])
            earliest = min(time, minutes_between(stock.day, order.date) + (order.window_from or 0))
            for key, share in (each for each in stock.index.of(order) if each[0] in projections):
                tank, litres = projections[key], order.litres * share * is_sure
                time = max(time, tank.times[0] + 1)  # it is still to come, whenever the tank was read
                at_most = *tank.at_most, Level(earliest, order.most_litres * share), Level(time, -litres)
                projections[key] = replace(tank.with_deliveries([Level(time, litres)] * is_sure), at_most=at_most)
        return replace(stock, projections=projections)

    def _problem(self, new: Sequence[Order]) -> Problem:
        proposed = {**self.proposed, **{order: self.candidates[order.key].proposal for order in new}}
        last = max([self.day, *(shift.date for shift in self.before.shifts)])
        problem = self.whole.with_proposals(self.orders, proposed, last)
        others = (shift_id_of(t, day) for t in problem.roster for day in problem.days if day != self.day)
        problem.locks = replace(problem.locks, locked_shifts=problem.locks.locked_shifts | frozenset(others))
        return problem

    def plan(self, effort: Effort, stop: Event, report: Report, watch: ShowRoutes | None) -> tuple[Plan, int]:
        orders = [each.order for each in self.candidates.values()]
        problem = self._problem(orders)
        problem.flexible = {key: each.flexible for key, each in self.candidates.items()}
        start, seconds = evaluate(problem, (shift.route for shift in self.before.shifts)), effort.engine_seconds
        if not problem.orders:
            return start, 0
        spare = SECOND_TRY * seconds * any(map(_has_deadline, orders))
        closing = CLOSING_SECONDS * len(orders) + time.perf_counter() - self.began
        first = replace(effort, seconds=max(seconds / 2, seconds - spare - closing))
        if start.shifts or not problem.stands_alone or len(problem.days) > 1:
            outcome = replanning.replan(problem, start, False, first, stop, report, watch)
        else:
            outcome = search(problem, first, stop, report, watch)
        plan, missed = outcome.plan, {entry.order for entry in outcome.plan.unserved if entry.order in orders}
        litres, starts = plan.litres_by_order, _starts(plan)
        fixed = [self._fixed(o, litres[o] or o.litres, starts.get(o.key)) for o in orders if o in litres or o in missed]
        plan = self._evaluated(fixed, plan)
        if any(map(_has_deadline, missed)):  # late is better than never
            fixed = [replace(o, window_to=None) if o.key in {each.key for each in missed} else o for o in fixed]
            late, start = self._problem(fixed), self._evaluated(fixed, plan)
            plan = replanning.replan(late, start, True, _second_try(effort), stop, _ignore, watch).plan
        return self._topped_up(fixed, plan), outcome.iterations

    def _fixed(self, order: Order, litres: int, start: float | None) -> Order:
        """For the litres that it got, and with a window if a tanker could be there before there is room for them."""
        candidate = self.candidates[order.key]
        opens = self.stock.projections[candidate.proposal.tank.key].time_of_room(litres)
        opens = min(opens - minutes_between(self.stock.day, self.day), DAY - 1 if start is None else start)
        is_needed = self.first_start < opens and (start or 0) < DAY  # a window ends at midnight
        window_from = float(math.floor(opens)) if is_needed else None
        window_to = order.window_to if _has_deadline(order) else None
        return replace(
            order, litres=litres, max_litres=None, last_date=None, window_from=window_from, window_to=window_to
        )

    def _evaluated(self, orders: Sequence[Order], plan: Plan) -> Plan:
        """The same trips, with these orders in place of those with their keys."""
        by_key = {order.key: order for order in orders}
        less = {
            o.key: max(0, litres - by_key[o.key].litres)
            for o, litres in plan.litres_by_order.items()
            if o.key in by_key
        }

        def renewed(delivery: Delivery) -> Delivery:
            cut = min(less.get(key := delivery.order.key, 0), delivery.litres - 1)
            less[key] = less.get(key, 0) - cut
            return Delivery(by_key.get(key, delivery.order), delivery.litres - cut)

        routes = (shift.route.with_calls(lambda call: tuple(map(renewed, call))) for shift in plan.shifts)
        return evaluate(self._problem(orders), routes)

    def _topped_up(self, orders: Sequence[Order], plan: Plan) -> Plan:
        """The search knew only the room of the early morning. Now each stop has its time."""
        offset = minutes_between(self.stock.day, self.day)
        starts = _starts(plan)
        tanks = {o.key: self.stock.projections[self.candidates[o.key].proposal.tank.key] for o in orders}

        def with_room(order: Order) -> Order:
            start = float(min(math.floor(starts[order.key]), DAY - 1))
            return replace(
                order, window_from=start, max_litres=max(order.litres, int(tanks[order.key].room(offset + start)))
            )

        roomy = [with_room(order) if order.key in starts and starts[order.key] < DAY else order for order in orders]
        fuller = top_up(self._problem(roomy), self._evaluated(roomy, plan))
        for source, step in (fuller, ROUND_LITRES), (fuller, 1), (plan, 1):
            litres = {order.key: amount for order, amount in source.litres_by_order.items()}
            starts = _starts(source)
            final = [
                self._fixed(o, litres.get(o.key, o.litres) // step * step or STEP, starts.get(o.key)) for o in orders
            ]
            result = self._evaluated(final, source)
            if len(result.violations) <= len(plan.violations):
                break
        starts = _starts(result)
        for order in final:
            tank = tanks[order.key]
            room = tank.tank.capacity - tank.level(offset + starts.get(order.key, 0.0))
            self.proposed[order] = replace(self.candidates[order.key].proposal, room=round(room))
        return result
