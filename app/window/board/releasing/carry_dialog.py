"""Asks which unserved or failed orders go to which day."""

import datetime as dt
from collections.abc import Container, Mapping
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QSpinBox, QTreeWidget, QTreeWidgetItem, QWidget

from app.window.board.order_notes import lines_with
from app.window.widgets import STRETCH, day_edit, hbox, label, number, qt_date
from app.window.widgets.dialogs import Form
from domain.messages import tr
from domain.model import Order, Plan

_LITRES = 4


class CarryDialog(Form):
    def __init__(self, parent: QWidget, plan: Plan, candidates: Mapping[Order, int], chosen: Container[Order]) -> None:
        super().__init__(parent, tr("Carry orders to another day"), tr("Carry"))
        self.day_edit = day_edit()
        self.day_edit.setDate(qt_date(plan.last_day + dt.timedelta(days=1)))
        self.day_edit.setMinimumDate(qt_date(plan.first_day))
        self.urgent_box = QCheckBox(tr("Make them urgent"))
        self.orders = QTreeWidget()
        self.orders.setRootIsDecorated(False)
        self.orders.setHeaderLabels([tr("Order"), tr("Station"), tr("Product"), tr("Why"), tr("Litres")])
        stations = {s.code: s.label for s in (*(u.station for u in plan.unserved), *(s.station for s in plan.stops))}
        unserved = {entry.order for entry in plan.unserved}
        self._plan, chosen = plan, {line for order in candidates if order in chosen for line in lines_with(plan, order)}
        self._rows: dict[Order, tuple[QTreeWidgetItem, QSpinBox | int]] = {}
        for order, litres in candidates.items():
            why = tr("Not served") if order in unserved else tr("Failed")
            item = QTreeWidgetItem(self.orders, [order.number, stations[order.station], order.product, why])
            item.setCheckState(0, Qt.CheckState.Checked if order in chosen or not chosen else Qt.CheckState.Unchecked)
            self._rows[order] = item, litres
            if order in unserved:
                item.setText(_LITRES, number(litres))
            else:  # some of a failed order may have gone into the tank
                box = QSpinBox(minimum=1, maximum=litres, value=litres, singleStep=100)
                box.setGroupSeparatorShown(True)
                self.orders.setItemWidget(item, _LITRES, box)
                self._rows[order] = item, box
        for column in range(_LITRES):
            # Qt's own measure leaves out the style sheet's padding, and cuts the order numbers short.
            self.orders.resizeColumnToContents(column)
            self.orders.setColumnWidth(column, self.orders.columnWidth(column) + 16)

        self.body.addLayout(hbox(label(tr("To")), self.day_edit, self.urgent_box, STRETCH))
        self.add_card(self.orders)
        note = tr("Each becomes a new order, with “(2)” after its number. This day's record stays as it is.")
        self.body.addWidget(label(note, "muted", wrap=True))
        self.resize(640, 380)
        self.orders.itemChanged.connect(self._ticked)

    def _ticked(self, item: QTreeWidgetItem) -> None:
        """Lines that go together are carried together."""
        order = next(order for order, (own, _) in self._rows.items() if own is item)
        for line in lines_with(self._plan, order):
            if line in self._rows:
                self._rows[line][0].setCheckState(0, item.checkState(0))
        self.ok_button.setEnabled(bool(self.litres))

    @property
    def day(self) -> dt.date:
        return cast(dt.date, self.day_edit.date().toPython())

    @property
    def litres(self) -> dict[Order, int]:
        return {
            order: amount if isinstance(amount, int) else amount.value()
            for order, (item, amount) in self._rows.items()
            if item.checkState(0) == Qt.CheckState.Checked
        }
