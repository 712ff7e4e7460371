"""The plan command, and the demo without a display."""

import math
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from app.commands import stock as from_stock
from app.commands.console import check_targets, interrupt_sets, money, progress, progress_bar, warn
from app.commands.storing import commit
from app.commands.tables import read_inputs
from app.printing import papers
from app.printing.plan_info import PlanInfo
from app.services.places import first_depot
from app.services.plans import planning, stock_planning
from app.services.storage import databases
from domain.errors import Fault, UserError
from domain.messages import Message, msg, msg_n, number_text, some, tr, tr_n
from domain.model import Objective, Plan, Problem, Sample, Tables
from domain.rules.cautions import cautions, cut_orders
from domain.rules.data_cautions import Caution, impossible_figures, missing_figures, with_dismissed
from domain.stock.projection import Stock
from persistence.database.store import Store, StoredPlan
from persistence.files import replacing
from persistence.plan_file import plan_json
from persistence.vrplib_file import Instance, instance_format, read_instance
from resources.demo import demo_tables
from solver.control import Effort, Outcome, Report
from solver.methods import Extras, Method

DEMO_SHEETS = Path("demo-route-sheets.xlsx")
UNSERVED_SHOWN = 20


def plan(options: Namespace) -> None:
    if not options.inputs and not options.db:
        raise UserError(msg("Name a workbook to plan, or a database with --db."))
    from_stock.check_options(options)
    json_path = Path(options.json) if options.json not in (None, "-") else None
    check_targets([*options.inputs, options.db], options.sheets, options.pdf, json_path, options.sol)
    if instance := _instance(options):
        stored = tables = with_dismissed(instance.tables, Caution)  # its figures are not a haulier's
        problem, stock, kept = planning.make_problem(tables, objective=options.objective), None, None
    elif options.inputs:
        stored, read = read_inputs(options)
        tables = read.merged
        problem, stock, kept = _prepare(options, tables, read.incoming)
    else:
        stored = tables = databases.existing_store(options.db, to_change=True).load()
        problem, stock, kept = _prepare(options, tables, None)
    if unknown := set(options.tanker) - {tanker.code for tanker in problem.tankers}:
        raise UserError(msg("There is no tanker {codes}. Check --tanker.", codes=some(sorted(unknown))))
    if kept:
        trips = msg_n("Its trip is kept as it is.", "Its {count} trips are kept as they are.", len(kept.trips))
        warn([msg("These days have a released plan. {trips}", trips=trips)])

    effort = Effort(options.seconds, options.iterations, options.seed, options.threads)
    method, extras = Method(options.method, dict(options.param)), Extras(options.alternatives, options.prove)
    if stock:
        outcome = _solve(problem, partial(stock_planning.solve, problem, stock, kept, effort))
    else:
        outcome = _solve(problem, partial(planning.solve, problem, effort, method=method, extras=extras, kept=kept))
    number = None
    if options.db:  # only now, so that a refusal stores nothing
        warn(databases.back_up_daily(options.db, stored))
        made = StoredPlan(None, outcome.plan, tuple(outcome.samples), options.method)
        number = commit(options.db, stored, tables, [made])[0].number
    out = sys.stderr if options.json == "-" else sys.stdout
    info = PlanInfo(outcome.plan, number, problem.tables)
    print(*_summary(info, outcome.alternatives), sep="\n", file=out)
    if stock:
        print(*from_stock.summary(outcome.plan), sep="\n", file=out)
        warn(from_stock.warnings(stock, outcome.plan, tables))
    warn(cautions(outcome.plan, problem.tables))
    if options.prove:
        print(_verdict(outcome.plan, problem.tables), file=out)
    if instance and options.sol:
        with replacing(options.sol) as scratch:
            scratch.write_text(instance.solution(outcome.plan), encoding="utf-8")
    if json_path:
        with replacing(json_path) as scratch:
            scratch.write_text(plan_json(outcome.plan, outcome.alternatives, options.stock), encoding="utf-8")
    elif options.json:
        sys.stdout.write(plan_json(outcome.plan, outcome.alternatives, options.stock))
    _write_papers(options, info)


