"""The open database's plans, and the one that is shown. Every change is saved and can be undone."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary, WeakSet

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from app.services.plans import planning
from app.services.plans.drafts import Draft
from app.services.storage.sharing import is_same_work
from app.window.session.saver import Saver
from app.window.session.tables import TablesChange, TablesModel
from app.window.session.tasks import TaskQueue, ignore
from app.window.session.undo import block_commands, expire_old_commands
from domain.messages import msg, tr
from domain.model import DateRange, Plan, Sample, Tables
from persistence.database.store import PlanEntry, StoredPlan


@dataclass(frozen=True)
class _PlanChange:
    draft: Draft
    state: Draft  # that it takes on
    tables: TablesChange | None
    shown: Draft | None
    shown_before: Draft | None


class PlansModel(QObject):
    changed = Signal()  # the shown plan
    entries_changed = Signal()
    taken = Signal(str)  # news that someone else has changed, released or deleted the shown plan

    def __init__(self, tasks: TaskQueue, saver: Saver, undo: QUndoStack, tables: TablesModel) -> None:
        super().__init__(tasks)
        self._tasks, self._saver, self._undo, self._tables = tasks, saver, undo, tables
        self.shown: Draft | None = None
        self.drafts: WeakSet[Draft] = WeakSet()  # so that a plan in use is never loaded a second time
        self.outdated: dict[int, tuple[str, int]] = {}  # who wrote each plan and at what version, until it is read
        self.edited_from: WeakKeyDictionary[Draft, StoredPlan] = WeakKeyDictionary()  # of those that are unsaved
        saver.changed.connect(self.entries_changed)

    @property
    def entries(self) -> list[PlanEntry]:
        return self._saver.plans

    def entry(self, number: int | None) -> PlanEntry | None:
        return next((entry for entry in self.entries if entry.number == number), None)

    def reset(self) -> None:
        self.drafts, self.outdated = WeakSet(), {}
        self.show(None)
        self.entries_changed.emit()

    def show(self, draft: Draft | None) -> None:
        self.shown = draft
        self.changed.emit()

    def open(self, number: int) -> None:
        self.fetch([number], lambda drafts: self.show(drafts[0]))

    def open_days(self, days: DateRange) -> None:
        """Shows the days' released plan, or else their latest, unless one of theirs is shown."""

        def choose(tables: Tables) -> None:
            if not (self.shown and self.shown.plan.first_day <= days[1] and days[0] <= self.shown.plan.last_day):
                number = planning.plan_to_show(self.entries, tables.progress, days)
                self.open(number) if number else self.show(None)

        self._tables.load(choose, [days])

    def fetch(self, numbers: Sequence[int], then: Callable[[list[Draft]], object]) -> None:
        """Also reads the orders that bear on their days."""
        known = {draft.number: draft for draft in self.drafts if draft.number in numbers}
        version = self._saver.version

        def loaded(plans: list[StoredPlan]) -> None:
            for stored in plans:
                self.take(known.setdefault(stored.number, Draft(stored)), stored, version)
            self.drafts.update(known.values())
            drafts = [known[number] for number in numbers]
            self._tables.load(lambda _: then(drafts), [draft.plan.span for draft in drafts])

        if self._tasks.is_busy:
            self._tasks.when_idle(lambda: self.fetch(numbers, then))
        elif missing := [number for number in numbers if number not in known or self.is_outdated(known[number])]:
            load = self.loader()
            self._tasks.run(tr("Opening the plan"), lambda task: list(map(load, missing)), loaded)
        else:
            loaded([])

    def loader(self) -> Callable[[int], StoredPlan]:
        """For a worker thread. Plans in use may be ahead of the database."""
        known = {d.number: d.stored for d in self.drafts if not (d.is_deleted or self.is_outdated(d))}
        return lambda number: known.get(number) or self._saver.reachable_store().load_plan(number)

    def take(self, draft: Draft, stored: StoredPlan | None, version: int) -> None:
        """Puts the plan as it was stored at that version in the draft's place. None if it has been deleted."""
        old, number = draft.stored, draft.number or 0
        who, written_at = self.outdated.get(number, (tr("Someone else"), version))
        if written_at <= version:
            self.outdated.pop(number, None)
        if draft.is_deleted if stored is None else stored.version == old.version and not draft.is_deleted:
            return
        is_same = stored is not None and not draft.is_deleted and is_same_work(stored, old)
        draft.stored, draft.is_deleted = stored or old, stored is None
        news = msg("{who} has changed plan {number}.", who=who, number=number)
        if stored is None:
            news = msg("{who} has deleted plan {number}.", who=who, number=number)
        elif stored.was_released and not old.was_released:
            news = msg("{who} has released plan {number}.", who=who, number=number)
        if not is_same:
            block_commands(self._undo, draft, news)
        if draft is self.shown:
            with self._tables.arriving():
                self.show(draft if stored else None)
            if not is_same:
                self.taken.emit(str(news))

    def is_outdated(self, draft: Draft) -> bool:
        return draft.number in self.outdated and draft not in self._saver.unsaved_plans

    def change(self, text: str, draft: Draft, state: Draft, tables: Tables | None = None) -> None:
        """One step that can be undone, in which the draft takes on the state and is shown."""
        self.drafts.add(draft)
        with_it = TablesChange(self._tables.current, self._tables.checked(tables)) if tables else None
        self._tables.push(text, self._exchange, _PlanChange(draft, state, with_it, draft, self.shown), [draft])
        expire_old_commands(self._undo)

    def add(self, text: str, stored: StoredPlan, tables: Tables | None = None) -> None:
        self.change(text, Draft(stored, is_deleted=True), Draft(stored), tables)

    def adopt(self, plan: Plan, samples: Sequence[Sample], method: str) -> None:
        self.add(tr("Adopt a plan"), StoredPlan(None, plan, tuple(samples), method))

    def edit(self, text: str, plan: Plan, samples: Sequence[Sample] | None = None) -> None:
        """Changes the shown plan. One that has been released stays as it is, and a new draft revises it."""
        assert self.shown is not None
        old = self.shown.stored
        samples = old.samples if samples is None else tuple(samples)
        if old.was_released:
            self.add(text, StoredPlan(None, plan, samples, old.method, based_on=old.number))
        else:
            self.change(text, self.shown, Draft(replace(old, plan=plan, samples=samples)))

    def amend(self, draft: Draft, plan: Plan) -> None:
        """Saves and shows what has been learnt about a plan, with no step to undo."""
        self._make_due(draft)
        draft.stored = replace(draft.stored, plan=plan)
        self.show(draft)

    def _make_due(self, draft: Draft) -> None:
        if draft not in self._saver.unsaved_plans:
            self.edited_from[draft] = draft.stored
        self._saver.save(self._tables.current, draft)

    def _exchange(self, change: _PlanChange) -> _PlanChange:
        shown, earlier = change.shown, self.shown

        def exchange() -> None:
            self._make_due(change.draft)
            change.draft.exchange(change.state)
            self.shown = None if shown and shown.is_deleted else shown

        is_new = shown is not earlier or shown is change.draft
        with_it = change.tables or TablesChange(self._tables.current, self._tables.current)
        back = self._tables.make(with_it, exchange, self.changed.emit if is_new else ignore)
        return replace(change, tables=change.tables and back, shown=change.shown_before, shown_before=shown)
