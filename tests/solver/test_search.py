import threading

import pytest

from app.services.plans import planning
from persistence.plan_file import plan_json
from resources.demo import demo_tables, plain_tables
from solver import compiler
from solver.control import Effort
from tests.support.builders import MONDAY, solved

pytestmark = pytest.mark.usefixtures("engine")
DEMO = planning.make_problem(demo_tables(MONDAY))


@pytest.mark.parametrize("threads", [1, 3])
def test_a_run_repeats_by_seed_and_iterations_however_it_is_batched(threads, monkeypatch):
    first = solved(DEMO, 1500, seed=5, threads=threads)
    monkeypatch.setattr("solver.engine.search.runner.BATCH_SECONDS", 1e-4)
    assert plan_json(solved(DEMO, 1500, seed=5, threads=threads).plan) == plan_json(first.plan)
    assert plan_json(solved(DEMO, 1500, seed=6, threads=threads).plan) != plan_json(first.plan)
    assert first.iterations == 1500 * threads


def test_the_demo_is_served_in_full_and_the_search_improves_it():
    outcome = solved(DEMO, 10_000)
    assert (outcome.plan.unserved, outcome.plan.violations) == ((), ())
    assert outcome.value < 0.9 * outcome.samples[0].best


def test_stop_keeps_the_best_plan_so_far():
    stop, seen = threading.Event(), []

    def report(sample, share):
        seen.append(sample)
        if len(seen) > 2 and not sample.unserved:
            stop.set()

    problem = planning.make_problem(plain_tables(MONDAY))  # top-ups would add to the cost after the search
    outcome = planning.solve(problem, Effort(seconds=3600), stop, report)
    assert outcome.plan.totals.cost == pytest.approx(seen[-2].best)


def test_the_engine_runs_compiled_with_one_signature_from_its_cache():
    from solver.engine.search.commands import run_command

    solved(DEMO, 10)
    assert len(run_command.signatures) == 1
    assert not run_command.stats.cache_misses
    assert compiler.is_compiled()


def test_compiling_can_be_stopped(tmp_path, monkeypatch):
    monkeypatch.setenv("TANKROUTE_CACHE", str(tmp_path))
    stop = threading.Event()
    stop.set()
    assert compiler.compile_engine(stop) is False
