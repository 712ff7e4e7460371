"""Draws the weight against the payload, and the table of compartments."""

from itertools import accumulate

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QPainter,
)

from app.window.board.load_diagram import captions
from app.window.board.load_diagram.layout import MARGIN, Layout
from app.window.board.load_diagram.text import write
from app.window.widgets.controls import RIGHT
from app.window.widgets.formats import number
from app.window.widgets.icons import Sign, paint_sign
from app.window.widgets.theme import colours
from domain.editing.plan_refs import PlanRef
from domain.messages import tr


def paint_weight(painter: QPainter, layout: Layout) -> None:
    load, box, c = layout.load, layout.weight, colours()
    kg, payload, is_over = load.trip.kg if load.trip else 0.0, load.tanker.payload_kg, load.is_overweight
    if payload is None:
        write(painter, box, captions.weight(load), c.muted)
        return
    taken = write(painter, box, captions.weight(load), c.alert if is_over else c.muted, RIGHT, is_over)
    left = 0 if is_over else write(painter, box, tr("Weight"), c.muted) + 8
    bar = QRectF(box.left() + left, box.center().y() - 3, max(0, box.width() - taken - left - 8), 6)
    most = max(kg, payload)
    painter.setPen(Qt.PenStyle.NoPen)
    for share, colour in (1.0, c.line), (kg / most, c.alert if is_over else c.accent):
        painter.setBrush(QColor(colour))
        painter.drawRoundedRect(QRectF(bar.left(), bar.top(), bar.width() * share, bar.height()), 3, 3)
    if is_over:
        painter.fillRect(QRectF(bar.left() + bar.width() * payload / most - 1, bar.top() - 3, 2, 12), QColor(c.text))


def paint_table(painter: QPainter, font: QFont, layout: Layout, selected: PlanRef | None) -> None:
    painter.setFont(font)
    load, c, metrics = layout.load, colours(), painter.fontMetrics()
    painter.fillRect(QRectF(MARGIN, layout.table.top() - 1, layout.weight.width(), 1), QColor(c.line))
    painter.setClipRect(layout.table)
    side, no_room = metrics.height() - 6, tr("No room")
    first = metrics.horizontalAdvance(number(len(load.tanker.compartments))) + 2
    if load.within(None):
        first = metrics.horizontalAdvance(no_room) + side + 8
    names = [tr("Empty"), *(parcel.drop.order.product for parcel in load.parcels)]
    product = min(max(map(metrics.horizontalAdvance, names)) + 2, layout.table.width() * 0.3)
    litres = metrics.horizontalAdvance(captions.in_litres(load.tanker.capacity)) + 2
    lefts = list(accumulate((first + 8, side + 5, product + 6, litres + 12), initial=float(MARGIN)))
    for line, box in layout.lines():
        widths = first, side, product, litres, box.right() - lefts[-1] - 4
        cells = [QRectF(left, box.top(), width, box.height()) for left, width in zip(lefts, widths, strict=True)]
        chip = QRectF(lefts[1], round(box.center().y() - side / 2), side, side)
        if isinstance(line, int):
            write(painter, cells[0], number(line), c.muted, RIGHT)
            write(painter, cells[2], names[0], c.muted)
            room = tr("holds {litres}", litres=captions.in_litres(load.tanker.compartments[line - 1]))
            write(painter, cells[4], room, c.muted)
            painter.setPen(QColor(c.line))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(chip.adjusted(0.5, 0.5, -0.5, -0.5), 2, 2)
            continue
        if line.is_in(selected):
            painter.fillRect(box, QColor(c.selection))
            painter.fillRect(QRectF(0, box.top(), 3, box.height()), QColor(c.accent))
        if line.drop.compartment is None:
            paint_sign(painter, Sign.WARNING, QRectF(MARGIN, chip.top() - 1, side + 2, side + 2))
            write(painter, cells[0], no_room, c.alert, RIGHT)
        else:
            write(painter, cells[0], number(line.drop.compartment), c.muted, RIGHT)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(line.ink)
        painter.drawRoundedRect(chip, 2, 2)
        write(painter, cells[2], line.drop.order.product, c.text)
        write(painter, cells[3], captions.in_litres(line.drop.litres), c.text, RIGHT)
        write(painter, cells[4], line.station.label, c.text)
