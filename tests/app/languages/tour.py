"""A walk through every screen, tab, menu and dialog of the window, for the tests of what all of them must hold."""

import datetime as dt
from dataclasses import replace

from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QMessageBox, QTabBar

from app.services.storage import databases
from app.window.board.usual_values_dialog import UsualValuesDialog
from app.window.compare.parameters import ParametersDialog
from app.window.databases.clash_dialog import ClashDialog
from app.window.databases.restore_dialog import RestoreDialog
from app.window.importing.depot_dialog import DepotDialog
from app.window.placing.dialog import PositionsDialog
from app.window.roads.lacking_dialog import LackingDialog
from app.window.session.notifier import Dispute
from app.window.session.tasks import ignore
from app.window.shell.error_reporting import ErrorDialog
from domain.editing.plan_refs import PlanRef
from domain.editing.top_ups import top_up
from domain.messages import msg
from domain.model import Absence, Priority, Problem, Reading, Tables, Tank, WorkDays
from domain.rules.evaluator import evaluate
from persistence.database.errors import Conflict
from persistence.database.location import ServerAddress
from persistence.database.store import Store
from persistence.merging.rebasing import rebased
from tests.app.board import operation
from tests.support.builders import MONDAY
from tests.support.databases import add_plan

PASTED = "Order\tStation\tProduct\tLitres\tDate\n11\tA\tDiesel\t1000\t2027-03-01\n12\tQ\tDiesel\t?\t2027-03-01\n"


def stored_office():
    """With a plan, and something in most tables."""
    problem = operation.problem()
    tables = replace(
        problem.tables,
        tanks=(Tank("A", "Diesel", 12000, "1", 1000, 1000, 1000), Tank("B", "Petrol", 12000, "1", 1000, 1000, 1000)),
        readings=(Reading("A", "Diesel", MONDAY, 1300, "1"),),
        absences=(Absence(tanker="T3", first_day=MONDAY),),
    )
    problem = Problem(tables, (MONDAY, MONDAY))
    store = Store(databases.default_database())
    store.save(tables)
    add_plan(store, top_up(problem, evaluate(problem, operation.routes(problem))))
    return tables


def _dispute(tables):
    """Over cells of several kinds, and a row that the other has deleted."""
    (order, *orders), (tanker, *tankers) = tables.orders, tables.tankers
    mine = replace(
        tables,
        orders=(replace(order, priority=Priority.URGENT, split=not order.split), *orders),
        tankers=(replace(tanker, days=WorkDays(frozenset({0, 1}))), *tankers),
        absences=(replace(tables.absences[0], reason="1"),),
    )
    theirs = replace(
        tables,
        orders=(replace(order, priority=Priority.OPTIONAL), *orders),
        tankers=(replace(tanker, days=WorkDays(frozenset({6}))), *tankers),
        absences=(),
    )
    return Dispute(rebased(tables, mine, theirs)[1], use_mine=ignore, keep_both=ignore)


