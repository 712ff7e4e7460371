"""The plan as a list: shifts, their trips, the stops of those, and the orders at each stop."""

from collections import defaultdict
from collections.abc import Sequence

from PySide6.QtCore import QPoint, QRect, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from app.window.board.lists.trip_rows import SIGN, TripRows, ref_of
from app.window.widgets import LEFT, RIGHT, colours
from domain.editing.plan_refs import BEST, PlanRef, Target
from domain.messages import tr
from domain.model import Plan, ShiftId, Tables, Violation

SHOWN_OPEN = 2  # shifts; so few have room for their stops


class TripList(QTreeWidget):
    """A shift's rows are made only when it is opened, and only changed shifts are made again."""

    picked = Signal(object)
    menu_wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("Trips"))
        self.setHeaderLabels([tr("Trips and stops"), tr("Time"), tr("Litres"), ""])
        self.headerItem().setTextAlignment(2, RIGHT)
        header, letter = self.header(), self.fontMetrics().horizontalAdvance("0")
        header.setDefaultAlignment(LEFT)
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(1, 11 * letter + 14)
        header.resizeSection(2, 7 * letter + 12)
        header.setMinimumSectionSize(10)
        header.resizeSection(SIGN, 22)
        self.setUniformRowHeights(True)
        self.setIndentation(12)
        self.setAutoScroll(False)  # a row that moved under a pressed mouse would begin a drag
        self._rows: TripRows | None = None
        self._shifts: dict[ShiftId, tuple[object, QTreeWidgetItem]] = {}
        self._opened: QTreeWidgetItem | None = None
        self._mark: tuple[QRect, bool] | None = None
        self._hovered: QTreeWidgetItem | None = None
        self.itemExpanded.connect(self._fill)
        self.currentItemChanged.connect(self._current_changed)

    def show_plan(self, plan: Plan | None, tables: Tables) -> None:
        self.blockSignals(True)
        self._rows, old, self._shifts = TripRows(plan, tables) if plan else None, self._shifts, {}
        broken: dict[object, list[Violation]] = defaultdict(list)
        for violation in plan.violations if plan else ():
            broken[violation.shift_id].append(violation)
        for shift_id in [shift_id for shift_id in old if not plan or shift_id not in plan.by_shift_id]:
            item = old.pop(shift_id)[1]
            self._opened = None if item is self._opened else self._opened
            self.takeTopLevelItem(self.indexOfTopLevelItem(item))
        progress = tables.progress
        known = progress, progress.deliveries, tables.settings.currency, colours()
        for at, shift in enumerate(plan.shifts if plan else ()):
            assert plan is not None and self._rows is not None
            own = shift.shift_id in plan.locks.locked_shifts, plan.locks.delayed.get(shift.shift_id)
            state = shift, broken[shift.shift_id], own, plan.locks.pins, known, self._rows.position(shift)
            was, item = old.get(shift.shift_id) or (None, QTreeWidgetItem())
            if self.topLevelItem(at) is not item:
                self.takeTopLevelItem(self.indexOfTopLevelItem(item))
                self.insertTopLevelItem(at, item)
            if was != state:
                self._rows.describe_shift(item, shift, bool(broken[shift.shift_id]))
                item.takeChildren()
                if item.isExpanded():
                    self._fill(item)
            if was is None and len(plan.shifts) <= SHOWN_OPEN:
                self._fill(item)
                for each in item, *_children(item):
                    each.setExpanded(True)
            self._shifts[shift.shift_id] = state, item
        self.setColumnHidden(SIGN, all(item.icon(SIGN).isNull() for _, item in self._shifts.values()))
        self.blockSignals(False)

    def select(self, ref: PlanRef | None) -> None:
        item = self._item(ref)
        if item is not (current := self.currentItem()) and not (item and current and ref_of(current) == ref):
            self.blockSignals(True)
            self.setCurrentItem(item)  # type: ignore[arg-type]
            self.blockSignals(False)
            if item:
                self._reveal(item)

    def ref_at(self, position: QPoint) -> PlanRef | None:
        item = self.itemAt(position)
        return ref_of(item) if item else None

    def point_of(self, ref: PlanRef) -> QPoint:
        item = self._item(ref)
        assert item is not None
        self._reveal(item)
        return self.visualItemRect(item).center()

    def target_at(self, position: QPoint, is_trip: bool) -> Target | None:
        item, ref = self.itemAt(position), self.ref_at(position)
        if item is None or ref is None:
            return None
        if ref.trip is None or (ref.stop is None and not is_trip):
            self._hovered = item
            return Target(ref.shift_id, ref.trip or BEST, ref.trip and BEST)
        self._hovered = self._item(PlanRef(ref.shift_id, ref.trip, None if is_trip else ref.stop))
        is_after = position.y() > self._extent(self._hovered).center().y()
        if is_trip or ref.stop is None:
            return Target(ref.shift_id, ref.trip + is_after)
        return Target(ref.shift_id, ref.trip, ref.stop + is_after)

    def show_target(self, target: Target | None) -> None:
        self._mark = None
        if target and self._hovered and (ref := ref_of(self._hovered)):
            if BEST in (target.trip, target.stop):
                self._mark = self.visualItemRect(self._hovered), True
            else:
                box = self._extent(self._hovered)
                is_before = (target.trip, target.stop) == (ref.trip, ref.stop)
                self._mark = QRect(box.left(), box.top() if is_before else box.bottom(), box.width(), 1), False
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._mark:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QPen(QColor(colours().accent), 2))
                box, is_row = self._mark
                painter.drawRect(box.adjusted(1, 1, -1, -1)) if is_row else painter.drawLine(
                    box.topLeft(), box.topRight()
                )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        if item := self.currentItem():
            self.scrollToItem(item)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_wanted.emit(event.globalPos())

    def _item(self, ref: PlanRef | None) -> QTreeWidgetItem | None:
        if ref is None or ref.shift_id not in self._shifts:
            return None
        item = self._shifts[ref.shift_id][1]
        if ref.trip:
            self._fill(item)
        path = PlanRef(ref.shift_id, ref.trip), PlanRef(ref.shift_id, ref.trip, ref.stop), ref
        for wanted in path[: 3 if ref.order else 2 if ref.stop else 1 if ref.trip else 0]:
            item = next((child for child in _children(item) if ref_of(child) == wanted), item)
        return item

    def _reveal(self, item: QTreeWidgetItem) -> None:
        """Opens its shift, and closes the one that was last opened in this way."""
        top = item
        while parent := top.parent():
            top = parent
        if not top.isExpanded():
            if self._opened:
                self._opened.setExpanded(False)
            self._opened = top
        for each in filter(None, (top, item.parent(), item)):
            each.setExpanded(True)
        if item is top:
            self.scrollToItem(item, QTreeWidget.ScrollHint.PositionAtTop)
        else:
            self.scrollToItem(_children(item)[-1] if item.childCount() else item)
            self.scrollToItem(item)

    def _extent(self, item: QTreeWidgetItem | None) -> QRect:
        """Of a row and the open rows under it."""
        assert item is not None
        box = self.visualItemRect(item)
        return box.united(self._extent(_children(item)[-1])) if item.isExpanded() and item.childCount() else box

    def _fill(self, item: QTreeWidgetItem) -> None:
        ref = ref_of(item)
        if self._rows and ref and ref.shift_id and not ref.trip and not item.childCount():
            self._rows.add_trips(item, ref.shift_id)

    def _current_changed(self, item: QTreeWidgetItem | None) -> None:
        if item and (ref := ref_of(item)):
            self.picked.emit(ref)


def _children(item: QTreeWidgetItem) -> Sequence[QTreeWidgetItem]:
    return [child for at in range(item.childCount()) if (child := item.child(at))]
