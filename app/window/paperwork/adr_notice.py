"""Asks the user to confirm an ADR line for each product that has none."""

from collections.abc import Collection

from PySide6.QtWidgets import QFormLayout, QFrame, QLineEdit, QScrollArea, QWidget

from app.services.tables import adr
from app.window.session import TablesModel, TaskQueue
from app.window.widgets import add_to, button, hbox, label
from app.window.widgets.dialogs import Form
from domain.fuels import usual_adr_line
from domain.messages import some, tr


class AdrDialog(Form):
    def __init__(self, parent: QWidget, products: Collection[str]) -> None:
        super().__init__(parent, tr("Confirm the ADR lines"), tr("Confirm"))
        text = tr(
            "These are suggested from the products' names. Check each against its safety data sheet, and add "
            "ENVIRONMENTALLY HAZARDOUS where that applies. The carrier answers for the transport document."
        )
        self.edits = {name: QLineEdit(usual_adr_line(name)) for name in products}
        page, scroller = QWidget(), QScrollArea(widgetResizable=True)
        form = QFormLayout(page)
        form.setContentsMargins(0, 0, 0, 0)
        for name, edit in self.edits.items():
            edit.setPlaceholderText(tr("No suggestion. Type the line, or leave it for later."))
            form.addRow(label(name), edit)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setWidget(page)
        add_to(self.body, label(text, "muted", wrap=True), (scroller, 1))
        self.resize(700, min(560, 170 + 38 * len(products)))

    @property
    def lines(self) -> dict[str, str]:
        return {name: edit.text().strip() for name, edit in self.edits.items() if edit.text().strip()}


class AdrNotice(QFrame):
    """Hidden while every product has its line."""

    def __init__(self, tables: TablesModel, tasks: TaskQueue, among: Collection[str] | None = None) -> None:
        super().__init__()
        self.tables, self.tasks, self.among = tables, tasks, among
        self.setObjectName("notice")
        self.text, self.button = label(wrap=True), button(tr("See the suggestions…"))
        self.button.setAutoDefault(False)
        hbox((self.text, 1), self.button, on=self, margins=(12, 4, 6, 4))
        self.button.clicked.connect(self._ask)
        self.tables.changed.connect(self.refresh)

    def refresh(self) -> None:
        self.text.setText(tr("No ADR line is confirmed for {products}.", products=some(self._lacking())))
        self.button.setEnabled(not self.tables.is_read_only)
        self.setVisible(bool(self._lacking()))

    def _lacking(self) -> list[str]:
        lacking = (product.name for product in self.tables.current.products if not product.adr_line)
        return [name for name in lacking if self.among is None or name in self.among]

    def _ask(self) -> None:
        dialog = AdrDialog(self, self._lacking())

        def confirm() -> None:
            if dialog.lines and not self.tasks.is_busy:
                self.tables.change(tr("Confirm ADR lines"), adr.with_lines(self.tables.current, dialog.lines))

        dialog.accepted.connect(confirm)
        dialog.open()
