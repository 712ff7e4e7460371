"""Dragging between the board's views, with a badge that says what the move would do.

Qt's own dragging cannot change its picture on the way, so this follows the mouse itself.
"""

from typing import Protocol

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QFrame, QWidget

from app.window.board.order_notes import moved_name
from app.window.board.state.board_model import BoardModel, MovePreview
from app.window.widgets import label, number, plan_text, restyle, vbox
from domain.editing.plan_refs import PlanRef, Target
from domain.editing.selection import orders_at
from domain.messages import tr

EDGE = 22  # pixels from a view's top or bottom within which it scrolls
PROBLEMS_SHOWN = 3


class DragSource(Protocol):
    def ref_at(self, position: QPoint) -> PlanRef | None: ...


class DropTarget(Protocol):
    def target_at(self, position: QPoint, is_trip: bool) -> Target | None: ...

    def show_target(self, target: Target | None) -> None: ...


class DragBadge(QFrame):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("badge")
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.what, self.verdict, self.problems = label(style="muted"), label(), label(style="alert", wrap=True)
        vbox(self.what, self.verdict, self.problems, on=self, spacing=1, margins=(10, 6, 10, 7))
        self.hide()

    def show_preview(self, what: str, preview: MovePreview | None) -> None:
        problems, change = (preview.problems, preview.figures) if preview else ((), "")
        if preview is None:
            verdict = tr("Drop it on a trip, a tanker or Not served")
        elif not preview.is_allowed:
            verdict = tr("Not possible")
        elif preview.litres_left:
            verdict = tr("Leaves {litres} l unserved: {change}", litres=number(preview.litres_left), change=change)
        elif preview.litres_waiting:
            litres = number(preview.litres_waiting)
            verdict = tr("Leaves {litres} l for a later day: {change}", litres=litres, change=change)
        elif problems and preview.breaks_no_rule:
            verdict = tr("Bad for the stock: {change}", change=change)
        else:
            verdict = tr("Breaks a rule: {change}", change=change) if problems else tr("Fits: {change}", change=change)
        self.what.setText(plan_text.sentence(what))
        self.verdict.setText(verdict)
        restyle(self.verdict, "bad" if problems else "good" if preview and not preview.litres_left else "")
        self.problems.setText("\n".join(problems[:PROBLEMS_SHOWN]) + ("\n…" * (len(problems) > PROBLEMS_SHOWN)))
        self.problems.setVisible(bool(problems))
        widths = (line.fontMetrics().size(0, line.text()).width() for line in (self.what, self.verdict, self.problems))
        width = min(max(widths), 62 * self.fontMetrics().averageCharWidth()) + 26
        self.resize(width, self.heightForWidth(width) if problems else self.sizeHint().height())

    def follow(self, pointer: QPoint) -> None:
        parent = self.parentWidget()
        assert parent is not None
        at = parent.mapFromGlobal(pointer)
        below = at.y() + 24 + self.height() <= parent.height()
        self.move(
            min(at.x() + 14, parent.width() - self.width()), at.y() + 24 if below else at.y() - 30 - self.height()
        )
        self.show()
        self.raise_()


class DragController(QObject):
    def __init__(self, board: BoardModel, page: QWidget) -> None:
        super().__init__(page)
        self.board, self.badge = board, DragBadge(page)
        self._sources: dict[QObject, DragSource] = {}
        self._drop_targets: dict[QWidget, DropTarget] = {}
        self._ref: PlanRef | None = None
        self._from: QWidget | None = None
        self._pressed = self._pointer = QPoint()
        self._is_dragging = self._has_dragged = False
        self._target: Target | None = None
        self._scroller = QTimer(self, interval=60)
        self._scroller.timeout.connect(self._scroll)
        board.replaced.connect(self._end)

    def add_source(self, surface: QWidget, source: DragSource) -> None:
        self._sources[surface] = source
        surface.installEventFilter(self)

    def add_drop_target(self, surface: QWidget, drop_target: DropTarget) -> None:
        self._drop_targets[surface] = drop_target

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if isinstance(event, QKeyEvent) and self._is_dragging:
            event.accept()  # no shortcut may change the plan under the pointer
            if kind == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Escape:
                self._end()
            return True
        if not isinstance(event, QMouseEvent) or watched not in self._sources or not isinstance(watched, QWidget):
            return False
        pointer = watched.mapToGlobal(event.position().toPoint())
        if kind == QEvent.Type.MouseButtonPress:
            self._end()
            self._has_dragged = False
            if event.button() == Qt.MouseButton.LeftButton and self.board.is_editable:
                self._from, self._pressed = watched, pointer
                self._ref = self._sources[watched].ref_at(event.position().toPoint())
        elif kind == QEvent.Type.MouseMove and event.buttons() & Qt.MouseButton.LeftButton:
            if self._ref and (pointer - self._pressed).manhattanLength() >= QApplication.startDragDistance():
                self._begin()
            if self._is_dragging:
                self._hover(pointer)
            return True  # or a list would sweep its selection along
        elif kind == QEvent.Type.MouseButtonRelease:
            ref, target = self._ref, self._target
            self._end()
            if ref and target:
                self.board.move(ref, target)
            return self._has_dragged  # or a list would highlight whatever row is now under the pointer
        return False

    def _begin(self) -> None:
        plan, ref = self.board.plan, self._ref
        if self._is_dragging or not (plan and ref and self._from and orders_at(plan, ref)):
            return
        self._is_dragging = self._has_dragged = True
        self.badge.show_preview(moved_name(plan, ref), None)
        QApplication.setOverrideCursor(Qt.CursorShape.ClosedHandCursor)
        if focus := QApplication.focusWidget():
            focus.installEventFilter(self)
        self._scroller.start()

    def _hover(self, pointer: QPoint) -> None:
        plan, ref, target = self.board.plan, self._ref, None
        assert plan is not None and ref is not None
        self._pointer = pointer
        for surface, drop_target in self._drop_targets.items():
            at = surface.mapFromGlobal(pointer)
            is_over = surface.isVisible() and surface.rect().contains(at)
            found = drop_target.target_at(at, ref.is_trip) if is_over else None
            found = None if found and found.shift_id is None and ref.shift_id is None else found
            drop_target.show_target(found)
            target = found or target
        if target != self._target:
            self._target = target
            self.badge.show_preview(moved_name(plan, ref), target and self.board.preview(ref, target))
        self.badge.follow(pointer)

    def _scroll(self) -> None:
        for surface in self._drop_targets:
            at, view = surface.mapFromGlobal(self._pointer), surface.parent()
            if isinstance(view, QAbstractScrollArea) and 0 <= at.x() < surface.width():
                step = (0 <= surface.height() - at.y() + EDGE <= 1.5 * EDGE) - (-EDGE <= at.y() <= EDGE)
                bar = view.verticalScrollBar()
                bar.setValue(bar.value() + step * bar.singleStep())
        self._hover(self._pointer)

    def _end(self) -> None:
        if self._is_dragging:
            QApplication.restoreOverrideCursor()
            for drop_target in self._drop_targets.values():
                drop_target.show_target(None)
        self._ref = self._target = None
        self._is_dragging = False
        self._scroller.stop()
        self.badge.hide()
