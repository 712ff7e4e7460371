import json
import threading
from dataclasses import replace

import pytest

from app.cli import main
from app.services.storage import databases
from domain.model import Objective, Priority
from persistence.database.store import Store, StoredPlan
from solver.control import Outcome
from tests.support.builders import case, judged, order, tanker


@pytest.fixture
def offered(dispatcher, monkeypatch):
    """What the board offers when the proof of the shown plan ends with the found one."""

    def prove(problem, shown, found):
        best = judged(problem, found)
        best = replace(best, bound=best.rank[-1], is_settled=True)
        monkeypatch.setattr("solver.methods.prove", lambda *_: best)
        monkeypatch.setattr("app.window.board.state.prover.HEAD_START", 0)
        Store(databases.default_database()).save(problem.tables)
        page = dispatcher.start().plan_page
        page.plans.add("Plan", StoredPlan(None, judged(problem, shown), ()))
        page.planner.made.emit(problem)
        dispatcher.until(lambda: not page.prover.is_running)
        assert page.plans.shown.plan.bound == best.bound
        return page.prover.better

    return prove


def test_a_better_plan_is_polished_before_it_is_offered(offered):
    orders = order("1", "A", 500), order("2", "A", 500), order("3", "B", 1000, priority=Priority.URGENT)
    better = offered(case({"A": 10, "B": 20}, [tanker(500, 500)], orders), "3 | 1 | 2", "1+2 | 3")
    assert better.is_optimal and [trip.stops[0].station.code for trip in better.trips] == ["B", "A"]


def test_a_plan_that_gains_only_by_a_tiny_part_is_not_offered(offered):
    fleet = [tanker(30_000, metered=True, empty_rate=25, full_rate=25.5)]
    orders = order("1", "A", 30_050), order("2", "B", 20_000)
    problem = case({"DA": 50, "DB": 45, "AB": 10}, fleet, orders, objective=Objective.FUEL)
    shown, found = "1=29149 | 2 1=901", "1=30000 | 2 1=50"
    assert judged(problem, found).rank < judged(problem, shown).rank
    assert offered(problem, shown, found) is None


def test_the_command_polishes_a_proved_plan_and_keeps_its_bound(engine, monkeypatch, tmp_path, capsys):
    def urgent_last(problem, *_):
        best = judged(problem, "1 | 2")
        return Outcome(replace(best, bound=best.rank[-1], is_settled=True), (), 0, best.rank[-1])

    orders = order("1", "A", 500), order("2", "B", 500, priority=Priority.URGENT)
    Store(tmp_path / "office.db").save(case({"A": 10, "B": 20}, [tanker(500)], orders).tables)
    monkeypatch.setattr("solver.exact.proof.search_and_prove", urgent_last)
    assert main(["plan", "--db", str(tmp_path / "office.db"), "--prove", "--json", "-"]) == 0
    written = json.loads(capsys.readouterr().out)
    assert written["bound"] == written["totals"]["km"]
    assert [stop.station.code for stop in Store(tmp_path / "office.db").load_plan(1).plan.stops] == ["B", "A"]


def test_the_bound_is_shown_while_the_proof_still_runs(dispatcher, monkeypatch):
    problem, seen = case({"A": 50}, [tanker(500)], [order("1", "A", 500)]), threading.Semaphore(0)

    def prove(problem, plan, seconds, stop, threads, show):
        for bound in 10, 80, 96:
            show(replace(plan, bound=bound, is_settled=True))
            assert bound == 10 or seen.acquire(timeout=60)
        return replace(plan, bound=98, is_settled=True)

    monkeypatch.setattr("solver.methods.prove", prove)
    monkeypatch.setattr("app.window.board.state.prover.HEAD_START", 0)
    Store(databases.default_database()).save(problem.tables)
    page = dispatcher.start().plan_page
    page.plans.add("Plan", StoredPlan(None, judged(problem, "1"), ()))
    page.views.tabs.setCurrentIndex(1)
    page.planner.made.emit(problem)
    for bound, excess in (80, "25.0"), (96, "4.2"):
        text = f"At most {excess}% above the best possible. Still working…"
        dispatcher.until(lambda text=text: page.proof_label.text.text() == text)
        assert page.views.plot.bound.value() == bound
        seen.release()
    dispatcher.until(lambda: not page.prover.is_running)
    assert (page.proof_label.text.text(), page.views.plot.bound.value()) == ("At most 2.1% above the best possible", 98)
