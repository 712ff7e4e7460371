"""A table's rows, with the tools to find and change them."""

from collections.abc import Callable
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QModelIndex, QPoint, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QCheckBox, QLineEdit, QMenu, QPushButton

from app.window.session import Notifier, TablesModel, TaskQueue
from app.window.tables.cell_commands import CellCommands
from app.window.tables.editable_rows import EditableRows, rows_text
from app.window.tables.editors.cell_editors import editor_for
from app.window.tables.editors.fields import GridField, stored_field
from app.window.tables.grid.listing import Listing
from app.window.tables.grid.view import Grid
from app.window.tables.row_commands import RowCommands, export
from app.window.widgets import FLUSH, STRETCH, action, add_to, bind, button, fill_menu, hbox, label, number, panel, vbox
from domain.messages import tr
from domain.model import Tables
from persistence.tables.table import Column, Table

_SEARCH_AT_ONCE = 5000  # rows; with more, the search waits for a pause in typing
_PAUSE_MS = 200
_KEPT_IN_PLACE = 50_000  # rows; following more through another's change would hold the window up


class RowsPage(EditableRows):
    """A table with more to it overrides the methods from `fields` to `summary`, and adds to `filters`."""

    def __init__(self, table: Table, tables: TablesModel, tasks: TaskQueue, notifier: Notifier) -> None:
        super().__init__(table, tables, tasks, notifier)
        self.cells, self.rows = CellCommands(self), RowCommands(self)
        self.view = Grid(self.model, lambda column: editor_for(column, table, self.tables.current), self.cells.type_in)
        self.search = QLineEdit(placeholderText=tr("Search (Ctrl+F)"), clearButtonEnabled=True)
        self.all_columns = QCheckBox(tr("Show all columns"))
        self.count = label(style="muted")
        self._is_stale, self._sorted_by, self._listed = True, "", Tables()
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._add_actions()
        self._lay_out()

        self.tables.changed.connect(self.refill)
        self.tasks.busy_changed.connect(self._update_actions)
        self.tables.replaced.connect(self.clear_filters)
        self.tables.replaced.connect(self._close_editor)
        self.rows.added.connect(self.reveal_last)
        self.search.textChanged.connect(self._search_changed)
        self.search.returnPressed.connect(self.view.setFocus)
        self._pause.timeout.connect(self.rearrange)
        self.all_columns.toggled.connect(self.refill)
        self.view.horizontalHeader().sortIndicatorChanged.connect(self._sort_changed)
        self.view.selectionModel().selectionChanged.connect(self._update_actions)
        self.view.editor_closed.connect(self._editor_closed)
        self.view.form_wanted.connect(self.open_cell)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._show_menu)

    def fields(self, columns: list[Column]) -> list[GridField]:
        return [stored_field(self.table, column) for column in columns]

    def listing(self, fields: list[GridField]) -> Listing:
        return Listing(self.table, getattr(self.current, self.table.field), fields)

    def wanted(self, listing: Listing) -> NDArray[np.bool_] | None:
        """The stored rows that pass the page's own filters."""
        return None

    def may_delete(self) -> bool:
        return True

    def exported(self) -> Tables:
        return self.current

    def clear_filters(self) -> None:
        self.search.clear()

    def menu_groups(self) -> list[list[QAction]]:
        return [
            [self.copy, self.paste, self.paste_rows, self.clear],
            [self.add, self.edit, self.duplicate, self.delete],
        ]

    def open_cell(self, index: QModelIndex) -> None:
        """For one that was double-clicked, and is not edited in place."""
        self.rows.edit_at(index)

    def summary(self) -> str:
        shown, total = len(self.model.rows), len(self.model.rows.stored)
        if shown != total:
            return tr("{shown} of {total} rows", shown=number(shown), total=number(total))
        return rows_text(total)

    def showEvent(self, event: object) -> None:
        if self._is_stale:
            self._fill()

    def refill(self) -> None:
        if self.tables.is_arriving or self.held or (self.view.is_editing and not self.is_in_place):
            self.follow_others()
        else:
            self._is_stale = True
            if self.isVisible():
                self._fill()
        self.is_in_place = False

    def follow_others(self) -> None:
        """Shows changes that were not made here. Rows that are being typed in stay put, and new ones go below."""
        is_editing, self.held = self.view.is_editing, None
        is_in_use = is_editing or self.was_typed_in or QApplication.mouseButtons()
        if not (self.isVisible() or is_editing):
            self._is_stale = True
        elif self._is_stale:
            self._fill()
        elif is_in_use and len(self.model.rows) <= _KEPT_IN_PLACE and self._keep_in_place():
            self._listed = self.current
            self.count.setText(self.summary())
        elif is_editing:
            self.held = self._listed
        else:
            self._listed = self.current
            self._show(self._new_listing(), keeps_top=True)

    def _keep_in_place(self) -> bool:
        """False if the columns have changed, or the open cell has: what is typed there is then a clash."""
        earlier, cell = self.model.rows, self.view.currentIndex()
        headers, fields = (
            [f.header for f in earlier.fields],
            self.fields([f.column for f in earlier.fields if f.column]),
        )
        fields = [field for field in fields if field.header in headers or not self.view.is_editing]
        if [field.header for field in fields] != headers:
            return False
        self.is_in_place = True
        listing, self.is_in_place = self.listing(fields), False
        kept = np.array(listing.follow(earlier, earlier.order.tolist()), np.intp)
        wanted = listing.arranged(self.search.text(), self.wanted(listing), -1, False).order
        if self.view.is_editing:
            at = kept.item(cell.row())
            if at < 0 or fields[cell.column()].value(listing[at]) != self.model.value(cell):
                return False
        listing.order = np.concatenate([kept[kept >= 0], wanted[~np.isin(wanted, kept)]])
        self.view.follow_listing(listing, np.flatnonzero(kept < 0))
        self.view.fit_columns()
        return True

    def _close_editor(self) -> None:
        """What is typed in it was meant for another database."""
        if self.view.is_editing:
            self._fill()

    def _editor_closed(self) -> None:
        self._notice.hide()
        if self.held:
            self.follow_others()

    def rearrange(self) -> None:
        if not self._is_stale:
            self._fill() if self.held else self._show(self.model.rows)
            self.view.scrollToTop()

    def reveal_last(self) -> None:
        """Selects the row that was just added, even if the filters would hide it."""
        last = [len(self.model.rows.stored) - 1]
        if self.tasks.is_busy or last == [-1]:  # it is still being checked
            return
        if self.model.rows.rows_of(last) == [-1]:
            self.clear_filters()
            self.rearrange()
        (row,) = self.model.rows.rows_of(last)
        self.view.select([(range(row, row + 1), range(self.model.columnCount()))], row, 0)
        self.view.scrollTo(self.view.currentIndex())

    def _add_actions(self) -> None:
        def own(text: str, slot: Callable[[], object], keys: str = "") -> QAction:
            made = action(self, text, slot, keys)
            made.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.view.addAction(made)
            return made

        self.add = action(self, tr("Add…"), self.rows.add, "Ctrl+N")
        self.addActions([self.add, action(self, "", self._start_search, "Ctrl+F")])
        self.edit = own(tr("Edit…"), self.rows.edit, "Ctrl+Return")
        self.duplicate = own(tr("Duplicate…"), self.rows.duplicate, "Ctrl+D")
        self.delete = own(tr("Delete…"), self.rows.delete, "Ctrl+-")
        self.copy = own(tr("Copy"), self.cells.copy, "Ctrl+C")
        self.paste = own(tr("Paste"), self.cells.paste, "Ctrl+V")
        self.paste_rows = own(tr("Paste as new rows…"), self.import_clipboard, "Ctrl+Shift+V")
        self.clear = own(tr("Clear"), self._clear_or_delete, "Del")
        self.export = action(self, tr("Export…"), lambda: export(self, self.tables, self.table, self.exported()))

    def _lay_out(self) -> None:
        top, self.filters = hbox((label(str(self.table.title), "title"), 1)), hbox()
        self.buttons: dict[QAction, QPushButton] = {}
        for each in self.add, self.edit, self.duplicate, self.delete, self.paste_rows, self.export:
            made = self.buttons[each] = button(each.text(), primary=each is self.add)
            made.setToolTip(each.shortcut().toString(each.shortcut().SequenceFormat.NativeText))
            bind(made, each)
            add_to(top, 12 if each is self.paste_rows else 0, made)
        self.search.setFixedWidth(240)
        tools, card = hbox(self.search, self.filters, STRETCH, self.all_columns), panel(vbox(self.view), margins=(4, 4))
        self.hint = label(tr("Type in a cell to change it. Copy and paste work with Excel."), "muted")
        foot = hbox((self.count, 1), self.hint)
        # The notice is below, so that the cell being typed in does not move.
        self.column = vbox(top, tools, (card, 1), self._notice, foot, on=self, spacing=8, margins=FLUSH)
        self._notice.hide()
        self.all_columns.setVisible(any(column.is_rare for column in self.table.columns))

    def _fill(self) -> None:
        self.held = None
        self._is_stale, earlier, self._listed = False, self.model.rows, self.current
        if not self.is_in_place:
            self._show(self._new_listing())
            return
        listing = self.listing(self.fields([field.column for field in earlier.fields if field.column]))
        listing.order = np.concatenate([earlier.order, np.arange(len(earlier.stored), len(listing.stored))])
        if (len(listing), len(listing.fields)) == (len(earlier), len(earlier.fields)):
            self.model.update(listing)
            self.view.fit_columns()
        else:
            self.view.show_listing(listing)
        self.update_texts()

    def _new_listing(self) -> Listing:
        return self.listing(self.fields([column for column in self.table.columns if self._is_shown(column)]))

    def _is_shown(self, column: Column) -> bool:
        if not column.is_rare or self.all_columns.isChecked():
            return True
        values = set(map(attrgetter(column.field), getattr(self.tables.current, self.table.field)))
        return bool(values - {self.table.defaults[column.field]})

    def _show(self, listing: Listing, keeps_top: bool = False) -> None:
        self._pause.stop()
        self.was_typed_in = False
        header = self.view.horizontalHeader()
        sort = next((at for at, field in enumerate(listing.fields) if field.header == self._sorted_by), -1)
        direction = header.sortIndicatorOrder()
        is_descending = direction == Qt.SortOrder.DescendingOrder
        self.view.show_listing(
            listing.arranged(self.search.text(), self.wanted(listing), sort, is_descending), keeps_top
        )
        header.blockSignals(True)  # the sorted column may have moved, or gone
        header.setSortIndicator(sort, direction)
        header.blockSignals(False)
        self.update_texts()

    def update_texts(self) -> None:
        self._notice.hide()
        self.count.setText(self.summary())
        self.view.empty_text = (
            tr("Nothing matches. Change the search or the filters.")
            if len(self.model.rows.stored)
            else tr("Nothing here yet.")
            if self.tables.is_read_only
            else tr("Nothing here yet. Add a row, paste rows from Excel, or import a file.")
        )
        self._update_actions()

    def _update_actions(self) -> None:
        may_edit, selected = not (self.tasks.is_busy or self.tables.is_read_only), len(self.view.selected_rows())
        self.view.lock(not may_edit)
        self.hint.setVisible(not self.tables.is_read_only)
        self.export.setEnabled(not self.tasks.is_busy)
        self.copy.setEnabled(selected > 0)
        for actions, is_possible in (
            ((self.add, self.paste, self.paste_rows), True),
            ((self.edit, self.duplicate), selected == 1),
            ((self.delete, self.clear), selected > 0 and self.may_delete()),
        ):
            for each in actions:
                each.setEnabled(may_edit and is_possible)

    def _search_changed(self) -> None:
        if len(self.model.rows.stored) <= _SEARCH_AT_ONCE:
            self.rearrange()
        else:
            self._pause.start()

    def _sort_changed(self, at: int) -> None:
        self._sorted_by = self.model.rows.fields[at].header if at >= 0 else ""
        self.rearrange()

    def _start_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _clear_or_delete(self) -> None:
        if all(len(columns) == self.model.columnCount() for _, columns in self.view.blocks()):
            self.rows.delete()
        else:
            self.cells.clear()

    def _show_menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        fill_menu(menu, self.menu_groups())
        menu.popup(self.view.viewport().mapToGlobal(at))
