"""Questions, file choosers, and the list of what is wrong with a file."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths, Qt
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QHBoxLayout,
    QHeaderView,
    QMessageBox,
    QVBoxLayout,
    QWidget,
)

from app.window.widgets.controls import button, label, panel, plain_table
from app.window.widgets.row_model import Field, RowModel
from domain.errors import Fault
from domain.messages import msg, tr
from persistence.database import connection

FAULTS_WRAPPED = 500  # measuring more rows than this would freeze the window


def preferences() -> QSettings:
    return QSettings(str(connection.data_folder() / "window.ini"), QSettings.Format.IniFormat)


def confirm(parent: QWidget, question: str, action: str) -> bool:
    box = QMessageBox(QMessageBox.Icon.Question, "TankRoute", question, QMessageBox.StandardButton.Cancel, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    yes = box.addButton(action, QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(QMessageBox.StandardButton.Cancel)
    box.exec()
    return box.clickedButton() is yes


def offer(parent: QWidget, heading: str, text: str, choices: Mapping[str, Callable[[], object]]) -> None:
    """Asks what to do, with a button for each choice. Enter and Esc choose none."""
    form = Form(parent, heading, "")
    form.ok_button.hide()
    form.cancel_button.setText(tr("Not now"))
    form.body.addWidget(label(text, wrap=True))
    for at, (name, choice) in enumerate(choices.items(), 1):
        each = button(name, primary=at == 1)
        each.clicked.connect(form.accept)
        each.clicked.connect(lambda *_, choice=choice: choice())
        form.buttons.insertWidget(at, each)
    form.cancel_button.setDefault(True)
    form.cancel_button.setFocus()
    form.setMinimumWidth(560)
    form.open()


def dismiss_questions(window: QWidget) -> None:
    """Closes the open dialogs: each holds the tables as they were when it was opened, and would restore those."""
    for dialog in reversed(window.findChildren(QDialog)):
        if dialog.isVisible() and not getattr(dialog, "is_informative", False):
            dialog.reject()


def pick(parent: QWidget, question: str, options: Sequence[str], action: str) -> str | None:
    form, box = Form(parent, question, action), QComboBox()
    box.addItems(options)
    form.body.addWidget(box)
    box.setFocus()
    chosen: list[str] = []
    form.accepted.connect(lambda: chosen.append(box.currentText()))
    form.exec()
    return chosen[0] if chosen else None


def choose_workbooks(parent: QWidget) -> list[Path]:
    kinds = tr("Tables (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt);;All files (*)")
    paths = list(map(Path, QFileDialog.getOpenFileNames(parent, tr("Import"), str(_folder("import")), kinds)[0]))
    if paths:
        preferences().setValue("folders/import", str(paths[0].parent))
    return paths


def choose_target(parent: QWidget, title: str, name: str) -> Path | None:
    """The file gets the suffix that `name` has."""
    suffix = Path(name).suffix
    kinds = {".pdf": "PDF (*.pdf)", ".xlsx": "Excel (*.xlsx)"}[suffix]
    chosen = QFileDialog.getSaveFileName(parent, title, str(_folder("export") / name), kinds)[0]
    if not chosen:
        return None
    path = Path(chosen if chosen.lower().endswith(suffix) else chosen + suffix)
    if path != Path(chosen) and path.exists():  # the chooser asked only about the name as typed
        question = tr("{file} already exists. Replace it?", file=path.name)
        if not confirm(parent, question, tr("Replace")):
            return None
    preferences().setValue("folders/export", str(path.parent))
    return path


def choose_database(parent: QWidget) -> Path | None:
    title, kinds = tr("Open a database"), tr("TankRoute (*.db);;All files (*)")
    if chosen := QFileDialog.getOpenFileName(parent, title, str(_folder("database")), kinds)[0]:
        preferences().setValue("folders/database", str(Path(chosen).parent))
    return Path(chosen) if chosen else None


def choose_new_database(parent: QWidget, title: str, name: str = "TankRoute") -> Path | None:
    """Never an existing file: someone may be working in it."""
    start, unasked = str(_folder("database") / f"{name}.db"), QFileDialog.Option.DontConfirmOverwrite
    chosen = QFileDialog.getSaveFileName(parent, title, start, "TankRoute (*.db)", "", unasked)[0]
    if not chosen:
        return None
    path = Path(chosen if chosen.lower().endswith(".db") else chosen + ".db").absolute()
    if path.exists():
        heading = tr("{file} exists already.", file=path.name)
        remedy = msg("A database never replaces a file. Choose another name.")
        FaultsDialog(parent, heading, [Fault(remedy)]).open()
        return None
    preferences().setValue("folders/database", str(path.parent))
    return path


def _folder(purpose: str) -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folder = Path(str(preferences().value(f"folders/{purpose}", documents)))
    return folder if folder.is_dir() else Path.home()


class Form(QDialog):
    """A heading, a `body` to fill, and a row of `buttons`."""

    def __init__(self, parent: QWidget, heading: str, action: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("TankRoute")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.heading = label(heading, "strong", wrap=True)
        self.ok_button, self.cancel_button = button(action, primary=True), button(tr("Cancel"))
        self.body, self.buttons = QVBoxLayout(), QHBoxLayout()
        self.body.setSpacing(10)
        self.buttons.addStretch()
        self.buttons.addWidget(self.ok_button)
        self.buttons.addWidget(self.cancel_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(18, 16, 18, 14)
        layout.setSpacing(12)
        layout.addWidget(self.heading)
        layout.addLayout(self.body, 1)
        layout.addLayout(self.buttons)
        self.ok_button.setDefault(True)
        self.ok_button.clicked.connect(self.accept)
        self.cancel_button.clicked.connect(self.reject)

    def add_card(self, widget: QWidget, margins: tuple[int, int] = (4, 4)) -> None:
        card = QVBoxLayout()
        card.addWidget(widget)
        self.body.addWidget(panel(card, margins=margins), 1)


class FaultsDialog(Form):
    """Accepted only through `action`, if one is offered."""

    is_informative = True

    def __init__(self, parent: QWidget, heading: str, faults: Sequence[Fault], action: str = "") -> None:
        super().__init__(parent, heading, action)
        self.faults = faults
        if len(faults) > 2 or any(fault.row for fault in faults):
            self.add_card(self._table(), margins=(6, 4))
            self.resize(900, min(560, 190 + 44 * len(faults)))
        else:
            self.body.addWidget(label("\n\n".join(map(str, faults)), wrap=True), 1)
            self.setMinimumWidth(520)

        copy, self.action_button, self.close_button = button(tr("Copy")), self.ok_button, self.cancel_button
        copy.clicked.connect(lambda: QApplication.clipboard().setText("\n".join(map(str, faults))))
        self.buttons.insertWidget(0, copy)
        self.setTabOrder(copy, self.action_button)
        self.action_button.setVisible(bool(action))
        self.close_button.setText(tr("Close"))
        self.close_button.setObjectName("" if action else "primary")
        self.close_button.setDefault(True)
        self.close_button.setFocus()

    def _table(self) -> QWidget:
        self.model, view = RowModel(), plain_table()
        fields = [
            Field(tr("File"), lambda fault: Path(fault.file).name),
            Field(tr("Sheet"), lambda fault: fault.sheet),
            Field(tr("Row"), lambda fault: str(fault.row or "")),
            Field(tr("What is wrong, and what to do"), lambda fault: fault.message.without_options()),
        ]
        fields = [field for field in fields if any(map(field.text, self.faults))]
        self.model.show(self.faults, fields)
        view.setModel(self.model)
        view.setWordWrap(True)
        view.resizeColumnsToContents()
        for at in range(len(fields) - 1):
            view.setColumnWidth(at, min(view.columnWidth(at) + 14, 220))
        view.horizontalHeader().setSectionResizeMode(len(fields) - 1, QHeaderView.ResizeMode.Stretch)
        view.verticalHeader().setMinimumSectionSize(view.verticalHeader().defaultSectionSize())
        if len(self.faults) <= FAULTS_WRAPPED:
            view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        else:
            view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() * 2 + 10)
        return view
