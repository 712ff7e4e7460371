"""The changes that can be undone."""

from collections.abc import Callable, Collection
from typing import Any

from PySide6.QtGui import QUndoCommand, QUndoStack

from app.services.drafts import Draft
from app.window.session.tasks import T

UNDO_STEPS, UNDO_PLANS = 200, 20


class UndoCommand(QUndoCommand):
    """Holds the other state of what it changed. `exchange` puts a state in place, and returns the one it replaced."""

    def __init__(self, text: str, exchange: Callable[[T], T], state: T, drafts: Collection[Draft]) -> None:
        super().__init__(text.replace("\n", " "))
        self._exchange: Callable[[Any], Any] = exchange
        self._state: object = state
        self.drafts = drafts

    def redo(self) -> None:
        if self._state is not None:
            self._state = self._exchange(self._state)

    def undo(self) -> None:
        self.redo()

    def expire(self) -> None:
        """Frees its plans. With no text, it is not offered."""
        self._state, self.drafts = None, ()
        self.setText("")


def expire_old_commands(stack: QUndoStack) -> None:
    """A plan can take megabytes, so Undo reaches back through only so many. They all stay in the database."""
    plans: set[Draft] = set()
    for at in reversed(range(stack.index())):
        command = stack.command(at)
        assert isinstance(command, UndoCommand)
        plans.update(command.drafts)
        if len(plans) > UNDO_PLANS:
            command.expire()
