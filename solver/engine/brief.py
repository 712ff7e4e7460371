"""What a search that starts from a dispatcher's plan must keep, and what it should not disturb."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from domain.model.hours import minutes_between
from domain.model.locks import ShiftId
from domain.model.orders import OrderKey
from domain.model.plan import Route
from domain.model.problem import Problem
from solver.engine.records import AT_HOME, NONE, SPOT, Array, records

if TYPE_CHECKING:
    from solver.engine.case import Case


@dataclass(frozen=True)
class Held:
    """A stop of a locked trip. To the engine it is one order that only this shift can serve, at exactly this time."""

    shift_id: ShiftId
    load_start: float
    start: float
    density: float


@dataclass(frozen=True)
class Home:
    """Where an order was."""

    shift_id: ShiftId
    trip: int
    after: str  # the place before its stop


@dataclass(frozen=True)
class Brief:
    start: Sequence[Route] = ()  # these must keep the rules
    held: Mapping[OrderKey, Held] = field(default_factory=dict)
    homes: Mapping[OrderKey, Sequence[Home]] = field(default_factory=dict)
    left_out: frozenset[str] = frozenset()  # tankers that the search must not know of
    per_move: float = 0.0  # what taking an order from its shift has to save
    heat: float = 1.0  # as a share of a fresh search's

    @cached_property
    def pieces(self) -> Counter[OrderKey]:
        return Counter(d.order.key for route in self.start for calls in route.trips for call in calls for d in call)


def named_tankers(problem: Problem, brief: Brief) -> set[str]:
    """Those that the plan or its holds tell apart from their twins. Each is a kind of its own."""
    locks = problem.locks
    shift_ids = (*locks.locked_shifts, *(home.shift_id for homes in brief.homes.values() for home in homes))
    return {*locks.pins.values(), *locks.out_of_service, *locks.back_at, *(code for code, _ in shift_ids)}


def apply_brief(case: "Case") -> None:
    """Writes the holds and the brief into the case's orders, and into which shifts may take them."""
    problem, brief, orders = case.problem, case.brief, case.orders
    kinds = _kinds_by_crew(case)
    orders.ready = np.maximum(orders.ready, problem.locks.earliest(problem.days[0]))
    case.allowed[:, [k for shift_id, k in kinds.items() if problem.locks.is_closed(*shift_id)]] = 0
    for o, order in enumerate(case.order_list if brief.held or brief.homes else ()):
        if held := brief.held.get(order.key):
            midnight, record = minutes_between(problem.days[0], held.shift_id[1]), orders[o]
            record.ready = record.load_by = midnight + held.load_start
            record.opens = record.closes = midnight + held.start
            record.density, record.split = held.density, 0
            case.allowed[o] = np.arange(len(case.kinds)) == kinds[held.shift_id]
        elif homes := brief.homes.get(order.key):
            record = orders[o]
            record.turn, record.after = homes[0].trip if len(homes) == 1 else NONE, problem.legs.index[homes[0].after]
            for k in (kinds[home.shift_id] for home in homes if home.shift_id in kinds):
                if case.allowed[o, k]:
                    case.allowed[o, k], record.has_home = AT_HOME, 1


def start_of(case: "Case") -> Array:
    """The brief's routes in the engine's form."""
    kinds, orders = _kinds_by_crew(case), case.orders
    numbers = {order.key: o for o, order in enumerate(case.order_list)}
    next_drop = orders.first_drop.tolist()
    refs = records(orders.end_drop[-1], SPOT)
    refs.shift = NONE
    for route in case.brief.start:
        shift = case.kinds.first_shift[kinds[route.tanker.code, route.date]]
        for trip, calls in enumerate(route.trips):
            for stop, call in enumerate(calls, 1):
                for delivery in call:
                    o, order = numbers[delivery.order.key], delivery.order
                    is_cut = route.tanker.full_loads and stop == len(calls) and delivery.litres >= order.least_litres
                    share = order.litres if is_cut and case.brief.pieces[order.key] == 1 else delivery.litres
                    refs[next_drop[o]] = shift, trip, stop, share, delivery.litres
                    next_drop[o] += 1
    return refs


def _kinds_by_crew(case: "Case") -> dict[ShiftId, int]:
    return {(kind.tankers[0].code, kind.day): k for k, kind in enumerate(case.kind_list)}
