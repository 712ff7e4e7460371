"""The load of one trip: the tanker from the side, its weight, and a table of what is in each compartment."""

import html
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFont,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QScrollBar, QToolTip, QWidget

from app.window.board.inks import product_ink
from app.window.board.signs import Sign, paint_sign
from app.window.parts import LEFT, RIGHT, number
from app.window.theme import colours
from domain.model import KG_TOLERANCE, Station, Tanker, no_limit
from domain.plan import Drop, Plan, Trip
from domain.spots import Crew, Spot

_MARGIN = 10
_CENTRE = Qt.AlignmentFlag.AlignCenter
_ON_PRODUCT = "#1c2530"  # products have the same pale colours in both themes


@dataclass(frozen=True)
class _Parcel:
    """One drop, as a line of the table and a layer in its compartment."""

    drop: Drop
    station: Station
    spot: Spot
    ink: QColor
    floor: int  # the litres under it

    def is_in(self, spot: Spot | None) -> bool:
        """Whether it belongs to this stop or order."""
        if spot is None or not (spot.stop or spot.order):
            return False
        return spot.stop in (None, self.spot.stop) and spot.order in (None, self.spot.order)


class _Load:
    def __init__(self, plan: Plan, tanker: Tanker, crew: Crew, trip: int | None) -> None:
        shift = plan.by_crew.get(crew)
        self.tanker, self.crew, self.trips = tanker, crew, len(shift.trips) if shift else 0
        self.number = min(trip or 1, self.trips)
        self.trip: Trip | None = shift.trips[self.number - 1] if shift else None
        self.parcels: list[_Parcel] = []
        positions = {product.name: position for position, product in enumerate(plan.products)}
        for position, stop in reversed(list(enumerate(self.trip.stops if self.trip else (), 1))):
            for drop in reversed(stop.drops):  # the first to be delivered ends up on top
                floor = sum(parcel.drop.litres for parcel in self.within(drop.compartment))
                spot = Spot(crew, self.number, position, drop.order.key)
                ink = product_ink(positions.get(drop.order.product, 0))
                self.parcels.insert(0, _Parcel(drop, stop.station, spot, ink, floor))
        # What has no room comes first, where it cannot be scrolled out of mind. A number is an empty compartment.
        self.lines: list[_Parcel | int] = [*self.within(None)]
        for compartment in range(1, len(tanker.compartments) + 1):
            self.lines += self.within(compartment) or [compartment]

    def within(self, compartment: int | None) -> list[_Parcel]:
        return [parcel for parcel in self.parcels if parcel.drop.compartment == compartment]


