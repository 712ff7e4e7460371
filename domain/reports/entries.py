"""Turns orders, plans and deliveries into entries. Each belongs to one row of every table, so all their sums agree."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domain.model import Absence, Delivered, LineId, Order, Release, Roster, ShiftId, Tables, Tanker, Visit
from domain.model.fleet import no_limit
from domain.model.hours import DAY, gaps, minutes_between
from domain.model.progress import line_of
from domain.reports.ordered import is_counted_whole, ordered_litres
from domain.reports.outlines import DayOutline, ShiftOutline

ROUNDING = 0.5  # minutes: times are recorded to the minute
Heading = tuple[dt.date, str, str, str | None, str | None, str | None]
"""An entry's row in each table, in the order of `Dimension`. Blank is for what has none, and None leaves it out."""
EntryColumns = dict[str, NDArray[np.float64]]
"""What some entries add to each sum. `heading` has their positions in `Bookkeeper.headings`."""
ReleaseReader = Callable[[Collection[LineId]], Mapping[dt.date, Release]]
"""Reads what the releases have of these order lines. Reading them all would take as long as the rest of a report."""
_Rows = list[tuple[float, ...]]


class _Planned(NamedTuple):
    """An order line at one stop."""

    heading: int
    day: dt.date
    tanker: str
    trip: int
    call: int  # numbers the stops
    start: float
    litres: int
    is_final: bool  # released, and with no litres offered on its trip


