"""The dialog in which the published methods' parameters are changed."""

from collections.abc import Mapping

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QDoubleSpinBox, QGridLayout, QTabWidget, QWidget

from app.window.widgets import label, method_name, vbox
from domain.messages import msg, tr
from solver.methods import NAMES, Parameter, parameters_of

ChangedParameters = dict[str, dict[str, float]]
"""For each method, the parameters that differ from their defaults."""

_DECIMALS = 4
_TITLES = {
    "tries": msg("Tries"),
    "start_temperature": msg("Start temperature"),
    "end_temperature": msg("End temperature"),
    "exchanges": msg("Exchanges"),
    "time_limit": msg("Time limit"),
    "epochs": msg("Epochs"),
    "solutions": msg("Solutions"),
    "perturbations": msg("Perturbations"),
    "temperature": msg("Temperature"),
    "cooling": msg("Cooling"),
    "scale": msg("Scale"),
    "draws": msg("Draws"),
    "empty_rate": msg("Empty rate"),
    "full_rate": msg("Full rate"),
    "iterations": msg("Iterations"),
    "patience": msg("Patience"),
    "search_seconds": msg("Search seconds"),
    "search_nodes": msg("Search nodes"),
}


class ParametersDialog(QDialog):
    def __init__(self, parent: QWidget, changes: ChangedParameters) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Parameters of the published methods"))
        self.boxes: dict[tuple[str, Parameter], QDoubleSpinBox] = {}
        tabs = QTabWidget(usesScrollButtons=False)
        for name in filter(parameters_of, NAMES):
            tabs.addTab(self._page(name, changes.get(name, {})), method_name(name))
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel | kinds.RestoreDefaults)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        buttons.button(kinds.RestoreDefaults).clicked.connect(self._restore)
        vbox(tabs, buttons, on=self)

    def changes(self) -> ChangedParameters:
        changes: ChangedParameters = {}
        for (method, parameter), box in self.boxes.items():
            if box.value() != parameter.default:
                changes.setdefault(method, {})[parameter.name] = box.value()
        return changes

    def _page(self, method: str, changed: Mapping[str, float]) -> QWidget:
        page = QWidget()
        grid = QGridLayout(page)
        grid.setHorizontalSpacing(14)
        for row, parameter in enumerate(parameters_of(method)):
            box = self.boxes[method, parameter] = QDoubleSpinBox()
            box.setDecimals(0 if parameter.is_whole else _DECIMALS)
            box.setRange(max(parameter.least, 10**-_DECIMALS) if parameter.least else 0, parameter.most)
            box.setStepType(QDoubleSpinBox.StepType.AdaptiveDecimalStepType)
            box.setValue(changed.get(parameter.name, parameter.default))
            box.setAccessibleName(title := str(_TITLES.get(parameter.name, parameter.name)))
            grid.addWidget(label(title), row, 0)
            grid.addWidget(box, row, 1)
            grid.addWidget(label(str(parameter.meaning), "muted"), row, 2)
        grid.setRowStretch(grid.rowCount(), 1)
        grid.setColumnStretch(2, 1)
        return page

    def _restore(self) -> None:
        for (_, parameter), box in self.boxes.items():
            box.setValue(parameter.default)
