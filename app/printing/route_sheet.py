"""What a driver's route sheet says."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace

from app.printing.cells import bold, box, figure, joined, labels, line, litres_wording, small
from app.printing.content import SLOT, Amount, Block, Cell, Decor, Line, Moment, Part, TextStyle
from app.printing.plan_info import PlanInfo
from domain.messages import length_of_time, tr
from domain.model import Break, Drop, Order, Return, Shift, Station, Stop, Trip
from domain.rules.data_cautions import Caution, missing_figures
from persistence.tables.cells import Hours

_WIDTHS = 48, 58, 70, 88, 128, 78, 60
_ALL = len(_WIDTHS)


def route_sheet(info: PlanInfo, shift: Shift, cut: Container[Order]) -> Part:
    plan, tanker = info.plan, shift.tanker
    driver = tr("Driver: {name}", name=tanker.driver) if tanker.driver else ""
    heading = info.heading(tr("Route sheet {tanker}", tanker=tanker.code), shift.date, driver, _ALL, 3)
    heading += tuple(_untimed_work(info, shift))
    name = tanker.code if plan.first_day == plan.last_day else f"{tanker.code[:20]} {shift.date}"
    return Part(name, _WIDTHS, heading, tuple(_RouteSheet(info, shift, cut).blocks()), info.footer, shift=shift)


def _untimed_work(info: PlanInfo, shift: Shift) -> Iterator[Line]:
    """For the heading, so that dismissing the caution does not make it a changed sheet."""
    missing = missing_figures([shift], info.tables)
    if Caution.LOADING in missing and Caution.UNLOADING in missing:
        yield line(bold(tr("These times allow nothing for loading or unloading."), _ALL))
    elif Caution.LOADING in missing:
        yield line(bold(tr("These times allow nothing for loading."), _ALL))
    elif Caution.UNLOADING in missing:
        yield line(bold(tr("These times allow nothing for unloading."), _ALL))


class _RouteSheet:
    def __init__(self, info: PlanInfo, shift: Shift, cut: Container[Order]) -> None:
        self.info, self.shift, self.cut = info, shift, cut
        self.litres, self.km, self.until = litres_wording(), tr("{km} km", km=SLOT), tr("to {time}", time=SLOT)

    def blocks(self) -> Iterator[Block]:
        shift = self.shift
        trips = Amount(len(shift.trips), tr("Trips: {count}", count=SLOT))
        figures = trips, Amount(shift.litres, self.litres), Amount(shift.km, self.km)
        yield Block((line(tr("Shift"), *self._times(shift.start, shift.end, TextStyle.PLAIN), *figures),), gap=3)
        broken = [replace(v, tanker="") for v in self.info.plan.violations if v.shift_id == shift.shift_id]
        if broken:
            text = "\n".join([tr("Broken rules on this shift:"), *(f"•  {violation}" for violation in broken)])
            yield Block((line(bold(text, _ALL), decor=Decor.FRAMED),), gap=2)
        for count, trip in enumerate(shift.trips, 1):
            title = tr("Trip {trip} of {trips}", trip=count, trips=len(shift.trips))
            yield Block(tuple(self._ticket(title, trip)), keep_with_next=True, gap=8)
            continued = line(Cell(tr("{trip}, continued", trip=title), TextStyle.HEADING, _ALL), decor=Decor.BANNER)
            stops, steps = 0, shift.steps(trip)
            for step in steps:
                stops += isinstance(step, Stop)
                yield replace(
                    self._step(step, trip, stops), continued=continued, keep_with_next=step is not steps[-1], gap=7
                )

    def _times(self, start: float, end: float, style: TextStyle = TextStyle.BOLD) -> tuple[Cell, Cell]:
        return Cell(Moment(self.shift.date, start), style), Cell(Moment(self.shift.date, end, self.until), style)

    def _load(self, litres: int, product: str) -> tuple[Cell, Cell]:
        return figure(litres, TextStyle.BOLD, self.litres), bold(product)

    def _ticket(self, title: str, trip: Trip) -> Iterator[Line]:
        tanker, loading = self.shift.tanker, trip.loading()
        yield line(Cell(tr("{trip}: loading ticket", trip=title), TextStyle.HEADING, _ALL), decor=Decor.BANNER)
        where = bold(joined(trip.depot.label, trip.depot.address), 4)
        yield line(bold(tr("Load")), *self._times(trip.load_start, trip.load_end), where, decor=Decor.SHADED)
        rest = labels(tr("Product"), tr("For station"), tr("Order"), tr("Seal no."))
        yield line(*labels(tr("Comp.")), *labels(tr("Holds"), tr("Load"), is_right=True), *rest)
        last = max(len(tanker.compartments), *(drop.compartment or 0 for drop, _ in loading))
        for number in (*range(1, last + 1), None):
            drops = [pair for pair in loading if pair[0].compartment == number]
            if number or drops:
                yield from self._compartment(number, drops)

        for index, (product, litres) in enumerate(litres_by_product(drop for drop, _ in loading).items()):
            adr = small(self.info.adr_line(product) or tr("No ADR line is set for this product."), 3)
            yield line(bold(None if index else tr("Totals"), 2), *self._load(litres, product), adr, is_ruled=not index)
        payload = Amount(tanker.payload_kg, tr("of {kg} kg allowed", kg=SLOT)) if tanker.payload_kg else None
        weight = figure(trip.kg, TextStyle.BOLD, tr("{kg} kg", kg=SLOT))
        yield line(bold(tr("Weight"), 2), weight, Cell(payload, span=2))
        times = box(tr("Loading began"), 2), box(tr("Left the depot"))
        yield line(*times, box(tr("Odometer")), box(tr("Loader's signature"), 3))

    def _compartment(self, number: int | None, drops: list[tuple[Drop, Station]]) -> Iterator[Line]:
        sizes, name = self.shift.tanker.compartments, bold(Amount(number) if number else tr("NO ROOM"))
        size = figure(sizes[number - 1], wording=self.litres) if number and number <= len(sizes) else None
        if not drops:
            yield line(name, size, None, small(tr("empty"), 4), is_ruled=True)
        for index, (drop, station) in enumerate(drops):
            cells = *self._load(drop.litres, drop.order.product), small(station.label), small(drop.order.number)
            yield line(name, None, *cells) if index else line(name, size, *cells, box(""), is_ruled=True)
        if len(drops) > 1 and number:  # the rack meters the compartment as a whole
            total = figure(sum(drop.litres for drop, _ in drops), TextStyle.BOLD, self.litres)
            yield line(small(tr("All of comp. {number}", number=number), 2), total)

    def _step(self, step: Stop | Break | Return, trip: Trip, count: int) -> Block:
        if isinstance(step, Stop):
            return Block(tuple(self._stop(step, count)), _map_link(step.station))
        if isinstance(step, Break):
            times, length = self._times(step.start, step.start + step.minutes), length_of_time(step.minutes)
            taken = box(tr("Break began")), box(tr("Break ended"), 2)
            return Block((line(bold(tr("Break")), *times, bold(length), *taken, is_ruled=True),))
        back = bold(tr("Back")), bold(Moment(self.shift.date, step.start), 2), bold(trip.depot.label, 2)
        written = box(tr("Arrived"), 3), box(tr("Odometer")), box(tr("Driver's signature"), 3)
        return Block((line(*back, figure(trip.km_back, wording=self.km), None, decor=Decor.SHADED), line(*written)))

    def _stop(self, stop: Stop, count: int) -> Iterator[Line]:
        station, day = stop.station, self.shift.date
        lead = bold(Amount(count, tr("Stop {number}", number=SLOT))), *self._times(stop.start, stop.end)
        where = Cell(station.label, TextStyle.HEADING, 2), figure(stop.km, wording=self.km)
        yield line(*lead, *where, decor=Decor.SHADED)
        orders = list(dict.fromkeys(drop.order for drop in stop.drops))
        hours = tr("Open {hours}", hours=Hours().write(station.hours)) if station.hours.openings else ""
        about = small(joined(station.address, station.phone and tr("Tel. {phone}", phone=station.phone), hours), 3)
        if windows := [order.window(day) for order in orders if order.has_window]:
            opens, closes = zip(*windows, strict=True)
            yield line(small(tr("Window")), *self._times(max(opens), min(closes), TextStyle.SMALL), about)
        elif about.value:
            yield line(Cell(span=3), about)
        for drop in stop.drops:
            source = Amount(drop.compartment, tr("Comp. {number}", number=SLOT)) if drop.compartment else tr("NO ROOM")
            what = self._load(drop.litres, drop.order.product)
            yield line(bold(source, 2), *what, drop.order.number, box(tr("Litres delivered")))
        notes = [station.notes, *(f"{order.number}: {order.notes}" for order in orders if order.notes)]
        for o in (order for order in orders if order in self.cut):
            notes.append(tr("{order}: ordered {litres:,} L, and takes what is left.", order=o.number, litres=o.litres))
        for note in filter(None, dict.fromkeys(notes)):
            yield line(*labels(tr("Note")), Cell(note, span=5))
        times = box(tr("Arrived")), box(tr("Left"))
        yield line(*times, box(tr("Odometer")), box(tr("Received by: name and signature"), 3))


def litres_by_product(drops: Iterable[Drop]) -> Counter[str]:
    litres: Counter[str] = Counter()
    for drop in drops:
        litres[drop.order.product] += drop.litres
    return litres


def _map_link(station: Station) -> str:
    """A geo link names no company's map, and the q puts a pin on it."""
    if station.latitude is None or station.longitude is None:
        return ""
    position = f"{station.latitude:.5f},{station.longitude:.5f}"
    return f"geo:{position}?q={position}"
