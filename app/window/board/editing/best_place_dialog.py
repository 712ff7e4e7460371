"""Lists the best places for an order, a stop or a trip, on any tanker or on one."""

from PySide6.QtWidgets import QComboBox, QWidget

from app.window.board.editing.choice_dialog import ChoiceDialog, verdict
from app.window.board.order_notes import moved_name
from app.window.board.state.board_model import BoardModel
from app.window.session import BackgroundTask
from app.window.widgets import STRETCH, Field, hbox, in_currency, plan_text
from domain.editing.best_places import Placement, best_places
from domain.editing.moves import Move
from domain.editing.plan_refs import PlanRef
from domain.messages import clock, tr


class BestPlaceDialog(ChoiceDialog):
    def __init__(self, board: BoardModel, ref: PlanRef, by_tanker: bool, parent: QWidget) -> None:
        """Raises NotAllowed for what cannot be moved."""
        problem, plan = board.review.for_editing()
        Move(problem, plan, ref)
        super().__init__(board, parent, tr("Where {thing} can go", thing=moved_name(plan, ref)), tr("Move it there"))
        self.ref, self.problem, self.plan = ref, problem, plan
        self._names_depots = any(map(plan_text.loads_away, problem.tankers))
        self.tanker_box = QComboBox()
        self.tanker_box.addItem(tr("Any tanker"), "")
        for tanker in problem.tankers:
            self.tanker_box.addItem(plan_text.tanker(tanker, problem.roster), tanker.code)
        self.body.addLayout(hbox(self.tanker_box, STRETCH, self.note))
        self.add_card(self.table)
        self.resize(940 if self._names_depots else 820, 460)
        (self.tanker_box if by_tanker else self.table).setFocus()
        self.tanker_box.currentIndexChanged.connect(self._search)
        self._search()

    def choose(self, choice: Placement) -> None:
        self.board.move(choice.ref, choice.target)

    def _search(self) -> None:
        code = self.tanker_box.currentData()

        def work(task: BackgroundTask) -> dict[Placement, str]:
            choices = best_places(self.problem, self.plan, self.ref, code, task.tick)
            return {choice: self._depots(choice) if self._names_depots else "" for choice in choices}

        self.search(work, self._found)

    def _depots(self, choice: Placement) -> str:
        """Where what is moved would then be loaded."""
        move = Move(self.problem, self.plan, choice.ref)
        moved = {delivery.order for calls in move.moved for call in calls for delivery in call}
        route = next(route for route in move.routes(choice.target) if route.shift_id == choice.target.shift_id)
        trips = (trip for trip in route.trips if any(d.order in moved for call in trip.calls for d in call))
        return ", ".join(dict.fromkeys(trip.depot or route.tanker.loading_depots[0] for trip in trips))

    def _found(self, depots: dict[Placement, str]) -> None:
        choices = list(depots)
        fields = [
            Field(tr("Tanker"), lambda choice: plan_text.shift_id(self.plan, choice.target.shift_id)),
            Field(tr("Where"), lambda choice: plan_text.position(self.plan, choice.target)),
            *([Field(tr("Loads at"), depots.__getitem__)] if self._names_depots else []),
            Field(tr("Arrives"), lambda choice: clock(choice.arrival)),
            Field(
                in_currency(tr("Cost"), self.board.currency),
                lambda choice: plan_text.signed(choice.cost),
                is_figure=True,
            ),
            Field(tr("Km"), lambda choice: plan_text.signed(choice.km), is_figure=True),
            *([] if self.ref.shift_id else [Field(tr("Litres"), lambda choice: plan_text.signed(choice.litres), True)]),
            Field(tr("Does it fit?"), self._verdict),
        ]
        self.show_choices(choices, fields)
        if any(not choice.broken for choice in choices):
            self.note.setText(tr("The changes are to the whole plan. Nothing else is moved."))
        else:
            self.note.setText(tr("It fits nowhere else as the plan stands. Replan can make room for it."))

    def _verdict(self, choice: Placement) -> str:
        text, other = verdict(choice.broken, choice.target.shift_id), plan_text.ref_name(self.plan, choice.ref)
        return text if choice.ref == self.ref else tr("{verdict} ({thing})", verdict=text, thing=other)
