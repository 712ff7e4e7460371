"""The list of deliveries: what each stop was to get, and what it got. Filled in, it can be imported."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from app.printing.cells import cells, days, figure, labels, line
from app.printing.content import Amount, Block, Cell, CellValue, Decor, Line, Moment, Part, TextStyle
from app.printing.plan_info import PlanInfo
from domain.choice_names import choice_name
from domain.lifecycle.date_window import window_around
from domain.lifecycle.recording import recorded_visits, stop_lines
from domain.messages import msg, tr
from domain.model import LineId, Order, Progress, Shift, State, Stop, Trip, Visit
from domain.model.progress import line_of


@dataclass(frozen=True)
class ListedLine:
    """An order line at a stop of the plan, or a delivery on its days that it does not have."""

    line: LineId
    order: Order | None
    planned: int | None
    visit: Visit | None  # once something is recorded
    place: tuple[Shift, Trip, Stop] | None = None

    @property
    def when(self) -> tuple[dt.date, dt.time | None]:
        """As recorded, or else as planned. After midnight, it is the next date."""
        if self.visit and self.visit.time is None:
            return self.visit.rows[0].date, None
        if self.visit:
            moment = Moment(self.visit.day, self.visit.time or 0).when
        else:
            assert self.place is not None
            moment = Moment(self.place[0].date, self.place[2].start).when
        return moment.date(), moment.time()


def listed_lines(info: PlanInfo) -> Iterator[ListedLine]:
    plan, progress = info.plan, info.tables.progress
    visits = recorded_visits(plan, progress)
    for each in stop_lines(plan):
        trip = (shift := plan.by_shift_id[each.shift_id]).trips[each.trip - 1]
        place = shift, trip, trip.stops[each.stop - 1]
        # Offered litres were planned once already, for the stop that left them.
        yield ListedLine(line_of(each.order), each.order, each.litres - each.offered, visits.get(each), place)
    first, last = window_around(plan.span)
    listed = {id(visit.rows[0]) for visit in visits.values()}
    near = dict.fromkeys(r.line for r in progress.deliveries if first <= r.date <= last and id(r) not in listed)
    orders = {line_of(order): order for order in (*plan.orders, *info.tables.orders)} if near else {}
    for key in near:
        for visit in progress.visits(key):
            if visit.rows and id(visit.rows[0]) not in listed and plan.first_day <= visit.day <= plan.last_day:
                yield ListedLine(key, orders.get(key), None, visit)


def deliveries(info: PlanInfo) -> Iterator[Part]:
    """Each column of litres adds up, over one list or many: an order's ordered litres stand in only one row."""
    lines = sorted(
        listed_lines(info), key=lambda each: (each.line[2], each.line, each.when[0], each.when[1] or dt.time())
    )
    if not lines:
        return
    progress, names = info.tables.progress, {station.code: station.name for station in info.tables.stations}
    origins = {(to.number, key[1], to.date): key[0] for key, to in progress.carried.items()}
    seen: set[LineId] = set()
    rows, figures, sequels = [], [], []
    for each in lines:
        is_counted = each.line in seen or each.line in origins or _was_listed_before(each.line, info)
        seen.add(each.line)
        ordered = None if is_counted or not each.order else each.order.litres
        figures.append((ordered, each.planned, each.visit.delivered if each.visit else None))
        sequels.append(_sequel(each.line, progress, origins.get(each.line)))
        rows.append(Block((line(*_row(info, each, names, figures[-1], sequels[-1]), is_ruled=True),)))
    header = labels(tr("Date"), tr("Time"), tr("Tanker"), tr("Trip"), tr("Order"), tr("Station"), tr("Name"))
    header += labels(tr("Product"))
    header += labels(tr("Ordered litres"), tr("Planned litres"), tr("Delivered litres"), is_right=True)
    header += labels(tr("State"), tr("Driver"), tr("Comp."), *[tr("Depot")] * info.loads_away, tr("Follow-up"))
    header += labels(tr("Arrives"), tr("Leaves"), tr("Order date"), tr("Plan"))
    widths = 74, 31, 40, 26, 62, 39, 96, 68, 44, 44, 50, 64, 48, 36, *[35] * info.loads_away, 80, 80, 80, 70, 120
    unprinted, totals = 4 if any(sequels) else 5, _totals(figures)
    heading = info.heading(tr("Deliveries"), days(*info.plan.span), "", len(widths) - unprinted, 7)
    heading += line(Cell(totals, span=len(widths) - unprinted)), Line(header, Decor.SHADED)
    yield Part(
        tr("Deliveries"), widths, heading, tuple(rows), info.footer, info.mark,
        is_wide=True, is_list=True, unprinted=unprinted,
    )  # fmt: skip


def _row(
    info: PlanInfo, each: ListedLine, names: Mapping[str, str], litres: Sequence[int | None], sequel: str
) -> list[Cell]:
    (number, product, date), order, record = each.line, each.order, each.visit.rows[0] if each.visit else None
    tanker, count = (record.tanker, record.trip) if record else ("", None)
    station = order.station if order else ""
    name, driver, compartments, depot = names.get(station), "", "", ""
    times: list[CellValue] = [None, None]
    if each.place:
        shift, trip, stop = each.place
        name, times = stop.station.name, [Moment(shift.date, at, with_date=True) for at in (stop.start, stop.end)]
        if tanker in ("", shift.tanker.code):  # or else another tanker came
            tanker, count = shift.tanker.code, count or shift.trips.index(trip) + 1
            compartments = ", ".join(str(d.compartment or tr("no room")) for d in stop.drops if d.order == order)
            driver, depot = shift.tanker.driver, trip.depot.code
    state = info.tables.progress.state(order) if order else State.DELIVERED if litres[2] else State.FAILED
    row = cells(TextStyle.TINY, *each.when, tanker, Amount(count) if count else None, number, station, name, product)
    row += (Cell(None, TextStyle.TINY, is_right=True) if n is None else figure(n, TextStyle.TINY) for n in litres)
    row += cells(TextStyle.TINY, choice_name(state), driver, compartments, *[depot] * info.loads_away, sequel)
    return row + cells(TextStyle.TINY, *times, date, info.version)


def _was_listed_before(key: LineId, info: PlanInfo) -> bool:
    return any(visit.day < info.plan.first_day for visit in info.tables.progress.visits(key))


def _sequel(key: LineId, progress: Progress, origin: str | None) -> str:
    parts = [tr("Replaces {order}", order=origin)] if origin else []
    if to := progress.carried.get(key):
        parts.append(tr("{litres:,} L carried to {order}", litres=to.litres, order=to.number))
    if key in progress.dropped:
        parts.append(tr("{litres:,} L dropped", litres=progress.dropped[key]))
    return "; ".join(parts)


def _totals(figures: Sequence[Sequence[int | None]]) -> str:
    ordered, planned, delivered = (sum(row[at] or 0 for row in figures) for at in range(3))
    text = msg("On this list: ordered {ordered:,} L, planned {planned:,} L, delivered {delivered:,} L")
    if all(row[2] is None for row in figures):
        text = msg("On this list: ordered {ordered:,} L, planned {planned:,} L")
    return str(text.format(ordered=ordered, planned=planned, delivered=delivered))
