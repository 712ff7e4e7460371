"""Short news for the user, which the status bar and the board show."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal


class Notifier(QObject):
    notified = Signal(str)
    file_written = Signal(object)

    def notify(self, text: str) -> None:
        self.notified.emit(text)

    def notify_written(self, path: Path) -> None:
        self.file_written.emit(path)
