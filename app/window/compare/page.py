"""The screen that holds the two comparisons."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from app.window.compare.methods_tab import MethodsTab
from app.window.compare.trade_off_tab import TradeOffTab
from app.window.session import PlansModel, SearchRunner, TablesModel
from app.window.widgets.controls import label
from app.window.widgets.formats import day_text
from app.window.widgets.layouts import FLUSH, vbox
from app.window.widgets.plan_controls import PlanControls
from domain.messages import tr


class ComparePage(QWidget):
    adopted = Signal()

    def __init__(self, tables: TablesModel, plans: PlansModel, searches: SearchRunner, controls: PlanControls) -> None:
        super().__init__()
        self.controls = controls
        self.methods = MethodsTab(tables, plans, searches, controls)
        self.trade_off = TradeOffTab(tables, plans, searches, controls)
        self.tabs, self.note = QTabWidget(), label(style="muted")
        self.tabs.addTab(self.methods, tr("Methods and objectives"))
        self.tabs.addTab(self.trade_off, tr("Trips against km"))
        vbox(label(tr("Compare"), "title"), self.note, (self.tabs, 1), on=self, margins=FLUSH)
        for tab in self.methods, self.trade_off:
            tab.adopted.connect(self.adopted)
        controls.days_changed.connect(self.clear)
        tables.replaced.connect(self.clear)  # one database's plans must not be adopted into another
        self.clear()

    def clear(self) -> None:
        days = day_text(*self.controls.days)
        self.note.setText(tr("For advanced use, on the orders of {days}. Choose other days under Plan.", days=days))
        for tab in self.methods, self.trade_off:
            tab.clear()
