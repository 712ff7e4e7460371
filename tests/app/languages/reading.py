"""What a window says, and what of that does not fit."""

import html
import re

from PySide6.QtCore import QCoreApplication, QEvent, QPoint, QRect, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractScrollArea,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QTabBar,
    QWidget,
)

_PROPERTIES = "text", "title", "toolTip", "placeholderText", "accessibleName", "windowTitle", "suffix", "prefix"
_ROLES = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole
SCREEN = 1366, 768


def _visible(window):
    return [window, *(each for each in window.findChildren(QWidget) if each.isVisible())]


def texts(window):
    """Of its widgets, actions and models, without markup. The plots' own menus are never shown."""
    found = []
    actions = (each for each in window.findChildren(QAction) if "pyqtgraph" not in type(each.parent()).__module__)
    for each in *_visible(window), *actions:
        found += map(each.property, _PROPERTIES)
        if isinstance(each, QTabBar):
            found += map(each.tabText, range(each.count()))
        elif isinstance(each, QComboBox):
            found += map(each.itemText, range(each.count()))
        elif isinstance(each, QHeaderView):
            found += (each.model().headerData(n, each.orientation(), r) for n in range(each.count()) for r in _ROLES)
        elif isinstance(each, QAbstractItemView) and each.model():
            found += _cells(each, each.rootIndex())
    return {plain(text) for text in found if isinstance(text, str)}


def plain(text):
    return html.unescape(re.sub(r"<[^>]*>", " ", text))


def _cells(view, parent):
    model = view.model()
    for row in range(min(model.rowCount(parent), 30)):
        column = 0
        while (index := model.index(row, column, parent)).isValid():
            yield from map(index.data, _ROLES)
            column += 1
        if view.inherits("QTreeView"):
            yield from _cells(view, model.index(row, 0, parent))


def cut_off(window):
    for _ in range(3):  # a new size reaches one enclosing layout each round
        QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
    least = window.minimumSizeHint().expandedTo(window.size())
    if least.width() > SCREEN[0] or least.height() > SCREEN[1]:
        yield f"the window needs {least.width()} x {least.height()}"
    for each in _visible(window)[1:]:
        if text := _cut_text(each):
            yield text


def _cut_text(widget):
    width = widget.fontMetrics().horizontalAdvance
    if isinstance(widget, QLabel) and widget.wordWrap():
        return widget.heightForWidth(widget.width()) > widget.height() + 1 and widget.text()
    if isinstance(widget, QLabel | QAbstractButton):
        return (widget.sizeHint().width() > widget.width() + 1 or _is_outside(widget)) and widget.text()
    if isinstance(widget, QComboBox) and not widget.isEditable():
        return width(widget.currentText()) > widget.width() - 24 and widget.currentText()
    if isinstance(widget, QLineEdit):
        room = widget.width() - (40 if widget.isClearButtonEnabled() else 16)
        return not widget.text() and width(widget.placeholderText()) > room and widget.placeholderText()
    if isinstance(widget, QTabBar):
        return widget.sizeHint().width() > widget.width() + 1 and " | ".join(map(widget.tabText, range(widget.count())))
    if isinstance(widget, QHeaderView) and widget.orientation() == Qt.Orientation.Horizontal:
        titles = {at: str(widget.model().headerData(at, widget.orientation()) or "") for at in range(widget.count())}
        shown = ((at, line) for at, text in titles.items() for line in text.split("\n") if widget.sectionSize(at))
        return " | ".join(line for at, line in shown if width(line) > widget.sectionSize(at) - 4)
    return ""


def _is_outside(widget):
    """Of a parent that cannot be scrolled."""
    parent = widget.parentWidget()
    return not isinstance(parent.parentWidget(), QAbstractScrollArea) and not parent.rect().contains(
        QRect(widget.mapToParent(QPoint()), widget.size())
    )
