"""The editor of a tanker's compartments."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QLocale, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from app.window.widgets import RIGHT, STRETCH, button, colours, hbox, label, number, vbox
from domain.messages import tr
from domain.model.fleet import MAX_COMPARTMENTS
from persistence.tables.cells import MAX_LITRES

_IN_A_ROW = 8
_CAB, _TANK_HEIGHT = 46, 46


class _Drawing(QWidget):
    """The tanker from the side, with its compartments to scale."""

    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.sizes: Sequence[int] = ()
        self.current = 0
        self.setFixedHeight(_TANK_HEIGHT + 20)

    def boxes(self) -> list[QRectF]:
        """One with no litres yet gets a sliver, so that it can be seen."""
        shares = [size or max(sum(self.sizes) / 20, 1) for size in self.sizes]
        scale = (self.width() - _CAB - 2) / (sum(shares) or 1)
        return [QRectF(_CAB + sum(shares[:n]) * scale, 2, each * scale, _TANK_HEIGHT) for n, each in enumerate(shares)]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for at, box in enumerate(self.boxes()):
            if box.contains(event.position()):
                self.picked.emit(at)

    def paintEvent(self, event: QPaintEvent) -> None:
        c, floor, right = colours(), _TANK_HEIGHT + 4, self.width()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            cab = QPainterPath(QPointF(2, floor + 4))
            for x, y in (
                (2, 30),
                (11, 12),
                (_CAB - 6, 12),
                (_CAB - 6, floor),
                (right - 6, floor),
                (right - 6, floor + 4),
            ):
                cab.lineTo(x, y)
            painter.fillPath(cab, QColor(c.edge))
            painter.setBrush(QColor(c.window))
            painter.drawPolygon([QPointF(8, 30), QPointF(14, 17), QPointF(28, 17), QPointF(28, 30)])
            painter.setBrush(QColor(c.muted))
            for x in 21, _CAB + 36, right - 62, right - 42:
                painter.drawEllipse(QPointF(x, floor + 7), 8, 8)
            for at, (box, size) in enumerate(zip(self.boxes(), self.sizes, strict=True)):
                is_current = at == self.current
                painter.setPen(QPen(QColor(c.accent if is_current else c.edge), 2 if is_current else 1))
                painter.setBrush(QColor(c.selection if is_current else c.card))
                painter.drawRoundedRect(box.adjusted(1, 0, -1, 0), 7, 7)
                painter.setPen(QColor(c.text))
                litres = tr("{litres} l", litres=number(size))
                fits = size and self.fontMetrics().horizontalAdvance(litres) < box.width() - 6
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, f"{at + 1}\n{litres}" if fits else str(at + 1))


class CompartmentsEdit(QWidget):
    rearranged = Signal(list)  # for each compartment, its number until now; None for a new one

    def __init__(self) -> None:
        super().__init__()
        self.drawing, self.total = _Drawing(), label(style="strong")
        self.add_button, self.remove_button = button(tr("Add")), button(tr("Remove"))
        self.forward_button, self.back_button = button(tr("← Forward")), button(tr("Back →"))
        self.boxes = [QLineEdit(self) for _ in range(MAX_COMPARTMENTS)]
        self._count = 0
        grid, actions = QGridLayout(), (self.add_button, self.remove_button, self.forward_button, self.back_button)
        vbox(self.drawing, grid, hbox(*actions, STRETCH, self.total), on=self, margins=(0, 2, 0, 4))
        for at, box in enumerate(self.boxes):
            box.setAlignment(RIGHT)
            box.setPlaceholderText(tr("litres"))
            box.setAccessibleName(tr("Litres of compartment {number}", number=at + 1))
            box.installEventFilter(self)
            box.textEdited.connect(self._edited)
            grid.addWidget(box, *divmod(at, _IN_A_ROW))
            grid.setColumnStretch(at % _IN_A_ROW, 1)
        for each in actions:
            each.setAutoDefault(False)
        self.setFocusProxy(self.boxes[0])
        self.drawing.picked.connect(self._pick)
        self.add_button.clicked.connect(self._add)
        self.remove_button.clicked.connect(self._remove)
        self.forward_button.clicked.connect(lambda: self._move(-1))
        self.back_button.clicked.connect(lambda: self._move(1))

    def show_sizes(self, sizes: Sequence[int]) -> None:
        self._show(list(map(str, sizes)) or [""])

    def cell(self) -> str | None:
        """Text that is no size is passed on as typed, to be refused with the reason."""
        return "+".join(str(_litres(text) or text) for text in self._texts() if text) or None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn and isinstance(watched, QLineEdit):
            self.drawing.current = self.boxes.index(watched)
            self._update()
        return False

    def _texts(self) -> list[str]:
        return [box.text().strip() for box in self.boxes[: self._count]]

    def _show(self, texts: Sequence[str]) -> None:
        self._count = len(texts)
        for at, box in enumerate(self.boxes):
            box.setText(texts[at] if at < len(texts) else "")
            box.setVisible(at < len(texts))
        self._update()

    def _edited(self, text: str) -> None:
        """A plus begins the next compartment, as in 7000+5000."""
        texts, at, parts = self._texts(), self.drawing.current, text.split("+")
        if len(parts) > 1 and texts[at] == text.strip() and len(texts) + len(parts) - 1 <= MAX_COMPARTMENTS:
            self._show([*texts[:at], *parts, *texts[at + 1 :]])
            numbers = range(1, len(texts) + 1)
            self.rearranged.emit([*numbers[: at + 1], *[None] * (len(parts) - 1), *numbers[at + 1 :]])
            self._pick(at + len(parts) - 1)
        self._update()

    def _pick(self, at: int) -> None:
        self.drawing.current = at
        self.boxes[at].setFocus()
        self.boxes[at].selectAll()
        self._update()

    def _add(self) -> None:
        texts = self._texts()
        self._show([*texts, texts[-1]])
        self.rearranged.emit([*range(1, len(texts) + 1), None])
        self._pick(len(texts))

    def _remove(self) -> None:
        texts, at = self._texts(), self.drawing.current
        self._show(texts[:at] + texts[at + 1 :])
        self.rearranged.emit([number for number in range(1, len(texts) + 1) if number != at + 1])
        self._pick(min(at, self._count - 1))

    def _move(self, step: int) -> None:
        texts, at = self._texts(), self.drawing.current
        texts[at], texts[at + step] = texts[at + step], texts[at]
        self._show(texts)
        self.rearranged.emit([{at: at + step, at + step: at}.get(n, n) + 1 for n in range(len(texts))])
        self._pick(at + step)

    def _update(self) -> None:
        self.drawing.sizes = list(map(_litres, self._texts()))
        self.drawing.update()
        self.total.setText(tr("Total {litres} l", litres=number(sum(self.drawing.sizes))))
        self.add_button.setEnabled(self._count < MAX_COMPARTMENTS)
        self.remove_button.setEnabled(self._count > 1)
        self.forward_button.setEnabled(self.drawing.current > 0)
        self.back_button.setEnabled(self.drawing.current < self._count - 1)


def _litres(text: str) -> int:
    value, is_number = QLocale().toInt(text)
    return value if is_number and 0 < value <= MAX_LITRES else 0
