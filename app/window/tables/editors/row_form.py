"""A form for one row of any table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QComboBox, QGridLayout, QScrollArea, QSizePolicy, QToolButton, QWidget

from app.services.tables import dependants, row_edits
from app.window.tables.editors.cell_editors import Editor, editor_for
from app.window.widgets import STRETCH, add_to, button, hbox, label, vbox
from app.window.widgets.dialogs import Form, confirm
from domain.errors import UserError
from domain.fuels import usual_density
from domain.messages import tr
from domain.model import Product, Tables
from persistence.tables.cells import CodeList, Codes, Compartments, Days, Hours, Time
from persistence.tables.columns import ORDERS, SUPPLY, TANKS
from persistence.tables.name_matching import NameIndex
from persistence.tables.table import Column, Table

_WIDTH = 720
_FAULTS_SHOWN = 4
_FIRST_OF_A_PAIR = (
    "latitude",
    "window_from",
    "shift_start",
    "break_after_hours",
    "empty_rate",
    "price",
    "first_day",
    "last_day",
)


def confirm_cautions(parent: QWidget, before: Tables, after: Tables) -> bool:
    """Asks, if the change reaches further than the user may think."""
    cautions = dependants.cautions(before, after)
    question = "\n\n".join([*map(str, cautions), tr("Make the change all the same?")])
    return not cautions or confirm(parent, question, tr("Change"))


class RowForm(Form):
    saved = Signal(object, object)  # the tables with the row in them, and the row

    def __init__(
        self,
        parent: QWidget,
        heading: str,
        tables: Tables,
        table: Table,
        row: Any,
        given: Mapping[str, Any] = {},
        only: Column | None = None,
    ) -> None:
        """With no `row`, it adds one that begins with the `given` values."""
        super().__init__(parent, heading, tr("Save"))
        self.tables, self.table, self.row = tables, table, row
        values = table.defaults | dict(given) if row is None else vars(row)
        columns = [only] if only else table.columns
        if only and only.field == "compartments" and any(rule.compartments for rule in values["carries"]):
            columns = [only, table.column("carries")]  # which numbers them
        self.editors: dict[str, Editor] = {}
        self._caption_width = max(self.fontMetrics().horizontalAdvance(str(c.title) + " *") for c in columns)
        rare = [c for c in columns if c.is_rare and not only and values.get(c.field) == table.defaults.get(c.field)]
        self._page, self._scroller = QWidget(), QScrollArea(widgetResizable=True)
        usual = self._section([column for column in columns if column not in rare], values)
        self.more_button = QToolButton()
        self.more_button.setText(tr("More fields"))
        self.more_button.setCheckable(True)
        self.more_button.setObjectName("link")
        self._rare = self._section(rare, values)
        vbox(usual, self.more_button, self._rare, STRETCH, on=self._page, margins=(0, 0, 2, 0))
        self._rare.hide()
        if carries := self.editors.get("carries"):
            carries.widget.set_count(len(values.get("compartments", ())) or 1)
            if compartments := self.editors.get("compartments"):
                compartments.widget.rearranged.connect(carries.widget.follow)
        self.more_button.setVisible(bool(rare))

        self.help, self.fault = label(style="muted", wrap=True), label(style="alert", wrap=True)
        self.help.setMinimumHeight(self.fontMetrics().lineSpacing() * 2)
        self._scroller.setFrameShape(QScrollArea.Shape.NoFrame)
        self._scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroller.setWidget(self._page)
        self.product_button = button("")
        self.product_button.hide()
        self.product_button.clicked.connect(self._save_with_product)
        add_to(self.body, (self._scroller, 1), self.fault, hbox(self.product_button, STRETCH))
        self.buttons.takeAt(0)
        self.buttons.insertWidget(0, self.help, 1)
        self.fault.hide()
        self._fit()
        if (product := self.editors.get("product")) and isinstance(product.widget, QComboBox):
            product.widget.editTextChanged.connect(self._offer_product)
        self.more_button.toggled.connect(self._show_more)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._explain)
        empty = (self.editors[c.field] for c in columns if table.is_required(c) and c.field not in values)
        next(empty, next(iter(self.editors.values()))).widget.setFocus()

    def accept(self) -> None:
        self._save(self.tables)

    def _save_with_product(self) -> None:
        product = self._new_product()
        self._save(replace(self.tables, products=(*self.tables.products, product)) if product else self.tables)

    def _new_product(self) -> Product | None:
        """The one that is typed in, if no stored one has that name. A first order would otherwise be a dead end."""
        editor = self.editors.get("product") if self.table in (ORDERS, TANKS, SUPPLY) else None
        name = " ".join(str(editor.cell() or "").split()) if editor else ""
        if not name or NameIndex.of(self.tables).products.find(name):
            return None
        return Product(name, usual_density(name) or Product.density)

    def _offer_product(self) -> None:
        product = self._new_product() if self.fault.text() else None
        self.product_button.setVisible(product is not None)
        if product:
            text = tr(
                "Save, with {name} as a new product of {density} kg/l", name=product.name, density=product.density
            )
            self.product_button.setText(text.replace("&", "&&"))

    def _save(self, known: Tables) -> None:
        cells = {field: each.cell() for field, each in self.editors.items() if self.row is None or each.is_changed}
        try:
            tables, (row,) = row_edits.put_rows(known, self.table, [(self.row, cells)])
        except UserError as error:
            self._refuse([fault for fault in error.faults if isinstance(fault, row_edits.CellFault)])
            return
        if confirm_cautions(self, self.tables, tables):
            super().accept()
            self.saved.emit(tables, row)

    def _section(self, columns: Sequence[Column], values: Mapping[str, Any]) -> QWidget:
        """Two fields to a line, so that a tanker fits on a small screen."""
        section, place = QWidget(), 0
        grid = QGridLayout(section)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(6)
        grid.setColumnMinimumWidth(2, 12)
        for at in 0, 3:
            grid.setColumnMinimumWidth(at, self._caption_width)
            grid.setColumnStretch(at + 1, 1)
        for column in columns:
            editor = self.editors[column.field] = editor_for(column, self.table, self.tables, for_form=True)
            editor.begin(values.get(column.field))
            self._hint(editor)
            caption = label(str(column.title) + (" *" if self.table.is_required(column) else ""))
            caption.setBuddy(editor.widget)
            is_wide = _is_wide(column)
            line, side = divmod(place + place % 2 if is_wide or column.field in _FIRST_OF_A_PAIR else place, 2)
            grid.addWidget(caption, line, side * 3)
            grid.addWidget(editor.widget, line, side * 3 + 1, 1, 4 if is_wide else 1)
            if not is_wide:
                editor.widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            place = line * 2 + (2 if is_wide else side + 1)
        return section

    def _hint(self, editor: Editor) -> None:
        """What a blank means, or how to write the value."""
        hints: dict[type, str] = {
            Hours: tr("Always open. Type the hours, or pick an example to change"),
            Days: tr("Every day. Type weekdays or dates, or pick an example"),
            Codes: tr("All tankers. Type or pick types and codes, with ; between them"),
            Time: tr("hh:mm"),
        }
        blanks = {"last_day": tr("Not known yet"), "from_time": "00:00", "until_time": "24:00"}
        blanks |= dict.fromkeys(("latitude", "longitude"), tr("Or found from the address"))
        blanks["address"] = tr("Street and number, postcode and town")
        blank = None if self.table.is_required(editor.column) else blanks.get(editor.column.field)
        hint = blank or hints.get(type(editor.column.kind))
        if hint := tr("The order's") if editor.column.is_implied else hint:
            line: Any = editor.widget.lineEdit() if isinstance(editor.widget, QComboBox) else editor.widget
            line.setPlaceholderText(hint)

    def _explain(self, old: QWidget | None, now: QWidget | None) -> None:
        for editor in self.editors.values() if now else ():
            if editor.widget is now or editor.widget.isAncestorOf(now):
                self.help.setText(tr("{name}: {help}", name=str(editor.column.title), help=editor.column.help))

    def _refuse(self, faults: Sequence[row_edits.CellFault]) -> None:
        self.fault.setText("\n".join(str(fault.message) for fault in faults[:_FAULTS_SHOWN]))
        self.fault.show()
        self._offer_product()
        self._fit()
        if editor := self.editors.get(faults[0].field):
            if self._rare.isAncestorOf(editor.widget):
                self.more_button.setChecked(True)
            editor.widget.setFocus()
            self._scroller.ensureWidgetVisible(editor.widget)

    def _show_more(self, is_shown: bool) -> None:
        self._rare.setVisible(is_shown)
        self.more_button.setText(tr("Fewer fields") if is_shown else tr("More fields"))
        self._fit()

    def _fit(self) -> None:
        if layout := self._page.layout():
            layout.activate()
        faults = self.fault.heightForWidth(_WIDTH - 36) + 10 if self.fault.text() else 0
        faults += 0 if self.product_button.isHidden() else self.product_button.sizeHint().height() + 10
        height = self._page.sizeHint().height() + faults + self.fontMetrics().lineSpacing() * 4 + 60
        room = self.screen().availableGeometry()
        self.resize(_WIDTH, min(height, room.height() - 60))
        if self.isVisible() and (below := self.frameGeometry().bottom() - room.bottom()) > 0:
            self.move(self.x(), self.y() - below)


def _is_wide(column: Column) -> bool:
    is_prose = row_edits.is_free_text(column) and column.field not in ("name", "driver")
    return is_prose or isinstance(column.kind, CodeList | Codes | Compartments | Days | Hours)
