"""A plan's headline figures."""

from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from app.window.widgets import RIGHT, label, number, restyle
from domain.messages import tr
from domain.model import Objective, Plan, Sample


class TotalsBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        captions = {
            "unserved": tr("Not served"),
            "cost": tr("Cost"),
            "surcharge": tr("Surcharge"),
            "km": tr("Km"),
            "fuel_litres": tr("Fuel, l"),
            "co2_kg": tr("CO₂, kg"),
            "tankers": tr("Tankers"),
            "trips": tr("Trips"),
            "litres": tr("Litres"),
            "top_ups": tr("Top-ups, l"),
            "fill": tr("Fill"),
        }
        self.figures: dict[str, QLabel] = {}
        self._captions = {name: label(caption, "muted") for name, caption in captions.items()}
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 6, 0)
        layout.setHorizontalSpacing(18)
        layout.setVerticalSpacing(0)
        for column, (name, caption) in enumerate(self._captions.items()):
            self.figures[name] = label("–", "strong")
            layout.addWidget(caption, 0, column, RIGHT)
            layout.addWidget(self.figures[name], 1, column, RIGHT)
        tips = {
            "surcharge": tr("What the loads cost above each product's lowest price. It is part of the cost."),
            "top_ups": tr("What is delivered beyond the ordered litres. It is part of the litres."),
        }
        for name, text in tips.items():
            for widget in self._captions[name], self.figures[name]:
                widget.setToolTip(text)
        self.show_plan(None)

    def show_plan(self, plan: Plan | None) -> None:
        parts = _parts(plan) if plan else {}
        for name in "surcharge", "top_ups":
            for widget in self._captions[name], self.figures[name]:
                widget.setVisible(name in parts)
        for name, figure in self.figures.items():
            if plan is None or (name in ("fuel_litres", "co2_kg") and not plan.totals.fuel_litres):
                figure.setText("–")
            elif name in ("surcharge", "top_ups"):
                figure.setText(number(parts.get(name, 0)))
            elif name == "fill":
                figure.setText(tr("{percent}%", percent=number(100 * plan.totals.fill)))
            else:
                figure.setText(number(len(plan.unserved) if name == "unserved" else getattr(plan.totals, name)))
        restyle(self.figures["unserved"], "strong_alert" if plan and plan.unserved else "strong")

    def show_sample(self, objective: Objective, sample: Sample, has_crews: bool) -> None:
        """The figures that a search knows while it runs. It counts shifts, which with crews outnumber the tankers."""
        value = {Objective.COST: "cost", Objective.FUEL: "fuel_litres"}.get(objective, "km")
        self.figures[value].setText(number(sample.best))
        self.figures["unserved"].setText(number(sample.unserved))
        if counted := {Objective.TRIPS: "trips", Objective.TANKERS: "" if has_crews else "tankers"}.get(objective):
            self.figures[counted].setText(number(sample.count))


def _parts(plan: Plan) -> dict[str, float]:
    """The figures that only some offices have."""
    parts: dict[str, float] = {}
    if any(row.price is not None for row in plan.supply):
        parts["surcharge"] = sum(trip.surcharge for trip in plan.trips)
    if any(order.max_litres for order in plan.orders):
        parts["top_ups"] = sum(max(0, litres - order.litres) for order, litres in plan.litres_by_order.items())
    return parts
