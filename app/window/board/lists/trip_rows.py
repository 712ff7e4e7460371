"""What each row of the trip list says."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon
from PySide6.QtWidgets import QTreeWidgetItem

from app.window.board.order_notes import OrderNotes
from app.window.board.status import PlanStatus, sign_name
from app.window.widgets import RIGHT, colours, money, number, plan_text, tip
from app.window.widgets.icons import Icon, icon
from app.window.widgets.palette import tanker_colour
from domain.choice_names import choice_name
from domain.editing.plan_refs import PlanRef
from domain.messages import clock, length_of_time, tr
from domain.model import Break, Order, Plan, Shift, ShiftId, Stop, Tables, Trip, Violation
from domain.model.hours import DAY

SIGN = 3  # the column that says what was delivered
_REF = Qt.ItemDataRole.UserRole


def ref_of(item: QTreeWidgetItem) -> PlanRef | None:
    ref = item.data(0, _REF)
    return ref if isinstance(ref, PlanRef) else None


class TripRows:
    def __init__(self, plan: Plan, tables: Tables) -> None:
        self.plan, self.status = plan, PlanStatus(plan, tables)
        self.notes = OrderNotes(plan)
        self._positions = {tanker.code: position for position, tanker in enumerate(plan.fleet)}

    def position(self, shift: Shift) -> int:
        return self._positions[shift.tanker.code]

    def describe_shift(self, item: QTreeWidgetItem, shift: Shift, is_broken: bool) -> None:
        name = plan_text.shift_and_driver(self.plan, shift)
        _write(item, PlanRef(shift.shift_id), name, f"{_time(shift.start)}–{_time(shift.end)}", shift.litres)
        item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        font = item.font(0)
        font.setBold(True)
        item.setFont(0, font)
        sign = Icon.WARNING if is_broken else Icon.LOCK if shift.shift_id in self.plan.locks.locked_shifts else None
        item.setData(0, Qt.ItemDataRole.DecorationRole, icon(sign) if sign else tanker_colour(self.position(shift)))
        km, cost = number(shift.km), money(shift.cost, self.status.currency)
        figures = tr("Trips: {trips} · {km} km · cost {cost}", trips=len(shift.trips), km=km, cost=cost)
        item.setToolTip(0, tip(name, figures, plan_text.surcharge(shift.trips, self.status.currency)))
        self._add_sign(item, PlanRef(shift.shift_id))

    def add_trips(self, top: QTreeWidgetItem, shift_id: ShiftId) -> None:
        shift = self.plan.by_shift_id[shift_id]
        broken = [v for v in self.plan.violations if v.shift_id == shift_id]
        _add_violations(top, (v for v in broken if not v.trip))
        if (until := self.plan.locks.delayed.get(shift_id)) is not None:
            _add_step(top, tr("Delayed: no further trip before {time:clock}", time=until), "").setFirstColumnSpanned(
                True
            )
        for count, trip in enumerate(shift.trips, 1):
            row = self._add_trip(top, shift, count, trip)
            _add_violations(row, (v for v in broken if v.trip == count and not v.stop))
            self._add_loading(row, shift, count, trip)
            position = 0
            for step in shift.steps(trip):
                if isinstance(step, Stop):
                    position += 1
                    self._add_stop(row, PlanRef(shift_id, count, position), step)
                    _add_violations(row, (v for v in broken if (v.trip, v.stop) == (count, position)))
                elif isinstance(step, Break):
                    _add_break(row, step)
                elif trip.lock and trip.lock.is_cut_short:
                    _add_remark(row, tr("Breaks down"), colours().alert).setIcon(0, icon(Icon.OUT_OF_SERVICE))
                elif trip is shift.trips[-1] and trip.destination:
                    _add_step(row, tr("Back at {depot}", depot=trip.destination.label), _time(trip.back))
            row.setExpanded(True)

    def _add_sign(self, item: QTreeWidgetItem, ref: PlanRef) -> None:
        signs = self.status.signs(ref)
        item.setIcon(SIGN, icon(signs[0]) if signs else QIcon())
        item.setToolTip(SIGN, self.status.summary(ref) if signs else "")

    def _add_trip(self, top: QTreeWidgetItem, shift: Shift, count: int, trip: Trip) -> QTreeWidgetItem:
        text = tr(
            "Trip {count} · {km} km · {fill}% full",
            count=count,
            km=number(trip.km),
            fill=number(100 * trip.litres / shift.tanker.capacity),
        )
        row = QTreeWidgetItem(top)
        _write(row, PlanRef(shift.shift_id, count), text, f"{_time(trip.start)}–{_time(trip.back)}", trip.litres)
        self._add_sign(row, PlanRef(shift.shift_id, count))
        for column in range(SIGN + 1):
            row.setBackground(column, QColor(colours().window))
        if trip.lock:
            row.setIcon(0, icon(Icon.LOCK))
            row.setToolTip(0, tr("It has begun, and stays as it is") if trip.lock.is_begun else tr("Locked"))
        return row

    def _add_loading(self, parent: QTreeWidgetItem, shift: Shift, count: int, trip: Trip) -> None:
        """Left out where it goes without saying: at the tanker's only depot, with no slot to keep."""
        if trip.approach:
            _add_step(parent, tr("Leave {depot}", depot=trip.approach.origin.label), _time(trip.start))
            for rest in shift.approach_breaks:
                _add_break(parent, rest)
        real = self.status.real_time(PlanRef(shift.shift_id, count))
        if real is not None or plan_text.loads_away(shift.tanker) or trip.depot.has_queue or trip.surcharge:
            times = (trip.load_start, trip.load_end)[: 1 + trip.depot.has_queue]
            row = _add_step(parent, tr("Load at {depot}", depot=trip.depot.label), "–".join(map(_time, times)))
            row.setData(0, _REF, PlanRef(shift.shift_id, count))
            row.setFlags(parent.flags())
            row.setToolTip(0, tip(row.text(0), trip.depot.address, plan_text.surcharge([trip], self.status.currency)))
            _show_real_time(row, real)

    def _add_stop(self, trip: QTreeWidgetItem, ref: PlanRef, stop: Stop) -> None:
        row = QTreeWidgetItem(trip)
        _write(row, ref, stop.station.label, _time(stop.start), stop.litres)
        _show_real_time(row, self.status.real_time(ref))
        self._add_sign(row, ref)
        for each in self.status.at(ref):
            order, line, at = each.line.order, QTreeWidgetItem(row), each.line.ref
            _write(line, at, f"{order.product} · {order.number}", _window(order), each.line.litres - each.line.offered)
            line.setForeground(1, QColor(colours().muted))
            self._add_sign(line, at)
            pin = self.plan.locks.pins.get(order.key)
            state = tr("pinned to {tanker}", tanker=pin) if pin else ""
            is_plain = each.visit is None or each.words == sign_name(Icon.DELIVERED)  # the sign says it all
            notes = ([] if is_plain else [each.words]) + self.notes.about(at, order)
            line.setToolTip(0, tip(order.label, choice_name(order.priority), state, *notes, order.notes))
            for note in notes:
                remark = _add_step(row, f"    {note}", "")
                remark.setFirstColumnSpanned(True)
                remark.setToolTip(0, tip(note))
            for item in (line, row) if pin else ():
                item.setIcon(0, icon(Icon.PIN))
        row.setToolTip(0, tip(stop.station.label, stop.station.address, stop.station.phone, stop.station.notes))


