"""One tank's readings, its forecast and its deliveries, against time."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from app.window.stock.rows import TankState, minutes
from app.window.widgets import FLUSH, STRETCH, colours, hbox, label, number, short_day_text, vbox
from app.window.widgets.charts import chart
from app.window.widgets.painting import translucent
from domain.messages import tr
from domain.model.hours import DAY
from domain.stock.clock import Series
from domain.stock.history import Level

DAYS_BACK, DAYS_AHEAD, MOST_DAYS_AHEAD = 10, 7, 21


class DraftLevels(NamedTuple):
    """The tank if the board's draft is released. The times are those of the tank's row."""

    times: Series
    levels: Series
    deliveries: Sequence[Level]


class TankPlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._row: TankState | None = None
        self._draft: DraftLevels | None = None
        self._widget = chart()
        self._plot = self._widget.getPlotItem()
        self._draft_key = label(tr("╍ △ With the draft on the board"), "warm")
        keys = label(tr("● Readings")), label(tr("━ Forecast, in its likely range"), "accent")
        legend = hbox(*keys, label(tr("▲ Delivered or released"), "good"), self._draft_key, STRETCH, spacing=16)
        vbox((self._widget, 1), legend, on=self, spacing=2, margins=FLUSH)
        self.setMinimumHeight(140)
        self._widget.restyled.connect(self._draw)

    def show_tank(self, row: TankState | None, draft: DraftLevels | None) -> None:
        self._row, self._draft = row, draft
        self._draft_key.setVisible(draft is not None)
        self._draw()

    def resizeEvent(self, event: object) -> None:
        self._draw()

    def _draw(self) -> None:
        self._plot.clear()
        if not ((row := self._row) and (projection := row.projection)):
            return
        c, plot, tank, history = colours(), self._plot, row.tank, projection.history
        due = (row.reaches_reserve.date() - row.day).days + 3 if row.reaches_reserve else MOST_DAYS_AHEAD
        first = min(-DAYS_BACK, int(projection.times[0] // DAY) - 1)
        last = min(max(DAYS_AHEAD, due), MOST_DAYS_AHEAD)

        low, high = (
            pg.PlotCurveItem(projection.times, levels)
            for levels in (projection.low, projection.levels(projection.margin))
        )
        plot.addItem(pg.FillBetweenItem(low, high, brush=translucent(c.accent, 0.2)))
        for litres, colour, name in (tank.capacity, c.muted, tr("Capacity")), (tank.reserve, c.alert, tr("Reserve")):
            options = {"color": colour, "position": 0.005, "anchors": [(0, 1), (0, 1)]}
            pen = pg.mkPen(colour, style=Qt.PenStyle.DashLine)
            plot.addItem(pg.InfiniteLine(litres, 0, pen, label=name, labelOpts=options))
        pen, options = pg.mkPen(c.muted, style=Qt.PenStyle.DotLine), {"color": c.muted, "position": 0.95}
        when = f"{short_day_text(row.now.date())} {row.now:%H:%M}"
        plot.addItem(pg.InfiniteLine(minutes(row.day, row.now), 90, pen, label=when, labelOpts=options))
        readings = np.array(history.readings).T
        plot.plot(
            *readings,
            pen=pg.mkPen(c.edge),
            symbol="o",
            symbolSize=6,
            symbolBrush=c.text,
            symbolPen=None,
            antialias=True,
        )
        if doubted := history.unconfirmed:
            plot.plot([doubted.time], [doubted.litres], symbol="x", symbolBrush=c.alert, symbolPen=None)
        if draft := self._draft:
            plot.plot(
                draft.times, draft.levels, pen=pg.mkPen(c.warm, width=2, style=Qt.PenStyle.DashLine), antialias=True
            )
            self._mark(draft.deliveries, c.warm, c.card, 0.16 * tank.capacity)
        plot.plot(projection.times, projection.expected, pen=pg.mkPen(c.accent, width=2.5), antialias=True)
        self._mark([each for each in history.deliveries if each.time > first * DAY], c.good, c.good, 0)

        step = 1 + (last - first) * self.fontMetrics().horizontalAdvance("0") * 12 // max(200, self.width())
        days = (day for day in range(first + 1, last) if day % step == 0)
        plot.getAxis("bottom").setTicks([[(n * DAY, short_day_text(row.day + dt.timedelta(n))) for n in days]])
        plot.setRange(xRange=(first * DAY, last * DAY), yRange=(-0.06 * tank.capacity, 1.14 * tank.capacity), padding=0)

    def _mark(self, deliveries: Sequence[Level], colour: str, fill: str, height: float) -> None:
        for time, litres in deliveries:
            self._plot.plot([time], [height], symbol="t1", symbolSize=11, symbolPen=colour, symbolBrush=fill)
            text = pg.TextItem(f" +{number(litres)}", colour, anchor=(0, 0.7))
            text.setPos(time, height)
            self._plot.addItem(text)
