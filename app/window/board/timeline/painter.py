"""Paints what is on show: the ruler, the label column and the rows' tracks."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter

from app.window.board.timeline import shapes
from app.window.board.timeline.rows import Roster, Row
from app.window.board.timeline.scale import Scale
from app.window.board.timeline.track import Track
from app.window.board.timeline.windows import Window
from app.window.widgets.controls import LEFT
from app.window.widgets.formats import day_text
from app.window.widgets.icons import paint_sign
from app.window.widgets.palette import tanker_ink
from app.window.widgets.theme import colours
from domain.editing.plan_refs import PlanRef, Target
from domain.messages import clock, tr
from domain.model.fleet import Tanker
from domain.model.hours import DAY

_MARGIN = 8


class Sheet:
    def __init__(self, painter: QPainter, roster: Roster, scale: Scale) -> None:
        self.painter, self.roster, self.scale = painter, roster, scale
        self.small, self.strong = shapes.small_font(painter.font()), QFont(painter.font())
        self.strong.setWeight(QFont.Weight.DemiBold)
        self.shown = {number: roster.rows[number] for number in scale.rows_on_show(len(roster.rows))}
        widest = "00:00 +1" if scale.hours[1] > DAY else "00:00"
        self.ticks = scale.ticks(QFontMetrics(self.small).horizontalAdvance(widest) + 2 * _MARGIN + 4)

    def paint(self, selected: PlanRef | None, window: Window | None, target: Target | None) -> None:
        painter, scale, c = self.painter, self.scale, colours()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for number, row in self.shown.items():
            box = scale.row_box(number)
            if selected and row.shift_id and selected.shift_id == row.shift_id:
                painter.fillRect(box, shapes.faint(c.selection, 0.45))
                painter.fillRect(QRectF(0, box.top(), scale.label_width, box.height()), QColor(c.selection))
            painter.fillRect(QRectF(0, box.bottom() - 1, scale.width, 1), shapes.faint(c.line, 0.55))
            if row.tanker:
                self._label(box, row, row.tanker)

        painter.setClipRect(scale.track)
        painter.setFont(self.small)
        foot = scale.row_box(len(self.roster.rows)).top()
        for tick in self.ticks:
            ink = QColor(c.muted) if tick and tick % DAY == 0 else shapes.faint(c.line, 0.55)
            painter.fillRect(QRectF(round(scale.x(tick)), 0, 1, min(foot, scale.height)), ink)
        for number, row in self.shown.items():
            if row.tanker:
                track = Track(painter, self.roster, scale, number)
                track.paint_hours(row.tanker, window)
                track.paint_work(selected)
        painter.setClipping(False)

        painter.fillRect(QRectF(scale.label_width - 1, 0, 1, min(foot, scale.height)), QColor(c.line))
        for number, row in self.shown.items():
            if row.tanker is None:
                self._heading(scale.row_box(number), row)
        self._ruler()
        for number, row in self.shown.items():
            if target and row.tanker and row.shift_id == target.shift_id:
                Track(painter, self.roster, scale, number).paint_target(target, row.tanker)

    def _label(self, box: QRectF, row: Row, tanker: Tanker) -> None:
        painter, c = self.painter, colours()
        is_idle = self.roster.shift(row) is None
        side, middle = QFontMetrics(self.small).height() - 1, box.center().y()
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(tanker_ink(row.position))
        painter.drawRoundedRect(QRectF(_MARGIN, middle - side / 2, 6, side), 2, 2)
        left, right = _MARGIN + 12, self.scale.label_width - 5
        for sign in reversed(self.roster.signs((tanker.code, row.day))):
            right -= side + 1
            paint_sign(painter, sign, QRectF(right, round(middle - side / 2), side, side))
        left += self._write(box, left, right, tanker.code, self.strong, c.muted if is_idle else c.text) + _MARGIN
        if right - left > 2.5 * side:
            self._write(box, left, right, tanker.driver, self.small, c.muted)

    def _heading(self, box: QRectF, row: Row) -> None:
        self.painter.fillRect(box, QColor(colours().window))
        self._write(box, _MARGIN, box.right(), day_text(row.day), self.strong, colours().text)

    def _ruler(self) -> None:
        painter, scale, c = self.painter, self.scale, colours()
        box = QRectF(0, 0, scale.width, scale.ruler_height)
        painter.fillRect(box, QColor(c.card))
        painter.fillRect(QRectF(0, box.bottom() - 1, box.width(), 1), QColor(c.line))
        top = next(iter(self.shown.values()), None)
        if top and top.tanker:  # the day stays in sight when its heading has scrolled away
            self._write(box, _MARGIN, scale.label_width - 4, day_text(top.day), self.small, c.muted)
        painter.setFont(self.small)
        now = self._now()
        for tick in self.ticks:
            days, minutes = divmod(tick, DAY)
            text = f"{clock(minutes)} {days:+d}" if days else clock(minutes)
            x, half = round(scale.x(tick)), painter.fontMetrics().horizontalAdvance(text) / 2 + 1
            painter.fillRect(QRectF(x, box.bottom() - 4, 1, 4), QColor(c.line))
            place = QRectF(x - half, 0, 2 * half, box.height() - 2)
            if scale.label_width - half <= place.left() and place.right() <= scale.width and not place.intersects(now):
                painter.setPen(QColor(c.text if days else c.muted))
                painter.drawText(place, Qt.AlignmentFlag.AlignCenter, text)

    def _now(self) -> QRectF:
        """Flags the present on the ruler if its line is on show, and returns the room that this takes."""
        painter, scale, locks = self.painter, self.scale, self.roster.plan.locks
        for minutes in {locks.earliest(row.day) for row in self.shown.values()}:
            if scale.label_width <= (x := scale.x(minutes)) <= scale.width:
                text = tr("Now {time}", time=clock(minutes % DAY))
                width = painter.fontMetrics().horizontalAdvance(text) + 12
                left = min(max(x - width / 2, scale.label_width), scale.width - width)
                flag = QRectF(left, 4, width, scale.ruler_height - 5)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(colours().text))
                painter.drawRoundedRect(flag, 4, 4)
                painter.setPen(QColor(colours().card))
                painter.drawText(flag, Qt.AlignmentFlag.AlignCenter, text)
                return flag
        return QRectF()

    def _write(self, box: QRectF, left: float, right: float, text: str, font: QFont, colour: str) -> int:
        """Returns the width that it took."""
        self.painter.setFont(font)
        self.painter.setPen(QColor(colour))
        metrics = self.painter.fontMetrics()
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(right - left))
        self.painter.drawText(QRectF(left, box.top(), right - left, box.height()), LEFT, text)
        return metrics.horizontalAdvance(text)
