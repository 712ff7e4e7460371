"""A plan's headline figures."""

from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from app.window.parts import label, number, panel
from domain.model import Objective
from domain.plan import Plan, Sample


class TotalsBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        captions = {
            "unserved": self.tr("Not served"),
            "cost": self.tr("Cost"),
            "km": self.tr("Km"),
            "shifts": self.tr("Shifts"),
            "trips": self.tr("Trips"),
            "litres": self.tr("Litres delivered"),
            "fuel_litres": self.tr("Litres burnt"),
            "co2_kg": self.tr("CO₂, kg"),
        }
        self.figures: dict[str, QLabel] = {}
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(8)
        for name, caption in captions.items():
            self.figures[name] = label("–", "figure")
            tile = QVBoxLayout()
            tile.setSpacing(0)
            tile.addWidget(label(caption, "muted"))
            tile.addWidget(self.figures[name])
            layout.addWidget(panel(tile, margins=(10, 6)), 1)

    def show_plan(self, plan: Plan | None) -> None:
        for name, figure in self.figures.items():
            if plan is None or (name in ("fuel_litres", "co2_kg") and not plan.totals.fuel_litres):
                figure.setText("–")
            else:
                figure.setText(number(len(plan.unserved) if name == "unserved" else getattr(plan.totals, name)))
        unserved = self.figures["unserved"]
        unserved.setProperty("alert", bool(plan and plan.unserved))
        unserved.style().polish(unserved)

    def show_sample(self, objective: Objective, sample: Sample) -> None:
        """The figures that a search knows while it runs."""
        value = {Objective.COST: "cost", Objective.FUEL: "fuel_litres"}.get(objective, "km")
        self.figures[value].setText(number(sample.best))
        self.figures["unserved"].setText(number(sample.unserved))
        if counted := {Objective.TRIPS: "trips", Objective.TANKERS: "shifts"}.get(objective):
            self.figures[counted].setText(number(sample.count))
