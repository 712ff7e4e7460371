"""A table view that is worked like a spreadsheet."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QHeaderView, QTableView, QWidget

from app.services.tables.row_edits import is_free_text
from app.window.tables.editors.cell_editors import Editor
from app.window.tables.grid.cell_delegate import ENTER, PADDING, CellDelegate
from app.window.tables.grid.listing import Listing, Positions
from app.window.tables.grid.model import GridModel
from app.window.widgets import Index, colours
from persistence.tables.table import Column
from resources.files import SIGNS

WIDEST_COLUMN = 320
MEASURED_ROWS = 200
FOLLOWED_ROWS = 2000  # a larger selection keeps its place on screen instead
_ARROW = "subcontrol-origin: margin; subcontrol-position: top center; width: 9px; height: 9px;"  # clear of the text
_Hint, _Select = QAbstractItemDelegate.EndEditHint, QItemSelectionModel.SelectionFlag
_STEPS = {
    _Hint.SubmitModelCache: QTableView.CursorAction.MoveDown,
    _Hint.EditNextItem: QTableView.CursorAction.MoveNext,
    _Hint.EditPreviousItem: QTableView.CursorAction.MovePrevious,
}


class Grid(QTableView):
    editor_closed = Signal()
    form_wanted = Signal(object)  # for an index that was double-clicked, and is not edited in place

    def __init__(
        self, model: GridModel, editor_for: Callable[[Column], Editor], put: Callable[[QModelIndex, Any, bool], bool]
    ) -> None:
        """`put` is given what was typed, and says whether it was taken."""
        super().__init__()
        self.grid_model, self._put, self.empty_text = model, put, ""
        self._refused: QModelIndex | None = None
        self.entered_on: Callable[[QModelIndex], bool] = lambda index: False  # True keeps Enter from moving down
        self._has_filled = False
        self._widths: dict[str, int] = {}
        self._dragged: set[str] = set()
        delegate = CellDelegate(self, model, editor_for)
        delegate.typed.connect(self._typed)
        self.setItemDelegate(delegate)
        self.setModel(model)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerItem)
        self.setStyleSheet(
            "QHeaderView::section:vertical { font-weight: 400; border: none; padding: 0 8px; }"
            f'QHeaderView::up-arrow {{ image: url("{SIGNS.as_posix()}/up.svg"); {_ARROW} }}'
            f'QHeaderView::down-arrow {{ image: url("{SIGNS.as_posix()}/down.svg"); {_ARROW} }}'
            "QTableCornerButton::section { background: transparent; border: none; }"
        )
        rows, header = self.verticalHeader(), self.horizontalHeader()
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 11)
        rows.setHighlightSections(False)
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        # A header asks every row whether its column is selected. A click on it sorts, and selects nothing.
        header.setSelectionModel(QItemSelectionModel(model, header))
        header.sectionPressed.disconnect()
        header.sectionEntered.disconnect()
        header.sectionResized.connect(self._resized)

    @property
    def is_editing(self) -> bool:
        return self.state() == self.State.EditingState

    def lock(self, is_locked: bool) -> None:
        trigger = self.EditTrigger
        usual = trigger.DoubleClicked | trigger.EditKeyPressed | trigger.AnyKeyPressed
        self.setEditTriggers(trigger.NoEditTriggers if is_locked else usual)

    def blocks(self) -> list[tuple[range, range]]:
        """The selection's rows and columns, without an index for each cell."""
        ranges = self.selectionModel().selection()
        parts = (ranges.at(at) for at in range(ranges.count()))
        return [(range(p.top(), p.bottom() + 1), range(p.left(), p.right() + 1)) for p in parts]

    def selected_rows(self) -> Positions:
        is_selected = np.zeros(len(self.grid_model.rows), bool)
        for rows, _ in self.blocks():
            is_selected[rows.start : rows.stop] = True
        return np.flatnonzero(is_selected)

    def select(self, blocks: Sequence[tuple[range, range]], row: int, column: int) -> None:
        """Without scrolling."""
        model, selection = self.grid_model, QItemSelection()
        bottom, right = model.rowCount() - 1, model.columnCount() - 1
        for rows, columns in blocks if bottom >= 0 else ():
            first, last = (model.index(min(rows[end], bottom), min(columns[end], right)) for end in (0, -1))
            selection.select(first, last)
        self.setAutoScroll(False)
        self.selectionModel().setCurrentIndex(model.index(min(row, bottom), min(column, right)), _Select.NoUpdate)
        self.selectionModel().select(selection, _Select.ClearAndSelect)
        self.setAutoScroll(True)

    def show_listing(self, rows: Listing, keeps_top: bool = False) -> None:
        """The selection follows its rows. With `keeps_top`, the view follows the first row that it shows."""
        earlier, blocks, current = self.grid_model.rows, self.blocks(), self.currentIndex()
        row, column = current.row(), current.column()
        scrolled = [(bar, bar.value()) for bar in (self.horizontalScrollBar(), self.verticalScrollBar())]
        if keeps_top and (top := scrolled[1][1]) and (now := rows.follow(earlier, [earlier.order.item(top)])[0]) >= 0:
            scrolled[1] = self.verticalScrollBar(), now
        if blocks and row >= 0 and sum(len(each) for each, _ in blocks) <= FOLLOWED_ROWS:
            lines = [(at, columns) for each, columns in blocks for at in each]
            *found, now = rows.follow(earlier, [earlier.order.item(at) for at in (*(at for at, _ in lines), row)])
            blocks = _joined([(at, columns) for at, (_, columns) in zip(found, lines, strict=True) if at >= 0])
            row = now if now >= 0 else row
            if not (blocks or keeps_top or rows.stored is earlier.stored):  # deleting hands the cursor to a neighbour
                blocks = [(range(row, row + 1), range(column, column + 1))]
        self._refused = None
        self.grid_model.show(rows)
        self.fit_columns()
        self.select(blocks, row, column)
        self.updateGeometries()
        for bar, value in scrolled:
            bar.setValue(value)

    def follow_listing(self, rows: Listing, gone: Positions) -> None:
        """See `GridModel.follow`."""
        top = self.verticalScrollBar().value()
        self.setAutoScroll(False)
        self.grid_model.follow(rows, gone)
        self.setAutoScroll(True)
        self._refused = None if self._refused is None else self.currentIndex()
        self.updateGeometries()
        self.verticalScrollBar().setValue(top - int((gone < top).sum()))

    def fit_columns(self) -> None:
        """Columns only grow, so that searching does not shake them. One that the user has sized is left alone."""
        rows, metrics, header = self.grid_model.rows, self.fontMetrics(), self.horizontalHeader()
        sample = [rows[at] for at in range(0, len(rows), len(rows) // MEASURED_ROWS + 1)]
        last = rows.fields[-1]
        header.setStretchLastSection(last.takes_rest or (last.column is not None and is_free_text(last.column)))
        for at, field in enumerate(rows.fields):
            if field.header not in self._dragged:
                texts = (f"{field.text(v)}   {field.aside(v)}".strip() for v in set(map(field.value, sample)))
                widest = max(map(metrics.horizontalAdvance, (*texts, field.room_for))) + 2 * PADDING + 4
                title = round(metrics.horizontalAdvance(field.header) * 1.15) + 20
                self._widths[field.header] = max(min(widest, WIDEST_COLUMN), title, self._widths.get(field.header, 0))
            self.setColumnWidth(at, self._widths[field.header])

    def keyboardSearch(self, search: str) -> None:
        """Typing on a cell that cannot be edited must not go through every row."""

    def sizeHintForColumn(self, column: int) -> int:
        return super().sizeHintForColumn(column) + 2 * PADDING

    def commitData(self, editor: QWidget) -> None:
        self._refused, self._has_filled = None, False
        super().commitData(editor)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """A refused edit stays open, with its text, until it is put right or given up with Esc."""
        if self._refused is not None and hint != _Hint.RevertModelCache:
            return
        self._refused = None
        super().closeEditor(editor, _Hint.NoHint)
        self.editor_closed.emit()
        if hint in _STEPS and not self._has_filled:
            self.setCurrentIndex(self.moveCursor(_STEPS[hint], Qt.KeyboardModifier.NoModifier))

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if self._refused is not None and current != self._refused:
            QTimer.singleShot(0, self, self._return_to_refused)

    def event(self, event: QEvent) -> bool:
        """The grid's own keys come before those of the window's menus."""
        if isinstance(event, QKeyEvent) and event.type() in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress):
            keys = QKeySequence(event.keyCombination())
            if self.hasFocus() and (own := next((a for a in self.actions() if a.shortcut() == keys), None)):
                event.accept()
                if event.type() == QEvent.Type.KeyPress and own.isEnabled():
                    own.trigger()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER and not self.is_editing:
            if not (self.currentIndex().isValid() and self.entered_on(self.currentIndex())):
                self.setCurrentIndex(self.moveCursor(self.CursorAction.MoveDown, Qt.KeyboardModifier.NoModifier))
        else:
            super().keyPressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        field = self.grid_model.rows.fields[index.column()]
        if index.isValid() and self._refused is None and field.has_form:
            self.form_wanted.emit(index)
        else:
            super().mouseDoubleClickEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not len(self.grid_model.rows):
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(colours().muted))
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self.empty_text)

    def _typed(self, index: QModelIndex, cell: Any, is_for_all: bool) -> None:
        own = self.grid_model.index(index.row(), index.column())
        self._refused, self._has_filled = None if self._put(own, cell, is_for_all) else own, is_for_all

    def _return_to_refused(self) -> None:
        if self._refused is not None and (editor := self.indexWidget(self._refused)):
            self.selectionModel().setCurrentIndex(self._refused, _Select.ClearAndSelect)
            editor.setFocus()

    def _resized(self, at: int, old: int, new: int) -> None:
        fields = self.grid_model.rows.fields
        if at < len(fields) and self.horizontalHeader().underMouse() and QApplication.mouseButtons():
            self._widths[fields[at].header] = new
            self._dragged.add(fields[at].header)


def _joined(lines: Sequence[tuple[int, range]]) -> list[tuple[range, range]]:
    blocks: list[tuple[range, range]] = []
    for row, columns in sorted(lines, key=lambda line: (line[1].start, line[1].stop, line[0])):
        if blocks and blocks[-1][1] == columns and blocks[-1][0].stop == row:
            blocks[-1] = range(blocks[-1][0].start, row + 1), columns
        else:
            blocks.append((range(row, row + 1), columns))
    return blocks
