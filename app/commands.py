"""What the commands do. Results go to standard output; progress and warnings to standard error."""

import math
import signal
import sys
import threading
import time
from argparse import Namespace
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, TextIO

from tqdm import tqdm

from app.jobs import data, planning, roads
from app.printing import papers
from app.printing.stamp import Stamp
from domain.cautions import cautions, cut_orders
from domain.coverage import Redo, coverage
from domain.plan import Plan, Sample
from domain.problem import Problem, Tables
from persistence.database.store import Store
from persistence.faults import refusal, some
from persistence.files import Tick, replacing
from persistence.importing.layout import Choices, Clash
from persistence.importing.reading import Import, read_import
from persistence.plan_file import plan_json
from persistence.tables.columns import SETTINGS
from persistence.vrplib_file import Instance, instance_format, read_instance
from persistence.workbook.writer import write_tables
from resources.demo import demo_tables
from solver.control import Effort, Outcome
from solver.methods import Extras, Method

DEMO_SHEETS = Path("demo-route-sheets.xlsx")
UNSERVED_SHOWN = 20
STORING_SECONDS = 2


def plan(options: Namespace) -> None:
    if not options.inputs and not options.db:
        raise refusal("Name a workbook to plan, or a database with --db.")
    json_path = Path(options.json) if options.json not in (None, "-") else None
    _check_targets([*options.inputs, options.db], options.sheets, options.pdf, json_path, options.sol)
    read, kept, instance = None, None, _instance(options)
    if instance:
        problem = planning.pose(instance.tables, objective=options.objective)
    elif options.inputs:
        stored, read = _read(options)
        tables, days = read.merged, options.days or planning.days_of(read.incoming)
    else:
        stored = tables = data.existing_store(options.db).load()
        days = options.days
    if not instance:
        problem = planning.pose(tables, days, options.objective)
        problem, kept = planning.round_released(problem, tables, lambda number: Store(options.db).load_plan(number))
    if unknown := set(options.tanker) - {tanker.code for tanker in problem.tankers}:
        raise refusal(f"There is no tanker {some(sorted(unknown))}. Check --tanker.")
    if kept:
        _warn([f"These days have a released plan. Its {kept.totals.trips} trips are kept as they are."])

    effort = Effort(options.seconds, options.iterations, options.seed, options.threads)
    method, extras = Method(options.method, dict(options.param)), Extras(options.alternatives, options.prove)
    outcome = _solve(problem, effort, method, extras, kept)
    number = None
    if options.db:  # only now, so that a refusal stores nothing
        _warn(data.back_up_daily(options.db, stored))
        store = Store(options.db)
        if read:
            store.commit(stored, read.merged)
        number = store.add_plan(outcome.plan, outcome.samples, options.method)
    out = sys.stderr if options.json == "-" else sys.stdout
    _summarise(outcome, out)
    if options.prove:
        print(_verdict(outcome.plan), file=out)
    if instance and options.sol:
        with replacing(options.sol) as scratch:
            scratch.write_text(instance.solution(outcome.plan), encoding="utf-8")
    if json_path:
        with replacing(json_path) as scratch:
            scratch.write_text(plan_json(outcome.plan, outcome.alternatives), encoding="utf-8")
    elif options.json:
        sys.stdout.write(plan_json(outcome.plan, outcome.alternatives))
    _write_papers(options, Stamp(outcome.plan, number, problem.tables))


def _write_papers(options: Namespace, stamp: Stamp) -> None:
    shifts = [shift for shift in stamp.plan.shifts if not options.tanker or shift.tanker.code in options.tanker]
    selection = papers.Selection(shifts, ()) if options.tanker and shifts else papers.Selection(shifts)
    for path, is_pdf in (options.sheets, False), (options.pdf, True):
        if path:
            files = papers.by_driver(path, selection) if options.per_driver else {path: selection}
            with _progress("Writing sheets") as tick:
                papers.write(files, stamp, is_pdf, tick)
    lacking = [product.name for product in stamp.plan.products if not product.adr_line]
    if lacking and (options.sheets or options.pdf):
        _warn([f"There is no ADR line for {some(lacking)}. Give it under Products."])


def _instance(options: Namespace) -> Instance | None:
    if not any(map(instance_format, options.inputs)):
        if options.sol or options.round:
            raise refusal("--sol and --round are for a VRPLIB or Solomon instance, and the input is not one.")
        return None
    if len(options.inputs) > 1 or options.db:
        raise refusal("A VRPLIB or Solomon instance is planned by itself. Leave out --db and other inputs.")
    instance = read_instance(options.inputs[0], options.round)
    if not options.round:
        _warn([f"Distances follow --round {instance.rounding}, as is usual for such instances."])
    return instance


def _verdict(plan: Plan) -> str:
    if plan.is_optimal:
        return "The plan is optimal."
    if plan.most_excess is not None:
        best = "possible" if plan.is_settled else "plan that serves as much"
        as_few = f" with as few {plan.settings.objective}" if plan.rank[2] and not plan.is_settled else ""
        return f"The plan is at most {plan.most_excess:.1f}% above the best {best}{as_few}."
    return f"No {'useful ' if plan.bound is not None else ''}bound could be proved in the time."


def plan_demo() -> None:
    print("There is no display, so the demo is planned without the window.", file=sys.stderr)
    tables = demo_tables(data.tomorrow())
    outcome = _solve(planning.pose(tables), Effort(seconds=3), Method(), Extras())
    _summarise(outcome, sys.stdout)
    papers.write({DEMO_SHEETS: papers.Selection(outcome.plan.shifts)}, Stamp(outcome.plan, None, tables), is_pdf=False)
    print(f"The route sheets are in {DEMO_SHEETS.resolve()}")


