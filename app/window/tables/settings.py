"""The settings, as a form that saves each value as soon as it is entered."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLabel, QScrollArea, QWidget

from app.services.tables import row_edits
from app.window.session import Notifier, TablesModel, TaskQueue
from app.window.tables.editors.cell_editors import Editor, editor_for
from app.window.tables.row_commands import export
from app.window.widgets import FLUSH, STRETCH, button, hbox, label, panel, vbox
from domain.errors import UserError
from domain.messages import tr
from domain.model import Tables
from persistence.tables.table import Table

_FIELD_WIDTH, _FIGURE_WIDTH, _CARD_WIDTH = 200, 90, 760
_VEHICLE = "vehicle_weight", "axle_load", "vehicle_length", "vehicle_width", "vehicle_height", "top_speed", "ferries"


class SettingsPage(QWidget):
    def __init__(self, table: Table, tables: TablesModel, tasks: TaskQueue, notifier: Notifier) -> None:
        super().__init__()
        self.table, self.tables, self.tasks, self.notifier = table, tables, tasks, notifier
        self.editors = {c.field: editor_for(c, table, self.tables.current, for_form=True) for c in table.columns}
        self.faults: dict[str, QLabel] = {}
        self._of_stock: list[tuple[QGridLayout, int, list[QWidget]]] = []
        self.export_button = button(tr("Export…"))
        vehicle = [editor for field, editor in self.editors.items() if field in _VEHICLE]
        general = [editor for editor in self.editors.values() if editor not in vehicle]
        left = self._card(tr("Planning and paperwork"), general, _FIELD_WIDTH)
        right = self._card(tr("The vehicle that roads must suit"), vehicle, _FIGURE_WIDTH)
        sheet, scroller = QWidget(), QScrollArea(widgetResizable=True)
        vbox(hbox((left, 11), (right, 9), STRETCH, spacing=8), STRETCH, on=sheet, margins=FLUSH)
        scroller.setFrameShape(QScrollArea.Shape.NoFrame)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setWidget(sheet)
        top = hbox((label(str(table.title), "title"), 1), self.export_button)
        hint = label(tr("Each change is saved at once, and holds for the next plan you make."), "muted")
        vbox(top, hint, (scroller, 1), on=self, spacing=8, margins=FLUSH)

        self.export_button.clicked.connect(lambda: export(self, tables, table, self.tables.current))
        self.tables.changed.connect(self._fill)

        def enable() -> None:
            self.setEnabled(not tasks.is_busy)
            sheet.setEnabled(not tables.is_read_only)
            hint.setVisible(not tables.is_read_only)

        for signal in tasks.busy_changed, tables.replaced:
            signal.connect(enable)
        enable()
        self._typed_over: dict[str, Tables] = {}  # as they were before another changed a field that is being typed in
        self._shown = self.tables.current
        for field in self.editors:
            self._show(field)
        self._fill()

    def _card(self, heading: str, editors: list[Editor], width: int) -> QWidget:
        grid = QGridLayout()
        grid.setHorizontalSpacing(16)
        grid.setVerticalSpacing(0)
        grid.setColumnStretch(2, 1)
        for editor in editors:
            editor.widget.setFixedWidth(width)
            self._add(grid, editor)
        card = panel(vbox(label(heading, "strong"), grid, STRETCH), margins=(20, 12))
        card.setMaximumWidth(_CARD_WIDTH)
        return card

    def _add(self, grid: QGridLayout, editor: Editor) -> None:
        column, widget, line = editor.column, editor.widget, grid.rowCount()
        caption, fault = label(str(column.title)), label(style="alert", wrap=True)
        caption.setBuddy(widget)
        self.faults[column.field] = fault
        grid.setRowMinimumHeight(line, self.fontMetrics().height() * 3)
        grid.addWidget(caption, line, 0)
        grid.addWidget(widget, line, 1)
        grid.addWidget(about := label(str(column.help), "muted", wrap=True), line, 2)
        if column.is_rare:
            self._of_stock.append((grid, line, [caption, widget, about]))
        grid.addWidget(fault, line + 1, 1, 1, 2)
        save = partial(self._save, editor)
        if isinstance(widget, QComboBox):
            widget.activated.connect(lambda: save())
            widget = widget.lineEdit()
        if isinstance(widget, QCheckBox):
            widget.clicked.connect(lambda: save())
        elif widget:
            widget.editingFinished.connect(save)

    def _fill(self) -> None:
        """Only what has changed, so that a refused entry is not lost when another is saved."""
        earlier, self._shown = self._shown, self.tables.current
        has_tanks = bool(self.tables.current.tanks)
        for grid, line, widgets in self._of_stock:
            grid.setRowMinimumHeight(line, self.fontMetrics().height() * 3 * has_tanks)
            for widget in widgets:
                widget.setVisible(has_tanks)
        for field, editor in self.editors.items():
            if getattr(earlier.settings, field) != getattr(self._shown.settings, field):
                if self.tables.is_arriving and editor.is_changed:
                    self._typed_over.setdefault(field, earlier)
                else:
                    self._show(field)

    def _show(self, field: str) -> None:
        self._typed_over.pop(field, None)
        self.editors[field].begin(getattr(self._shown.settings, field))
        self.faults[field].hide()

    def _save(self, editor: Editor) -> None:
        field = editor.column.field
        tables = self._typed_over.get(field, self.tables.current)
        if self.tasks.is_busy:
            return
        try:
            cells = {field: editor.cell()} if editor.is_changed else {}
            after, _ = row_edits.put_rows(tables, self.table, [(tables.settings, cells)])
        except UserError as error:
            self.faults[field].setText(str(error.faults[0].message))
            self.faults[field].show()
            return
        if after is not tables:
            self.tables.change(tr("Change {setting}", setting=str(editor.column.title)), after, based_on=tables)
            if getattr(self._shown.settings, field) == getattr(after.settings, field):
                self.notifier.notify(tr("{setting} is saved.", setting=str(editor.column.title)))
        self._show(field)
