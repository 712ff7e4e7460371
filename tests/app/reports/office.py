"""A small office whose days are planned by hand, released and closed."""

from dataclasses import replace

from domain.lifecycle import recording, releasing
from domain.lifecycle.recording import Taken
from domain.model import Delivery, Problem, Route
from domain.reports.figures import Dimension
from domain.rules.evaluator import evaluate
from persistence.database.store import Store, StoredPlan
from persistence.reports.reading import read_report
from tests.support.builders import MONDAY, case, route, tanker

RATES = {"fixed_cost": 100, "empty_rate": 25, "shift_start": 360, "shift_end": 960}
FLEET = tanker(6000, 4000, driver="Driver 1", **RATES), tanker(6000, 4000, code="T2", driver="Driver 2", **RATES)


class Office:
    """Station A is 30 km from the depot, and B 50 km, on one road."""

    def __init__(self, path, orders, fleet=FLEET, **options):
        self.path, self.store = path, Store(path)
        self.tables = case({"A": 30, "B": 50}, fleet, orders, **options).tables
        self.store.save(self.tables)

    def change(self, tables=None, **fields):
        tables = replace(tables or self.tables, **fields)
        self.store.commit(self.tables, tables)
        self.tables = tables

    def plan(self, *routes, days=None, release=True):
        """Each route is the text, the tanker's position and the date, as for `route`. No text is every order."""
        routes = [(each, 0, MONDAY) if isinstance(each, str) else each for each in routes]
        days = days or (min(each[2] for each in routes), max(each[2] for each in routes))
        problem = Problem(self.tables.for_days(*days), days)
        plan = evaluate(problem, [route(problem, *each) if each[0] else _all(problem, *each[1:]) for each in routes])
        (stored,) = self.store.commit(self.tables, self.tables, [StoredPlan(None, plan, (), was_released=release)])
        if release:
            self.change(releasing.release(self.tables, plan, stored.number))
        return plan

    def close(self, plan, litres=None, late=None):
        """As planned, except for the litres and the minutes of delay that are given by order number."""
        taken = {
            line: Taken(
                (litres or {}).get(line.order.number, line.litres), line.start + (late or {}).get(line.order.number, 0)
            )
            for line in recording.stop_lines(plan)
        }
        self.change(recording.record(self.tables, plan, taken))

    def report(self, first=MONDAY, last=None):
        return read_report(self.path, (first, last or first))


def _all(problem, position, date):
    return Route.of(problem.tankers[position], date, [[(Delivery(each, each.litres),) for each in problem.orders]])


def column(report, metric, dimension=Dimension.DAY):
    values = {row.key: metric.of(row.sums) for row in report.rows[dimension]}
    return list(values.values()) if dimension is Dimension.DAY else values
