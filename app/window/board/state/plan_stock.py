"""What the shown plan does to the stations' tanks."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

from PySide6.QtCore import QObject, Signal

from app.window.board.state.stock_history import StockHistory
from app.window.session import BackgroundWorker, TablesModel, TaskQueue
from domain.editing.plan_refs import PlanRef
from domain.lifecycle.differences import changed_shifts
from domain.messages import msg, tr
from domain.model import Breach, DateRange, OrderKey, Plan, Tables, Violation
from domain.stock.projection import Stock, stock_of
from domain.stock.warnings import StockWarning, planned_deliveries, stock_warnings, with_plan

STOCK = Breach("stock")  # only the board counts it among the broken rules


@dataclass(frozen=True)
class StockCheck:
    plan: Plan
    tables: Tables
    stock: Stock  # without the plan's deliveries
    warnings: list[StockWarning]
    rooms: dict[OrderKey, int]  # expected at each order's stop

    @staticmethod
    def of(plan: Plan, tables: Tables, stock: Stock | None = None) -> "StockCheck":
        """Without a `stock`, it takes seconds for many tanks."""
        stock, progress = stock or stock_of(tables, plan.span, replanned=True), tables.progress
        filled = with_plan(stock, plan, progress).projections
        rooms = {
            line.order.key: round(filled[key].tank.capacity - filled[key].level(level.time))
            for key, lines in planned_deliveries(stock, plan, progress).items()
            for line, level in reversed(lines)
            if line.order.proposed
        }
        return StockCheck(plan, tables, stock, stock_warnings(stock, plan, progress), rooms)

    def after(self, plan: Plan) -> "StockCheck":
        """For another plan of the same days. Only the stations of shifts that differ are looked at again."""
        if plan is self.plan:
            return self
        if plan.locks.not_before != self.plan.locks.not_before:
            return StockCheck.of(plan, self.tables, self.stock)
        pairs = (plan, self.plan), (self.plan, plan)
        shifts = (s for one, other in pairs for s in one.shifts if other.by_shift_id.get(s.shift_id) is not s)
        stations = {stop.station.code for shift in shifts for trip in shift.trips for stop in trip.stops}
        theirs = {key: each for key, each in self.stock.projections.items() if key[0] in stations}
        new = StockCheck.of(plan, self.tables, replace(self.stock, projections=theirs))
        warnings = [each for each in self.warnings if each.tank.station not in stations] + new.warnings
        return StockCheck(plan, self.tables, self.stock, warnings, self.rooms | new.rooms)

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        """A tank with no delivery points at its order that is not served, if it has one."""
        unserved = {key: u.order.key for u in self.plan.unserved for key, _ in self.stock.index.of(u.order)}
        found = []
        for warning in sorted((*self.warnings, *self._left_out()), key=lambda each: each.tank.key):
            ref = warning.ref or PlanRef(order=unserved.get(warning.tank.key))
            violation = Violation(STOCK, warning.message, trip=ref.trip, stop=ref.stop, order=ref.order)
            found.append(violation.on(ref.shift_id) if ref.shift_id else violation)
        return tuple(found)

    def _left_out(self) -> Iterator[StockWarning]:
        """Tanks that must go and get nothing, though they reach their reserves only after the plan's days."""
        warned = {each.tank.key for each in self.warnings}
        for order in (each.order for each in self.plan.unserved if each.litres == each.order.litres):
            proposal = self.plan.proposals.get(order.key)
            if proposal and proposal.must_go and proposal.tank.key not in warned:
                text = msg(
                    "{tank} must go, and gets nothing: it {why}", tank=proposal.tank.label, why=proposal.why(order.date)
                )
                yield StockWarning(proposal.tank, text)

    @cached_property
    def marked(self) -> Plan:
        """For the views only: with the warnings among its violations."""
        return replace(self.with_rooms(), violations=self.plan.violations + self.violations)

    def with_rooms(self, in_force: Iterable[Plan] = ()) -> Plan:
        """With the rooms for its stops' present times. A sheet in force that is otherwise the same keeps its own."""
        proposals = {key: replace(p, room=self.rooms.get(key, p.room)) for key, p in self.plan.proposals.items()}
        for plan in in_force:
            same = (plan.by_shift_id[each] for each in plan.by_shift_id.keys() - changed_shifts(plan, self.plan))
            keys = {drop.order.key for shift in same for trip in shift.trips for drop, _ in trip.loading()}
            proposals |= {key: plan.proposals[key] for key in keys & plan.proposals.keys() & proposals.keys()}
        return replace(self.plan, proposals=proposals)


class PlanStock(QObject):
    """The stock is forecast in the background when the tables or the days change, and reused for every edit."""

    changed = Signal()  # by a new forecast

    def __init__(self, tables: TablesModel, tasks: TaskQueue, parent: QObject) -> None:
        super().__init__(parent)
        self.tables, self.tasks = tables, tasks
        self.check: StockCheck | None = None
        self._plan: Plan | None = None
        self._history = StockHistory(tables, tasks)
        self._asked: tuple[Tables | None, DateRange | None] = None, None
        self._checked: Tables | None = None
        self._worker = BackgroundWorker(tasks, self, tr("Checking the tanks"))

    def follow(self, plan: Plan | None) -> None:
        tables = self.tables.current
        self._plan = plan = plan if tables.tanks else None
        self.check = self.check.after(plan) if plan and self.check and self.check.plan.span == plan.span else None
        if plan is None:
            self._asked = None, None
            self._worker.cancel()
        elif self._asked[0] is not tables or self._asked[1] != plan.span:
            self._asked = tables, plan.span
            self._history.load(plan.span, partial(self._start, plan), may_wait=True)

    def when_checked(self, then: Callable[[], object]) -> None:
        """For a step that must not rest on an earlier forecast."""

        def check(plan: Plan, tables: Tables) -> None:
            self.tasks.run(tr("Checking the tanks"), lambda task: StockCheck.of(plan, tables), checked)

        def checked(found: StockCheck) -> None:
            self._found(self.tables.current, found)
            then()

        if self._plan and not (self.check and self._checked is self.tables.current):
            self._history.load(self._plan.span, partial(check, self._plan))
        else:
            then()

    def _start(self, plan: Plan, tables: Tables) -> None:
        if self._plan and self._plan.span == plan.span:
            self._worker.start(lambda task: StockCheck.of(plan, tables), partial(self._found, self.tables.current))

    def _found(self, source: Tables, check: StockCheck) -> None:
        if self._plan and self._plan.span == check.plan.span:
            self._checked, self.check = source, check.after(self._plan)
            self.changed.emit()
