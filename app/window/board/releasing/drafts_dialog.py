"""The stored plans side by side."""

from collections.abc import Callable

from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QWidget

from app.window.board.state.board_model import Baseline, BoardModel
from app.window.widgets import (
    Field,
    RowModel,
    button,
    day_text,
    in_currency,
    method_name,
    number,
    objective_name,
    plain_table,
    plan_text,
)
from app.window.widgets.dialogs import Form
from domain.messages import tr
from persistence.database.store import PlanEntry
from solver.methods import DEFAULT


class DraftsDialog(Form):
    def __init__(self, board: BoardModel, parent: QWidget) -> None:
        super().__init__(parent, tr("Plans"), tr("verb|Open"))
        self.board, self.tables, self.plans = board, board.tables, board.plans
        self._open = self.plans.entry(self.plans.shown.number) if self.plans.shown else None
        self.all_days_box = QCheckBox(tr("Show the plans of all days"))
        self.all_days_box.setChecked(self._open is None)
        self.all_days_box.setEnabled(self._open is not None)
        self.model, self.table = RowModel(), plain_table()
        self.table.setModel(self.model)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.compare_button = button(tr("Show what differs from the open plan"))
        self.body.addWidget(self.all_days_box)
        self.add_card(self.table)
        self.buttons.insertWidget(0, self.compare_button)
        self.resize(940, 380)

        self.all_days_box.toggled.connect(self._fill)
        self.table.selectionModel().selectionChanged.connect(self._update_buttons)
        self.table.doubleClicked.connect(self.accept)
        self.compare_button.clicked.connect(self._compare)
        self.accepted.connect(self._open_chosen)
        self._fill()
        self.table.setFocus()

    @property
    def _chosen(self) -> PlanEntry | None:
        rows = self.table.selectionModel().selectedRows()
        return self.model.rows[rows[0].row()] if rows else None

    def _is_rival(self, entry: PlanEntry | None) -> bool:
        own = self._open
        return bool(entry and own and entry is not own and entry.overlaps((own.first_day, own.last_day)))

    def _fill(self) -> None:
        def figure(header: str, value: Callable[[PlanEntry], float]) -> Field:
            def text(entry: PlanEntry) -> str:
                gap = value(entry) - value(self._open) if self._open and self._is_rival(entry) else 0
                return number(value(entry)) + (f" ({plan_text.signed(gap)})" if abs(gap) >= 0.5 else "")

            return Field(header, text, is_figure=True)

        def name(entry: PlanEntry) -> str:
            return tr("{number} (open)", number=entry.number) if entry is self._open else str(entry.number)

        progress, is_all = self.tables.current.progress, self.all_days_box.isChecked()
        fields = [
            Field(tr("Plan"), name),
            Field(tr("State"), lambda e: plan_text.state(e.number, e.was_released, e.based_on, progress)),
            *([Field(tr("Days"), lambda e: day_text(e.first_day, e.last_day))] if is_all else []),
            Field(tr("Made"), lambda e: plan_text.made_at(e.made)),
            Field(
                tr("objective|For"),
                lambda e: objective_name(e.objective) if e.method == DEFAULT else method_name(e.method),
            ),
            figure(tr("Not served"), lambda e: e.unserved),
            figure(tr("Broken rules"), lambda e: e.broken),
            figure(in_currency(tr("Cost"), self.board.currency), lambda e: e.cost),
            figure(tr("Km"), lambda e: e.km),
            figure(tr("Tankers"), lambda e: e.tankers),
            figure(tr("Trips"), lambda e: e.trips),
        ]
        rows = [e for e in self.plans.entries if is_all or e is self._open or self._is_rival(e)]
        self.model.show(rows, fields)
        self.table.resizeColumnsToContents()
        self.table.selectRow(next((at for at, entry in enumerate(rows) if entry is not self._open), 0))

    def _update_buttons(self) -> None:
        self.ok_button.setEnabled(self._chosen is not None)
        self.compare_button.setEnabled(self._is_rival(self._chosen))

    def _open_chosen(self) -> None:
        if entry := self._chosen:
            self.plans.open(entry.number)

    def _compare(self) -> None:
        entry, board = self._chosen, self.board
        assert entry is not None
        name = tr("plan {number}", number=entry.number)
        self.reject()
        self.plans.fetch([entry.number], lambda found: board.compare_with(Baseline(name, found[0].plan), to_show=True))
