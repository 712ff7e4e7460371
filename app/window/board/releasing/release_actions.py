"""Drafts, releasing, and what becomes of the orders afterwards."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from app.services.drafts import Draft
from app.window.board.releasing import release_warnings
from app.window.board.releasing.carry_dialog import CarryDialog
from app.window.board.releasing.drafts_dialog import DraftsDialog
from app.window.board.state.board_model import BoardModel
from app.window.session import DatabaseMonitor, Saver
from app.window.widgets import action, day_text, dialogs, plan_text
from domain.editing.plan_refs import PlanRef
from domain.editing.selection import orders_at
from domain.errors import Fault
from domain.lifecycle import adjacent_shifts, carrying, recording, releasing
from domain.messages import tr
from domain.model import Order, State, Tables
from domain.model.progress import line_of
from persistence.database.store import StoredPlan


class ReleaseActions(QObject):
    deleted = Signal()

    def __init__(self, board: BoardModel, saver: Saver, monitor: DatabaseMonitor, page: QWidget) -> None:
        super().__init__(page)
        self.board, self.saver, self.monitor, self.page = board, saver, monitor, page
        self.tables, self.plans, self.tasks = board.tables, board.plans, board.tasks
        self.drafts = action(self, tr("&All plans…"), self._list_plans, "Ctrl+D")
        self.copy = action(self, tr("&Copy as a new draft"), self._copy)
        self.delete = action(self, tr("Dele&te this draft"), self._delete)
        self.release = action(self, tr("R&elease"), self._release, "F9")
        self.withdraw = action(self, tr("&Withdraw the release"), self._withdraw)
        self.delivered = action(self, tr("Mark &delivered"), lambda: self._mark(State.DELIVERED), "Ctrl+Return")
        self.failed = action(self, tr("Mark &failed"), lambda: self._mark(State.FAILED))
        self.unmark = action(self, tr("Clear the mar&k"), lambda: self._mark(None))
        self.rest_delivered = action(self, tr("&Mark all the rest delivered"), self._mark_the_rest)
        self.carry = action(self, tr("Carr&y to another day…"), lambda: self.tables.load(self._carry))
        self.marks = self.delivered, self.failed, self.unmark, self.carry
        for signal in board.selected, self.tasks.busy_changed, self.plans.entries_changed:
            signal.connect(self.update)
        self.update()

    def update(self) -> None:
        draft, progress = self.plans.shown, self.tables.current.progress
        is_on = self.board.is_editable and self.page.isVisible()
        is_in_force = draft is not None and draft.number in progress.released_plans
        released = [order for order in self._selected() if progress.plan_of(order)] if is_on else []
        self.drafts.setEnabled(not self.tasks.is_busy and self.page.isVisible() and bool(self.plans.entries))
        for each in self.copy, self.carry:
            each.setEnabled(is_on)
        self.delete.setEnabled(is_on and draft is not None and not draft.stored.was_released)
        self.release.setEnabled(is_on and not is_in_force)
        for each in self.withdraw, self.rest_delivered:
            each.setEnabled(is_on and is_in_force)
        for each in self.delivered, self.failed:
            each.setEnabled(bool(released))
        self.unmark.setEnabled(any(line_of(order) in progress.recorded for order in released))

    def may_write_sheets(self) -> bool:
        found = release_warnings.about_sheets(self._draft.stored, self.board.review.stale, self.tables.current.progress)
        return self._is_wanted(tr("Write route sheets from this plan?"), found, tr("Write all the same"))

    def _is_wanted(self, question: str, found: Sequence[str], yes: str) -> bool:
        found = [*release_warnings.about_others(self.monitor.is_behind), *found]
        return not found or dialogs.confirm(self.page, "\n\n".join((question, *found)), yes)

    @property
    def _draft(self) -> Draft:
        assert self.plans.shown is not None
        return self.plans.shown

    def _selected(self) -> list[Order]:
        plan, ref = self.board.plan, self.board.ref
        return orders_at(plan, ref) if plan and ref else []

    def _list_plans(self) -> None:
        self.saver.after_saving(lambda: DraftsDialog(self.board, self.page).open())

    def _copy(self) -> None:
        old = self._draft.stored
        based_on = old.number if old.was_released else old.based_on
        self.plans.add(tr("Copy the plan"), StoredPlan(None, old.plan, old.samples, old.method, based_on))

    def _delete(self) -> None:
        draft = self._draft
        self.plans.change(tr("Delete the draft"), draft, Draft(draft.stored, is_deleted=True))
        self.saver.after_saving(self.deleted.emit)
        self.board.notify(tr("The draft is deleted. Undo brings it back."))

    def _release(self) -> None:
        in_force = self.tables.current.progress.plans_for(adjacent_shifts.days_beside(self._draft.plan.span))
        self.saver.after_saving(lambda: self.plans.fetch(in_force, self._release_over))

    def _release_over(self, in_force: Sequence[Draft]) -> None:
        draft, tables = self._draft, self.tables.current
        plan = draft.plan
        assert draft.number is not None
        plans = {other.number: other.plan for other in in_force if other.number}
        if obstacles := releasing.obstacles(plan, tables, (plans[n] for n in tables.progress.plans_for(plan.span))):
            heading = tr("This plan cannot be released until the following is put right.")
            dialogs.FaultsDialog(self.page, heading, list(map(Fault, obstacles))).open()
            return
        found = release_warnings.about_release(draft.stored, self.board.review.stale, tables, plans)
        question = tr("Release plan {number}?", number=draft.number)
        if not self._is_wanted(question, found, tr("Release all the same")):
            return
        text = tr("Release plan {number}", number=draft.number)
        released = Draft(replace(draft.stored, was_released=True))
        self.plans.change(text, draft, released, releasing.release(tables, plan, draft.number))
        news = tr("Plan {number} is released, and its orders are marked as planned.", number=draft.number)
        if draft.stored.based_on:
            news += " " + tr("Route sheets now offers just the sheets that changed.")
        if plan.unserved:
            news += " " + tr("Order lines not served: {count}.", count=len(plan.unserved))
        if waiting := plan.waiting:
            news += " " + tr("Order lines left for a later day: {count}.", count=len(waiting))
        self.board.notify(news)

    def _withdraw(self) -> None:
        number = self._draft.number or 0
        text = tr("Withdraw plan {number}", number=number)
        self._change(text, lambda tables: releasing.withdraw(tables, number))

    def _mark(self, outcome: State | None) -> None:
        plan, ref, progress = self.board.plan, self.board.ref, self.tables.current.progress
        assert plan is not None and ref is not None
        orders = [order for order in self._selected() if progress.plan_of(order)]
        if outcome is State.DELIVERED:  # marking a whole trip must not wipe out a failure on it
            orders = [o for o in orders if len(orders) == 1 or progress.state(o) is not State.FAILED] or orders
        thing = plan_text.ref_name(plan, ref)
        text = {
            State.DELIVERED: tr("Mark {thing} delivered", thing=thing),
            State.FAILED: tr("Mark {thing} failed", thing=thing),
            None: tr("Clear the mark of {thing}", thing=thing),
        }[outcome]
        if self._change(text, lambda tables: self._record(tables, ref, orders, outcome)) and outcome is State.FAILED:
            self.board.notify(tr("Marked failed. To try again, choose Carry to another day."))

    def _mark_the_rest(self) -> None:
        progress = self.tables.current.progress
        on_board = {drop.order for stop in self._draft.plan.stops for drop in stop.drops}
        orders = [order for order in on_board if progress.state(order) is State.PLANNED]
        text = tr("Mark all the rest delivered")
        self._change(text, lambda tables: self._record(tables, None, orders, State.DELIVERED))

    def _record(self, tables: Tables, ref: PlanRef | None, orders: list[Order], outcome: State | None) -> Tables:
        entries = {
            line: outcome and recording.Taken(line.litres * (outcome is State.DELIVERED), line.start)
            for line in recording.stop_lines(self._draft.plan, ref)
            if line.order in orders
        }
        return recording.record(tables, self._draft.plan, entries)

    def _carry(self, tables: Tables) -> None:
        candidates = carrying.to_carry(self._draft.plan, tables)
        progress, selected = tables.progress, self._selected()
        waiting = [entry.order for entry in self._draft.plan.unserved if entry.order not in candidates]
        if any(progress.state(order) is State.PLANNED and (order in selected or not candidates) for order in waiting):
            text = tr("The released plan still delivers this. Release this draft first, and then carry it.")
            self.board.notify(text, True)
            return
        if len(selected) == 1 and selected[0] in self._draft.plan.waiting:
            last = day_text(selected[0].last_day)
            self.board.notify(tr("This order needs no carrying: each day's plan may take it, up to {day}.", day=last))
            return
        if not candidates:
            self.board.notify(tr("No order of this plan is unserved or marked failed."))
            return
        dialog = CarryDialog(self.page, self._draft.plan, candidates, selected)

        def carry() -> None:
            litres, day, as_urgent = dialog.litres, dialog.day, dialog.urgent_box.isChecked()
            text = tr("Carry orders to {day}", day=day_text(day))
            if self._change(text, lambda tables: carrying.carry(tables, litres, day, as_urgent)):
                self.board.notify(tr("Order lines carried to {day}: {count}.", day=day_text(day), count=len(litres)))

        dialog.accepted.connect(carry)
        dialog.open()

    def _change(self, text: str, change: Callable[[Tables], Tables]) -> bool:
        with self.board.showing_refusals():
            self.tables.change(text, change(self.tables.current))
            return True
        return False
