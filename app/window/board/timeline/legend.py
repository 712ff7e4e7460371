"""The strip under the rows: what the shapes mean, the link to the bays, and the zoom buttons."""

from collections.abc import Callable, Iterator, Sequence

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from app.window.board.status import PlanStatus, sign_name
from app.window.board.timeline import shapes
from app.window.widgets import LEFT, colours, link
from app.window.widgets.icon_buttons import MINUS, PLUS, ZoomButton
from app.window.widgets.icons import Icon, paint_icon
from app.window.widgets.painting import antialiased, draw_text, scaled_font
from domain.editing.plan_refs import PlanRef
from domain.messages import tr

_LegendShape = Icon | Callable[[QPainter, QRectF, QColor], None]


class Legend(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        side = 2 * (self.fontMetrics().height() // 2 + 1)
        self.zoom_out = ZoomButton(self, MINUS, tr("Zoom out (Ctrl+wheel)"), QSize(side + 4, side))
        self.zoom_in = ZoomButton(self, PLUS, tr("Zoom in (Ctrl+wheel)"), QSize(side + 4, side))
        self.jump = link()
        self.jump.setFont(scaled_font(self.font(), shapes.SMALL_TEXT))
        self.jump.setStyleSheet("padding: 0")
        self._has_bays = False
        self.status: PlanStatus | None = None
        self.jump.hide()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 3, 6, 2)
        layout.setSpacing(3)
        layout.addStretch()
        layout.addWidget(self.jump)
        layout.addWidget(self.zoom_out)
        layout.addWidget(self.zoom_in)

    def show_jump(self, has_bays: bool, is_at_bays: bool, is_all_in_view: bool) -> None:
        """The link between the shifts and the depots' bays, which may be hundreds of rows apart."""
        self.jump.setText(tr("Shifts") if is_at_bays else tr("Bays"))
        self.jump.setToolTip(tr("Go to the shifts (B)") if is_at_bays else tr("Go to the depots' bays (B)"))
        self.jump.setVisible(has_bays and not is_all_in_view)
        self._has_bays = has_bays
        self.update()

    def _of_the_day(self) -> Iterator[tuple[_LegendShape, str, str]]:
        """Only those in use. They come first, since the strip may not have room for all."""
        if not (status := self.status):
            return
        shifts = status.plan.shifts if status.progress.deliveries else ()
        ids = {*(shift.shift_id for shift in shifts), *(violation.shift_id for violation in status.plan.violations)}
        lines = [each for shift_id in ids for each in status.at(PlanRef(shift_id))]
        used = {sign for each in lines for sign in each.signs}
        for sign in Icon.DELIVERED, Icon.PART_DELIVERED, Icon.FAILED, Icon.LATE:
            if sign in used:
                yield sign, "", sign_name(sign)
        if any(each.visit for each in lines) or any(trip.lock and trip.lock.known for trip in status.plan.trips):
            yield shapes.real_time, colours().text, tr("Real time")

    def paintEvent(self, event: QPaintEvent) -> None:
        c = colours()
        entries: Sequence[tuple[_LegendShape, str, str]] = (
            *self._of_the_day(),
            (shapes.loading, c.muted, tr("Loading")),
            (shapes.driving, c.muted, tr("Driving")),
            (shapes.unloading, c.muted, tr("Unloading")),
            (shapes.waiting, c.muted, tr("Waiting")),
            *([(shapes.queueing, c.muted, tr("Bay queue"))] if self._has_bays else []),
            (shapes.driver_break, c.muted, tr("Break")),
            (shapes.off_shift, c.muted, tr("Off shift")),
            (shapes.window, c.good, tr("Window")),
            (shapes.opening, c.muted, tr("Station open")),
        )
        with antialiased(self) as painter:
            painter.fillRect(self.rect(), QColor(c.card))
            painter.fillRect(0, 0, self.width(), 1, QColor(c.line))
            painter.setFont(scaled_font(self.font(), shapes.SMALL_TEXT))
            metrics, left = painter.fontMetrics(), 8
            side = 2 * (metrics.height() // 2 - 1)
            for shape, colour, name in entries:
                sample = QRectF(left, (self.height() - side) // 2 + 1, side + (2 if self._has_bays else 6), side)
                words = QRectF(sample.right() + 5, 1, metrics.horizontalAdvance(name) + 2, self.height() - 1)
                if words.right() > (self.zoom_out if self.jump.isHidden() else self.jump).x():
                    break
                if isinstance(shape, Icon):
                    paint_icon(painter, shape, QRectF(sample.right() - side, sample.top(), side, side))
                else:
                    shape(painter, sample, QColor(colour))
                draw_text(painter, words, name, c.muted, LEFT)
                left = round(words.right()) + (side // 2 if self._has_bays else side)
