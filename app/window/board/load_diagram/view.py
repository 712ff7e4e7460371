"""The load diagram's widget: selection, scrolling and the mouse."""

import html

from PySide6.QtCore import QEvent, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QScrollBar, QWidget

from app.window.board.load_diagram import captions
from app.window.board.load_diagram.layout import MARGIN, DiagramLayout, Load, Parcel
from app.window.board.load_diagram.painter import paint_diagram
from app.window.widgets import colours, show_tooltip
from app.window.widgets.painting import antialiased, draw_text
from domain.editing.plan_refs import PlanRef
from domain.messages import tr
from domain.model import Plan


class LoadDiagram(QWidget):
    picked = Signal(object)  # a PlanRef
    menu_wanted = Signal(object)  # a global QPoint

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._plan: Plan | None = None
        self._selected: PlanRef | None = None
        self._load: Load | None = None
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical, self)
        self.scroll_bar.valueChanged.connect(lambda: self.update())
        self.scroll_bar.hide()
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAccessibleName(tr("Load diagram"))

    def show_plan(self, plan: Plan | None) -> None:
        self._plan = plan
        self._find_load()

    def select(self, ref: PlanRef | None) -> None:
        self._selected = ref
        self._find_load()
        if layout := self._layout():
            boxes = [box for line, box in layout.lines() if isinstance(line, Parcel) and line.is_in(ref)]
            if boxes and not any(layout.table.contains(box.center()) for box in boxes):
                self.scroll_bar.setValue(layout.scrolled + int(boxes[0].top() - layout.table.top()))

    def ref_at(self, position: QPoint) -> PlanRef | None:
        found = layout.at(position) if (layout := self._layout()) else None
        return found.ref if isinstance(found, Parcel) else None

    def point_of(self, ref: PlanRef) -> QPoint:
        """In its compartment, or else on its line of the table. Outside the widget if it is not visible."""
        layout = self._layout()
        if layout and (ref.shift_id, ref.trip) in ((None, None), (layout.load.shift_id, layout.load.number)):
            for parcel, box in *layout.layers(), *layout.lines():
                point = box.center().toPoint()
                if isinstance(parcel, Parcel) and parcel.is_in(ref) and layout.at(point) is parcel:
                    return point
        return QPoint(-1, -1)

    def sizeHint(self) -> QSize:
        return QSize(20, 16) * self.fontMetrics().height()

    def minimumSizeHint(self) -> QSize:
        return QSize(14, 9) * self.fontMetrics().height()

    def event(self, event: QEvent) -> bool:
        return show_tooltip(self, event, self._tooltip) or super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        ref = self.ref_at(event.position().toPoint())
        if ref and event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton):
            self.select(ref)
            self.picked.emit(ref)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_wanted.emit(event.globalPos())

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches = event.angleDelta().y() / 120
        lines = notches * QApplication.wheelScrollLines()
        self.scroll_bar.setValue(self.scroll_bar.value() - round(lines * self.scroll_bar.singleStep()))

    def paintEvent(self, event: QPaintEvent) -> None:
        with antialiased(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().card))
            if layout := self._layout():
                paint_diagram(painter, layout, self._selected)
            else:
                box = self.rect().adjusted(MARGIN, 0, -MARGIN, 0)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                draw_text(painter, box, tr("Select a trip to see its load"), colours().muted, flags)

    def _tooltip(self, position: QPoint) -> list[str]:
        return list(map(html.escape, captions.tip(layout, position))) if (layout := self._layout()) else []

    def _find_load(self) -> None:
        before, plan, ref = self._load, self._plan, self._selected
        self._load = None
        if plan and ref and ref.shift_id:
            shift = plan.by_shift_id.get(ref.shift_id)
            tanker = shift.tanker if shift else plan.roster.of(ref.shift_id)
            self._load = Load(plan, tanker, ref.shift_id, ref.trip) if tanker else None
        if not (before and self._load and (before.shift_id, before.number) == (self._load.shift_id, self._load.number)):
            self.scroll_bar.setValue(0)
        self._fit()

    def _layout(self) -> DiagramLayout | None:
        line = self.fontMetrics().height()
        return DiagramLayout(self._load, self.size(), line, self.scroll_bar.value()) if self._load else None

    def _fit(self) -> None:
        layout, bar = self._layout(), self.scroll_bar
        bar.setRange(0, layout.overflow if layout else 0)
        bar.setVisible(bar.maximum() > 0)
        if layout:
            table, width = layout.table.toRect(), bar.sizeHint().width()
            bar.setGeometry(self.width() - width, table.top(), width, table.height())
            bar.setPageStep(table.height())
            bar.setSingleStep(layout.line_height)
        self.update()
