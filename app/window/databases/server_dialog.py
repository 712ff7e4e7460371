"""Asks for a database on a server, and tries it before it is used."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from app.window.databases.server_fields import ServerFields
from app.window.session import BackgroundWorker, TaskQueue
from app.window.widgets import add_to, button, dialogs, label, restyle
from domain.errors import UserError
from domain.messages import Message, msg, sentences, tr
from persistence.database.errors import PasswordNeeded
from persistence.database.location import ServerAddress
from persistence.database.server import passwords
from persistence.database.server.database import ServerState, probe

_WIDTH = 600


class ConnectDialog(dialogs.Form):
    chosen = Signal(object, object)  # the address, and a warning or None

    def __init__(self, parent: QWidget, tasks: TaskQueue, address: ServerAddress) -> None:
        super().__init__(parent, tr("Connect to a server"), tr("Connect"))
        self.tasks, self.fields, self.test_button = tasks, ServerFields(address), button(tr("&Test"))
        self.about = label(tr("Whoever looks after the office's PostgreSQL server has these details."), "muted", True)
        self.verdict, self.worker = label(wrap=True), BackgroundWorker(tasks, self)
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.verdict.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.verdict.setMinimumHeight(2 * self.fontMetrics().lineSpacing())  # so that the buttons stay where they are
        self.fields.remember.setChecked(bool(dialogs.preferences().value("remember password", True, bool)))
        self.test_button.setAutoDefault(False)
        self.buttons.insertWidget(0, self.test_button)
        add_to(self.body, self.about, self.fields, (self.verdict, 1))
        self.setMinimumWidth(_WIDTH)
        self.setTabOrder(self.fields.browse_button, self.test_button)
        self.setTabOrder(self.test_button, self.ok_button)
        self.setTabOrder(self.ok_button, self.cancel_button)
        self.fields.focus_first_blank()

        self.test_button.clicked.connect(self._test)
        self.fields.changed.connect(self._forget_verdict)

    def judge(self, found: ServerState) -> Message:
        """What a test says of it. Raises `UserError` if it will not do."""
        if not found.is_set_up:
            return msg("The database is empty, and will be set up when you connect.")
        if found.is_read_only:
            return msg("This user may look, export and print, but not change anything.")
        return msg("This user may read and change the data.")

    def accept(self) -> None:
        is_remembered = self.fields.remember.isChecked()

        def work(address: ServerAddress) -> Message | None:
            if not is_remembered:
                passwords.forget(address)
            self.judge(probe(address))
            try:
                if is_remembered and address.password:
                    passwords.remember(address, address.password)
            except UserError as error:
                return error.faults[0].message
            return None

        def done(address: ServerAddress, warning: Message | None) -> None:
            dialogs.preferences().setValue("remember password", is_remembered)
            dialogs.Form.accept(self)
            self.chosen.emit(address, warning)

        self._try(work, done)

    def done(self, result: int) -> None:
        self.worker.cancel()
        super().done(result)

    def show_error(self, error: Exception) -> None:
        if not isinstance(error, UserError):
            self._say("")
            self.tasks.report_error(self.heading.text(), error)
        elif isinstance(error, PasswordNeeded):
            self._say(str(error.faults[0].message) if error.was_refused else tr("Type your password."), "alert")
            self.fields.password.setFocus()
            self.fields.password.selectAll()
        else:
            self._say("\n".join(str(fault.message) for fault in error.faults), "alert")

    def _test(self) -> None:
        def work(address: ServerAddress) -> Message:
            found = probe(address)
            works = msg("The connection works, and is encrypted.")
            if not found.is_encrypted:
                works = msg("The connection works, but is not encrypted.")
            return sentences(works, self.judge(found))

        self._try(work, lambda _, verdict: self._say(str(verdict), "good"))

    def _try(
        self, work: Callable[[ServerAddress], Message | None], then: Callable[[ServerAddress, Message | None], object]
    ) -> None:
        try:
            address = self.fields.address()
        except UserError as error:
            self.show_error(error)
            return

        self.worker.start(lambda task: work(address), lambda result: then(address, result), self.show_error)
        self._say(tr("Trying {server}…", server=address.name), "muted")

    def _forget_verdict(self) -> None:
        """It was of other details, as is the answer that may be on its way."""
        self.worker.cancel()
        self._say("")

    def _say(self, text: str, style: str = "") -> None:
        restyle(self.verdict, style)
        self.verdict.setText(text)
        layout = self.layout()
        assert layout is not None
        for each in self.fields.layout(), layout:
            each and each.activate()
        width = max(self.width(), _WIDTH)
        if (height := layout.totalHeightForWidth(width)) != self.height():
            self.resize(width, height)


class SaveOnServerDialog(ConnectDialog):
    def __init__(self, parent: QWidget, tasks: TaskQueue, address: ServerAddress) -> None:
        super().__init__(parent, tasks, address)
        self.heading.setText(tr("Save on a server"))
        self.about.setText(tr("All tables and plans are copied into an empty database there, and you go on in it."))
        self.ok_button.setText(tr("Save"))

    def judge(self, found: ServerState) -> Message:
        if found.has_data:
            raise UserError(msg("This database has data in it, which is never replaced. Choose an empty one."))
        if found.is_read_only:
            raise UserError(msg("This user may not write in that database. Choose one who may, such as its owner."))
        return msg("The database is empty.")
