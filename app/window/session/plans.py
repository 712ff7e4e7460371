"""The open database's plans, and the one that is shown. Every change is saved and can be undone."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from weakref import WeakSet

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from app.services import planning
from app.services.drafts import Draft
from app.window.session.saver import Saver
from app.window.session.tables import TablesModel
from app.window.session.tasks import TaskQueue, ignore
from app.window.session.undo import UndoCommand, expire_old_commands
from domain.messages import tr
from domain.model.hours import DateRange
from domain.model.plan import Plan, Sample
from domain.model.tables import Tables
from persistence.database.store import PlanEntry, StoredPlan


@dataclass(frozen=True)
class _PlanChange:
    draft: Draft
    state: Draft  # that it takes on
    tables: Tables | None
    shown: Draft | None
    shown_before: Draft | None


class PlansModel(QObject):
    changed = Signal()  # the shown plan
    entries_changed = Signal()

    def __init__(self, tasks: TaskQueue, saver: Saver, undo: QUndoStack, tables: TablesModel) -> None:
        super().__init__(tasks)
        self._tasks, self._saver, self._undo, self._tables = tasks, saver, undo, tables
        self.shown: Draft | None = None
        self.drafts: WeakSet[Draft] = WeakSet()  # so that a plan in use is never loaded a second time
        saver.changed.connect(self.entries_changed)

    @property
    def entries(self) -> list[PlanEntry]:
        return self._saver.plans

    def entry(self, number: int | None) -> PlanEntry | None:
        return next((entry for entry in self.entries if entry.number == number), None)

    def reset(self) -> None:
        self.drafts = WeakSet()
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

        def loaded(plans: list[StoredPlan]) -> None:
            known.update({stored.number: Draft(stored) for stored in plans})
            self.drafts.update(known.values())
            drafts = [known[number] for number in numbers]
            self._tables.load(lambda _: then(drafts), [draft.plan.span for draft in drafts])

        if self._tasks.is_busy:
            self._tasks.when_idle(lambda: self.fetch(numbers, then))
        elif missing := [number for number in numbers if number not in known]:
            load = self.loader()
            self._tasks.run(tr("Opening the plan"), lambda task: list(map(load, missing)), loaded)
        else:
            loaded([])

    def loader(self) -> Callable[[int], StoredPlan]:
        """For a worker thread. Plans in use may be ahead of the database."""
        store, known = self._saver.store, {draft.number: draft.stored for draft in self.drafts if not draft.is_deleted}
        assert store is not None
        return lambda number: known.get(number) or store.load_plan(number)

    def change(self, text: str, draft: Draft, state: Draft, tables: Tables | None = None) -> None:
        """One step that can be undone, in which the draft takes on the state and is shown."""
        self.drafts.add(draft)
        change = _PlanChange(draft, state, tables and self._tables.checked(tables), draft, self.shown)
        self._undo.push(UndoCommand(text, self._exchange, change, [draft]))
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
        draft.stored = replace(draft.stored, plan=plan)
        self._saver.save(self._tables.current, draft)
        self.show(draft)

    def _exchange(self, change: _PlanChange) -> _PlanChange:
        change.draft.exchange(change.state)
        shown, earlier = change.shown, self.shown
        self.shown = None if shown and shown.is_deleted else shown
        self._saver.save(self._tables.current, change.draft)
        is_new = shown is not earlier or shown is change.draft
        tables = self._tables.exchange(change.tables or self._tables.current, self.changed.emit if is_new else ignore)
        return replace(change, tables=change.tables and tables, shown=change.shown_before, shown_before=shown)
