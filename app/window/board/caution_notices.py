"""Above the views: the figures that the shown plan lacks, and those that cannot be right."""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from app.services import usual_values
from app.window.board.state.plan_cautions import PlanCautions
from app.window.board.usual_values_dialog import UsualValuesDialog
from app.window.widgets import FLUSH, action, bind, button, hbox, label, panel, vbox
from app.window.widgets.dialogs import FaultsDialog
from domain.errors import Fault
from domain.messages import tr
from domain.rules.data_cautions import with_dismissed

IMPOSSIBLE_SHOWN = 2


class CautionNotices(QWidget):
    plan_wanted = Signal()

    def __init__(self, cautions: PlanCautions) -> None:
        super().__init__()
        self.cautions, self.board = cautions, cautions.board
        self.tables, self.tasks = self.board.tables, self.board.tasks
        self.fill_action = action(self, tr("Usual &values…"), self._offer_usual_values)
        self.missing, self.impossible = label(wrap=True), label(wrap=True)
        self.fill_button, self.dismiss_button = button(tr("Use usual values…")), button(tr("Leave them blank"))
        self.dismiss_button.setToolTip(tr("For good: no plan of this office will be cautioned for these blanks"))
        self.list_button = button(tr("Show all…"))
        for text in self.missing, self.impossible:
            text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._missing = panel(hbox((self.missing, 1), self.fill_button, self.dismiss_button), "notice", (12, 4))
        self._impossible = panel(hbox((self.impossible, 1), self.list_button), "notice", (12, 4))
        vbox(self._impossible, self._missing, on=self, spacing=6, margins=FLUSH)

        bind(self.fill_button, self.fill_action)
        self.dismiss_button.clicked.connect(self._dismiss)
        self.list_button.clicked.connect(self._list_impossible)
        for signal in cautions.changed, self.tables.changed, self.tasks.busy_changed:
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
        self._missing.setVisible(bool(missing))
        self._impossible.setVisible(bool(impossible))
        self.setHidden(self.tasks.is_searching or not (missing or impossible))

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
