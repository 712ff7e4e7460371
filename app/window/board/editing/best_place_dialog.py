"""Lists the best places for an order, a stop or a trip, on any tanker or on one."""

from collections.abc import Sequence

from PySide6.QtWidgets import QAbstractItemView, QComboBox, QHeaderView, QWidget

from app.window.board.state.board_model import BoardModel
from app.window.session import BackgroundWorker
from app.window.widgets import plan_text
from app.window.widgets.controls import label, plain_table
from app.window.widgets.dialogs import Form
from app.window.widgets.layouts import STRETCH, hbox
from app.window.widgets.row_model import Field, RowModel
from domain.editing.best_places import Placement, best_places
from domain.editing.moves import Move
from domain.editing.plan_refs import PlanRef
from domain.messages import clock, tr


class BestPlaceDialog(Form):
    def __init__(self, board: BoardModel, ref: PlanRef, by_tanker: bool, parent: QWidget) -> None:
        """Raises NotAllowed for what cannot be moved."""
        problem, plan = board.review.for_editing()
        Move(problem, plan, ref)
        heading = tr("Where {thing} can go", thing=plan_text.ref_name(plan, ref))
        super().__init__(parent, heading, tr("Move it there"))
        self.board, self.ref, self.problem, self.plan = board, ref, problem, plan
        self.worker = BackgroundWorker(board.tasks, self, tr("Finding places"))
        self.tanker_box, self.note = QComboBox(), label(style="muted")
        self.tanker_box.addItem(tr("Any tanker"), "")
        for tanker in problem.tankers:
            self.tanker_box.addItem(" · ".join(filter(None, (tanker.code, tanker.driver, tanker.depot))), tanker.code)
        self.model, self.table = RowModel(), plain_table()
        self.table.setModel(self.model)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.setWordWrap(True)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.verticalHeader().setMinimumSectionSize(self.table.verticalHeader().defaultSectionSize())
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.body.addLayout(hbox(self.tanker_box, STRETCH, self.note))
        self.add_card(self.table)
        self.resize(820, 460)
        (self.tanker_box if by_tanker else self.table).setFocus()
        self.tanker_box.currentIndexChanged.connect(self._search)
        self.table.doubleClicked.connect(self.accept)
        self._search()

    def done(self, result: int) -> None:
        self.worker.cancel()
        rows = self.table.selectionModel().selectedRows()
        super().done(result)
        if result and rows:
            choice = self.model.rows[rows[0].row()]
            self.board.move(choice.ref, choice.target)

    def _search(self) -> None:
        problem, plan, ref, code = self.problem, self.plan, self.ref, self.tanker_box.currentData()
        self.worker.start(lambda task: best_places(problem, plan, ref, code, task.tick), self._found)
        self.note.setText(tr("Trying the places…"))
        self.ok_button.setEnabled(False)
        self.model.show((), ())

    def _found(self, choices: Sequence[Placement]) -> None:
        fields = [
            Field(tr("Tanker"), lambda choice: plan_text.shift_id(self.plan, choice.target.shift_id)),
            Field(tr("Where"), lambda choice: plan_text.position(self.plan, choice.target)),
            Field(tr("Arrives"), lambda choice: clock(choice.arrival)),
            Field(tr("Cost"), lambda choice: plan_text.signed(choice.cost), is_figure=True),
            Field(tr("Km"), lambda choice: plan_text.signed(choice.km), is_figure=True),
            *([] if self.ref.shift_id else [Field(tr("Litres"), lambda choice: plan_text.signed(choice.litres), True)]),
            Field(tr("Does it fit?"), self._verdict),
        ]
        self.model.show(choices, fields)
        for column in range(len(fields) - 1):
            self.table.resizeColumnToContents(column)
        self.table.selectRow(0)
        self.ok_button.setEnabled(bool(choices))
        if any(not choice.broken for choice in choices):
            self.note.setText(tr("The changes are to the whole plan. Nothing else is moved."))
        else:
            self.note.setText(tr("It fits nowhere else as the plan stands. Replan can make room for it."))

    def _verdict(self, choice: Placement) -> str:
        problems = dict.fromkeys(
            plan_text.violation_text(violation, choice.target.shift_id) for violation in choice.broken
        )
        verdict = tr("No. {why}", why=". ".join(problems)) if problems else tr("Yes")
        other = plan_text.ref_name(self.plan, choice.ref)
        return verdict if choice.ref == self.ref else tr("{verdict} ({thing})", verdict=verdict, thing=other)
