"""One change that can be undone."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from PySide6.QtGui import QUndoCommand, QUndoStack

from app.services.drafts import Draft
from domain.model.tables import Tables

if TYPE_CHECKING:
    from app.window.session.session import Desk

UNDO_STEPS, UNDO_PLANS = 200, 20


class Step(QUndoCommand):
    """Holds the other state of what it changed, so that undoing and redoing are the same exchange."""

    def __init__(
        self, desk: "Desk", text: str, tables: Tables | None, drafts: Mapping[Draft, Draft], shown: Draft | None
    ) -> None:
        super().__init__(text.replace("\n", " "))
        self._desk, self._tables, self.drafts = desk, tables, drafts
        self._shown = (desk.shown, shown) if drafts else None

    def redo(self) -> None:
        self._exchange(1)

    def undo(self) -> None:
        self._exchange(0)

    def expire(self) -> None:
        """Lets go of its plans. With no text, it is not offered."""
        self._tables, self.drafts, self._shown = None, {}, None
        self.setText("")

    def _exchange(self, side: int) -> None:
        desk, tables = self._desk, self._tables
        for draft, other in self.drafts.items():
            draft.exchange(other)
        self._tables = tables and desk.tables
        desk.settle(
            desk.filled_in(tables) if tables else desk.tables,
            list(self.drafts),
            self._shown[side] if self._shown else desk.shown,
        )


def expire_old_steps(history: QUndoStack) -> None:
    """A plan can take megabytes, so Undo reaches back through only so many. They all stay in the database."""
    plans: set[Draft] = set()
    for at in reversed(range(history.index())):
        step = history.command(at)
        assert isinstance(step, Step)
        plans.update(step.drafts)
        if len(plans) > UNDO_PLANS:
            step.expire()
