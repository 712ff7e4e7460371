"""What the painters of a shift's track and of a bay's lane share."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen

from app.window.board.timeline import shapes
from app.window.board.timeline.bars import PixelSpan
from app.window.board.timeline.rows import TimelineModel
from app.window.board.timeline.scale import Scale
from app.window.widgets import colours
from app.window.widgets.icons import Icon, paint_icon
from app.window.widgets.painting import draw_box, draw_circle, draw_text, scaled_font
from domain.messages import tr

_CENTRED_LINE = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextSingleLine


class RowPainter:
    def __init__(self, painter: QPainter, model: TimelineModel, scale: Scale, row_number: int) -> None:
        self.painter, self.model, self.scale = painter, model, scale
        self.font = QFont(painter.font())
        self.smaller_font = scaled_font(self.font, shapes.SMALL_TEXT)
        self.row = model.rows[row_number]
        self.whole = self.box = scale.row_box(row_number)  # `box` is the part for the bars
        self.muted = QColor(colours().muted)
        self.inset = round(scale.bar_height / 5.5)

    def _paint_now(self) -> None:
        if self.scale.hours[0] <= (now := self.model.plan.locks.earliest(self.row.day)) <= self.scale.hours[1]:
            line = QRectF(round(self.scale.x(now)) - 1, self.whole.top(), 2, self.whole.height())
            self.painter.fillRect(line, QColor(colours().text))

    def _paint_absences(self) -> None:
        for absence in self.model.absences(self.row):
            box = self._band(*absence.span(self.row.day), 1)
            shapes.absent(self.painter, box, QColor(colours().alert))
            what = tr("Shut") if absence.depot else tr("Driver off") if absence.driver else tr("Out of service")
            text = " · ".join(filter(None, (what, absence.reason)))
            seen, metrics = box.intersected(self.scale.track), QFontMetrics(self.font)
            if text := next((each for each in (text, what) if metrics.horizontalAdvance(each) + 20 < seen.width()), ""):
                plate = QRectF(0, 0, metrics.horizontalAdvance(text) + 10, metrics.height())
                plate.moveCenter(QPointF(seen.center().x(), box.center().y()))
                draw_box(self.painter, plate, 3, colours().card)
                draw_text(self.painter, plate, text, colours().alert)

    def _outline(self, box: QRectF) -> None:
        draw_box(self.painter, box.adjusted(-2, -2, 2, 2), 5, None, QPen(QColor(colours().text), 2))

    def _badge(self, sign: Icon, x: float, is_low: bool = False) -> None:
        half = self.scale.bar_height * 0.21
        y = self.box.bottom() - half - 1 if is_low else self.box.top() + half + 1
        draw_circle(self.painter, x, y, half + 1.5, colours().card)
        paint_icon(self.painter, sign, QRectF(x - half, y - half - 0.5, 2 * half, 2 * half))

    def _write(self, box: QRectF, colour: str, *choices: str) -> bool:
        """The first of the choices that fits in what can be seen of the box, in smaller type if need be."""
        box = box.intersected(QRectF(self.scale.label_width, box.top(), self.scale.track_width, box.height()))
        for font, text in *((self.font, text) for text in choices), (self.smaller_font, choices[-1]):
            if QFontMetrics(font).horizontalAdvance(text) + 2 <= box.width():
                self.painter.setFont(font)
                draw_text(self.painter, box, text, colour, _CENTRED_LINE)
                self.painter.setFont(self.font)
                return True
        return False

    def _block(self, span: PixelSpan, inset: float | None = None) -> QRectF:
        inset = self.inset if inset is None else inset
        return QRectF(span.left, self.box.top() + inset, span.right - span.left, self.box.height() - 2 * inset)

    def _period(self, start: float, end: float) -> QRectF:
        return self._block(PixelSpan(round(self.scale.x(start)), round(self.scale.x(end))))

    def _band(self, start: float, end: float, inset: float = 0) -> QRectF:
        """As high as the whole row."""
        box = self._period(start, end)
        return QRectF(box.left(), self.whole.top() + inset, box.width(), self.whole.height() - 2 * inset)
