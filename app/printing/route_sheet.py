"""What a driver's route sheet says."""

from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import replace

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
    box,
    figure,
    joined,
    labels,
    line,
)
from app.printing.stamp import Stamp
from domain.messages import length_of_time
from domain.model.orders import Order
from domain.model.places import Station
from domain.model.plan import Break, Drop, Return, Shift, Stop, Trip
from persistence.tables.cells import Hours

_WIDTHS = 48, 58, 70, 88, 128, 78, 60
_ALL = len(_WIDTHS)
_NO_ROOM = "NO ROOM"


def route_sheet(stamp: Stamp, shift: Shift, cut: Container[Order]) -> Part:
    plan, tanker = stamp.plan, shift.tanker
    driver = f"Driver: {tanker.driver}" if tanker.driver else ""
    heading = stamp.heading(f"Route sheet {tanker.code}", shift.date, driver, _ALL, 3)
    name = tanker.code if plan.first_day == plan.last_day else f"{tanker.code[:20]} {shift.date}"
    return Part(name, _WIDTHS, heading, tuple(_Sheet(stamp, shift, cut).blocks()), stamp.footer)


class _Sheet:
    def __init__(self, stamp: Stamp, shift: Shift, cut: Container[Order]) -> None:
        self.stamp, self.shift, self.cut = stamp, shift, cut

    def blocks(self) -> Iterator[Block]:
        shift = self.shift
        figures = (
            Cell(Amount(len(shift.trips), before="Trips: ")),
            Cell(Amount(shift.litres, LITRES)),
            Cell(Amount(shift.km, " km")),
        )
        yield Block((line("Shift", *self._times(shift.start, shift.end, Look.PLAIN), *figures),), gap=3)
        broken = [replace(v, tanker="") for v in self.stamp.plan.violations if (v.tanker, v.date) == shift.shift_id]
        if broken:
            text = "\n".join(["Broken rules on this shift:", *(f"•  {violation}" for violation in broken)])
            yield Block((line(Cell(text, Look.BOLD, _ALL), ground=Ground.FRAMED),), gap=2)
        for count, trip in enumerate(shift.trips, 1):
            title = f"Trip {count} of {len(shift.trips)}"
            yield Block(tuple(self._ticket(title, trip)), leads=True, gap=8)
            resume = line(Cell(f"{title}, continued", Look.HEADING, _ALL), ground=Ground.BANNER)
            stops, steps = 0, shift.steps(trip)
            for step in steps:
                stops += isinstance(step, Stop)
                yield replace(self._step(step, trip, stops), resume=resume, leads=step is not steps[-1], gap=7)

    def _times(self, start: float, end: float, look: Look = Look.BOLD) -> tuple[Cell, Cell]:
        day = self.shift.date
        return Cell(Moment(day, start), look), Cell(Moment(day, end, "to "), look)

    def _ticket(self, title: str, trip: Trip) -> Iterator[Line]:
        tanker = self.shift.tanker
        yield line(Cell(f"{title}: loading ticket", Look.HEADING, _ALL), ground=Ground.BANNER)
        where = Cell(joined(trip.depot.label, trip.depot.address), Look.BOLD, 4)
        yield line(Cell("Load", Look.BOLD), *self._times(trip.load_start, trip.load_end), where, ground=Ground.SHADED)
        yield replace(
            labels("Comp.", ">Holds", ">Load", "Product", "For station", "Order", "Seal no."), ground=Ground.NONE
        )
        loading = trip.loading()
        numbers: list[int | None] = [
            *range(1, max(len(tanker.compartments), *(d.compartment or 0 for d, _ in loading)) + 1)
        ]
        for number in (*numbers, None):
            size = (
                figure(tanker.compartments[number - 1], LITRES)
                if number and number <= len(tanker.compartments)
                else None
            )
            drops = [pair for pair in loading if pair[0].compartment == number]
            if number or drops:
                yield from _compartment(number, size, drops)

        products: Counter[str] = Counter()
        for drop, _ in loading:
            products[drop.order.product] += drop.litres
        for index, (product, litres) in enumerate(products.items()):
            adr = Cell(self.stamp.adr_line(product) or "No ADR line is set for this product.", Look.SMALL, 3)
            lead = Cell(None if index else "Totals", Look.BOLD, 2)
            yield line(lead, figure(litres, LITRES, look=Look.BOLD), Cell(product, Look.BOLD), adr, is_ruled=not index)
        payload = Cell(Amount(tanker.payload_kg, " kg allowed", before="of ") if tanker.payload_kg else None, span=2)
        yield line(Cell("Weight", Look.BOLD, 2), figure(trip.kg, " kg", look=Look.BOLD), payload)
        yield line(box("Loading began", 2), box("Left the depot"), box("Odometer"), box("Loader's signature", 3))

    def _step(self, step: Stop | Break | Return, trip: Trip, count: int) -> Block:
        if isinstance(step, Stop):
            return Block(tuple(self._stop(step, count)), _map_link(step.station))
        if isinstance(step, Break):
            times, length = self._times(step.start, step.start + step.minutes), length_of_time(step.minutes)
            taken = box("Break began"), box("Break ended", 2)
            return Block((line(Cell("Break", Look.BOLD), *times, Cell(length, Look.BOLD), *taken, is_ruled=True),))
        back = Cell("Back", Look.BOLD), Cell(Moment(self.shift.date, step.start), Look.BOLD, 2)
        where = Cell(trip.depot.label, Look.BOLD, 2), figure(trip.km_back, " km")
        written = box("Arrived", 3), box("Odometer"), box("Driver's signature", 3)
        return Block((line(*back, *where, None, ground=Ground.SHADED), line(*written)))

    def _stop(self, stop: Stop, count: int) -> Iterator[Line]:
        station, day = stop.station, self.shift.date
        lead = Cell(Amount(count, before="Stop "), Look.BOLD), *self._times(stop.start, stop.end)
        yield line(*lead, Cell(station.label, Look.HEADING, 2), figure(stop.km, " km"), ground=Ground.SHADED)
        orders = list(dict.fromkeys(drop.order for drop in stop.drops))
        windows = [order.window(day) for order in orders if order.has_window]
        hours = f"Open {Hours().write(station.hours)}" if station.hours.openings else ""
        about = Cell(joined(station.address, hours), Look.SMALL, 3)
        if windows:
            opens, closes = zip(*windows, strict=True)
            yield line(Cell("Window", Look.SMALL), *self._times(max(opens), min(closes), Look.SMALL), about)
        elif about.value:
            yield line(Cell(span=3), about)
        for drop in stop.drops:
            compartment = Amount(drop.compartment, before="Comp. ") if drop.compartment else _NO_ROOM
            what = Cell(compartment, Look.BOLD, 2), figure(drop.litres, LITRES, look=Look.BOLD)
            yield line(*what, Cell(drop.order.product, Look.BOLD), drop.order.number, box("Litres delivered"))
        cuts = (f"{o.number}: ordered {o.litres:,} L, and takes what is left." for o in orders if o in self.cut)
        for note in dict.fromkeys((station.notes, *(f"{o.number}: {o.notes}" for o in orders if o.notes), *cuts)):
            if note:
                yield line(Cell("Note", Look.LABEL), Cell(note, Look.PLAIN, 5))
        yield line(box("Arrived"), box("Left"), box("Odometer"), box("Received by: name and signature", 3))


def _compartment(number: int | None, size: Cell | None, drops: list[tuple[Drop, Station]]) -> Iterator[Line]:
    lead = Cell(Amount(number) if number else _NO_ROOM, Look.BOLD), size
    if not drops:
        yield line(*lead, None, Cell("empty", Look.SMALL, 4), is_ruled=True)
    for index, (drop, station) in enumerate(drops):
        what = figure(drop.litres, LITRES, look=Look.BOLD), Cell(drop.order.product, Look.BOLD)
        whose = Cell(station.label, Look.SMALL), Cell(drop.order.number, Look.SMALL)
        yield line(*lead, *what, *whose, *([] if index else [box("")]), is_ruled=not index)
        lead = lead[0], None
    if len(drops) > 1 and number:  # the rack meters the compartment as a whole
        total = figure(sum(drop.litres for drop, _ in drops), LITRES, look=Look.BOLD)
        yield line(Cell(f"All of comp. {number}", Look.SMALL, 2), total)


def _map_link(station: Station) -> str:
    """A geo link names no company's map, and the q puts a pin on it."""
    if station.latitude is None or station.longitude is None:
        return ""
    position = f"{station.latitude:.5f},{station.longitude:.5f}"
    return f"geo:{position}?q={position}"
