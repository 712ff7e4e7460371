"""The live plot of a search."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from app.window.widgets import FLUSH, colours, hbox, label, measure_name, number, value_range, vbox
from domain.messages import tr
from domain.model import Objective, Sample

POINTS_DRAWN = 600


class ConvergencePlot(QWidget):
    """Best and current value on the left axis, and orders not yet served on the right."""

    def __init__(self) -> None:
        super().__init__()
        self.samples: list[Sample] = []
        self._seconds, self._is_built = 1.0, False
        self._bound: float | None = None
        self._first_bound: float | None = None  # stays in range, so that the line is seen to rise
        self.heading, self.currency = label(), ""
        self._bound_key = label(tr("┅ No plan can be below"), "good")
        best, current = label(tr("━ Best"), "accent"), label(tr("─ Current"), "muted")
        self._unserved_key = label(tr("╍ Orders not yet served"), "alert")
        keys = best, current, self._unserved_key, self._bound_key
        self._layout = vbox(hbox((self.heading, 1), *keys, spacing=16), on=self, margins=FLUSH)
        self.setMinimumHeight(120)

    def build(self) -> None:
        """Not before it is needed, since importing pyqtgraph would delay the window by a quarter of a second."""
        if self._is_built:
            return
        import pyqtgraph as pg

        from app.window.widgets.charts import chart

        self._is_built = True
        self._widget = chart()
        self._plot = self._widget.getPlotItem()
        self.current = self._plot.plot(antialias=True)
        self.best = self._plot.plot(antialias=True)
        self.bound = pg.InfiniteLine(angle=0)
        self._plot.addItem(self.bound)
        self._right = pg.ViewBox(enableMouse=False, enableMenu=False)
        self._plot.scene().addItem(self._right)
        self._plot.getAxis("right").linkToView(self._right)
        self.unserved = pg.PlotCurveItem()
        self._right.addItem(self.unserved)
        self._plot.vb.sigResized.connect(self._align_right)
        self._layout.addWidget(self._widget)
        self._widget.restyled.connect(self._restyle)
        self._restyle()

    def showEvent(self, event: object) -> None:
        self._draw()

    def _restyle(self) -> None:
        c = colours()
        self._plot.getAxis("right").setTextPen(c.alert)
        self.current.setPen(c.muted, width=1)
        self.best.setPen(c.accent, width=2.5)
        self.bound.setPen(c.good, width=1.5, style=Qt.PenStyle.DotLine)
        self.unserved.setPen(c.alert, width=1.5, style=Qt.PenStyle.DashLine)

    def show_run(
        self, objective: Objective, samples: Sequence[Sample], seconds: float = 0.0, bound: float | None = None
    ) -> None:
        """Begins a run that is to last `seconds`, or shows one that is over."""
        self.heading.setText(tr("{what} against seconds of search", what=measure_name(objective, self.currency)))
        self.samples, self._seconds, self._first_bound = list(samples), seconds, None
        self.show_bound(bound)

    def show_bound(self, bound: float | None) -> None:
        self._bound, self._first_bound = bound, self._first_bound or bound
        self._bound_key.setVisible(bound is not None)
        self._draw()

    def add(self, sample: Sample) -> None:
        self.samples.append(sample)
        self._draw()

    def _draw(self) -> None:
        if not self.isVisible():
            return
        self.build()
        self.bound.setValue(self._bound or 0.0)
        self.bound.setVisible(self._bound is not None)
        samples = self.samples[:: 1 + len(self.samples) // POINTS_DRAWN] + self.samples[-1:]
        seconds = [sample.seconds for sample in samples]
        self.best.setData(seconds, [sample.best for sample in samples])
        self.current.setData(seconds, [sample.current for sample in samples])
        self.unserved.setData(seconds, [sample.unserved for sample in samples])
        for part in self.unserved, self._unserved_key:  # a line along zero would be taken for the bound
            part.setVisible(any(sample.unserved for sample in samples))
        self._plot.showAxis("right", self.unserved.isVisible())
        # The first rough plans run off the top; with them in range, the rest would look flat.
        settled = samples[min(len(samples) // 10, 3) :]
        values = [value for sample in settled for value in (sample.best, sample.current)]
        values += [] if self._first_bound is None else [self._first_bound]
        most = max([2, *(sample.unserved for sample in samples)])
        across = 0, max([self._seconds, 0.01, *seconds])
        self._plot.setRange(xRange=across, yRange=value_range(values), padding=0)
        self._right.setRange(xRange=across, yRange=(-0.06 * most, 1.12 * most), padding=0)
        self._plot.getAxis("left").setStyle(showValues=bool(samples))
        self._plot.getAxis("right").setTicks([[(count, number(count)) for count in (0, most // 2, most)]])

    def _align_right(self) -> None:
        self._right.setGeometry(self._plot.vb.sceneBoundingRect())
