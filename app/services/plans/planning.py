"""From tables to a plan."""

import datetime as dt
import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from threading import Event

from domain.distances.distance_edits import yet_to_place
from domain.editing import locking
from domain.editing.polishing import polish
from domain.editing.top_ups import top_up
from domain.errors import Fault, UserError
from domain.lifecycle import adjacent_shifts, recording, updating
from domain.lifecycle.differences import changed_shifts
from domain.messages import Message, msg
from domain.model import DateRange, Objective, Plan, Problem, Progress, Shift, Tables
from domain.model.crews import Roster
from domain.model.problem import MAX_ORDERS, MAX_PLACES, MAX_SHIFTS
from domain.rules.evaluator import evaluate
from persistence.database.store import PlanEntry, StoredPlan
from persistence.importing.merge.merging import no_distance, not_yet_placed
from solver import compiler, methods
from solver.control import Effort, Outcome, Report, ShowRoutes
from solver.methods import DEFAULT, Extras, Method

MAX_DAYS = 62  # a longer span is nearly always a mistyped date
POLISHING_SECONDS = 0.25  # only plans of many dozens of shifts need longer
TOP_UP_SECONDS = 7e-4  # for each order that has Max litres
ENGINE, NO_EXTRAS = Method(), Extras()


def days_of(tables: Tables) -> DateRange | None:
    """From the first order's date to the last, and on to the last Last date, as far as one plan reaches."""
    if not (dates := [order.date for order in tables.orders]):
        return None
    reach = min(max(order.last_day for order in tables.orders) - min(dates), dt.timedelta(days=_most_days(tables) - 1))
    return min(dates), max(*dates, min(dates) + reach)