def import_(options: Namespace) -> None:
    stored, result = _read(options)
    _warn(data.back_up_daily(options.db, stored))
    Store(options.db).commit(stored, result.merged)
    rows = [change for change in result.changes if change.table is not SETTINGS]
    counts = Counter("added" if not c.old else "left alone" if c.old is c.new else "changed" for c in rows)
    print(
        f"Imported {data.describe(result.incoming)}.",
        *(f"{n:,} {what}." for what, n in counts.items() if len(counts) > 1 or what != "added"),
    )


def _read(options: Namespace) -> tuple[Tables, Import]:
    clash = Clash.MOVE if options.move_orders else Clash.RENUMBER if options.renumber_orders else Clash.ASK
    mark = {"comma": ",", "point": "."}.get(options.decimal, "")
    choices = Choices(
        clash=clash, date_order=options.dates, decimal_mark=mark, date=options.date, encoding=options.encoding
    )
    stored = data.stored_tables(options.db)
    with _progress("Reading") as tick:
        result = read_import(options.inputs, stored, choices, tick)
    _warn(result.warnings)
    return stored, result


def distances(options: Namespace) -> None:
    store = data.existing_store(options.db)
    saved = tables = store.load()
    _warn(data.back_up_daily(options.db, saved))
    redo, routed, stored_at = Redo(options.redo), 0, time.monotonic()
    if options.server:
        roads_at = roads.RoadSource(server=roads.checked_address(options.server))
    else:
        with _progress("Building the road graph") as tick:
            roads_at = roads.from_map(options.map, tick)
        tables = roads_at.remembered_in(tables)  # for the window's map; a server is never set behind the user's back
    try:
        with _progress("Routing") as tick, closing(roads.route_missing(saved, roads_at, redo, tick)) as batches:
            for batch in batches:
                _warn(batch.warnings)
                tables, routed = roads.with_batch(tables, batch), routed + len(batch.distances)
                if time.monotonic() - stored_at > STORING_SECONDS:
                    store.commit(saved, tables)
                    saved, stored_at = tables, time.monotonic()
    finally:  # finished blocks are kept, whatever ends the run
        store.commit(saved, tables)
        print(f"Routed {routed:,} pairs. {coverage(tables)}")


def export(options: Namespace) -> None:
    _check_targets([options.db], options.out)
    tables = data.existing_store(options.db).load()
    with _progress("Writing") as tick:
        write_tables(options.out, tables, tick)
    print(f"Exported {data.describe(tables)}.")


def _check_targets(sources: Iterable[Path | None], workbook: Path | None, *others: Path | None) -> None:
    """Before any waiting, and so that a slip of the keys cannot overwrite the input."""
    if workbook and workbook.suffix.lower() != ".xlsx":
        raise refusal("The name must end in .xlsx, or Excel will not open it.", workbook)
    taken = {path.resolve() for path in sources if path}
    for target in filter(None, (workbook, *others)):
        if target.is_dir():
            raise refusal("This is a folder. Give the name of a file.", target)
        if target.resolve() in taken:
            raise refusal("This file is named twice, and would be overwritten. Choose another name.", target)
        taken.add(target.resolve())


def _solve(problem: Problem, effort: Effort, method: Method, extras: Extras, kept: Plan | None = None) -> Outcome:
    stop = threading.Event()
    notice = "Preparing the planning engine. This takes up to a minute, and happens only once."
    planning.prepare_engine(stop, lambda: print(notice, file=sys.stderr))
    with _bar("Planning") as bar, _interrupt_sets(stop):

        def report(sample: Sample, share: float) -> None:
            best = f"best {sample.best:,.1f}, {sample.unserved} unserved"
            bar.set_postfix_str("no plan yet" if math.isnan(sample.best) else best, refresh=False)
            bar.update(share - bar.n)

        return planning.solve(problem, effort, stop, report, method, extras, kept)


def _summarise(outcome: Outcome, out: TextIO) -> None:
    plan, totals = outcome.plan, outcome.plan.totals
    print(
        f"Shifts {totals.shifts}, trips {totals.trips}, delivered {totals.litres:,} l, {totals.km:,.1f} km, "
        f"cost {totals.cost:,.2f}, fuel {totals.fuel_litres:,.1f} l, CO2 {totals.co2_kg:,.0f} kg.",
        file=out,
    )
    print(
        f"Not served in full: {len(plan.unserved)}." if plan.unserved else "No urgent or normal order is left.",
        file=out,
    )
    for entry in plan.unserved[:UNSERVED_SHOWN]:
        print(f"  {entry.order.label}, {entry.litres:,} l: {entry.reason}", file=out)
    if len(plan.unserved) > UNSERVED_SHOWN:
        print("  The plan file and the route sheets list the rest.", file=out)
    if plan.estimated_legs[0]:
        print("{:,} of its {:,} legs are straight-line estimates.".format(*plan.estimated_legs), file=out)
    if cut := cut_orders(plan):
        print(f"Cut to end a full load: {some([order.label for order in cut])}.", file=out)
    for other in outcome.alternatives:
        print(f"Alternative: {other.totals.trips} trips, {other.totals.km:,.1f} km.", file=out)
    _warn(cautions(plan))


def _warn(warnings: Iterable[object]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def _bar(title: str) -> "tqdm[Any]":
    """Shown only on a terminal."""
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
    return tqdm(total=1.0, desc=title, bar_format=layout, disable=None, leave=False, miniters=0)


@contextmanager
def _progress(title: str) -> Iterator[Tick]:
    with _bar(title) as bar:

        def tick(share: float) -> None:
            bar.update(share - bar.n)

        yield tick


@contextmanager
def _interrupt_sets(stop: threading.Event) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
