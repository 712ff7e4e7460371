"""Paints what is visible: the ruler, the label column and the rows' tracks."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter

from app.window.board.timeline import shapes
from app.window.board.timeline.bay_lanes import Lane, LaneKind
from app.window.board.timeline.lane import LanePainter
from app.window.board.timeline.rows import TimelineModel, TimelineRow
from app.window.board.timeline.scale import Scale
from app.window.board.timeline.tooltips import about_bays, lane_name
from app.window.board.timeline.track import TrackPainter
from app.window.board.timeline.windows import DeliveryWindow
from app.window.widgets import LEFT, colours, day_text
from app.window.widgets.icons import paint_icon
from app.window.widgets.painting import draw_box, draw_elided, draw_text, scaled_font, translucent
from app.window.widgets.palette import tanker_colour
from domain.editing.plan_refs import PlanRef, Target
from domain.messages import clock, tr
from domain.model import Depot, Tanker
from domain.model.crews import shift_id_of
from domain.model.hours import DAY

_MARGIN = 8


class TimelinePainter:
    def __init__(self, painter: QPainter, model: TimelineModel, scale: Scale) -> None:
        self.painter, self.model, self.scale, font = painter, model, scale, painter.font()
        self.small, self.strong = scaled_font(font, shapes.SMALL_TEXT), scaled_font(font, 1, QFont.Weight.DemiBold)
        self.shown = {number: model.rows[number] for number in scale.visible_rows(len(model.rows))}
        widest = "00:00 +1" if scale.hours[1] > DAY else "00:00"
        self.ticks = scale.ticks(QFontMetrics(self.small).horizontalAdvance(widest) + 2 * _MARGIN + 4)

    def paint(self, selected: PlanRef | None, window: DeliveryWindow | None, target: Target | None) -> None:
        painter, model, scale, c = self.painter, self.model, self.scale, colours()
        for number, row in self.shown.items():
            box = scale.row_box(number)
            if selected and row.shift_id and selected.shift_id == row.shift_id:
                painter.fillRect(box, translucent(c.selection, 0.45))
                painter.fillRect(QRectF(0, box.top(), scale.label_width, box.height()), QColor(c.selection))
            if not model.is_same_tanker(number, number + 1):
                line = translucent(c.line, 1 if model.plan.crews and row.tanker else 0.55)
                painter.fillRect(QRectF(0, box.bottom() - 1, scale.width, 1), line)
            if row.tanker:
                self._label(number, row, row.tanker)
            elif row.depot and row.lane:
                self._lane_label(box, row.depot, row.lane)

        painter.setClipRect(scale.track)
        painter.setFont(self.small)
        bottom = scale.row_box(len(model.rows)).top()
        for tick in self.ticks:
            colour = QColor(c.muted) if tick and tick % DAY == 0 else translucent(c.line, 0.55)
            painter.fillRect(QRectF(round(scale.x(tick)), 0, 1, min(bottom, scale.height)), colour)
        tracks = [TrackPainter(painter, model, scale, n, row.tanker) for n, row in self.shown.items() if row.tanker]
        for track in tracks:
            track.paint_hours(window)
            track.paint_work(selected)
        for number in (number for number, row in self.shown.items() if row.lane):
            LanePainter(painter, model, scale, number).paint(selected)
        painter.setClipping(False)

        painter.fillRect(QRectF(scale.label_width - 1, 0, 1, min(bottom, scale.height)), QColor(c.line))
        for number, row in self.shown.items():
            if not (row.tanker or row.lane):
                self._heading(scale.row_box(number), row)
        self._ruler()
        for track in tracks:
            if target and track.row.shift_id == target.shift_id:
                track.paint_target(target)

    def _label(self, number: int, row: TimelineRow, tanker: Tanker) -> None:
        painter, box, c = self.painter, self.scale.row_box(number), colours()
        is_idle = self.model.shift(row) is None
        side, middle = QFontMetrics(self.small).height() - 1, box.center().y()
        # One stripe joins the rows of a tanker's crews.
        top = box.top() - 4 if self.model.is_same_tanker(number, number - 1) else middle - side / 2
        bottom = box.bottom() if self.model.is_same_tanker(number, number + 1) else middle + side / 2
        draw_box(painter, QRectF(_MARGIN, top, 6, bottom - top), 2, tanker_colour(self.model.positions[tanker.code]))
        left, right = _MARGIN + 12, self.scale.label_width - 5
        for sign in reversed(self.model.signs(shift_id_of(tanker, row.day))):
            right -= side + 1
            paint_icon(painter, sign, QRectF(right, round(middle - side / 2), side, side))
        left += self._write(box, left, right, tanker.code, self.strong, c.muted if is_idle else c.text) + _MARGIN
        if right - left > 2.5 * side:
            self._write(box, left, right, tanker.driver, self.small, c.muted)

    def _lane_label(self, box: QRectF, depot: Depot, lane: Lane) -> None:
        c, right = colours(), self.scale.label_width - 5
        left = _MARGIN + self._write(box, _MARGIN, right / 2.5, depot.code, self.small, c.muted) + _MARGIN
        colour = c.alert if lane.kind is LaneKind.OVERBOOKED else c.text
        self._write(box, left, right, lane_name(lane), self.small, colour)

    def _heading(self, box: QRectF, row: TimelineRow) -> None:
        c, name = colours(), row.depot.label if row.depot else day_text(row.day)
        self.painter.fillRect(box, QColor(c.window))
        left = _MARGIN + self._write(box, _MARGIN, box.right(), name, self.strong, c.text) + 2 * _MARGIN
        if row.depot:
            self._write(box, left, box.right(), about_bays(self.model, row.depot, row.day), self.small, c.muted)

    def _ruler(self) -> None:
        painter, scale, c = self.painter, self.scale, colours()
        box = QRectF(0, 0, scale.width, scale.ruler_height)
        painter.fillRect(box, QColor(c.card))
        painter.fillRect(QRectF(0, box.bottom() - 1, box.width(), 1), QColor(c.line))
        top = next(iter(self.shown.values()), None)
        if top and (top.tanker or top.depot):  # the day stays in sight when its heading has scrolled away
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
                draw_text(painter, place, text, c.text if days else c.muted)

    def _now(self) -> QRectF:
        """Marks the current time on the ruler if its line is visible, and returns the marker's rectangle."""
        painter, scale, locks = self.painter, self.scale, self.model.plan.locks
        for minutes in {locks.earliest(row.day) for row in self.shown.values()}:
            if scale.label_width <= (x := scale.x(minutes)) <= scale.width:
                text = tr("Now {time}", time=clock(minutes % DAY))
                width = painter.fontMetrics().horizontalAdvance(text) + 12
                left = min(max(x - width / 2, scale.label_width), scale.width - width)
                flag = QRectF(left, 4, width, scale.ruler_height - 5)
                draw_box(painter, flag, 4, colours().text)
                draw_text(painter, flag, text, colours().card)
                return flag
        return QRectF()

    def _write(self, box: QRectF, left: float, right: float, text: str, font: QFont, colour: str) -> int:
        """Returns the width that it took."""
        self.painter.setFont(font)
        return draw_elided(self.painter, QRectF(left, box.top(), right - left, box.height()), text, colour, LEFT)
