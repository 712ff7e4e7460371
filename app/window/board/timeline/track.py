"""Paints one row's track: the hours behind it, its trips, and the marks on them."""

import math
from itertools import pairwise

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from app.window.board.timeline import shapes
from app.window.board.timeline.bars import Bar, PixelSpan, bar_of, insertion_x, lay_out
from app.window.board.timeline.row_painter import RowPainter
from app.window.board.timeline.rows import TimelineModel
from app.window.board.timeline.scale import Scale
from app.window.board.timeline.windows import DeliveryWindow
from app.window.widgets import LEFT, colours, number, plan_text
from app.window.widgets.icons import Icon
from app.window.widgets.painting import (
    draw_box,
    draw_circle,
    draw_elided,
    draw_polygon,
    draw_text,
    translucent,
)
from app.window.widgets.palette import tanker_colour
from domain.editing.plan_refs import PlanRef, Target
from domain.messages import tr
from domain.model import Tanker


class TrackPainter(RowPainter):
    def __init__(self, painter: QPainter, model: TimelineModel, scale: Scale, row_number: int, tanker: Tanker) -> None:
        super().__init__(painter, model, scale, row_number)
        self.tanker, self.colour = tanker, tanker_colour(model.positions[tanker.code])
        self.box = self.whole.adjusted(0, 0, 0, -scale.caption_height)
        if not plan_text.loads_away(tanker):
            self.box.translate(0, scale.caption_height // 2)
        self.shift = model.shift(self.row)
        self.bars = lay_out(self.shift, scale)
        self.violations = model.violations.get(self.row.shift_id, []) if self.row.shift_id else []

    def paint_hours(self, window: DeliveryWindow | None) -> None:
        painter, plan, day = self.painter, self.model.plan, self.row.day
        first, last = self.scale.hours
        for start, end in (first, self.tanker.shift_start), (self.tanker.latest_end, last):
            if start < end:
                shapes.off_shift(painter, self._band(start, end), self.muted)
        if window and window.shift_id in (None, self.row.shift_id):
            span = window.span(day)
            # "Any time" is worth painting only where it shows which of several days an order is for.
            if span and (math.isfinite(span[0]) or (window.shift_id is None and plan.first_day < plan.last_day)):
                shapes.window(painter, self._band(*span), QColor(colours().good))
            for span in window.openings(day, self.scale.hours):
                shapes.opening(painter, self._band(*span, 1), self.muted)
        self._paint_absences()
        self._paint_now()

    def paint_work(self, selected: PlanRef | None) -> None:
        if self.shift is None:
            return
        bars = [bar for bar in self.bars if bar.whole.right > 0 and bar.whole.left < self.scale.width]
        for before, after in pairwise(self.bars):
            self._wait(before.whole.right, after.whole.left)
        for bar in bars:
            self._paint_driving(bar)
            self._paint_queueing(bar)
        for rest in self.shift.breaks:
            if rest.minutes:
                shapes.driver_break(self.painter, self._period(rest.start, rest.start + rest.minutes), self.muted)
        for bar in bars:
            self._paint_blocks(bar)
            if plan_text.loads_away(self.tanker):
                self._paint_depot(bar)
        if selected and selected.shift_id == self.row.shift_id and (chosen := bar_of(self.bars, selected.trip)):
            around = self._block(chosen.block(selected.stop) if selected.stop else chosen.whole)
            if plan_text.loads_away(self.tanker) and not selected.stop:
                around.setBottom(self.whole.bottom() - 1)  # round the depot's code too
            self._outline(around)
        for bar in bars:
            self._paint_signs(bar)

    def paint_target(self, target: Target) -> None:
        """A caret inside the outlined trip, or a line labelled "New trip"."""
        painter, track, accent = self.painter, self.scale.track, QColor(colours().accent)
        if self.bars:
            x = insertion_x(self.bars, target)
        else:
            x = self.scale.x(max(self.tanker.shift_start, self.model.plan.locks.earliest(self.row.day)))
        x = round(min(max(x, track.left() + 4), track.right() - 4))
        bar = bar_of(self.bars, target.trip) if target.stop else None
        if bar:
            draw_box(painter, self._block(bar.whole, 2).adjusted(-2, 0, 2, 0), 5, None, QPen(accent, 2))
        top, bottom = self.whole.top(), self.whole.bottom()
        painter.fillRect(QRectF(x - 3, top + 2, 6, bottom - top - 4), QColor(colours().card))
        painter.fillRect(QRectF(x - 1.5, top, 3, bottom - top), accent)
        if bar:
            for y, point in (top, 6), (bottom, -6):
                draw_polygon(painter, ((x - 6, y), (x + 6, y), (x, y + point)), accent)
        else:
            middle = self.box.center().y()
            draw_circle(painter, x, middle, 8, accent, QPen(QColor(colours().card), 1.5))
            painter.fillRect(QRectF(x - 4, middle - 1, 8, 2), Qt.GlobalColor.white)
            painter.fillRect(QRectF(x - 1, middle - 4, 2, 8), Qt.GlobalColor.white)

        # Above the row, where neither the pointer nor what it drags will hide it.
        text = tr("Into trip {trip}", trip=bar.number) if bar else tr("New trip")
        metrics = painter.fontMetrics()
        width, height = metrics.horizontalAdvance(text) + 14, metrics.height() + 2
        flag = QRectF(min(x - width / 2, track.right() - width), max(0, top - height), width, height)
        draw_box(painter, flag, 4, accent)
        draw_text(painter, flag, text, "white")

    def _paint_driving(self, bar: Bar) -> None:
        painter = self.painter
        around = self._block(bar.whole, self.inset - 2.5).adjusted(-1.5, 0, 0.5, 0)
        if bar.trip.lock:
            draw_box(painter, around, 4, translucent(self.muted, 0.25))
        if any(violation.trip == bar.number for violation in self.violations):
            draw_box(painter, around, 4, None, QPen(QColor(colours().alert), 1.2, Qt.PenStyle.DashLine))
        if bar.approach:
            painter.fillRect(QRectF(bar.approach.left, self.box.center().y() - 5, 2, 10), self.colour)
            shapes.driving(painter, self._block(bar.approach), self.colour)
            self._wait(bar.approach.right, bar.loading.left)
        left, is_cut_short = bar.loading.middle, bar.trip.lock and bar.trip.lock.is_cut_short
        for stop, block in zip(bar.trip.stops, bar.stops, strict=True):
            arrival = max(left, round(self.scale.x(stop.arrival))) if stop.arrival < stop.start else block.left
            shapes.driving(painter, self._block(PixelSpan(left, arrival)), self.colour)
            self._wait(arrival, block.left)
            left = block.right
        if is_cut_short:
            return
        shapes.driving(painter, self._block(PixelSpan(left, bar.whole.right)), self.colour)
        painter.fillRect(QRectF(bar.whole.right - 2, self.box.center().y() - 5, 2, 10), self.colour)

    def _paint_blocks(self, bar: Bar) -> None:
        box = self._block(bar.loading)
        shapes.loading(self.painter, box, self.colour)
        self._write(box.adjusted(0, 0, -2, 0), colours().card, number(bar.number))
        for stop, block in zip(bar.trip.stops, bar.stops, strict=True):
            box = self._block(block)
            shapes.unloading(self.painter, box, self.colour)
            self._write(box, colours().text, stop.station.label, stop.station.code)

    def _paint_signs(self, bar: Bar) -> None:
        if bar.trip.lock:
            self._badge(Icon.LOCK, bar.loading.left - 3)
        if pins := self.model.plan.locks.pins:
            for stop, block in zip(bar.trip.stops, bar.stops, strict=True):
                if any(drop.order.key in pins for drop in stop.drops):
                    self._badge(Icon.PIN, block.left - 4)
        for position in {violation.stop for violation in self.violations if violation.trip == bar.number}:
            self._badge(Icon.WARNING, bar.block(position).right + 2)
        status, side = self.model.status, self.scale.bar_height * 0.42 + 1
        for position in None, *range(1, len(bar.stops) + 1):
            ref = PlanRef(self.row.shift_id, bar.number, position)
            if (time := status.real_time(ref)) is not None:
                shapes.real_time(self.painter, self._band(time, time), QColor(colours().text))
            for at, sign in enumerate(status.signs(ref) if position else []):
                self._badge(sign, bar.block(position).right - 2 - side * at, is_low=True)
        if bar.trip.lock and bar.trip.lock.is_cut_short:
            self._badge(Icon.OUT_OF_SERVICE, bar.stops[-1].right + side)

    def _paint_queueing(self, bar: Bar) -> None:
        if wait := self.model.bays.waits.get(PlanRef(self.row.shift_id, bar.number)):
            box = self._period(*wait).adjusted(0, 3, 0, -3)
            box.moveRight(min(box.right(), bar.loading.left))
            self.painter.fillRect(box, QColor(colours().card))
            shapes.queueing(self.painter, box, self.colour)

    def _paint_depot(self, bar: Bar) -> None:
        """Its code, under the loading."""
        after = bar_of(self.bars, bar.number + 1)
        left, right = bar.loading.left, after.loading.left - 3 if after else self.scale.width
        box = QRectF(left, self.box.bottom() - self.inset, right - left, self.scale.caption_height + self.inset)
        self.painter.setFont(self.smaller_font)
        draw_elided(self.painter, box, bar.trip.depot.code, colours().muted, LEFT)
        self.painter.setFont(self.font)

    def _wait(self, left: float, right: float) -> None:
        if right - left > 1:
            shapes.waiting(self.painter, self._block(PixelSpan(left, right)), self.muted)
