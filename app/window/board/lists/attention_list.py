"""What needs the dispatcher's attention: orders not served, broken rules, and what has changed."""

from PySide6.QtCore import QPoint, QTimer
from PySide6.QtWidgets import QTabWidget, QWidget

from app.window.board.lists.note_list import Note, NoteList
from app.window.board.state.board_model import BoardModel
from app.window.widgets import day_text, label, number, plan_text, restyle, vbox
from app.window.widgets.icons import Icon
from domain.editing.plan_refs import OFF_THE_PLAN, PlanRef, Target
from domain.editing.selection import left_behind
from domain.lifecycle.differences import differences
from domain.messages import tr
from domain.model import Order, Plan, Priority, Violation
from domain.model.progress import line_of
from domain.rules.cautions import long_shifts


class AttentionTabs(QTabWidget):
    """Whatever is dropped on it comes off the plan."""

    def __init__(self, board: BoardModel) -> None:
        super().__init__()
        self.board = board
        self.unserved, self.broken, self.changes = NoteList(2), NoteList(1), NoteList(1)
        self.lists = self.unserved, self.broken, self.changes
        self.summary = label(style="muted", wrap=True)
        self.summary.setContentsMargins(6, 2, 6, 0)
        for notes in self.lists:
            page = QWidget()
            above = [self.summary] if notes is self.changes else []
            vbox(*above, notes, on=page, spacing=2, margins=(2, 2, 2, 2))
            self.addTab(page, "")
        self.tabBar().setUsesScrollButtons(False)
        self._later = QTimer(self, singleShot=True, interval=10)
        self._later.timeout.connect(self._list_changes)
        self.currentChanged.connect(lambda: self._later.start())

    def refresh(self, plan: Plan | None) -> None:
        unserved, broken = (self._unserved(plan), self._broken(plan)) if plan else ([], [])
        self.unserved.show_notes(unserved, tr("Every order is served.") if plan else "")
        self.broken.show_notes(broken, tr("No rule is broken.") if plan else "")
        counts = (len(plan.unserved), len(broken), len(self.board.changed_shifts)) if plan else (0, 0, 0)
        for at, name in enumerate((tr("Not served"), tr("Broken rules"), tr("Changes"))):
            self.setTabText(at, tr("{name} ({count})", name=name, count=number(counts[at])) if counts[at] else name)
        self._later.start()

    def select(self, ref: PlanRef | None) -> None:
        for notes in self.lists:
            if notes.select(ref) and notes is self.unserved:
                self.setCurrentIndex(0)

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

    def _unserved(self, plan: Plan) -> list[Note]:
        carried = self.board.tables.current.progress.carried

        def note(order: Order, station: str, litres: int, text: str) -> Note:
            if to := carried.get(line_of(order)):
                text = tr("Carried to {day} as {number}.", day=day_text(to.date), number=to.number)
            lead = [order.number, *([day_text(order.date)] if plan.first_day != plan.last_day else [])]
            is_urgent = order.priority is Priority.URGENT and not to
            text = " · ".join((*lead, *([tr("Urgent")] if is_urgent else []), text))
            figure = tr("{litres} l", litres=number(litres))
            sign = Icon.WARNING if is_urgent else None
            return Note(f"{station} · {order.product}", text, PlanRef(order=order.key), figure, sign)

        entries = sorted(plan.unserved, key=lambda entry: entry.order.priority is not Priority.URGENT)
        optional = tr("Optional: it goes only to fill a tanker.")
        return [
            *(note(entry.order, entry.station.label, entry.litres, str(entry.reason)) for entry in entries),
            *(note(order, order.station, order.litres, optional) for order in left_behind(plan)),
        ]

    def _broken(self, plan: Plan) -> list[Note]:
        notes = [self._violation(plan, violation) for violation in plan.violations]
        return notes + [Note(tr("Very long shifts"), str(text), None) for text in long_shifts(plan)]

    def _violation(self, plan: Plan, v: Violation) -> Note:
        if not v.shift_id:
            return Note(tr("Order"), str(v.message), PlanRef(order=v.order), sign=Icon.WARNING)
        ref = PlanRef(v.shift_id, v.trip, v.stop, v.order)
        where = [plan_text.shift_id(plan, v.shift_id)]
        where += [tr("trip {trip}", trip=v.trip)] if v.trip else []
        if v.trip and v.stop:
            where.append(plan.by_shift_id[v.shift_id].trips[v.trip - 1].stops[v.stop - 1].station.label)
        return Note(", ".join(where), plan_text.sentence(v.message), ref, sign=Icon.WARNING)

    def showEvent(self, event: object) -> None:
        self._later.start()

    def _list_changes(self) -> None:
        """After the views are drawn, and only while on show, since a new search can change a thousand orders."""
        plan, baseline, shift_ids = self.board.plan, self.board.baseline, self.board.changed_shifts
        self.summary.setVisible(bool(shift_ids))
        if not (plan and baseline and self.changes.isVisible()):
            self.changes.show_notes([], tr("What a replan changes is listed here.") if plan else "")
            return
        old, new = baseline.plan.totals, plan.totals
        change = plan_text.change(new.cost - old.cost, new.km - old.km)
        text = tr(
            "Since {plan}: {change}. Shifts changed: {count}.", plan=baseline.name, change=change, count=len(shift_ids)
        )
        self.summary.setText(text)
        notes = [
            Note(str(d.what), plan_text.sentence(d.how), d.ref) for d in differences(baseline.plan, plan, shift_ids)
        ]
        self.changes.show_notes(notes, tr("No delivery has changed since {baseline}.", baseline=baseline.name))