class Bookkeeper:
    """`plans` and the tables reach beyond a report's days, since an order may be served on another day than its own."""

    def __init__(self, tables: Tables, plans: Mapping[dt.date, DayOutline]) -> None:
        self.tables, self.progress, self.plans = tables, tables.progress, plans
        self.stored = {line_of(order): order for order in tables.orders}
        self.orders = {line_of(order): order for plan in plans.values() for order in plan.former_orders} | self.stored
        self.headings: list[Heading] = []
        self.planned: dict[LineId, list[_Planned]] = defaultdict(list)
        self._calls = 0

    def entries(self, read_releases: ReleaseReader) -> Iterator[EntryColumns]:
        """The plans come first, since the rest look up their stops."""
        yield self._of_plans()
        plain, others = self._plain_deliveries()
        special = {line for line, o in self.stored.items() if o.min_litres is not None or not is_counted_whole(o)}
        special.update(self.progress.carried, self.progress.dropped)
        wanted, recorded = special.union(others), self.progress.recorded
        rows = tuple(row for line in wanted for row in recorded.get(line, ()))
        self.progress = replace(self.progress, releases=read_releases(wanted), deliveries=rows)
        yield from self._of_deliveries(plain, others)
        yield self._of_orders(special)
        yield self._of_rosters()
        yield self._of_unplanned_odometers()

    def _heading(self, heading: Heading) -> int:
        self.headings.append(heading)
        return len(self.headings) - 1

    def _of_plans(self) -> EntryColumns:
        trips: _Rows = []
        lines: _Rows = []
        for plan in self.plans.values():
            for shift in plan.shifts:
                self._add_stops(lines, shift, len(trips), plan.is_draft)
                trips += self._trips(shift)
        found = _columns("heading planned trip call alike", lines)
        litres, trip, call = found["planned"], found.pop("trip").astype(np.intp), found.pop("call").astype(np.intp)
        of_trip, of_stop = (litres / np.bincount(each, litres).clip(1)[each] for each in (trip, call))
        shared = _columns("trips room km fuel cost hours odometer km_over metered_trips", trips)
        found |= {"stops": of_stop, "drops": of_stop, "product_drops": 1 / found.pop("alike")}
        return found | {name: of_trip * values[trip] for name, values in shared.items()}

    def _add_stops(self, lines: _Rows, shift: ShiftOutline, trips_before: int, is_draft: bool) -> None:
        (tanker, day, _), driver, planned, headings = shift.shift_id, shift.driver, self.planned, self.headings
        for number, trip in enumerate(shift.trips, 1):
            is_final = not (is_draft or trip.has_offers)
            for station, start, by_line in trip.stops:
                self._calls = call = self._calls + 1
                products = [line[1] for line in by_line]
                for line, litres in by_line.items():
                    at = len(headings)
                    headings.append((day, tanker, driver, station, line[1], trip.depot))
                    planned[line].append(_Planned(at, day, tanker, number, call, start, litres, is_final))
                    lines.append((at, litres, trips_before + number - 1, call, products.count(line[1])))

    def _trips(self, shift: ShiftOutline) -> Iterator[tuple[float, ...]]:
        km, odometer = sum(trip.km for trip in shift.trips), self.progress.odometers.get(shift.shift_id)
        running_cost = shift.cost - sum(trip.surcharge for trip in shift.trips)
        for trip in shift.trips:
            part = trip.km / km if km else 1 / len(shift.trips)
            cost, hours = part * running_cost + trip.surcharge, part * shift.minutes / 60
            real = (0, 0, 0) if odometer is None else (part * odometer, part * (odometer - km), 1)
            yield 1, shift.capacity, trip.km, trip.fuel_litres, cost, hours, *real

    def _plain_deliveries(self) -> tuple[list[tuple[Delivered, _Planned, Order]], list[LineId]]:
        """Most orders have one released stop and one record by its tanker, which need no pairing. Then the others."""
        plain, others = [], []
        for line, rows in self.progress.recorded.items():
            stops, order = self.planned.get(line, []), self.stored.get(line)
            is_single = len(rows) == len(stops) == 1 and stops[0].is_final and rows[0].tanker in ("", stops[0].tanker)
            if is_single and order and not order.last_date:  # which could have a stop on a day that is not read
                plain.append((rows[0], stops[0], order))
            else:
                others.append(line)
        return plain, others

    def _of_deliveries(
        self, plain: Sequence[tuple[Delivered, _Planned, Order]], others: Sequence[LineId]
    ) -> Iterator[EntryColumns]:
        litres: _Rows = []
        times: _Rows = []
        for row, stop, order in plain:
            short = stop.litres - row.litres
            litres.append((stop.heading, row.litres, 1, stop.litres, short if short > 0 else 0))
            if (time := row.time) is not None:
                time += 0 if row.date == stop.day else minutes_between(stop.day, row.date)
                times.append((stop.heading, stop.call, _punctuality(order, stop.day, time), time - stop.start))
        calls: dict[object, int] = {}
        for line in others:
            self._add_visits(line, litres, times, calls)
        yield _columns("heading delivered records recorded failed", litres)
        heading, number, verdict, delay = _columns("heading call verdict delay", times).values()
        call, is_timed, is_compared = number.astype(np.intp), ~np.isnan(verdict), ~np.isnan(delay)
        timed, compared = (each / np.bincount(call, each).clip(1)[call] for each in (is_timed, is_compared))
        on_time, delay = timed * (np.bincount(call, verdict == 0) == 0)[call], compared * np.nan_to_num(delay)
        yield {"heading": heading, "timed": timed, "on_time": on_time, "compared": compared, "delay": delay}

    def _add_visits(self, line: LineId, litres: _Rows, times: _Rows, calls: dict[object, int]) -> None:
        order, visits, waiting = self.orders.get(line), self.progress.visits(line), self.planned.get(line, [])
        for visit in visits:
            own, waiting = _stops_of(visit, waiting)
            if visit.planned and not own:
                alike = self._renamed.get((*visit.planned.shift_id[:2], visit.planned.start, visit.planned.litres))
                own = [alike.pop(0)] if alike else []
            if not visit.rows:
                continue
            for row in visit.rows:
                litres.append((at := self._heading_of(row, visit.day, order, own), row.litres, 1, 0, 0))
            failed = visit.short
            if order and not visit.planned and visit is visits[0] and not any(each.delivered for each in visits):
                failed = order.litres
            litres += ((stop.heading, 0, 0, stop.litres, 0) for stop in own)
            litres.append((own[0].heading if own else at, 0, 0, 0, failed))
            if (time := visit.time) is not None:
                unplanned = self.headings[at][:4], time
                call = own[0].call if own else calls.setdefault(unplanned, self._calls + len(calls) + 1)
                times.append((at, call, _punctuality(order, visit.day, time), time - own[0].start if own else math.nan))
        # A draft has no stops to record against, so any record of the order counts.
        litres += ((stop.heading, 0, 0, stop.litres, 0) for stop in waiting if self.plans[stop.day].is_draft)

    @cached_property
    def _renamed(self) -> dict[object, list[_Planned]]:
        """A plan keeps an order's old number and product, so such a stop is known by its time and litres."""
        found = defaultdict[object, list[_Planned]](list)
        for line, stops in self.planned.items():
            for stop in stops if line not in self.stored and line not in self.progress.recorded else ():
                found[stop.tanker, stop.day, stop.start, stop.litres].append(stop)
        return found

    def _heading_of(self, row: Delivered, day: dt.date, order: Order | None, own: Sequence[_Planned]) -> int:
        """A plan supplies the driver and the depot only for the tanker that really delivered."""
        if own and row.tanker in ("", own[0].tanker):
            return own[0].heading
        for stop in self.planned.get(row.line, ()):
            if (stop.tanker, stop.day) == (row.tanker, day) and row.trip in (None, stop.trip):
                return stop.heading
        crews = self._crews(row.tanker, day)
        if len(crews) > 1 and row.time is not None:
            time = minutes_between(day, row.date) + row.time
            crews = [c for c in crews if any(c.shift_start <= at < c.latest_end for at in (time, time + DAY))]
        station, depot = (order.station, order.depot) if order else ("", "")
        depot = depot or _only({code for crew in crews for code in crew.loading_depots})
        return self._heading((day, row.tanker, _only({crew.driver for crew in crews}), station, row.product, depot))

    def _crews(self, tanker: str, day: dt.date) -> list[Tanker]:
        return (self.plans[day].roster if day in self.plans else self._roster).on(tanker, day)

    @cached_property
    def _roster(self) -> Roster:
        return Roster(self.tables.tankers, self.tables.crews)

    def _of_orders(self, special: Collection[LineId]) -> EntryColumns:
        """An order's litres go to the stops that it is planned for, and the rest to no tanker."""
        rows: _Rows = []
        drafted = {
            line: sum(stop.litres for stop in self.planned.get(line, ()) if self.plans[stop.day].is_draft)
            for line in special
        }
        orders = (order for line, order in self.stored.items() if line in special)
        counted, replacements = ordered_litres(orders, self.progress, drafted), self.progress.replacements
        for line, order in self.stored.items():
            is_special, at = line in special, None
            left = counted.get(line, 0) if is_special else 0 if line in replacements else order.litres
            for stop in self.planned.get(line, ()):
                moved = stop.day != order.date
                at = self._heading((order.date, *self.headings[stop.heading][1:])) if moved else stop.heading
                rows.append((at, litres := left if left < stop.litres else stop.litres, 0, 0))
                left -= litres
            if left or at is None:
                rows.append(
                    (self._heading((order.date, "", "", order.station, order.product, order.depot)), left, 0, 0)
                )
            if is_special:
                account = self.progress.account(order)
                rows.append((rows[-1][0] if at is None else at, 0, account.carried, account.dropped))
        return _columns("heading ordered carried dropped", rows)

    def _of_rosters(self) -> EntryColumns:
        rows: _Rows = []
        for day, plan in self.plans.items():
            absences = [each for each in self.tables.absences if each.touches((day, day))]
            for code in dict.fromkeys(tanker.code for tanker in plan.roster):
                crews = [crew for crew in plan.roster.on(code, day) if crew.works_on(day)]
                minutes = [_available(crew, day, absences) for crew in crews]
                for crew, own in zip(crews, minutes, strict=True):  # crews whose hours overlap share one day
                    hours = own / 60 / max(1, sum(minutes) / DAY)
                    rows.append((self._heading((day, code, crew.driver, None, None, None)), hours, 1))
        return _columns("heading available rostered", rows)

    def _of_unplanned_odometers(self) -> EntryColumns:
        """Of shifts that a later release no longer has."""
        rows: _Rows = []
        planned = {shift.shift_id for plan in self.plans.values() for shift in plan.shifts}
        for (tanker, day, crew), km in self.progress.odometers.items():
            if ShiftId(tanker, day, crew) not in planned:
                driver = crew or _only({each.driver for each in self._crews(tanker, day)})
                rows.append((self._heading((day, tanker, driver, "", "", "")), km))
        return _columns("heading odometer", rows)


