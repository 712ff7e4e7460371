"""The widget in which each kind of value is typed or chosen."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit

from app.window.tables.editors.code_lists import CarriesGrid, DepotBoxes, ListLine
from app.window.tables.editors.compartments import CompartmentsEdit
from app.window.tables.editors.fields import clean_cell, clean_weekdays, own_weekdays, typed_cell, typed_text
from app.window.widgets import day_edit, day_text, objective_name, qt_date
from app.window.widgets.completion import suggest_entries
from domain.choice_names import choice_name
from domain.folding import folded
from domain.messages import tr
from domain.model import Objective, Tables
from domain.model.places import label_of
from persistence.tables.cells import Carries, Choice, CodeList, Compartments, Date, Days, Hours, YesNo
from persistence.tables.columns import ABSENCES, CREWS, DELIVERIES, TANKERS
from persistence.tables.contradictions import drivers_of
from persistence.tables.name_matching import Finder, NameIndex
from persistence.tables.table import Column, Table

_HOURS = (
    "06:00-22:00",
    "00:00-24:00",
    "Mon-Fri 07:00-17:00",
    "Mon-Fri 06:00-21:00; Sat 07:00-13:00",
    "09:00-17:00; 19:00-07:00",
)
_DAYS = "Mon-Fri", "Mon-Sat", "Sat-Sun", "Mon; Wed; Fri"
_DAYS_OFFERED = 14
_ORDERS_OFFERED = 1000  # the newest lines


class Editor:
    """`cell` gives what a workbook's cell would hold, or None for a blank."""

    make_widget: Any

    def __init__(self, column: Column, table: Table) -> None:
        self.column, self.table, self.widget = column, table, self.make_widget()
        self._first: Any = None

    @property
    def is_changed(self) -> bool:
        """What was left alone is not read again, and so is never rounded."""
        return bool(self.cell() != self._first)

    def begin(self, value: Any) -> None:
        self.show_value(value)
        self._first = self.cell()

    def show_value(self, value: Any) -> None:
        raise NotImplementedError

    def cell(self) -> Any:
        raise NotImplementedError


class _TextEditor(Editor):
    make_widget: Any = QLineEdit

    def show_value(self, value: Any) -> None:
        self.widget.setText(typed_text(clean_cell(self.table, self.column, value)))
        self.widget.setCursorPosition(0)

    def cell(self) -> Any:
        return typed_cell(self.column, self.widget.text())


class _CheckEditor(Editor):
    make_widget = QCheckBox

    def show_value(self, value: Any) -> None:
        self.widget.setChecked(bool(value))

    def cell(self) -> bool:
        return bool(self.widget.isChecked())


class _DateEditor(Editor):
    make_widget = staticmethod(day_edit)

    def show_value(self, value: Any) -> None:
        self.widget.setDate(qt_date(value or dt.date.today() + dt.timedelta(days=1)))

    def cell(self) -> Any:
        return self.widget.date().toPython()


class _CompartmentsEditor(Editor):
    make_widget = CompartmentsEdit

    def show_value(self, value: Any) -> None:
        self.widget.show_sizes(value or ())

    def cell(self) -> Any:
        return self.widget.cell()


class _ListEditor(_TextEditor):
    def __init__(self, column: Column, table: Table, finder: Finder) -> None:
        self.make_widget = lambda: ListLine(_captions(finder))
        super().__init__(column, table)


class _DepotsEditor(Editor):
    def __init__(self, column: Column, table: Table, finder: Finder) -> None:
        self.make_widget = lambda: DepotBoxes(_captions(finder))
        super().__init__(column, table)

    def show_value(self, value: Any) -> None:
        self.widget.show_codes(value or ())

    def cell(self) -> Any:
        return self.widget.cell()


class _CarriesEditor(Editor):
    def __init__(self, column: Column, table: Table, finder: Finder) -> None:
        self.make_widget = lambda: CarriesGrid(list(finder.names))
        super().__init__(column, table)

    def show_value(self, value: Any) -> None:
        self.widget.show_rules(value or ())

    def cell(self) -> Any:
        return self.column.kind.write(self.widget.rules()) or None


def _captions(finder: Finder) -> dict[str, str]:
    labels = {code: label_of(code, name) for code, name in finder.names.items()}
    uses = Counter(labels.values())
    return {code: text if uses[text] == 1 else f"{code} {finder.names[code]}" for code, text in labels.items()}


