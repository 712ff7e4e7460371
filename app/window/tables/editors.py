"""The widget in which each kind of value is typed or chosen."""

import datetime as dt
from typing import Any

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit

from app.window.parts import day_edit, objective_name, qt_date
from domain.model import Objective
from domain.problem import Tables
from persistence.tables.cells import Choice, Date, Number, YesNo
from persistence.tables.columns import table_named
from persistence.tables.table import Column, Table


class Editor:
    """`cell` gives what a workbook's cell would hold, or None for a blank."""

    widget: Any

    def __init__(self, column: Column) -> None:
        self.column = column

    def show_value(self, value: Any) -> None:
        raise NotImplementedError

    def cell(self) -> Any:
        raise NotImplementedError


class _Typed(Editor):
    def __init__(self, column: Column) -> None:
        super().__init__(column)
        self.widget = QLineEdit()

    def show_value(self, value: Any) -> None:
        cell = None if value is None else self.column.kind.write(value)
        text = "" if cell is None else str(cell)
        self.widget.setText(text.replace(".", QLocale().decimalPoint()) if isinstance(cell, float) else text)

    def cell(self) -> Any:
        return typed_cell(self.column, self.widget.text())


class _Ticked(Editor):
    def __init__(self, column: Column) -> None:
        super().__init__(column)
        self.widget = QCheckBox()

    def show_value(self, value: Any) -> None:
        self.widget.setChecked(bool(value))

    def cell(self) -> bool:
        return bool(self.widget.isChecked())


class _Day(Editor):
    def __init__(self, column: Column) -> None:
        super().__init__(column)
        self.widget = day_edit()

    def show_value(self, value: Any) -> None:
        self.widget.setDate(qt_date(value or dt.date.today() + dt.timedelta(days=1)))

    def cell(self) -> Any:
        return self.widget.date().toPython()


class _Picked(Editor):
    """From a list that narrows as one types."""

    def __init__(self, column: Column, names: dict[str, str], is_searchable: bool) -> None:
        super().__init__(column)
        self.widget = QComboBox(editable=is_searchable, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        for code, name in names.items():
            self.widget.addItem(name, code)
        if completer := self.widget.completer():
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCompletionMode(completer.CompletionMode.PopupCompletion)

    def show_value(self, value: Any) -> None:
        self.widget.setCurrentIndex(self.widget.findData(str(value)) if value else -1)

    def cell(self) -> Any:
        text = self.widget.currentText()
        at = self.widget.findText(text)
        return (self.widget.itemData(at) if at >= 0 else text.strip()) or None


def editor_for(column: Column, table: Table, tables: Tables, roomy: bool = False) -> Editor:
    kind = column.kind
    if column.refers_to:
        rows = [row for name in column.refers_to for row in getattr(tables, table_named(name).field)]
        return _Picked(column, {getattr(r, "code", r.name): getattr(r, "label", r.name) for r in rows}, True)
    if isinstance(kind, Choice):
        names = {o.value: objective_name(o) if isinstance(o, Objective) else o.value for o in kind.options}
        return _Picked(column, names, False)
    if isinstance(kind, YesNo):
        return _Ticked(column)
    editor = _Day(column) if isinstance(kind, Date) else _Typed(column)
    if roomy and isinstance(editor.widget, QLineEdit):
        editor.widget.setPlaceholderText(editor.widget.tr(column.help))
    return editor


def typed_cell(column: Column, text: str) -> Any:
    """A number is read in the user's own locale, in which 1,250 has only one meaning."""
    text = text.strip()
    if isinstance(column.kind, Number):
        value, is_number = QLocale().toDouble(text)
        if is_number:
            return value
    return text or None
