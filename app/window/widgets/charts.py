"""What all our plots have in common."""

import math
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Signal

from app.window.widgets.formats import number
from app.window.widgets.theme import colours


class _Axis(pg.AxisItem):  # type: ignore[misc]
    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [number(value, max(0, math.ceil(-math.log10(spacing)))) for value in values]


class _Chart(pg.PlotWidget):  # type: ignore[misc]
    restyled = Signal()

    def restyle(self) -> None:
        c = colours()
        self.setBackground(c.card)
        for side in "left", "bottom", "right":
            self.getAxis(side).setPen(c.line)
            self.getAxis(side).setTextPen(c.muted)
        self.restyled.emit()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and vars(self).get("plotItem") is not None:
            self.restyle()


def chart() -> Any:
    """A plot in the theme's colours and the user's number format, which the mouse cannot drag out of view."""
    axes = {side: _Axis(side) for side in ("left", "bottom", "right")}
    widget = _Chart(axisItems=axes, enableMenu=False)
    widget.restyle()
    widget.setMouseEnabled(False, False)
    widget.hideButtons()
    widget.hideAxis("right")
    for axis in axes.values():
        axis.enableAutoSIPrefix(False)
        axis.setStyle(maxTickLevel=1)
    axes["left"].setGrid(70)
    return widget