class _ComboEditor(Editor):
    """From a list of cells, each with its caption. Unless the list is closed, anything else may be typed."""

    make_widget = QComboBox

    def __init__(self, column: Column, table: Table, captions: Mapping[Any, str], is_closed: bool = False) -> None:
        super().__init__(column, table)
        self._captions, self._cells = captions, {caption: cell for cell, caption in captions.items()}
        self.widget.setEditable(not is_closed)
        self.widget.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.widget.addItems(list(captions.values()))
        if not (is_closed or isinstance(column.kind, Choice | YesNo)):  # those few words complete themselves
            suggest_entries(self.widget)

    def show_value(self, value: Any) -> None:
        cell = None if value is None else self.column.kind.write(value)
        text = self._captions.get(cell, typed_text(own_weekdays(self.column, cell)))
        self.widget.setCurrentIndex(self.widget.findText(text))
        self.widget.setEditText(text)

    def cell(self) -> Any:
        text = self.widget.currentText()
        if text in self._cells:
            return self._cells[text]
        if isinstance(self.column.kind, Date):  # in the user's own locale, 03/04 has only one meaning
            day = QLocale().toDate(text.strip(), QLocale.FormatType.ShortFormat, 2000)
            if day.isValid():
                return day.toPython()
        return clean_weekdays(self.column, text.strip()) or None


class _ReferenceEditor(_ComboEditor):
    """For a place, a product or a tanker. The beginning of a name will do, if only one begins so."""

    def __init__(self, column: Column, table: Table, finder: Finder) -> None:
        super().__init__(column, table, _captions(finder))
        self._finder = finder
        self.widget.lineEdit().editingFinished.connect(self._show_completed)

    def cell(self) -> Any:
        text = self.widget.currentText()
        if text in self._cells or not (typed := folded(text)):
            return super().cell()
        found = self._finder.find(text) or self._beginning_with(typed)
        return found[0] if len(found) == 1 else super().cell()

    def _beginning_with(self, typed: str) -> list[str]:
        """A later word counts only if no name begins so: Die is Diesel, and not Premium diesel."""
        if typed[-1].isdigit():  # S1 is not short for S10
            return []
        names = self._finder.names
        first = [code for code in names if folded(code).startswith(typed) or folded(names[code]).startswith(typed)]
        return first or [code for code, text in self._captions.items() if f" {typed}" in f" {folded(text)}"]

    def _show_completed(self) -> None:
        if (code := self.cell()) in self._captions:
            self.show_value(code)


_FORM_EDITORS: dict[type, type[Editor]] = {YesNo: _CheckEditor, Date: _DateEditor, Compartments: _CompartmentsEditor}


def editor_for(column: Column, table: Table, tables: Tables, for_form: bool = False) -> Editor:
    """Unless it is `for_form`, it fits in a cell."""
    kind, today = column.kind, dt.date.today()
    if column.refers_to:
        finder = NameIndex.of(tables).among(column.refers_to)
        if not isinstance(kind, CodeList):
            return _ReferenceEditor(column, table, finder)
        if not for_form:
            return _ListEditor(column, table, finder)
        return (_CarriesEditor if isinstance(kind, Carries) else _DepotsEditor)(column, table, finder)
    if isinstance(kind, Choice):
        options = {o.value: objective_name(o) if isinstance(o, Objective) else choice_name(o) for o in kind.options}
        return _ComboEditor(column, table, options, is_closed=for_form)
    is_optional_date = isinstance(kind, Date) and not table.is_required(column)  # a calendar cannot be left blank
    if for_form and not is_optional_date and (editor := _FORM_EDITORS.get(type(kind))):
        return editor(column, table)
    if isinstance(kind, YesNo):
        return _ComboEditor(column, table, {"yes": tr("yes"), "no": tr("no")})
    if isinstance(kind, Date):
        step = -1 if table is DELIVERIES else 1  # which are in the past
        days = (today + dt.timedelta(days=n * step) for n in range(_DAYS_OFFERED))
        return _ComboEditor(column, table, {day: day_text(day) for day in days})
    if examples := _examples(column, table, tables):
        return _ComboEditor(column, table, {example: own_weekdays(column, example) for example in examples})
    return _TextEditor(column, table)


def _examples(column: Column, table: Table, tables: Tables) -> tuple[str, ...]:
    if isinstance(column.kind, Hours):
        return _HOURS
    if isinstance(column.kind, Days):
        return *_DAYS, "; ".join(str(dt.date.today() + dt.timedelta(days=n)) for n in (1, 2))
    if table in (CREWS, ABSENCES) and column.field == "driver":
        return tuple(sorted(drivers_of(tables)))
    if table is DELIVERIES and column.field == "number":
        return tuple(dict.fromkeys(order.number for order in reversed(tables.orders[-_ORDERS_OFFERED:])))
    types = tuple(sorted({tanker.type for tanker in tables.tankers} - {""}))
    if column.field == "allowed":
        return *types, *(tanker.code for tanker in tables.tankers)
    return types if table is TANKERS and column.field == "type" else ()
