"""Makes a report from a database, which it never changes or creates."""

import datetime as dt
from collections.abc import Collection
from dataclasses import replace

from sqlalchemy import select

from domain.errors import UserError
from domain.lifecycle.date_window import window_around
from domain.messages import msg
from domain.model import DateRange, LineId, Release, Tables
from domain.model.hours import each_day
from domain.model.progress import line_of
from domain.reports.outlines import DayOutline
from domain.reports.report import DaysReport, make_report
from persistence.database.connection import Database, unchanged
from persistence.database.location import Location
from persistence.database.models import PlanDocumentRow, PlanRow
from persistence.files import Tick, no_tick, part_of
from persistence.reports.plan_outlines import PlanOutline, read_outline
from persistence.reports.records import read_releases, read_signed, read_tables

MOST_DAYS = 36_525  # a century; a longer range is a mistyped year
PLANS_AT_A_TIME = 40  # others may write in between


def read_report(location: Location, days: DateRange, tick: Tick = no_tick) -> DaysReport:
    if days[0] > days[1]:
        raise UserError(
            msg("The last day, {last}, is before the first, {first}. Swap them.", first=days[0], last=days[1])
        )
    if (days[1] - days[0]).days > MOST_DAYS:
        raise UserError(msg("{first} to {last} is over 100 years. Check the dates.", first=days[0], last=days[1]))
    with unchanged(location) as database:
        with database.session(writing=False) as session:
            tables, signed = read_tables(session, days), read_signed(session, days)
        tick(0.3)
        plans = _plans(database, tables, days, part_of(tick, 0.3, 0.6))

        def releases_of(lines: Collection[LineId]) -> dict[dt.date, Release]:
            with database.session(writing=False) as session:
                return read_releases(session, lines)

        report = make_report(tables, plans, days, releases_of, part_of(tick, 0.6, 1))
        return replace(report, signed=signed)


def _plans(database: Database, tables: Tables, days: DateRange, tick: Tick) -> dict[dt.date, DayOutline]:
    """Each day's release or else its newest draft, for the days and for those on which their orders may be served."""
    first, last = window_around(days)
    last = max([last, *(order.last_date for order in tables.orders if order.last_date and order.date <= days[1])])
    releases, numbers = tables.progress.releases, dict[dt.date, int]()
    query = select(PlanRow.number, PlanRow.first_day, PlanRow.last_day).order_by(PlanRow.number)
    with database.session(writing=False) as session:
        drafts = session.execute(
            query.where(~PlanRow.was_released, PlanRow.first_day <= last, PlanRow.last_day >= first)
        )
        for number, since, until in drafts:
            numbers |= dict.fromkeys(each_day((max(since, first), min(until, last))), number)
    numbers |= {day: release.plan for day, release in releases.items() if first <= day <= last}
    wanted, stored = sorted(set(numbers.values())), set(map(line_of, tables.orders))
    outlines: dict[int, PlanOutline] = {}
    for at in range(0, len(wanted), PLANS_AT_A_TIME):
        documents = select(PlanDocumentRow.plan, PlanDocumentRow.text)
        with database.session(writing=False) as session:
            chosen = PlanDocumentRow.plan.in_(wanted[at : at + PLANS_AT_A_TIME])
            for number, text in session.execute(documents.where(chosen)).all():
                tick(len(outlines) / len(wanted))
                outlines[number] = read_outline(text, stored)
    plans = {}
    for day, number in sorted(numbers.items()):
        if number in outlines:  # or else it has just been deleted
            roster, shifts, former = outlines[number]
            plans[day] = DayOutline(number, day not in releases, roster, shifts.get(day, ()), former)
    return plans