def _most_days(tables: Tables) -> int:
    return min(MAX_DAYS, MAX_SHIFTS // max(1, len(list(Roster(tables.tankers, tables.crews)))))


def likely_days(ordered: Collection[dt.date], released: Collection[dt.date], plans: Sequence[PlanEntry]) -> DateRange:
    """Today if it has a released plan; else the last unbroken run of orders not yet planned, or those planned last."""
    if dt.date.today() in released:
        return dt.date.today(), dt.date.today()
    last_planned = (plans[0].first_day, plans[0].last_day) if plans else None
    dates = {date for date in ordered if not last_planned or date > last_planned[1]}
    if not dates:
        return last_planned or (dt.date.today(), dt.date.today())
    first = last = max(dates)
    while (before := first - dt.timedelta(days=1)) in dates:
        first = before
    return (first if (last - first).days < 7 else last), last


def plan_to_show(plans: Sequence[PlanEntry], progress: Progress, days: DateRange) -> int | None:
    """The days' released plan or a later revision of it, or else their newest plan."""
    released = progress.plans_for(days)[:1]
    fitting = (e for e in plans if e.overlaps(days) and (not released or released[0] in (e.number, e.based_on)))
    return next(
        (entry.number for entry in fitting if not entry.was_released or entry.number in released or not released), None
    )


def make_problem(tables: Tables, days: DateRange | None = None, objective: Objective | None = None) -> Problem:
    """The problem for some days' orders, or a UserError that says why there is nothing to plan."""
    cause = None
    if not tables.orders:
        cause = msg("There are no orders to plan. Import a workbook with rows on its Orders sheet.")
    elif days and not tables.for_days(*days).orders:
        cause = msg("There are no orders from {first} to {last}. Choose other days, or import the orders.")
        if days[0] == days[1]:
            cause = msg("There are no orders for {first}. Choose other days, or import the orders.")
        cause = cause.format(first=days[0], last=days[1])
    refuse_if_lacking(tables, cause)

    problem = updating.open_problem(tables, _planned_days(tables, days))
    if not problem.orders:
        cause = msg(
            "The orders of these days are all delivered, carried on, or in other days' released plans. Choose others."
        )
        raise UserError(cause)
    return checked(problem.with_objective(objective or tables.settings.objective))


def refuse_if_lacking(tables: Tables, no_work: Message | None) -> None:
    """Raises a UserError if there are no tankers, or if `no_work` says why there is nothing for them to do."""
    no_tankers = msg("There are no tankers to plan with. Import a workbook with rows on its Tankers sheet.")
    if causes := [cause for cause in (no_work, None if tables.tankers else no_tankers) if cause]:
        raise UserError(map(Fault, causes))


def _planned_days(tables: Tables, days: DateRange | None) -> DateRange:
    """All those asked for. Too many for one plan are cut to those on which a shift can reach an order."""
    ordered = days_of(tables.for_days(*days) if days else tables)
    assert ordered is not None
    if days is None:
        return ordered
    ordered = max(days[0], ordered[0]), min(days[1], max(days[0], ordered[1]))
    beside = adjacent_shifts.days_beside(ordered)
    spans = days, (max(days[0], beside[0]), min(days[1], beside[1]))
    return next((span for span in spans if (span[1] - span[0]).days < _most_days(tables)), ordered)


def checked(problem: Problem) -> Problem:
    if len(problem.days) > MAX_DAYS:
        first, last = (pick(problem.orders, key=lambda order: order.date) for pick in (min, max))
        cause = msg(
            "The orders run from {start} (order {first}) to {end} (order {last}), "
            "but one plan covers at most {most} days. Check those dates, or choose fewer days."
        )
        raise UserError(
            cause.format(start=first.date, first=first.number, end=last.date, last=last.number, most=MAX_DAYS)
        )
    for what, count, most in (
        (msg("order lines"), len(problem.orders), MAX_ORDERS),
        (msg("depots and stations"), len(problem.places), MAX_PLACES),
        (msg("tanker days"), sum(1 for _ in problem.roster) * len(problem.days), MAX_SHIFTS),
    ):
        if count > most:
            cause = msg("One plan can have {most:,} {what}, and this has {count:,}. Plan fewer days, or a region.")
            raise UserError(cause.format(most=most, what=what, count=count))
    gaps = problem.unknown_legs()
    unplaced = [place.code for place in yet_to_place(problem.tables) if place in gaps] if gaps else []
    if unplaced:
        raise UserError(not_yet_placed(unplaced))
    faults = [no_distance(place, others) for place, others in gaps.items()]
    faults += [
        msg("The orders with One of “{label}” differ in Priority. Give them all the same.", label=demand[0].one_of)
        for demand in problem.demands
        if len({order.priority for order in demand}) > 1
    ]
    if faults:
        raise UserError(map(Fault, faults))
    return problem


def prepare_engine(stop: Event, on_compile: Callable[[], None]) -> bool:
    """Loads the engine, first compiling it if this machine never has. False if stopped."""
    if not compiler.is_compiled():
        on_compile()
        if not compiler.compile_engine(stop):
            return False
    compiler.load_engine()
    return True


def solve(
    problem: Problem,
    effort: Effort,
    stop: Event,
    report: Report,
    method: Method = ENGINE,
    extras: Extras = NO_EXTRAS,
    kept: Plan | None = None,
) -> Outcome:
    """Call `prepare_engine` first. `problem` and `kept` are what `with_released_locked` gives."""
    if kept or not problem.stands_alone:
        if method.name != DEFAULT or extras.front or extras.proof:
            cause = msg(
                "Some of these orders or tankers are in a released plan, and only a plain search by TankRoute's own "
                "engine can plan round that. Choose other days, or withdraw the release."
            )
            raise UserError(cause)
        return replan(problem, kept or evaluate(problem, ()), False, effort, stop, report, extras.watch)
    outcome = methods.solve(problem, method, _before_top_ups(problem, effort), stop, report, extras)
    is_published = method.name != DEFAULT  # its plan is shown as the method made it
    return outcome if is_published else _polished(problem, effort, stop, outcome)


def _before_top_ups(problem: Problem, effort: Effort) -> Effort:
    """The search leaves them their share of the time."""
    seconds = min(TOP_UP_SECONDS * sum(bool(order.max_litres) for order in problem.orders), effort.engine_seconds / 2)
    return replace(effort, seconds=effort.engine_seconds - seconds) if seconds else effort


def _polished(
    problem: Problem, effort: Effort, stop: Event, outcome: Outcome, before: Plan | None = None, is_gentle: bool = False
) -> Outcome:
    """And topped up. Shifts that are as they were `before` are left so.

    After a gentle replan, no trip goes to another driver just so that an urgent one is sooner.
    """
    seconds = POLISHING_SECONDS / 10 if stop.is_set() else POLISHING_SECONDS if effort.iterations is None else math.inf

    def finished(plan: Plan) -> Plan:
        plan = top_up(problem, plan, {key.tanker for key in changed_shifts(before, plan)} if before else None)
        return polish(problem, plan, changed_shifts(before, plan) if before else None, seconds, not is_gentle)

    plan, *alternatives = map(finished, (outcome.plan, *outcome.alternatives))
    value = outcome.value + plan.rank[-1] - outcome.plan.rank[-1]
    return replace(outcome, plan=plan, value=value, alternatives=tuple(alternatives))


def with_released_locked(
    problem: Problem, tables: Tables, load: Callable[[int], StoredPlan], needs_more: bool = True
) -> tuple[Problem, Plan | None]:
    """If the days have released trips: a plan in which those are locked, so that nothing is planned twice."""
    releases, span = tables.progress.releases, problem.span
    in_force = {number: load(number).plan for number in tables.progress.plans_for(span)}
    if not in_force:
        return _with_return_times(problem, (), tables, load), None
    days = {day: in_force[releases[day].plan] for day in problem.days if day in releases}
    shifts = tuple(shift for day, plan in days.items() for shift in plan.shifts if shift.date == day)
    on_board = {drop.order: None for shift in shifts for trip in shift.trips for drop, _ in trip.loading()}
    newest = in_force[max(in_force)]
    base = replace(newest, first_day=span[0], last_day=span[1], shifts=shifts, unserved=(), orders=tuple(on_board))
    base = locking.lock_all(replace(base, settings=problem.settings))
    base = locking.lock_done_trips(base, recording.done_trips(base, tables.progress))
    whole = checked(updating.problem_of(base, tables))
    kept = updating.bring_up_to_date(whole, base)
    if needs_more and not kept.unserved:
        cause = msg("Every order of these days is in released plan {number}. To change it, press Replan.")
        raise UserError(cause.format(number=max(in_force)))
    return after_previous_day(whole, kept, tables, load)


def after_previous_day(
    problem: Problem, plan: Plan, tables: Tables, load: Callable[[int], StoredPlan]
) -> tuple[Problem, Plan]:
    """The same trips, none of which begins before its tanker is back from the day before, or in another day's bay."""
    limited = _with_return_times(problem, plan.shifts, tables, load)
    return limited, plan if limited is problem else evaluate(limited, [shift.route for shift in plan.shifts])


def _with_return_times(
    problem: Problem, shifts: Sequence[Shift], tables: Tables, load: Callable[[int], StoredPlan]
) -> Problem:
    days = adjacent_shifts.days_beside(problem.span)
    wanted = days if problem.has_queues else days[:1]
    beside = adjacent_shifts.released_shifts(tables.progress, wanted, lambda number: load(number).plan)
    locks = replace(
        problem.locks,
        back_at=adjacent_shifts.still_out(problem, (shift for shift in beside if shift.date == days[0]), shifts),
        bays_taken=adjacent_shifts.bays_taken(problem, beside),
    )
    return problem if locks == problem.locks else problem.with_locks(locks)


def replan(
    problem: Problem, plan: Plan, is_gentle: bool, effort: Effort, stop: Event, report: Report, watch: ShowRoutes | None
) -> Outcome:
    from solver import replanning  # imports Numba, which is slow

    outcome = replanning.replan(problem, plan, is_gentle, _before_top_ups(problem, effort), stop, report, watch)
    return _polished(problem, effort, stop, outcome, plan, is_gentle)
