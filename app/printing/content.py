"""What the summary and the route sheets say, whatever they are written in."""

import datetime as dt
import math
from collections.abc import Container, Iterator
from dataclasses import dataclass
from enum import Enum, auto

from domain.cautions import cautions, cut_orders
from domain.hours import clock, day_name, length_of_time
from domain.model import Order
from domain.plan import Break, Plan, Return, Shift, Stop, Trip


class Style(Enum):
    TITLE = auto()
    TEXT = auto()
    WARNING = auto()
    SECTION = auto()
    HEADER = auto()
    FIRST = auto()  # begins a group of rows
    MORE = auto()  # continues it
    REMARK = auto()  # belongs to the group, with its last value running to the right edge
    TOTAL = auto()
    GAP = auto()


@dataclass(frozen=True)
class Moment:
    """A time in a shift. One past midnight shows its day."""

    day: dt.date
    minutes: float

    @property
    def when(self) -> dt.datetime:
        return dt.datetime.combine(self.day, dt.time()) + dt.timedelta(minutes=math.floor(self.minutes + 0.5))


@dataclass(frozen=True)
class Amount:
    value: float
    decimals: int


Value = str | int | dt.date | Moment | Amount | None


@dataclass(frozen=True)
class Line:
    style: Style
    values: tuple[Value, ...] = ()


@dataclass(frozen=True)
class Page:
    name: str
    widths: tuple[int, ...]  # of the columns, in characters
    figures: frozenset[int]  # the columns that are set to the right
    heading: tuple[Line, ...]  # repeated on each printed page
    lines: tuple[Line, ...]


def pages(plan: Plan, number: int | None) -> Iterator[Page]:
    yield _summary(plan, number)
    cut = cut_orders(plan)
    for shift in plan.shifts:
        yield _route_sheet(plan, shift, number, cut)


def window_text(order: Order) -> str:
    if not order.has_window:
        return ""
    opens, closes = order.window(order.date)
    return f"{clock(opens)}–{clock(closes)}"


def _line(style: Style, *values: Value) -> Line:
    return Line(style, values)


def _summary(plan: Plan, number: int | None) -> Page:
    totals = plan.totals
    days = " to ".join(map(day_name, dict.fromkeys((plan.first_day, plan.last_day))))
    lines = [_line(Style.WARNING, caution) for caution in cautions(plan)]
    if cut := cut_orders(plan):
        names = ", ".join(f"{order.label} to {litres:,} l" for order, litres in cut.items())
        lines.append(_line(Style.TEXT, f"Cut to end a full load: {names}."))
    if plan.unserved:
        lines.append(_line(Style.WARNING, f"Order lines not served in full: {len(plan.unserved)}. See below."))
    headers = "Date", "Tanker", "Driver", "Start", "Back", "Trips", "Litres", "km", "Fuel l", "Cost"
    lines += [Line(Style.GAP), _line(Style.SECTION, "Shifts"), Line(Style.HEADER, headers)]
    for shift in plan.shifts:
        who = shift.date, shift.tanker.code, shift.tanker.driver
        times = Moment(shift.date, shift.start), Moment(shift.date, shift.end)
        figures = len(shift.trips), shift.litres, Amount(shift.km, 1), Amount(shift.fuel_litres, 1)
        lines.append(_line(Style.FIRST, *who, *times, *figures, Amount(shift.cost, 2)))
    figures = totals.trips, totals.litres, Amount(totals.km, 1), Amount(totals.fuel_litres, 1)
    lines.append(_line(Style.TOTAL, "Total", *[None] * 4, *figures, Amount(totals.cost, 2)))
    lines.append(_line(Style.MORE, "CO2, kg", *[None] * 7, Amount(totals.co2_kg, 0)))

    if plan.unserved:
        headers = ("Date", "Order", "Station", "Product", "", "", "Litres left", "Priority", "Cause", "")
        lines += [Line(Style.GAP), _line(Style.SECTION, "Not served"), Line(Style.HEADER, headers)]
    for entry in plan.unserved:
        order = entry.order
        what = order.date, order.number, entry.station.label, order.product, None, None, entry.litres
        lines.append(_line(Style.FIRST, *what, order.priority.value, entry.cause.value))
        lines.append(_line(Style.REMARK, None, entry.reason))
    heading = (
        _line(Style.TITLE, f"Plan for {days}"),
        _line(Style.TEXT, _joined(f"Plan {number}" if number else "", f"Objective: {plan.settings.objective}")),
    )
    return Page("Summary", (12, 12, 22, 11, 11, 6, 11, 10, 9, 12), frozenset(range(5, 10)), heading, tuple(lines))


