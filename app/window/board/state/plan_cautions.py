"""The shown plan's missing and impossible figures."""

from PySide6.QtCore import QObject, Signal

from app.window.board.state.board_model import BoardModel
from app.window.session import BackgroundWorker
from domain.messages import Message, tr
from domain.model import Tables
from domain.rules.data_cautions import Caution, impossible_figures, missing_figures


class PlanCautions(QObject):
    changed = Signal()

    def __init__(self, board: BoardModel) -> None:
        super().__init__(board)
        self.board = board
        self.missing: dict[Caution, Message] = {}
        self.impossible: list[Message] = []
        self._checked: tuple[Tables | None, object] = None, None
        self._worker = BackgroundWorker(board.tasks, self, tr("Checking the plan"))
        board.changed.connect(self._refresh)

    def _refresh(self) -> None:
        plan, tables = self.board.plan, self.board.tables.current
        self.missing = missing_figures(plan.shifts, tables) if plan else {}
        inputs = (plan.orders, plan.fleet, plan.crews, plan.supply) if plan else None
        if self._checked[1] != inputs:  # an edit by hand changes neither
            self.impossible = []
        if self._checked[0] is not tables or self._checked[1] != inputs:
            self._checked = tables, inputs
            self._worker.cancel()
            if shown := plan:
                self._worker.start(lambda task: impossible_figures(shown, tables), self._found)
        self.changed.emit()

    def _found(self, impossible: list[Message]) -> None:
        self.impossible = impossible
        self.changed.emit()
