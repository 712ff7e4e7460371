"""The fields of a server's address."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFileDialog, QFormLayout, QLineEdit, QWidget

from app.window.widgets import FLUSH, button, hbox, label
from domain.errors import UserError
from domain.messages import Message, msg, tr
from persistence.database.location import ServerAddress, is_url, location_of

_MODE, _CERTIFICATE = "sslmode", "sslrootcert"
_CHECKING = "verify-ca", "verify-full"
_MODES = {
    "": msg("As this computer is set up; usually, if the server offers it"),
    "require": msg("Always (require)"),
    "verify-ca": msg("Always, and check the certificate (verify-ca)"),
    "verify-full": msg("Always, and check the certificate and the name (verify-full)"),
    "prefer": msg("If the server offers it (prefer)"),
    "allow": msg("Only if the server demands it (allow)"),
    "disable": msg("Never (disable)"),
}


class ServerFields(QWidget):
    changed = Signal()

    def __init__(self, address: ServerAddress) -> None:
        super().__init__()
        self.host = QLineEdit(placeholderText=tr("Its name, or paste a postgresql:// address"))
        self.port, self.database, self.user = QLineEdit(placeholderText="5432"), QLineEdit(), QLineEdit()
        self.password = QLineEdit(echoMode=QLineEdit.EchoMode.Password)
        self.remember = QCheckBox(tr("&Remember the password on this computer"))
        self.mode, self.others = QComboBox(), label(style="muted", wrap=True)
        self.certificate = QLineEdit(placeholderText=tr("The certificate authority's file"))
        self.browse_button = button(tr("Browse…"))
        self.browse_button.setAutoDefault(False)
        self.port.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 9)
        for mode, text in _MODES.items():
            self.mode.addItem(str(text), mode)
        self._lay_out()
        self._fill(address)

        for edit in self.host, self.port, self.database, self.user, self.password, self.certificate:
            edit.textChanged.connect(self.changed)
        self._typed = self.host.text()
        self.host.textChanged.connect(self._host_changed)
        self.host.editingFinished.connect(self._take_url)
        self.mode.currentIndexChanged.connect(self._mode_changed)
        self.browse_button.clicked.connect(self._browse)

    def address(self) -> ServerAddress:
        """Raises `UserError`, with the focus on the field that is at fault."""
        if is_url(self.host.text()):
            self.host.setFocus()
            self._fill(self._url())
        host, port, database = (edit.text().strip() for edit in (self.host, self.port, self.database))
        certificate = self.certificate.text().strip().strip('"') if self._has_certificate else ""
        options = {**dict(self._given.options), _MODE: self.mode.currentData(), _CERTIFICATE: certificate}
        if re.fullmatch(r"[\w.-]+:\w+", host) and not port:
            host, port = host.split(":")
        if not (host or "service" in options):
            raise _fault(self.host, msg("Type the server's name. Whoever looks after it can tell you."))
        if not host.startswith("/") and (host.count(":") == 1 or any(sign in host for sign in "/@= ")):
            raise _fault(self.host, msg("Under Server, type only its name, or a whole postgresql:// address."))
        if port and not (port.isdecimal() and 0 < int(port) < 2**16):
            raise _fault(self.port, msg("The port is a number from 1 to 65535. Left blank, it is usually 5432."))
        if not (database or "service" in options):
            raise _fault(self.database, msg("Type the name of the database on that server."))
        return replace(
            self._given,
            host=host.strip("[]"),
            port=int(port) if port else None,
            database=database,
            user=self.user.text().strip(),
            password=self.password.text(),
            options=(*options.items(),),
        )

    def focus_first_blank(self) -> None:
        edits = self.host, self.database, self.user
        next((edit for edit in edits if not edit.text()), self.password).setFocus()

    @property
    def _has_certificate(self) -> bool:
        """One that an address came with counts in other modes too, so it is shown."""
        mode = self.mode.currentData()
        return mode in _CHECKING or (mode != "disable" and _CERTIFICATE in dict(self._given.options))

    def _lay_out(self) -> None:
        self._form = form = QFormLayout(self)
        form.setContentsMargins(*FLUSH)
        form.setHorizontalSpacing(12)
        form.setVerticalSpacing(8)

        def caption(text: str, edit: QWidget) -> QWidget:
            made = label(text)
            made.setBuddy(edit)
            made.setMinimumHeight(edit.sizeHint().height())  # or it stands above the middle of its field
            return made

        server = hbox((self.host, 1), 6, caption(tr("P&ort"), self.port), self.port, spacing=8)
        self._certificate_row = hbox((self.certificate, 1), self.browse_button, spacing=8)
        form.addRow(caption(tr("&Server"), self.host), server)
        form.addRow(caption(tr("&Database"), self.database), self.database)
        form.addRow(caption(tr("&User"), self.user), self.user)
        form.addRow(caption(tr("&Password"), self.password), self.password)
        form.addRow("", self.remember)
        form.addRow(caption(tr("&Encryption"), self.mode), self.mode)
        form.addRow(caption(tr("Certi&ficate"), self.certificate), self._certificate_row)
        form.addRow("", self.others)

    def _fill(self, address: ServerAddress) -> None:
        self._given, options = address, dict(address.options)
        self.host.setText(address.host)
        self.port.setText(str(address.port or ""))
        self.database.setText(address.database)
        self.user.setText(address.user)
        self.password.setText(address.password)
        self.certificate.setText(options.pop(_CERTIFICATE, ""))
        mode = options.pop(_MODE, "")
        if mode not in _MODES:  # the test refuses it; another in its place might be less safe
            self.mode.addItem(mode, mode)
        self.mode.setCurrentIndex(self.mode.findData(mode))
        self.others.setText(tr("Also used: {options}", options=", ".join(map("=".join, options.items()))))
        self._form.setRowVisible(self.others, bool(options))
        self._mode_changed()

    def _url(self) -> ServerAddress:
        address = location_of(self.host.text())
        assert isinstance(address, ServerAddress)
        return address

    def _host_changed(self, text: str) -> None:
        """A pasted address is taken apart at once, so that no password in it stays on screen."""
        earlier, self._typed = self._typed, text
        if text[:-1] != earlier and len(text) != len(earlier) - 1:
            self._take_url()

    def _take_url(self) -> None:
        if is_url(self.host.text()):
            with suppress(UserError):  # Test and Connect say what is wrong with it
                self._fill(self._url())

    def _mode_changed(self) -> None:
        self._form.setRowVisible(self._certificate_row, self._has_certificate)
        self.changed.emit()

    def _browse(self) -> None:
        kinds = tr("Certificates (*.crt *.pem *.cer);;All files (*)")
        if chosen := QFileDialog.getOpenFileName(self, tr("Choose the certificate"), str(Path.home()), kinds)[0]:
            self.certificate.setText(chosen)


def _fault(edit: QLineEdit, cause: Message) -> UserError:
    edit.setFocus()
    edit.selectAll()
    return UserError(cause)
