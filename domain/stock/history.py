"""What is known of each tank's past: its readings, whether they can be right, its deliveries, and its daily sales."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from domain.messages import Message, msg
from domain.model import Order, Tables, Tank, TankKey
from domain.model.hours import DAY, minutes_between, moment
from domain.model.progress import line_of
from domain.model.tanks import HISTORY_DAYS
from domain.stock.clock import Series, daily_curves

OVERFULL = 1.05  # of the capacity, which is less than the tank's shell holds
EMPTY = 0.02  # of the capacity; a pump stops a little above the bottom
JUMP, LEAST_JUMP = 0.03, 300  # a rise that warmth or the gauge cannot explain: a share of the capacity, and litres
STUCK_DAYS = 3


class Level(NamedTuple):
    time: float
    litres: float


@dataclass
class History:
    tank: Tank
    sales: Series  # for each of the `HISTORY_DAYS`, and on to the last day; NaN where unknown
    readings: list[Level] = field(default_factory=list)  # the trusted ones, in order
    deliveries: list[Level] = field(default_factory=list)  # recorded, or released and still to be recorded
    doubts: list[Message] = field(default_factory=list)
    unconfirmed: Level | None = None  # the latest reading, if it is higher than anything explains
    was_empty: set[int] = field(default_factory=set)  # positions in `sales`

    def delivered(self, after: float, until: float) -> float:
        return sum(litres for time, litres in self.deliveries if after < time <= until)


class TankIndex:
    def __init__(self, tanks: Iterable[Tank]) -> None:
        self._alike: dict[tuple[str, str], list[Tank]] = defaultdict(list)
        for tank in tanks:
            self._alike[tank.station, tank.product].append(tank)
        self._shares: dict[TankKey, list[tuple[TankKey, float]]] = {}

    def shares(self, key: TankKey) -> list[tuple[TankKey, float]]:
        """The tank that is named or, if none is, the station's tanks of the product, each by its capacity."""
        if key not in self._shares:
            alike = self._alike.get(key[:2], [])
            tanks = [tank for tank in alike if tank.name == key[2]] or ([] if key[2] else alike)
            self._shares[key] = [(tank.key, tank.capacity / sum(each.capacity for each in tanks)) for tank in tanks]
        return self._shares[key]

    def of(self, order: Order) -> list[tuple[TankKey, float]]:
        return self.shares((order.station, order.product, order.tank))


def histories(tables: Tables, day: dt.date, last_day: dt.date, replanned: bool) -> dict[TankKey, History]:
    """If `replanned`, what is released for the days from `day` to `last_day`, and not yet recorded, is left out."""
    index = TankIndex(tables.tanks)
    first, count = day.toordinal() - HISTORY_DAYS, HISTORY_DAYS + (last_day - day).days + 1
    found = {tank.key: History(tank, np.full(count, np.nan)) for tank in tables.tanks}
    # A tank's own row comes after any for all the station's tanks, and so stands.
    for sale in sorted(tables.sales, key=lambda sale: bool(sale.tank)):
        if 0 <= (at := sale.date.toordinal() - first) < count:
            for key, share in index.shares((sale.station, sale.product, sale.tank)):
                found[key].sales[at] = sale.litres * share
    for reading in tables.readings:
        if 0 <= (at := reading.date.toordinal() - first) < count:
            time = (at - HISTORY_DAYS) * DAY + reading.time
            for key, share in index.shares((reading.station, reading.product, reading.tank)):
                found[key].readings.append(Level(time, reading.litres * share))
    for order, level in _deliveries(tables, day, last_day if replanned else None):
        for key, share in index.of(order):
            found[key].deliveries.append(Level(level.time, level.litres * share))
    hours = {station.code: station.hours for station in tables.stations}
    for history in found.values():
        history.readings.sort()
        _check_readings(history, day)
        _note_empty_days(history)
        if len(history.readings) > 1 and np.isnan(history.sales[:HISTORY_DAYS]).any():
            curves = daily_curves(hours[history.tank.station])
            _add_sales_from_readings(history, np.roll(curves, -day.weekday(), axis=0))
    return found