def _prepare(options: Namespace, tables: Tables, incoming: Tables | None) -> tuple[Problem, Stock | None, Plan | None]:
    """The problem, the stock if it is planned from, and the released trips. `incoming` has the files' own rows."""
    if (tables.orders or tables.tanks) and not tables.depots:
        tankers = msg("There are no tankers either. Give a list with the columns Tanker and Compartments.")
        raise UserError(map(Fault, (first_depot.HOW_TO_ADD.format(name="Main"), tankers)))

    def load(number: int) -> StoredPlan:
        return Store(options.db).load_plan(number)

    if not options.stock:
        days = options.days or (planning.days_of(incoming) if incoming else None)
        from_stock.check_is_not_needed(tables, days)
        problem = planning.make_problem(tables, days, options.objective)
        problem, kept = planning.with_released_locked(problem, tables, load)
        return problem, None, kept
    whole = Store(options.db).with_stock(tables, options.days) if databases.may_exist(options.db) else tables
    days = options.days or from_stock.default_days(whole, incoming or tables)
    problem, stock, kept = stock_planning.prepare(whole, days, options.objective, load)
    warn(from_stock.passed_over(tables, incoming, days[0]) if incoming and not options.days else ())
    warn(from_stock.doubts(stock, tables))
    return problem, stock, kept


def _write_papers(options: Namespace, info: PlanInfo) -> None:
    shifts = [shift for shift in info.plan.shifts if not options.tanker or shift.tanker.code in options.tanker]
    selection = papers.Selection(shifts, ()) if options.tanker and shifts else papers.Selection(shifts)
    for path, is_pdf in (options.sheets, False), (options.pdf, True):
        if path:
            files = papers.by_driver(path, selection) if options.per_driver else {path: selection}
            with progress(tr("Writing sheets")) as tick:
                papers.write(files, info, is_pdf, tick)
    lacking = [product.name for product in info.plan.products if not product.adr_line]
    if lacking and (options.sheets or options.pdf):
        warn([msg("There is no ADR line for {products}. Give it under Products.", products=some(lacking))])


def _instance(options: Namespace) -> Instance | None:
    if not any(map(instance_format, options.inputs)):
        if options.sol or options.round:
            raise UserError(msg("--sol and --round are for a VRPLIB or Solomon instance, and the input is not one."))
        return None
    if len(options.inputs) > 1 or options.db:
        raise UserError(msg("A VRPLIB or Solomon instance is planned by itself. Leave out --db and other inputs."))
    if options.stock:
        raise UserError(msg("A VRPLIB or Solomon instance has no tanks. Leave out --stock."))
    instance = read_instance(options.inputs[0], options.round)
    if not options.round:
        warn([msg("Distances follow --round {name}, as is usual for such instances.", name=instance.rounding)])
    return instance


def _verdict(plan: Plan, tables: Tables) -> Message:
    if plan.is_optimal and (missing_figures(plan.shifts, tables) or impossible_figures(plan, tables)):
        return msg("The plan is optimal only for these figures: see the warnings.")
    if plan.is_optimal:
        return msg("The plan is optimal.")
    if plan.bound is None:
        return msg("No bound could be proved in the time.")
    if plan.most_excess is None:
        return msg("No useful bound could be proved in the time.")
    if plan.is_settled:
        verdict = msg("The plan is at most {excess:.1f}% above the best possible.")
    elif plan.rank[2] and plan.settings.objective is Objective.TRIPS:
        verdict = msg("The plan is at most {excess:.1f}% above the best plan that serves as much with as few trips.")
    elif plan.rank[2]:
        verdict = msg("The plan is at most {excess:.1f}% above the best plan that serves as much with as few tankers.")
    else:
        verdict = msg("The plan is at most {excess:.1f}% above the best plan that serves as much.")
    return verdict.format(excess=plan.most_excess)


