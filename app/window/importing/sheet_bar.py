"""Above the preview: which table a sheet holds, and how it writes things."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSpinBox, QWidget

from app.window.widgets import day_text, label, restyle
from domain.messages import Message, tr
from persistence.importing.layouts.choices import Choices
from persistence.importing.layouts.layout import Layout
from persistence.importing.records.rows import SheetReading
from persistence.readers.text.decoding import ENCODINGS
from persistence.tables.columns import TABLES
from persistence.tables.name_matching import NameIndex

DAYS_OFFERED = 14


class SheetBar(QWidget):
    table_chosen = Signal(str, object)  # and the headers' row, or None to look for it
    layout_chosen = Signal(object)
    encoding_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._layout = Layout()
        self.table_box, self.row_box = QComboBox(), QSpinBox(maximum=9999)
        self.row_box.setKeyboardTracking(False)
        self.dates_box, self.decimal_box, self.encoding_box = QComboBox(), QComboBox(), QComboBox()
        self.fixed_boxes = {field: QComboBox() for field in ("date", "product", "depot")}
        self.row_box.setSpecialValueText(tr("none"))
        _fill(self.table_box, {table.name: str(table.title) for table in TABLES} | {"": tr("Do not read")})
        _fill(self.dates_box, {"dmy": tr("Day first"), "mdy": tr("Month first"), "ymd": tr("Year first")})
        _fill(self.decimal_box, {",": "1.234,5", ".": "1,234.5"})
        _fill(self.encoding_box, ENCODINGS)
        captions = {
            self.table_box: tr("It holds"),
            self.row_box: tr("Headers in row"),
            self.dates_box: tr("Dates"),
            self.decimal_box: tr("Numbers"),
            self.encoding_box: tr("Letters"),
            self.fixed_boxes["date"]: tr("All are for"),
            self.fixed_boxes["product"]: tr("All are of"),
            self.fixed_boxes["depot"]: tr("All are at"),
        }
        line = QHBoxLayout(self)
        line.setContentsMargins(0, 0, 0, 0)
        self._captions = {box: label(text, "muted") for box, text in captions.items()}
        for box, caption in self._captions.items():
            box.setAccessibleName(caption.text())
            caption.setIndent(8 * (box is not self.table_box))
            if isinstance(box, QComboBox):
                box.setPlaceholderText(tr("Choose…"))
                box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            line.addWidget(caption)
            line.addWidget(box)
            self._offer(box, False, False)  # all of them at once would stretch the dialog past a laptop's screen
        line.addStretch()

        self.table_box.activated.connect(lambda: self.table_chosen.emit(self.table_box.currentData(), None))
        self.row_box.valueChanged.connect(lambda row: self.table_chosen.emit(self._layout.table, row))
        self.dates_box.activated.connect(lambda: self._change(date_order=self.dates_box.currentData()))
        self.decimal_box.activated.connect(lambda: self._change(decimal_mark=self.decimal_box.currentData()))
        self.encoding_box.activated.connect(lambda: self.encoding_chosen.emit(self.encoding_box.currentData()))
        for field, box in self.fixed_boxes.items():
            box.activated.connect(lambda _, field=field: self._fix(field))

    def show_reading(self, reading: SheetReading, known: NameIndex, choices: Choices) -> None:
        layout = self._layout = reading.layout
        asked = {fault.question for fault in reading.faults}
        self.row_box.blockSignals(True)
        self.row_box.setValue(layout.header_row)
        self.row_box.blockSignals(False)
        self._offer(self.row_box, bool(layout.table), False)
        is_asked = layout.table_question is not None or (not layout.table and bool(reading.faults))
        self._pick(self.table_box, "?" if layout.table_question else layout.table, True, is_asked)
        for box, question in (self.dates_box, "date_order"), (self.decimal_box, "decimal_mark"):
            value = getattr(reading.style, question)
            self._pick(box, value, bool(value) or question in asked, question in asked)
        encoding = choices.encoding or reading.sheet.encoding
        is_text = bool(reading.sheet.encoding) and (bool(choices.encoding) or not encoding.startswith("utf"))
        self._pick(self.encoding_box, encoding, is_text, False)

        days = [*map(dt.date.fromisoformat, layout.day_options)]
        days += [dt.date.today() + dt.timedelta(days=ahead) for ahead in range(DAYS_OFFERED)]
        options = {
            "date": ("Orders", {str(day): day_text(day) for day in days}),
            "product": ("Orders", {name: name for name in known.products.names}),
            "depot": ("Tankers", {code: known.depots.label(code) for code in known.depots.names}),
        }
        for field, (table, names) in options.items():
            value = layout.fixed.get(field, "")
            _fill(self.fixed_boxes[field], ({value: value} if value else {}) | names)
            is_wanted = layout.table == table and reading.column_for(field) is None
            self._pick(self.fixed_boxes[field], value, is_wanted, not value and bool(reading.faults))

    def _pick(self, box: QComboBox, value: str, is_shown: bool, is_asked: bool) -> None:
        box.setCurrentIndex(box.findData(value))
        self._offer(box, is_shown, is_asked)

    def _offer(self, box: QWidget, is_shown: bool, is_asked: bool) -> None:
        caption = self._captions[box]
        restyle(caption, "bad" if is_asked else "muted")
        for widget in box, caption:
            widget.setVisible(is_shown)

    def _fix(self, field: str) -> None:
        self._change(fixed={**self._layout.fixed, field: self.fixed_boxes[field].currentData()}, notes=())

    def _change(self, **changes: object) -> None:
        self.layout_chosen.emit(replace(self._layout, **changes))  # type: ignore[arg-type]


def _fill(box: QComboBox, texts: Mapping[str, str | Message]) -> None:
    box.clear()
    for value, text in texts.items():
        box.addItem(str(text), value)
