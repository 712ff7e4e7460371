"""Recording what the stops of a released plan really delivered."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from domain.editing.plan_refs import PlanRef
from domain.errors import NotAllowed
from domain.messages import Message, msg
from domain.model import Delivered, Order, Plan, Progress, Shift, ShiftId, Station, Tables, Tanker, Visit
from domain.model.hours import DAY
from domain.model.progress import line_of


@dataclass(frozen=True)
class OrderAtStop:
    """One line of a route sheet. Trips and stops count from 1."""

    shift_id: ShiftId
    trip: int
    stop: int
    order: Order
    station: Station
    start: float
    litres: int  # with those that are `offered`
    offered: int  # left on board by an earlier stop
    earlier: int  # the tanker's stops that day with this order, on a trip of this number, before this one

    @property
    def ref(self) -> PlanRef:
        return PlanRef(self.shift_id, self.trip, self.stop, self.order.key)


@dataclass(frozen=True)
class Taken:
    litres: int
    time: float  # minutes after 00:00 of the shift's date
    notes: str = ""


def stop_lines(plan: Plan, ref: PlanRef | None = None) -> Iterator[OrderAtStop]:
    """In the order of the route sheets: all of them, or those at `ref`."""
    if ref is None:
        return _lines_of(plan.shifts)
    wanted = ref.shift_id, ref.trip, ref.stop, ref.order
    shifts = (shift for shift in plan.shifts if ref.shift_id and shift.shift_id[:2] == ref.shift_id[:2])
    places = ((line, (line.shift_id, line.trip, line.stop, line.order.key)) for line in _lines_of(shifts))
    return (line for line, place in places if all(a in (None, b) for a, b in zip(wanted, place, strict=True)))


def _lines_of(shifts: Iterable[Shift]) -> Iterator[OrderAtStop]:
    seen: Counter[object] = Counter()
    for shift_id, number, trip in ((s.shift_id, n, trip) for s in shifts for n, trip in enumerate(s.trips, 1)):
        for position, stop in enumerate(trip.stops, 1):
            for d in stop.call:
                more = sum(o.litres for o in trip.offers if (o.stop, o.order) == (position, d.order.key))
                where, alike = (shift_id, number, position, d.order, stop.station), (shift_id[:2], number, d.order)
                yield OrderAtStop(*where, stop.start, d.litres + more, more, seen[alike])
                seen[alike] += 1


def visit_at(progress: Progress, line: OrderAtStop) -> Visit | None:
    """None if the released plan does not have that order on that trip. The driver may have changed."""
    own = (line.shift_id.tanker, line.shift_id.date, line.trip), ("", line.shift_id.date, None)
    visits = progress.visits(line_of(line.order))
    found = [visit for visit in visits if visit.planned and (*visit.planned.shift_id[:2], visit.planned.trip) in own]
    return found[line.earlier] if line.earlier < len(found) else None


def recorded_visits(plan: Plan, progress: Progress) -> dict[OrderAtStop, Visit]:
    lines = (
        line for line in (stop_lines(plan) if progress.deliveries else ()) if line_of(line.order) in progress.recorded
    )
    return {line: visit for line in lines if (visit := visit_at(progress, line)) and visit.rows}


def done_trips(plan: Plan, progress: Progress) -> dict[ShiftId, int]:
    """The last trip of each shift of which anything is recorded."""
    return {line.shift_id: line.trip for line in recorded_visits(plan, progress)}


def record(tables: Tables, plan: Plan, entries: Mapping[OrderAtStop, Taken | None]) -> Tables:
    """In place of what was recorded there. None clears it."""
    gone: set[int] = set()
    rows = []
    for line, taken in entries.items():
        if (visit := visit_at(tables.progress, line)) is None:
            message = msg("Order {order} is not on this trip in a released plan. Release the plan first.")
            raise NotAllowed(message.format(order=line.order.label))
        gone.update(map(id, visit.rows))
        if taken:
            if fault := too_much(plan.by_shift_id[line.shift_id].tanker, taken.litres):
                raise NotAllowed(fault)
            days, time = divmod(round(taken.time), DAY)
            date, order = line.shift_id.date + dt.timedelta(days=days), line.order
            where = float(time), line.shift_id.tanker, line.trip
            rows.append(Delivered(order.number, order.product, taken.litres, date, order.date, *where, taken.notes))
    kept = (row for row in tables.deliveries if id(row) not in gone)
    return with_deliveries(tables, (*kept, *rows), (line.order for line in entries))


def with_deliveries(tables: Tables, rows: tuple[Delivered, ...], changed: Iterable[Order]) -> Tables:
    """Litres that turn out to be delivered, or still on their way, are dropped no longer. Carried ones are refused."""
    new = replace(tables, deliveries=rows)
    dropped = dict(new.progress.dropped)
    for order in set(changed):
        line, account = line_of(order), new.progress.account(order)
        if (carried := new.progress.carried.get(line)) and account.carried < carried.litres:
            message = msg("Order {order} was carried on as {carried}, which would deliver it twice. Remove that first.")
            raise NotAllowed(message.format(order=order.label, carried=carried.number))
        if line in dropped:
            dropped[line] = min(dropped[line], account.dropped)
    dropped = {line: litres for line, litres in dropped.items() if litres}
    return new if dropped == new.progress.dropped else replace(new, progress=replace(new.progress, dropped=dropped))


def too_much(tanker: Tanker, litres: int) -> Message | None:
    message = msg("{litres:,} l are more than tanker {tanker} holds ({most:,} l). Check the figure.", litres=litres)
    return message.format(tanker=tanker.code, most=tanker.capacity) if litres > tanker.capacity else None


def with_odometers(tables: Tables, km: Mapping[ShiftId, float | None]) -> Tables:
    odometers = {key: value for key, value in {**tables.progress.odometers, **km}.items() if value is not None}
    return replace(tables, progress=replace(tables.progress, odometers=odometers))
