"""The orders that one day's search may choose from: those that must go, and those that could."""

import datetime as dt
import itertools
import math
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, cached_property

import numpy as np

from domain.model import Flexible, Order, Priority, Problem, Proposal, Station, Tanker, TankKey
from domain.model.fleet import no_limit
from domain.model.hours import DAY, minutes_between
from domain.stock.projection import Projection, Stock

STEP = 100  # litres; no order is smaller
LEEWAY = 180  # minutes after a tanker could first be there, so that not every station must be a morning's first stop
DAYS_SEEN = 7  # over which the work to come is set against the fleet's hours
REAL_WORK = 1.25  # times the minutes of full, direct trips
SOON_SHARE, LATER_SHARE = 1.6, 0.2  # of a visit's worth: for a station that is due now, and at the least
LEAST_ROOM = 0.2  # of its usual visit; a station with less room is not worth a look
GOOD_ROOM = 0.4  # of what a tank holds above its reserve; with so much room, it is shown as one that could go


@dataclass(frozen=True)
class StockCandidate:
    order: Order  # for the least litres; its `max_litres` is the room
    proposal: Proposal
    flexible: Flexible


class Urgency(StrEnum):
    MUST_GO = "must go"
    COULD_GO = "could go"
    FINE = "fine"


def candidates(problem: Problem, stock: Stock, day: dt.date, taken: Container[str]) -> list[StockCandidate]:
    """`stock` counts all that is planned or ordered already. The order numbers in `taken` are not used."""
    return [candidate for station in _stations(problem, stock, day) for candidate in station.candidates(taken)]


def urgencies(problem: Problem, stock: Stock, day: dt.date) -> dict[TankKey, Urgency]:
    """As a plan for the day would see them, from the problem's `not_before` on."""
    found = {}
    for station in _stations(problem, stock, day):
        for projection, due in zip(station.tanks, station.due, strict=True):
            tank = projection.tank
            has_room = projection.room(station.now) >= max(tank.min_drop, GOOD_ROOM * (tank.capacity - tank.reserve))
            found[tank.key] = (
                Urgency.MUST_GO if due <= station.until else Urgency.COULD_GO if has_room else Urgency.FINE
            )
    return found


def _stations(problem: Problem, stock: Stock, day: dt.date) -> list["_StationStock"]:
    by_station = defaultdict(list)
    for projection in stock.projections.values():
        by_station[projection.tank.station].append(projection)
    stations = [_StationStock(problem, stock, day, own) for own in by_station.values()]
    _bring_forward(problem, day, [station for station in stations if station.tankers])
    return stations


