"""Small widgets and formats that several screens use."""

import datetime as dt
import html
from collections.abc import Callable, Iterable, Sequence

from PySide6.QtCore import QCoreApplication, QDate, QEvent, QLocale, QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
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
    QWidget,
)

from domain.model.settings import Objective
from solver.methods import DEFAULT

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


def side_list(entries: Sequence[str], least_letters: int = 0) -> QListWidget:
    """For a side bar. It asks only for the width of its entries, in whatever font."""
    made = QListWidget()
    made.addItems(entries)
    metrics = made.fontMetrics()
    for row in range(made.count()):
        made.item(row).setSizeHint(QSize(0, metrics.height() * 2))
    made.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
    widest = max(map(metrics.horizontalAdvance, entries), default=0)
    made.setMinimumWidth(max(widest + 30, metrics.averageCharWidth() * least_letters + 20))
    return made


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


def number(value: float, decimals: int | None = 0) -> str:
    """In the user's locale. With no `decimals`, as many as the value has."""
    if decimals is None:
        decimals = len(f"{value:.6f}".rstrip("0").partition(".")[2])
    locale = QLocale()
    locale.setNumberOptions(QLocale.NumberOption.DefaultNumberOptions)
    return locale.toString(float(value), "f", decimals)


def pairs_text(count: int) -> str:
    if count == 1:
        return QCoreApplication.translate("parts", "1 pair")
    return QCoreApplication.translate("parts", "{count} pairs").format(count=number(count))


def qt_date(day: dt.date) -> QDate:
    return QDate(day.year, day.month, day.day)


DAY_FORMAT = "ddd d MMM yyyy"


def day_edit() -> QDateEdit:
    edit = QDateEdit()
    edit.setCalendarPopup(True)
    edit.setDisplayFormat(DAY_FORMAT)
    return edit


def day_text(first: dt.date, last: dt.date | None = None) -> str:
    return " – ".join(QLocale().toString(qt_date(day), DAY_FORMAT) for day in dict.fromkeys((first, last or first)))


def objective_name(objective: Objective) -> str:
    return {
        Objective.COST: QCoreApplication.translate("parts", "Lowest cost"),
        Objective.DISTANCE: QCoreApplication.translate("parts", "Fewest km"),
        Objective.FUEL: QCoreApplication.translate("parts", "Least fuel"),
        Objective.TRIPS: QCoreApplication.translate("parts", "Fewest trips"),
        Objective.TANKERS: QCoreApplication.translate("parts", "Fewest tankers"),
    }[objective]


def measure_name(objective: Objective) -> str:
    """What a search's values are in."""
    return {
        Objective.COST: QCoreApplication.translate("parts", "Cost"),
        Objective.FUEL: QCoreApplication.translate("parts", "Litres burnt"),
    }.get(objective, QCoreApplication.translate("parts", "Km"))


def method_name(name: str) -> str:
    return "TankRoute" if name == DEFAULT else name
