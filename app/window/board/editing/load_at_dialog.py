"""Lists the depots at which a trip may load, each with what it would change."""

from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from app.window.board.editing.choice_dialog import ChoiceDialog, verdict
from app.window.board.state.board_model import BoardModel
from app.window.session import BackgroundTask
from app.window.widgets import Field, in_currency, number, plan_text
from domain.editing import moves
from domain.editing.plan_refs import PlanRef
from domain.editing.selection import trips_at
from domain.errors import NotAllowed
from domain.messages import clock, tr
from domain.model import Depot, Plan, Trip


@dataclass(frozen=True)
class _DepotChoice:
    depot: Depot
    verdict: str
    trip: Trip | None = None  # None if the change is not allowed
    broken: int = 0
    cost: float = 0.0  # these three are changes
    km: float = 0.0
    litres: int = 0


class LoadAtDialog(ChoiceDialog):
    def __init__(self, board: BoardModel, ref: PlanRef, parent: QWidget) -> None:
        """Raises NotAllowed for a locked trip."""
        problem, plan = board.review.for_editing()
        moves.Move(problem, plan, ref)
        heading = tr("Where {thing} can load", thing=plan_text.ref_name(plan, ref))
        super().__init__(board, parent, heading, tr("Load there"))
        assert ref.shift_id is not None
        self.ref, self.problem, self.plan = ref, problem, plan
        self._codes = plan.by_shift_id[ref.shift_id].tanker.loading_depots
        self._present = trips_at(plan, ref)[0].depot.code
        self.body.addWidget(self.note)
        self.add_card(self.table)
        self.resize(940, min(520, 230 + 55 * len(self._codes)))
        self.table.setFocus()
        self.table.selectionModel().selectionChanged.connect(self._update_button)
        self.search(self._try_all, self._found)

    def choose(self, choice: _DepotChoice) -> None:
        self.board.load_at(self.ref, choice.depot)

    def _try_all(self, task: BackgroundTask) -> list[_DepotChoice]:
        """The present depot comes first, and then the others, best first."""
        choices = []
        for done, code in enumerate(self._codes):
            task.tick(done / len(self._codes))
            choices.append(self._try(self.problem.depots[code]))
        return sorted(choices, key=lambda c: (c.depot.code != self._present, c.trip is None, c.broken, c.cost))

    def _try(self, depot: Depot) -> _DepotChoice:
        if depot.code == self._present:
            return _DepotChoice(depot, tr("It loads here now"), trips_at(self.plan, self.ref)[0])
        try:
            after: Plan = moves.load_at(self.problem, self.plan, self.ref, depot.code)
        except NotAllowed as refusal:
            return _DepotChoice(depot, tr("No. {why}", why=str(refusal)))
        broken, old, new = moves.newly_broken(self.plan.violations, after.violations), self.plan.totals, after.totals
        changes = new.cost - old.cost, new.km - old.km, new.litres - old.litres
        return _DepotChoice(
            depot, verdict(broken, self.ref.shift_id), trips_at(after, self.ref)[0], len(broken), *changes
        )

    def _found(self, choices: list[_DepotChoice]) -> None:
        def change(header: str, name: str) -> Field:
            return Field(header, lambda c: plan_text.signed(getattr(c, name)) if self._is_change(c) else "", True)

        heading = in_currency(tr("Surcharge"), self.board.currency)
        surcharge = Field(heading, lambda c: number(c.trip.surcharge) if c.trip else "", True)
        fields = [
            Field(tr("Depot"), lambda choice: choice.depot.label),
            Field(tr("Loads"), lambda choice: clock(choice.trip.load_start) if choice.trip else ""),
            *([surcharge] if any(choice.trip and choice.trip.surcharge for choice in choices) else []),
            change(in_currency(tr("Cost"), self.board.currency), "cost"),
            change(tr("Km"), "km"),
            *([change(tr("Top-ups, l"), "litres")] if any(choice.litres for choice in choices) else []),
            Field(tr("Does it fit?"), lambda choice: choice.verdict),
        ]
        self.show_choices(choices, fields)
        self.note.setText(tr("The changes are to the whole plan. Nothing else is moved."))
        self.table.selectRow(1)
        self._update_button()

    def _is_change(self, choice: _DepotChoice) -> bool:
        return choice.trip is not None and choice.depot.code != self._present

    def _update_button(self) -> None:
        rows = self.table.selectionModel().selectedRows()
        self.ok_button.setEnabled(any(self._is_change(self.model.rows[row.row()]) for row in rows))
