"""The tanks in a list, each with a gauge."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QEvent, QLineF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QAbstractItemView,
    QButtonGroup,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from app.window.stock.rows import SIGNS, TankState, urgency_name
from app.window.widgets import (
    FLUSH,
    STRETCH,
    Field,
    Index,
    RowModel,
    button,
    colours,
    hbox,
    label,
    number,
    panel,
    plain_table,
    short_day_text,
    tip,
    vbox,
)
from app.window.widgets.icons import Icon, icon
from app.window.widgets.painting import draw_box, round_pen
from domain.folding import folded
from domain.messages import tr
from domain.model import TankKey
from domain.stock.proposals import Urgency

_STATE, _GAUGE, _FLAGS = 0, 3, 10
_LETTERS = 16, 23, 14, 9, 8, 9, 9, 17, 10, 9  # the columns' least widths
_ALL, _FLAGGED = "all", "flagged"


def _fields(day: dt.date | None) -> list[Field]:
    return [
        Field(tr("For {day}", day=short_day_text(day)) if day else "", lambda row: urgency_name(row.urgency)),
        Field(tr("Station"), lambda row: row.station),
        Field(tr("Tank"), lambda row: row.name),
        Field(tr("Gauge"), lambda row: "", help=tr("The level, out of the capacity. The mark is the reserve.")),
        Field(
            tr("Level"),
            lambda row: number(round(row.level, -1)) if row.projection else "",
            True,
            tr("As forecast from the last trusted reading"),
        ),
        Field(tr("Reserve"), lambda row: number(row.tank.reserve), True),
        Field(tr("Capacity"), lambda row: number(row.tank.capacity), True),
        Field(tr("Reaches reserve"), lambda row: row.reserve_text, help=tr("As expected, with what is released")),
        Field(tr("Sells a day"), lambda row: number(row.projection.daily_sales) if row.projection else "", True),
        Field(
            tr("Coming"), lambda row: number(row.coming) if row.coming else "", True, tr("Released, and still to come")
        ),
        Field(tr("Flags"), lambda row: row.flag_name, help=tr("Select the tank, or point at it, to see why")),
    ]


class _TankModel(RowModel):
    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        row, column = self.rows[index.row()], index.column()
        if role == Qt.ItemDataRole.DecorationRole and column == _STATE:
            return icon(SIGNS[row.urgency])
        if role == Qt.ItemDataRole.DecorationRole and column == _FLAGS and row.flags:
            return icon(Icon.WARNING)
        if role == Qt.ItemDataRole.ToolTipRole:
            return tip(row.station, row.name, *map(str, row.flags))
        return super().data(index, role)


class _Gauge(QStyledItemDelegate):
    def __init__(self, model: RowModel) -> None:
        super().__init__(model)
        self.model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        c, row, box = colours(), self.model.rows[index.row()], QRectF(option.rect).adjusted(6, 8, -6, -8)
        level, reserve = (box.width() * min(1, litres / row.tank.capacity) for litres in (row.level, row.tank.reserve))
        colour = {Urgency.MUST_GO: c.alert, Urgency.COULD_GO: c.warm}.get(row.urgency, c.good)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_box(painter, box, 3, c.line)
        draw_box(painter, QRectF(box.left(), box.top(), level, box.height()), 3, colour)
        painter.setPen(round_pen(c.text, 1.5))
        painter.drawLine(QLineF(box.left() + reserve, box.top() - 3, box.left() + reserve, box.bottom() + 3))
        painter.restore()


class TankList(QWidget):
    picked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.rows: Sequence[TankState] = ()
        self._key: TankKey | None = None
        self.search = QLineEdit(placeholderText=tr("Find a station or a product"), clearButtonEnabled=True)
        self.search.setFixedWidth(self.fontMetrics().horizontalAdvance(self.search.placeholderText()) + 50)
        self.buttons = {kind: button("") for kind in (_ALL, *SIGNS, _FLAGGED)}
        self.status, self._group = label(style="muted"), QButtonGroup(self)
        for each in self.buttons.values():
            each.setCheckable(True)
            self._group.addButton(each)
        self.buttons[_ALL].setChecked(True)
        self.model, self.table = _TankModel(), plain_table()
        self.table.setAccessibleName(tr("Tanks"))
        self.table.setModel(self.model)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.setItemDelegateForColumn(_GAUGE, _Gauge(self.model))
        self.table.horizontalHeader().setStretchLastSection(True)
        self.show_rows(())
        for column, letters in enumerate(_LETTERS):
            least = self.table.horizontalHeader().sectionSizeHint(column)
            if column == _STATE:
                least = max(self.fontMetrics().horizontalAdvance(urgency_name(kind)) for kind in SIGNS) + 44
            self.table.setColumnWidth(column, max(least, letters * self.fontMetrics().horizontalAdvance("0")))
        filters = hbox(self.search, 6, *self.buttons.values(), STRETCH, self.status, spacing=5)
        vbox(filters, (panel(vbox(self.table), margins=(3, 3)), 1), on=self, spacing=8, margins=FLUSH)

        self.search.textChanged.connect(self._filter)
        self._group.buttonClicked.connect(self._filter)
        self.table.selectionModel().selectionChanged.connect(self._selected)

    @property
    def selected(self) -> TankState | None:
        chosen = self.table.selectionModel().selectedRows()
        return self.model.rows[chosen[0].row()] if chosen else None

    def show_rows(self, rows: Sequence[TankState]) -> None:
        self.rows = rows
        self._filter()

    def show_flagged(self) -> None:
        self.search.clear()
        self.buttons[_FLAGGED].click()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self._filter()

    def _filter(self) -> None:
        """A tank that the dispatcher chose stays selected, wherever a change has moved it. Otherwise the first is."""
        words = folded(self.search.text()).split()
        found = [row for row in self.rows if all(word in row.words for word in words)]
        counts = Counter(kind for row in found for kind in _kinds(row))
        names: dict[str | None, str] = {kind: urgency_name(kind) for kind in SIGNS}
        names |= {_ALL: tr("All"), _FLAGGED: tr("Flagged")}
        for kind, sign in (*SIGNS.items(), (_FLAGGED, Icon.WARNING)):
            self.buttons[kind].setIcon(icon(sign))
        for kind, each in self.buttons.items():
            each.setText(tr("{name} ({count})", name=names[kind], count=number(counts[kind])))
            if each.isChecked():
                found = [row for row in found if kind in _kinds(row)]
        self.buttons[None].setVisible(counts[None] > 0 or self.buttons[None].isChecked())
        key, scrolled = self._key, self.table.verticalScrollBar().value()
        place = self.table.currentIndex().row()
        self.model.show(found, _fields(self.rows[0].day if self.rows else None))
        self.table.verticalScrollBar().setValue(scrolled)
        if found:
            self.table.selectRow(next((at for at, row in enumerate(found) if row.tank.key == key), 0))
            if self.table.currentIndex().row() == place:  # it has not moved, so neither does the view
                self.table.verticalScrollBar().setValue(scrolled)
        else:
            self.picked.emit()
        self._key = key

    def keep_selected(self) -> None:
        self._key = row.tank.key if (row := self.selected) else self._key

    def _selected(self) -> None:
        self.keep_selected()
        self.picked.emit()


def _kinds(row: TankState) -> list[str | None]:
    return [_ALL, row.urgency, *([_FLAGGED] if row.flags else [])]
