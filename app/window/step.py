"""One change that can be undone."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from PySide6.QtGui import QUndoCommand

from app.jobs.drafts import Draft
from domain.problem import Tables

if TYPE_CHECKING:
    from app.window.desk import Desk


class Step(QUndoCommand):
    """Holds the other state of what it changed, so that undoing and redoing are the same exchange."""

    def __init__(
        self, desk: "Desk", text: str, tables: Tables | None, drafts: Mapping[Draft, Draft], shown: Draft | None
    ) -> None:
        super().__init__(text.replace("\n", " "))
        self._desk, self._tables, self._drafts = desk, tables, drafts
        self._shown = (desk.shown, shown) if drafts else None

    def redo(self) -> None:
        self._exchange(1)

    def undo(self) -> None:
        self._exchange(0)

    def _exchange(self, side: int) -> None:
        desk, tables = self._desk, self._tables
        for draft, other in self._drafts.items():
            draft.exchange(other)
        self._tables = tables and desk.tables
        desk.settle(
            desk.filled_in(tables) if tables else desk.tables,
            list(self._drafts),
            self._shown[side] if self._shown else desk.shown,
        )