class _Layout:
    """The table gets the height that it needs, and the drawing what is left, within limits."""

    def __init__(self, load: _Load, size: QSize, line: int, scrolled: int) -> None:
        self.load, self.scrolled = load, scrolled
        width, count = size.width() - 2 * _MARGIN, len(load.lines)
        self.heading = QRectF(_MARGIN, 4, width, line + 4)
        spare = size.height() - self.heading.bottom() - line - 16
        tall = round(max(3.4 * line, min(spare - count * (line + 1), width * 0.3, 12 * line)))
        wide = min(width, tall * 6)
        self.drawing = QRectF(_MARGIN + (width - wide) // 2, self.heading.bottom() + 3, wide, tall)
        self.wheel = min(tall * 0.11, wide * 0.03)
        cab = round(min(tall * 0.62, wide * 0.14))
        self.tank = self.drawing.adjusted(cab + 4, 0, 0, -round(2 * self.wheel + 2))
        self.weight = QRectF(_MARGIN, self.drawing.bottom() + 3, width, line + 4)
        self.table = QRectF(0, self.weight.bottom() + 3, size.width(), size.height() - self.weight.bottom() - 6)
        self.line_height = int(min(max(line + 1, self.table.height() / max(1, count)), line + 9))
        self.overflow = max(0, count * self.line_height - int(self.table.height()))
        shares = [litres / load.tanker.capacity for litres in accumulate(load.tanker.compartments, initial=0)]
        self.walls = [round(self.tank.left() + share * self.tank.width()) for share in shares]

    def compartment(self, compartment: int) -> QRectF:
        left, right = self.walls[compartment - 1 : compartment + 1]
        return QRectF(left, self.tank.top(), right - left, self.tank.height())

    def layers(self) -> Iterator[tuple[_Parcel, QRectF]]:
        for parcel in self.load.parcels:
            if compartment := parcel.drop.compartment:
                box = self.compartment(compartment)
                litre = box.height() / self.load.tanker.compartments[compartment - 1]
                top = box.bottom() - (parcel.floor + parcel.drop.litres) * litre
                yield parcel, QRectF(box.left(), top, box.width(), parcel.drop.litres * litre)

    def lines(self) -> Iterator[tuple[_Parcel | int, QRectF]]:
        width = self.table.width() - (_MARGIN if self.overflow else 0)
        for index, line in enumerate(self.load.lines):
            yield line, QRectF(0, self.table.top() + index * self.line_height - self.scrolled, width, self.line_height)

    def at(self, position: QPoint) -> _Parcel | int | None:
        point = QPointF(position) + QPointF(0.5, 0.5)
        if self.table.contains(point):
            return next((line for line, box in self.lines() if box.contains(point)), None)
        layer = next((parcel for parcel, box in self.layers() if box.contains(point)), None)
        return layer or next((n for n in range(1, len(self.walls)) if self.compartment(n).contains(point)), None)


class LoadDiagram(QWidget):
    picked = Signal(object)  # a Spot
    menu_wanted = Signal(object)  # a global QPoint

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._plan: Plan | None = None
        self._selected: Spot | None = None
        self._load: _Load | None = None
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical, self)
        self.scroll_bar.valueChanged.connect(lambda: self.update())
        self.scroll_bar.hide()
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAccessibleName(self.tr("Load diagram"))

    def show_plan(self, plan: Plan | None) -> None:
        self._plan = plan
        self._find_load()

    def select(self, spot: Spot | None) -> None:
        self._selected = spot
        self._find_load()
        if layout := self._layout():
            boxes = [box for line, box in layout.lines() if isinstance(line, _Parcel) and line.is_in(spot)]
            if boxes and not any(layout.table.contains(box.center()) for box in boxes):
                self.scroll_bar.setValue(layout.scrolled + int(boxes[0].top() - layout.table.top()))

    def spot_at(self, position: QPoint) -> Spot | None:
        found = layout.at(position) if (layout := self._layout()) else None
        return found.spot if isinstance(found, _Parcel) else None

    def point_of(self, spot: Spot) -> QPoint:
        """In its compartment, or else on its line of the table. Outside the widget if it is not on show."""
        layout = self._layout()
        if layout and (spot.crew, spot.trip) in ((None, None), (layout.load.crew, layout.load.number)):
            for parcel, box in *layout.layers(), *layout.lines():
                point = box.center().toPoint()
                if isinstance(parcel, _Parcel) and parcel.is_in(spot) and layout.at(point) is parcel:
                    return point
        return QPoint(-1, -1)

    def sizeHint(self) -> QSize:
        return QSize(20, 16) * self.fontMetrics().height()

    def minimumSizeHint(self) -> QSize:
        return QSize(14, 9) * self.fontMetrics().height()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            text = html.escape("\n".join(self._tip(event.pos())))
            QToolTip.showText(event.globalPos(), text and f"<p style='white-space: pre'>{text}</p>", self)
            return True
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        spot = self.spot_at(event.position().toPoint())
        if spot and event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton):
            self.select(spot)
            self.picked.emit(spot)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_wanted.emit(event.globalPos())

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches = event.angleDelta().y() / 120
        lines = notches * QApplication.wheelScrollLines()
        self.scroll_bar.setValue(self.scroll_bar.value() - round(lines * self.scroll_bar.singleStep()))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().card))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if (layout := self._layout()) is None:
                painter.setPen(QColor(colours().muted))
                box = self.rect().adjusted(_MARGIN, 0, -_MARGIN, 0)
                painter.drawText(box, _CENTRE | Qt.TextFlag.TextWordWrap, self.tr("Select a trip to see its load"))
                return
            title, fill = self._heading(layout.load)
            taken = _write(painter, layout.heading, fill, colours().muted, RIGHT)
            _write(painter, layout.heading.adjusted(0, 0, -taken - 8, 0), title, colours().text, is_strong=True)
            _paint_lorry(painter, layout)
            _paint_tank(painter, layout, self._selected)
            self._paint_weight(painter, layout)
            self._paint_table(painter, layout)

    def _find_load(self) -> None:
        before, plan, spot = self._load, self._plan, self._selected
        self._load = None
        if plan and spot and spot.crew:
            tanker = next((tanker for tanker in plan.fleet if tanker.code == spot.crew[0]), None)
            self._load = _Load(plan, tanker, spot.crew, spot.trip) if tanker else None
        if not (before and self._load and (before.crew, before.number) == (self._load.crew, self._load.number)):
            self.scroll_bar.setValue(0)
        self._fit()

    def _layout(self) -> _Layout | None:
        line = self.fontMetrics().height()
        return _Layout(self._load, self.size(), line, self.scroll_bar.value()) if self._load else None

    def _fit(self) -> None:
        layout, bar = self._layout(), self.scroll_bar
        bar.setRange(0, layout.overflow if layout else 0)
        bar.setVisible(bar.maximum() > 0)
        if layout:
            table, width = layout.table.toRect(), bar.sizeHint().width()
            bar.setGeometry(self.width() - width, table.top(), width, table.height())
            bar.setPageStep(table.height())
            bar.setSingleStep(layout.line_height)
        self.update()

    def _heading(self, load: _Load) -> tuple[str, str]:
        title = self.tr("{tanker}, trip {trip} of {trips}") if load.trip else self.tr("{tanker}, no trips")
        litres, capacity = load.trip.litres if load.trip else 0, load.tanker.capacity
        return (
            title.format(tanker=load.tanker.code, trip=number(load.number), trips=number(load.trips)),
            self.tr("{litres} of {capacity} l ({fill}%)").format(
                litres=number(litres), capacity=number(capacity), fill=number(100 * litres / capacity)
            ),
        )

    def _weight(self, load: _Load) -> str:
        kg, payload = load.trip.kg if load.trip else 0.0, load.tanker.payload_kg
        if payload is None:
            return self.tr("Weight {kg} kg").format(kg=number(kg))
        is_over = _is_overweight(load)
        text = self.tr("{over} kg overweight: {kg} of {payload} kg") if is_over else self.tr("{kg} of {payload} kg")
        return text.format(kg=number(kg), payload=number(payload), over=number(math.ceil(kg - payload)))

    def _paint_weight(self, painter: QPainter, layout: _Layout) -> None:
        load, box, c = layout.load, layout.weight, colours()
        kg, payload, is_over = load.trip.kg if load.trip else 0.0, load.tanker.payload_kg, _is_overweight(load)
        if payload is None:
            _write(painter, box, self._weight(load), c.muted)
            return
        taken = _write(painter, box, self._weight(load), c.alert if is_over else c.muted, RIGHT, is_over)
        left = 0 if is_over else _write(painter, box, self.tr("Weight"), c.muted) + 8
        bar = QRectF(box.left() + left, box.center().y() - 3, max(0, box.width() - taken - left - 8), 6)
        most = max(kg, payload)
        painter.setPen(Qt.PenStyle.NoPen)
        for share, colour in (1.0, c.line), (kg / most, c.alert if is_over else c.accent):
            painter.setBrush(QColor(colour))
            painter.drawRoundedRect(QRectF(bar.left(), bar.top(), bar.width() * share, bar.height()), 3, 3)
        if is_over:
            painter.fillRect(
                QRectF(bar.left() + bar.width() * payload / most - 1, bar.top() - 3, 2, 12), QColor(c.text)
            )

    def _paint_table(self, painter: QPainter, layout: _Layout) -> None:
        load, c, metrics = layout.load, colours(), self.fontMetrics()
        painter.fillRect(QRectF(_MARGIN, layout.table.top() - 1, layout.weight.width(), 1), QColor(c.line))
        painter.setClipRect(layout.table)
        side, no_room = metrics.height() - 6, self.tr("No room")
        first = metrics.horizontalAdvance(number(len(load.tanker.compartments))) + 2
        if load.within(None):
            first = metrics.horizontalAdvance(no_room) + side + 8
        names = [self.tr("Empty"), *(parcel.drop.order.product for parcel in load.parcels)]
        product = min(max(map(metrics.horizontalAdvance, names)) + 2, layout.table.width() * 0.3)
        litres = metrics.horizontalAdvance(self._litres(load.tanker.capacity)) + 2
        lefts = list(accumulate((first + 8, side + 5, product + 6, litres + 12), initial=float(_MARGIN)))
        for line, box in layout.lines():
            widths = first, side, product, litres, box.right() - lefts[-1] - 4
            cells = [QRectF(left, box.top(), width, box.height()) for left, width in zip(lefts, widths, strict=True)]
            chip = QRectF(lefts[1], round(box.center().y() - side / 2), side, side)
            if isinstance(line, int):
                _write(painter, cells[0], number(line), c.muted, RIGHT)
                _write(painter, cells[2], names[0], c.muted)
                room = self.tr("holds {litres}").format(litres=self._litres(load.tanker.compartments[line - 1]))
                _write(painter, cells[4], room, c.muted)
                painter.setPen(QColor(c.line))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRoundedRect(chip.adjusted(0.5, 0.5, -0.5, -0.5), 2, 2)
                continue
            if line.is_in(self._selected):
                painter.fillRect(box, QColor(c.selection))
                painter.fillRect(QRectF(0, box.top(), 3, box.height()), QColor(c.accent))
            if line.drop.compartment is None:
                paint_sign(painter, Sign.WARNING, QRectF(_MARGIN, chip.top() - 1, side + 2, side + 2))
                _write(painter, cells[0], no_room, c.alert, RIGHT)
            else:
                _write(painter, cells[0], number(line.drop.compartment), c.muted, RIGHT)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(line.ink)
            painter.drawRoundedRect(chip, 2, 2)
            _write(painter, cells[2], line.drop.order.product, c.text)
            _write(painter, cells[3], self._litres(line.drop.litres), c.text, RIGHT)
            _write(painter, cells[4], line.station.label, c.text)

    def _litres(self, litres: int) -> str:
        return self.tr("{litres} l").format(litres=number(litres))

    def _tip(self, position: QPoint) -> Iterator[str]:
        if (layout := self._layout()) is None:
            return
        found = layout.at(position)
        if found is None:
            if position.y() < layout.table.top():
                yield from (*self._heading(layout.load), self._weight(layout.load))
            return
        if isinstance(found, _Parcel):
            yield f"{found.drop.order.label}: {self._litres(found.drop.litres)}"
            yield self.tr("Stop {stop}: {station}").format(stop=found.spot.stop, station=found.station.label)
        if (compartment := found if isinstance(found, int) else found.drop.compartment) is None:
            yield self.tr("No compartment has room for it")
        else:
            yield self.tr("Compartment {compartment}: {litres} of {capacity} l").format(
                compartment=number(compartment),
                litres=number(sum(parcel.drop.litres for parcel in layout.load.within(compartment))),
                capacity=number(layout.load.tanker.compartments[compartment - 1]),
            )


