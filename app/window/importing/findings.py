"""Under the preview: what must be put right, the names that are not known, what will happen, and the notes."""

from collections import Counter
from pathlib import PurePath
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableView, QTabWidget, QTreeWidget, QTreeWidgetItem, QVBoxLayout

from app.window.widgets import Field, RowModel, number, panel, plain_table
from domain.errors import Fault
from domain.messages import tr
from persistence.importing.importer import Import
from persistence.importing.layouts.choices import Choices
from persistence.importing.layouts.layout import NEW, SKIP
from persistence.importing.merge.merging import Change
from persistence.tables.name_matching import Finder

FAULTS, NAMES, CHANGES, NOTES = range(4)
NAMES_OFFERED, ROWS_WRAPPED = 60, 100


class Findings(QTabWidget):
    fault_chosen = Signal(object)
    matched = Signal(object, str)  # the table and the unknown text; the code

    def __init__(self) -> None:
        super().__init__()
        self.faults, self.changes, self.notes = RowModel(), RowModel(), RowModel()
        self.fault_list, self._change_list, self._note_list = map(_list, (self.faults, self.changes, self.notes))
        self.names = QTreeWidget()
        self.names.setRootIsDecorated(False)
        self.names.setStyleSheet("QTreeView::item { min-height: 26px; }")
        self.names.setHeaderLabels([tr("In the file"), tr("Rows"), tr("It means")])
        self.name_boxes: dict[tuple[str, str], QComboBox] = {}
        self.summary = ""
        for view in self.fault_list, self.names, self._change_list, self._note_list:
            layout = QVBoxLayout()
            layout.addWidget(view)
            self.addTab(panel(layout, "", (4, 2)), "")
        self.fault_list.selectionModel().currentRowChanged.connect(self._fault_chosen)

    def show_import(self, result: Import, choices: Choices) -> None:
        has_places = len(result.readings) > 1
        was_correcting = bool(self.faults.rows) and self.currentIndex() in (FAULTS, NAMES)
        self._show_faults(self.faults, self.fault_list, result.faults, has_places, tr("What is wrong, and what to do"))
        self._show_faults(self.notes, self._note_list, result.warnings, has_places, tr("Please check"))
        self._offer_names(result)
        self._show_changes(result)
        names = self.name_boxes.keys() | {fault.unknown for fault in result.faults if fault.unknown}
        counts = len(result.faults), len(names), len(self.changes.rows), len(result.warnings)
        titles = tr("To put right"), tr("Unknown names"), tr("What will happen"), tr("Notes")
        for at, (title, count) in enumerate(zip(titles, counts, strict=True)):
            self.setTabText(at, title if at == CHANGES else f"{title} ({number(count)})")
            self.setTabVisible(at, bool(count) or at == CHANGES)
        if was_correcting and not result.faults:
            self.show_what_matters()
        self.summary = self._summary(result, choices)

    def show_what_matters(self) -> None:
        is_all_names = all(fault.unknown for fault in self.faults.rows)
        first = (NAMES if is_all_names else FAULTS) if self.faults.rows else NOTES if self.notes.rows else CHANGES
        self.setCurrentIndex(first)

    def _summary(self, result: Import, choices: Choices) -> str:
        if result.faults:
            return tr("To put right before importing: {count}", count=number(len(result.faults)))
        counts = Counter(map(self._verb, result.changes))
        counts[tr("Distances")] = len(result.incoming.distances)
        counts[tr("Skipped")] = len(choices.skipped)
        parts = [f"{what}: {number(count)}" for what, count in counts.items() if count]
        return "  ·  ".join(parts) or tr("There is nothing to import.")

    def _verb(self, change: Change) -> str:
        if change.old is None or change.new is None:
            return tr("Added") if change.new else tr("Renumbered")
        return tr("Left alone") if change.old is change.new else tr("Changed")

    def _show_faults(self, model: RowModel, view: QTableView, faults: Any, has_places: bool, heading: str) -> None:
        def place(fault: Fault) -> str:
            return fault.sheet or PurePath(fault.file).name

        fields = [
            *([Field(tr("Sheet"), place)] if has_places else []),
            Field(tr("Row"), lambda fault: str(fault.row or ""), is_figure=True),
            Field(heading, lambda fault: fault.message.without_options()),
        ]
        _fill(model, view, faults, fields)

    def _show_changes(self, result: Import) -> None:
        stations = result.known.stations

        def details(change: Change) -> str:
            if change.old is not None and change.new is not None and change.old is not change.new:
                return str(change.differences)
            row, table = change.new or change.old, change.table
            cells = ((c, table.cell(row, c)) for c in table.columns if c.field not in table.key)
            said = (
                stations.label(cell) if c.field == "station" else f"{c.title} {cell}"
                for c, cell in cells
                if cell is not None and getattr(row, c.field) != table.defaults.get(c.field)
            )
            return "  ·  ".join(said)

        def urgency(change: Change) -> int:
            return 2 if change.old is change.new else int(change.old is None)

        fields = [
            Field("", self._verb),
            Field(tr("Table"), lambda change: str(change.table.title)),
            Field(tr("Row"), lambda change: ", ".join(change.table.key_of(change.new or change.old))),
            Field(tr("As it was read"), details),
        ]
        _fill(self.changes, self._change_list, sorted(result.changes, key=urgency), fields)

    def _offer_names(self, result: Import) -> None:
        """A name stays in the list once it is matched, so that the choice can be changed."""
        rows = Counter(key for key, _ in {(f.unknown, (f.source, f.row)): None for f in result.faults} if key)
        for key, count in rows.most_common():
            if key not in self.name_boxes and len(self.name_boxes) < NAMES_OFFERED + self._answered():
                item = QTreeWidgetItem(self.names, [key[1], number(count)])
                self.name_boxes[key] = self._name_box(key, result.known.among((key[0],)))
                self.names.setItemWidget(item, 2, self.name_boxes[key])
        self.names.setColumnWidth(0, 300)
        self.names.setColumnWidth(1, 60)

    def _answered(self) -> int:
        return sum(box.currentIndex() >= 0 for box in self.name_boxes.values())

    def _name_box(self, key: tuple[str, str], finder: Finder) -> QComboBox:
        box = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        likely = finder.find(key[1]) or list(filter(None, [finder.suggest(key[1])]))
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
            hint = tr("Choose… Perhaps {name}?", name=finder.label(likely[0])) if likely else tr("Choose…")
            edit.setPlaceholderText(hint)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCompletionMode(completer.CompletionMode.PopupCompletion)
        box.activated.connect(lambda: self.matched.emit(key, box.currentData() or ""))
        return box

    def _fault_chosen(self, index: QModelIndex) -> None:
        if index.isValid():
            self.fault_chosen.emit(self.faults.rows[index.row()])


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
