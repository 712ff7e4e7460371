"""The rules that a published method may be unable to honour, and whether an input uses them."""

from collections.abc import Callable, Iterable
from functools import reduce
from typing import NamedTuple

from domain.messages import Message, msg, verbatim
from domain.model import Priority, Problem
from solver.control import NoPlan
from solver.known_fields import unknown_fields


class Rule(NamedTuple):
    name: Message
    is_used: Callable[[Problem], bool]


def refuse(problem: Problem, rules: Iterable[Rule]) -> None:
    """Those rules, rules 13 to 21, and any field of a tanker or an order that the methods were not written for."""
    unknown = {name: None for rows in (problem.tankers, problem.orders) for row in rows for name in unknown_fields(row)}
    used = [name for name, is_used in (*rules, *_OF_OPERATIONS) if is_used(problem)]
    used += [verbatim(name.replace("_", " ").capitalize()) for name in unknown]
    if used:
        names = reduce(lambda first, second: msg("{first}; {second}", first=first, second=second), used)
        refusal = msg("This method cannot honour {rules}. Use the default method, which keeps every rule.", rules=names)
        raise NoPlan(refusal)


def _has_oversize_order(problem: Problem) -> bool:
    for order in (order for order in problem.orders if order.priority is not Priority.OPTIONAL):
        tankers = (tanker for tanker in problem.tankers if problem.may_serve(tanker, order))
        if problem.may_split(order) and all(
            t.most_litres(problem.products[order.product]) < order.litres for t in tankers
        ):
            return any(problem.may_serve(tanker, order) for tanker in problem.tankers)
    return False


def _has_time_limits(problem: Problem) -> bool:
    limits = ((t.shift_end, t.max_hours, t.max_driving_hours) for t in problem.tankers)
    return any(limit is not None for three in limits for limit in three)


def _restricts_access(problem: Problem) -> bool:
    return not all(problem.may_serve(tanker, order) for order in problem.orders for tanker in problem.tankers)


def _payload_binds(problem: Problem) -> bool:
    heaviest = problem.products[max(problem.orders, key=problem.density).product]
    return any(tanker.most_litres(heaviest) < tanker.capacity for tanker in problem.tankers)


OVERSIZE = Rule(msg("orders too large for any tanker, which must be split (rule 3)"), _has_oversize_order)
PAYLOAD = Rule(msg("Payload kg (rule 2)"), _payload_binds)
ONE_OF = Rule(msg("One of groups (rule 4)"), lambda p: any(len(demand) > 1 for demand in p.demands))
FULL_LOADS = Rule(msg("Full loads (rule 5)"), lambda p: any(tanker.full_loads for tanker in p.tankers))
ACCESS = Rule(msg("Allowed, or an order's Depot (rule 6)"), _restricts_access)
OPENING_HOURS = Rule(msg("opening hours (rules 7 and 8)"), lambda p: not all(at.hours.always_open for at in p.places))
WINDOWS = Rule(msg("delivery windows (rule 8)"), lambda p: any(order.has_window for order in p.orders))
SEVERAL_DAYS = Rule(msg("orders for several days (rule 9)"), lambda p: len(p.days) > 1)
TIME_LIMITS = Rule(msg("Shift end, Max hours or Max driving hours (rules 10 and 11)"), _has_time_limits)
BREAKS = Rule(msg("breaks (rule 11)"), lambda p: any(t.break_after_hours and t.break_minutes for t in p.tankers))
MIN_TRIPS = Rule(msg("Min trips (rule 12)"), lambda p: any(tanker.min_trips for tanker in p.tankers))
_OF_OPERATIONS = (  # no published method has any of these
    Rule(msg("Absences (rule 21)"), lambda p: bool(p.absences)),
    Rule(msg("Loads at (rule 13)"), lambda p: any(t.loading_depots != (t.depot,) for t in p.tankers)),
    Rule(msg("Supply (rule 14)"), lambda p: bool({product for _, product in p.supply} & {o.product for o in p.orders})),
    Rule(msg("Bays (rule 15)"), lambda p: p.has_queues),
    Rule(msg("Crews (rule 16)"), lambda p: any(tanker.crew for tanker in p.roster)),
    Rule(msg("Carries (rule 17)"), lambda p: any(tanker.carries for tanker in p.tankers)),
    Rule(msg("Unbaffled (rule 17)"), lambda p: any(tanker.surging for tanker in p.tankers)),
    Rule(msg("Max litres (rule 18)"), lambda p: any(order.most_litres > order.litres for order in p.orders)),
    Rule(msg("Together (rule 19)"), lambda p: any(len(p.lines_with(order)) > 1 for order in p.orders)),
    Rule(msg("Last date (rule 20)"), lambda p: any(order.last_day > order.date for order in p.orders)),
)
