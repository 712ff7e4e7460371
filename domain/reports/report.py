"""Adds the entries up by day, tanker, driver, station, product and depot."""

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from operator import itemgetter
from typing import Any

import numpy as np

from domain.messages import Message, msg, msg_n, some, tr
from domain.model import DateRange, Settings, Stamp, Tables
from domain.model.hours import each_day
from domain.model.places import label_of
from domain.reports.entries import Bookkeeper, EntryColumns, Heading, ReleaseReader
from domain.reports.figures import Dimension, Metric, Precision, Sums
from domain.reports.outlines import DayOutline


@dataclass(frozen=True)
class ReportRow:
    key: dt.date | str  # blank for what has no tanker, driver, station or depot
    name: str  # of a station or a depot; for a day, which plan it rests on
    sums: Sums

    def label(self, dimension: Dimension) -> str:
        return (
            label_of(self.key, self.name) if isinstance(self.key, str) and self.key else str(self.key or dimension.none)
        )


@dataclass(frozen=True)
class Signed:
    """A day's release, or the deliveries that one person has recorded for a day, with the time of the last."""

    day: dt.date
    stamp: Stamp
    plan: int | None = None
    deliveries: int | None = None


@dataclass(frozen=True)
class DaysReport:
    days: DateRange
    settings: Settings
    rows: Mapping[Dimension, Sequence[ReportRow]]
    total: Sums
    notes: Sequence[Message]  # what a reader must know before trusting the figures
    signed: Sequence[Signed] = ()

    @property
    def is_empty(self) -> bool:
        return not any(self.total.values())

    def title(self, metric: Metric) -> str:
        is_priced = metric.precision is Precision.MONEY and self.settings.currency
        return f"{metric.title}, {self.settings.currency}" if is_priced else str(metric.title)

    def periods(self, most: int) -> tuple[Message, Sequence[ReportRow]]:
        """For a chart: the days or, if they are too many, the weeks, months or years, each under its first day."""
        rows, unit = self.rows[Dimension.DAY], msg("day")
        for name, start_of in _PERIODS:
            if len(rows) > most:
                periods: dict[dt.date, list[Sums]] = {}
                for day, row in zip(each_day(self.days), self.rows[Dimension.DAY], strict=True):
                    periods.setdefault(max(self.days[0], start_of(day)), []).append(row.sums)
                rows, unit = [ReportRow(day, "", _added(sums)) for day, sums in periods.items()], name
        return unit, rows


_PERIODS: tuple[tuple[Message, Callable[[dt.date], dt.date]], ...] = (
    (msg("week"), lambda day: day - dt.timedelta(days=day.weekday())),
    (msg("month"), lambda day: day.replace(day=1)),
    (msg("year"), lambda day: day.replace(month=1, day=1)),
)


def make_report(
    tables: Tables,
    plans: Mapping[dt.date, DayOutline],
    days: DateRange,
    read_releases: ReleaseReader,
    tick: Callable[[float], None],
) -> DaysReport:
    """The tables need no releases."""
    books, entries = Bookkeeper(tables, plans), []
    for columns in books.entries(read_releases):
        entries.append(columns)
        tick(len(entries) / (len(entries) + 2))
    sums = _added_up(books.headings, entries, days)
    for each in sums[Dimension.PRODUCT].values():
        each["drops"] = each["product_drops"]
    names: dict[Dimension, dict[dt.date | str, str]] = {
        Dimension.DAY: {day: _plan_name(plan) for day, plan in plans.items()},
        Dimension.STATION: {station.code: station.name for station in tables.stations},
        Dimension.DEPOT: {depot.code: depot.name for depot in tables.depots},
    }
    rows = {
        dimension: [
            ReportRow(key, names.get(dimension, {}).get(key, ""), own[key])
            for key in sorted(own, key=in_natural_order)
            if dimension is Dimension.DAY or any(own[key].values())
        ]
        for dimension, own in sums.items()
    }
    own_plans = {day: plan for day, plan in plans.items() if days[0] <= day <= days[1]}
    drafts = sorted(day for day, plan in own_plans.items() if plan.is_draft)
    total = _added(sums[Dimension.DAY].values())
    return DaysReport(days, tables.settings, rows, total, list(_notes(own_plans, drafts, rows[Dimension.DAY])))


def in_natural_order(key: dt.date | str) -> tuple[object, ...]:
    """Driver 2 comes before Driver 10, and the row for what has none comes last."""
    if isinstance(key, dt.date):
        return (key,)
    return not key, re.sub(r"\d+", lambda digits: digits[0].zfill(20), key.casefold()), key


def _added_up(
    headings: Sequence[Heading], entries: Sequence[EntryColumns], days: DateRange
) -> dict[Dimension, dict[dt.date | str, Counter[str]]]:
    is_wanted = np.array([days[0] <= heading[0] <= days[1] for heading in headings], bool)
    by_heading: dict[str, Any] = defaultdict(float)
    for columns in entries:
        at = columns["heading"].astype(np.intp)
        for name in columns.keys() - {"heading"}:
            by_heading[name] += np.bincount(at, columns[name], len(headings))[is_wanted]
    headings = list(compress(headings, is_wanted.tolist()))
    sums: dict[Dimension, dict[dt.date | str, Counter[str]]] = {dimension: {} for dimension in Dimension}
    sums[Dimension.DAY] = {day: Counter() for day in each_day(days)}
    for position, dimension in enumerate(Dimension):
        keys = list(map(itemgetter(position), headings))
        numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        rows = np.fromiter(map(numbers.__getitem__, keys), np.intp, len(keys))
        totals = np.array([np.bincount(rows, column) for column in by_heading.values()]).T.tolist()
        for key, values in zip(numbers, totals, strict=True):
            if key is not None:
                sums[dimension][key] = Counter(dict(zip(by_heading, values, strict=True)))
    return sums


def _added(parts: Iterable[Sums]) -> Sums:
    total: Counter[str] = Counter()
    for part in parts:
        total.update(part)
    return total


def _plan_name(plan: DayOutline) -> str:
    if plan.is_draft:
        return tr("Plan {number}, draft", number=plan.number)
    return tr("Plan {number}, released", number=plan.number)


def _notes(
    plans: Mapping[dt.date, DayOutline], drafts: Sequence[dt.date], days: Sequence[ReportRow]
) -> Iterator[Message]:
    if drafts:
        yield msg_n(
            "{days} has no released plan, and rests on its newest draft.",
            "{count} days have no released plan, and rest on their newest drafts: {days}.",
            len(drafts),
            days=some(drafts),
        )
    if unplanned := [row.key for row in days if row.sums["records"] and row.key not in plans]:
        yield msg("Trips, km and cost leave out the deliveries of days with no plan: {days}.", days=some(unplanned))
    shifts = [shift for plan in plans.values() for shift in plan.shifts]
    burning = {(s.shift_id.tanker, any(trip.fuel_litres or not trip.km for trip in s.trips)) for s in shifts}
    if (unrated := sorted(code for code, burns in burning if not burns)) and len(unrated) < len(burning):
        yield msg("CO2 leaves out the tankers that have no fuel use: {codes}.", codes=some(unrated))
