import datetime as dt
from functools import partial

import pytest

from app.services.storage import databases
from domain.editing.top_ups import top_up
from domain.model import Depot, Objective, ShiftId, Station
from domain.rules.data_cautions import Caution, with_dismissed
from domain.rules.evaluator import evaluate
from persistence.database.store import Store
from tests.support.builders import MONDAY, case, order, route, tanker
from tests.support.databases import add_plan


class Board:
    """A known plan on the real board.

    T1 makes the trips 1 2 | 3, T2 makes 4 and T3 is idle; order 5 is not served. The stations lie 30, 40, 50 and
    60 km along one road.
    """

    def __init__(self, dispatcher, problem=None, routes=()):
        """Or another plan, if a problem is given."""
        if problem is None:
            problem = self._problem()
            routes = route(problem, "1 2 | 3"), route(problem, "4", 1)
        self.store = Store(databases.default_database())
        self.store.save(with_dismissed(problem.tables, [Caution.IMPOSSIBLE]))  # the positions only suit the map
        add_plan(self.store, top_up(problem, evaluate(problem, routes)))
        self.dispatcher = dispatcher
        self.open()

    @staticmethod
    def _problem():
        places = [Depot("D", latitude=52, longitude=17, loading_minutes=20)]
        places += [
            Station(c, latitude=52.2 + n / 7, longitude=17 + n % 2 / 3, stop_minutes=20) for n, c in enumerate("ABCE")
        ]
        fleet = [tanker(5000, 5000, code=f"T{n}", shift_start=360, shift_end=1080, fixed_cost=10) for n in (1, 2, 3)]
        orders = [
            order("1", "A", 5000, window="06:00-07:00"),
            order("2", "B", 4000, "Petrol"),
            order("3", "C", 5000),
            order("4", "E", 3000),
            order("5", "C", 2000, "Super"),
        ]
        return case({"A": 30, "B": 40, "C": 50, "E": 60}, fleet, orders, places, Objective.COST)

    def open(self):
        self.window = self.dispatcher.start()
        self.page, self.session = self.window.plan_page, self.window.session
        self.views, self.model = self.page.views, self.page.board
        self.dispatcher.until(lambda: self.model.plan)

    def reopen(self):
        self.window.close()
        self.open()

    def select(self, ref):
        self.dispatcher.point(self.views.trips if ref.shift_id else self.views.attention.unserved, ref)

    @property
    def plan(self):
        return self.session.plans.shown.plan

    @property
    def work(self):
        """In the words of `builders.route`."""

        def words(trip):
            return " ".join("+".join(d.order.number for d in call) for call in trip.calls)

        return {shift.shift_id.label: " | ".join(map(words, shift.trips)) for shift in self.plan.shifts}

    @staticmethod
    def shift_id(number):
        return ShiftId(f"T{number}", MONDAY)


@pytest.fixture
def make_board(dispatcher, monkeypatch):
    monkeypatch.setattr("app.window.widgets.plan_controls.TimeBox.seconds", 0.3)
    monkeypatch.setattr("app.window.board.state.clock.now", lambda: dt.datetime(2027, 2, 26, 15))
    return partial(Board, dispatcher)


@pytest.fixture
def board(make_board):
    return make_board()
