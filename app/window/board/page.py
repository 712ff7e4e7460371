"""The screen on which plans are made, read and changed. It ties the board's parts together."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from app.services.plans import planning, stock_planning
from app.services.plans.drafts import Draft, days_with_orders
from app.window.board.caution_notices import CautionNotices
from app.window.board.day_bar import DayBar
from app.window.board.editing.move_actions import MoveActions
from app.window.board.editing.replanning import ReplanActions
from app.window.board.events.actions import EventActions
from app.window.board.proof_label import ProofLabel
from app.window.board.releasing.release_actions import ReleaseActions
from app.window.board.state import clock
from app.window.board.state.board_model import BoardModel
from app.window.board.state.plan_cautions import PlanCautions
from app.window.board.state.planner import Planner
from app.window.board.state.prover import Prover
from app.window.board.summary import Summary
from app.window.board.views import Views
from app.window.databases.clash_dialog import ClashDialog
from app.window.importing.depot_dialog import DepotDialog
from app.window.map.road_shape_loader import RoadShapeLoader
from app.window.placing.dialog import PositionsDialog
from app.window.roads.controller import RoadsController
from app.window.session import Session
from app.window.widgets import FLUSH, action, bind, day_text, fill_menu, number, vbox
from app.window.widgets.plan_controls import PlanControls
from domain.distances.distance_edits import yet_to_place
from domain.lifecycle.differences import changed_shifts
from domain.messages import tr, tr_n
from domain.model import DateRange, Depot, Objective, Place, Priority, Problem, Sample, Tables
from persistence.database.location import Location
from persistence.importing.importer import Import

DAYS_PAUSE_MS = 250  # so that stepping through dates opens only the last one's plan


class PlanPage(QWidget):
    def __init__(self, session: Session, roads: RoadsController) -> None:
        super().__init__()
        self.database, self.tables, self.plans = session.database, session.tables, session.plans
        self.tasks, self.notifier, self.engine = session.tasks, session.notifier, session.searches.engine
        self.board = BoardModel(self.tables, self.plans, self.tasks)
        self.planner = Planner(self.tables, self.plans, session.searches, self.notifier)
        self.controls, self.summary, self.views = PlanControls(), Summary(self.board), Views(self.board)
        self.moves = MoveActions(self.board, self)
        self.releasing = ReleaseActions(self.board, session.saver, self)
        self.replanning = ReplanActions(self.board, self.planner, self.controls, self)
        self.events = EventActions(self.board, self)
        self.day_bar = DayBar(self.events)
        self.views.put_above_trips(self.day_bar)
        self.prover = Prover(self.plans, self.tasks, self.planner)
        self.shape_loader = RoadShapeLoader(roads, self.views.map)
        cautions = PlanCautions(self.board)
        self.proof_label, self.notices = ProofLabel(self.prover, cautions), CautionNotices(cautions)
        self.views.tabs.setCornerWidget(self.proof_label)
        self.plan_action = action(self, tr("verb|&Plan"), self._plan, "F5")
        self.sheets_action = action(self, tr("&Route sheets…"), self.offer_paperwork, "Ctrl+P")
        self._escape = action(self, "", self._stop_or_deselect, "Esc")
        self.addAction(self._escape)
        self._objective = Objective.COST
        self._known_plans: set[int] = set()
        self._database: Location | None = None
        self._days_timer = QTimer(self, singleShot=True, interval=DAYS_PAUSE_MS)
        vbox(self.controls, self.summary, self.notices, (self.views, 1), on=self, spacing=8, margins=FLUSH)
        self._connect()
        self.summary.estimates_link.clicked.connect(lambda: roads.ask())

    def _connect(self) -> None:
        controls, planner = self.controls, self.planner
        bind(controls.plan_button, self.plan_action)
        bind(controls.improve_button, self.replanning.improve)
        bind(controls.replan_button, self.replanning.replan)
        bind(controls.rush_button, self.replanning.rush_order)
        bind(controls.release_button, self.releasing.release)
        bind(controls.sheets_button, self.sheets_action)
        bind(self.summary.all_button, self.releasing.drafts)
        controls.stop_button.clicked.connect(self.tasks.stop)
        controls.days_changed.connect(self._days_timer.start)
        controls.stock_box.toggled.connect(self._update_hint)
        self._days_timer.timeout.connect(self.show_days)
        self.notices.plan_wanted.connect(self._plan)
        self.notices.map_button.clicked.connect(self._open_positions)
        self.views.menu_wanted.connect(self._show_menu)
        self.replanning.finished.connect(self.views.attention.show_changes)
        self.events.replan_wanted.connect(self.replanning.ask)
        self.events.needs_attention.connect(self.views.attention.show_unserved)
        self.releasing.deleted.connect(self.show_days)
        self.board.compared.connect(self.views.attention.show_changes)
        self.database.opened.connect(self._opened)
        self.notifier.notified.connect(self.board.notify)
        self.tables.changed.connect(self._show_surroundings)
        self.plans.changed.connect(self._plan_changed)
        self.plans.entries_changed.connect(self._look_for_plan)
        self.notifier.disputed.connect(lambda dispute: ClashDialog(self.window(), dispute, self.tasks).open())
        self.tasks.busy_changed.connect(self._update_actions)
        self.engine.compiling_changed.connect(self._update_hint)
        self.prover.rose.connect(self.views.plot.show_bound)
        planner.began.connect(self._search_began)
        planner.sampled.connect(self._sampled)
        planner.sketched.connect(self.views.map.show_search_routes)
        planner.ended.connect(self._search_ended, Qt.ConnectionType.QueuedConnection)  # two short pauses, not one long

    def plan_menu(self) -> Sequence[Sequence[QAction]]:
        replanning, releasing = self.replanning, self.releasing
        return (
            (self.plan_action, replanning.improve, replanning.replan, replanning.rush_order, self.notices.fill_action),
            (releasing.drafts, releasing.copy, releasing.delete, releasing.release, releasing.withdraw),
            *self.events.groups,
            (self.events.close_day, self.events.find),
        )

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Show, QEvent.Type.Hide):
            self._update_actions()
        return super().event(event)

    def offer_paperwork(self) -> None:
        saver, shown = self.database.saver, self.plans.shown

        def fetch() -> None:
            numbers = [shown.number] if shown and shown.number and self.plans.entry(shown.number) else []
            self.plans.fetch(numbers, lambda _: self._offer_sheets(has_database=True))

        if saver.error or saver.is_behind:  # a plan that cannot be saved can still be printed
            self._offer_sheets(has_database=False)
        else:
            saver.after_saving(fetch, catching_up=True)

    def _offer_sheets(self, has_database: bool) -> None:
        draft = self.plans.shown
        if not (draft and self.releasing.may_write_sheets()):
            return
        revised = [entry.number for entry in self.plans.entries if entry.number == draft.stored.based_on]

        def offer(earlier: list[Draft]) -> None:
            from app.window.paperwork.dialog import PaperworkDialog  # brings the printing libraries in

            replanned = changed_shifts(earlier[0].plan, draft.plan) if earlier else None
            PaperworkDialog(self, self.tables, self.tasks, self.notifier, draft.stored, replanned).open()

        self.plans.fetch(revised, offer) if has_database else offer([])

    def show_days(self) -> None:
        self._days_timer.stop()
        if self.tasks.is_busy or self.database.saver.has_plans_due:
            self._days_timer.start()
        elif len(self._planned_apart()) > 1:  # one of them would pass for the whole
            self.tables.load(lambda _: self.plans.show(None), [self.controls.days])
        else:
            self.plans.open_days(self.controls.days)
            self._show_surroundings()

    def _look_for_plan(self) -> None:
        """An empty board shows the plan that someone else makes for its days."""
        known, self._known_plans = self._known_plans, {entry.number for entry in self.plans.entries}
        new = (entry for entry in self.plans.entries if entry.number not in known)
        if not self.plans.shown and any(entry.overlaps(self.controls.days) for entry in new):
            self._days_timer.start()

    def _planned_apart(self) -> list[DateRange]:
        """The days of the plans within the chosen days. None if one plan covers them all."""
        first, last = days = self.controls.days
        spans = sorted({(entry.first_day, entry.last_day) for entry in self.plans.entries if entry.overlaps(days)})
        return [] if any(span[0] <= first and last <= span[1] for span in spans) else spans

    def shut_down(self) -> None:
        self._days_timer.stop()
        self.views.remember_sizes()

    def _plan(self) -> None:
        tables = self.tables.current
        if tables.stations and not tables.depots:
            why = tr("A plan needs a depot, where the tankers load, start and end. There is none yet.")
            dialog = DepotDialog(self, why, tables)
            dialog.added.connect(self._add_depot)
            dialog.open()
        elif self._lacks_positions():
            positions = self._open_positions()
            positions.accepted.connect(self._plan_if_placed, Qt.ConnectionType.QueuedConnection)
            positions.find_positions()
        else:
            self.views.attention.show_unserved()
            self._offer_stock()
            plan = self.planner.plan_from_stock if self.controls.from_stock else self.planner.plan
            plan(self.controls.days, self.controls.objective, self.controls.seconds)

    def _lacks_positions(self) -> bool:
        """Whether a place that these days need has only its address."""
        tables = self.tables.current
        if not (codes := {place.code for place in yet_to_place(tables)}):
            return False
        needed = {order.station for order in tables.for_days(*self.controls.days).orders}
        needed |= {tank.station for tank in tables.tanks if self.controls.from_stock}
        needed |= {code for tanker in tables.tankers for code in (tanker.depot, *tanker.loads_at)}
        return bool(codes & needed)

    def _open_positions(self) -> PositionsDialog:
        dialog = PositionsDialog(self.window(), self.tables, self.tasks)
        dialog.open()
        return dialog

    def _plan_if_placed(self) -> None:
        if self._lacks_positions():
            self.notifier.notify(
                tr("Some places still have no position, so nothing is planned. Press Plan to place them.")
            )
        else:
            self._plan()

    def plan_from_stock(self, day: dt.date) -> None:
        self.controls.choose((day, day), self.controls.objective)
        self._offer_stock()
        self.controls.stock_box.setChecked(True)
        self._plan()

    def _offer_stock(self) -> None:
        tables, days = self.tables.current, self.controls.days
        has_orders = any(order.is_within(days) and not order.proposed for order in tables.orders if tables.tanks)
        self.controls.offer_stock(bool(tables.tanks), has_orders)

    def _add_depot(self, depot: Depot) -> None:
        tables = self.tables.current
        self.tables.change(tr("Add the depot"), replace(tables, depots=(*tables.depots, depot)))
        self.notifier.notify(
            tr("{depot} is added. Now import the tankers, or add them under Tankers.", depot=depot.code)
        )

    def _stop_or_deselect(self) -> None:
        if self.planner.is_running:
            self.tasks.stop()
        else:
            self.board.select(None)

    def _show_menu(self, position: QPoint) -> None:
        groups = (*self.moves.groups, *self.events.groups)
        menu = QMenu(self)
        fill_menu(menu, [[each for each in group if each.isEnabled()] for group in groups])
        menu.aboutToHide.connect(menu.deleteLater)
        if self.board.ref and not menu.isEmpty():
            menu.popup(position)

    def _opened(self) -> None:
        tables, days = self.tables.current, self.controls.days
        earlier, self._database = self._database, self.database.location
        if earlier != self._database:
            self.events.unsaved.clear()
        if earlier != self._database or not any(entry.overlaps(days) for entry in self.plans.entries):  # else, a reload
            days = self._likely_days()
        self.controls.choose(days, tables.settings.objective)
        self.show_days()
        if earlier != self._database:
            self._follow_readings()

    def show_likely_days(self) -> None:
        self.controls.choose(self._likely_days(), self.controls.objective)
        self.show_days()

    def _likely_days(self) -> DateRange:
        tables = self.tables.current
        return planning.likely_days(days_with_orders(tables), tables.progress.releases, self.plans.entries)

    def _follow_readings(self, are_new: bool = False) -> None:
        """Goes on to the day that follows from the last reading, unless orders or a plan reach that day."""
        tables, chosen = self.tables.current, self.controls.days
        dates = (*(order.date for order in tables.orders), *(entry.last_day for entry in self.plans.entries))
        last = max(dates, default=dt.date.min) if tables.tanks else dt.date.max

        def choose(read: Tables) -> None:
            day = stock_planning.likely_days(read)[0]
            if last < day and self.controls.days == chosen:
                self.controls.choose((day, day), self.controls.objective)
                self.show_days()

        if (are_new and tables.tanks) or last < clock.now().date():
            self.tables.load_stock(choose)

    def show_imported(self, result: Import) -> None:
        dates = [order.date for order in result.incoming.orders]  # a Last date is no reason to plan further ahead
        days, shown = (min(dates), max(dates)) if dates else self.controls.days, self.plans.shown
        if not (shown and shown.plan.first_day <= days[0] and days[1] <= shown.plan.last_day):
            self.controls.choose(days, result.merged.settings.objective)
            self.show_days()
        if not dates and (result.incoming.readings or result.incoming.tanks):
            self._follow_readings(are_new=True)

    def _plan_changed(self) -> None:
        shown = self.plans.shown
        if not shown and self.tables.is_arriving:  # deleted
            self._days_timer.start()
        if shown and shown.plan.span != (days := self.controls.days):
            is_one_of_several = len(self._planned_apart()) > 1 and not self._days_timer.isActive()
            if is_one_of_several or shown.plan.last_day < days[0] or days[1] < shown.plan.first_day:
                self.controls.choose(shown.plan.span, shown.plan.settings.objective)
        self._show_search()

    def _show_search(self) -> None:
        if (shown := self.plans.shown) and not self.planner.is_running:  # the next search may have begun already
            so_far = self.prover.so_far if self.prover.is_running else None
            bound = so_far.bound if so_far else None if shown.plan.most_excess is None else shown.plan.bound
            self.views.plot.show_run(shown.plan.settings.objective, shown.stored.samples, bound=bound)
        self._show_surroundings()
        self._update_actions()

    def _show_surroundings(self) -> None:
        """The map's places, and what there is to plan."""
        tables, plan = self.tables.current, None if self.planner.is_running else self.board.plan
        orders = plan.orders if plan else tables.for_days(*self.controls.days).orders
        self._offer_stock()
        codes = {order.station for order in orders}
        if self.controls.from_stock and not (plan and plan.orders):
            codes |= {tank.station for tank in tables.tanks}
        places: list[Place] = [*tables.depots, *(station for station in tables.stations if station.code in codes)]
        if plan:  # as they were when it was made
            places += [
                *plan.depots,
                *(t.depot for t in plan.trips),
                *(s.station for s in plan.stops),
                *(u.station for u in plan.unserved),
            ]
        fleet = plan.fleet if plan else tables.tankers
        yards = {tanker.depot for tanker in fleet} - {code for tanker in fleet for code in tanker.loading_depots}
        self.views.map.show_places(list({place.code: place for place in places}.values()), yards)
        self.summary.show_chosen_days(self.controls.days)
        self._update_hint()

    def _update_hint(self) -> None:
        if self.planner.is_running:
            waiting = tr("The search begins as soon as the planning engine is ready.")
            self.views.hint.setText(waiting if self.engine.is_compiling else tr("Starting the search…"))
        elif not self.board.plan and len(spans := self._planned_apart()) > 1:
            text = tr_n(
                "These days are planned apart, in {count} plan from {first} to {last}. The board shows one at a time."
                "\n\nChoose one day to see its plan. For the totals of all these days, open Reports.",
                "These days are planned apart, in {count} plans from {first} to {last}. The board shows one at a time."
                "\n\nChoose one day to see its plan. For the totals of all these days, open Reports.",
                len(spans),
                first=day_text(spans[0][0]),
                last=day_text(spans[-1][1]),
            )
            self.views.hint.setText(text)
        elif not self.board.plan:
            problem = Problem(self.tables.current.for_days(*self.controls.days), self.controls.days)
            due = (d for d in problem.demands if d[0].priority is not Priority.OPTIONAL and not problem.may_wait(d))
            text = tr(
                "No plan yet for these days.\n\nOrder lines: {lines}\nStations: {stations}\nLitres due: {litres}\n\n"
                "Press Plan.",
                lines=number(len(problem.orders)),
                stations=number(len({order.station for order in problem.orders})),
                litres=number(sum(min(order.litres for order in demand) for demand in due)),
            )
            empty = tr("There are no orders on these days. Import them, or choose other days.")
            if tanks := self.tables.current.tanks:
                empty = tr("There are no orders on these days. Tick From stock to have them proposed.")
            if self.controls.from_stock:
                text = tr(
                    "No plan yet for these days.\n\nTanks: {tanks}\nOrder lines: {lines}\n\n"
                    "Press Plan to propose orders for the tanks that need fuel, and route them.",
                    tanks=number(len(tanks)),
                    lines=number(len(problem.orders)),
                )
            if problem.depots and not problem.tankers:
                text = tr("There are no tankers yet.\n\nImport their list, or add them under Tankers.")
            self.views.hint.setText(text if problem.orders or self.controls.from_stock else empty)

    def _update_actions(self) -> None:
        is_idle = not self.tasks.is_busy and self.database.location is not None
        self.plan_action.setEnabled(is_idle and self.isVisible() and not self.database.is_read_only)
        self.sheets_action.setEnabled(is_idle and self.plans.shown is not None)
        self.controls.set_state(is_idle, self.planner.is_running, self.plans.shown is not None)
        for actions in self.moves, self.replanning, self.releasing, self.events:
            actions.update()

    def _search_began(self, objective: Objective, seconds: float) -> None:
        self._objective = objective
        self.views.set_searching(True)
        self.views.plot.show_run(objective, (), seconds)
        self.summary.totals.show_plan(None, self.tables.current)
        self._show_surroundings()

    def _sampled(self, sample: Sample) -> None:
        self.views.plot.add(sample)
        self.summary.totals.show_sample(self._objective, sample, bool(self.tables.current.crews))
        seconds = number(sample.seconds)
        text = tr("Searching for {seconds} s.\n\nThe map shows the best plan so far.\nStop keeps it.", seconds=seconds)
        self.views.hint.setText(text)

    def _search_ended(self) -> None:
        self._show_search()
        self.views.set_searching(self.planner.is_running)
        self.summary.refresh()
