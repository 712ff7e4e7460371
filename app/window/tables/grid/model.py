"""A listing as Qt's views see it. Cells are formatted only when they are seen."""

import copy
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt

from app.window.tables.grid.listing import Listing, Positions
from app.window.widgets import LEFT, RIGHT, Index, tip
from domain.messages import tr

_ROOT = QModelIndex()
_DISPLAY, _ALIGNMENT, _TIP = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.TextAlignmentRole, Qt.ItemDataRole.ToolTipRole
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
_LONG_TEXT = 24


class GridModel(QAbstractTableModel):
    def __init__(self, rows: Listing) -> None:
        super().__init__()
        self.rows = rows

    def show(self, rows: Listing) -> None:
        self.beginResetModel()
        self.rows = rows
        self.endResetModel()

    def update(self, rows: Listing) -> None:
        """For the same rows and columns with other values. An open editor stays open."""
        self.rows = rows
        self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(rows.fields) - 1))

    def follow(self, rows: Listing, gone: Positions) -> None:
        """For the same columns and rows, less those that are gone, and perhaps more at the end. An editor stays."""
        for run in reversed(np.split(gone, np.flatnonzero(np.diff(gone) > 1) + 1)) if len(gone) else ():
            self.beginRemoveRows(_ROOT, run.item(0), run.item(-1))
            self.rows = copy.copy(self.rows)
            self.rows.order = np.delete(self.rows.order, run)
            self.endRemoveRows()
        if len(rows) > len(self.rows):
            self.beginInsertRows(_ROOT, len(self.rows), len(rows) - 1)
            self.rows = rows
            self.endInsertRows()
        self.update(rows)

    def value(self, index: Index) -> Any:
        return self.rows.fields[index.column()].value(self.rows[index.row()])

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows.fields)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if index.isValid() and self.rows.fields[index.column()].column else _FIXED

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _TIP):
            return None
        field = self.rows.fields[index.column()]
        text = field.text(self.value(index))
        if role == _DISPLAY:
            return text
        if field.is_compartments:
            return tip(text, tr("Double-click to arrange the compartments."))
        return tip(*text.splitlines()) if len(text) > _LONG_TEXT else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _ALIGNMENT, _TIP):
            return None
        if orientation == Qt.Orientation.Vertical:
            return section + 1 if role == _DISPLAY else RIGHT if role == _ALIGNMENT else None
        if section >= len(self.rows.fields):
            return None
        field = self.rows.fields[section]
        if role == _ALIGNMENT:
            return RIGHT if field.is_figure else LEFT
        return field.header if role == _DISPLAY else field.help or None
