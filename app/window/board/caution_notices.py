"""Above the views: the figures that the shown plan lacks, those that are rough or wrong, and doubts about tanks."""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from app.services.tables import usual_values
from app.window.board.state.plan_cautions import PlanCautions
from app.window.board.usual_values_dialog import UsualValuesDialog
from app.window.widgets import FLUSH, action, bind, button, hbox, label, link, panel, vbox
from app.window.widgets.dialogs import FaultsDialog
from domain.errors import Fault
from domain.messages import tr, tr_n
from domain.rules.data_cautions import rough_positions, with_dismissed

IMPOSSIBLE_SHOWN, TANKS_NAMED = 2, 3


class CautionNotices(QWidget):
    plan_wanted = Signal()
    doubts_wanted = Signal()

    def __init__(self, cautions: PlanCautions) -> None:
        super().__init__()
        self.cautions, self.board = cautions, cautions.board
        self.tables, self.tasks = self.board.tables, self.board.tasks
        self.fill_action = action(self, tr("Usual &values…"), self._offer_usual_values)
        self.missing, self.impossible = label(wrap=True), label(wrap=True)
        self.fill_button, self.dismiss_button = button(tr("Use usual values…")), button(tr("Leave them blank"))
        self.dismiss_button.setToolTip(tr("For good: no plan of this office will be cautioned for these blanks"))
        self.list_button = button(tr("Show all…"))
        self.doubts, self.doubts_button = label(wrap=True), link(tr("Show them under Stock"))
        self.rough, self.map_button = label(wrap=True), link(tr("Correct on the map…"))
        for text in self.missing, self.impossible, self.doubts, self.rough:
            text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._missing = panel(hbox((self.missing, 1), self.fill_button, self.dismiss_button), "notice", (12, 4))
        self._impossible = panel(hbox((self.impossible, 1), self.list_button), "notice", (12, 4))
        self._doubts = panel(hbox((self.doubts, 1), self.doubts_button), "notice", (12, 1))
        self._rough = panel(hbox((self.rough, 1), self.map_button), "notice", (12, 1))
        vbox(self._impossible, self._missing, self._rough, self._doubts, on=self, spacing=6, margins=FLUSH)

        bind(self.fill_button, self.fill_action)
        self.dismiss_button.clicked.connect(self._dismiss)
        self.list_button.clicked.connect(self._list_impossible)
        self.doubts_button.clicked.connect(self.doubts_wanted)
        for signal in cautions.changed, self.board.stock.changed, self.tables.changed, self.tasks.busy_changed:
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        has_blanks = bool(usual_values.blank_columns(self.tables.current))
        missing = list(self.cautions.missing.values()) if has_blanks else []  # if they are filled, the plan is stale
        impossible = self.cautions.impossible
        self.missing.setText(tr("These times cannot be kept. {why:spaced}", why=missing))
        self.impossible.setText(tr("Some figures look wrong. {why:spaced}", why=impossible[:IMPOSSIBLE_SHOWN]))
        self.list_button.setVisible(len(impossible) > IMPOSSIBLE_SHOWN)
        self.fill_action.setEnabled(has_blanks and not self.tasks.is_busy)
        self.dismiss_button.setEnabled(not self.tasks.is_busy)
        self.map_button.setEnabled(not self.tasks.is_busy)
        self._missing.setVisible(bool(missing))
        self._impossible.setVisible(bool(impossible))
        self.doubts.setText(doubts := self._about_doubts())
        self._doubts.setVisible(bool(doubts))
        rough = rough_positions(self.board.plan, with_remedy=False) if self.board.plan else []
        self.rough.setText(" ".join(map(str, rough)))
        self._rough.setVisible(bool(rough))
        self.setHidden(self.tasks.is_searching or not (missing or impossible or doubts or rough))

    def _about_doubts(self) -> str:
        """Only for a draft that was planned from stock."""
        check, draft = self.board.stock.check, self.board.plans.shown
        if not (check and draft) or draft.stored.was_released or (draft.plan.orders and not draft.plan.proposals):
            return ""
        tanks = [tank for tank in check.tables.tanks if tank.key in check.stock.doubts]
        names = [tank.label for tank in tanks[:TANKS_NAMED]] + ["…"] * (len(tanks) > TANKS_NAMED)
        text = tr_n(
            "The readings of {count} tank are in doubt: {names}",
            "The readings of {count} tanks are in doubt: {names}",
            len(tanks),
            names=names,
        )
        if blind := sum(tank.key not in check.stock.projections for tank in tanks):
            text += " · " + tr("With no forecast, and so no order: {count}", count=blind)
        return text if tanks else ""

    def _offer_usual_values(self) -> None:
        shown = self.board.plans.shown
        dialog = UsualValuesDialog(self.window(), self.tables.current, bool(shown and not shown.stored.was_released))
        dialog.chosen.connect(self._fill)
        dialog.open()

    def _fill(self, values: Mapping[str, float], then_plan: bool) -> None:
        if values:
            self.tables.change(tr("Fill in usual values"), usual_values.filled(self.tables.current, values))
            if then_plan:
                self.plan_wanted.emit()

    def _dismiss(self) -> None:
        self.tables.change(tr("Leave the blanks"), with_dismissed(self.tables.current, self.cautions.missing))
        self.board.notify(tr("These blanks will not be mentioned again. The Plan menu still has Usual values."))

    def _list_impossible(self) -> None:
        FaultsDialog(self.window(), tr("Some figures look wrong."), list(map(Fault, self.cautions.impossible))).open()
