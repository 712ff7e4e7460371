"""What the plan lifts of each product at each depot, against its Daily limit."""

import datetime as dt
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QAbstractItemView, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from app.window.widgets import (
    FLUSH,
    LEFT,
    Field,
    Index,
    RowModel,
    colours,
    in_currency,
    number,
    plain_table,
    short_day_text,
    vbox,
)
from app.window.widgets.painting import draw_box, draw_elided
from domain.messages import tr
from domain.model import Plan, Supply
from domain.rules.checks.supply import lifted_by


class _Lifting(NamedTuple):
    row: Supply
    day: dt.date
    litres: int

    @property
    def left(self) -> int | None:
        """Below zero if the limit is broken."""
        return None if self.row.daily_limit is None else self.row.daily_limit - self.litres

    @property
    def state(self) -> str:
        if self.left is None:
            return ""
        text = tr("{litres} l over", litres=number(-self.left))
        return text if self.left < 0 else tr("{litres} l left", litres=number(self.left))


class _UseDelegate(QStyledItemDelegate):
    """A bar for the share of the limit that is used, and what is left."""

    def __init__(self, model: RowModel, parent: QWidget) -> None:
        super().__init__(parent)
        self.model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        lifting, box, c = self.model.rows[index.row()], QRectF(option.rect).adjusted(12, 0, -4, 0), colours()
        if lifting.left is not None:
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            share = lifting.litres / lifting.row.daily_limit if lifting.left > 0 else 1.0
            width = min(box.width() * 0.4, 120)
            for part, colour in (1.0, c.line), (share, c.alert if lifting.left < 0 else c.accent):
                draw_box(painter, QRectF(box.left(), box.center().y() - 3, width * part, 6), 3, colour)
            ink = c.alert if lifting.left < 0 else c.text
            draw_elided(painter, box.adjusted(width + 8, 0, 0, 0), lifting.state, ink, LEFT)
            painter.restore()


class SupplyTable(QWidget):
    """The rows are worked out only while it is on show."""

    def __init__(self) -> None:
        super().__init__()
        self._plan: Plan | None = None
        self.currency = ""
        self.model, self.table = RowModel(), plain_table()
        self.table.setModel(self.model)
        self.table.setAccessibleName(tr("Supply"))
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.setItemDelegateForColumn(7, _UseDelegate(self.model, self))
        vbox(self.table, on=self, margins=FLUSH)

    def show_plan(self, plan: Plan | None) -> None:
        self._plan = plan
        if self.isVisible():
            self._fill()

    def showEvent(self, event: object) -> None:
        self._fill()

    def _fill(self) -> None:
        if (plan := self._plan) is None:
            self.model.show((), ())
            return
        lifted, depots = lifted_by(plan.shifts), {depot.code: depot.label for depot in plan.depots}
        supply = [row for row in plan.supply if row.depot in depots]
        rows = [_Lifting(row, day, lifted[row.depot, row.product, day]) for day in plan.days for row in supply]
        rows.sort(key=lambda each: each.left is None)

        def surcharge(each: _Lifting) -> str:
            if (price := each.row.price) is None:
                return ""
            prices = (row.price for row in plan.supply if row.product == each.row.product and row.price is not None)
            return number(each.litres * (price - min(prices)))

        fields = [
            Field(tr("Day"), lambda each: short_day_text(each.day)),
            Field(tr("Depot"), lambda each: depots[each.row.depot]),
            Field(tr("Product"), lambda each: each.row.product),
            Field(in_currency(tr("Price"), self.currency), lambda each: _price(each.row.price, supply), True),
            Field(tr("Lifted, l"), lambda each: number(each.litres), True),
            Field(
                in_currency(tr("Surcharge"), self.currency),
                surcharge,
                True,
                tr("Above the product's lowest price. It is part of the cost."),
            ),
            Field(tr("Daily limit, l"), lambda each: "" if each.left is None else number(each.row.daily_limit), True),
            Field(tr("Use of the limit"), lambda each: each.state),
        ]
        scrolled = self.table.verticalScrollBar().value()
        self.model.show(rows, fields)
        self.table.setColumnHidden(0, len(plan.days) == 1)
        for column in range(len(fields) - 1):
            self.table.resizeColumnToContents(column)
        self.table.verticalScrollBar().setValue(scrolled)


def _price(price: float | None, supply: list[Supply]) -> str:
    """With as many decimals as any of the prices has, so that they line up."""
    decimals = max(len(f"{row.price or 0:.6f}".rstrip("0").partition(".")[2]) for row in supply)
    return "" if price is None else number(price, max(2, decimals))