def plan_demo() -> None:
    print(tr("There is no display, so the demo is planned without the window."), file=sys.stderr)
    tables = demo_tables(databases.tomorrow())
    problem = planning.make_problem(tables)
    outcome = _solve(problem, partial(planning.solve, problem, Effort(seconds=3)))
    info = PlanInfo(outcome.plan, None, tables)
    print(*_summary(info), sep="\n")
    papers.write({DEMO_SHEETS: papers.Selection(info.plan.shifts)}, info, is_pdf=False)
    print(tr("The route sheets are in {file}", file=DEMO_SHEETS.resolve()))


def _solve(problem: Problem, search: Callable[[threading.Event, Report], Outcome]) -> Outcome:
    stop, currency = threading.Event(), problem.settings.currency * (problem.settings.objective is Objective.COST)
    notice = tr("Preparing the planning engine. This takes up to a minute, and happens only once.")
    planning.prepare_engine(stop, lambda: print(notice, file=sys.stderr))
    with progress_bar(tr("Planning")) as bar, interrupt_sets(stop):

        def report(sample: Sample, share: float) -> None:
            value = f"{number_text(sample.best, ',.1f')} {currency}".strip()
            best = tr("best {best}, {unserved} unserved", best=value, unserved=sample.unserved)
            bar.set_postfix_str(tr("no plan yet") if math.isnan(sample.best) else best, refresh=False)
            bar.update(share - bar.n)

        return search(stop, report)


def _summary(info: PlanInfo, alternatives: Sequence[Plan] = ()) -> Iterator[str]:
    plan, totals = info.plan, info.plan.totals
    yield tr(
        "Shifts {shifts}, trips {trips}, planned {litres:,} l, {km:,.1f} km, "
        "cost {cost}, fuel {fuel_litres:,.1f} l, CO2 {co2:,.0f} kg.",
        **vars(totals) | {"cost": money(totals.cost, info.currency)},
        co2=totals.co2_kg,
    )
    if surcharge := sum(trip.surcharge for trip in plan.trips):
        yield tr(
            "The cost includes {surcharge} for loading above the lowest prices.",
            surcharge=money(surcharge, info.currency),
        )
    if info.top_ups:
        yield tr_n(
            "The litres include {litres:,} l that top up {count} order line.",
            "The litres include {litres:,} l that top up {count:,} order lines.",
            len(info.top_ups),
            litres=info.extra_litres,
        )
    if left := len(plan.unserved):
        yield tr("Not served in full: {count}.", count=left)
    elif info.plan.waiting:
        yield tr("No urgent or normal order that is due by {day} is left.", day=plan.last_day)
    else:
        yield tr("No urgent or normal order is left.")
    ordered = [entry for entry in plan.unserved if entry.order.key not in plan.proposals]  # tanks have their own list
    for entry in ordered[:UNSERVED_SHOWN]:
        yield tr("  {order}, {litres:,} l: {why}", order=entry.order.label, litres=entry.litres, why=entry.reason)
    if len(ordered) > UNSERVED_SHOWN:
        yield tr("  The plan file and the route sheets list the rest.")
    if info.plan.waiting:
        orders = (msg("{order} by {day}", order=order.label, day=order.last_day) for order in info.plan.waiting)
        yield tr("Left for a later day: {orders}.", orders=some(orders))
    estimates, legs = plan.estimated_legs
    if estimates:
        yield tr("{estimates:,} of its {legs:,} legs are straight-line estimates.", estimates=estimates, legs=legs)
    if cut := cut_orders(plan):
        yield tr("Cut to end a full load: {orders}.", orders=some(order.label for order in cut))
    for other in alternatives:
        trips, km = other.totals.trips, other.totals.km
        yield tr_n(
            "Alternative: {count} trip, {km:,.1f} km.", "Alternative: {count} trips, {km:,.1f} km.", trips, km=km
        )
