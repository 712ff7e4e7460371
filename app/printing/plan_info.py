"""What every page says about the plan that it comes from."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from app.printing.cells import bold, joined, line
from app.printing.content import SLOT, Cell, CellValue, Decor, Line, Moment, TextStyle
from domain.messages import date_text, tr
from domain.model import Order, Paper, Plan, Tables, Tanker, TankKey
from domain.model.progress import line_of
from domain.stock.history import TankIndex


@dataclass(frozen=True)
class PlanInfo:
    plan: Plan
    number: int | None = None
    tables: Tables = field(default_factory=Tables)  # as they are today
    was_released: bool = False
    printed: dt.datetime = field(default_factory=dt.datetime.now)

    @property
    def paper(self) -> Paper:
        return self.tables.settings.paper

    @property
    def currency(self) -> str:
        return (self.plan if self.tables.is_empty else self.tables).settings.currency

    @property
    def is_released(self) -> bool:
        return self.number in self.tables.progress.released_plans

    @property
    def version(self) -> str:
        if not self.number:
            return tr("Draft plan")
        if self.is_released:
            return tr("Plan {number}, released", number=self.number)
        if self.was_released:
            return tr("Plan {number}, no longer in force", number=self.number)
        return tr("Plan {number}, draft", number=self.number)

    @property
    def mark(self) -> str:
        state = tr("NO LONGER IN FORCE") if self.was_released else tr("DRAFT: NOT RELEASED")
        return joined("" if self.is_released else state, tr("THIS PLAN HAS BROKEN RULES") * bool(self.plan.violations))

    @property
    def footer(self) -> str:
        return joined(self.mark, self.version, tr("Printed {time}", time=date_text(self.printed, "%Y-%m-%d %H:%M")))

    @cached_property
    def loads_away(self) -> bool:
        """Whether any trip loads elsewhere than at its tanker's own depot."""
        return any(trip.depot.code != shift.tanker.depot for shift in self.plan.shifts for trip in shift.trips)

    @cached_property
    def top_ups(self) -> dict[Order, int]:
        """The orders that are topped up, and the litres that each gets in all."""
        litres = {order: self._litres(order) for order in self.plan.litres_by_order if order.max_litres}
        return {order: total for order, total in litres.items() if total > order.litres}

    @cached_property
    def fills(self) -> Counter[tuple[dt.date, TankKey]]:
        """How often each tank that has a proposal is filled on a date, counting each order at each stop."""
        index = TankIndex({proposal.tank for proposal in self.plan.proposals.values()})
        stops = ((shift.date, stop) for shift in self.plan.shifts for trip in shift.trips for stop in trip.stops)
        return Counter((day, key) for day, stop in stops for each in stop.call for key, _ in index.of(each.order))

    @property
    def extra_litres(self) -> int:
        return sum(total - order.litres for order, total in self.top_ups.items())

    def _litres(self, order: Order) -> int:
        """With those of other days' released plans. What is recorded is left out, or it would change the sheets."""
        (first, last), visits = self.plan.span, self.tables.progress.visits(line_of(order))
        elsewhere = (visit.planned.litres for visit in visits if visit.planned and not first <= visit.day <= last)
        return self.plan.litres_by_order[order] + sum(elsewhere)

    def language_of(self, tanker: Tanker) -> str:
        """Blank for the office's. It follows a driver to any tanker, so it need be given only once."""
        rows = [(row.tanker, row.driver, row.language) for row in self.tables.crews if row.language]
        rows += [(row.code, row.driver, row.language) for row in self.tables.tankers if row.language]
        for wanted in (tanker.code, tanker.driver), (None, tanker.driver or None), (tanker.code, ""):
            for code, driver, language in rows:
                if wanted in ((code, driver), (None, driver)):
                    return language
        return ""

    def adr_line(self, product: str) -> str:
        """The plan's own, or else one that has been given since."""
        lines = (each.adr_line for each in (*self.plan.products, *self.tables.products) if each.name == product)
        return next(filter(None, lines), "")

    def heading(self, title: str, day: CellValue, about: str, columns: int, right: int) -> tuple[Line, ...]:
        """The last `right` columns hold the date and the version."""
        left, printed = columns - right, self.printed
        wording = joined(self.version, tr("Printed {time}", time=SLOT))
        when = Moment(printed.date(), printed.hour * 60 + printed.minute, wording, with_date=True)
        return (
            line(Cell(title, TextStyle.TITLE, left), Cell(day, TextStyle.TITLE, right, is_right=True)),
            line(bold(joined(self.tables.settings.company, about), left), Cell(when, TextStyle.SMALL, right, True)),
            *([line(Cell(self.mark, TextStyle.HEADING, columns), decor=Decor.FRAMED)] if self.mark else []),
        )
