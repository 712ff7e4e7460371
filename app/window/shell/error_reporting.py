"""Tells the dispatcher what has gone wrong, and what can be done about it."""

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication, QPlainTextEdit, QWidget

from app.log import log_error, log_file
from app.window.databases.recovery import DatabaseRecovery
from app.window.session import Notifier
from app.window.widgets import add_to, button, dialogs, label
from domain.errors import UserError
from domain.messages import tr
from persistence.database.errors import Conflict, Damaged

MOST_SHOWN = 3  # of one error; a fault in drawing would otherwise come back as soon as its message was closed


class ErrorReporter(QObject):
    caught = Signal(object)

    def __init__(self, recovery: DatabaseRecovery, notifier: Notifier, window: QWidget) -> None:
        super().__init__(window)
        self.recovery, self.notifier, self.window = recovery, notifier, window
        self._counts: dict[tuple[object, ...], int] = {}
        self._dialog: ErrorDialog | None = None
        self.caught.connect(self._caught, Qt.ConnectionType.QueuedConnection)

    def catch(self, error: BaseException) -> None:
        """For an error that nothing handled, on any thread."""
        self.caught.emit(error)

    def report(self, doing: str, error: BaseException) -> None:
        """With no `doing`, it was the saving of changes."""
        if isinstance(error, Damaged):
            self.recovery.from_damage(error.path)
        elif isinstance(error, Conflict) and not doing:
            self.recovery.from_conflict(error)
        elif not isinstance(error, UserError):
            self._show(log_error(error, doing))
        elif self.recovery.databases.offer_to_connect(error):
            pass
        elif doing:
            dialog = dialogs.FaultsDialog(self.window, tr("That was not possible. Nothing has changed."), error.faults)
            dialog.setWindowTitle(doing)
            dialog.open()
        else:
            heading = tr("Your latest changes could not be saved. They are still on screen.")
            dialog = dialogs.FaultsDialog(self.window, heading, error.faults, tr("Save elsewhere…"))
            dialog.accepted.connect(self.recovery.databases.save_as, Qt.ConnectionType.QueuedConnection)
            dialog.open()

    def _caught(self, error: BaseException) -> None:
        trace = error.__traceback__
        while trace and trace.tb_next:
            trace = trace.tb_next
        where = (type(error), trace.tb_frame.f_code, trace.tb_lineno) if trace else (type(error),)
        self._counts[where] = self._counts.get(where, 0) + 1
        if self._counts[where] <= MOST_SHOWN:
            self.report("TankRoute", error) if isinstance(error, UserError) else self._show(log_error(error))
        else:
            self.notifier.notify(tr("The same error has come again. Restart TankRoute when you can."))

    def _show(self, entry: str) -> None:
        if self._dialog is None:
            self._dialog = ErrorDialog(self.window)
            self._dialog.finished.connect(self._closed)
            self._dialog.open()
        self._dialog.details.appendPlainText(entry)

    def _closed(self) -> None:
        self._dialog = None


class ErrorDialog(dialogs.Form):
    is_informative = True

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, tr("Something went wrong inside TankRoute."), tr("Carry on"))
        text = tr(
            "The last step may not have been done, so check it. Your saved work is safe, and you can carry on. "
            "Please send these details to whoever looks after TankRoute."
        )
        self.details, self.copy_button = QPlainTextEdit(), button(tr("Copy the details"))
        self.details.setReadOnly(True)
        self.details.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        where = label(tr("They are also in {file}", file=log_file()), "muted", wrap=True)
        add_to(self.body, label(text, wrap=True), (self.details, 1), where)
        self.buttons.insertWidget(0, self.copy_button)
        self.cancel_button.hide()
        self.ok_button.setFocus()
        self.resize(640, 380)
        self.copy_button.clicked.connect(lambda: QApplication.clipboard().setText(self.details.toPlainText()))