def _columns(names: str, rows: _Rows) -> EntryColumns:
    keys = names.split()
    values = np.fromiter(chain.from_iterable(rows), float, len(rows) * len(keys)).reshape(-1, len(keys))
    return dict(zip(keys, values.T, strict=True))


def _punctuality(order: Order | None, day: dt.date, time: float) -> float:
    """1 within its window, 0 outside, and NaN with none."""
    if order is None or not order.has_window:
        return math.nan
    opens, closes = order.window(day)
    return opens - ROUNDING <= time <= closes + ROUNDING


def _stops_of(visit: Visit, stops: list[_Planned]) -> tuple[list[_Planned], list[_Planned]]:
    """Those that the visit is of, and the rest. A release by an older version stands for all of its day's stops."""
    if visit.planned is None:
        return [], stops
    shift_id, trip = visit.planned.shift_id, visit.planned.trip
    own = [stop for stop in stops if stop.day == shift_id.date]
    if shift_id.tanker and len(own) > 1:
        own = [min(own, key=lambda stop: (stop.tanker != shift_id.tanker, stop.trip != trip))]
    return own, [stop for stop in stops if stop not in own] if len(own) < len(stops) else []


def _available(crew: Tanker, day: dt.date, absences: Sequence[Absence]) -> float:
    start, most = crew.shift_start, no_limit(crew.max_hours, 60)
    end = crew.latest_end if crew.shift_end is not None else max(DAY, start + most if most < DAY else 0)
    away = [absence.span(day) for absence in absences if absence.is_of(crew)]
    return min(most, sum(max(0.0, min(end, until) - max(start, since)) for since, until in gaps(away)))


def _only(names: set[str]) -> str:
    return next(iter(names)) if len(names) == 1 else ""
