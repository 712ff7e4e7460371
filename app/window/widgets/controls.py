"""Small widgets that several screens use."""

import html
from collections.abc import Callable, Iterable, Sequence

from PySide6.QtCore import QCoreApplication, QDate, QEvent, QObject, QPoint, QSize, Qt
from PySide6.QtGui import QAction, QHelpEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QBoxLayout,
    QDateEdit,
    QFrame,
    QLabel,
    QListWidget,
    QMenu,
    QPushButton,
    QSizePolicy,
    QTableView,
    QToolButton,
    QToolTip,
    QWidget,
)

from app.window.widgets.formats import date_pattern

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def label(text: str = "", style: str = "", wrap: bool = False) -> QLabel:
    """Always plain: Qt would otherwise take a name such as <b>x</b> for markup."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setObjectName(style)
    widget.setWordWrap(wrap)
    return widget


def tip(*lines: str) -> str:
    """A tooltip that shows users' text as it is."""
    return "<qt>" + "<br>".join(html.escape(line) for line in lines if line) + "</qt>"


def show_tooltip(widget: QWidget, event: QEvent, lines_at: Callable[[QPoint], Iterable[str]]) -> bool:
    """Answers the event if it asks for a tooltip. The lines are HTML, and are not wrapped."""
    if not (isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip):
        return False
    text = "<br>".join(lines_at(event.pos()))
    QToolTip.showText(event.globalPos(), text and f"<p style='white-space: pre'>{text}</p>", widget)
    return True


def restyle(widget: QWidget, style: str) -> None:
    if widget.objectName() != style:
        widget.setObjectName(style)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        QCoreApplication.sendEvent(widget, QEvent(QEvent.Type.StyleChange))


def action(parent: QObject, text: str, slot: Callable[[], object], keys: str = "") -> QAction:
    made = QAction(text, parent)
    made.setShortcut(QKeySequence(keys))
    made.triggered.connect(lambda: slot())
    return made


def bind(widget: QAbstractButton, to: QAction) -> None:
    """Makes a button stand for an action."""
    widget.clicked.connect(to.trigger)
    widget.setEnabled(to.isEnabled())
    to.enabledChanged.connect(widget.setEnabled)


def fill_menu(menu: QMenu, groups: Iterable[Sequence[QAction]]) -> None:
    for group in filter(None, groups):
        menu.addSeparator()
        menu.addActions(group)


def button(text: str, primary: bool = False) -> QPushButton:
    widget = QPushButton(text)
    widget.setObjectName("primary" if primary else "")
    return widget


def link(text: str = "") -> QToolButton:
    widget = QToolButton()
    widget.setText(text)
    widget.setObjectName("link")
    widget.setCursor(Qt.CursorShape.PointingHandCursor)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return widget


def panel(layout: QBoxLayout, style: str = "card", margins: tuple[int, int] = (12, 8)) -> QFrame:
    frame = QFrame()
    frame.setObjectName(style)
    frame.setLayout(layout)
    layout.setContentsMargins(*margins, *margins)
    return frame


class SideList(QListWidget):
    """For a side bar. It asks only for the width of its entries, in whatever font."""

    def __init__(self, entries: Sequence[str], least_letters: int = 0) -> None:
        super().__init__()
        self.addItems(entries)
        metrics = self.fontMetrics()
        for row in range(self.count()):
            self.item(row).setSizeHint(QSize(0, metrics.height() * 2))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        widest = max(map(metrics.horizontalAdvance, entries), default=0)
        self.setMinimumWidth(max(widest + 30, metrics.averageCharWidth() * least_letters + 20))


def plain_table() -> QTableView:
    view = QTableView()
    view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    view.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    view.setTabKeyNavigation(False)
    view.setAlternatingRowColors(True)
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.verticalHeader().hide()
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 10)
    view.horizontalHeader().setHighlightSections(False)
    view.horizontalHeader().setResizeContentsPrecision(60)
    return view


class _DayEdit(QDateEdit):
    def sizeHint(self) -> QSize:
        """Qt measures only the first and the last date allowed, and Polish has longer weekdays than theirs."""

        def widest(days: Iterable[QDate]) -> int:
            return max(self.fontMetrics().horizontalAdvance(self.textFromDateTime(day.startOfDay())) for day in days)

        week = (QDate(2027, 3, day) for day in range(22, 29))
        return super().sizeHint() + QSize(max(0, widest(week) - widest((self.minimumDate(), self.maximumDate()))), 0)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()


def day_edit() -> QDateEdit:
    edit = _DayEdit()
    edit.setCalendarPopup(True)
    edit.setDisplayFormat(date_pattern())
    return edit
