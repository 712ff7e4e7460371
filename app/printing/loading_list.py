"""What a depot's loading list says. It can be sent there, so it has no prices and nothing of other depots."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

from app.printing.cells import bold, days, figure, joined, labels, line, small, table
from app.printing.content import Block, Cell, Line, Moment, Part, TextStyle
from app.printing.plan_info import PlanInfo
from app.printing.route_sheet import litres_by_product
from domain.messages import tr, tr_n
from domain.model import Depot, Plan, Shift, Trip
from domain.model.hours import minutes_between
from domain.rules.checks.supply import lifted_by

_WIDTHS = 78, 60, 60, 108, 36, 96, 54, 50
_ALL = len(_WIDTHS)

Loading = tuple[Shift, int, Trip]
"""A trip, with its shift and its number there."""


def loadings_by_depot(plan: Plan) -> dict[Depot, list[Loading]]:
    """Each depot's in order of time."""
    by_depot: dict[Depot, list[Loading]] = defaultdict(list)
    for shift in plan.shifts:
        for count, trip in enumerate(shift.trips, 1):
            by_depot[trip.depot].append((shift, count, trip))
    for loadings in by_depot.values():
        loadings.sort(key=lambda each: minutes_between(plan.first_day, each[0].date) + each[2].load_start)
    return by_depot


def loading_lists(info: PlanInfo, only: Collection[str] = ()) -> Iterator[Part]:
    """Of the depots with these codes, or of all."""
    for depot, loadings in loadings_by_depot(info.plan).items():
        if not only or depot.code in only:
            yield _loading_list(info, depot, loadings)


def _loading_list(info: PlanInfo, depot: Depot, loadings: Sequence[Loading]) -> Part:
    header = labels(tr("Date"), tr("Slot") if depot.has_queue else tr("Start"), tr("Leave"), tr("Tanker"))
    header += labels(tr("Comp."), is_right=True) + labels(tr("Product")) + labels(tr("Litres"), tr("kg"), is_right=True)
    totals = litres_by_product(drop for *_, trip in loadings for stop in trip.stops for drop in stop.drops).items()
    lines = (line(bold(tr("Total"), 5), bold(name), figure(litres, TextStyle.BOLD)) for name, litres in totals)
    blocks = (
        *table(header, [tuple(_loading(*each)) for each in loadings]),
        Block((line(Cell(span=_ALL), is_ruled=True), *lines)),
        *_daily_limits(info.plan, depot, loadings),
    )
    about = joined(depot.name, tr_n("{count} bay", "{count} bays", depot.bays) if depot.bays else "")
    heading = info.heading(tr("Loading list {depot}", depot=depot.code), days(*info.plan.span), about, _ALL, 4)
    return Part(tr("Loading {depot}", depot=depot.code), _WIDTHS, heading, blocks, info.footer)


def _loading(shift: Shift, count: int, trip: Trip) -> Iterator[Line]:
    litres: Counter[tuple[int | None, str]] = Counter()
    for drop, _ in trip.loading():
        litres[drop.compartment, drop.order.product] += drop.litres
    times = (bold(Moment(shift.date, minutes)) for minutes in (trip.load_start, trip.load_end))
    name, driver = tr("{tanker}, trip {trip}", tanker=shift.tanker.code, trip=count), shift.tanker.driver
    lead: list[Cell | None] = [small(shift.date), *times, bold(name)]
    for index, ((number, product), amount) in enumerate(litres.items()):
        compartment = figure(number) if number else Cell(tr("no room"), TextStyle.LABEL)
        yield line(*lead, compartment, product, figure(amount), None if index else figure(trip.kg), is_ruled=not index)
        lead = [None, None, None, small(None if index else driver)]
    if len(litres) == 1 and driver:
        yield line(*lead)


def _daily_limits(plan: Plan, depot: Depot, loadings: Sequence[Loading]) -> Iterator[Block]:
    limits = {r.product: r.daily_limit for r in plan.supply if r.depot == depot.code and r.daily_limit is not None}
    if not limits:
        return
    lifted, rows = lifted_by(plan.shifts), []
    for day in sorted({shift.date for shift, *_ in loadings}):
        for product, limit in limits.items():
            used = lifted[depot.code, product, day]
            left = figure(limit - used) if used <= limit else Cell(tr("EXCEEDED"), TextStyle.LABEL, is_right=True)
            figures = figure(limit, span=2), figure(used, TextStyle.BOLD), left
            rows.append((line(small(day), Cell(product, span=3), *figures, is_ruled=True),))
    header = *labels(tr("Date")), *labels(tr("Product"), span=3), *labels(tr("Daily limit"), span=2, is_right=True)
    yield from table((*header, *labels(tr("Used"), tr("Left over"), is_right=True)), rows, gap=14)
    if any(Moment(shift.date, trip.load_start).is_another_day for shift, _, trip in loadings):
        yield Block((line(small(tr("A loading after midnight counts towards the date of its shift."), _ALL)),))
