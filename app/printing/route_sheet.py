"""What a driver's route sheet says."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from app.printing.cells import bold, box, figure, joined, labels, line, litres_wording, small
from app.printing.content import SLOT, Amount, Block, Cell, Decor, Line, Moment, Part, TextStyle
from app.printing.plan_info import PlanInfo
from domain.messages import length_of_time, msg, tr, with_weekday_names
from domain.model import Approach, Break, Call, Depot, Drop, Order, Place, Plan, Return, Shift, Station, Stop, Trip
from domain.model.crews import turn
from domain.rules.data_cautions import Caution, missing_figures
from persistence.tables.cells import Hours
from resources.languages import in_language

_WIDTHS = 48, 58, 70, 88, 128, 78, 60
_ALL = len(_WIDTHS)


def route_sheet(info: PlanInfo, shift: Shift, cut: Container[Order]) -> Part:
    """In the driver's language."""
    with in_language(language := info.language_of(shift.tanker)):
        return replace(worded_sheet(info, shift, cut), language=language)


def worded_sheet(info: PlanInfo, shift: Shift, cut: Container[Order]) -> Part:
    """In the language that is in use."""
    tanker = shift.tanker
    driver = tr("Driver: {name}", name=tanker.driver) if tanker.driver and not tanker.crew else ""
    heading = info.heading(tr("Route sheet {tanker}", tanker=shift.shift_id.label), shift.date, driver, _ALL, 3)
    heading += tuple(_untimed_work(info, shift))
    blocks = tuple(_RouteSheet(info, shift, cut).blocks())
    return Part(_name(info.plan, shift), _WIDTHS, heading, blocks, info.footer, shift=shift)


