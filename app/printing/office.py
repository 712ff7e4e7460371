"""What the office's own papers say: the summary, the top-ups, and the orders left out."""

from collections.abc import Iterable, Iterator

from app.printing.cells import bold, cells, days, figure, joined, labels, line, litres_wording, small, table
from app.printing.content import SLOT, Amount, Block, Cell, Decor, Line, Moment, Part, TextStyle
from app.printing.deliveries import listed_lines
from app.printing.loading_list import loadings_by_depot
from app.printing.plan_info import PlanInfo
from app.printing.route_sheet import litres_by_product
from domain.choice_names import choice_name
from domain.lifecycle.date_window import window_around
from domain.messages import clock, day_name, msg, tr
from domain.model import Absence
from domain.model.hours import DAY, minutes_between
from domain.model.progress import line_of
from domain.reports.ordered import ordered_litres
from domain.rules.cautions import cautions, cut_orders


def summary(info: PlanInfo) -> Iterator[Part]:
    plan = info.plan
    widths: tuple[float, ...] = 78, 64, 92, 50, 50, 32, 56, 46, 40, 52
    if info.loads_away:
        widths = 78, 44, 70, 54, 52, 52, 32, 54, 40, 36, 48
    warnings = list(map(str, cautions(plan, info.tables)))
    warnings += [tr("Order lines not served in full: {count}.", count=len(plan.unserved))] if plan.unserved else []
    blocks = [Block((line(bold(text, len(widths)), decor=Decor.FRAMED),), gap=3) for text in warnings]
    blocks += (Block((line(small(text, len(widths))),), gap=3) for text in _remarks(info))
    blocks += _shifts(info)
    if info.loads_away or plan.supply:
        blocks += _depots(info, len(widths))
    pairs = ((Cell(name, span=3), Cell(value, TextStyle.BOLD, 2, is_right=True)) for name, value in _facts(info))
    lines = (line(*pair, is_ruled=True) for pair in pairs)
    blocks.append(Block((line(Cell(tr("In all"), TextStyle.LABEL, 5), decor=Decor.SHADED), *lines), gap=12))
    objective = tr("Objective: {objective}", objective=choice_name(plan.settings.objective))
    heading = info.heading(tr("Day summary"), days(*plan.span), objective, len(widths), 7)
    yield Part(tr("Summary"), widths, heading, tuple(blocks), info.footer)


def _priced(heading: str, info: PlanInfo) -> str:
    return tr("{heading}, {currency}", heading=heading, currency=info.currency) if info.currency else heading


def _absence(absence: Absence) -> str:
    text = msg("Tanker {name} is away {when}.") if absence.tanker else msg("{name} is away {when}.")
    if absence.depot:
        text = msg("Depot {name} is closed {when}.")
    first, last = absence.first_day, absence.last_day or absence.first_day
    since = msg("{day:day} {time:clock}", day=first, time=absence.from_time) if absence.from_time else day_name(first)
    until = day_name(last) * (last != first or absence.until_time is None)
    until = f"{until} {'' if absence.until_time is None else clock(absence.until_time)}".strip()
    when = msg("from {since} to {until}", since=since, until=until)
    if absence.last_day is None and absence.until_time is None:
        when = msg("from {since}, until further notice", since=since)
    elif last == first and absence.until_time is None:
        when = msg("from {since} to midnight", since=since) if absence.from_time else msg("on {day:day}", day=first)
    if absence.reason:
        when = msg("{when} ({reason})", when=when, reason=absence.reason)
    return str(text.format(name=absence.tanker or absence.driver or absence.depot, when=when))


def _remarks(info: PlanInfo) -> Iterator[str]:
    plan = info.plan
    end = max([DAY * len(plan.days), *(minutes_between(plan.first_day, s.date) + s.end for s in plan.shifts)])
    for absence in plan.absences if info.tables.is_empty else info.tables.absences:
        since, until = absence.span(plan.first_day)
        if since < end and until > 0:
            yield _absence(absence)
    if cut := cut_orders(info.plan):
        names = [msg("{order} to {litres:,} l", order=order.label, litres=litres) for order, litres in cut.items()]
        yield tr("Cut to end a full load: {orders}.", orders=names)
    if info.plan.waiting:
        yield tr("Order lines left for a later day: {count}.", count=len(info.plan.waiting))


