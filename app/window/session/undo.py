"""The changes that can be undone."""

from collections.abc import Callable, Collection
from typing import Any

from PySide6.QtGui import QUndoCommand, QUndoStack

from app.services.plans.drafts import Draft
from app.window.session.tasks import T
from domain.errors import NotAllowed
from domain.messages import Message

UNDO_STEPS, UNDO_PLANS = 200, 20


class UndoCommand(QUndoCommand):
    """Holds the other state of what it changed. `exchange` puts a state in place, and returns the one it replaced.

    It raises NotAllowed if that would take back someone else's work. The step then leaves the stack.
    """

    def __init__(
        self,
        text: str,
        exchange: Callable[[T], T],
        state: T,
        drafts: Collection[Draft],
        refused: Callable[[str, NotAllowed], object],
    ) -> None:
        super().__init__(text.replace("\n", " "))
        self._exchange: Callable[[Any], Any] = exchange
        self.state: Any = state
        self.drafts, self._refused = drafts, refused
        self.obstacle: Message | None = None

    def redo(self) -> None:
        try:
            if self.obstacle:
                raise NotAllowed(self.obstacle)
            if self.state is not None:
                self.state = self._exchange(self.state)
        except NotAllowed as refusal:
            self.setObsolete(True)
            self._refused(self.text(), refusal)

    def undo(self) -> None:
        self.redo()

    def expire(self) -> None:
        """Frees its plans. With no text, it is not offered."""
        self.state, self.drafts = None, ()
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


def block_commands(stack: QUndoStack, draft: Draft, why: Message) -> None:
    """Each holds a whole earlier state of the plan."""
    for command in map(stack.command, range(stack.count())):
        if isinstance(command, UndoCommand) and draft in command.drafts:
            command.obstacle = why