def _show_real_time(item: QTreeWidgetItem, time: float | None) -> None:
    if time is not None:
        font = item.font(1)
        font.setBold(True)
        font.setUnderline(True)
        item.setFont(1, font)
        item.setText(1, _time(time))
        item.setForeground(1, QColor(colours().accent))
        item.setToolTip(1, tr("The real time, as reported or recorded"))


def _time(minutes: float) -> str:
    return clock(minutes) if minutes <= DAY else f"{clock(minutes % DAY)}⁺"


def _window(order: Order) -> str:
    return "–".join(map(_time, order.window(order.date))) if order.has_window else ""


def _write(item: QTreeWidgetItem, ref: PlanRef, text: str, time: str, litres: int) -> None:
    for column, content in enumerate((text, time, number(litres))):
        item.setText(column, content)
    item.setTextAlignment(2, RIGHT)
    item.setData(0, _REF, ref)


def _add_remark(parent: QTreeWidgetItem, text: str, colour: str) -> QTreeWidgetItem:
    row = QTreeWidgetItem(parent, [text])
    row.setFlags(Qt.ItemFlag.ItemIsEnabled)
    for column in 0, 1:
        row.setForeground(column, QColor(colour))
    return row


def _add_step(parent: QTreeWidgetItem, text: str, time: str) -> QTreeWidgetItem:
    row = _add_remark(parent, text, colours().muted)
    row.setText(1, time)
    return row


def _add_break(parent: QTreeWidgetItem, rest: Break) -> None:
    _add_step(parent, tr("Break, {length}", length=length_of_time(rest.minutes)), _time(rest.start))


def _add_violations(parent: QTreeWidgetItem, violations: Iterable[Violation]) -> None:
    for message in dict.fromkeys(plan_text.sentence(violation.message) for violation in violations):
        row = _add_remark(parent, message, colours().alert)
        row.setIcon(0, icon(Icon.WARNING))
        row.setToolTip(0, tip(message))
        row.setFirstColumnSpanned(True)
