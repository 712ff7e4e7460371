"""Drafts, and releasing them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from app.services.plans.drafts import Draft
from app.services.storage.sharing import is_same_work
from app.window.board.releasing import release_warnings
from app.window.board.releasing.drafts_dialog import DraftsDialog
from app.window.board.state.board_model import BoardModel
from app.window.session import Saver
from app.window.widgets import action, dialogs
from domain.errors import Fault
from domain.lifecycle import adjacent_shifts, releasing
from domain.messages import tr, tr_n
from persistence.database.store import StoredPlan


class ReleaseActions(QObject):
    deleted = Signal()

    def __init__(self, board: BoardModel, saver: Saver, page: QWidget) -> None:
        super().__init__(page)
        self.board, self.saver, self.page = board, saver, page
        self.tables, self.plans, self.tasks = board.tables, board.plans, board.tasks
        self.drafts = action(self, tr("&All plans…"), self._list_plans, "Ctrl+D")
        self.copy = action(self, tr("&Copy as a new draft"), self._copy)
        self.delete = action(self, tr("Dele&te this draft"), self._delete)
        self.release = action(self, tr("R&elease"), self._release, "F9")
        self.withdraw = action(self, tr("Wit&hdraw the release"), lambda: self._with_all_orders(self._withdraw))
        for signal in board.selected, self.tasks.busy_changed, self.plans.entries_changed:
            signal.connect(self.update)
        self.update()

    def update(self) -> None:
        draft, progress = self.plans.shown, self.tables.current.progress
        is_on = self.board.is_editable and self.page.isVisible()
        is_in_force = draft is not None and draft.number in progress.released_plans
        self.drafts.setEnabled(not self.tasks.is_busy and self.page.isVisible() and bool(self.plans.entries))
        self.copy.setEnabled(is_on)
        self.delete.setEnabled(is_on and draft is not None and not draft.stored.was_released)
        self.release.setEnabled(is_on and not is_in_force)
        self.withdraw.setEnabled(is_on and is_in_force)

    def may_write_sheets(self) -> bool:
        found = release_warnings.about_sheets(self._draft.stored, self.board.review.stale, self.tables.current.progress)
        found = [*release_warnings.about_others(self.saver.is_behind), *found]
        return self._is_wanted(tr("Write route sheets from this plan?"), found, tr("Write all the same"))

    def _is_wanted(self, question: str, found: Sequence[str], yes: str) -> bool:
        return not found or dialogs.confirm(self.page, "\n\n".join((question, *found)), yes)

    @property
    def _draft(self) -> Draft:
        assert self.plans.shown is not None
        return self.plans.shown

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
        draft = self._draft
        self._with_all_orders(partial(self._fetch_in_force, draft, draft.stored, ()))

    def _with_all_orders(self, then: Callable[[], object]) -> None:
        """Proposed orders come and go with a release, and orders change only once every day's have been read."""
        has_proposed = any(order.proposed for order in (*self._draft.plan.orders, *self.tables.current.orders))
        self.tables.load(lambda _: then()) if has_proposed else then()

    def _fetch_in_force(self, draft: Draft, seen: StoredPlan, agreed: Sequence[str]) -> None:
        """`seen` is what the dispatcher meant to release, and `agreed` the doubts that have been waved aside."""

        def fetch() -> None:
            numbers = self.tables.current.progress.plans_for(adjacent_shifts.days_beside(draft.plan.span))
            own = [draft.number] if draft.number and self.plans.entry(draft.number) else []
            self.plans.fetch([*own, *numbers], lambda found: check(found[len(own) :], numbers))

        def check(found: Sequence[Draft], numbers: list[int]) -> None:
            self.board.stock.when_checked(lambda: checked(found, numbers))

        def checked(found: Sequence[Draft], numbers: list[int]) -> None:
            progress = self.tables.current.progress
            if draft is not self.plans.shown or not (
                self.plans.entry(draft.number) and is_same_work(draft.stored, seen)
            ):
                self.board.notify(
                    tr("Someone else has just changed this plan. Look at it before you release it."), True
                )
            elif numbers != progress.plans_for(adjacent_shifts.days_beside(draft.plan.span)):
                fetch()
            else:
                self._release_over(found, seen, agreed)

        self.saver.after_saving(fetch, catching_up=True)

    def _release_over(self, in_force: Sequence[Draft], seen: StoredPlan, agreed: Sequence[str]) -> None:
        draft, tables = self._draft, self.tables.current
        plan = draft.plan
        assert draft.number is not None
        plans = {other.number: other.plan for other in in_force if other.number}
        replaced = [plans[number] for number in tables.progress.plans_for(plan.span)]
        if obstacles := releasing.obstacles(plan, tables, replaced, plans.__getitem__):
            heading = tr("This plan cannot be released until the following is put right.")
            dialogs.FaultsDialog(self.page, heading, list(map(Fault, obstacles))).open()
            return
        stock = [each.message for each in check.violations] if (check := self.board.stock.check) else []
        found = release_warnings.about_release(draft.stored, self.board.review.stale, tables, plans, stock)
        question = tr("Release plan {number}?", number=draft.number)
        if found != agreed and not self._is_wanted(question, found, tr("Release all the same")):
            return
        if self.tables.current is not tables:  # someone else changed them while the question was open
            self._fetch_in_force(draft, seen, found)
            return
        text = tr("Release plan {number}", number=draft.number)
        if check and plan.proposals:
            plan = check.after(plan).with_rooms(replaced)
        released = Draft(replace(draft.stored, plan=plan, was_released=True))
        after = releasing.release(tables, plan, draft.number)
        self.plans.change(text, draft, released, after)
        news = tr("Plan {number} is released, and its orders are marked as planned.", number=draft.number)
        if added := len({o.key for o in after.orders if o.proposed} - {o.key for o in tables.orders if o.proposed}):
            news += " " + tr_n(
                "{count} proposed order is added to Orders.", "{count} proposed orders are added to Orders.", added
            )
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
        with self.board.showing_refusals():
            self.tables.change(text, releasing.withdraw(self.tables.current, number))
