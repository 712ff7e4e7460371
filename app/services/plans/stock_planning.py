"""From the tanks' stock to a plan."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from threading import Event

from app.services.plans import planning
from domain.errors import UserError
from domain.lifecycle import updating
from domain.messages import msg
from domain.model import DateRange, Locks, Objective, Plan, Problem, Tables, TankKey
from domain.stock.projection import Stock, stock_of
from domain.stock.proposals import Urgency, urgencies
from persistence.database.store import StoredPlan
from solver.control import Effort, Outcome, Report, ShowRoutes


def likely_days(tables: Tables) -> DateRange:
    """With no days given: those of the orders from the last reading on, or else the day that follows from it."""
    last = max(((reading.date, reading.time) for reading in tables.readings), default=(dt.date.today(), 0.0))
    first = last[0] + dt.timedelta(days=last[1] >= 12 * 60)
    return first, max([first, *(order.date for order in tables.orders)])


def prepare(
    tables: Tables,
    days: DateRange | None,
    objective: Objective | None = None,
    load: Callable[[int], StoredPlan] | None = None,
) -> tuple[Problem, Stock, Plan | None]:
    """The ordinary orders, the stock, and the released trips. `tables` must have the readings and sales of the days.

    Raises a UserError that says why there is nothing to plan.
    """
    no_tanks = msg("There are no tanks to plan from. Import a workbook with rows on its Tanks sheet.")
    planning.refuse_if_lacking(tables, None if tables.tanks else no_tanks)
    days = days or likely_days(tables)
    if (days[1] - days[0]).days >= planning.MAX_DAYS:
        raise UserError(msg("One plan covers at most {most} days. Choose fewer.", most=planning.MAX_DAYS))
    stock = stock_of(tables, days, replanned=True)
    if not stock.projections:
        cause = msg(
            "No tank has both a recent reading and sales to forecast from, for {day:day}. "
            "Import Readings, and Sales or each tank's Daily sales."
        )
        raise UserError(cause.format(day=days[0]))
    problem, kept = updating.open_problem(tables, days).with_objective(objective or tables.settings.objective), None
    if load:
        problem, kept = planning.with_released_locked(problem, tables, load, needs_more=False)
    problem = problem.with_stations(key[0] for key in stock.projections)
    problem.numbers_taken = {order.number for order in tables.orders}
    return planning.checked(problem), stock, kept


def outlook(tables: Tables, now: dt.datetime) -> tuple[Stock, dict[TankKey, Urgency]]:
    """Each tank as it stands with all that is released, and how urgent it is. It takes seconds for many tanks."""
    days = now.date(), now.date()
    stock, problem = stock_of(tables, days), Problem(replace(tables, orders=()), days)
    problem.locks = Locks(not_before=now)
    return stock, urgencies(problem.with_stations(key[0] for key in stock.projections), stock, now.date())


def solve(
    problem: Problem,
    stock: Stock,
    kept: Plan | None,
    effort: Effort,
    stop: Event,
    report: Report,
    watch: ShowRoutes | None = None,
) -> Outcome:
    """Call `planning.prepare_engine` first."""
    from solver.replenishment import replenish  # imports Numba, which is slow

    return replenish(problem, stock, kept, effort, stop, report, watch)
