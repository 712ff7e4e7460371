"""Draws the tanker from the side, with what is in its compartments."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QPainter,
    QPainterPath,
    QPen,
)

from app.window.board.load_diagram.layout import Layout
from app.window.board.load_diagram.text import CENTRE, write
from app.window.widgets.formats import number
from app.window.widgets.theme import colours
from domain.editing.plan_refs import PlanRef

_ON_PRODUCT = "#1c2530"  # products have the same pale colours in both themes


def paint_lorry(painter: QPainter, layout: Layout) -> None:
    """The cab, which shows which end is the front, with the chassis and the wheels."""
    whole, tank, wheel, c = layout.drawing, layout.tank, layout.wheel, colours()
    top = tank.top() + tank.height() * 0.22
    cab = QRectF(whole.left() + 1, top, tank.left() - whole.left() - 6, whole.bottom() - wheel - top)

    def shape(colour: str, *corners: tuple[float, float]) -> None:
        painter.setPen(QPen(QColor(colour), 2, j=Qt.PenJoinStyle.RoundJoin))
        painter.setBrush(QColor(colour))
        painter.drawPolygon([cab.topLeft() + QPointF(x * cab.width(), y * cab.height()) for x, y in corners])

    painter.fillRect(
        QRectF(cab.right(), tank.bottom() + 1, tank.right() - cab.right() - wheel, wheel * 0.7), QColor(c.muted)
    )
    shape(c.muted, (0, 1), (0, 0.5), (0.14, 0.06), (0.24, 0), (1, 0), (1, 1))
    shape(c.card, (0.17, 0.44), (0.27, 0.15), (0.68, 0.15), (0.68, 0.44))
    rear = [tank.right() - wheel * spacing for spacing in (3, 5.4, 7.8)]
    for x in cab.center().x(), tank.left() + 3 * wheel, *rear:
        painter.setPen(QPen(QColor(c.card), 1.5))
        painter.setBrush(QColor(c.muted if c.is_dark else c.text))
        painter.drawEllipse(QPointF(x, whole.bottom() - wheel), wheel + 0.5, wheel + 0.5)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(c.card))
        painter.drawEllipse(QPointF(x, whole.bottom() - wheel), wheel * 0.36, wheel * 0.36)


def _cut(box: QRectF, shell: QPainterPath) -> QPainterPath:
    path = QPainterPath()
    path.addRect(box)
    path = path.intersected(shell)
    path.closeSubpath()
    return path


def paint_tank(painter: QPainter, layout: Layout, selected: PlanRef | None) -> None:
    tank, c, metrics = layout.tank, colours(), painter.fontMetrics()
    line, shell = metrics.height(), QPainterPath()
    shell.addRoundedRect(tank, tank.height() * 0.16, tank.height() * 0.3)
    painter.fillPath(shell, QColor(c.window))
    layers = [(parcel, box, _cut(box, shell)) for parcel, box in layout.layers()]
    for parcel, _, path in layers:
        painter.setPen(QPen(QColor(c.card), 1) if parcel.floor else Qt.PenStyle.NoPen)
        painter.setBrush(parcel.ink)
        painter.drawPath(path)
    for x in layout.walls[1:-1]:
        painter.fillRect(QRectF(x - 0.75, tank.top(), 1.5, tank.height()), QColor(c.muted))
    painter.strokePath(shell, QPen(QColor(c.muted), 1.5))
    for parcel, box, path in layers:
        if parcel.is_in(selected):
            painter.strokePath(path, QPen(QColor(c.accent), 3, j=Qt.PenJoinStyle.RoundJoin))
        # Whole words only, under the compartment's number: the table has what does not fit.
        room = QRectF(box.left(), max(box.top(), tank.top() + line + 3), box.width(), 0)
        room.setBottom(box.bottom())
        words = parcel.station.code, number(parcel.drop.litres), parcel.drop.order.product
        fitting = [word for word in words if metrics.horizontalAdvance(word) + 4 <= room.width()]
        if shown := fitting[: max(0, int(room.height() // line))]:
            top = room.center().y() - len(shown) * line / 2
            for index, word in enumerate(shown):
                write(painter, QRectF(box.left(), top + index * line, box.width(), line), word, _ON_PRODUCT, CENTRE)
    for compartment in range(1, len(layout.walls)):
        box, text = layout.compartment(compartment), number(compartment)
        width = min(max(line - 2, metrics.horizontalAdvance(text) + 4), box.width() - 1)
        if metrics.horizontalAdvance(text) <= width:
            plate = QRectF(box.center().x() - width / 2, tank.top() + 3, width, line - 2)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(c.card))
            painter.drawRoundedRect(plate, 4, 4)
            write(painter, plate.adjusted(-2, -2, 2, 2), text, c.text, CENTRE)
