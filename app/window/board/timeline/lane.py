"""Paints one lane of a depot: a bay's loadings, or the tankers that queue for one."""

from itertools import takewhile

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFontMetrics, QPen

from app.window.board.timeline import shapes
from app.window.board.timeline.bars import lay_out_lane
from app.window.board.timeline.bay_lanes import LaneKind, Turn
from app.window.board.timeline.row_painter import RowPainter
from app.window.widgets import colours
from app.window.widgets.icons import Icon
from app.window.widgets.painting import draw_box, draw_text
from app.window.widgets.palette import tanker_colour
from domain.editing.plan_refs import PlanRef
from domain.messages import tr


class LanePainter(RowPainter):
    def paint(self, selected: PlanRef | None) -> None:
        self._paint_closed_hours()
        self._paint_absences()
        self._paint_now()
        laid_out = lay_out_lane(self.model.turns(self.row), self.scale)
        seen = [(turn, self._block(at, 3)) for turn, at in laid_out if at.right > 0 and at.left < self.scale.width]
        for turn, box in seen:
            self._paint_turn(turn, box)
        for turn, box in seen:
            if selected and turn.ref == PlanRef(selected.shift_id, selected.trip):
                self._outline(box.adjusted(1, 1, -1, -1))
            if self.row.lane and self.row.lane.kind is LaneKind.OVERBOOKED:
                draw_box(self.painter, box, 3, None, QPen(QColor(colours().alert), 2))
                self._badge(Icon.WARNING, box.right() + 2)

    def _paint_closed_hours(self) -> None:
        assert self.row.depot is not None
        closed, last = self.scale.hours
        spans = takewhile(lambda span: span[0] < last, self.row.depot.hours.spans(self.row.day, closed))
        for opens, closes in *spans, (last, last):
            if closed < opens:
                shapes.off_shift(self.painter, self._band(closed, opens), self.muted)
            closed = closes

    def _paint_turn(self, turn: Turn, box: QRectF) -> None:
        if not (turn.ref and (shift_id := turn.ref.shift_id)):
            shapes.taken(self.painter, box, self.muted)
            self._write(box, colours().text, tr("Another day"))
            return
        colour, ink = tanker_colour(self.model.positions[shift_id.tanker]), colours().card
        if self.row.lane and self.row.lane.kind is LaneKind.QUEUE:
            shapes.queueing(self.painter, box, colour)
            ink = colours().text
        else:
            shapes.in_bay(self.painter, box, colour)
        if not self._write(box, ink, shift_id.label, shift_id.tanker):
            self._write_upwards(box, ink, shift_id.tanker)

    def _write_upwards(self, box: QRectF, colour: str, text: str) -> None:
        """With a whole day in view, a loading is narrower than a tanker's code."""
        painter, metrics = self.painter, QFontMetrics(self.smaller_font)
        squeeze = min(1.0, (box.height() - 2) / max(1, metrics.horizontalAdvance(text)))
        if metrics.capHeight() + 2 <= box.width() and squeeze >= 0.7:
            painter.save()
            painter.setFont(self.smaller_font)
            painter.translate(box.center())
            painter.rotate(-90)
            painter.scale(squeeze, 1)
            side = box.height()
            draw_text(painter, QRectF(-side, -side, 2 * side, 2 * side), text, colour)
            painter.restore()