class _StationStock:
    """Times are those of the stock."""

    def __init__(self, problem: Problem, stock: Stock, day: dt.date, tanks: Sequence[Projection]) -> None:
        self.problem, self.stock, self.day, self.tanks = problem, stock, day, tanks
        self.station, self.midnight = problem.stations[tanks[0].tank.station], minutes_between(stock.day, day)
        self.tankers = _tankers_for(problem, self.station)
        self.now = max(self.midnight, problem.locks.earliest(stock.day))
        self.due = [tank.time_down_to(tank.tank.reserve, self._settled(tank), tank.low) for tank in tanks]
        self.until = self.chance(1)  # what reaches its reserve before then must go today

    def _settled(self, tank: Projection) -> float:
        """A tank that is low now, but has a delivery coming today, is judged from that delivery on."""
        return max([self.now, *(time + 60 for time, _ in tank.incoming if time < self.midnight + DAY)])

    def is_served(self, tank: Projection) -> bool:
        return any(self.midnight <= time < self.midnight + DAY for time, _ in tank.incoming)

    def arrival(self, day: dt.date) -> float:
        """The earliest at which a tanker of that day's could unload."""
        best, now = math.inf, self.problem.locks.earliest(day)
        for tanker, minutes in self.tankers:
            is_sooner = tanker.shift_start + minutes < best and tanker.works_on(day)
            for free, _ in self.problem.free_spans(tanker, day) if is_sooner else ():
                start = max(tanker.shift_start, free, now) + minutes
                opens = next(self.station.hours.spans(day, start, self.station.stop_minutes), (math.inf,))[0]
                if opens < DAY and max(start, opens) < min(tanker.latest_end, 2 * DAY):
                    best = min(best, max(start, opens))
        return minutes_between(self.stock.day, day) + best

    def chance(self, days_on: int) -> float:
        """By when the station can count on a delivery, on the first day that it can have one, from so many days on."""
        arrivals = (self.arrival(self.day + dt.timedelta(days=n)) for n in range(days_on, days_on + 2 * DAYS_SEEN))
        return next((time + LEEWAY for time in arrivals if time < math.inf), self.midnight + (days_on + 1) * DAY)

    @cached_property
    def load(self) -> float:
        products = [self.problem.products[tank.tank.product] for tank in self.tanks]
        near = (tanker for tanker, minutes in self.tankers if minutes <= 2 * self.tankers[0][1] + 120)
        return max((tanker.most_litres(product) for tanker in near for product in products), default=0) or 1

    @cached_property
    def usual_visit(self) -> float:
        selling = [tank for tank in self.tanks if tank.daily_sales > 0]
        days = min(((t.tank.capacity - t.tank.reserve) / t.daily_sales - 1 for t in selling), default=1.0)
        return max(STEP, min(self.load, max(days, 1.0) * sum(tank.daily_sales for tank in selling)))

    def work_by(self, time: float) -> float:
        """The fleet's minutes that it needs, to stay above its reserves until then."""
        if min(self.due) > time:
            return 0.0
        short = sum(max(0.0, _needed(tank, self.now, time)) for tank in self.tanks)
        tanker, minutes = self.tankers[0]
        a_litre = 2 * minutes / self.load + self.station.stop_minutes / self.usual_visit + tanker.pumping_minutes(1)
        return REAL_WORK * max(short, self.usual_visit) * a_litre

    def candidates(self, taken: Container[str]) -> Iterator[StockCandidate]:
        arrival = self.arrival(self.day)
        rooms = [tank.room(min(arrival, self.midnight + DAY)) for tank in self.tanks]
        if min(self.due) > self.until and (arrival == math.inf or sum(rooms) < LEAST_ROOM * self.usual_visit):
            return
        shares = self._shares()
        for tank, due, share in zip(self.tanks, self.due, shares, strict=True):
            if order := self._order(tank, due, arrival, taken):
                moments = (tank.time_down_to(litres, self._settled(tank)) for litres in (tank.tank.reserve, 0))
                reserve, dry = moments
                proposal = Proposal(tank.tank, due <= self.until, self.stock.moment(reserve), self.stock.moment(dry))
                # Each half day less until it is dry doubles its claim, whatever its size.
                claim = self.load * 2 ** float(np.clip(4 - 2 * (dry - self.now) / DAY, -2, 4))
                yield StockCandidate(order, proposal, Flexible(self.usual_visit, share, claim / order.litres))

    def _shares(self) -> list[float]:
        """The next visit is set by the tank that falls due first, so litres count for more the sooner theirs does."""
        days = np.minimum(np.array(self.due) - self.now, 30 * DAY) / DAY
        sales = np.array([tank.daily_sales for tank in self.tanks])
        cycle = self.usual_visit / max(sales.sum(), 1e-9)
        weights = np.exp(-(((days - days.min()) / cycle) ** 2)) * (sales > 0) + 1e-9
        soon = max(LATER_SHARE, SOON_SHARE - 2 * days.min() / cycle)  # a station that is due later has other chances
        return list(soon * weights / (weights * sales).sum() * sales.sum()) if sales.any() else [0.0] * len(sales)

    def _order(self, projection: Projection, due: float, arrival: float, taken: Container[str]) -> Order | None:
        tank, midnight = projection.tank, self.midnight
        must_go, start = due <= self.until, min(arrival, midnight + DAY - 1)
        least: float = max(STEP, tank.min_drop)
        closes = max(due, arrival + LEEWAY)
        if must_go:  # enough to last past the next chance, as far as there is room in time, and a tanker holds it
            most_room = projection.room(min(closes - LEEWAY / 2, midnight + DAY - 2 * LEEWAY))
            enough = math.inf if self.is_served(projection) else _needed(projection, self.now, self.until)
            least = max(
                min(least, most_room), min(enough, most_room, self.load / sum(d <= self.until for d in self.due))
            )
        litres = (math.floor if must_go else math.ceil)(least / STEP) * STEP
        opens = projection.time_of_room(litres)
        if litres < STEP or (opens > start and not must_go):
            return None
        # The room holds only from then on. A window that ends before it starts runs into the night.
        first = float(min(math.ceil(opens - midnight) if opens > start else math.floor(start - midnight), DAY - 1))
        number = " ".join(filter(None, (f"P{self.day:%y%m%d}-{tank.station}", tank.name)))
        numbers = itertools.chain([number], (f"{number}/{count}" for count in itertools.count(2)))
        return Order(
            next(each for each in numbers if each not in taken),
            tank.station,
            tank.product,
            litres,
            self.day,
            window_from=first,
            window_to=float(math.floor(closes - midnight))
            if must_go and closes < midnight + DAY
            else (first - 1) % DAY,
            priority=Priority.URGENT if due < midnight + DAY else Priority.NORMAL,
            max_litres=max(litres, int(projection.room(max(start, opens)))),
            last_date=None if must_go else self.day + dt.timedelta(days=1),
            tank=tank.name,
            proposed=True,
        )


