"""Under the preview: what must be put right, the names that are not known, the outcome, the litres and the notes."""

from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any, NamedTuple

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableView, QTabWidget, QTreeWidget, QTreeWidgetItem

from app.window.tables.editors.fields import stored_field
from app.window.widgets import Field, RowModel, button, hbox, label, number, panel, plain_table
from domain.errors import Fault
from domain.messages import tr
from persistence.importing.causes import by_cause
from persistence.importing.importer import Import
from persistence.importing.layouts.choices import Choices
from persistence.importing.layouts.layout import NEW, SKIP
from persistence.importing.merge.merging import Change
from persistence.importing.reconciliation import Reconciliation
from persistence.importing.records.rows import ImportFault, rows_named
from persistence.importing.records.statuses import STATUSES, OrderStatus
from persistence.tables.name_matching import Finder

FAULTS, NAMES, CHANGES, LITRES, NOTES = range(5)
NAMES_OFFERED, ROWS_WRAPPED = 60, 100


class CellAddress(NamedTuple):
    source: int
    row: int | None
    column: int | None = None


class _Finding(NamedTuple):
    """A line of a list, which may stand for many cells."""

    sheet: str
    figure: str
    text: str
    cells: Sequence[CellAddress] = ()


class Findings(QTabWidget):
    cell_chosen = Signal(object)
    matched = Signal(object, str)  # the table and the unknown text; the code

    def __init__(self) -> None:
        super().__init__()
        models = self.faults, self.changes, self.litres, self.notes = RowModel(), RowModel(), RowModel(), RowModel()
        self.fault_list, self._change_list, self.litre_list, self.note_list = map(_list, models)
        self.names = QTreeWidget()
        self.names.setRootIsDecorated(False)
        self.names.setStyleSheet("QTreeView::item { min-height: 26px; }")
        self.names.setHeaderLabels([tr("In the file"), tr("Rows"), tr("It means")])
        self.name_boxes: dict[tuple[str, str], QComboBox] = {}
        self.summary = ""
        self._are_all_names = False
        self._cells: Sequence[CellAddress] = ()
        self._current = 0
        self.back_button, self.next_button, self._count = button(tr("Previous row")), button(tr("Next row")), label()
        self._stepper = panel(hbox(self._count, self.back_button, self.next_button), "", (0, 0))
        self.setCornerWidget(self._stepper)
        for view in self.fault_list, self.names, self._change_list, self.litre_list, self.note_list:
            self.addTab(panel(hbox(view), "", (4, 2)), "")
        for each in self.fault_list, self.litre_list, self.note_list:
            each.selectionModel().currentRowChanged.connect(self._finding_chosen)
        self.back_button.clicked.connect(lambda: self._step_to(self._current - 1))
        self.next_button.clicked.connect(lambda: self._step_to(self._current + 1))
        self.currentChanged.connect(self._stepper.hide)

    def show_import(self, result: Import, choices: Choices) -> None:
        has_sheets = len(result.readings) > 1
        was_correcting = bool(self.faults.rows) and self.currentIndex() in (FAULTS, NAMES)
        for model, view, findings, figure, heading in (
            (self.faults, self.fault_list, _of_faults(result.faults), tr("Row"), tr("What is wrong, and what to do")),
            (self.notes, self.note_list, _of_faults(result.warnings), tr("Row"), tr("Please check")),
            (self.litres, self.litre_list, _of_litres(result), tr("Litres"), tr("What becomes of them")),
        ):
            fields = [Field(figure, lambda each: each.figure, is_figure=True), Field(heading, lambda each: each.text)]
            _fill(model, view, findings, [Field(tr("Sheet"), lambda each: each.sheet)] * has_sheets + fields)
        self._stepper.hide()
        self._offer_names(result)
        self._show_changes(result)
        self._are_all_names = all(fault.unknown for fault in result.faults)
        names = self.name_boxes.keys() | {fault.unknown for fault in result.faults if fault.unknown}
        counted = (
            (FAULTS, len(self.faults.rows), tr("To put right ({count})", count=number(len(self.faults.rows)))),
            (NAMES, len(names), tr("Unknown names ({count})", count=number(len(names)))),
            (CHANGES, 1, tr("What will happen")),
            (LITRES, len(self.litres.rows), tr("Litres")),
            (NOTES, len(self.notes.rows), tr("Notes ({count})", count=number(len(self.notes.rows)))),
        )
        for at, count, title in counted:
            self.setTabText(at, title)
            self.setTabVisible(at, bool(count))
        if was_correcting and not result.faults:
            self.show_what_matters()
        self.summary = self._summary(result, choices)

    def show_what_matters(self) -> None:
        if self.faults.rows:
            self.setCurrentIndex(NAMES if self._are_all_names else FAULTS)
        elif any(table == STATUSES and box.currentIndex() < 0 for (table, _), box in self.name_boxes.items()):
            self.setCurrentIndex(NAMES)
        else:
            self.setCurrentIndex(NOTES if self.notes.rows else CHANGES)

    def _summary(self, result: Import, choices: Choices) -> str:
        if result.faults:
            return tr("To put right before importing: {count}", count=number(len(self.faults.rows)))
        counts = Counter(map(self._verb, result.changes))
        counts[tr("Distances")] = len(result.incoming.distances)
        counts[tr("Skipped")] = len(choices.skipped)
        parts = [f"{what}: {number(count)}" for what, count in counts.items() if count]
        return "  ·  ".join(parts) or tr("There is nothing to import.")

    def _verb(self, change: Change) -> str:
        if change.old is None or change.new is None:
            return tr("Added") if change.new else tr("Renumbered") if change.is_renumbered else tr("Removed")
        return tr("Left alone") if change.old is change.new else tr("Changed")

    def _show_changes(self, result: Import) -> None:
        stations = result.known.stations

        def details(change: Change) -> str:
            if change.old is not None and change.new is not None and change.old is not change.new:
                return str(change.differences)
            row, table = change.new or change.old, change.table
            cells = ((c, table.cell(row, c)) for c in table.columns if c.field not in table.key)
            said = (
                stations.label(cell)
                if c.field == "station"
                else f"{c.title} {stored_field(table, c).text(getattr(row, c.field))}"
                for c, cell in cells
                if cell is not None and getattr(row, c.field) != table.defaults.get(c.field)
            )
            return "  ·  ".join(said)

        def urgency(change: Change) -> int:
            return 2 if change.old is change.new else -1 if change.new is None else int(change.old is None)

        fields = [
            Field("", self._verb),
            Field(tr("Table"), lambda change: str(change.table.title)),
            Field(
                tr("Row"),
                lambda change: ", ".join(map(str, filter(None, change.table.key_of(change.new or change.old)))),
            ),
            Field(tr("As it was read"), details),
        ]
        _fill(self.changes, self._change_list, sorted(result.changes, key=urgency), fields)

    def _offer_names(self, result: Import) -> None:
        """A name stays in the list once it is matched, so that the choice can be changed."""
        rows = Counter(key for key, _ in {(f.unknown, (f.source, f.row)): None for f in result.faults} if key)
        meanings = {}
        for (text, meaning), own in (each for reading in result.readings for each in reading.unknown_statuses.items()):
            rows[STATUSES, text] += len(own)
            meanings[text] = meaning
        for key, count in rows.most_common():
            if key not in self.name_boxes and len(self.name_boxes) < NAMES_OFFERED + self._answered():
                table, text = key
                item = QTreeWidgetItem(self.names, [text, number(count)])
                box = (
                    _status_box(meanings[text]) if table == STATUSES else _name_box(text, result.known.among((table,)))
                )
                box.activated.connect(lambda _, key=key, box=box: self.matched.emit(key, box.currentData() or ""))
                self.name_boxes[key] = box
                self.names.setItemWidget(item, 2, box)
        self.names.setColumnWidth(0, 300)
        self.names.setColumnWidth(1, 60)

    def _answered(self) -> int:
        return sum(box.currentIndex() >= 0 for box in self.name_boxes.values())

    def _finding_chosen(self, index: QModelIndex) -> None:
        if index.isValid() and isinstance(model := index.model(), RowModel):
            self._cells = model.rows[index.row()].cells
            self._step_to(0)

    def _step_to(self, place: int) -> None:
        self._stepper.setVisible(len(self._cells) > 1)
        if self._cells:
            self._current = place % len(self._cells)
            self._count.setText(tr("{place} of {all}", place=number(self._current + 1), all=number(len(self._cells))))
            self.cell_chosen.emit(self._cells[self._current])


