"""Shows what two people have changed in different ways, and asks whose change is to stand."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QPushButton, QWidget

from app.window.session import TaskQueue
from app.window.session.notifier import Dispute
from app.window.widgets import Field, RowModel, button, label, plain_table, plan_text
from app.window.widgets.dialogs import Form
from domain.messages import some, tr
from persistence.merging.clash import Clash, ClashColumn

ROWS_SHOWN, REASONS_SHOWN = 10, 4
_Row = tuple[Clash, ClashColumn | None]


class ClashDialog(Form):
    """It comes unasked, perhaps amid typing, so no key presses a button until one has been given the focus."""

    def __init__(self, parent: QWidget, dispute: Dispute, tasks: TaskQueue) -> None:
        super().__init__(parent, _heading(dispute), "")
        self._tasks, self._unchosen = tasks, dispute.keep_both
        has_choice = dispute.use_mine or dispute.keep_both
        rows: list[_Row] = [(clash, column) for clash in dispute.clashes for column in clash.columns]
        rows += [(clash, None) for clash in dispute.clashes if rows and not clash.columns]
        self.model, self.table = RowModel(), plain_table()
        if rows:
            self._add_table(rows)
        reasons = list(dict.fromkeys(str(clash.reason) for clash in dispute.clashes if clash.reason))
        state = (
            tr("Theirs stands until you choose. Your other changes are kept.")
            if has_choice
            else tr("Theirs stands. Your other changes are kept.")
        )
        advice = str(dispute.advice) if dispute.advice else state
        self.note = label("\n".join([*reasons[:REASONS_SHOWN], advice]), wrap=True)
        self.body.addWidget(self.note)
        self.ok_button.hide()
        self.mine_button = self._choice(tr("Use mine"), dispute.use_mine)
        self.both_button = self._choice(tr("Keep both"), dispute.keep_both)
        self.both_button.setToolTip(tr("Yours becomes a new draft"))
        self.cancel_button.setText(tr("Keep theirs") if has_choice else tr("Close"))
        self.cancel_button.clicked.disconnect()
        self.cancel_button.clicked.connect(self.accept)
        self.ok_button.setDefault(False)
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)
        self.heading.setFocus()
        self.setMinimumWidth(900 if rows else 560)

    def showEvent(self, event: QShowEvent) -> None:
        """Only now is it known how the values wrap."""
        super().showEvent(event)
        lines = self.table.verticalHeader()
        heights = (self.table.sizeHintForRow(at) for at in range(min(len(self.model.rows), ROWS_SHOWN)))
        rows = min(
            sum(max(height, lines.defaultSectionSize()) for height in heights), ROWS_SHOWN * lines.defaultSectionSize()
        )
        if rows:
            self.table.setMinimumHeight(1)
            spare = self.table.viewport().height() - rows - lines.defaultSectionSize() // 2 - 6
            self.resize(self.width(), self.height() - spare)

    def reject(self) -> None:
        """Closing it loses no plan."""
        super().reject()
        if self._unchosen:
            self._tasks.when_idle(self._unchosen)

    def _choice(self, text: str, act: Callable[[], object] | None) -> QPushButton:
        made = button(text)
        self.buttons.insertWidget(self.buttons.count() - 1, made)
        made.setVisible(act is not None)
        if act:
            made.clicked.connect(self.accept)
            made.clicked.connect(lambda: self._tasks.when_idle(act))
        return made

    def _add_table(self, rows: list[_Row]) -> None:
        def cell(name: str, row: _Row) -> str:
            return str(getattr(row[1], name) or "–") if row[1] else ""

        fields = [
            Field(tr("What"), lambda row: plan_text.sentence(row[0].what)),
            Field(tr("Column"), partial(cell, "title")),
            Field(tr("Mine"), partial(cell, "mine")),
            Field(tr("Theirs"), partial(cell, "theirs")),
            Field(tr("Changed by"), lambda row: _who_and_when(row[0])),
        ]
        self.model.show(rows, fields)
        self.table.setModel(self.model)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.table.setWordWrap(True)
        self.table.resizeColumnsToContents()
        header, lines = self.table.horizontalHeader(), self.table.verticalHeader()
        for at in 0, 1, 4:
            header.resizeSection(at, min(header.sectionSize(at) + 16, 220))
        for at in 2, 3:
            header.setSectionResizeMode(at, QHeaderView.ResizeMode.Stretch)
        lines.setMinimumSectionSize(lines.defaultSectionSize())
        if len(rows) <= 10 * ROWS_SHOWN:  # measuring more would be slow
            lines.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.add_card(self.table)


def _heading(dispute: Dispute) -> str:
    names, what = {clash.who for clash in dispute.clashes}, [clash.what for clash in dispute.clashes]
    if len(names) == 1 and (who := names.pop()):
        return tr("Your change to {what} clashes with one by {who}.", what=some(what, 2), who=who)
    return tr("Your change to {what} clashes with someone else's.", what=some(what, 2))


def _who_and_when(clash: Clash) -> str:
    return tr("{who}, {when}", who=clash.who, when=plan_text.made_at(clash.when)) if clash.when else clash.who
