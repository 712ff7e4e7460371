"""Offers usual figures for the blanks with which work takes no time."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from app.services.tables.usual_values import BlankColumn, blank_columns
from app.window.tables.editors.cell_editors import editor_for
from app.window.widgets import add_to, button, label
from app.window.widgets.dialogs import Form
from domain.messages import tr, tr_n
from domain.model import Tables
from persistence.tables.cells.kind import BadCell
from persistence.tables.columns import DEPOTS, STATIONS


class UsualValuesDialog(Form):
    chosen = Signal(object, bool)  # the values by field, and whether to plan again

    def __init__(self, parent: QWidget, tables: Tables, may_plan: bool) -> None:
        action = tr("Fill in and plan again") if may_plan else tr("Fill in")
        super().__init__(parent, tr("Fill the blanks with usual values"), action)
        self._may_plan, self.editors = may_plan, {}
        grid = QGridLayout()
        grid.setHorizontalSpacing(12)
        grid.setColumnStretch(2, 1)
        for row, blank in enumerate(blank_columns(tables)):
            editor = self.editors[blank.column.field] = editor_for(blank.column, blank.table, tables)
            editor.begin(blank.usual)
            editor.widget.setFixedWidth(self.fontMetrics().averageCharWidth() * 11)
            caption = label(str(blank.column.title))
            caption.setBuddy(editor.widget)
            about = label(blank.column.help, "muted")
            for at, widget in enumerate((caption, editor.widget, about, label(_rows_text(blank)))):
                grid.addWidget(widget, row, at)
        text = tr("Change any figure to suit your office, or clear it to leave it blank. Only blanks are filled.")
        self.fault, self.fill_button = label(style="alert", wrap=True), button(tr("Only fill in"))
        add_to(self.body, label(text, wrap=True), grid, self.fault)
        self.buttons.insertWidget(2, self.fill_button)
        self.setTabOrder(self.ok_button, self.fill_button)
        self.fault.hide()
        self.fill_button.setVisible(may_plan)
        self.fill_button.clicked.connect(lambda: self._fill(False))
        self.ok_button.setFocus()

    def accept(self) -> None:
        self._fill(self._may_plan)

    def _fill(self, then_plan: bool) -> None:
        values = {}
        for field, editor in self.editors.items():
            try:
                if (cell := editor.cell()) is not None:
                    values[field] = editor.column.kind.read(cell)
            except BadCell as error:
                self.fault.setText(str(error.about(editor.column.title, editor.widget.text())))
                self.fault.show()
                editor.widget.setFocus()
                return
        super().accept()
        self.chosen.emit(values, then_plan)


def _rows_text(blank: BlankColumn) -> str:
    count = len(blank.codes)
    if blank.table is DEPOTS:
        return tr_n("{count} depot", "{count} depots", count)
    if blank.table is STATIONS:
        return tr_n("{count} station", "{count} stations", count)
    return tr_n("{count} tanker", "{count} tankers", count)
