"""Box layouts, written as the list of what is in them."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QLayout, QVBoxLayout, QWidget

BoxItem = QWidget | QLayout | tuple[QWidget | QLayout | None, int] | int
"""A widget or a layout, alone or with its stretch factor; or a gap in pixels."""

STRETCH = None, 0
Margins = tuple[int, int, int, int]
FLUSH = 0, 0, 0, 0


def hbox(*items: BoxItem, on: QWidget | None = None, spacing: int = -1, margins: Margins | None = None) -> QBoxLayout:
    return _arranged(QHBoxLayout(on) if on else QHBoxLayout(), items, spacing, margins)


def vbox(*items: BoxItem, on: QWidget | None = None, spacing: int = -1, margins: Margins | None = None) -> QBoxLayout:
    return _arranged(QVBoxLayout(on) if on else QVBoxLayout(), items, spacing, margins)


def add_to(layout: QBoxLayout, *items: BoxItem) -> None:
    for item in items:
        content, stretch = item if isinstance(item, tuple) else (item, 0)
        if content is None:
            layout.addStretch(stretch)
        elif isinstance(content, int):
            layout.addSpacing(content)
        elif isinstance(content, QLayout):
            layout.addLayout(content, stretch)
        else:
            layout.addWidget(content, stretch)


def _arranged(layout: QBoxLayout, items: tuple[BoxItem, ...], spacing: int, margins: Margins | None) -> QBoxLayout:
    layout.setSpacing(spacing)
    if margins:
        layout.setContentsMargins(*margins)
    add_to(layout, *items)
    return layout


def resize_within_screen(window: QWidget, width: int, height: int) -> None:
    """Leaves room for the title bar and the frame, whose size is not known until the window is shown."""
    window.resize(QSize(width, height).boundedTo(window.screen().availableSize() - QSize(20, 60)))
