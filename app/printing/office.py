"""What the office's own papers say: the summary, the loading lists, the deliveries, and the orders not served."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from app.printing.cells import bold, cells, figure, labels, line, litres_wording, small
from app.printing.content import SLOT, Amount, Block, Cell, CellValue, Decor, Line, Moment, Part, TextStyle
from app.printing.plan_info import PlanInfo
from app.printing.route_sheet import litres_by_product
from domain.messages import msg, tr
from domain.model import Depot, Plan, Shift, Trip
from domain.model.choice_names import choice_name
from domain.model.hours import minutes_between
from domain.rules.cautions import cautions, cut_orders


def summary(info: PlanInfo) -> Iterator[Part]:
    plan, totals = info.plan, info.plan.totals
    widths = 78, 64, 92, 50, 50, 32, 56, 46, 40, 52
    warnings = list(map(str, cautions(plan, info.tables)))
    warnings += [tr("Order lines not served in full: {count}.", count=len(plan.unserved))] if plan.unserved else []
    blocks = [Block((line(bold(text, len(widths)), decor=Decor.FRAMED),), gap=3) for text in warnings]
    if cut := cut_orders(plan):
        names = [msg("{order} to {litres:,} l", order=order.label, litres=litres) for order, litres in cut.items()]
        blocks.append(Block((line(small(tr("Cut to end a full load: {orders}.", orders=names), len(widths))),), gap=3))
    rows = []
    for shift in plan.shifts:
        times = Moment(shift.date, shift.start), Moment(shift.date, shift.end)
        who = cells(TextStyle.SMALL, shift.date, shift.tanker.code, shift.tanker.driver, *times)
        figures = len(shift.trips), shift.litres, shift.km, shift.fuel_litres, shift.cost
        rows.append(line(*who, *(figure(each, TextStyle.SMALL) for each in figures), is_ruled=True))
    figures = totals.trips, totals.litres, totals.km, totals.fuel_litres, totals.cost
    rows.append(
        line(Cell(tr("Total"), TextStyle.LABEL, 5), *(figure(each, TextStyle.LABEL) for each in figures), is_ruled=True)
    )
    header = labels(tr("Date"), tr("Tanker"), tr("Driver"), tr("Start"), tr("Back"))
    header += labels(tr("Trips"), tr("Litres"), tr("km"), tr("Fuel l"), tr("Cost"), is_right=True)
    blocks += _table(header, [(row,) for row in rows])

    facts = [(name, Amount(litres, litres_wording())) for name, litres in _by_product(plan.trips).items()]
    facts += [(tr("Tankers"), Amount(totals.tankers))]
    facts += [(tr("Mean fill"), Amount(100 * totals.fill, tr("{percent}%", percent=SLOT)))]
    estimates, legs = plan.estimated_legs
    if legs:
        facts += [(tr("Legs that are estimates"), Amount(estimates, tr("{part} of {whole:,}", part=SLOT, whole=legs)))]
    facts += [(tr("CO2"), Amount(totals.co2_kg, tr("{kg} kg", kg=SLOT)))] if totals.fuel_litres else []
    pairs = ((Cell(name, span=2), Cell(value, TextStyle.BOLD, is_right=True)) for name, value in facts)
    lines = (line(*pair, is_ruled=True) for pair in pairs)
    blocks.append(Block((line(Cell(tr("In all"), TextStyle.LABEL, 3), decor=Decor.SHADED), *lines), gap=12))
    objective = tr("Objective: {objective}", objective=choice_name(plan.settings.objective))
    heading = info.heading(tr("Day summary"), _days(plan), objective, len(widths), 7)
    yield Part(tr("Summary"), widths, heading, tuple(blocks), info.footer)


def loading_lists(info: PlanInfo) -> Iterator[Part]:
    plan, widths = info.plan, (78, 54, 58, 112, 40, 96, 56, 52)
    by_depot: dict[Depot, list[tuple[Shift, int, Trip]]] = defaultdict(list)
    for shift in plan.shifts:
        for count, trip in enumerate(shift.trips, 1):
            by_depot[trip.depot].append((shift, count, trip))
    header = labels(tr("Date"), tr("Start"), tr("Leave"), tr("Tanker")) + labels(tr("Comp."), is_right=True)
    header += labels(tr("Product")) + labels(tr("Litres"), tr("kg"), is_right=True)
    for depot, trips in by_depot.items():
        trips.sort(key=lambda each: minutes_between(plan.first_day, each[0].date) + each[2].load_start)
        groups = [tuple(_loading(*each)) for each in trips]
        totals = _by_product([trip for *_, trip in trips]).items()
        lines = (line(bold(tr("Total"), 5), bold(name), figure(litres, TextStyle.BOLD)) for name, litres in totals)
        heading = info.heading(tr("Loading list {depot}", depot=depot.code), _days(plan), depot.name, len(widths), 4)
        blocks = *_table(header, groups), Block((line(Cell(span=len(widths)), is_ruled=True), *lines))
        yield Part(tr("Loading {depot}", depot=depot.code), widths, heading, blocks, info.footer)


def _loading(shift: Shift, count: int, trip: Trip) -> Iterator[Line]:
    litres: Counter[tuple[int | None, str]] = Counter()
    for drop, _ in trip.loading():
        litres[drop.compartment, drop.order.product] += drop.litres
    times = (bold(Moment(shift.date, minutes)) for minutes in (trip.load_start, trip.load_end))
    name = tr("{tanker}, trip {trip}", tanker=shift.tanker.code, trip=count)
    lead: list[Cell | None] = [small(shift.date), *times, bold(name)]
    for index, ((number, product), amount) in enumerate(litres.items()):
        compartment = figure(number) if number else Cell(tr("no room"), TextStyle.LABEL)
        yield line(*lead, compartment, product, figure(amount), None if index else figure(trip.kg), is_ruled=not index)
        lead = [None, None, None, small(None if index else shift.tanker.driver)]


def deliveries(info: PlanInfo) -> Iterator[Part]:
    """An order line that is spread over trips has a row for each."""
    plan, version, widths = info.plan, info.version, (65, 60, 42, 100, 62, 41, 34, 68, 68, 48, 54, 23, 42, 66)
    rows = []
    for shift in plan.shifts:
        for count, trip in enumerate(shift.trips, 1):
            for stop, delivery in ((each, d) for each in trip.stops for d in each.call):
                order, tanker = delivery.order, shift.tanker
                times = [Moment(shift.date, minutes, with_date=True) for minutes in (stop.start, stop.end)]
                compartments = ", ".join(str(d.compartment or tr("no room")) for d in stop.drops if d.order == order)
                what = order.date, order.number, stop.station.code, stop.station.name, order.product
                row = cells(TextStyle.TINY, *what)
                row += (figure(litres, TextStyle.TINY) for litres in (order.litres, delivery.litres))
                row += cells(TextStyle.TINY, *times, tanker.code, tanker.driver, Amount(count), compartments, version)
                rows.append(((order.date, order.key, times[0].when), line(*row, is_ruled=True)))
    header = labels(tr("Date"), tr("Order"), tr("Station"), tr("Name"), tr("Product"))
    header += labels(tr("Ordered"), tr("Litres"), is_right=True)
    header += labels(tr("Arrives"), tr("Leaves"), tr("Tanker"), tr("Driver"), tr("Trip"), tr("Comp."), tr("Plan"))
    heading = *info.heading(tr("Deliveries"), _days(plan), "", len(widths), 7), Line(header, Decor.SHADED)
    blocks = tuple(Block((row,)) for _, row in sorted(rows, key=lambda row: row[0]))
    yield Part(tr("Deliveries"), widths, heading, blocks, info.footer, info.mark, is_wide=True, is_list=True)


def not_served(info: PlanInfo) -> Iterator[Part]:
    plan, widths, blocks = info.plan, (78, 76, 118, 78, 50, 46, 40, 300), []
    for entry in plan.unserved:
        what = cells(TextStyle.SMALL, entry.order.date, entry.order.number, entry.station.label, entry.order.product)
        why = cells(TextStyle.SMALL, choice_name(entry.order.priority), choice_name(entry.cause), str(entry.reason))
        blocks.append(Block((line(*what, figure(entry.litres, TextStyle.SMALL), *why, is_ruled=True),)))
    header = labels(tr("Date"), tr("Order"), tr("Station"), tr("Product")) + labels(tr("Litres left"), is_right=True)
    header += labels(tr("Priority"), tr("Cause"), tr("Why, and what to do"))
    if blocks:
        heading = *info.heading(tr("Not served"), _days(plan), "", len(widths), 1), Line(header, Decor.SHADED)
        yield Part(tr("Not served"), widths, heading, tuple(blocks), info.footer, is_wide=True)


def _days(plan: Plan) -> CellValue:
    first, last = plan.first_day, plan.last_day
    return first if first == last else tr("{first} to {last}", first=first, last=last)


def _table(names: tuple[Cell, ...], groups: Sequence[tuple[Line, ...]]) -> list[Block]:
    header = Line(names, Decor.SHADED)
    return [Block((header,), keep_with_next=True, gap=8), *(Block(lines, continued=header) for lines in groups)]


def _by_product(trips: Sequence[Trip]) -> Counter[str]:
    return litres_by_product(drop for trip in trips for stop in trip.stops for drop in stop.drops)
