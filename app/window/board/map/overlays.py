"""What lies around the edge of the map: buttons, the scale bar, the credit and a notice."""

import math

from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QWidget

from app.window.board.map.base_layer import tints
from app.window.board.map.camera import Camera
from app.window.board.map.markers import resized
from app.window.widgets.formats import number
from app.window.widgets.theme import colours
from domain.messages import tr

INSET = 8
PLUS = (QLineF(-5, 0, 5, 0), QLineF(0, -5, 0, 5))
MINUS = PLUS[:1]
CORNERS = tuple(
    QLineF(5 * x, 5 * y, across * x, down * y) for x in (-1, 1) for y in (-1, 1) for across, down in ((2, 5), (5, 2))
)
_LONGEST_BAR = 90


class MapButton(QAbstractButton):
    """Its sign is drawn, since not every font has one for "fit"."""

    def __init__(self, parent: QWidget, sign: tuple[QLineF, ...], name: str) -> None:
        super().__init__(parent)
        self._sign = sign
        self.setToolTip(name)
        self.setAccessibleName(name)
        self.setFixedSize(26, 26)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.accent if self.underMouse() else theme.line))
            painter.setBrush(QColor(theme.selection if self.isDown() else theme.card))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
            painter.translate(QRectF(self.rect()).center())
            painter.setPen(QPen(QColor(theme.text), 1.5, c=Qt.PenCapStyle.RoundCap))
            painter.drawLines(self._sign)


def scale_bar(camera: Camera) -> tuple[float, str]:
    """A round distance, in pixels and in words."""
    most = _LONGEST_BAR * camera.km_per_pixel
    power = 10.0 ** math.floor(math.log10(most))
    km = max(step * power for step in (0.5, 1, 2, 5) if step * power <= most)
    text = tr("{length} m", length=number(1000 * km)) if km < 1 else tr("{length} km", length=number(km))
    return km / camera.km_per_pixel, text


class Margins:
    def __init__(self, camera: Camera, font: QFont, notice: str, has_roads: bool = False) -> None:
        self._font, self._small, self._notice = resized(font, 0.9), resized(font, 0.75), notice
        self._bar, self._distance = scale_bar(camera)
        self._credit = tr("Natural Earth · GeoNames (CC BY)")
        small, plain = QFontMetrics(self._small), QFontMetrics(self._font)
        height, width = small.height() + 2, small.horizontalAdvance(self._credit) + INSET
        self._credit_box = QRect(camera.width - width, camera.height - height, width, height)
        self.road_credit = tr("© OpenStreetMap contributors") if has_roads else ""
        width = small.horizontalAdvance(self.road_credit) + INSET
        self._road_box = (
            QRect(camera.width - width, camera.height - 2 * height, width, height) if has_roads else QRect()
        )
        width = round(self._bar) + small.horizontalAdvance(self._distance) + 2 * INSET + 2
        self._bar_box = QRect(0, camera.height - height, width, height)
        width = plain.horizontalAdvance(notice) + 2 * INSET
        self._notice_box = QRect(INSET, INSET, width, plain.height() + INSET) if notice else QRect()
        self.boxes = [self._credit_box, self._road_box, self._bar_box, self._notice_box]

    def paint(self, painter: QPainter) -> None:
        theme, veil = colours(), QColor(tints().land)
        veil.setAlpha(205)
        for box in self._credit_box, self._road_box, self._bar_box:
            painter.fillRect(box, veil)
        painter.setFont(self._small)
        painter.setPen(QPen(QColor(theme.muted), 1))
        painter.drawText(self._credit_box, Qt.AlignmentFlag.AlignCenter, self._credit)
        painter.drawText(self._road_box, Qt.AlignmentFlag.AlignCenter, self.road_credit)
        left, right, y = INSET + 0.5, INSET + 0.5 + round(self._bar), self._bar_box.center().y() + 3.5
        painter.drawPolyline([QPointF(left, y - 5), QPointF(left, y), QPointF(right, y), QPointF(right, y - 5)])
        painter.drawText(self._bar_box.adjusted(int(right), 0, 0, 0), Qt.AlignmentFlag.AlignCenter, self._distance)
        if self._notice:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(theme.notice))
            painter.drawRoundedRect(self._notice_box, 5, 5)
            painter.setFont(self._font)
            painter.setPen(QColor(theme.text))
            painter.drawText(self._notice_box, Qt.AlignmentFlag.AlignCenter, self._notice)
