"""The rules that a published method may be unable to honour, and whether an input uses them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from domain.model.orders import Priority
from domain.model.problem import Problem
from solver.control import NoPlan


@dataclass(frozen=True)
class Rule:
    name: str
    is_used: Callable[[Problem], bool]


def refuse(problem: Problem, rules: Iterable[Rule]) -> None:
    used = [rule.name for rule in rules if rule.is_used(problem)]
    if used:
        raise NoPlan(f"This method cannot honour {'; '.join(used)}. Use the default method, which keeps every rule.")


def _has_oversize_order(problem: Problem) -> bool:
    for order in (order for order in problem.orders if order.priority is not Priority.OPTIONAL):
        tankers = (tanker for tanker in problem.tankers if problem.may_serve(tanker, order))
        if problem.may_split(order) and all(t.most_litres(problem.density(order)) < order.litres for t in tankers):
            return any(problem.may_serve(tanker, order) for tanker in problem.tankers)
    return False


def _has_time_limits(problem: Problem) -> bool:
    limits = ((t.shift_end, t.max_hours, t.max_driving_hours) for t in problem.tankers)
    return any(limit is not None for three in limits for limit in three)


def _payload_binds(problem: Problem) -> bool:
    heaviest = max(map(problem.density, problem.orders))
    return any(tanker.most_litres(heaviest) < tanker.capacity for tanker in problem.tankers)


OVERSIZE = Rule("orders too large for any tanker, which must be split (rule 3)", _has_oversize_order)
PAYLOAD = Rule("Payload kg (rule 2)", _payload_binds)
ONE_OF = Rule("One of groups (rule 4)", lambda p: any(len(demand) > 1 for demand in p.demands))
FULL_LOADS = Rule("Full loads (rule 5)", lambda p: any(tanker.full_loads for tanker in p.tankers))
ACCESS = Rule(
    "Allowed, or an order's Depot (rule 6)", lambda p: not all(p.may_serve(t, o) for o in p.orders for t in p.tankers)
)
OPENING_HOURS = Rule("opening hours (rules 7 and 8)", lambda p: not all(each.hours.always_open for each in p.places))
WINDOWS = Rule("delivery windows (rule 8)", lambda p: any(order.has_window for order in p.orders))
SEVERAL_DAYS = Rule("orders for several days (rule 9)", lambda p: len(p.days) > 1)
TIME_LIMITS = Rule("Shift end, Max hours or Max driving hours (rules 10 and 11)", _has_time_limits)
BREAKS = Rule("breaks (rule 11)", lambda p: any(t.break_after_hours and t.break_minutes for t in p.tankers))
MIN_TRIPS = Rule("Min trips (rule 12)", lambda p: any(tanker.min_trips for tanker in p.tankers))
