"""Suggestions for what is typed into a drop-down, whatever its case and accents."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QCompleter

from app.window.widgets.row_model import Index
from domain.folding import folded

_FOLDED = Qt.ItemDataRole.UserRole + 1


class _FoldingCompleter(QCompleter):
    def splitPath(self, path: str) -> list[str]:
        return [folded(path)]

    def pathFromIndex(self, index: Index) -> str:
        return str(index.data())


def suggest_entries(box: QComboBox) -> None:
    """For an editable box that has all its entries: lists those that contain what has been typed."""
    for at in range(box.count()):
        box.setItemData(at, folded(box.itemText(at)), _FOLDED)
    completer = _FoldingCompleter(box.model(), box)
    completer.setCompletionRole(_FOLDED)
    completer.setFilterMode(Qt.MatchFlag.MatchContains)
    box.setCompleter(completer)
    if popup := completer.popup():
        popup.setObjectName("suggestions")
