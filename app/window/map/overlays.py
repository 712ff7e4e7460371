"""What lies around the edge of the map: the scale bar, the credit and a notice."""

import math

from PySide6.QtCore import QPointF, QRect, QRectF
from PySide6.QtGui import QFont, QFontMetrics, QPainter

from app.window.map.base_layer import map_colours
from app.window.map.camera import Camera
from app.window.map.markers import map_font
from app.window.widgets import colours, number
from app.window.widgets.painting import draw_box, draw_text, translucent
from domain.messages import tr

INSET = 8
_LONGEST_BAR = 90


def scale_bar(camera: Camera) -> tuple[float, str]:
    """A round distance, in pixels and in words."""
    most = _LONGEST_BAR * camera.km_per_pixel
    power = 10.0 ** math.floor(math.log10(most))
    km = max(step * power for step in (0.5, 1, 2, 5) if step * power <= most)
    text = tr("{length} m", length=number(1000 * km)) if km < 1 else tr("{length} km", length=number(km))
    return km / camera.km_per_pixel, text


class Overlays:
    def __init__(self, camera: Camera, font: QFont, notice: str, has_roads: bool = False) -> None:
        self._font, self._small, self._notice = map_font(font, 0.9), map_font(font, 0.75), notice
        self._bar, self._distance = scale_bar(camera)
        self._credit = tr("Natural Earth · GeoNames (CC BY)")
        self.road_credit = tr("© OpenStreetMap contributors") if has_roads else ""
        small, plain = QFontMetrics(self._small), QFontMetrics(self._font)
        height = small.height() + 2

        def credit_box(text: str, row: int) -> QRect:
            width = small.horizontalAdvance(text) + INSET
            return QRect(camera.width - width, camera.height - row * height, width, height) if text else QRect()

        self._credit_box, self._road_box = credit_box(self._credit, 1), credit_box(self.road_credit, 2)
        width = round(self._bar) + small.horizontalAdvance(self._distance) + 2 * INSET + 2
        self._bar_box = QRect(0, camera.height - height, width, height)
        width = plain.horizontalAdvance(notice) + 2 * INSET
        self._notice_box = QRect(INSET, INSET, width, plain.height() + INSET) if notice else QRect()
        self.boxes = [self._credit_box, self._road_box, self._bar_box, self._notice_box]

    def paint(self, painter: QPainter) -> None:
        theme, cover = colours(), translucent(map_colours().land, 205 / 255)
        for box in self._credit_box, self._road_box, self._bar_box:
            painter.fillRect(box, cover)
        painter.setFont(self._small)
        draw_text(painter, self._credit_box, self._credit, theme.muted)
        draw_text(painter, self._road_box, self.road_credit, theme.muted)
        left, right, y = INSET + 0.5, INSET + 0.5 + round(self._bar), self._bar_box.center().y() + 3.5
        painter.drawPolyline([QPointF(left, y - 5), QPointF(left, y), QPointF(right, y), QPointF(right, y - 5)])
        draw_text(painter, self._bar_box.adjusted(int(right), 0, 0, 0), self._distance, theme.muted)
        if self._notice:
            painter.setFont(self._font)
            draw_box(painter, QRectF(self._notice_box), 5, theme.notice)
            draw_text(painter, self._notice_box, self._notice, theme.text)
