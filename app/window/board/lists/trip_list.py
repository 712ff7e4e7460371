"""The plan as a list: shifts, their trips, the stops of those, and the orders at each stop."""

from collections import defaultdict
from collections.abc import Sequence

from PySide6.QtCore import QPoint, QRect, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from app.window.board.lists.trip_rows import Rows, spot_of
from app.window.widgets.controls import LEFT, RIGHT
from app.window.widgets.theme import colours
from domain.editing.plan_refs import BEST, Spot, Target
from domain.model.locks import Crew
from domain.model.plan import Plan
from domain.model.progress import Progress
from domain.model.violations import Violation


class TripList(QTreeWidget):
    """A shift's rows are made only when it is opened, and only changed shifts are made again."""

    picked = Signal(object)
    menu_wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(self.tr("Trips"))
        self.setHeaderLabels([self.tr("Shifts, trips and stops"), self.tr("Time"), self.tr("Litres")])
        self.headerItem().setTextAlignment(2, RIGHT)
        header, letter = self.header(), self.fontMetrics().horizontalAdvance("0")
        header.setDefaultAlignment(LEFT)
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(1, 11 * letter + 14)
        header.resizeSection(2, 7 * letter + 12)
        self.setUniformRowHeights(True)
        self.setIndentation(12)
        self.setAutoScroll(False)  # a row that moved under a pressed mouse would begin a drag
        self._rows: Rows | None = None
        self._shifts: dict[Crew, tuple[object, QTreeWidgetItem]] = {}
        self._opened: QTreeWidgetItem | None = None
        self._mark: tuple[QRect, bool] | None = None
        self._hovered: QTreeWidgetItem | None = None
        self.itemExpanded.connect(self._fill)
        self.currentItemChanged.connect(self._current_changed)

    def show_plan(self, plan: Plan | None, progress: Progress) -> None:
        self.blockSignals(True)
        self._rows, old, self._shifts = Rows(plan, progress) if plan else None, self._shifts, {}
        broken: dict[object, list[Violation]] = defaultdict(list)
        for violation in plan.violations if plan else ():
            broken[violation.tanker, violation.date].append(violation)
        for crew in [crew for crew in old if not plan or crew not in plan.by_crew]:
            item = old.pop(crew)[1]
            self._opened = None if item is self._opened else self._opened
            self.takeTopLevelItem(self.indexOfTopLevelItem(item))
        for at, shift in enumerate(plan.shifts if plan else ()):
            assert plan is not None and self._rows is not None
            state = shift, broken[shift.crew], plan.holds, progress, colours(), self._rows.position(shift)
            was, item = old.get(shift.crew) or (None, QTreeWidgetItem())
            if self.topLevelItem(at) is not item:
                self.takeTopLevelItem(self.indexOfTopLevelItem(item))
                self.insertTopLevelItem(at, item)
            if was != state:
                self._rows.describe_shift(item, shift, bool(broken[shift.crew]))
                item.takeChildren()
                if item.isExpanded():
                    self._fill(item)
            self._shifts[shift.crew] = state, item
        self.blockSignals(False)

    def select(self, spot: Spot | None) -> None:
        item = self._item(spot)
        if item is not self.currentItem():
            self.blockSignals(True)
            self.setCurrentItem(item)  # type: ignore[arg-type]
            self.blockSignals(False)
            if item:
                self._reveal(item)

    def spot_at(self, position: QPoint) -> Spot | None:
        item = self.itemAt(position)
        return spot_of(item) if item else None

    def point_of(self, spot: Spot) -> QPoint:
        item = self._item(spot)
        assert item is not None
        self._reveal(item)
        return self.visualItemRect(item).center()

    def target_at(self, position: QPoint, is_trip: bool) -> Target | None:
        item, spot = self.itemAt(position), self.spot_at(position)
        if item is None or spot is None:
            return None
        if spot.trip is None or (spot.stop is None and not is_trip):
            self._hovered = item
            return Target(spot.crew, spot.trip or BEST, spot.trip and BEST)
        self._hovered = self._item(Spot(spot.crew, spot.trip, None if is_trip else spot.stop))
        is_after = position.y() > self._extent(self._hovered).center().y()
        if is_trip or spot.stop is None:
            return Target(spot.crew, spot.trip + is_after)
        return Target(spot.crew, spot.trip, spot.stop + is_after)

    def show_target(self, target: Target | None) -> None:
        self._mark = None
        if target and self._hovered and (spot := spot_of(self._hovered)):
            if BEST in (target.trip, target.stop):
                self._mark = self.visualItemRect(self._hovered), True
            else:
                box = self._extent(self._hovered)
                is_before = (target.trip, target.stop) == (spot.trip, spot.stop)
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

    def _item(self, spot: Spot | None) -> QTreeWidgetItem | None:
        if spot is None or spot.crew not in self._shifts:
            return None
        item = self._shifts[spot.crew][1]
        if spot.trip:
            self._fill(item)
        path = Spot(spot.crew, spot.trip), Spot(spot.crew, spot.trip, spot.stop), spot
        for wanted in path[: 3 if spot.order else 2 if spot.stop else 1 if spot.trip else 0]:
            item = next((child for child in _children(item) if spot_of(child) == wanted), item)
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
        spot = spot_of(item)
        if self._rows and spot and spot.crew and not spot.trip and not item.childCount():
            self._rows.add_trips(item, spot.crew)

    def _current_changed(self, item: QTreeWidgetItem | None) -> None:
        if item and (spot := spot_of(item)):
            self.picked.emit(spot)


def _children(item: QTreeWidgetItem) -> Sequence[QTreeWidgetItem]:
    return [child for at in range(item.childCount()) if (child := item.child(at))]
