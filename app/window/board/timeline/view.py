"""The timeline widget: scrolling, zooming, and what the pointer and the keys pick."""

import html
import math
from collections.abc import Container

from PySide6.QtCore import QEvent, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QMouseEvent, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QWidget

from app.window.board.timeline.bars import Bar, PixelSpan, bar_of, lay_out, lay_out_lane, ref_in, target_in
from app.window.board.timeline.bay_lanes import Turn
from app.window.board.timeline.legend import Legend
from app.window.board.timeline.painter import TimelinePainter
from app.window.board.timeline.rows import TimelineModel
from app.window.board.timeline.scale import Scale
from app.window.board.timeline.tooltips import lane_tooltip, tooltip
from app.window.board.timeline.windows import DeliveryWindow, window_of
from app.window.widgets import colours, show_tooltip
from app.window.widgets.painting import antialiased, draw_text
from domain.editing.plan_refs import PlanRef, Target
from domain.messages import tr
from domain.model import Plan, ShiftId, Tables
from domain.model.hours import DAY

_ZOOM_STEP = 1.5
_FEWEST_MINUTES = 60  # across the view, at the closest zoom
_ARROWS = {
    Qt.Key.Key_Up: (TimelineModel.step_down, -1),
    Qt.Key.Key_Down: (TimelineModel.step_down, 1),
    Qt.Key.Key_Left: (TimelineModel.step_along, -1),
    Qt.Key.Key_Right: (TimelineModel.step_along, 1),
}


