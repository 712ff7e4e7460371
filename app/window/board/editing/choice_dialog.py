"""What the dialogs that list the ways to make a change share: a table that is filled in the background."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QWidget

from app.window.board.state.board_model import BoardModel
from app.window.session import BackgroundTask, BackgroundWorker
from app.window.widgets import Field, RowModel, label, plain_table, plan_text
from app.window.widgets.dialogs import Form
from domain.messages import tr
from domain.model import ShiftId, Violation

PROBLEMS_NAMED = 3


class ChoiceDialog(Form):
    def __init__(self, board: BoardModel, parent: QWidget, heading: str, action: str) -> None:
        super().__init__(parent, heading, action)
        self.board, self.worker = board, BackgroundWorker(board.tasks, self, tr("Finding places"))
        self.note, self.model, self.table = label(style="muted"), RowModel(), plain_table()
        self.table.setModel(self.model)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.setWordWrap(True)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.verticalHeader().setMinimumSectionSize(self.table.verticalHeader().defaultSectionSize())
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.doubleClicked.connect(self.ok_button.click)

    def choose(self, choice: Any) -> None:
        raise NotImplementedError

    def done(self, result: int) -> None:
        self.worker.cancel()
        rows = self.table.selectionModel().selectedRows()
        super().done(result)
        if result and rows:
            self.choose(self.model.rows[rows[0].row()])

    def search(self, work: Callable[[BackgroundTask], Any], then: Callable[[Any], None]) -> None:
        self.worker.start(work, then)
        self.note.setText(tr("Trying the places…"))
        self.ok_button.setEnabled(False)
        self.model.show((), ())

    def show_choices(self, choices: Sequence[Any], fields: Sequence[Field]) -> None:
        self.model.show(choices, fields)
        for column in range(len(fields) - 1):
            self.table.resizeColumnToContents(column)
        self.table.selectRow(0)
        self.ok_button.setEnabled(bool(choices))


def verdict(broken: Iterable[Violation], at: ShiftId | None) -> str:
    problems = list(dict.fromkeys(plan_text.violation_text(violation, at) for violation in broken))
    if (more := len(problems) - PROBLEMS_NAMED) > 1:
        problems[PROBLEMS_NAMED:] = [tr("And {count} more", count=more)]
    return tr("No. {why}", why=". ".join(problems)) if problems else tr("Yes")
