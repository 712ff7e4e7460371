"""Above the trips, once the day is released: what the dispatcher needs when the phone rings."""

from PySide6.QtWidgets import QMenu, QWidget

from app.window.board.events.actions import EventActions
from app.window.widgets import FLUSH, bind, button, fill_menu, hbox
from domain.messages import tr


class DayBar(QWidget):
    def __init__(self, events: EventActions) -> None:
        super().__init__()
        self.setObjectName("controls")
        self.board = events.board
        self.find_button, self.events_button = button(tr("Find…")), button(tr("What happened?"))
        self.close_button, menu = button(tr("Close the day…")), QMenu(self)
        self.find_button.setToolTip(tr("Find an order, a station, a tanker or a driver (Ctrl+F)"))
        self.events_button.setToolTip(tr("Enter a delay, a breakdown, an absence, or the litres that a station took"))
        self.close_button.setToolTip(tr("Enter the litres, times and km from the drivers' sheets (F8)"))
        fill_menu(menu, events.groups)
        self.events_button.setMenu(menu)
        self.events_button.setObjectName("with_menu")
        bind(self.find_button, events.find)
        bind(self.close_button, events.close_day)
        hbox(self.find_button, (self.events_button, 1), self.close_button, on=self, spacing=5, margins=FLUSH)
        for signal in self.board.changed, self.board.tasks.busy_changed:
            signal.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        plan = None if self.board.tasks.is_searching else self.board.plan
        self.setVisible(bool(plan and self.board.tables.current.progress.plans_for(plan.span)))