def _shifts(info: PlanInfo) -> list[Block]:
    header = labels(tr("Date"), tr("Tanker"), tr("Driver"), *[tr("Loads at")] * info.loads_away)
    header += labels(tr("Start"), tr("Back"))
    rows, totals = [], info.plan.totals
    for shift in info.plan.shifts:
        times = Moment(shift.date, shift.start), Moment(shift.date, shift.end)
        depots = [", ".join(dict.fromkeys(trip.depot.code for trip in shift.trips))] * info.loads_away
        who = cells(TextStyle.SMALL, shift.date, shift.tanker.code, shift.tanker.driver, *depots, *times)
        figures = len(shift.trips), shift.litres, shift.km, shift.fuel_litres, shift.cost
        rows.append(line(*who, *(figure(each, TextStyle.SMALL) for each in figures), is_ruled=True))
    figures = totals.trips, totals.litres, totals.km, totals.fuel_litres, totals.cost
    total = labels(tr("Total"), span=len(header))
    rows.append(line(*total, *(figure(each, TextStyle.LABEL) for each in figures), is_ruled=True))
    header += labels(tr("Trips"), tr("Planned"), tr("km"), tr("Fuel l"), _priced(tr("Cost"), info), is_right=True)
    return table(header, ((row,) for row in rows))


def _depots(info: PlanInfo, columns: int) -> list[Block]:
    """Its figures stand under those of the shifts."""
    plan = info.plan
    has_prices, rows = any(row.price is not None for row in plan.supply), []
    for depot, loadings in loadings_by_depot(plan).items():
        trips = [trip for *_, trip in loadings]
        figures = [figure(each, TextStyle.SMALL) for each in (len(trips), sum(trip.litres for trip in trips))]
        figures += [figure(sum(trip.surcharge for trip in trips), TextStyle.SMALL, span=3)] * has_prices
        rows.append((line(small(depot.label, columns - 5), *figures, is_ruled=True),))
    header = labels(tr("Loaded at"), span=columns - 5) + labels(tr("Trips"), tr("Planned"), is_right=True)
    header += labels(_priced(tr("Price surcharge in cost"), info), span=3, is_right=True) * has_prices
    return table(header, rows, gap=12) if rows else []


def _ordered(info: PlanInfo) -> int:
    """For the plan's dates, as a report counts it."""
    plan = info.plan
    (first, last), near = plan.span, window_around(plan.span)
    stored = (order for order in info.tables.orders if order.is_within(near))
    orders = {
        line_of(o): o for o in (*(plan.orders or plan.litres_by_order), *(u.order for u in plan.unserved), *stored)
    }
    drafted = {} if info.is_released else {line_of(order): litres for order, litres in plan.litres_by_order.items()}
    litres = ordered_litres(orders.values(), info.tables.progress, drafted)
    return sum(amount for (*_, date), amount in litres.items() if first <= date <= last)


def _facts(info: PlanInfo) -> Iterator[tuple[str, Amount]]:
    totals = info.plan.totals
    yield tr("Ordered"), Amount(_ordered(info), litres_wording())
    yield tr("Planned"), Amount(totals.litres, litres_wording())
    for name, litres in litres_by_product(info.plan.drops).items():
        yield tr("Of these, {product}", product=name), Amount(litres, litres_wording())
    if info.top_ups:
        yield tr("Of these, top-ups"), Amount(info.extra_litres, litres_wording())
    listed = list(listed_lines(info))
    if replacing := sum(each.planned or 0 for each in listed if each.line in info.tables.progress.replacements):
        yield tr("Of these, carried here"), Amount(replacing, litres_wording())
    if visits := [each.visit for each in listed if each.visit]:
        yield tr("Delivered"), Amount(sum(visit.delivered for visit in visits), litres_wording())
        yield tr("Failed"), Amount(sum(visit.short for visit in visits), litres_wording())
        if unrecorded := sum(each.planned or 0 for each in listed if not each.visit):
            yield tr("Not yet recorded"), Amount(unrecorded, litres_wording())
    yield tr("Tankers"), Amount(totals.tankers)
    yield tr("Mean fill"), Amount(100 * totals.fill, tr("{percent}%", percent=SLOT))
    estimates, legs = info.plan.estimated_legs
    if legs:
        yield tr("Legs that are estimates"), Amount(estimates, tr("{part} of {whole:,}", part=SLOT, whole=legs))
    if totals.fuel_litres:
        yield tr("CO2"), Amount(totals.co2_kg, tr("{kg} kg", kg=SLOT))


