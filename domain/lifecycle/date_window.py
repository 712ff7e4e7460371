"""A year of orders takes seconds to read, so the window begins with the days round the one that it shows."""

import datetime as dt
from dataclasses import replace

from domain.model import DateRange, LineId, Progress, Tables
from domain.model.progress import ALTERNATIVES_APART, line_of
from domain.model.tanks import HISTORY_DAYS

RELEVANT_DAYS = ALTERNATIVES_APART + dt.timedelta(days=1)  # how far away another day can affect a plan
SPARE_DAYS = dt.timedelta(days=2)  # so that stepping to the next day needs no more reading


def window_around(days: DateRange) -> DateRange:
    reach = RELEVANT_DAYS + SPARE_DAYS
    return days[0] - min(reach, days[0] - dt.date.min), days[1] + min(reach, dt.date.max - days[1])


def history_for(days: DateRange) -> DateRange:
    """The days whose readings and sales bear on these."""
    return days[0] - min(dt.timedelta(days=HISTORY_DAYS), days[0] - dt.date.min), days[1]


def covers(tables: Tables, days: DateRange) -> bool:
    """Whether all that affects these days has been read."""
    return tables.span is None or min(days[0] - tables.span[0], tables.span[1] - days[1]) >= RELEVANT_DAYS


def completed(tables: Tables, history: Tables) -> Tables:
    """With the history's orders and progress for the days outside its span."""
    if tables.span is None:
        return tables
    (first, last), own, other = tables.span, tables.progress, history.progress
    # The history was read later, and another program may have added what these tables know nothing of.
    stations, products = {station.code for station in tables.stations}, {product.name for product in tables.products}
    depots, keys = {"", *(depot.code for depot in tables.depots)}, {order.key for order in tables.orders}
    orders = [
        o
        for o in history.orders
        if o.station in stations and o.product in products and o.depot in depots and o.key not in keys
    ]
    earlier, later = (o for o in orders if o.date < first), (o for o in orders if o.date > last)
    held = set(map(line_of, tables.orders))  # with a Last date, an order from before the span may be among these

    def is_unread(line: LineId) -> bool:
        return not (first <= line[2] <= last or line in held)

    progress = Progress(
        {**own.releases, **{day: release for day, release in other.releases.items() if not first <= day <= last}},
        {**{line: to for line, to in other.carried.items() if is_unread(line)}, **own.carried},
        {**{line: litres for line, litres in other.dropped.items() if is_unread(line)}, **own.dropped},
        {**{shift: km for shift, km in other.odometers.items() if not first <= shift.date <= last}, **own.odometers},
        stamps={**other.stamps, **own.stamps},
    )
    unread = [row for row in history.deliveries if is_unread(row.line) and row.line not in own.recorded]
    rows = *(r for r in unread if r.order_date < first), *tables.deliveries, *(r for r in unread if r.order_date > last)
    return replace(tables, orders=(*earlier, *tables.orders, *later), deliveries=rows, progress=progress, span=None)
