"""What a first start offers."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from app.window.widgets.controls import button, label, panel
from domain.messages import tr
from resources.files import ICON


class Welcome(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.demo_button = button(tr("Open the demo"), primary=True)
        self.import_button = button(tr("Import a file…"))
        self.template_button = button(tr("Save a blank template…"))
        self.open_button = button(tr("Open a database…"))
        offers = (
            (
                tr("Try it"),
                tr("Plan tomorrow for an invented haulier. It stays apart from your data."),
            ),
            (
                tr("Use your data"),
                tr("Read your depots, stations, tankers and orders from Excel, or drop a file here."),
            ),
            (
                tr("Start from scratch"),
                tr("Get a workbook to fill in, with a note on every column."),
            ),
        )
        cards = QHBoxLayout()
        cards.setSpacing(16)
        cards.addStretch()
        actions = self.demo_button, self.import_button, self.template_button
        for (heading, text), action in zip(offers, actions, strict=True):
            column = QVBoxLayout()
            column.setSpacing(10)
            column.addWidget(label(heading, "strong"))
            column.addWidget(label(text, "muted", wrap=True), 1, Qt.AlignmentFlag.AlignTop)
            column.addWidget(action)
            card = panel(column, margins=(20, 20))
            card.setFixedWidth(self.fontMetrics().averageCharWidth() * 38)
            cards.addWidget(card)
        cards.addStretch()

        icon = label()
        icon.setPixmap(QIcon(str(ICON)).pixmap(80, 80))
        subtitle = label(tr("From the day's orders to a route sheet for every driver."), "muted")
        layout = QVBoxLayout(self)
        layout.addStretch(2)
        for widget in icon, label(tr("Welcome to TankRoute"), "title"), subtitle:
            layout.addWidget(widget, 0, Qt.AlignmentFlag.AlignHCenter)
        layout.addSpacing(28)
        layout.addLayout(cards)
        layout.addSpacing(20)
        joining = QHBoxLayout()
        joining.addStretch()
        joining.addWidget(label(tr("Does your office use TankRoute already?"), "muted"))
        joining.addWidget(self.open_button)
        joining.addStretch()
        layout.addLayout(joining)
        layout.addStretch(3)