def top_ups(info: PlanInfo) -> Iterator[Part]:
    stations = {stop.station.code: stop.station.label for stop in info.plan.stops}
    shifts = {order: dict[str, None]() for order in info.top_ups}
    for shift in info.plan.shifts:
        for drop in (drop for trip in shift.trips for drop, _ in trip.loading() if drop.order in shifts):
            shifts[drop.order][shift.shift_id.label] = None
    rows = []
    for order, total in sorted(info.top_ups.items(), key=lambda each: each[0].key):
        what = cells(TextStyle.SMALL, order.number, stations[order.station], order.product, ", ".join(shifts[order]))
        figures = order.litres, total - order.litres, total, order.most_litres
        rows.append((*what, *(figure(litres, TextStyle.SMALL) for litres in figures)))
    header = labels(tr("Order"), tr("Station"), tr("Product"), tr("Tanker"))
    header += labels(tr("Ordered"), tr("Top-up"), tr("Planned"), tr("Max litres"), is_right=True)
    yield from _list(info, tr("Top-ups"), (66, 122, 76, 80, 46, 44, 46, 52), header, rows, 5)


def waiting(info: PlanInfo) -> Iterator[Part]:
    stations, rows = {station.code: station.label for station in info.tables.stations}, []
    for order, litres in sorted(info.plan.waiting.items(), key=lambda each: (each[0].last_day, each[0].key)):
        station = stations.get(order.station, order.station)
        what = cells(TextStyle.SMALL, order.date, order.last_day, order.number, station, order.product)
        rows.append((*what, figure(litres, TextStyle.SMALL), small(choice_name(order.priority))))
    header = labels(tr("Date"), tr("Last date"), tr("Order"), tr("Station"), tr("Product"))
    header += labels(tr("Litres left"), is_right=True) + labels(tr("Priority"))
    yield from _list(info, tr("Left for a later day"), (78, 78, 70, 128, 78, 52, 48), header, rows, 4)


def not_served(info: PlanInfo) -> Iterator[Part]:
    rows = []
    for entry in info.plan.unserved:
        order = entry.order
        product = joined(order.product, tr("tank {name}", name=order.tank) if order.tank else "")
        what = cells(TextStyle.SMALL, days(order.date, order.last_day), order.number, entry.station.label, product)
        why = cells(TextStyle.SMALL, choice_name(order.priority), choice_name(entry.cause), str(entry.reason))
        rows.append((*what, figure(entry.litres, TextStyle.SMALL), *why))
    header = labels(tr("Date"), tr("Order"), tr("Station"), tr("Product")) + labels(tr("Litres left"), is_right=True)
    header += labels(tr("Priority"), tr("Cause"), tr("Why, and what to do"))
    yield from _list(info, tr("Not served"), (78, 76, 118, 78, 50, 46, 40, 300), header, rows, 1, is_wide=True)


def _list(
    info: PlanInfo,
    title: str,
    widths: tuple[float, ...],
    header: tuple[Cell, ...],
    rows: Iterable[tuple[Cell, ...]],
    right: int,
    is_wide: bool = False,
) -> Iterator[Part]:
    """Nothing, if there are no rows. `right` is as in `PlanInfo.heading`."""
    if blocks := tuple(Block((line(*row, is_ruled=True),)) for row in rows):
        heading = *info.heading(title, days(*info.plan.span), "", len(widths), right), Line(header, Decor.SHADED)
        yield Part(title, widths, heading, blocks, info.footer, is_wide=is_wide)
