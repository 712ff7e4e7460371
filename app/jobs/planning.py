"""From tables to a plan."""

import datetime as dt
from collections.abc import Callable
from threading import Event

from domain.model import Objective
from domain.problem import MAX_ORDERS, MAX_PLACES, MAX_SHIFTS, Problem, Tables
from persistence.faults import Fault, Refusal, refusal
from persistence.workbook.importing import no_distance
from solver import compiler, methods
from solver.control import Effort, NoPlan, Outcome, Report
from solver.methods import Extras, Method

MAX_DAYS = 62  # a longer span is nearly always a mistyped date
ENGINE, NO_EXTRAS = Method(), Extras()

Days = tuple[dt.date, dt.date]


def days_of(tables: Tables) -> Days | None:
    dates = [order.date for order in tables.orders]
    return (min(dates), max(dates)) if dates else None


def likely_days(tables: Tables, last_planned: Days | None) -> Days:
    """The days to offer: the last unbroken run of orders not yet planned, or else those planned last."""
    dates = {order.date for order in tables.orders if not last_planned or order.date > last_planned[1]}
    if not dates:
        return last_planned or (dt.date.today(), dt.date.today())
    first = last = max(dates)
    while (before := first - dt.timedelta(days=1)) in dates:
        first = before
    return (first if (last - first).days < 7 else last), last


def pose(tables: Tables, days: Days | None = None, objective: Objective | None = None) -> Problem:
    """The problem for some days' orders, or a Refusal that says why there is nothing to plan."""
    faults = []
    if not tables.orders:
        faults.append("There are no orders to plan. Import a workbook with rows on its Orders sheet.")
    elif days and not (tables := tables.for_days(*days)).orders:
        span = f"for {days[0]}" if days[0] == days[1] else f"from {days[0]} to {days[1]}"
        faults.append(f"There are no orders {span}. Choose other days, or import the orders.")
    if not tables.tankers:
        faults.append("There are no tankers to plan with. Import a workbook with rows on its Tankers sheet.")
    if faults:
        raise Refusal(map(Fault, faults))

    problem = Problem(tables).with_objective(objective or tables.settings.objective)
    if len(problem.days) > MAX_DAYS:
        first, last = (pick(problem.orders, key=lambda order: order.date) for pick in (min, max))
        raise refusal(
            f"The orders run from {first.date} (order {first.number}) to {last.date} (order {last.number}), "
            f"but one plan covers at most {MAX_DAYS} days. Check those dates, or choose fewer days."
        )
    sizes = {
        "order lines": (len(problem.orders), MAX_ORDERS),
        "depots and stations": (len(problem.places), MAX_PLACES),
        "tanker days": (len(problem.tankers) * len(problem.days), MAX_SHIFTS),
    }
    for what, (count, most) in sizes.items():
        if count > most:
            raise refusal(f"One plan can have {most:,} {what}, and this has {count:,}. Plan fewer days, or a region.")
    faults = [no_distance(place, others) for place, others in problem.unknown_legs().items()]
    faults += [
        f"The orders with One of “{demand[0].one_of}” differ in Priority. Give them all the same."
        for demand in problem.demands
        if len({order.priority for order in demand}) > 1
    ]
    if faults:
        raise Refusal(map(Fault, faults))
    return problem


def prepare_engine(stop: Event, on_compile: Callable[[], None]) -> bool:
    """Loads the engine, first compiling it if this machine never has. False if stopped."""
    try:
        if not compiler.is_compiled():
            on_compile()
            if not compiler.compile_engine(stop):
                return False
        compiler.load_engine()
    except compiler.CompileError as error:
        raise refusal(str(error)) from error
    return True


def solve(
    problem: Problem, effort: Effort, stop: Event, report: Report, method: Method = ENGINE, extras: Extras = NO_EXTRAS
) -> Outcome:
    """Call `prepare_engine` first."""
    try:
        return methods.solve(problem, method, effort, stop, report, extras)
    except NoPlan as error:
        raise refusal(str(error)) from error
