"""What every page says about the plan that it comes from."""

import datetime as dt
from dataclasses import dataclass, field

from app.printing.content import Cell, Ground, Line, Look, Moment, Value, joined, line
from domain.model.plan import Plan
from domain.model.settings import Paper
from domain.model.tables import Tables


@dataclass(frozen=True)
class Stamp:
    plan: Plan
    number: int | None = None
    tables: Tables = field(default_factory=Tables)  # as they are today
    was_released: bool = False
    printed: dt.datetime = field(default_factory=dt.datetime.now)

    @property
    def paper(self) -> Paper:
        return self.tables.settings.paper

    @property
    def is_released(self) -> bool:
        return self.number in self.tables.progress.released_plans

    @property
    def version(self) -> str:
        state = "released" if self.is_released else "no longer in force" if self.was_released else "draft"
        return f"Plan {self.number}, {state}" if self.number else "Draft plan"

    @property
    def mark(self) -> str:
        state = "" if self.is_released else "NO LONGER IN FORCE" if self.was_released else "DRAFT: NOT RELEASED"
        return joined(state, "THIS PLAN HAS BROKEN RULES" * bool(self.plan.violations))

    @property
    def footer(self) -> str:
        return joined(self.mark, self.version, f"Printed {self.printed:%Y-%m-%d %H:%M}")

    def adr_line(self, product: str) -> str:
        """The plan's own, or else one that has been given since."""
        lines = (each.adr_line for each in (*self.plan.products, *self.tables.products) if each.name == product)
        return next(filter(None, lines), "")

    def heading(self, title: str, day: Value, about: str, columns: int, right: int) -> tuple[Line, ...]:
        """The last `right` columns hold the date and the version."""
        left, printed = columns - right, self.printed
        when = Moment(printed.date(), printed.hour * 60 + printed.minute, f"{self.version}  ·  Printed ", True)
        return (
            line(Cell(title, Look.TITLE, left), Cell(day, Look.TITLE, right, is_right=True)),
            line(
                Cell(joined(self.tables.settings.company, about), Look.BOLD, left), Cell(when, Look.SMALL, right, True)
            ),
            *([line(Cell(self.mark, Look.HEADING, columns), ground=Ground.FRAMED)] if self.mark else []),
        )
