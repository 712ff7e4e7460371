"""A short notification that floats over the board for a few seconds."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel, QWidget

from app.window.widgets.controls import restyle


class Toast(QLabel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def show_message(self, text: str, is_bad: bool, over: QWidget) -> None:
        parent = self.parentWidget()
        assert parent is not None
        self.setText("\n".join(text.splitlines()[:5]))
        restyle(self, "bad_toast" if is_bad else "toast")
        width = min(self.fontMetrics().size(0, self.text()).width() + 40, max(over.width() - 24, 420))
        self.resize(width, self.heightForWidth(width))
        foot = over.mapTo(parent, over.rect().bottomLeft())
        self.move(foot.x() + (over.width() - width) // 2, foot.y() - self.height() - 28)
        self.show()
        self.raise_()
        self._timer.start(3000 + 45 * len(self.text()))