def _is_overweight(load: _Load) -> bool:
    return load.trip is not None and load.trip.kg - no_limit(load.tanker.payload_kg) > 2 * KG_TOLERANCE


def _write(
    painter: QPainter, box: QRectF, text: str, colour: str, align: Qt.AlignmentFlag = LEFT, is_strong: bool = False
) -> int:
    """Elides the text to fit, and returns the width that it took."""
    font = painter.font()
    font.setWeight(QFont.Weight.DemiBold if is_strong else QFont.Weight.Normal)
    painter.setFont(font)
    painter.setPen(QColor(colour))
    text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()))
    painter.drawText(box, align | Qt.TextFlag.TextSingleLine, text)
    return painter.fontMetrics().horizontalAdvance(text)


def _paint_lorry(painter: QPainter, layout: _Layout) -> None:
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


def _paint_tank(painter: QPainter, layout: _Layout, selected: Spot | None) -> None:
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
                _write(painter, QRectF(box.left(), top + index * line, box.width(), line), word, _ON_PRODUCT, _CENTRE)
    for compartment in range(1, len(layout.walls)):
        box, text = layout.compartment(compartment), number(compartment)
        width = min(max(line - 2, metrics.horizontalAdvance(text) + 4), box.width() - 1)
        if metrics.horizontalAdvance(text) <= width:
            plate = QRectF(box.center().x() - width / 2, tank.top() + 3, width, line - 2)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(c.card))
            painter.drawRoundedRect(plate, 4, 4)
            _write(painter, plate.adjusted(-2, -2, 2, 2), text, c.text, _CENTRE)
