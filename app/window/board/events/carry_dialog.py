"""Asks which unserved or short orders go to which day, and which are dropped."""

import datetime as dt
from collections.abc import Container, Mapping
from typing import cast

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QSpinBox, QTreeWidget, QTreeWidgetItem, QWidget

from app.services.plans.drafts import Review
from app.window.board.events import results
from app.window.board.order_notes import lines_with
from app.window.widgets import STRETCH, button, day_edit, hbox, label, number, qt_date
from app.window.widgets.dialogs import Form
from domain.errors import NotAllowed
from domain.messages import tr
from domain.model import Order

_LITRES = 4


class CarryDialog(Form):
    happened = Signal(object)  # an EventResult
    decided_some = Signal()  # and others are left

    def __init__(
        self, parent: QWidget, review: Review, candidates: Mapping[Order, int], chosen: Container[Order]
    ) -> None:
        super().__init__(parent, tr("Carry or drop what is not delivered"), tr("Carry"))
        self.review, plan, self._asks_for_all = review, review.plan, not any(order in chosen for order in candidates)
        self.drop_button, self.fault = button(tr("Drop")), label(style="bad", wrap=True)
        self.drop_button.setToolTip(tr("The ticked litres will not be delivered"))
        self.buttons.insertWidget(2, self.drop_button)
        self.cancel_button.setText(tr("Decide later"))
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
            why = tr("Not served") if order in unserved else tr("Short") if litres < order.litres else tr("Failed")
            item = QTreeWidgetItem(self.orders, [order.number, stations[order.station], order.product, why])
            item.setCheckState(0, Qt.CheckState.Checked if order in chosen or not chosen else Qt.CheckState.Unchecked)
            self._rows[order] = item, litres
            if order in unserved:
                item.setText(_LITRES, number(litres))
            else:  # some may be carried, and the rest dropped
                box = QSpinBox(minimum=1, maximum=litres, value=litres, singleStep=100)
                box.setGroupSeparatorShown(True)
                self.orders.setItemWidget(item, _LITRES, box)
                self._rows[order] = item, box
        for column in range(_LITRES):
            # Qt's own measure leaves out the style sheet's padding, and cuts the order numbers short.
            self.orders.resizeColumnToContents(column)
            self.orders.setColumnWidth(column, self.orders.columnWidth(column) + 16)

        self.body.addLayout(hbox(label(tr("Carry to")), self.day_edit, self.urgent_box, STRETCH))
        self.add_card(self.orders)
        note = tr("A carried line becomes a new order, with “(2)” after its number. This day's record stays true.")
        self.body.addWidget(label(note, "muted", wrap=True))
        self.body.addWidget(self.fault)
        self.fault.hide()
        self.resize(680, 400)
        self.drop_button.clicked.connect(lambda: self._decide(is_dropped=True))
        self.orders.itemChanged.connect(self._ticked)

    def accept(self) -> None:
        self._decide(is_dropped=False)

    def _decide(self, is_dropped: bool) -> None:
        review, litres = self.review, self.litres
        try:
            is_urgent = self.urgent_box.isChecked()
            result = (
                results.dropped(review, litres) if is_dropped else results.carried(review, litres, self.day, is_urgent)
            )
        except NotAllowed as refusal:
            self.fault.setText(str(refusal))
            self.fault.show()
            return
        super().accept()
        self.happened.emit(result)
        if self._asks_for_all and len(litres) < len(self._rows) and not result.wants_replan:
            self.decided_some.emit()

    def _ticked(self, item: QTreeWidgetItem) -> None:
        """Lines that go together are carried together."""
        order = next(order for order, (own, _) in self._rows.items() if own is item)
        for line in lines_with(self._plan, order):
            if line in self._rows:
                self._rows[line][0].setCheckState(0, item.checkState(0))
        for each in self.ok_button, self.drop_button:
            each.setEnabled(bool(self.litres))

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