def _deliveries(tables: Tables, day: dt.date, replanned_until: dt.date | None) -> Iterator[tuple[Order, Level]]:
    progress, earliest = tables.progress, day - dt.timedelta(days=HISTORY_DAYS)
    for order in tables.orders if progress.releases or progress.deliveries else ():
        for visit in progress.visits(line_of(order)) if order.last_day >= earliest else ():
            if visit.rows or not (replanned_until and day <= visit.day <= replanned_until):
                planned = visit.planned.start if visit.planned else None
                time = next(time for time in (visit.time, planned, DAY / 2) if time is not None)
                litres = visit.delivered if visit.rows or not visit.planned else visit.planned.litres
                yield order, Level(minutes_between(day, visit.day) + time, litres)


def _check_readings(history: History, day: dt.date) -> None:
    """Only a doubt about the latest readings is told, since it is those that a plan rests on."""
    tank, readings = history.tank, history.readings
    if readings and readings[-1].litres > OVERFULL * tank.capacity:
        message = msg("The reading of {time:%Y-%m-%d %H:%M}, {litres:,} l, is more than the tank holds.")
        history.doubts.append(
            message.format(time=moment(day, round(readings[-1].time)), litres=round(readings[-1].litres))
        )
    trusted: list[Level] = []
    run: list[Level] = []
    for reading in (*(each for each in readings if each.litres <= OVERFULL * tank.capacity), None):
        if run and (reading is None or reading.litres != run[0].litres):
            is_stuck = _is_stuck(history, run)
            trusted += run[:1] if is_stuck else run
            if is_stuck and reading is None:
                message = msg("The gauge has shown {litres:,} l since {day:day}, and seems stuck.")
                history.doubts.append(
                    message.format(litres=round(run[0].litres), day=moment(day, round(run[0].time)).date())
                )
            run = []
        run += [reading] if reading else []
    if len(trusted) > 1:
        before, last = trusted[-2:]
        # A delivery's time is known only roughly.
        rise = last.litres - before.litres - history.delivered(before.time - DAY / 4, last.time + DAY / 4)
        if rise > max(JUMP * tank.capacity, LEAST_JUMP):
            message = msg("The reading of {time:%Y-%m-%d %H:%M} is up by {litres:,} l, with no delivery to explain it.")
            history.doubts.append(message.format(time=moment(day, round(last.time)), litres=round(rise)))
            history.unconfirmed = trusted.pop()
    history.readings = trusted


def _is_stuck(history: History, run: Sequence[Level]) -> bool:
    """The same for days, though the tank is not empty, nothing came in, and it is not known to have sold nothing."""
    first, last = run[0], run[-1]
    if last.time - first.time < (STUCK_DAYS - 0.1) * DAY or first.litres <= EMPTY * history.tank.capacity:
        return False
    sales = history.sales[HISTORY_DAYS + int(first.time // DAY) + 1 : HISTORY_DAYS + int(last.time // DAY)]
    return not (sales == 0).all()


def _note_empty_days(history: History) -> None:
    """A tank that is found empty lost sales that day, and the day before if it was read in the morning."""
    least = EMPTY * history.tank.capacity
    for time, litres in history.readings:
        at = HISTORY_DAYS + int(time // DAY)
        if litres <= least:
            history.was_empty |= {at, at - (time % DAY < DAY / 2)}
        elif time % DAY < DAY / 4 and litres - history.sales[at] <= least and not history.delivered(time, time + DAY):
            history.was_empty.add(at)


def _add_sales_from_readings(history: History, curves: Series) -> None:
    """For days with no sales of their own. `curves` begins with the weekday of day 0."""
    days = np.arange(-HISTORY_DAYS, len(history.sales) - HISTORY_DAYS)
    trade = np.concatenate([[0], curves[days % 7].cumsum()])  # in days of trade, hour by hour
    times = np.array([level.time for level in history.readings])
    passed = np.interp(times / 60 + 24 * HISTORY_DAYS, np.arange(len(trade)), trade)
    sold = np.array([a.litres - b.litres + history.delivered(a.time, b.time) for a, b in pairwise(history.readings)])
    is_known = sold >= 0  # else a delivery was not recorded
    edges = np.arange(len(days) + 1)
    litres = np.diff(np.interp(edges, passed, np.concatenate([[0], (sold * is_known).cumsum()])))
    covered = np.diff(np.interp(edges, passed, np.concatenate([[0], (np.diff(passed) * is_known).cumsum()])))
    is_new = np.isnan(history.sales) & (covered > 0.6) & (days < times[-1] // DAY)
    history.sales[is_new] = litres[is_new] / covered[is_new]
