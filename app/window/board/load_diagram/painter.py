"""Paints the load diagram: the heading, the tanker from the side, its weight, and the table of compartments."""

from itertools import accumulate

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QPainter, QPainterPath, QPen

from app.window.board.load_diagram import captions
from app.window.board.load_diagram.layout import MARGIN, DiagramLayout
from app.window.widgets import LEFT, RIGHT, colours, number
from app.window.widgets.icons import Icon, paint_icon
from app.window.widgets.painting import (
    draw_box,
    draw_circle,
    draw_elided,
    draw_polygon,
    draw_text,
    round_pen,
    scaled_font,
    translucent,
)
from domain.editing.plan_refs import PlanRef
from domain.messages import tr

_ON_PRODUCT = "#1c2530"  # products have the same pale colours in both themes
_SURGE = "#d2451e"  # legible on those, and on an empty compartment in either theme


def paint_diagram(painter: QPainter, layout: DiagramLayout, selected: PlanRef | None) -> None:
    (title, fill), font, c = captions.heading(layout.load), painter.font(), colours()
    strong = scaled_font(font, 1, QFont.Weight.DemiBold)
    taken = draw_elided(painter, layout.heading, fill, c.muted, RIGHT)
    draw_elided(painter, layout.subheading, captions.subheading(layout.load), c.muted, LEFT)
    if warnings := captions.warnings(layout.load):
        side = layout.warning.height() - 6
        paint_icon(painter, Icon.WARNING, QRectF(MARGIN, layout.warning.top() + 2, side, side))
        draw_elided(painter, layout.warning.adjusted(side + 5, 0, 0, 0), ". ".join(warnings), c.alert, LEFT)
    for at, text in enumerate(offers := captions.left_on_board(layout.load)):
        box, height = layout.offers, layout.offers.height() / len(offers)
        draw_elided(painter, QRectF(MARGIN, box.top() + at * height, box.width(), height), text, c.accent, LEFT)
    _paint_chassis(painter, layout)
    _paint_tank(painter, layout, selected)
    painter.setFont(strong)
    draw_elided(painter, layout.heading.adjusted(0, 0, -taken - 8, 0), title, c.text, LEFT)
    painter.setFont(strong if layout.load.is_overweight else font)
    _paint_weight(painter, layout)
    painter.setFont(font)
    _paint_table(painter, layout, selected)


def _paint_chassis(painter: QPainter, layout: DiagramLayout) -> None:
    """With the wheels, and the cab, which shows which end is the front."""
    whole, tank, wheel, c = layout.drawing, layout.tank, layout.wheel, colours()
    top, axles = tank.top() + tank.height() * 0.22, whole.bottom() - wheel
    cab = QRectF(whole.left() + 1, top, tank.left() - whole.left() - 6, axles - top)
    frame = QRectF(cab.right(), tank.bottom() + 1, tank.right() - cab.right() - wheel, wheel * 0.7)
    painter.fillRect(frame, QColor(c.muted))
    body = (0, 1), (0, 0.5), (0.14, 0.06), (0.24, 0), (1, 0), (1, 1)
    for colour, shares in (c.muted, body), (c.card, ((0.17, 0.44), (0.27, 0.15), (0.68, 0.15), (0.68, 0.44))):
        corners = [(cab.left() + x * cab.width(), top + y * cab.height()) for x, y in shares]
        draw_polygon(painter, corners, colour, round_pen(colour, 2))
    rear = [tank.right() - wheel * spacing for spacing in (3, 5.4, 7.8)]
    for x in cab.center().x(), tank.left() + 3 * wheel, *rear:
        draw_circle(painter, x, axles, wheel + 0.5, c.muted if c.is_dark else c.text, QPen(QColor(c.card), 1.5))
        draw_circle(painter, x, axles, wheel * 0.36, c.card)


def _clipped(box: QRectF, shell: QPainterPath) -> QPainterPath:
    path = QPainterPath()
    path.addRect(box)
    path = path.intersected(shell)
    path.closeSubpath()
    return path


