"""What a first start offers."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QWidget

from app.window.widgets import STRETCH, button, hbox, label, panel, vbox
from domain.messages import tr
from resources.files import ICON


class Welcome(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.demo_button = button(tr("Open the demo"), primary=True)
        self.import_button = button(tr("Import a file…"))
        self.template_button, self.type_button = button(tr("Save a blank template…")), button(tr("Type them in here"))
        self.open_button, self.connect_button = button(tr("Open a database…")), button(tr("Connect to a server…"))
        offers = {
            tr("Try it"): tr("Plan tomorrow for an invented haulier. It stays apart from your data."),
            tr("Use your data"): tr("Read your depots, stations, tankers and orders from Excel, or drop a file here."),
            tr("Start from scratch"): tr("A depot, your stations, tankers and orders are all that it takes."),
        }
        buttons = [self.demo_button], [self.import_button], [self.type_button, self.template_button]
        cards = map(self._card, offers, offers.values(), buttons)
        icon = label()
        icon.setPixmap(QIcon(str(ICON)).pixmap(80, 80))
        subtitle = label(tr("From the day's orders to a route sheet for every driver."), "muted")
        head = icon, label(tr("Welcome to TankRoute"), "title"), subtitle
        question = label(tr("Does your office use TankRoute already?"), "muted")
        joining = hbox(STRETCH, question, self.open_button, self.connect_button, STRETCH)
        layout = vbox((None, 2), *head, 28, hbox(STRETCH, *cards, STRETCH, spacing=16), 20, joining, (None, 3), on=self)
        for widget in head:
            layout.setAlignment(widget, Qt.AlignmentFlag.AlignHCenter)

    def _card(self, heading: str, text: str, buttons: Sequence[QWidget]) -> QWidget:
        explanation = label(text, "muted", wrap=True)
        layout = vbox(label(heading, "strong"), (explanation, 1), *buttons, spacing=10)
        layout.setAlignment(explanation, Qt.AlignmentFlag.AlignTop)
        card = panel(layout, margins=(20, 20))
        card.setFixedWidth(self.fontMetrics().averageCharWidth() * 42)
        return card