class Timeline(QAbstractScrollArea):
    """Positions are in the viewport's coordinates."""

    picked = Signal(object)  # a PlanRef
    menu_wanted = Signal(object)  # a global QPoint

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._model: TimelineModel | None = None
        self._selected: PlanRef | None = None
        self._window: DeliveryWindow | None = None
        self._target: Target | None = None
        self._lane: int | None = None  # the depot's row in which the selection was picked, and is kept in view
        self._zoom = 1.0
        self.legend = Legend(self)
        self.legend.jump.clicked.connect(self._jump)
        self.verticalScrollBar().valueChanged.connect(self._update_jump)
        self.legend.zoom_in.clicked.connect(lambda: self._zoom_by(_ZOOM_STEP))
        self.legend.zoom_out.clicked.connect(lambda: self._zoom_by(1 / _ZOOM_STEP))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setBackgroundRole(self.viewport().backgroundRole())  # shows behind the scroll bars
        self.setAutoFillBackground(True)
        self.setCornerWidget(QWidget())  # the style's own corner has a stray frame
        self.setAccessibleName(tr("Timeline"))
        self._fit()

    def show_plan(self, plan: Plan | None, changed: Container[ShiftId] = (), tables: Tables | None = None) -> None:
        before = self._model
        self._model = TimelineModel(plan, changed, before, tables or Tables()) if plan else None
        self.legend.status = self._model.status if self._model else None
        self._window = window_of(plan, self._selected) if plan else None
        self._lane = self._model.lane_of(self._selected, self._lane) if self._model and self._lane else None
        if not (plan and before and plan.days == before.plan.days):
            self._zoom = 1.0
            self.verticalScrollBar().setValue(0)
        self._fit()

    def select(self, ref: PlanRef | None) -> None:
        self._selected, self._lane = ref, self._lane if ref == self._selected else None
        self._window = window_of(self._model.plan, ref) if self._model else None
        if ref and ref.shift_id:
            self.reveal(ref)
        elif self._model and self._window:
            self._reveal_window(self._model, self._window)
        self.viewport().update()

    def reveal(self, ref: PlanRef) -> None:
        """Scrolls no further than it must, so that what was just pressed stays under the pointer."""
        if self._model is None or ref.shift_id not in self._model.numbers:
            return
        scale, down, lane = self._scale(), self.verticalScrollBar(), self._lane if ref == self._selected else None
        box = scale.row_box(lane or self._model.numbers[ref.shift_id])
        down.setValue(down.value() + int(min(box.top() - scale.ruler_height, max(0, box.bottom() - scale.height))))
        if lane:
            self._reveal_across(*next(span for turn, span in self._turns(lane) if turn.ref == _trip_of(ref)))
        elif bar := bar_of(self._bars(ref.shift_id), ref.trip):
            self._reveal_across(*(bar.block(ref.stop) if ref.stop else bar.whole))

    def show_target(self, target: Target | None) -> None:
        if target != self._target:
            self._target = target
            self.viewport().update()

    def ref_at(self, position: QPoint) -> PlanRef | None:
        if (shift_id := self._shift_at(position)) is None:
            return turn.ref if (turn := self._turn_at(position)) else None
        return PlanRef(shift_id) if self._is_label(position) else ref_in(shift_id, self._bars(shift_id), position.x())

    def target_at(self, position: QPoint, is_trip: bool) -> Target | None:
        if (shift_id := self._shift_at(position)) is None:
            return None
        x = math.inf if self._is_label(position) else position.x()
        return target_in(shift_id, self._bars(shift_id), x, is_trip)

    def point_of(self, ref: PlanRef) -> QPoint:
        """Outside the viewport if it has no row or is scrolled away: see `reveal`."""
        if self._model is None or ref.shift_id not in self._model.numbers:
            return QPoint(-1, -1)
        scale, bar = self._scale(), bar_of(self._bars(ref.shift_id), ref.trip)
        x = bar.block(ref.stop).middle if bar else scale.label_width / 2
        return QPoint(math.floor(x), int(scale.row_box(self._model.numbers[ref.shift_id]).center().y()))

    def bay_point_of(self, ref: PlanRef) -> QPoint:
        """As `point_of`, for a trip's loading in its depot's bay."""
        if self._model is None or (lane := self._model.lane_of(ref)) is None:
            return QPoint(-1, -1)
        x = next(span.middle for turn, span in self._turns(lane) if turn.ref == _trip_of(ref))
        return QPoint(math.floor(x), int(self._scale().row_box(lane).center().y()))

    def sizeHint(self) -> QSize:
        return QSize(48, 14) * self.fontMetrics().height()

    def paintEvent(self, event: QPaintEvent) -> None:
        with antialiased(self.viewport()) as painter:
            painter.fillRect(event.rect(), QColor(colours().card))
            painter.setFont(self.font())
            if self._model and self._model.rows:
                TimelinePainter(painter, self._model, self._scale()).paint(self._selected, self._window, self._target)
            else:
                draw_text(painter, self.viewport().rect(), tr("No shifts to show"), colours().muted)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._fit()

    def viewportEvent(self, event: QEvent) -> bool:
        return show_tooltip(self.viewport(), event, self._tooltip) or super().viewportEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton):
            position = event.position().toPoint()
            if ref := self.ref_at(position):
                self._pick(ref, None if self._shift_at(position) else self._row_at(position))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_wanted.emit(event.globalPos())

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._zoom_by(_ZOOM_STEP ** (event.angleDelta().y() / 120), event.position().x())
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._model is None or event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier:
            event.ignore()
        elif arrow := _ARROWS.get(Qt.Key(event.key())):
            step, direction = arrow
            if found := step(self._model, self._selected, self._lane, direction):
                self._pick(*found)
        elif event.key() == Qt.Key.Key_B and self._model.bays.lanes:
            self._jump()
        else:
            super().keyPressEvent(event)

    def _pick(self, ref: PlanRef, lane: int | None) -> None:
        self._selected, self._lane = ref, lane
        self.select(ref)
        self.picked.emit(ref)

    @property
    def _is_at_bays(self) -> bool:
        """Whether the last row in view is a depot's."""
        rows = self._model.rows if self._model else []
        seen = self._scale().visible_rows(len(rows))
        return bool(seen and rows[seen[-1]].depot and self.verticalScrollBar().value())

    def _update_jump(self) -> None:
        has_bays = bool(self._model and self._model.bays.lanes)
        self.legend.show_jump(has_bays, self._is_at_bays, not self.verticalScrollBar().maximum())

    def _jump(self) -> None:
        """To the selected trip's bay or shift, or else to the first of the day in view."""
        assert self._model is not None
        rows, scale, to_bays, ref = self._model.rows, self._scale(), not self._is_at_bays, self._selected
        self._lane = self._model.lane_of(ref) if to_bays else None
        near = rows[self._lane or scale.visible_rows(len(rows))[0 if to_bays else -1]]
        wanted = (n for n, row in enumerate(rows) if row.day >= near.day and bool(row.depot) == to_bays)
        top = next((number for number in wanted if not self._lane or rows[number].depot == near.depot), 0)
        self.verticalScrollBar().setValue(top * scale.row_height)
        if ref and (self._lane or not to_bays):
            self.reveal(ref)
        self.setFocus()

    def _scale(self) -> Scale:
        line, size = self.fontMetrics().height(), self.viewport().size()
        return Scale(
            width=size.width(),
            height=size.height(),
            label_width=min(max(7 * line, self.width() // 6), 12 * line),
            ruler_height=line + 6,
            bar_height=2 * round(line * 0.82),
            caption_height=2 * round(line * 0.18) if self._model and self._model.names_depots else 0,
            hours=self._model.hours if self._model else (0, DAY),
            zoom=self._zoom,
            scroll_x=self.horizontalScrollBar().value(),
            scroll_y=self.verticalScrollBar().value(),
        )

    def _fit(self) -> None:
        strip = self.legend.sizeHint().height()
        if self.viewportMargins().bottom() != strip:
            self.setViewportMargins(0, 0, 0, strip)
        scale, count = self._scale(), len(self._model.rows) if self._model else 0
        for bar, whole, page in (
            (self.verticalScrollBar(), count * scale.row_height, scale.height - scale.ruler_height),
            (self.horizontalScrollBar(), round(self._zoom * scale.track_width), scale.track_width),
        ):
            bar.setRange(0, max(0, whole - page))
            bar.setPageStep(page)
            bar.setSingleStep(scale.row_height)
        view = self.viewport().geometry()
        self.legend.setGeometry(view.left(), view.bottom() + 1, view.width(), strip)
        self._update_jump()
        self.legend.zoom_out.setEnabled(self._zoom > 1)
        self.legend.zoom_in.setEnabled(count > 0 and self._zoom < self._closest_zoom())
        self.viewport().update()

    def _closest_zoom(self) -> float:
        first, last = self._scale().hours
        return max(1.0, (last - first) / _FEWEST_MINUTES)

    def _zoom_by(self, factor: float, x: float | None = None) -> None:
        """The time at `x`, or else in the middle, stays where it is."""
        scale = self._scale()
        x = scale.track.center().x() if x is None else max(x, scale.label_width)
        self._zoom = min(max(1.0, round(self._zoom * factor, 6)), self._closest_zoom())
        self._fit()
        across = self.horizontalScrollBar()
        across.setValue(across.value() + round(self._scale().x(scale.minutes(x)) - x))

    def _reveal_across(self, left: float, right: float) -> None:
        track, across = self._scale().track, self.horizontalScrollBar()
        if right <= track.left() or left >= track.right():
            across.setValue(across.value() + round(left - track.left() - max(0, track.width() - right + left) / 2))

    def _reveal_window(self, model: TimelineModel, window: DeliveryWindow) -> None:
        order = window.orders[0]
        start, end = order.window(order.date)
        if start >= model.hours[1] or end <= model.hours[0]:
            model.cover(start, end)
            self._fit()
        self._reveal_across(self._scale().x(start), self._scale().x(end))

    def _row_at(self, position: QPoint) -> int | None:
        scale = self._scale()
        if self._model is None or not self.viewport().rect().contains(position) or position.y() < scale.ruler_height:
            return None
        number = scale.row_number(position.y())
        return number if number < len(self._model.rows) else None

    def _shift_at(self, position: QPoint) -> ShiftId | None:
        number = self._row_at(position)
        return self._model.rows[number].shift_id if self._model and number is not None else None

    def _turn_at(self, position: QPoint) -> Turn | None:
        if (number := self._row_at(position)) is None or self._is_label(position):
            return None
        return next((turn for turn, span in self._turns(number) if span.contains(position.x())), None)

    def _turns(self, number: int) -> list[tuple[Turn, PixelSpan]]:
        return lay_out_lane(self._model.turns(self._model.rows[number]), self._scale()) if self._model else []

    def _is_label(self, position: QPoint) -> bool:
        return position.x() < self._scale().label_width

    def _bars(self, shift_id: ShiftId) -> list[Bar]:
        return lay_out(self._model.plan.by_shift_id.get(shift_id) if self._model else None, self._scale())

    def _tooltip(self, position: QPoint) -> list[str]:
        if self._model is None or (number := self._row_at(position)) is None:
            return []
        if (row := self._model.rows[number]).depot:
            return list(map(html.escape, lane_tooltip(self._model, row, self._turn_at(position))))
        if (ref := self.ref_at(position)) is None:
            return []
        minutes = None if self._is_label(position) else self._scale().minutes(position.x())
        return list(map(html.escape, tooltip(self._model, ref, minutes)))


def _trip_of(ref: PlanRef) -> PlanRef:
    return PlanRef(ref.shift_id, ref.trip)
