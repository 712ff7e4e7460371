"""A plan's headline figures."""

import sys

from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from app.window.board.status import PlanStatus
from app.window.widgets import RIGHT, in_currency, label, number, plan_text, restyle, tip
from domain.messages import tr
from domain.model import Objective, Plan, Priority, Sample, Tables
from domain.model.progress import line_of
from domain.reports.ordered import ordered_litres

_LEAST_FIRST = "co2_kg", "fuel_litres", "top_ups", "fill", "trips", "tankers"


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
            "ordered": tr("Ordered"),
            "litres": tr("Planned"),
            "delivered": tr("Delivered"),
            "top_ups": tr("Top-ups"),
            "fill": tr("Fill"),
        }
        self._room, self._unused = sys.maxsize, set[str]()
        self.setMinimumWidth(1)  # it must never widen the window
        self.figures: dict[str, QLabel] = {}
        self._captions = {name: label(caption, "muted") for name, caption in captions.items()}
        layout = self._grid = QGridLayout(self)
        layout.setContentsMargins(0, 0, 6, 0)
        layout.setVerticalSpacing(0)
        for column, (name, caption) in enumerate(self._captions.items()):
            self.figures[name] = label("–", "strong")
            layout.addWidget(caption, 0, column, RIGHT)
            layout.addWidget(self.figures[name], 1, column, RIGHT)
        self._explain("top_ups", tr("Litres delivered beyond those ordered. They are included under Planned."))
        self._explain("ordered", tr("Litres, for these days. Those carried from another order are not ordered again."))
        self._explain("delivered", tr("Litres, as recorded so far."))
        self.show_plan(None, Tables())

    def show_plan(self, plan: Plan | None, tables: Tables) -> None:
        has_top_ups = plan is not None and any(order.max_litres for order in plan.orders)
        litres, currency = _litres(plan, tables) if plan else {}, tables.settings.currency
        unserved = PlanStatus(plan, tables).not_served if plan else 0
        burns = bool(plan and plan.totals.fuel_litres) or any(t.empty_rate or t.full_rate for t in tables.tankers)
        used = {"top_ups": has_top_ups, "delivered": "delivered" in litres, "fuel_litres": burns, "co2_kg": burns}
        self._unused = {name for name, is_used in used.items() if not is_used}
        self._grid.setHorizontalSpacing(11 if has_top_ups else 16)
        self._captions["cost"].setText(in_currency(tr("Cost"), currency))
        self._explain("cost", plan_text.surcharge(plan.trips, currency) if plan and plan.supply else "")
        for name, figure in self.figures.items():
            if plan is None or (name in ("fuel_litres", "co2_kg") and not plan.totals.fuel_litres):
                figure.setText("–")
            elif name == "top_ups":
                figure.setText(number(_top_ups(plan) if has_top_ups else 0))
            elif name in ("ordered", "delivered"):
                figure.setText(number(litres.get(name, 0)))
            elif name == "fill":
                figure.setText(tr("{percent}%", percent=number(100 * plan.totals.fill)))
            else:
                figure.setText(number(unserved if name == "unserved" else getattr(plan.totals, name)))
        restyle(self.figures["unserved"], "strong_alert" if unserved else "strong")
        self.fit(self._room)

    def fit(self, room: int) -> int:
        """Lesser figures move to the tooltip until the rest fit. Returns the width that is left."""
        self._room, hidden = room, set(self._unused)
        widths = {
            name: max(figure.sizeHint().width(), self._captions[name].sizeHint().width())
            + self._grid.horizontalSpacing()
            for name, figure in self.figures.items()
        }
        room -= sum(width for name, width in widths.items() if name not in hidden)
        for name in _LEAST_FIRST:
            if room < 0 and name not in hidden:
                hidden.add(name)
                room += widths[name]
        for name, figure in self.figures.items():
            for widget in figure, self._captions[name]:
                widget.setVisible(name not in hidden)
        lines = [
            f"{self._captions[name].text()}: {self.figures[name].text()}"
            for name in _LEAST_FIRST
            if name in hidden - self._unused
        ]
        self.setToolTip(tip(*lines) if lines else "")
        return room

    def show_sample(self, objective: Objective, sample: Sample, has_crews: bool) -> None:
        """The figures that a search knows while it runs. It counts shifts, which with crews outnumber the tankers."""
        value = {Objective.COST: "cost", Objective.FUEL: "fuel_litres"}.get(objective, "km")
        self.figures[value].setText(number(sample.best))
        self.figures["unserved"].setText(number(sample.unserved))
        if counted := {Objective.TRIPS: "trips", Objective.TANKERS: "" if has_crews else "tankers"}.get(objective):
            self.figures[counted].setText(number(sample.count))

    def _explain(self, name: str, text: str) -> None:
        for widget in self._captions[name], self.figures[name]:
            widget.setToolTip(text)


def _litres(plan: Plan, tables: Tables) -> dict[str, int]:
    """As Reports counts them: an order on its own date, and a delivery on the day of its shift."""
    progress, (first, last) = tables.progress, plan.span
    orders = [order for order in tables.orders if first <= order.date <= last]
    drafted = {
        line_of(order): litres
        for order, litres in plan.litres_by_order.items()
        if order.one_of or order.priority is Priority.OPTIONAL
    }
    litres = {"ordered": sum(ordered_litres(orders, progress, drafted).values())}
    lines = progress.recorded.keys() & map(line_of, (*orders, *plan.orders)) if progress.deliveries else ()
    if visits := [v for line in lines for v in progress.visits(line) if v.rows and first <= v.day <= last]:
        litres["delivered"] = sum(visit.delivered for visit in visits)
    return litres


def _top_ups(plan: Plan) -> int:
    return sum(max(0, litres - order.litres) for order, litres in plan.litres_by_order.items())
