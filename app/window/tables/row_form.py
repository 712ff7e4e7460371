"""A form for one row of any table."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QScrollArea, QToolButton, QVBoxLayout, QWidget

from app.jobs import keeping
from app.window.dialogs import Form
from app.window.parts import label, tip
from app.window.tables.editors import Editor, editor_for
from domain.problem import Tables
from persistence.faults import Refusal
from persistence.tables.table import Column, Table


class RowForm(Form):
    saved = Signal(object, object)  # the tables with the row in them, and the row

    def __init__(
        self, parent: QWidget, heading: str, tables: Tables, table: Table, row: Any, given: Mapping[str, Any] = {}
    ) -> None:
        """With no `row`, it adds one that begins with the `given` values."""
        super().__init__(parent, heading, "")
        self.ok_button.setText(self.tr("Save"))
        self.tables, self.table, self.row = tables, table, row
        self.editors: dict[str, Editor] = {}
        usual, self._rare = QWidget(), QWidget()
        forms = {False: QFormLayout(usual), True: QFormLayout(self._rare)}
        values = table.defaults | dict(given) if row is None else vars(row)
        captions = []
        for column in table.columns:
            editor = self.editors[column.field] = editor_for(column, table, tables, roomy=True)
            editor.show_value(values.get(column.field))
            editor.widget.setToolTip(tip(self.tr(column.help)))
            captions.append(label(self.tr(column.header) + (" *" if table.is_required(column) else "")))
            captions[-1].setBuddy(editor.widget)
            forms[self._is_tucked_away(column, values)].addRow(captions[-1], editor.widget)
        for caption in captions:
            caption.setMinimumWidth(max(each.sizeHint().width() for each in captions))

        self.more_button = QToolButton()
        self.more_button.setText(self.tr("More fields"))
        self.more_button.setCheckable(True)
        self.more_button.setObjectName("link")
        self.fault = label(style="alert", wrap=True)
        page, scroller = QWidget(), QScrollArea(widgetResizable=True)
        column_layout = QVBoxLayout(page)
        for layout in *forms.values(), column_layout:
            layout.setContentsMargins(0, 0, 2, 0)
        for widget in usual, self.more_button, self._rare:
            column_layout.addWidget(widget)
        column_layout.addStretch()
        self._rare.hide()
        self.more_button.setVisible(forms[True].rowCount() > 0)
        scroller.setFrameShape(QScrollArea.Shape.NoFrame)
        scroller.setWidget(page)
        self.body.addWidget(scroller, 1)
        self.body.addWidget(self.fault)
        self._page = page
        self._fit()
        self.more_button.toggled.connect(self._show_more)
        empty = (self.editors[c.field] for c in table.columns if table.is_required(c) and c.field not in values)
        next(empty, next(iter(self.editors.values()))).widget.setFocus()

    def accept(self) -> None:
        cells = {field: editor.cell() for field, editor in self.editors.items()}
        try:
            tables, (row,) = keeping.put_rows(self.tables, self.table, [(self.row, cells)])
        except Refusal as error:
            self.fault.setText("\n".join(fault.text for fault in error.faults))
            return
        super().accept()
        self.saved.emit(tables, row)

    def _is_tucked_away(self, column: Column, values: Mapping[str, Any]) -> bool:
        return column.is_rare and values.get(column.field) == self.table.defaults.get(column.field)

    def _show_more(self, is_shown: bool) -> None:
        self._rare.setVisible(is_shown)
        self.more_button.setText(self.tr("Fewer fields") if is_shown else self.tr("More fields"))
        self._fit()

    def _fit(self) -> None:
        if layout := self._page.layout():
            layout.activate()
        self.resize(500, min(self._page.sizeHint().height() + 140, self.screen().availableSize().height() - 60))
