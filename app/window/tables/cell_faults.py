"""The list of what is wrong with pasted or cleared cells."""

from collections.abc import Sequence

from PySide6.QtWidgets import QHeaderView, QWidget

from app.services.tables.row_edits import CellFault
from app.window.widgets import Field, RowModel, number, plain_table
from app.window.widgets.dialogs import FAULTS_WRAPPED, Form
from domain.messages import tr
from persistence.tables.table import Table


class CellFaultsDialog(Form):
    def __init__(self, parent: QWidget, table: Table, faults: Sequence[CellFault], rows: Sequence[int]) -> None:
        """`rows` has each edit's row on screen."""
        super().__init__(parent, tr("Some of these cells cannot be taken. Nothing has changed."), tr("Close"))
        self.cancel_button.hide()
        headers = {column.field: str(column.title) for column in table.columns}
        self.model, view = RowModel(), plain_table()
        fields = [
            Field(tr("Row"), lambda fault: number(rows[fault.edit] + 1), is_figure=True),
            Field(tr("Column"), lambda fault: headers[fault.field]),
            Field(tr("What is wrong, and what to do"), lambda fault: str(fault.message)),
        ]
        self.model.show(faults, fields)
        view.setModel(self.model)
        view.setWordWrap(True)
        view.setColumnWidth(0, 76)
        view.setColumnWidth(1, 140)
        view.horizontalHeader().setStretchLastSection(True)
        lines = view.verticalHeader()
        lines.setMinimumSectionSize(lines.defaultSectionSize())
        if len(faults) <= FAULTS_WRAPPED:
            lines.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        else:
            lines.setDefaultSectionSize(view.fontMetrics().height() * 2 + 10)
        self.add_card(view)
        self.resize(860, min(560, 170 + 40 * len(faults)))