def _of_faults(faults: Sequence[Fault]) -> list[_Finding]:
    findings = []
    for cause in by_cause(faults):
        told = cause.summary
        cells = [
            CellAddress(each.source, each.row, each.column) for each in cause.faults if isinstance(each, ImportFault)
        ]
        findings.append(
            _Finding(told.sheet or PurePath(told.file).name, str(told.row or ""), told.message.without_options(), cells)
        )
    return findings


def _of_litres(result: Import) -> list[_Finding]:
    ordered = _reconciled(result.litres, tr("In the file, without its totals"), tr("To be stored"))
    return ordered + _reconciled(result.delivered, tr("Delivered, in the file"), tr("To be recorded as delivered"))


def _reconciled(litres: Reconciliation, in_files: str, stored: str) -> list[_Finding]:
    findings = [_Finding("", number(litres.in_files), in_files), _Finding("", number(litres.stored), stored)]
    for each in litres.passed_over:
        sheet, cells = each.reading.sheet, [CellAddress(each.reading.source, row) for row in each.rows]
        text = tr("{rows}: passed over, being {why}", rows=rows_named(each.rows), why=each.why)
        findings.append(_Finding(sheet.label, number(each.litres), text, cells))
    if litres.unsettled:
        findings.append(_Finding("", number(litres.unsettled), tr("In rows that must be put right")))
    return findings if litres.in_files or litres.passed_over else []


