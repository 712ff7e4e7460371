"""A read-only table model over any sequence. Cells are formatted only when they are seen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from app.window.widgets.controls import LEFT, RIGHT

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


@dataclass(frozen=True)
class Field:
    header: str
    text: Callable[[Any], str]
    is_figure: bool = False
    help: str = ""
    colour: Callable[[Any], str] | None = None  # of a swatch before the text


class RowModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.rows: Any = ()
        self.fields: Sequence[Field] = ()

    def show(self, rows: Any, fields: Sequence[Field]) -> None:
        self.beginResetModel()
        self.rows, self.fields = rows, fields
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.fields)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.fields[index.column()].text(self.rows[index.row()])
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return RIGHT if self.fields[index.column()].is_figure else LEFT
        if role == Qt.ItemDataRole.DecorationRole and (colour := self.fields[index.column()].colour):
            return QColor(colour(self.rows[index.row()]))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.fields):
            return None
        field = self.fields[section]
        roles: dict[int, Any] = {
            Qt.ItemDataRole.DisplayRole: field.header,
            Qt.ItemDataRole.TextAlignmentRole: RIGHT if field.is_figure else LEFT,
            Qt.ItemDataRole.ToolTipRole: field.help or None,
        }
        return roles.get(role)
