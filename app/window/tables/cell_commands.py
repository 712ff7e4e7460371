"""Typing in, clearing, copying and pasting cells."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QModelIndex, QObject

from app.services.tables import row_edits
from app.services.tables.dependants import name_of
from app.window.tables.cell_faults import CellFaultsDialog
from app.window.tables.editable_rows import EditableRows, rows_text
from app.window.tables.editors.fields import clean_weekdays, typed_cell
from app.window.tables.editors.row_form import confirm_cautions
from app.window.tables.grid import clipboard
from app.window.widgets import number
from app.window.widgets.formats import clipboard_locale
from domain.errors import UserError
from domain.messages import tr
from persistence.tables.table import Column

MOST_ROWS = 50_000  # more would hold the window up; files have no such limit
Entries = dict[int, dict[str, Any]]
"""Cells by field, for rows on screen. A row past the last is a new one."""


class CellCommands(QObject):
    def __init__(self, page: EditableRows) -> None:
        super().__init__(page)
        self.page, self.table, self.tables = page, page.table, page.tables

    def type_in(self, index: QModelIndex, cell: Any, is_for_all: bool) -> bool:
        """Whether it was taken."""
        rows = self.page.model.rows
        field = rows.fields[index.column()]
        assert field.column is not None
        targets = self.page.view.selected_rows().tolist() if is_for_all else [index.row()]
        if self.page.tasks.is_busy:
            self.page.warn(tr("Nothing can be changed until the running job ends. Press Enter again then."))
        if self.page.tasks.is_busy or self._is_too_many(len(targets)):
            return False
        what = name_of(self.table, rows[index.row()]) if len(targets) == 1 else rows_text(len(targets))
        step = tr("Change {column} of {what}", column=field.header, what=what)
        try:
            return self._put(step, {row: {field.column.field: cell} for row in targets})
        except UserError as error:
            self.page.warn(tr("{fault} Esc keeps the old value.", fault=str(error.faults[0].message)))
            return False

    def clear(self) -> None:
        if not self._is_too_many(len(self.page.view.selected_rows())):
            self._put_or_list(tr("Clear cells"), self._filled(""))

    def copy(self) -> None:
        listing, rows = self.page.model.rows, self.page.view.selected_rows()
        columns = sorted({column for _, columns in self.page.view.blocks() for column in columns})
        fields = [listing.fields[column] for column in columns]
        if not self._is_too_many(len(rows)):
            clipboard.copy([[f.cell(f.value(row)) for f in fields] for row in map(listing.__getitem__, rows)])
            self.page.notifier.notify(tr("Copied {rows}.", rows=rows_text(len(rows))))

    def paste(self) -> None:
        lines, listing, blocks = clipboard.pasted(), self.page.model.rows, self.page.view.blocks()
        if not lines:
            self.page.notifier.notify(tr("There is nothing to paste. Copy some cells first."))
        elif clipboard.has_headers(lines, self.table):
            self.page.import_clipboard()
        elif self._is_too_many(max(len(lines), len(self.page.view.selected_rows()))):
            return
        elif blocks and len(lines) == len(lines[0]) == 1:
            self._put_or_list(tr("Paste"), self._filled(lines[0][0]))
        else:
            top = min((rows.start for rows, _ in blocks), default=len(listing))
            self._paste_at(lines, top, min((columns.start for _, columns in blocks), default=0))

    def _paste_at(self, lines: Sequence[Sequence[str]], top: int, left: int) -> None:
        listing = self.page.model.rows
        fields = listing.fields[left:]
        if any(text.strip() for line in lines for text in line[len(fields) :]):
            self.page.warn(
                tr(
                    "Nothing was pasted: the copied cells reach past the last column. "
                    "Start further left, or choose Paste as new rows."
                )
            )
            return
        entries = {
            row: {
                f.column.field: _pasted_cell(f.column, text) for f, text in zip(fields, line, strict=False) if f.column
            }
            for row, line in enumerate(lines, top)
            if row < len(listing) or any(map(str.strip, line))
        }
        if self._put_or_list(tr("Paste"), entries):
            width = min(max(map(len, lines)), len(fields))
            self.page.view.select([(range(top, top + len(entries)), range(left, left + width))], top, left)

    def _filled(self, text: str) -> Entries:
        entries: Entries = {}
        fields = self.page.model.rows.fields
        for rows, columns in self.page.view.blocks():
            cells = {c.field: _pasted_cell(c, text) for at in columns if (c := fields[at].column)}
            for row in rows if cells else ():
                entries.setdefault(row, {}).update(cells)
        return entries

    def _put(self, step: str, entries: Entries) -> bool:
        listing, before = self.page.model.rows, self.page.current
        edits = [(listing[row] if row < len(listing) else None, cells) for row, cells in entries.items()]
        after, _ = row_edits.put_rows(before, self.table, self.page.edits(edits))
        if not confirm_cautions(self.page, before, after):
            return False
        self.page.change_in_place(step, after, before)
        return True

    def _put_or_list(self, step: str, entries: Entries) -> bool:
        if not entries:
            self.page.warn(tr("These cells are worked out from other data, and cannot be changed here."))
            return False
        added = sum(row >= len(self.page.model.rows) for row in entries)
        try:
            is_done = self._put(step, entries)
        except UserError as error:
            faults = [fault for fault in error.faults if isinstance(fault, row_edits.CellFault)]
            CellFaultsDialog(self.page, self.table, faults, list(entries)).open()
            return False
        if is_done:
            rows = rows_text(len(entries))
            text = tr("{step}: {rows}, {added} of them new.", step=step, rows=rows, added=number(added))
            self.page.notifier.notify(text if added else tr("{step}: {rows}.", step=step, rows=rows))
        return is_done

    def _is_too_many(self, count: int) -> bool:
        if count > MOST_ROWS:
            text = tr("That is more than {most} rows at once. Use Export and Import instead.", most=number(MOST_ROWS))
            self.page.warn(text)
        return count > MOST_ROWS


def _pasted_cell(column: Column, text: str) -> Any:
    return clean_weekdays(column, typed_cell(column, text, clipboard_locale()))
