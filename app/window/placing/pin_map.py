"""The map with one place's pin, which can be dragged."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPaintEvent, QPen

from app.window.map.camera import FULL_CIRCLE
from app.window.map.view import MapView
from app.window.widgets import colours
from app.window.widgets.painting import antialiased, draw_circle, draw_polygon
from domain.model import Place

_HEAD, _HEIGHT = 9, 20  # pixels: the radius of the pin's head, and from its middle to the point


class PinMap(MapView):
    moved = Signal(float, float)  # the latitude and the longitude

    def __init__(self) -> None:
        super().__init__()
        self.may_move = True
        self._code = ""
        self._dragged: QPointF | None = None  # the pin's point, and where it was taken hold of from there
        self._grip = QPointF()

    def show_pin(self, places: Sequence[Place], code: str) -> None:
        """A view that has been zoomed stays so, and pans to the pin if it must."""
        camera, self._code = self._moved_to, code
        self.show_places(places)
        points = self.places.points_of([code])
        self._move(camera.showing(points) if camera and len(points) else camera)

    @property
    def pin(self) -> QPointF | None:
        points = self.camera.pixels(self.places.points_of([self._code])).tolist()
        return self._dragged if self._dragged is not None else QPointF(*points[0]) if points else None

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if (pin := self.pin) is not None:
            with antialiased(self) as painter:
                theme = colours()
                painter.translate(pin)
                draw_circle(painter, 0, -_HEIGHT, _HEAD, theme.accent, QPen(QColor(theme.card), 1.5))
                draw_polygon(painter, ((0, 0), (-7, 5 - _HEIGHT), (7, 5 - _HEIGHT)), theme.accent)
                draw_circle(painter, 0, -_HEIGHT, 3, theme.card, QPen(QColor(theme.card), 1))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        pin = self.pin
        if pin is not None and event.button() == Qt.MouseButton.LeftButton and self._is_on_pin(event.position()):
            self._dragged, self._grip = pin, event.position() - pin
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragged is not None:
            self._dragged = event.position() - self._grip
            self.update()
        elif not event.buttons() and self._is_on_pin(event.position()):
            self.setCursor(Qt.CursorShape.OpenHandCursor)
        else:
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        dragged, self._dragged = self._dragged, None
        if dragged is None:
            super().mouseReleaseEvent(event)
        elif (pin := self.pin) is not None and (dragged - pin).manhattanLength() > 1:  # a mere click sets nothing
            self._put_at(dragged)
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.may_move and self._code and self.places.shown and not self._is_on_pin(event.position()):
            self._put_at(event.position())

    def _is_on_pin(self, pixel: QPointF) -> bool:
        if not self.may_move or (pin := self.pin) is None:
            return False
        return abs(pixel.x() - pin.x()) <= _HEAD and -_HEIGHT - _HEAD <= pixel.y() - pin.y() <= 4

    def _put_at(self, pixel: QPointF) -> None:
        camera = self._moved_to = self.camera  # or the view would be fitted to the places again
        x = camera.x + (pixel.x() - camera.width / 2) / camera.scale
        y = camera.y + (pixel.y() - camera.height / 2) / camera.scale
        self.moved.emit(math.degrees(math.atan(math.sinh(math.radians(-y)))), (x + 180) % FULL_CIRCLE - 180)
