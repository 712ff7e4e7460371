"""Each tank's level hour by hour, from its last trusted reading on."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist

import numpy as np

from domain.messages import Message, msg, msg_n
from domain.model import DateRange, Tables, Tank, TankKey
from domain.model.hours import DAY, moment
from domain.model.tanks import HISTORY_DAYS
from domain.stock.clock import AHEAD_DAYS, Series, daily_curves
from domain.stock.forecast import forecast
from domain.stock.history import History, Level, TankIndex, histories

OLD_DAYS, TOO_OLD_DAYS = 2, 21  # of a reading: it is flagged; nothing is proposed from it
ROOM_MARGIN = 1.0  # standard deviations more than for the reserve: litres that do not fit cost a wasted drive
MOST_MARGINS = 0.45  # of what a tank holds above its reserve; wider ones would leave room for only dribbles
HOURLY_ERROR = 0.25  # of a day's sales at midday, since the daily curve is not the station's own


@dataclass(frozen=True)
class Projection:
    """Times are minutes after 00:00 of the stock's first day. The arrays have an entry for each of `times`."""

    history: History
    daily_sales: float
    error: float
    times: Series
    sold: Series  # since the reading
    spread: Series  # the standard deviation of that
    margin: float  # in standard deviations
    incoming: tuple[Level, ...]
    at_most: tuple[Level, ...] = ()  # further changes of level, if those come as early and as large as they may

    @property
    def tank(self) -> Tank:
        return self.history.tank

    def with_deliveries(self, more: Iterable[Level]) -> "Projection":
        later = (level for level in more if level.time > self.times[0])
        return replace(self, incoming=tuple(sorted((*self.incoming, *later))))

    def levels(self, deviations: float = 0.0) -> Series:
        """With so many standard deviations more left in it. An empty tank sells nothing."""
        levels = self.history.readings[-1].litres - np.maximum(self.sold - deviations * self.spread, 0)
        for time, litres in self.incoming:
            later = self.times >= time
            levels[later] += litres - min(0.0, float(np.interp(time, self.times, levels)))
        return np.asarray(np.maximum(levels, 0))

    @cached_property
    def expected(self) -> Series:
        return self.levels()

    @cached_property
    def low(self) -> Series:
        return self.levels(-self.margin)

    @cached_property
    def high(self) -> Series:
        """A reading that is doubted for being too high may still be right, and then there is less room."""
        levels = self.levels(self.margin + ROOM_MARGIN)
        for time, litres in self.at_most:
            levels[self.times >= time] += litres
        if doubted := self.history.unconfirmed:
            levels += max(0.0, doubted.litres - float(np.interp(doubted.time, self.times, levels)))
        return levels

    def level(self, time: float) -> float:
        """Just before any delivery at that time."""
        at = int(np.clip(np.searchsorted(self.times, time) - 1, 0, len(self.times) - 1))
        sold = float(np.interp(time, self.times, self.sold)) - self.sold[at]
        return max(0.0, float(self.expected[at] - sold) + sum(n for t, n in self.incoming if self.times[at] < t < time))

    @cached_property
    def rooms(self) -> Series:
        """What can safely be added from each time on, leaving room for the deliveries that are to come."""
        return np.asarray(self.tank.capacity - np.maximum.accumulate(self.high[::-1])[::-1])

    def room(self, time: float) -> float:
        return float(np.interp(time, self.times, self.rooms))

    def time_of_room(self, litres: float) -> float:
        at = int(np.searchsorted(self.rooms, litres))
        if at in (0, len(self.times)):
            return math.inf if at else -math.inf
        return float(np.interp(litres, self.rooms[at - 1 : at + 1], self.times[at - 1 : at + 1]))

    def time_down_to(self, litres: float, after: float, levels: Series | None = None) -> float:
        """When it is first so low, from `after` on; infinite if that is beyond the forecast."""
        levels = self.expected if levels is None else levels
        found = np.flatnonzero((levels <= litres) & (self.times >= after))
        if not len(found):
            return math.inf
        at = int(found[0])
        if not at or levels[at - 1] <= litres:
            return max(after, float(self.times[max(0, at - 1)]))
        return max(after, float(np.interp(-litres, -levels[at - 1 : at + 1], self.times[at - 1 : at + 1])))


