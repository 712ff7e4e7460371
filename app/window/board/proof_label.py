"""Says how good the shown plan is proved to be, and offers a better one if the proof found it."""

from PySide6.QtWidgets import QWidget

from app.window.board.state.plan_cautions import PlanCautions
from app.window.board.state.prover import Prover
from app.window.widgets import button, hbox, label, number, restyle
from domain.messages import tr
from domain.model import Plan
from solver.methods import DEFAULT


class ProofLabel(QWidget):
    def __init__(self, prover: Prover, cautions: PlanCautions) -> None:
        super().__init__()
        self.prover, self.cautions, self.board = prover, cautions, cautions.board
        self.plans, self.tasks = prover.plans, prover.tasks
        self.text, self.better_button = label(), button("")
        self.better_button.setStyleSheet("padding: 2px 10px")
        hbox(self.text, self.better_button, on=self, margins=(0, 0, 4, 3))
        for signal in prover.changed, cautions.changed, self.board.reviewed, self.tasks.busy_changed:
            signal.connect(self._update)
        self.better_button.clicked.connect(self._use_better)
        self._update()

    def _update(self) -> None:
        plan, better = self.plans.shown.plan if self.plans.shown else None, self.prover.better
        if self.board.stale:  # the proof was for other data
            plan = better = None
        excess = plan.most_excess if plan else None
        is_doubtful = bool(self.cautions.missing or self.cautions.impossible)
        if self.prover.is_running and (so_far := self.prover.so_far) and plan:
            text = tr("{verdict}. Still working…", verdict=_excess_text(so_far, number(so_far.most_excess or 0, 1)))
        elif self.prover.is_running:
            text = tr("Working out how much better a plan could be…")
        elif plan and plan.is_optimal and is_doubtful:
            text = tr("Best only for these figures: see the caution above")
        elif plan and plan.is_optimal:
            text = tr("Optimal: no plan is better")
        else:
            text = _excess_text(plan, number(excess, 1)) if plan and excess is not None else ""
        self.text.setText("" if self.tasks.is_searching else text)
        restyle(self.text, "muted" if excess is None or is_doubtful else "good")
        self.better_button.setVisible(better is not None)
        self.better_button.setEnabled(not self.tasks.is_busy)
        if better:
            self.better_button.setText(tr("Use the optimal plan") if better.is_optimal else tr("Use a better plan"))
        if parent := self.parentWidget():
            parent.updateGeometry()

    def _use_better(self) -> None:
        if self.prover.better and self.plans.shown:
            self.plans.adopt(self.prover.better, self.plans.shown.stored.samples, DEFAULT)


def _excess_text(plan: Plan, excess: str) -> str:
    if plan.is_settled:
        return tr("At most {excess}% above the best possible", excess=excess)
    if not plan.rank[2]:
        return tr("At most {excess}% above the best plan that serves as much", excess=excess)
    return tr("At most {excess}% above the best plan that serves as much with as few trips or tankers", excess=excess)
