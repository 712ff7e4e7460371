"""Close the day: the grid, its totals, and saving it as one step."""

import datetime as dt

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QKeyEvent
from PySide6.QtWidgets import QWidget

from app.window.closing.grid import ClosingGrid
from app.window.closing.model import ENTERED, LITRES, ClosingModel
from app.window.closing.sheet import ClosingSheet, TypedCells
from app.window.session import TablesModel
from app.window.widgets import STRETCH, action, day_text, dialogs, hbox, label, link, number, plan_text, restyle
from app.window.widgets.layouts import resize_within_screen
from domain.errors import NotAllowed
from domain.messages import tr, tr_n
from domain.model import Plan


class ClosingDialog(dialogs.Form):
    def __init__(self, parent: QWidget, plan: Plan, tables: TablesModel, now: dt.datetime, typed: TypedCells) -> None:
        """What is typed and neither saved nor given up stays in `typed`, for the next time."""
        super().__init__(parent, tr("Close {days}", days=day_text(*plan.span)), "")
        self.tables, self.sheet = tables, ClosingSheet(plan, tables.current, now, typed)
        self._before = tables.current  # what others record meanwhile is not in the grid, and must not be overwritten
        self.model = ClosingModel(self.sheet)
        self.grid, self.totals, self.note = ClosingGrid(self.model), label(style="strong"), label(wrap=True)
        self.all_link, self.none_link = link(tr("Tick all shifts")), link(tr("Tick none"))
        advice = label(tr("Type only what differs from the plan. 0 litres is a failed delivery."))
        self.body.addLayout(hbox(advice, STRETCH, self.all_link, 8, self.none_link))
        self.add_card(self.grid)
        self.body.addWidget(self.note)
        self.buttons.insertWidget(0, self.totals)
        self.ok_button.setToolTip(tr("Record the ticked shifts (Ctrl+S)"))
        self.addAction(action(self, "", self.ok_button.click, "Ctrl+S"))
        resize_within_screen(self, 1240, 700)

        self.all_link.clicked.connect(lambda: self.model.choose(set(plan.by_shift_id)))
        self.none_link.clicked.connect(lambda: self.model.choose(set()))
        self.cancel_button.clicked.disconnect()
        self.cancel_button.clicked.connect(self.close)
        self.model.edited.connect(self._add_up)
        self.grid.selectionModel().currentChanged.connect(self._explain)
        first = (at for at, row in enumerate(self.sheet.rows) if row.line and row.shift.shift_id in self.sheet.chosen)
        self.grid.go_to(next(first, 1), LITRES)
        self._add_up()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self.close() if event.key() == Qt.Key.Key_Escape else super().keyPressEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.grid.finish_typing()
        if any((row.key, what) in self.sheet.typed for row in self.sheet.rows for what in row.planned):
            if not dialogs.confirm(self, tr("What you have typed is not recorded yet. Discard it?"), tr("Discard")):
                event.ignore()
                return
            self.sheet.forget(self.sheet.rows)
        super().closeEvent(event)

    def accept(self) -> None:
        self.grid.finish_typing()
        rows = self.sheet.chosen_rows
        if wrong := next((row for row in rows if row.faults), None):
            self.grid.go_to(
                self.sheet.rows.index(wrong), next(c for c, what in ENTERED.items() if what in wrong.faults)
            )
            return
        try:
            tables = self.sheet.applied(self._before)
        except NotAllowed as refusal:
            if named := next((row for row in rows if row.line and f" {row.line.order.label}" in str(refusal)), None):
                self.grid.go_to(self.sheet.rows.index(named), LITRES)
            self._say(str(refusal), True)
            return
        if tables != self._before:
            self.tables.change(tr("Close the day"), tables, based_on=self._before)
        self.sheet.forget(rows)
        super().accept()

    def _add_up(self) -> None:
        rows, count = self.sheet.chosen_rows, len(self.sheet.chosen)
        planned = sum(row.line.litres - row.line.offered for row in rows if row.line)  # those are loaded once
        delivered = sum(row.litres for row in rows)
        text = tr(
            "Ordered {ordered} l · planned {planned} l · delivered {delivered} l",
            ordered=number(sum(row.ordered for row in rows)),
            planned=number(planned),
            delivered=number(delivered),
        )
        self.totals.setText(text + (f" ({plan_text.signed(delivered - planned)})" if delivered != planned else ""))
        self.totals.setToolTip(tr("For the ticked shifts. Litres carried from another order are not ordered again."))
        shifts = len(self.sheet.plan.shifts)
        some = tr("Record {count} of {shifts} shifts", count=count, shifts=shifts)
        self.ok_button.setText(some if count < shifts else tr_n("Record {count} shift", "Record {count} shifts", count))
        self.ok_button.setEnabled(count > 0)
        self._explain()

    def _explain(self) -> None:
        keys = tr(
            "Enter goes down, and Tab across. Times: 930 or 9:30. Del puts the plan's figure back. "
            "Space ticks a shift. Ctrl+S records."
        )
        fault = self.model.fault(self.grid.currentIndex())
        self._say(fault or keys, bool(fault))

    def _say(self, text: str, is_bad: bool) -> None:
        self.note.setText(text)
        restyle(self.note, "bad" if is_bad else "muted")