def _name(plan: Plan, shift: Shift) -> str:
    """Excel cuts a sheet's name at 31 letters, so a long code leaves room for the crew, and both for the date."""
    code, crew = shift.tanker.code, shift.tanker.crew
    if plan.first_day == plan.last_day:
        return f"{code[:15]} {crew}" if crew else code
    who = f"{code[:11]} {crew}" if crew else code
    return f"{who[:20]} {shift.date}"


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
        if handover := self._handover():
            yield Block((line(Cell(handover, span=_ALL)),))
        if approach := shift.trips[0].approach:
            yield from (replace(block, keep_with_next=True, gap=7) for block in self._approach(approach))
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

    def _handover(self) -> str:
        """Without their times, or each change to one crew's work would be a new sheet for the other."""
        tanker, day = self.shift.tanker, self.shift.date
        crews = [s.tanker for s in self.info.plan.shifts if tanker.crew and s.shift_id[:2] == (tanker.code, day)]
        crews.sort(key=lambda each: turn(each, day))
        before = [each.crew for each in crews if turn(each, day) < turn(tanker, day)]
        after = [each.crew for each in crews if turn(each, day) > turn(tanker, day)]
        texts = [tr("{driver} has the tanker before you.", driver=name) for name in before[-1:]]
        return " ".join(texts + [tr("{driver} has the tanker after you.", driver=name) for name in after[:1]])

    def _approach(self, approach: Approach) -> Iterator[Block]:
        leave = bold(tr("Leave")), bold(Moment(self.shift.date, approach.start), 2), bold(approach.origin.label, 4)
        written = box(tr("Left"), 3), box(tr("Odometer")), box(tr("Driver's signature"), 3)
        yield Block((line(*leave, decor=Decor.SHADED), line(*written)))
        breaks = self.shift.approach_breaks
        yield from (self._break(rest) for rest in breaks if rest.start < approach.arrival)
        yield self._arrival(self.shift.trips[0].depot, approach.arrival, approach.km)
        yield from (self._break(rest) for rest in breaks if rest.start >= approach.arrival)

    def _times(self, start: float, end: float, style: TextStyle = TextStyle.BOLD) -> tuple[Cell, Cell]:
        return Cell(Moment(self.shift.date, start), style), Cell(Moment(self.shift.date, end, self.until), style)

    def _load(self, litres: int, product: str) -> tuple[Cell, Cell]:
        return figure(litres, TextStyle.BOLD, self.litres), bold(product)

    def _ticket(self, title: str, trip: Trip) -> Iterator[Line]:
        tanker, loading = self.shift.tanker, trip.loading()
        banner = [Cell(tr("{trip}: loading ticket", trip=title), TextStyle.HEADING, _ALL)]
        if trip.depot.has_queue:
            slot = Moment(self.shift.date, trip.load_start, tr("Loading slot {time}", time=SLOT))
            banner = [replace(banner[0], span=4), Cell(slot, TextStyle.HEADING, 3, is_right=True)]
        yield line(*banner, decor=Decor.BANNER)
        is_cut_short = bool(trip.lock and trip.lock.is_cut_short)
        if is_cut_short:
            warning = tr(
                "This trip is cut short by a breakdown. Make only the stops below. The fuel for the others is still on "
                "board and is not listed here, so keep the earlier loading ticket."
            )
            yield line(bold(warning, _ALL), decor=Decor.FRAMED)
        if trip.depot.has_queue or tanker.loads_at:
            yield from self._wait(trip)
        where = bold(joined(trip.depot.label, trip.depot.address), 4)
        yield line(
            bold(tr("step of a trip|Load")), *self._times(trip.load_start, trip.load_end), where, decor=Decor.SHADED
        )
        rest = labels(tr("Product"), tr("For station"), tr("Order"), tr("Seal no."))
        yield line(*labels(tr("Comp.")), *labels(tr("Holds"), tr("litres to load|Load"), is_right=True), *rest)
        last = max(len(tanker.compartments), *(drop.compartment or 0 for drop, _ in loading))
        for number in (*range(1, last + 1), None):
            drops = [pair for pair in loading if pair[0].compartment == number]
            if number or drops:
                yield from self._compartment(number, drops, is_cut_short)

        for index, (product, litres) in enumerate(litres_by_product(drop for drop, _ in loading).items()):
            adr = small(self.info.adr_line(product) or tr("No ADR line is set for this product."), 3)
            yield line(bold(None if index else tr("Totals"), 2), *self._load(litres, product), adr, is_ruled=not index)
        payload = Amount(tanker.payload_kg, tr("of {kg} kg allowed", kg=SLOT)) if tanker.payload_kg else None
        weight = figure(trip.kg, TextStyle.BOLD, tr("{kg} kg", kg=SLOT))
        if not is_cut_short:  # its weight lacks what is no longer listed
            yield line(bold(tr("Weight"), 2), weight, Cell(payload, span=2))
        for call in trip.calls:
            yield from self._top_ups(call, _ALL)
        if surging := [at + 1 for at in tanker.surging if any(drop.compartment == at + 1 for drop, _ in loading)]:
            warning = tr(
                "No baffles in comp. {numbers:and}: never drive with such a compartment between 20 and 80% full. "
                "Load and draw each compartment exactly as shown. If you cannot, ring the office before driving on.",
                numbers=surging,
            )
            yield line(bold(warning, _ALL), decor=Decor.FRAMED)
        times = box(tr("Loading began"), 2), box(tr("Left the depot"))
        yield line(*times, box(tr("Odometer")), box(tr("Loader's signature"), 3))

    def _wait(self, trip: Trip) -> Iterator[Line]:
        """From arriving at the depot, or from the end of a break there, until the loading."""
        shift, at = self.shift, self.shift.trips.index(trip)
        arrival = shift.trips[at - 1].back if at else trip.approach.arrival if trip.approach else trip.load_start
        free = max([arrival, *(rest.start + rest.minutes for rest in shift.breaks if rest.start < trip.load_start)])
        if (minutes := trip.load_start - free) >= 1:
            times = self._times(free, trip.load_start, TextStyle.PLAIN)
            yield line(tr("Wait"), *times, Cell(length_of_time(minutes), span=4))

    def _top_ups(self, call: Call, columns: int) -> Iterator[Line]:
        """In words, since a second figure in the column of litres could be taken for more fuel."""
        for delivery in (each for each in call if each.order in self.info.top_ups):
            order, total = delivery.order, self.info.top_ups[delivery.order]
            text = msg("{order}: {total:,} L in place of the {ordered:,} L ordered. Included above.")
            if total != delivery.litres:
                text = msg("{order}: {total:,} L in place of the {ordered:,} L ordered, of which {part:,} L are above.")
            text = text.format(order=order.label, total=total, ordered=order.litres, part=delivery.litres)
            yield line(*labels(tr("Top-up")), Cell(str(text), span=columns - 1))

    def _compartment(self, number: int | None, drops: list[tuple[Drop, Station]], is_cut_short: bool) -> Iterator[Line]:
        sizes, name = self.shift.tanker.compartments, bold(Amount(number) if number else tr("NO ROOM"))
        size = figure(sizes[number - 1], wording=self.litres) if number and number <= len(sizes) else None
        if not drops:
            yield line(
                name, size, None, small(tr("see the earlier ticket") if is_cut_short else tr("empty"), 4), is_ruled=True
            )
        for index, (drop, station) in enumerate(drops):
            cells = *self._load(drop.litres, drop.order.product), small(station.label), small(drop.order.number)
            yield line(name, None, *cells) if index else line(name, size, *cells, box(""), is_ruled=True)
        if len(drops) > 1 and number:  # the rack meters the compartment as a whole
            total = figure(sum(drop.litres for drop, _ in drops), TextStyle.BOLD, self.litres)
            yield line(small(tr("All of comp. {number}", number=number), 2), total)

    def _step(self, step: Stop | Break | Return, trip: Trip, count: int) -> Block:
        if isinstance(step, Stop):
            return Block(tuple(self._stop(step, trip, count)), _map_link(step.station))
        if isinstance(step, Break):
            return self._break(step)
        if trip.end_depot.code != self.shift.tanker.depot and trip is not self.shift.trips[-1]:
            return self._arrival(trip.end_depot, step.start, trip.km_back)
        back = bold(tr("Back")), bold(Moment(self.shift.date, step.start), 2), bold(trip.end_depot.label, 2)
        written = box(tr("Arrived"), 3), box(tr("Odometer")), box(tr("Driver's signature"), 3)
        return Block((line(*back, figure(trip.km_back, wording=self.km), None, decor=Decor.SHADED), line(*written)))

    def _break(self, rest: Break) -> Block:
        times, length = self._times(rest.start, rest.start + rest.minutes), length_of_time(rest.minutes)
        taken = box(tr("Break began")), box(tr("Break ended"), 2)
        return Block((line(bold(tr("Break")), *times, bold(length), *taken, is_ruled=True),))

    def _arrival(self, depot: Depot, minutes: float, km: float) -> Block:
        """To load at another depot than its own, which the driver may need help to find."""
        lead = bold(tr("Arrive")), bold(Moment(self.shift.date, minutes), 2)
        where = Cell(depot.label, TextStyle.HEADING, 2), figure(km, wording=self.km)
        about = small(joined(tr("Drive there empty, to load"), depot.address, _hours(depot)), 3)
        written = box(tr("Arrived"), 3), box(tr("Odometer")), box(tr("Driver's signature"), 2)
        lines = line(*lead, *where, decor=Decor.SHADED), line(Cell(span=3), about), line(*written)
        return Block(lines, _map_link(depot))

    def _stop(self, stop: Stop, trip: Trip, count: int) -> Iterator[Line]:
        station, day = stop.station, self.shift.date
        lead = bold(Amount(count, tr("Stop {number}", number=SLOT))), *self._times(stop.start, stop.end)
        where = Cell(station.label, TextStyle.HEADING, 2), figure(stop.km, wording=self.km)
        yield line(*lead, *where, decor=Decor.SHADED)
        orders = list(dict.fromkeys(drop.order for drop in stop.drops))
        phone = station.phone and tr("Tel. {phone}", phone=station.phone)
        about = small(joined(station.address, phone, _hours(station)), 3)
        if windows := [order.window(day) for order in orders if order.has_window]:
            opens, closes = zip(*windows, strict=True)
            yield line(small(tr("Window")), *self._times(max(opens), min(closes), TextStyle.SMALL), about)
        elif about.value:
            yield line(Cell(span=3), about)
        names_tanks = any(order.tank or order.key in self.info.plan.proposals for order in orders)
        for order, drops in groupby(
            sorted(stop.drops, key=lambda drop: orders.index(drop.order)) if names_tanks else stop.drops,
            key=lambda drop: drop.order,
        ):
            if names_tanks:
                yield self._tank(order)
            for drop in drops:
                source = Amount(drop.compartment, tr("Comp. {number}", number=SLOT)) if drop.compartment else None
                what = self._load(drop.litres, order.product)
                yield line(bold(source or tr("NO ROOM"), 2), *what, order.number, box(tr("Litres delivered")))
        yield from self._top_ups(stop.call, _ALL - 1)
        yield from self._offers(trip, count)
        if levels := joined(*self._levels(trip, count)):
            yield line(*labels(tr("Remains")), bold(levels, 5))
        notes = [station.notes, *(f"{order.number}: {order.notes}" for order in orders if order.notes)]
        for o in (order for order in orders if order in self.cut):
            notes.append(tr("{order}: ordered {litres:,} L, and takes what is left.", order=o.number, litres=o.litres))
        for note in filter(None, dict.fromkeys(notes)):
            yield line(*labels(tr("Note")), Cell(note, span=5))
        times = box(tr("Arrived")), box(tr("Left"))
        yield line(*times, box(tr("Odometer")), box(tr("Received by: name and signature"), 3))

    def _tank(self, order: Order) -> Line:
        """Above the drops that go into it. The room is in words, so that it is not taken for litres to deliver."""
        name = msg("Into tank {name} ({product})") if order.tank else msg("Into the {product} tank")
        where = bold(str(name.format(name=order.tank, product=order.product)), 4)
        if not (proposal := self.info.plan.proposals.get(order.key)):
            return line(replace(where, span=_ALL - 1), is_ruled=True)
        text = tr("Expect room for {room:,} L.\nDip before unloading.", room=max(0, proposal.room))
        if self.info.fills[self.shift.date, proposal.tank.key] > 1:  # its room does not know which comes first
            text = tr("It gets other loads today.\nDip before unloading.")
        return line(where, small(text), box(tr("Room by dip")), is_ruled=True)

    def _offers(self, trip: Trip, count: int) -> Iterator[Line]:
        """What this stop takes of the litres that an earlier one left, and what it leaves for a later one."""
        offers = trip.offers
        for delivery in trip.stops[count - 1].call:
            order = delivery.order
            taken = [offer for offer in offers if (offer.stop, offer.order) == (count, order.key)]
            for offer in taken:
                source = bold(Amount(offer.compartment, tr("Comp. {number}", number=SLOT)), 2)
                origin = tr("{order}: left at stop {number}", order=order.number, number=offer.left_at)
                origin = joined(origin, tr("Into tank {name}", name=order.tank) if order.tank else "")
                yield line(source, *self._load(offer.litres, order.product), origin, box(tr("Litres delivered")))
            if taken:  # in words, like a top-up
                more = sum(offer.litres for offer in taken)
                text = msg("{order}: deliver {total:,} L in all, which is {planned:,} L and the extra {more:,} L.")
                text = text.format(order=order.label, total=delivery.litres + more, planned=delivery.litres, more=more)
                yield line(*labels(tr("In all")), bold(str(text), 5))
        for offer in (offer for offer in offers if offer.left_at == count):
            text = msg("{litres:,} L stay in comp. {number}, and go to stop {stop}.", stop=offer.stop)
            yield line(
                *labels(tr("Not taken")), bold(str(text.format(litres=offer.litres, number=offer.compartment)), 5)
            )

    def _levels(self, trip: Trip, count: int) -> Iterator[str]:
        """What must stay in the unbaffled compartments that this stop draws from."""
        tanker = self.shift.tanker
        for at in tanker.surging:
            draws = [sum(d.litres for d in stop.drops if d.compartment == at + 1) for stop in trip.stops]
            is_planned = draws[count - 1] > 0
            for offer in (o for o in trip.offers if o.compartment == at + 1):
                draws[offer.left_at - 1] -= offer.litres
                draws[offer.stop - 1] += offer.litres
            if (is_planned or draws[count - 1]) and (left := sum(draws[count:])):
                share = left / tanker.compartments[at]
                yield tr("{litres:,} L in comp. {number} ({share:.0%} full)", litres=left, number=at + 1, share=share)


def litres_by_product(drops: Iterable[Drop]) -> Counter[str]:
    litres: Counter[str] = Counter()
    for drop in drops:
        litres[drop.order.product] += drop.litres
    return litres


def _hours(place: Place) -> str:
    return tr("Open {hours}", hours=with_weekday_names(Hours().write(place.hours))) if place.hours.openings else ""


def _map_link(place: Place) -> str:
    """A geo link names no company's map, and the q puts a pin on it. A rough position would mislead the driver."""
    if place.latitude is None or place.longitude is None or place.is_rough:
        return ""
    position = f"{place.latitude:.5f},{place.longitude:.5f}"
    return f"geo:{position}?q={position}"
