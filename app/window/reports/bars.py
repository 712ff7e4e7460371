"""A bar chart of some of a report's figures, for a few of its rows."""

import html
import math
from collections.abc import Iterator, Sequence

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtWidgets import QFrame, QWidget

from app.window.reports.formats import figure_text
from app.window.widgets import STRETCH, colours, hbox, label, show_tooltip, vbox
from app.window.widgets.charts import chart
from domain.reports.figures import DELIVERED, ORDERED, Metric, Precision, Sums

MOST_NAMED = 8


class BarCard(QFrame):
    def __init__(self, *heading: QWidget, legend: Sequence[Metric] = ()) -> None:
        super().__init__()
        self.setObjectName("card")
        self.plot, self.caption = chart(), label(style="muted")
        self.bars: list[pg.BarGraphItem] = []
        self._rows: Sequence[tuple[str, Sums]] = ()
        self._metrics: Sequence[Metric] = ()
        self._keys = {metric: label("■") for metric in legend}
        names = [part for metric, key in self._keys.items() for part in (8, key, label(str(metric.title), "muted"))]
        top = QWidget()
        top.setFixedHeight(30)
        hbox(*heading, self.caption, STRETCH, *names, on=top, spacing=4, margins=(0, 0, 0, 0))
        self.caption.setMinimumWidth(1)
        vbox(top, (self.plot, 1), on=self, spacing=2, margins=(10, 6, 10, 4))
        self.plot.restyled.connect(self._draw)
        self.plot.getViewBox().sigResized.connect(self._name_bars)
        self.plot.getAxis("bottom").setStyle(tickLength=0, tickTextOffset=5)
        self.plot.viewport().installEventFilter(self)

    def show_rows(self, caption: str, rows: Sequence[tuple[str, Sums]], metrics: Sequence[Metric]) -> None:
        self._rows, self._metrics = rows, metrics
        self.caption.setText(caption)
        self._draw()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        return show_tooltip(self, event, self._lines_at)

    def _lines_at(self, point: QPoint) -> Iterator[str]:
        at = round(self.plot.getViewBox().mapSceneToView(self.plot.mapToScene(point)).x())
        if 0 <= at < len(self._rows):
            name, sums = self._rows[at]
            yield from map(html.escape, (name, *(f"{m.title}: {figure_text(m, sums) or '–'}" for m in self._metrics)))

    def _draw(self) -> None:
        theme = colours()
        shades = {ORDERED: theme.edge, DELIVERED: theme.good}
        for metric, key in self._keys.items():
            key.setStyleSheet(f"color: {shades.get(metric, theme.accent)}")
        self.plot.clear()
        self.bars, every, width = [], [0.0], 0.76 / max(1, len(self._metrics))
        for at, metric in enumerate(self._metrics):
            factor = 100 if metric.precision is Precision.SHARE else 1
            heights = [factor * (metric.of(sums) or 0) for _, sums in self._rows]
            places = [row - 0.38 + (at + 0.5) * width for row in range(len(heights))]
            if heights:
                brush = shades.get(metric, theme.accent)
                self.bars.append(
                    pg.BarGraphItem(x=places, height=heights, width=width, brush=brush, pen=pg.mkPen(None))
                )
                self.plot.addItem(self.bars[-1])
            every += heights
        spare = max(0, 4 - len(self._rows)) / 2  # or a single bar would fill the chart
        across = -0.6 - spare, len(self._rows) - 0.4 + spare
        self.plot.setRange(xRange=across, yRange=(1.1 * min(every), 1.1 * max(every) or 1), padding=0)
        self._name_bars()

    def _name_bars(self) -> None:
        """As many as fit, and shortened if each bar must have its own."""
        metrics, names = self.fontMetrics(), [name for name, _ in self._rows]
        room = max(1.0, self.plot.getViewBox().width()) / max(4, len(names))
        step = 1 if len(names) <= MOST_NAMED else math.ceil((max(map(metrics.horizontalAdvance, names)) + 12) / room)
        width = int(step * room) - 2
        ticks = [(at, metrics.elidedText(name, Qt.TextElideMode.ElideRight, width)) for at, name in enumerate(names)]
        self.plot.getAxis("bottom").setTicks([ticks[::step]])
