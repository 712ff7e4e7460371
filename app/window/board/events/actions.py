"""The day's events by menu and keyboard, from the first delay to closing the day."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from app.services.plans import drafts
from app.window.board.events import results
from app.window.board.events.absence_dialogs import AbsenceDialog, ReturnDialog, absences_to_end
from app.window.board.events.breakdown_dialog import BreakdownDialog
from app.window.board.events.carry_dialog import CarryDialog
from app.window.board.events.delay_dialog import DelayDialog
from app.window.board.events.dialog import EventDialog
from app.window.board.events.litres_dialog import LitresDialog
from app.window.board.events.results import EventResult
from app.window.board.find_dialog import FindDialog
from app.window.board.state import clock
from app.window.board.state.board_model import BoardModel
from app.window.board.status import LineStatus, PlanStatus
from app.window.closing.dialog import ClosingDialog
from app.window.closing.sheet import TypedCells
from app.window.widgets import action, day_text, plan_text
from domain.editing.selection import orders_at
from domain.lifecycle import carrying, recording
from domain.messages import tr
from domain.model import Plan, State, Tables


class EventActions(QObject):
    replan_wanted = Signal(object)  # from when, or None
    needs_attention = Signal()  # something is not served

    def __init__(self, board: BoardModel, page: QWidget) -> None:
        super().__init__(page)
        self.board, self.page, self.tables, self.plans = board, page, board.tables, board.plans
        self.unsaved: TypedCells = {}  # in Close the day
        self.find = action(self, tr("Find &on the board…"), lambda: FindDialog(board, page).open(), "Ctrl+F")
        self.break_down = action(self, tr("Breakdow&n…"), partial(self._ask, BreakdownDialog), "Ctrl+Shift+B")
        self.delay = action(self, tr("Runnin&g late…"), partial(self._ask, DelayDialog), "Ctrl+Shift+D")
        self.take_back = action(self, tr("Re&move the delay"), self._take_back)
        self.absence = action(
            self, tr("Absence (&workshop, leave)…"), partial(self._ask, AbsenceDialog), "Ctrl+Shift+A"
        )
        self.put_back = action(self, tr("Back in service (fi&xed)…"), partial(self._ask, ReturnDialog), "Ctrl+Shift+S")
        self.litres = action(self, tr("Litre&s taken…"), self._ask_litres, "Ctrl+Shift+L")
        self.delivered = action(self, tr("Mark &delivered"), partial(self._mark, State.DELIVERED), "Ctrl+Return")
        self.failed = action(self, tr("Mark &failed"), partial(self._mark, State.FAILED))
        self.unmark = action(self, tr("Clear the mar&k"), partial(self._mark, None))
        self.carry = action(self, tr("Carr&y or drop…"), lambda: self.tables.load(self._carry))
        self.close_day = action(self, tr("C&lose the day…"), self._close_day, "F8")
        self.groups: Sequence[Sequence[QAction]] = (
            (self.delay, self.take_back, self.break_down, self.absence, self.put_back),
            (self.litres, self.delivered, self.failed, self.unmark, self.carry),
        )
        for signal in board.selected, board.tasks.busy_changed:
            signal.connect(self.update)
        self.update()

    def update(self) -> None:
        plan, ref = self.board.plan, self.board.ref
        is_on = self.board.is_editable and self.page.isVisible()
        self.find.setEnabled(plan is not None and not self.board.tasks.is_busy and self.page.isVisible())
        for each in self.carry, self.close_day, self.absence, self.put_back, self.take_back:
            each.setEnabled(is_on)
        for each in self.break_down, self.delay, self.litres:
            each.setEnabled(is_on and bool(plan and plan.shifts))
        self.put_back.setVisible(bool(plan and absences_to_end(plan, self.tables.current)))
        self.take_back.setVisible(bool(plan and ref and ref.shift_id and drafts.is_delayed(plan, ref.shift_id)))
        lines = self._released_lines() if is_on else []
        for each in self.delivered, self.failed:
            each.setEnabled(bool(lines))
        self.unmark.setEnabled(any(each.visit for each in lines))

    @property
    def _plan(self) -> Plan:
        assert self.board.plan is not None
        return self.board.plan

    def _released_lines(self) -> list[LineStatus]:
        ref, tables = self.board.ref, self.tables.current
        lines = PlanStatus(self._plan, tables).at(ref) if ref and tables.progress.releases else []
        return [each for each in lines if recording.visit_at(tables.progress, each.line)]

    def _ask(self, kind: Callable[[BoardModel, QWidget], EventDialog]) -> None:
        with self.board.showing_refusals():
            dialog = kind(self.board, self.page)
            dialog.happened.connect(partial(self._apply, based_on=self.tables.current))
            dialog.open()

    def _apply(self, result: EventResult, based_on: Tables | None = None) -> None:
        self.board.commit(result.step, result.plan, result.tables, result.ref, based_on)
        news = [result.step, *(result.problems or result.effects[-2:])[:2]]
        if result.plan and self.tables.current.progress.plans_for(result.plan.span):
            news.append(tr("This is a draft until you release it (F9)."))
        self.board.notify("\n".join(news), bool(result.problems))
        self._point_out()
        if result.wants_replan:
            self.replan_wanted.emit(result.replan_from)

    def _point_out(self) -> None:
        if PlanStatus(self._plan, self.tables.current).not_served:
            self.needs_attention.emit()

    def _take_back(self) -> None:
        ref, baseline = self.board.ref, self.board.baseline
        assert ref and ref.shift_id
        with self.board.showing_refusals():
            self._apply(results.on_time_again(self.board.review, ref.shift_id, baseline.plan if baseline else None))

    def _ask_litres(self) -> None:
        if self.tables.current.progress.plans_for(self._plan.span):
            self.tables.load(lambda _: self._ask(LitresDialog))  # carrying needs every day's order numbers
        else:
            self.board.notify(tr("Deliveries are recorded against a released plan. Release it first (F9)."), True)

    def _mark(self, state: State | None) -> None:
        assert self.board.ref is not None
        lines, thing = self._released_lines(), plan_text.ref_name(self._plan, self.board.ref)
        if state is State.DELIVERED:  # marking a whole trip must not wipe out a short delivery on it
            lines = [each for each in lines if not each.visit] or lines[: len(lines) == 1]
        if not lines:
            self.board.notify(tr("All of it is recorded already. To change an order, select it by itself."))
            return
        entries = {
            each.line: recording.Taken(each.line.litres * (state is State.DELIVERED), each.time) if state else None
            for each in lines
        }
        text = {
            State.DELIVERED: tr("Mark {thing} delivered", thing=thing),
            State.FAILED: tr("Mark {thing} failed", thing=thing),
            None: tr("Clear the mark of {thing}", thing=thing),
        }[state]
        with self.board.showing_refusals():
            tables = recording.record(self.tables.current, self._plan, entries)
            plan = None if state is State.FAILED else drafts.without_offers(self.board.review, entries)
            self.board.commit(text, plan, tables)
            if state is State.FAILED:
                self._point_out()
                self.board.notify(tr("Marked failed. It is under Not served until you carry or drop it."))

    def _carry(self, tables: Tables, is_closing: bool = False) -> None:
        plan, ref = self._plan, self.board.ref
        candidates, selected = carrying.to_carry(plan, tables), orders_at(plan, ref) if ref and not is_closing else []
        waiting = [entry.order for entry in plan.unserved if entry.order not in candidates]
        if any(tables.progress.state(o) is State.PLANNED and (o in selected or not candidates) for o in waiting):
            text = tr("The released plan still delivers this. Release this draft first, and then carry it.")
            self.board.notify(text, True)
        elif len(selected) == 1 and selected[0] in plan.waiting:
            last = day_text(selected[0].last_day)
            self.board.notify(tr("This order needs no carrying: each day's plan may take it, up to {day}.", day=last))
        elif not candidates:
            self.board.notify(tr("No order of this plan is unserved or short."))
        else:
            dialog = CarryDialog(self.page, self.board.review, candidates, selected)
            dialog.happened.connect(partial(self._apply, based_on=self.tables.current))
            dialog.decided_some.connect(lambda: self._carry(self.tables.current, True))
            dialog.open()

    def _close_day(self) -> None:
        draft, progress = self.plans.shown, self.tables.current.progress
        if not (draft and draft.number in progress.released_plans):
            text = tr("Deliveries are recorded against a released plan. Release it first (F9).")
            if in_force := progress.plans_for(self._plan.span):
                text = tr("Plan {number} is in force. Release this one (F9), or open that one.", number=in_force[0])
            self.board.notify(text, True)
            return
        dialog = ClosingDialog(self.page, self._plan, self.tables, clock.now(), self.unsaved)
        dialog.accepted.connect(self._closed)
        dialog.open()

    def _closed(self) -> None:
        self.board.notify(tr("The deliveries are recorded."))
        self._point_out()
        if carrying.to_carry(self._plan, self.tables.current):
            self.tables.load(partial(self._carry, is_closing=True))