def _name_box(text: str, finder: Finder) -> QComboBox:
    box = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
    likely = finder.find(text) or list(filter(None, [finder.suggest(text)]))
    for code in likely:
        box.addItem(finder.label(code), code)
    box.addItem(tr("Skip these rows"), SKIP)
    if finder.are_products:
        box.addItem(tr("Add it as a new product"), NEW)
    box.insertSeparator(box.count())
    for code in (code for code in finder.names if code not in likely):
        box.addItem(finder.label(code), code)
    box.setCurrentIndex(-1)
    if (edit := box.lineEdit()) and (completer := box.completer()):
        edit.setPlaceholderText(
            tr("Choose… Perhaps {name}?", name=finder.label(likely[0])) if likely else tr("Choose…")
        )
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCompletionMode(completer.CompletionMode.PopupCompletion)
    return box


def _status_box(meaning: str) -> QComboBox:
    box = QComboBox(placeholderText=tr("Choose what this status means… Until then, its orders are passed over."))
    box.addItem(tr("Open: deliver it"), OrderStatus.OPEN.value)
    box.addItem(tr("Cancelled"), OrderStatus.CANCELLED.value)
    box.addItem(tr("Rejected"), OrderStatus.REJECTED.value)
    box.addItem(tr("Blocked or on hold"), OrderStatus.BLOCKED.value)
    box.addItem(tr("Already delivered"), OrderStatus.DELIVERED.value)
    box.setCurrentIndex(box.findData(meaning))
    return box


def _list(model: RowModel) -> QTableView:
    view = plain_table()
    view.setModel(model)
    view.setWordWrap(True)
    view.horizontalHeader().setStretchLastSection(True)
    view.verticalHeader().setMinimumSectionSize(view.verticalHeader().defaultSectionSize())
    return view


def _fill(model: RowModel, view: QTableView, rows: Any, fields: list[Field]) -> None:
    mode = QHeaderView.ResizeMode
    view.verticalHeader().setSectionResizeMode(mode.Fixed)
    model.show(rows, fields)
    for column in range(len(fields) - 1):
        view.resizeColumnToContents(column)
        view.setColumnWidth(column, view.columnWidth(column) + 12)
    if len(rows) <= ROWS_WRAPPED:
        view.verticalHeader().setSectionResizeMode(mode.ResizeToContents)