class Tour:
    """Yields a name and a window for each stop. Questions are shown, and then cancelled."""

    def __init__(self, dispatcher):
        self.dispatcher, self.window = dispatcher, dispatcher.window
        patch = dispatcher.monkeypatch.setattr
        patch("app.window.board.state.clock.now", lambda: dt.datetime.combine(MONDAY, dt.time(0, 5)))
        for kind in QDialog, QMessageBox:
            patch(kind, "exec", lambda dialog: dialog.show(), raising=False)
        for chooser in "getOpenFileName", "getOpenFileNames", "getSaveFileName":
            patch(QFileDialog, chooser, lambda *_: ("", ""))

    def __iter__(self):
        yield from self._board()
        yield from self._screens()
        yield from self._others()

    def _board(self):
        page = self.window.plan_page
        self.dispatcher.until(lambda: page.board.plan)
        shift = page.board.plan.shifts[0].shift_id
        page.board.select(PlanRef(shift, 1, 1))
        yield from self._tabs("draft", page)
        moves, events = page.moves, page.events
        yield from self._dialogs(moves.best_place, moves.load_at, moves.pin_to, page.releasing.drafts, events.find)
        self.dispatcher.monkeypatch.setattr(page.releasing, "_is_wanted", lambda *_: True)
        page.releasing.release.trigger()
        self.dispatcher.until(lambda: page.plans.shown.stored.was_released)
        self.dispatcher.wait()
        page.board.select(PlanRef(shift, 1, 1))
        events.failed.trigger()
        self.dispatcher.wait()
        yield "released", self.window
        asking = [each for group in page.plan_menu() for each in group if each.text().endswith("…")]
        yield from self._dialogs(*(each for each in asking if each not in (page.releasing.drafts, events.find)))
        yield from self._dialogs(page.sheets_action)

    def _screens(self):
        window = self.window
        for row in range(1, window.navigation.count()):
            window.navigation.setCurrentRow(row)
            self.dispatcher.wait()
            page = window.screens.currentWidget().currentWidget().page
            if window.stock.isVisible():
                self.dispatcher.until(lambda: window.stock.page.list.rows)
            if window.reports.isVisible():
                self.dispatcher.until(lambda: window.reports.page.report)
            if window.compare.isVisible():
                self._compare(window.compare.page)
            yield from self._tabs(f"screen {row}", page)
            if add := getattr(getattr(page, "body", None), "add", None):
                yield from self._dialogs(add)

    def _compare(self, page):
        """With a method that refuses these data among them."""
        self.dispatcher.monkeypatch.setattr("app.window.widgets.plan_controls.TimeBox.seconds", 0.1)
        page.methods.method_boxes["pareto"].click()
        for tab in page.methods, page.trade_off:
            tab.start_button.click()
            self.dispatcher.wait()
        assert page.methods.results and page.methods.refusals

    def _others(self):
        window, tables = self.window, self.window.session.tables.current
        recovery = window.reporter.recovery
        QApplication.clipboard().setText(PASTED)
        for show in (
            window.importing.paste,
            window.roads.ask,
            window.databases.connect_to_server,
            lambda: PositionsDialog(window, window.session.tables, window.session.tasks).open(),
            lambda: DepotDialog(window, "", tables).open(),
            lambda: UsualValuesDialog(window, tables, True).open(),
            lambda: LackingDialog(window, window.roads.summaries.current()).open(),
            lambda: RestoreDialog(window, databases.default_database().parent, []).open(),
            lambda: ParametersDialog(window, {}).open(),
            lambda: ErrorDialog(window).open(),
            lambda: ClashDialog(window, _dispute(tables), window.session.tasks).open(),
            lambda: recovery.from_conflict(
                Conflict(databases.default_database(), msg("rows that these changes refer to"))
            ),
            lambda: recovery.from_damage(databases.default_database().with_name("1")),
            lambda: recovery.from_damage(ServerAddress("1", None, "2", "3")),
            window.menuBar().actions()[-1].menu().actions()[-1].trigger,
        ):
            show()
            yield from self._opened()
        window.screens.setCurrentWidget(window.welcome)
        yield "welcome", window
        window.screens.setCurrentIndex(2)
        window.navigation.setCurrentRow(0)
        window.first_steps.refresh(Tables(), True, False)
        yield "first steps", window

    def _tabs(self, name, page):
        self.dispatcher.wait()
        yield name, page.window()
        for at, bar in enumerate(bar for bar in page.findChildren(QTabBar) if bar.isVisible()):
            first = bar.currentIndex()
            for tab in range(bar.count()):
                if tab != first and bar.isTabVisible(tab):
                    bar.setCurrentIndex(tab)
                    self.dispatcher.wait()
                    yield f"{name}, tab {at}.{tab}", page.window()
            bar.setCurrentIndex(first)

    def _dialogs(self, *actions):
        for each in actions:
            if each.isEnabled():
                each.trigger()
                yield from self._opened()

    def _opened(self):
        self.dispatcher.wait()
        for dialog in reversed(self.window.findChildren(QDialog)):
            if dialog.isVisible():
                yield from self._tabs(type(dialog).__name__, dialog)
                dialog.reject()
                self.dispatcher.wait()
