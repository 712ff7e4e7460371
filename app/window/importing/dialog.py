"""Shows how the files were understood and what importing them will do, and takes the user's corrections."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QSplitter, QTabBar, QWidget

from app.services.places import first_depot
from app.window.importing.findings import CellAddress, Findings
from app.window.importing.sheet_bar import SheetBar
from app.window.importing.sheet_grid import SheetGrid
from app.window.session import BackgroundTask, BackgroundWorker, TaskQueue
from app.window.widgets import STRETCH, add_to, button, hbox, label, number, panel, restyle, vbox
from app.window.widgets.dialogs import Form
from domain.messages import msg, tr
from domain.model import Tables
from persistence.files import Tick
from persistence.importing.importer import Import, prepare
from persistence.importing.layouts import assumptions
from persistence.importing.layouts.choices import Choices, NumberClash
from persistence.importing.layouts.guessing import guess_layout
from persistence.importing.layouts.layout import Layout
from persistence.importing.merge.stock import ReadStock
from persistence.importing.records.rows import SheetReading
from persistence.readers.sheet import Sheet

Opener = Callable[[str, Tick], list[Sheet]]
"""Reads the files again, in an encoding."""


class ImportDialog(Form):
    read_stock: ReadStock | None = None

    def __init__(
        self,
        parent: QWidget,
        tasks: TaskQueue,
        name: str,
        opener: Opener,
        sheets: list[Sheet],
        stored: Tables,
        choices: Choices,
        outcome: Import,
    ) -> None:
        super().__init__(parent, tr("Import {what}", what=name), tr("Import"))
        self.opener, self.sheets, self.stored, self.choices, self.outcome = opener, sheets, stored, choices, outcome
        self._encoding = ""  # that the sheets were read in
        self.worker = BackgroundWorker(tasks, self, tr("Importing"))
        self.tabs, self.bar, self.grid, self.findings = QTabBar(), SheetBar(), SheetGrid(), Findings()
        self.summary, self.litres = label(), label()
        self.skip_button = button(tr("Skip the faulty rows"))
        self.keep_box = QCheckBox(tr("Keep stored values of the columns that the file lacks"))
        self.replace_box = QCheckBox(tr("Remove these days' stored orders that the file lacks"))
        self.accept_box = QCheckBox(tr("Accept what is asked about"))
        self.clash_box = QComboBox()
        self.clash_box.addItem(tr("Numbers stored for another day: choose…"), NumberClash.ASK)
        self.clash_box.addItem(tr("They are new orders: keep both days"), NumberClash.RENUMBER)
        self.clash_box.addItem(tr("They have moved to the new day"), NumberClash.MOVE)
        self.clash_box.hide()
        self._lay_out()

        self.worker.ended.connect(self._show)
        self.finished.connect(lambda: self.worker.cancel())
        self.tabs.currentChanged.connect(self._show_sheet)
        self.bar.table_chosen.connect(self._guess_again)
        self.bar.layout_chosen.connect(self._set_layout)
        self.bar.encoding_chosen.connect(lambda encoding: self._choose(encoding=encoding))
        self.grid.layout_chosen.connect(self._set_layout)
        self.grid.fixed.connect(self._fix)
        self.grid.skip_chosen.connect(self._skip)
        self.findings.cell_chosen.connect(self._go_to)
        self.findings.matched.connect(lambda key, code: self._choose(matches={**self.choices.matches, key: code}))
        self.skip_button.clicked.connect(lambda: self._choose(skipped=self.choices.skipped | self.outcome.faulty_rows))
        self.keep_box.clicked.connect(lambda is_on: self._choose(keeps_values=is_on))
        self.replace_box.clicked.connect(lambda is_on: self._choose(replaces_orders=is_on, accepts=False))
        self.accept_box.clicked.connect(lambda is_on: self._choose(accepts=is_on))
        self.clash_box.activated.connect(lambda: self._choose(clash=NumberClash(self.clash_box.currentData())))
        self._show()
        first = outcome.faults[0].source if outcome.faults else None
        listed = [reading for reading in outcome.readings if self.tabs.isTabVisible(reading.source)]
        orders = (reading.source for reading in listed if reading.layout.table == "Orders")
        read = (reading.source for reading in listed if reading.layout.table)
        self.tabs.setCurrentIndex(next(orders, next(read, 0)) if first is None else first)
        self.findings.show_what_matters()
        (self.grid if outcome.faults else self.ok_button).setFocus()

    @property
    def _reading(self) -> SheetReading:
        return self.outcome.readings[max(0, self.tabs.currentIndex())]

    def accept(self) -> None:
        if not (self.worker.is_running or self.outcome.faults):
            super().accept()

    def _lay_out(self) -> None:
        self.tabs.setExpanding(False)
        self.tabs.setDrawBase(False)
        upper = vbox(self.tabs, (panel(vbox(self.bar, (self.grid, 1)), margins=(8, 8)), 1), spacing=0)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=8)
        splitter.addWidget(panel(upper, "", (0, 0)))
        splitter.addWidget(self.findings)
        splitter.setSizes([600, 400])
        options = hbox(self.clash_box, self.keep_box, self.replace_box, self.accept_box, STRETCH)
        add_to(self.body, (splitter, 1), options)
        self.buttons.insertLayout(0, hbox(self.summary, self.litres, spacing=16))
        self.buttons.insertWidget(2, self.skip_button)
        room = self.screen().availableSize()
        self.resize(min(1120, room.width() - 40), min(760, room.height() - 60))

    def _choose(self, **changes: Any) -> None:
        self.worker.cancel(wait=True)  # it reads the same sheets
        self.choices = choices = replace(self.choices, **changes)
        opener, stored, sheets, encoding = self.opener, self.stored, self.sheets, self._encoding

        def work(task: BackgroundTask) -> tuple[list[Sheet], Import]:
            read = sheets if choices.encoding == encoding else opener(choices.encoding, task.tick)
            return read, prepare(read, stored, choices, task.tick, self.read_stock)

        def prepared(result: tuple[list[Sheet], Import]) -> None:
            (self.sheets, self.outcome), self._encoding = result, choices.encoding

        self.worker.start(work, prepared)
        self.ok_button.setEnabled(False)
        self.summary.setText(tr("Checking…"))
        restyle(self.summary, "muted")

    def _set_layout(self, layout: Layout) -> None:
        self._choose(layouts={**self.choices.layouts, self._reading.source: layout})

    def _guess_again(self, table: str, header_row: int | None) -> None:
        sheet = self._reading.sheet
        layout = guess_layout(sheet, self.outcome.known, table, header_row) if table else Layout()
        self._set_layout(assumptions.completed(sheet, layout, self.outcome.known))

    def _fix(self, row: int, column: int, text: str) -> None:
        self._choose(fixes={**self.choices.fixes, (self._reading.source, row, column): text})

    def _skip(self, rows: list[int], is_skipped: bool) -> None:
        chosen, skipped = {(self._reading.source, row) for row in rows}, self.choices.skipped
        self._choose(skipped=skipped | chosen if is_skipped else skipped - chosen)

    def _go_to(self, cell: CellAddress) -> None:
        self.tabs.setCurrentIndex(cell.source)
        self.grid.go_to(cell.row, cell.column)

    def _show(self) -> None:
        self.choices = replace(self.choices, encoding=self._encoding)  # another may have failed
        outcome, readings = self.outcome, self.outcome.readings
        several_files = len({reading.sheet.file for reading in readings}) > 1
        has_rows = any(reading.rows for reading in readings)
        self.tabs.blockSignals(True)
        while self.tabs.count() < len(readings):
            self.tabs.addTab("")
        for reading in readings:
            file = PurePath(reading.sheet.file).name
            name = " · ".join(filter(None, (file * (several_files or not reading.sheet.name), reading.sheet.name)))
            if reading.sheet.file == str(first_depot.ADDED):  # its English name is only for the importer
                name = reading.sheet.file
            if reading.faults:
                name = tr("{sheet} (to put right)", sheet=name)
            elif not reading.layout.table:
                name = tr("{sheet} (not read)", sheet=name)
            self.tabs.setTabText(reading.source, name.replace("&", "&&"))
            is_blank = reading.layout.is_clean and len(reading.sheet.rows) <= 1 and not reading.faults
            is_listed = not (is_blank and has_rows)  # most of the template is blank
            if is_listed != self.tabs.isTabVisible(reading.source):  # or Qt forgets to lay the tabs out
                self.tabs.setTabVisible(reading.source, is_listed)
        self.tabs.blockSignals(False)
        self.tabs.setVisible(len(readings) > 1)
        self._show_sheet()
        self.findings.show_import(outcome, self.choices)

        if any(fault.question == "clash" for fault in outcome.faults):
            self.clash_box.show()
        self.keep_box.setVisible(outcome.lacks_values)
        if self.choices.keeps_values is None:
            self.keep_box.setChecked(not any(reading.layout.is_clean for reading in readings))
        self.replace_box.setVisible(outcome.lacks_orders or self.choices.replaces_orders)
        self.accept_box.setVisible(self.choices.accepts or any(f.question == "accept" for f in outcome.faults))
        self.accept_box.setChecked(self.choices.accepts)
        self.skip_button.setVisible(bool(outcome.faulty_rows))
        litres = outcome.litres if outcome.litres.in_files else outcome.delivered
        figures = {"file": litres.in_files, "stored": litres.stored, "passed": litres.litres_passed_over}
        text = msg("{file} l in the file: {stored} l to store, {passed} l passed over")
        if litres is outcome.delivered:
            text = msg("{file} l delivered in the file: {stored} l to record, {passed} l passed over")
        self.litres.setText(str(text.format(**{name: number(figure) for name, figure in figures.items()})))
        self.litres.setVisible(bool(litres.in_files) and not outcome.faults)
        self.ok_button.setEnabled(not outcome.faults)
        self.summary.setText(self.findings.summary)
        restyle(self.summary, "bad" if outcome.faults else "good")

    def _show_sheet(self) -> None:
        self.bar.show_reading(self._reading, self.outcome.known, self.choices)
        self.grid.show_reading(self._reading, self.outcome.known, self.choices)