def _route_sheet(plan: Plan, shift: Shift, number: int | None, cut: Container[Order]) -> Page:
    tanker = shift.tanker
    facts = _joined(
        f"Driver: {tanker.driver}" if tanker.driver else "",
        f"{clock(shift.start)} to {clock(shift.end)}",
        f"{shift.km:,.0f} km",
        f"{shift.litres:,} l",
        f"Plan {number}" if number else "",
    )
    heading = [
        _line(Style.TITLE, f"Route sheet: tanker {tanker.code}, {day_name(shift.date)}"),
        _line(Style.TEXT, facts),
    ]
    broken = (v for v in plan.violations if (v.tanker, v.date) == (tanker.code, shift.date))
    heading += [_line(Style.WARNING, f"Broken rule: {violation}") for violation in broken]
    lines: list[Line] = []
    for count, trip in enumerate(shift.trips, 1):
        title = _joined(f"Trip {count} of {len(shift.trips)}, from {trip.depot.label}", trip.depot.address)
        lines += [Line(Style.GAP), _line(Style.SECTION, title)]
        lines += _loading(shift, trip)
        lines += _deliveries(shift, trip, cut)
    name = tanker.code if plan.first_day == plan.last_day else f"{tanker.code[:20]} {shift.date}"
    return Page(name, (7, 10, 10, 32, 13, 16, 14, 9, 7), frozenset({6, 7, 8}), tuple(heading), tuple(lines))


def _loading(shift: Shift, trip: Trip) -> Iterator[Line]:
    yield _line(Style.HEADER, "Load", "Start", "Leave", "For station", "Order", "Product", "Compartment", "Litres")
    times: tuple[Value, Value] = Moment(shift.date, trip.load_start), Moment(shift.date, trip.load_end)
    for count, (drop, station) in enumerate(trip.loading()):
        what = (
            station.label,
            drop.order.number,
            drop.order.product,
            drop.compartment or "no room",
            drop.litres,
        )
        yield _line(Style.MORE if count else Style.FIRST, None, *times, *what)
        times = None, None
    payload = shift.tanker.payload_kg
    weight = f"{math.floor(trip.kg + 0.5):,} kg" + (f" of {payload:,.0f} kg allowed" if payload else "")
    yield _line(Style.TOTAL, None, None, None, weight, None, None, "On board", trip.litres)


def _deliveries(shift: Shift, trip: Trip, cut: Container[Order]) -> Iterator[Line]:
    yield _line(Style.HEADER, "Stop", "Start", "Leave", "Station", "Order", "Product", "Compartment", "Litres", "km")
    count = 0
    for step in shift.steps(trip):
        start = Moment(shift.date, step.start)
        if isinstance(step, Break):
            end = Moment(shift.date, step.start + step.minutes)
            yield _line(Style.FIRST, None, start, end, f"Break, {length_of_time(step.minutes)}")
        elif isinstance(step, Return):
            place = f"Back at {trip.depot.label}"
            yield _line(Style.FIRST, None, start, None, place, *[None] * 4, Amount(trip.km_back, 0))
        else:
            count += 1
            yield from _stop(shift, step, count, cut)


def _stop(shift: Shift, stop: Stop, count: int, cut: Container[Order]) -> Iterator[Line]:
    lead: tuple[Value, ...] = (
        count,
        Moment(shift.date, stop.start),
        Moment(shift.date, stop.end),
        stop.station.label,
    )
    for index, drop in enumerate(stop.drops):
        what = drop.order.number, drop.order.product, drop.compartment or "no room", drop.litres
        yield _line(Style.MORE if index else Style.FIRST, *lead, *what, None if index else Amount(stop.km, 0))
        lead = (None,) * 4
    orders = [drop.order for drop in stop.drops]
    windows = dict.fromkeys(f"Window {window_text(order)}" for order in orders if order.has_window)
    notes = dict.fromkeys(f"{order.number}: {order.notes}" for order in orders if order.notes)
    cuts = dict.fromkeys(f"{o.number} is cut from {o.litres:,} l and takes the rest" for o in orders if o in cut)
    if remark := _joined(stop.station.address, *windows, *cuts, stop.station.notes, *notes):
        yield _line(Style.REMARK, None, None, None, remark)


def _joined(*parts: str) -> str:
    return "  ·  ".join(filter(None, parts))
