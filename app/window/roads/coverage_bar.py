"""The pairs' sources as shares of one bar. The legend gives the same in figures."""

from collections.abc import Mapping

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from app.window.widgets.theme import colours

_LEAST, _GAP = 4, 2  # pixels; one pair in a million is still seen


def _colour(kind: str) -> QColor:
    theme = colours()
    by_kind = {"typed": "#d9930d", "imported": theme.good, "routed": theme.accent, "reversed": "#9a7fd1"}
    return QColor(by_kind.get(kind, theme.edge))


def _paint(widget: QWidget, parts: list[tuple[str, QRectF]]) -> None:
    with QPainter(widget) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for kind, box in parts:
            painter.setBrush(_colour(kind))
            painter.drawRoundedRect(box, 2, 2)


class Swatch(QWidget):
    def __init__(self, kind: str) -> None:
        super().__init__()
        self._kind = kind
        self.setFixedSize(10, 10)

    def paintEvent(self, event: QPaintEvent) -> None:
        _paint(self, [(self._kind, QRectF(self.rect()))])


class CoverageBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._counts = {"estimated": 1}
        self.setFixedHeight(8)

    def show_counts(self, counts: Mapping[str, int]) -> None:
        self._counts = {kind: count for kind, count in counts.items() if count} or {"estimated": 1}
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        room, total = self.width() + _GAP - len(self._counts) * (_LEAST + _GAP), sum(self._counts.values())
        parts, left = [], 0.0
        for kind, count in self._counts.items():
            width = _LEAST + room * count / total
            parts.append((kind, QRectF(left, 0, width, self.height())))
            left += width + _GAP
        _paint(self, parts)
