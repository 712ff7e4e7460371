"""What the office's own papers say: the summary, the loading lists, the deliveries, and the orders not served."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from app.printing.content import (
    LITRES,
    Amount,
    Block,
    Cell,
    Ground,
    Line,
    Look,
    Moment,
    Part,
    Value,
    figure,
    labels,
    line,
)
from app.printing.stamp import Stamp
from domain.model.hours import minutes_between
from domain.model.places import Depot
from domain.model.plan import Plan, Shift, Trip
from domain.rules.cautions import cautions, cut_orders

_BOLD, _SMALL = Look.BOLD, Look.SMALL


def summary(stamp: Stamp) -> Iterator[Part]:
    plan, totals = stamp.plan, stamp.plan.totals
    widths = 78, 64, 92, 50, 50, 32, 56, 46, 40, 52
    warnings = list(map(str, cautions(plan)))
    warnings += [f"Order lines not served in full: {len(plan.unserved)}."] if plan.unserved else []
    blocks = [Block((line(Cell(text, _BOLD, len(widths)), ground=Ground.FRAMED),), gap=3) for text in warnings]
    if cut := cut_orders(plan):
        names = ", ".join(f"{order.label} to {litres:,} l" for order, litres in cut.items())
        blocks.append(Block((line(Cell(f"Cut to end a full load: {names}.", _SMALL, len(widths))),), gap=3))

    header = labels("Date", "Tanker", "Driver", "Start", "Back", ">Trips", ">Litres", ">km", ">Fuel l", ">Cost")
    rows = []
    for shift in plan.shifts:
        who = (
            shift.date,
            shift.tanker.code,
            shift.tanker.driver,
            Moment(shift.date, shift.start),
            Moment(shift.date, shift.end),
        )
        figures = len(shift.trips), shift.litres, shift.km, shift.fuel_litres, shift.cost
        rows.append(line(*_small(*who), *(figure(each, look=_SMALL) for each in figures), is_ruled=True))
    figures = totals.trips, totals.litres, totals.km, totals.fuel_litres, totals.cost
    rows.append(line(Cell("Total", Look.LABEL, 5), *(figure(each, look=Look.LABEL) for each in figures), is_ruled=True))
    blocks += _table(header, [(row,) for row in rows])

    facts: list[tuple[str, Amount]] = [
        (name, Amount(litres, LITRES)) for name, litres in _by_product(plan.trips).items()
    ]
    facts += [("Tankers", Amount(totals.tankers)), ("Mean fill", Amount(100 * totals.fill, "%"))]
    estimates, legs = plan.estimated_legs
    facts += [("Legs that are estimates", Amount(estimates, f" of {legs:,}"))] if legs else []
    facts += [("CO2", Amount(totals.co2_kg, " kg"))] if totals.fuel_litres else []
    lines = (line(Cell(name, span=2), Cell(value, _BOLD, is_right=True), is_ruled=True) for name, value in facts)
    blocks.append(Block((labels("In all++"), *lines), gap=12))
    heading = stamp.heading("Day summary", _days(plan), f"Objective: {plan.settings.objective}", len(widths), 7)
    yield Part("Summary", widths, heading, tuple(blocks), stamp.footer)


def loading_lists(stamp: Stamp) -> Iterator[Part]:
    plan, widths = stamp.plan, (78, 54, 58, 112, 40, 96, 56, 52)
    by_depot: dict[Depot, list[tuple[Shift, int, Trip]]] = defaultdict(list)
    for shift in plan.shifts:
        for count, trip in enumerate(shift.trips, 1):
            by_depot[trip.depot].append((shift, count, trip))
    header = labels("Date", "Start", "Leave", "Tanker", ">Comp.", "Product", ">Litres", ">kg")
    for depot, trips in by_depot.items():
        trips.sort(key=lambda each: minutes_between(plan.first_day, each[0].date) + each[2].load_start)
        groups = [tuple(_loading(*each)) for each in trips]
        totals = _by_product([trip for *_, trip in trips]).items()
        lines = (
            line(Cell("Total", _BOLD, 5), Cell(name, _BOLD), figure(litres, look=_BOLD)) for name, litres in totals
        )
        heading = stamp.heading(f"Loading list {depot.code}", _days(plan), depot.name, len(widths), 4)
        blocks = *_table(header, groups), Block((line(Cell(span=len(widths)), is_ruled=True), *lines))
        yield Part(f"Loading {depot.code}", widths, heading, blocks, stamp.footer)


def _loading(shift: Shift, count: int, trip: Trip) -> Iterator[Line]:
    litres: Counter[tuple[int | None, str]] = Counter()
    for drop, _ in trip.loading():
        litres[drop.compartment, drop.order.product] += drop.litres
    times = (Cell(Moment(shift.date, minutes), _BOLD) for minutes in (trip.load_start, trip.load_end))
    lead: list[Cell | Value] = [Cell(shift.date, _SMALL), *times, Cell(f"{shift.tanker.code}, trip {count}", _BOLD)]
    for index, ((number, product), amount) in enumerate(litres.items()):
        compartment = figure(number) if number else Cell("no room", Look.LABEL)
        yield line(*lead, compartment, product, figure(amount), None if index else figure(trip.kg), is_ruled=not index)
        lead = [None, None, None, Cell(None if index else shift.tanker.driver, _SMALL)]


def deliveries(stamp: Stamp) -> Iterator[Part]:
    """An order line that is spread over trips has a row for each."""
    plan, widths = stamp.plan, (65, 60, 42, 100, 62, 41, 34, 68, 68, 48, 54, 23, 42, 66)
    names = (
        "Date",
        "Order",
        "Station",
        "Name",
        "Product",
        ">Ordered",
        ">Litres",
        "Arrives",
        "Leaves",
        "Tanker",
        "Driver",
    )
    rows = []
    for shift in plan.shifts:
        for count, trip in enumerate(shift.trips, 1):
            for stop, delivery in ((each, d) for each in trip.stops for d in each.call):
                order, tanker = delivery.order, shift.tanker
                times = [Moment(shift.date, minutes, with_date=True) for minutes in (stop.start, stop.end)]
                compartments = ", ".join(str(d.compartment or "no room") for d in stop.drops if d.order == order)
                cells = (
                    *_tiny(order.date, order.number, stop.station.code, stop.station.name, order.product),
                    *(figure(litres, look=Look.TINY) for litres in (order.litres, delivery.litres)),
                    *_tiny(*times, tanker.code, tanker.driver, Amount(count), compartments, stamp.version),
                )
                rows.append(((order.date, order.key, times[0].when), line(*cells, is_ruled=True)))
    heading = *stamp.heading("Deliveries", _days(plan), "", len(widths), 7), labels(*names, "Trip", "Comp.", "Plan")
    blocks = tuple(Block((row,)) for _, row in sorted(rows, key=lambda row: row[0]))
    yield Part("Deliveries", widths, heading, blocks, stamp.footer, stamp.mark, is_wide=True, is_list=True)


def not_served(stamp: Stamp) -> Iterator[Part]:
    plan, widths = stamp.plan, (78, 76, 118, 78, 50, 46, 40, 300)
    header = labels("Date", "Order", "Station", "Product", ">Litres left", "Priority", "Cause", "Why, and what to do")
    rows = [
        line(
            *_small(entry.order.date, entry.order.number, entry.station.label, entry.order.product),
            figure(entry.litres, look=_SMALL),
            *_small(entry.order.priority.value, entry.cause.value, str(entry.reason)),
            is_ruled=True,
        )
        for entry in plan.unserved
    ]
    if rows:
        heading = *stamp.heading("Not served", _days(plan), "", len(widths), 1), header
        yield Part("Not served", widths, heading, tuple(Block((row,)) for row in rows), stamp.footer, is_wide=True)


def _days(plan: Plan) -> Value:
    return plan.first_day if plan.first_day == plan.last_day else f"{plan.first_day} to {plan.last_day}"


def _small(*values: Value) -> list[Cell]:
    return [Cell(value, _SMALL) for value in values]


def _tiny(*values: Value) -> list[Cell]:
    return [Cell(value, Look.TINY) for value in values]


def _table(header: Line, groups: Sequence[tuple[Line, ...]]) -> list[Block]:
    return [Block((header,), leads=True, gap=8), *(Block(lines, resume=header) for lines in groups)]


def _by_product(trips: Sequence[Trip]) -> Counter[str]:
    litres: Counter[str] = Counter()
    for drop in (drop for trip in trips for stop in trip.stops for drop in stop.drops):
        litres[drop.order.product] += drop.litres
    return litres
