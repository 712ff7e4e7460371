"""A plan's headline figures."""

from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from app.window.widgets.controls import RIGHT, label, restyle
from app.window.widgets.formats import number
from domain.messages import tr
from domain.model.plan import Plan, Sample
from domain.model.settings import Objective


class TotalsBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        captions = {
            "unserved": tr("Not served"),
            "cost": tr("Cost"),
            "km": tr("Km"),
            "fuel_litres": tr("Fuel, l"),
            "co2_kg": tr("CO₂, kg"),
            "tankers": tr("Tankers"),
            "trips": tr("Trips"),
            "litres": tr("Litres"),
            "fill": tr("Fill"),
        }
        self.figures: dict[str, QLabel] = {}
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 6, 0)
        layout.setHorizontalSpacing(18)
        layout.setVerticalSpacing(0)
        for column, (name, caption) in enumerate(captions.items()):
            self.figures[name] = label("–", "strong")
            layout.addWidget(label(caption, "muted"), 0, column, RIGHT)
            layout.addWidget(self.figures[name], 1, column, RIGHT)

    def show_plan(self, plan: Plan | None) -> None:
        for name, figure in self.figures.items():
            if plan is None or (name in ("fuel_litres", "co2_kg") and not plan.totals.fuel_litres):
                figure.setText("–")
            elif name == "fill":
                figure.setText(tr("{percent}%", percent=number(100 * plan.totals.fill)))
            else:
                figure.setText(number(len(plan.unserved) if name == "unserved" else getattr(plan.totals, name)))
        restyle(self.figures["unserved"], "strong_alert" if plan and plan.unserved else "strong")

    def show_sample(self, objective: Objective, sample: Sample) -> None:
        """The figures that a search knows while it runs."""
        value = {Objective.COST: "cost", Objective.FUEL: "fuel_litres"}.get(objective, "km")
        self.figures[value].setText(number(sample.best))
        self.figures["unserved"].setText(number(sample.unserved))
        if counted := {Objective.TRIPS: "trips", Objective.TANKERS: "tankers"}.get(objective):
            self.figures[counted].setText(number(sample.count))
