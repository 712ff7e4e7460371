import math
import threading
from dataclasses import dataclass, replace

import pytest

from app.services.plans import planning
from benchmarks.support import paper_cases
from domain.errors import UserError
from domain.model import Order, Problem, Tanker
from persistence.plan_file import plan_json
from solver.control import Effort
from solver.methods import Method
from tests.support.builders import by_method, case, order, solved, tanker
from tests.support.random_cases import random_case

pytestmark = pytest.mark.usefixtures("engine")
CITY, REFINERY = Problem(paper_cases.city(3)), Problem(paper_cases.refinery(12))
ROOMY = Problem(replace(CITY.tables, tankers=paper_cases.city(9).tankers))
SUITED = {"monte-carlo": CITY, "mip": CITY, "pareto": REFINERY, "local-mip": CITY, "fuel-annealing": ROOMY}


@pytest.mark.parametrize("name", ["monte-carlo", "mip", "local-mip", "fuel-annealing"])
def test_on_any_rules_a_method_gives_a_valid_plan_or_says_why_not(name):
    planned = 0
    for seed in range(70):
        problem = random_case(seed, orders=5, tankers=2, most_days=2)
        try:
            plan = by_method(problem, name, iterations=2 if name == "fuel-annealing" else 8).plan
        except UserError as error:
            has_min_trips = any(truck.min_trips for truck in problem.tankers)
            assert "(rule" in str(error) or "no plan can" in str(error) or has_min_trips, (seed, str(error))
        else:
            planned += 1
            assert not plan.violations
            assert plan.rank[:2] >= solved(problem).plan.rank[:2]
    assert planned >= 5


@pytest.mark.parametrize("name", SUITED)
def test_a_method_serves_everything_and_repeats(name):
    first, second = (by_method(SUITED[name], name, iterations=6) for _ in range(2))
    assert (first.plan.unserved, first.plan.violations) == ((), ())
    assert plan_json(first.plan) == plan_json(second.plan)
    assert first.samples[-1].best == pytest.approx(first.plan.rank[-1])


@pytest.mark.parametrize("name", SUITED)
def test_a_method_reports_progress_and_can_be_stopped(name):
    problem = Problem(paper_cases.refinery(60) if name == "pareto" else paper_cases.city(6))
    stop = threading.Event()

    def report(sample, share):
        assert 0 <= share <= 1
        if not math.isnan(sample.best):
            stop.set()

    outcome = planning.solve(problem, Effort(iterations=10**9), stop, report, Method(name, {}))
    assert stop.is_set()
    assert not outcome.plan.violations


@pytest.mark.parametrize(
    ("name", "fields", "rule"),
    [
        ("pareto", {"max_hours": 9}, "Max hours"),
        ("mip", {"break_after_hours": 4.5, "break_minutes": 45}, r"breaks \(rule 11\)"),
        ("local-mip", {"min_trips": 1}, r"Min trips \(rule 12\)"),
        ("fuel-annealing", {"full_loads": True}, r"Full loads \(rule 5\)"),
        ("monte-carlo", {"payload_kg": 100}, r"must be split \(rule 3\)"),
    ],
)
def test_a_rule_that_a_method_cannot_honour_is_named(name, fields, rule):
    with pytest.raises(UserError, match=f"{name}: This method cannot honour .*{rule}"):
        by_method(case({"A": 5}, [tanker(500, **fields)], [order("1", "A", 500)]), name)


@pytest.mark.parametrize(("changes", "words"), [({"trys": 5}, "It has: tries"), ({"tries": 0.5}, "a whole number")])
def test_parameters_are_checked(changes, words):
    with pytest.raises(UserError, match=words):
        by_method(CITY, "monte-carlo", **changes)


@dataclass(frozen=True)
class LimitedTanker(Tanker):
    max_km: float | None = None


@dataclass(frozen=True)
class EscortedOrder(Order):
    escort: bool = False


@pytest.mark.parametrize("name", SUITED)
def test_a_field_that_the_methods_were_not_written_for_is_refused_unless_at_its_default(name):
    def problem(max_km, escort):
        truck = LimitedTanker("T1", "D", (500,), max_km=max_km)
        return case({"A": 5}, [truck], [EscortedOrder(**vars(order("1", "A", 500)), escort=escort)])

    assert by_method(problem(None, False), name, iterations=2).plan.totals.km == 10
    with pytest.raises(UserError, match=rf"{name}: This method cannot honour Max km; Escort\. Use the default"):
        by_method(problem(9, True), name)
