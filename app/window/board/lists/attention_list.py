"""What needs the dispatcher's attention: orders not served, broken rules, changes, and orders that may wait."""

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QTabWidget, QWidget

from app.window.board.lists.note_list import Note, NoteList
from app.window.board.order_notes import OrderNotes, taken_early
from app.window.board.state.board_model import BoardModel
from app.window.board.state.plan_stock import STOCK
from app.window.board.status import PlanStatus, absence_text
from app.window.session import BackgroundWorker
from app.window.widgets import day_text, label, number, plan_text, restyle, short_day_text, vbox
from app.window.widgets.icons import Icon
from domain.editing.plan_refs import OFF_THE_PLAN, PlanRef, Target
from domain.editing.selection import left_behind
from domain.lifecycle.differences import differences
from domain.messages import tr
from domain.model import Order, Plan, Priority, Violation
from domain.model.progress import line_of
from domain.rules.cautions import long_shifts
from domain.rules.checks.loads import SURGE
from domain.rules.checks.supply import DAILY_LIMIT


class AttentionTabs(QTabWidget):
    """Whatever is dropped on it comes off the plan."""

    def __init__(self, board: BoardModel) -> None:
        super().__init__()
        self.board = board
        self.unserved, self.broken, self.changes, self.waiting = NoteList(2), NoteList(1), NoteList(1), NoteList(1)
        self.lists = self.unserved, self.broken, self.changes, self.waiting
        self.summary = label(style="muted", wrap=True)
        self.summary.setContentsMargins(6, 2, 6, 0)
        for notes in self.lists:
            page = QWidget()
            above = [self.summary] if notes is self.changes else []
            vbox(*above, notes, on=page, spacing=2, margins=(2, 2, 2, 2))
            self.addTab(page, "")
        self.tabBar().setUsesScrollButtons(False)
        self._worker = BackgroundWorker(board.tasks, self, tr("Checking the plan"))
        self.currentChanged.connect(self._list_changes)

    def refresh(self, plan: Plan | None) -> None:
        unserved, broken, waiting = (
            (self._unserved(plan), self._broken(plan), self._waiting(plan)) if plan else [[]] * 3
        )
        left = sum(not (note.ref and note.ref.shift_id) for note in waiting)
        served = tr("Every order that is due is served.") if left else tr("Every order is served.")
        status = PlanStatus(plan, self.board.tables.current) if plan else None
        at_risk, short = (self._clashes(status), self._short(status)) if status else ([], [])
        if plan and not plan.orders:
            served = tr("There is nothing to deliver.")
        if status and status.short:
            served = tr("What was not delivered has been carried or dropped.")
        self.unserved.show_notes([*at_risk, *short, *unserved], served if plan else "")
        self.broken.lines = 2 if plan and any(v.breach in (DAILY_LIMIT, SURGE, STOCK) for v in plan.violations) else 1
        self.broken.show_notes(broken, tr("No rule is broken.") if plan else "")
        self.waiting.show_notes(waiting, "")
        self.setTabVisible(self.lists.index(self.waiting), bool(waiting))
        restyle(self.tabBar(), "tight" if waiting else "")
        counts = (status.not_served, len(broken), len(self.board.changed_shifts), left) if status else (0, 0, 0, 0)
        for at, name in enumerate((tr("Not served"), tr("Broken rules"), tr("Changes"), tr("May wait"))):
            self.setTabText(at, tr("{name} ({count})", name=name, count=number(counts[at])) if counts[at] else name)
        self._list_changes()

    def select(self, ref: PlanRef | None) -> None:
        for at, notes in enumerate(self.lists):
            if notes.select(ref) and notes in (self.unserved, self.waiting) and ref and not ref.shift_id:
                self.setCurrentIndex(at)

    def show_unserved(self) -> None:
        self.setCurrentIndex(self.lists.index(self.unserved))

    def show_changes(self) -> None:
        self.setCurrentIndex(self.lists.index(self.changes))

    def target_at(self, position: QPoint, is_trip: bool) -> Target:
        return OFF_THE_PLAN

    def show_target(self, target: Target | None) -> None:
        restyle(self, "landing" if target else "")
        if target:
            self.setCurrentIndex(0)

    def _clashes(self, status: PlanStatus) -> list[Note]:
        notes = []
        for ref, absence in status.clashes.items():
            assert ref.shift_id is not None
            why = absence_text(absence, ref.shift_id.date) if absence else tr("The tanker is out of service")
            is_tanker = absence and absence.tanker
            remedy = tr("Replan, or choose Breakdown if it has set out.") if is_tanker else tr("Replan.")
            litres = tr("{litres} l", litres=number(sum(each.line.litres for each in status.at(ref) if not each.visit)))
            heading = plan_text.sentence(plan_text.ref_name(status.plan, ref))
            notes.append(Note(heading, f"{why}. {remedy}", ref, litres, Icon.OUT_OF_SERVICE))
        return notes

    def _short(self, status: PlanStatus) -> list[Note]:
        notes = []
        for order, (each, litres) in status.undecided.items():
            text = tr("{order} · {state}. Carry or drop the rest.", order=order.number, state=each.words)
            heading, figure = f"{each.line.station.label} · {order.product}", tr("{litres} l", litres=number(litres))
            notes.append(Note(heading, text, each.line.ref, figure, each.signs[0]))
        return notes

    def _unserved(self, plan: Plan) -> list[Note]:
        progress, notes = self.board.tables.current.progress, OrderNotes(plan)

        def note(order: Order, station: str, litres: int, text: str) -> Note:
            if to := progress.carried.get(line_of(order)):
                text = tr("Carried to {day} as {number}.", day=day_text(to.date), number=to.number)
            elif line_of(order) in progress.dropped and not progress.account(order).open:
                text = tr("Dropped.")
            lead = [order.number, *([day_text(order.date, order.last_day)] if plan.first_day != plan.last_day else [])]
            is_urgent = order.priority is Priority.URGENT and not to
            urgent, together = [tr("Urgent")] * is_urgent, notes.about(PlanRef(order=order.key), order)
            text = " · ".join((*lead, *urgent, *together, text))
            figure = tr("{litres} l", litres=number(litres))
            sign = Icon.WARNING if is_urgent else None
            return Note(f"{station} · {order.product}", text, PlanRef(order=order.key), figure, sign)

        entries = sorted(plan.unserved, key=lambda entry: entry.order.priority is not Priority.URGENT)
        optionals = (order for order in left_behind(plan) if order.priority is Priority.OPTIONAL)
        optional = tr("Optional: it goes only to fill a tanker.")
        return [
            *(note(entry.order, entry.station.label, entry.litres, str(entry.reason)) for entry in entries),
            *(note(order, order.station, order.litres, optional) for order in optionals),
        ]

    def _waiting(self, plan: Plan) -> list[Note]:
        """Those left for a later day, the soonest due first, and then those that go already."""
        notes, left = OrderNotes(plan), sorted(plan.waiting, key=lambda order: order.last_day)
        early = list(notes.taken_early())
        stations = {each.code: each.label for each in self.board.tables.current.stations} if left or early else {}

        def note(ref: PlanRef, order: Order, litres: int, *words: str) -> Note:
            heading = f"{stations.get(order.station, order.station)} · {order.product}"
            text, figure = " · ".join((order.number, *words)), tr("{litres} l", litres=number(litres))
            return Note(heading, text, ref, figure, Icon.EARLY if ref.shift_id else None)

        found = []
        for order in left:
            ref, due = PlanRef(order=order.key), tr("Waits: due by {day}", day=short_day_text(order.last_day))
            found.append(note(ref, order, plan.waiting[order], due, *notes.about(ref, order)))
        for ref, order, litres in early:
            assert ref.shift_id is not None
            found.append(note(ref, order, litres, taken_early(order.last_day), plan_text.shift_id(plan, ref.shift_id)))
        return found

    def _broken(self, plan: Plan) -> list[Note]:
        notes = [self._violation(plan, violation) for violation in plan.violations]
        return notes + [Note(tr("Very long shifts"), str(text), None) for text in long_shifts(plan)]

    def _violation(self, plan: Plan, v: Violation) -> Note:
        if v.breach == DAILY_LIMIT:
            return Note(tr("Daily limit"), str(v.message), None, sign=Icon.WARNING)
        if v.breach == STOCK and not v.shift_id:
            return Note(tr("Stock"), str(v.message), PlanRef(order=v.order) if v.order else None, sign=Icon.WARNING)
        if not v.shift_id:
            return Note(tr("Order"), str(v.message), PlanRef(order=v.order), sign=Icon.WARNING)
        ref = PlanRef(v.shift_id, v.trip, v.stop, v.order)
        where = [plan_text.shift_id(plan, v.shift_id)]
        where += [tr("trip {trip}", trip=v.trip)] if v.trip else []
        if v.trip and v.stop:
            where.append(plan.by_shift_id[v.shift_id].trips[v.trip - 1].stops[v.stop - 1].station.label)
        return Note(", ".join(where), plan_text.sentence(v.message), ref, sign=Icon.WARNING)

    def showEvent(self, event: object) -> None:
        self._list_changes()

    def _list_changes(self) -> None:
        """On a worker thread, and only while on show, since a new search can change a thousand orders."""
        self._worker.cancel()
        plan, baseline, shift_ids = self.board.plan, self.board.baseline, self.board.changed_shifts
        self.summary.setVisible(bool(shift_ids))
        if not (plan and baseline and self.changes.isVisible()):
            self.changes.show_notes([], tr("What a replan changes is listed here.") if plan else "")
            return
        change = plan_text.change(baseline.plan, plan, self.board.currency)
        text = tr(
            "Since {plan}: {change}. Shifts changed: {count}.", plan=baseline.name, change=change, count=len(shift_ids)
        )
        self.summary.setText(text)
        none = tr("No delivery has changed since {baseline}.", baseline=baseline.name)

        def notes(task: object) -> list[Note]:
            found = differences(baseline.plan, plan, shift_ids)
            return [Note(str(each.what), plan_text.sentence(each.how), each.ref) for each in found]

        self._worker.start(notes, lambda found: self.changes.show_notes(found, none))
