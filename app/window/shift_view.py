"""One shift's trips, with times, products and compartments."""

from collections.abc import Sequence

from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from app.printing.content import window_text
from app.window.parts import LEFT, RIGHT, number
from app.window.theme import colours
from domain.hours import clock, length_of_time
from domain.plan import Break, Drop, Return, Shift, Stop, Trip

_LITRES = 5


class ShiftView(QTreeWidget):
    def __init__(self) -> None:
        super().__init__()
        what = (
            self.tr("Order"),
            self.tr("Product"),
            self.tr("Compartments"),
            self.tr("Litres"),
            self.tr("Window"),
        )
        self.setHeaderLabels([self.tr("Time"), self.tr("Place"), *what])
        self.headerItem().setTextAlignment(_LITRES, RIGHT)
        self.header().setDefaultAlignment(LEFT)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setUniformRowHeights(True)
        self.setIndentation(10)

    def show_shift(self, shift: Shift | None) -> None:
        self.clear()
        if shift is None:
            return
        for count, trip in enumerate(shift.trips, 1):
            top = self._add_heading(count, trip, shift)
            loading = self.tr("Load at {depot}").format(depot=trip.depot.label)
            self._add_muted(top, _span(trip.load_start, trip.load_end), loading)
            for step in shift.steps(trip):
                if isinstance(step, Break):
                    text = self.tr("Break, {length}").format(length=length_of_time(step.minutes))
                    self._add_muted(top, _span(step.start, step.start + step.minutes), text)
                elif isinstance(step, Return):
                    self._add_muted(top, clock(step.start), self.tr("Back at the depot"))
                else:
                    self._add_stop(top, step)
        self.expandAll()

    def _add_heading(self, count: int, trip: Trip, shift: Shift) -> QTreeWidgetItem:
        text = self.tr("Trip {count}  ·  {litres} l of {capacity}  ·  {kg} kg  ·  {km} km").format(
            count=count,
            litres=number(trip.litres),
            capacity=number(shift.tanker.capacity),
            kg=number(trip.kg),
            km=number(trip.km),
        )
        top = QTreeWidgetItem(self, [text])
        font = top.font(0)
        font.setBold(True)
        top.setFont(0, font)
        top.setBackground(0, QBrush(QColor(colours().window)))
        top.setFirstColumnSpanned(True)
        return top

    def _add_stop(self, top: QTreeWidgetItem, stop: Stop) -> None:
        lead = [_span(stop.start, stop.end), stop.station.label]
        for order in dict.fromkeys(drop.order for drop in stop.drops):
            drops = [drop for drop in stop.drops if drop.order == order]
            litres = number(sum(drop.litres for drop in drops))
            row = [*lead, order.number, order.product, _compartments(drops), litres, window_text(order)]
            QTreeWidgetItem(top, row).setTextAlignment(_LITRES, RIGHT)
            lead = ["", ""]

    def _add_muted(self, top: QTreeWidgetItem, *texts: str) -> None:
        item = QTreeWidgetItem(top, list(texts))
        for column in range(len(texts)):
            item.setForeground(column, QBrush(QColor(colours().muted)))


def _span(start: float, end: float) -> str:
    return "–".join(dict.fromkeys((clock(start), clock(end))))


def _compartments(drops: Sequence[Drop]) -> str:
    return ", ".join(str(drop.compartment or "?") for drop in drops)
