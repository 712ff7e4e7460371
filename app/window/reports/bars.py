"""A bar chart of some of a report's figures."""

import html
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QWidget

from app.window.reports.formats import figure_text
from app.window.widgets import FLUSH, STRETCH, colours, hbox, label, show_tooltip, vbox
from app.window.widgets.charts import chart
from domain.messages import tr
from domain.reports.figures import DELIVERED, ORDERED, Metric, Precision, Sums

_WIDEST_NAME, _NAME_GAP, _AXIS = 100, 6, 95  # pixels


class BarGroup(NamedTuple):
    short: str  # on the axis
    name: str
    sums: Sums


class BarCard(QFrame):
    def __init__(self, *heading: QWidget, legend: Sequence[Metric] = ()) -> None:
        super().__init__()
        self.setObjectName("card")
        self.plot, self.caption = chart(), label(style="muted")
        self.bars: list[pg.BarGraphItem] = []
        self._groups: Sequence[BarGroup] = ()
        self._drawn: Sequence[BarGroup] = ()
        self._metrics: Sequence[Metric] = ()
        self._period = ""
        self._keys = {metric: label("■") for metric in legend}
        names = [part for metric, key in self._keys.items() for part in (8, key, label(str(metric.title), "muted"))]
        top = QWidget()
        top.setFixedHeight(30)
        top.setMinimumWidth(1)
        hbox(*heading, 6, self.caption, STRETCH, *names, on=top, spacing=4, margins=FLUSH)
        vbox(top, (self.plot, 1), on=self, spacing=2, margins=(10, 6, 10, 4))
        self.plot.restyled.connect(self._draw)
        self.plot.getAxis("left").setZValue(-1000)  # its grid goes behind the bars
        self.plot.getAxis("bottom").setStyle(tickLength=0, tickTextOffset=5)
        self.plot.viewport().installEventFilter(self)

    def show_groups(self, groups: Sequence[BarGroup], metrics: Sequence[Metric], period: str = "") -> None:
        """Periods are all drawn. Of anything else, if there is no room for every name, the highest are."""
        self._groups, self._metrics, self._period = groups, metrics, period
        self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._draw()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        return show_tooltip(self, event, self._lines_at)

    def _lines_at(self, point: QPoint) -> Iterator[str]:
        at = round(self.plot.getViewBox().mapSceneToView(self.plot.mapToScene(point)).x())
        if 0 <= at < len(self._drawn):
            _, name, sums = self._drawn[at]
            yield from map(html.escape, (name, *(f"{m.title}: {figure_text(m, sums) or '–'}" for m in self._metrics)))

    def _draw(self) -> None:
        font, groups, caption = self.fontMetrics(), self._groups, self._period
        widest = min(_WIDEST_NAME, max((font.horizontalAdvance(group.short) for group in groups), default=0))
        fitting = max(1, (self.width() - _AXIS) // (widest + _NAME_GAP))
        if not self._period and len(groups) > fitting:
            caption = tr("The highest {count} of {all:,}", count=fitting, all=len(groups))
            groups = sorted(groups, key=lambda group: -max(m.of(group.sums) or 0 for m in self._metrics))[:fitting]
        self._drawn, step = groups, math.ceil(len(groups) / fitting) or 1
        self.caption.setText(caption)
        names = (font.elidedText(group.short, Qt.TextElideMode.ElideRight, widest + 2) for group in groups)
        self.plot.getAxis("bottom").setTicks([list(enumerate(names))[step // 2 :: step]])
        heights = [0, *self._draw_bars()]
        self.plot.getAxis("left").setTicks(None if any(heights) else [[(0, "0")]])
        spare = max(0, 4 - len(groups)) / 2  # or a single bar would fill the chart
        across = -0.6 - spare, len(groups) - 0.4 + spare
        self.plot.setRange(xRange=across, yRange=(1.1 * min(heights), 1.1 * max(heights) or 1), padding=0)

    def _draw_bars(self) -> list[float]:
        """Returns their heights."""
        theme = colours()
        shades = {ORDERED: theme.edge, DELIVERED: theme.good}
        for metric, key in self._keys.items():
            key.setStyleSheet(f"color: {shades.get(metric, theme.accent)}")
        self.plot.clear()
        self.bars, every, width = [], [], 0.76 / max(1, len(self._metrics))
        for at, metric in enumerate(self._metrics if self._drawn else ()):
            factor, brush = 100 if metric.precision is Precision.SHARE else 1, shades.get(metric, theme.accent)
            heights = [factor * (metric.of(group.sums) or 0) for group in self._drawn]
            places = [row - 0.38 + (at + 0.5) * width for row in range(len(heights))]
            self.bars.append(pg.BarGraphItem(x=places, height=heights, width=width, brush=brush, pen=pg.mkPen(None)))
            self.plot.addItem(self.bars[-1])
            every += heights
        return every
