"""The board's state, which all its views share: the selection, and how the plan stands. Also the edits by hand."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, Signal

from app.services.plans.drafts import Draft, Review
from app.window.board.order_notes import moved_name
from app.window.board.state import clock
from app.window.board.state.plan_stock import PlanStock
from app.window.session import BackgroundWorker, PlansModel, TablesModel, TaskQueue
from app.window.widgets import plan_text
from domain.editing import moves
from domain.editing.best_places import resolved
from domain.editing.plan_refs import PlanRef, Target
from domain.editing.selection import follow, orders_at, trips_at
from domain.errors import NotAllowed
from domain.lifecycle.differences import changed_shifts
from domain.messages import Message, tr
from domain.model import Depot, Locks, Plan, Problem, ShiftId, Tables
from domain.model.hours import DAY
from persistence.database.store import StoredPlan

REVIEWS_KEPT = 12


@dataclass(frozen=True)
class MovePreview:
    """What a move would do."""

    figures: str
    problems: tuple[str, ...] = ()
    is_allowed: bool = True
    litres_left: int = 0  # of those ordered, that it takes off the plan
    litres_waiting: int = 0  # likewise, of orders that may wait
    breaks_no_rule: bool = False  # its problems are only for the stations' tanks


@dataclass(frozen=True)
class Baseline:
    """The plan that the shown one is compared with."""

    name: str
    plan: Plan


class BoardModel(QObject):
    changed = Signal()  # the plan, its baseline, or what became of its orders
    replaced = Signal()  # the plan itself, so that positions in it mean nothing any more
    selected = Signal()
    reviewed = Signal()
    compared = Signal()  # at the dispatcher's wish
    notified = Signal(str, bool)  # news for the dispatcher, and whether it is bad

    def __init__(self, tables: TablesModel, plans: PlansModel, tasks: TaskQueue) -> None:
        super().__init__(plans)
        self.tables, self.plans, self.tasks = tables, plans, tasks
        self.plan: Plan | None = None
        self.ref: PlanRef | None = None
        self.baseline: Baseline | None = None
        self.changed_shifts: set[ShiftId] = set()
        self.stale: list[Message] = []
        self.stock = PlanStock(tables, tasks, self)
        self._draft: Draft | None = None
        self._review: Review | None = None
        self._reviews: list[Review] = []
        self._after_edit: tuple[Review, PlanRef | None] | None = None
        self._worker = BackgroundWorker(tasks, self, tr("Checking the plan"))
        self.plans.changed.connect(self._refresh)
        self.tables.changed.connect(self._refresh)
        self.tasks.busy_changed.connect(self._find_baseline)

    @property
    def is_editable(self) -> bool:
        return self.plan is not None and not (self.tasks.is_busy or self.tables.is_read_only)

    @property
    def currency(self) -> str:
        return self.tables.current.settings.currency

    @property
    def review(self) -> Review:
        assert self._review is not None
        if self._worker.task:
            self._worker.task.wait()
        return self._review

    def notify(self, text: str, is_bad: bool = False) -> None:
        self.notified.emit(text, is_bad)

    @contextmanager
    def showing_refusals(self) -> Iterator[None]:
        """An edit that is not allowed ends the block, and the dispatcher is told why."""
        try:
            yield
        except NotAllowed as refusal:
            self.notify(str(refusal), True)

    def select(self, ref: PlanRef | None) -> None:
        self.ref = ref
        self.selected.emit()

    def compare_with(self, baseline: Baseline, to_show: bool = False) -> None:
        self.baseline = baseline
        self._emit_changed()
        if to_show:
            self.compared.emit()

    def preview(self, ref: PlanRef, target: Target) -> MovePreview:
        try:
            problem, before = self.review.for_editing()
            after = moves.move(problem, before, ref, resolved(problem, before, ref, target))
        except NotAllowed as refusal:
            return MovePreview("", (str(refusal),), is_allowed=False)
        return self._effect(before, after, target.shift_id, ref)

    def move(self, ref: PlanRef, target: Target) -> None:
        def moved(problem: Problem, plan: Plan) -> Plan:
            return moves.move(problem, plan, ref, resolved(problem, plan, ref, target))

        before = self.plan
        assert before is not None
        text = plan_text.move(before, moved_name(before, ref), ref, target)
        if self.apply(text, moved, lambda after: follow(before, ref, after, target.shift_id)) and self.plan:
            self._report(text, self._effect(before, self.plan, target.shift_id, ref))

    def load_at(self, ref: PlanRef, depot: Depot) -> None:
        before = self.plan
        assert before is not None
        text = tr("Load {thing} at {depot}", thing=plan_text.ref_name(before, ref), depot=depot.label)
        if self.apply(text, lambda problem, plan: moves.load_at(problem, plan, ref, depot.code)) and self.plan:
            self._report(text, self._effect(before, self.plan, ref.shift_id))

    def apply(
        self, text: str, edit: Callable[[Problem, Plan], Plan], select: Callable[[Plan], PlanRef | None] | None = None
    ) -> bool:
        """One step that can be undone. False if it is not allowed, which the dispatcher is told, or changes nothing."""
        with self.showing_refusals():
            problem, before = self.review.for_editing()
            after = edit(problem, before)
            if after.locks != before.locks or _routes(after, before) != _routes(before, after):
                self._after_edit = self.review.after(after), select(after) if select else self._followed_ref(after)
                self.plans.edit(text, after)
                return True
        return False

    def commit(
        self,
        text: str,
        plan: Plan | None,
        tables: Tables | None,
        select: PlanRef | None = None,
        based_on: Tables | None = None,
    ) -> None:
        """The plan and the tables, or either, as one step that can be undone."""
        assert self.plans.shown is not None
        old = self.plans.shown.stored
        if tables and based_on:
            tables = self.tables.on_current(tables, based_on)
        if plan is None:
            self.tables.change(text, tables or self.tables.current)
        elif old.was_released:
            self.plans.add(text, StoredPlan(None, plan, old.samples, old.method, based_on=old.number), tables)
        else:
            self.plans.change(text, self.plans.shown, Draft(replace(old, plan=plan)), tables)
        if select:
            self.select(select)

    def update_plan(self) -> None:
        with self.showing_refusals():
            self.plans.edit(tr("Update the plan"), self.review.current)

    def _report(self, text: str, effect: MovePreview) -> None:
        self.notify("\n".join((f"{text}: {effect.figures}", *effect.problems)), bool(effect.problems))

    def _effect(self, before: Plan, after: Plan, shift_id: ShiftId | None, moved: PlanRef | None = None) -> MovePreview:
        problems = [
            plan_text.violation_text(v, shift_id) for v in moves.newly_broken(before.violations, after.violations)
        ]
        figures = plan_text.change(before, after, self.currency)
        if shift_id and (shift := after.by_shift_id.get(shift_id)):
            now = Locks(clock.now()).earliest(shift.date)
            if 0 <= now < max(DAY, shift.end) and self.tables.current.progress.plans_for(after.span):
                old = {(trip.depot.code, trip.calls) for trip in trips_at(before, PlanRef(shift_id))}
                if any(trip.start < now for trip in shift.trips if (trip.depot.code, trip.calls) not in old):
                    problems.append(tr("Its loading time has passed. Under Replan, keep the trips that have begun."))
            if moved and len(shift.tanker.loading_depots) > 1 and (there := follow(before, moved, after, shift_id)):
                depots = list(dict.fromkeys(trip.depot.code for trip in trips_at(after, there)))
                figures = tr("{change}, loading at {depots:and}", change=figures, depots=depots)
        breaks_no_rule = not problems
        if check := self.stock.check:
            warned = moves.newly_broken(check.after(before).violations, check.after(after).violations)
            problems += [plan_text.sentence(each.message) for each in warned]
        left = {False: 0, True: 0}
        for order in orders_at(before, PlanRef(moved.shift_id)) if moved and shift_id is None else ():
            was, kept = (min(order.litres, plan.litres_by_order[order]) for plan in (before, after))
            left[order.may_wait(after.last_day)] += was - kept
        return MovePreview(figures, tuple(dict.fromkeys(problems)), True, left[False], left[True], breaks_no_rule)

    def _followed_ref(self, plan: Plan | None) -> PlanRef | None:
        ref, old = self.ref, self.plan
        if not (ref and old and plan) or plan.span != old.span:
            return None
        if ref.shift_id and not ref.trip:
            return ref
        return follow(old, ref, plan, ref.shift_id) if orders_at(old, ref) else None

    def _refresh(self) -> None:
        draft, tables, after_edit, self._after_edit = self.plans.shown, self.tables.current, self._after_edit, None
        plan = draft.plan if draft else None
        if draft is self._draft and plan is self.plan and (self._review is None or self._review.tables is tables):
            return
        self._worker.cancel(wait=True)  # the next review borrows its legs
        if draft is not self._draft:
            self.baseline = None
        self.ref = after_edit[1] if after_edit else self.ref if plan is self.plan else self._followed_ref(plan)
        if plan is not self.plan:
            self.replaced.emit()
        self._draft, self.plan = draft, plan
        self._review = self._review_of(plan, after_edit[0] if after_edit else None) if plan else None
        self.stale = self._review.stale if self._review and self._review.is_quick else []
        self.stock.follow(plan)
        self._emit_changed()
        self.reviewed.emit()
        self._find_baseline()
        if (review := self._review) and not review.is_quick:
            self._worker.start(lambda task: review.warm_up(), self._warmed_up)

    def _review_of(self, plan: Plan, known: Review | None) -> Review:
        """The last few are kept, since undoing brings their plans back."""
        tables = self.tables.current
        self._reviews = [review for review in self._reviews[-REVIEWS_KEPT:] if review.tables is tables]
        earlier = next((review for review in self._reviews if review.plan is plan), None)
        if earlier is None:
            self._reviews.append(known or Review(plan, tables, self._review))
        return earlier or self._reviews[-1]

    def _emit_changed(self) -> None:
        plan, baseline = self.plan, self.baseline
        self.changed_shifts = changed_shifts(baseline.plan, plan) if baseline and plan else set()
        self.changed.emit()
        self.selected.emit()

    def _warmed_up(self, result: object) -> None:
        self.stale = self.review.stale
        self.reviewed.emit()

    def _find_baseline(self) -> None:
        """A revision is compared with the plan that it revises."""
        draft = self._draft
        number = draft.stored.based_on if draft and not draft.stored.was_released else None
        if number and not (self.baseline or self.tasks.is_busy) and self.plans.entry(number):
            self.baseline = Baseline("", self.review.plan)  # so that a failure is not tried again
            self.plans.fetch([number], self._compare_with_released)

    def _compare_with_released(self, found: list[Draft]) -> None:
        if self._draft and self._draft.stored.based_on == found[0].number:
            self.compare_with(Baseline(tr("plan {number}", number=found[0].number), found[0].plan))


def _routes(plan: Plan, other: Plan) -> list[object]:
    """Of the shifts that the other plan does not share."""
    return [shift.route for shift in plan.shifts if other.by_shift_id.get(shift.shift_id) is not shift]