@dataclass(frozen=True)
class Stock:
    day: dt.date
    projections: dict[TankKey, Projection]
    doubts: dict[TankKey, list[Message]]  # a tank with no projection has the reason here
    index: TankIndex

    def moment(self, time: float) -> dt.datetime | None:
        return moment(self.day, round(time)) if math.isfinite(time) else None

    def with_deliveries(self, more: Mapping[TankKey, Iterable[Level]]) -> "Stock":
        changed = {key: self.projections[key].with_deliveries(more[key]) for key in more if key in self.projections}
        return replace(self, projections=self.projections | changed)


def stock_of(tables: Tables, days: DateRange, replanned: bool = False) -> Stock:
    """If `replanned`, it leaves out the days' released deliveries that are not recorded, for a plan's to be added."""
    day, ahead = days[0], (days[1] - days[0]).days + 1 + AHEAD_DAYS
    found = list(histories(tables, *days, replanned).values())
    sales = forecast(tables, found, day, ahead) if found else None
    hours, margin = {s.code: s.hours for s in tables.stations}, NormalDist().inv_cdf(tables.settings.stock_safety / 100)
    projections, doubts = {}, {}
    for row, history in enumerate(found if sales else ()):
        assert sales is not None
        key, age = history.tank.key, -history.readings[-1].time / DAY if history.readings else math.inf
        doubts[key] = [*history.doubts, *_lacking(age, sales.level[row])]
        if age <= TOO_OLD_DAYS and np.isfinite(sales.level[row]):
            first = int(history.readings[-1].time // DAY)
            daily = sales.daily[row, HISTORY_DAYS + first :].copy()
            known = history.sales[HISTORY_DAYS + first : HISTORY_DAYS]
            is_known = np.pad(np.isfinite(known), (0, len(daily) - len(known)))
            daily[is_known] = known[np.isfinite(known)]
            curves = daily_curves(hours[history.tank.station])[(day.weekday() + first + np.arange(len(daily))) % 7]
            error, tank = float(sales.error[row]), history.tank
            times, sold, spread = _from_reading(
                history.readings[-1].time, daily, is_known, curves, error, sales.drift[row]
            )
            spread = np.minimum(spread, MOST_MARGINS * (tank.capacity - tank.reserve) / (2 * margin + ROOM_MARGIN))
            own = Projection(history, float(sales.level[row]), error, times, sold, spread, margin, ())
            projections[key] = own.with_deliveries(history.deliveries)
    return Stock(day, projections, {key: each for key, each in doubts.items() if each}, TankIndex(tables.tanks))


def _lacking(age: float, level: float) -> Iterable[Message]:
    if age > TOO_OLD_DAYS:
        yield msg("It has no reading from the last {days} days, so nothing is proposed. Add one.", days=TOO_OLD_DAYS)
    elif not np.isfinite(level):
        yield msg("Nothing tells what it sells, so nothing is proposed. Import Sales, or fill in Daily sales.")
    elif age > OLD_DAYS:
        yield msg_n(
            "Its last trusted reading is {count} day old.", "Its last trusted reading is {count} days old.", round(age)
        )


def _from_reading(
    time: float, daily: Series, is_known: Series, curves: Series, error: float, drift: float
) -> tuple[Series, Series, Series]:
    """The times, and the litres sold by each with their spread. `daily` begins with the day of the reading."""
    times = time // DAY * DAY + 60.0 * np.arange(24 * len(daily) + 1)
    passed, unsure = curves.cumsum(axis=1), np.where(is_known, 0.0, daily)[:, None]

    def since(hourly: Series) -> Series:
        total = np.concatenate([[0], hourly.cumsum()])
        return np.asarray(total - np.interp(time, times, total))

    sold, guessed = since(daily[:, None] * curves), since(unsure * curves)
    within = np.concatenate([[0], (2 * HOURLY_ERROR * daily[:, None] * passed * (1 - passed)).ravel()])
    variance = since((error * unsure) ** 2 * curves) + (drift * guessed) ** 2 + np.minimum(within, np.abs(sold)) ** 2
    later, spread = times > time, np.sqrt(np.abs(variance))
    return np.append(time, times[later]), np.append(0.0, sold[later]), np.append(0.0, spread[later])
