"""What goes wrong only under the style sheet."""

import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtWidgets import QStyle, QStyleOptionViewItem, QTableView

from app.window.widgets import apply_theme, day_edit


@pytest.fixture(autouse=True)
def theme(qapp):
    sheet, palette = qapp.styleSheet(), qapp.palette()
    apply_theme(qapp, "light")
    yield
    qapp.setStyleSheet(sheet)
    qapp.setPalette(palette)


@pytest.mark.parametrize("locale", ["en_GB", "pl_PL", "de_DE"])
def test_a_calendar_has_room_for_the_days_names(qtbot, locale):
    qtbot.addWidget(edit := day_edit())
    edit.calendarWidget().setLocale(QLocale(locale))
    edit.show()
    qtbot.mouseClick(edit, Qt.MouseButton.LeftButton, pos=QPoint(edit.width() - 8, edit.height() // 2))
    view, option = edit.calendarWidget().findChild(QTableView), QStyleOptionViewItem()
    assert view.isVisible()
    for column in range(7):
        index = view.model().index(0, column)
        option.rect = view.visualRect(index)
        room = view.style().subElementRect(QStyle.SubElement.SE_ItemViewItemText, option, view)
        assert room.width() >= view.fontMetrics().horizontalAdvance(index.data()) + 6  # Qt's own margins
    edit.calendarWidget().window().hide()
