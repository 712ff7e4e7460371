"""The editors of a tanker's Loads at and Carries: tick boxes for a form, and a completing line for a cell."""

import re
from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QCheckBox, QCompleter, QGridLayout, QLineEdit, QWidget

from app.window.widgets import FLUSH, Index, label, vbox
from domain.folding import folded
from domain.messages import tr
from domain.model import CarryRule, Tanker
from domain.model.fleet import MAX_COMPARTMENTS
from persistence.tables.cells.code_lists import runs

_IN_A_ROW, _MOST_LETTERS = 3, 24
_CODE, _FOLDED = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
_CENTRE = Qt.AlignmentFlag.AlignCenter


def _short(text: str) -> str:
    return text if len(text) <= _MOST_LETTERS else f"{text[: _MOST_LETTERS - 1]}…"


class ListLine(QLineEdit):
    """Suggests codes for the last entry of what is typed."""

    def __init__(self, captions: Mapping[str, str]) -> None:
        super().__init__()
        self.setCompleter(_LastEntryCompleter(captions, self))


class _LastEntryCompleter(QCompleter):
    def __init__(self, captions: Mapping[str, str], line: QLineEdit) -> None:
        model = QStandardItemModel(line)
        for code, caption in captions.items():
            item = QStandardItem(caption)
            item.setData(code, _CODE)
            item.setData(folded(f"{code} {caption}"), _FOLDED)
            model.appendRow(item)
        super().__init__(model, line)
        self._before = ""
        self.setCompletionRole(_FOLDED)
        self.setFilterMode(Qt.MatchFlag.MatchContains)
        if popup := self.popup():
            popup.setObjectName("suggestions")

    def splitPath(self, path: str) -> list[str]:
        entry = re.split(r"[;:,/] *", path)[-1]
        self._before = path.removesuffix(entry)
        return [folded(entry)]

    def pathFromIndex(self, index: Index) -> str:
        return self._before + str(index.data(_CODE))


class DepotBoxes(QWidget):
    def __init__(self, captions: Mapping[str, str]) -> None:
        super().__init__()
        self.boxes = {code: QCheckBox(_short(caption).replace("&", "&&")) for code, caption in captions.items()}
        self._first: Sequence[str] = ()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 4, 0, 4)
        for at, box in enumerate(self.boxes.values()):
            grid.addWidget(box, *divmod(at, _IN_A_ROW))
        for at in range(_IN_A_ROW):
            grid.setColumnStretch(at, 1)
        if self.boxes:
            self.setFocusProxy(next(iter(self.boxes.values())))

    def show_codes(self, codes: Sequence[str]) -> None:
        self._first = codes
        for code, box in self.boxes.items():
            box.setChecked(code in codes)

    def cell(self) -> str | None:
        codes = dict.fromkeys((*self._first, *self.boxes))
        return "; ".join(code for code in codes if self.boxes[code].isChecked()) or None


class CarriesGrid(QWidget):
    """A row for each product, and a column for each compartment. Column 0 stands for those that are not reserved."""

    def __init__(self, products: Sequence[str]) -> None:
        super().__init__()
        self.boxes: dict[tuple[str, int], QCheckBox] = {}
        self.outcome = label(style="muted", wrap=True)
        self._products, self._count, self._grid = products, 0, QGridLayout()
        self._headings: list[QWidget] = []
        self._grid.setHorizontalSpacing(10)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(MAX_COMPARTMENTS + 2, 1)
        vbox(self._grid, self.outcome, on=self, margins=FLUSH)
        for row, product in enumerate(products, 1):
            self._grid.addWidget(label(_short(product)), row, 0)
        for number in range(MAX_COMPARTMENTS + 1):
            self._add_column(number)
        if products:
            self.setFocusProxy(self.boxes[products[0], 0])

    def show_rules(self, rules: Sequence[CarryRule]) -> None:
        ticked = {(rule.product, number) for rule in rules for number in rule.compartments or (0,)}
        for key, box in self.boxes.items():
            box.setChecked(key in ticked)
        self._update()

    def set_count(self, count: int) -> None:
        """Of the tanker's compartments."""
        self._count = count
        self._update()

    def follow(self, numbers: Sequence[int | None]) -> None:
        """Ticks stay with their compartments, which had these numbers until now."""
        ticked = {key for key, box in self.boxes.items() if box.isChecked()}
        for (product, number), box in self.boxes.items():
            if number:
                box.setChecked(number <= len(numbers) and (product, numbers[number - 1]) in ticked)
        self.set_count(len(numbers))

    def rules(self) -> tuple[CarryRule, ...]:
        ticked = [key for key, box in self.boxes.items() if box.isChecked()]
        return (
            *(CarryRule(product) for product, number in ticked if not number),
            *(CarryRule(p, run) for p in self._products for run in runs(n for own, n in ticked if own == p and n)),
        )

    def _add_column(self, number: int) -> None:
        self._headings.append(label(str(number) if number else tr("Unreserved"), "muted"))
        self._grid.addWidget(self._headings[-1], 0, number + 1, _CENTRE)
        for row, product in enumerate(self._products, 1):
            box = self.boxes[product, number] = QCheckBox()
            name = tr("{product} in compartment {number}", product=product, number=number)
            box.setAccessibleName(name if number else tr("{product} in the unreserved ones", product=product))
            box.clicked.connect(self._update)
            self._grid.addWidget(box, row, number + 1, _CENTRE)

    def _update(self) -> None:
        rules = self.rules()
        for number, heading in enumerate(self._headings):
            for widget in heading, *(self.boxes[product, number] for product in self._products):
                widget.setVisible(number <= self._count)
        tanker = Tanker("", "", (1,) * self._count, carries=rules)
        if barred := [product for product in self._products if not tanker.compartments_for(product)]:
            self.outcome.setText(tr("It never carries {products}.", products=barred))
        elif rules and all(rule.compartments for rule in rules):
            self.outcome.setText(tr("The unreserved compartments take any product that has none of its own."))
        elif rules:
            self.outcome.setText(tr("Each compartment takes only the products ticked for it."))
        else:
            self.outcome.setText(tr("Any product rides anywhere. Tick those it may carry, or reserve a compartment."))