def _needed(tank: Projection, now: float, until: float) -> float:
    """To be at its reserve then, with the margin. A tank that has run dry has lost those sales."""
    sold = tank.sold + tank.margin * tank.spread
    coming = sum(litres for time, litres in tank.incoming if now < time <= until)
    used = np.interp(until, tank.times, sold) - np.interp(now, tank.times, sold)
    return float(tank.tank.reserve + used - coming - np.interp(now, tank.times, tank.low))


def _tankers_for(problem: Problem, station: Station) -> list[tuple[Tanker, float]]:
    """Those that may go there, each with its least minutes from setting out to arriving, the nearest first."""
    legs = problem.legs

    @cache
    def minutes(home: str, depots: tuple[str, ...]) -> float:
        drives = {code: legs.between(home, code)[1] + legs.between(code, station.code)[1] for code in depots}
        return min(drive + problem.depots[code].loading_minutes for code, drive in drives.items())

    found = ((t, minutes(t.depot, t.loading_depots)) for t in problem.distinct_tankers if station.allows(t))
    return sorted(found, key=lambda pair: pair[1])


def _bring_forward(problem: Problem, day: dt.date, stations: Sequence[_StationStock]) -> None:
    """If the fleet could not do the work of the days to come, the stations that are due soonest must go today."""
    midnight, hours, today = stations[0].midnight if stations else 0, 0.0, 0.0
    for days_on in range(1, DAYS_SEEN):
        date = day + dt.timedelta(days=days_on)
        working = (t for t in problem.roster if t.works_on(date) and problem.free_spans(t, date))
        hours += sum(min(no_limit(t.max_hours, 60), t.latest_end - t.shift_start, DAY) for t in working)
        work = sum(station.work_by(midnight + (days_on + 1.5) * DAY) for station in stations)
        today = max(today, work - hours)
    for station in sorted(stations, key=lambda station: min(station.due)):
        if today <= 0 or min(station.due) > midnight + DAYS_SEEN * DAY:
            return
        station.until = max(station.until, min(station.due))
        today -= station.work_by(station.until)