def _paint_tank(painter: QPainter, layout: DiagramLayout, selected: PlanRef | None) -> None:
    tank, c, metrics = layout.tank, colours(), painter.fontMetrics()
    line, shell = metrics.height(), QPainterPath()
    shell.addRoundedRect(tank, tank.height() * 0.16, tank.height() * 0.3)
    painter.fillPath(shell, QColor(c.window))
    layers = [(parcel, box, _clipped(box, shell)) for parcel, box in layout.layers()]
    for parcel, box, path in layers:
        painter.fillPath(path, parcel.colour)
        if parcel.top_up:
            top_up = QRectF(box.left(), box.top(), box.width(), box.height() * parcel.top_up / parcel.drop.litres)
            _paint_top_up(painter, _clipped(top_up, shell))
        if parcel.litres_below:
            painter.strokePath(path, QPen(QColor(c.card), 1))
    for at in layout.load.tanker.surging:
        _paint_surge_band(painter, layout.compartment(at + 1), layout.load.is_wrong(at + 1))
    for x in layout.walls[1:-1]:
        painter.fillRect(QRectF(x - 0.75, tank.top(), 1.5, tank.height()), QColor(c.muted))
    painter.strokePath(shell, QPen(QColor(c.muted), 1.5))
    for compartment in filter(layout.load.is_wrong, range(1, len(layout.walls))):
        painter.strokePath(_clipped(layout.compartment(compartment), shell), round_pen(c.alert, 3))
    for parcel, box, path in layers:
        if parcel.is_in(selected):
            painter.strokePath(path, round_pen(c.accent, 3))
        # Whole words only, under the compartment's number: the table has what does not fit.
        top = max(box.top(), tank.top() + line + 3)
        words = parcel.station.code, number(parcel.drop.litres), parcel.drop.order.product
        fitting = [word for word in words if metrics.horizontalAdvance(word) + 4 <= box.width()]
        shown = fitting[: max(0, int((box.bottom() - top) // line))]
        top = (top + box.bottom() - len(shown) * line) / 2
        for index, word in enumerate(shown):
            draw_elided(painter, QRectF(box.left(), top + index * line, box.width(), line), word, _ON_PRODUCT)
    for compartment in range(1, len(layout.walls)):
        box, text = layout.compartment(compartment), number(compartment)
        if products := layout.load.reserved_for(compartment):
            _paint_reserved(painter, box, text, products)
            continue
        width = min(max(line - 2, metrics.horizontalAdvance(text) + 4), box.width() - 1)
        if metrics.horizontalAdvance(text) <= width:
            plate = QRectF(box.center().x() - width / 2, tank.top() + 3, width, line - 2)
            draw_box(painter, plate, 4, c.card)
            draw_text(painter, plate.adjusted(-2, -2, 2, 2), text, c.text)


def _paint_top_up(painter: QPainter, path: QPainterPath) -> None:
    """Paler, and hatched."""
    painter.fillPath(path, translucent("white", 0.5))
    painter.fillPath(path, QBrush(translucent(_ON_PRODUCT, 0.3), Qt.BrushStyle.BDiagPattern))


def _paint_surge_band(painter: QPainter, box: QRectF, is_broken: bool) -> None:
    """A bracket on each wall, and dashes across at 20 and 80%."""
    band, alert = box.adjusted(1, 0.2 * box.height(), -1, -0.2 * box.height()), colours().alert
    if is_broken:
        painter.fillRect(band, translucent(alert, 0.18))
    for left in band.left(), band.right() - 3:
        painter.fillRect(QRectF(left, band.top(), 3, band.height()), translucent(_SURGE, 0.55))
    painter.setPen(QPen(translucent(_SURGE, 0.7), 1, Qt.PenStyle.DashLine))
    painter.drawLines([QLineF(band.topLeft(), band.topRight()), QLineF(band.bottomLeft(), band.bottomRight())])


def _paint_reserved(painter: QPainter, box: QRectF, count: str, products: list[str]) -> None:
    """A dark number plate, with the products if they fit."""
    metrics, c = painter.fontMetrics(), colours()
    for text in f"{count} {', '.join(products)}", count:
        if (width := metrics.horizontalAdvance(text)) + (0 if text == count else 10) <= box.width() - 1:
            width = min(max(metrics.height() - 2, width + 8), int(box.width()) - 1)
            plate = QRectF(box.center().x() - width / 2, box.top() + 3, width, metrics.height() - 2)
            draw_box(painter, plate, 4, c.text)
            draw_text(painter, plate.adjusted(-2, -2, 2, 2), text, c.card)
            return


def _paint_weight(painter: QPainter, layout: DiagramLayout) -> None:
    load, box, c = layout.load, layout.weight, colours()
    payload, is_over = load.tanker.payload_kg, load.is_overweight
    if payload is None:
        draw_elided(painter, box, captions.weight(load), c.muted, LEFT)
        return
    taken = draw_elided(painter, box, captions.weight(load), c.alert if is_over else c.muted, RIGHT)
    left = 0 if is_over else draw_elided(painter, box, tr("Weight"), c.muted, LEFT) + 8
    bar = QRectF(box.left() + left, box.center().y() - 3, max(0, box.width() - taken - left - 8), 6)
    most = max(load.kg, payload)
    for share, colour in (1.0, c.line), (load.kg / most, c.alert if is_over else c.accent):
        draw_box(painter, QRectF(bar.left(), bar.top(), bar.width() * share, bar.height()), 3, colour)
    if is_over:
        painter.fillRect(QRectF(bar.left() + bar.width() * payload / most - 1, bar.top() - 3, 2, 12), QColor(c.text))


def _paint_table(painter: QPainter, layout: DiagramLayout, selected: PlanRef | None) -> None:
    load, c, metrics = layout.load, colours(), painter.fontMetrics()
    painter.fillRect(QRectF(MARGIN, layout.table.top() - 1, layout.weight.width(), 1), QColor(c.line))
    painter.setClipRect(layout.table)
    side, no_room = metrics.height() - 6, tr("No room")
    first = metrics.horizontalAdvance(number(len(load.tanker.compartments))) + 2
    if load.within(None):
        first = metrics.horizontalAdvance(no_room) + side + 8
    names = [tr("compartment|Empty"), *(parcel.drop.order.product for parcel in load.parcels)]
    product = min(max(map(metrics.horizontalAdvance, names)) + 2, layout.table.width() * 0.3)
    litres = metrics.horizontalAdvance(captions.in_litres(load.tanker.capacity)) + 2
    lefts = list(accumulate((first + 8, side + 5, product + 6, litres + 12), initial=float(MARGIN)))
    for line, box in layout.lines():
        widths = first, side, product, litres, box.right() - lefts[-1] - 4
        cells = [QRectF(left, box.top(), width, box.height()) for left, width in zip(lefts, widths, strict=True)]
        swatch = QRectF(lefts[1], round(box.center().y() - side / 2), side, side)
        if isinstance(line, int):
            room = tr("holds {litres}", litres=captions.in_litres(load.tanker.compartments[line - 1]))
            room = ", ".join(filter(None, (captions.reserved(load, line), room)))
            draw_elided(painter, cells[0], number(line), c.muted, RIGHT)
            draw_box(painter, swatch.adjusted(0.5, 0.5, -0.5, -0.5), 2, None, QColor(c.line))
            draw_elided(painter, cells[2], names[0], c.muted, LEFT)
            draw_elided(painter, cells[4], room, c.muted, LEFT)
            continue
        if line.is_in(selected):
            painter.fillRect(box, QColor(c.selection))
            painter.fillRect(QRectF(0, box.top(), 3, box.height()), QColor(c.accent))
        if line.drop.compartment is None:
            paint_icon(painter, Icon.WARNING, QRectF(MARGIN, swatch.top() - 1, side + 2, side + 2))
            draw_elided(painter, cells[0], no_room, c.alert, RIGHT)
        else:
            ink = c.alert if load.is_wrong(line.drop.compartment) else c.muted
            draw_elided(painter, cells[0], number(line.drop.compartment), ink, RIGHT)
        draw_box(painter, swatch, 2, line.colour)
        draw_elided(painter, cells[2], line.drop.order.product, c.text, LEFT)
        draw_elided(painter, cells[3], captions.in_litres(line.drop.litres), c.text, RIGHT)
        name = line.station.label
        if line.top_up:
            spare = cells[4].width() - metrics.horizontalAdvance(line.station.code) - 8
            texts = tr("incl. {litres} top-up", litres=number(line.top_up)), tr("topped up")
            text = next((text for text in texts if metrics.horizontalAdvance(text) <= spare), "")
            cells[4].setRight(cells[4].right() - draw_elided(painter, cells[4], text, c.muted, RIGHT) - 6)
            name = name if metrics.horizontalAdvance(name) <= cells[4].width() else line.station.code
        draw_elided(painter, cells[4], name, c.text, LEFT)
