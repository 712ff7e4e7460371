"""Short news for the user, which the status bar and the board show."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from domain.messages import Message
from persistence.merging.clash import Clash


@dataclass(frozen=True)
class Dispute:
    """Changes of ours that have given way to someone else's."""

    clashes: Sequence[Clash]
    use_mine: Callable[[], object] | None = None
    keep_both: Callable[[], object] | None = None
    advice: Message | None = None


class Notifier(QObject):
    notified = Signal(str)
    file_written = Signal(object)
    disputed = Signal(object)

    def notify(self, text: str) -> None:
        self.notified.emit(text)

    def notify_written(self, path: Path) -> None:
        self.file_written.emit(path)

    def ask(self, dispute: Dispute) -> None:
        self.disputed.emit(dispute)
