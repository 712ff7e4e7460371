"""Databases with some working days behind them."""

import datetime as dt
import sqlite3
from contextlib import closing
from dataclasses import replace

from app.services.tables.row_edits import put_rows
from domain.lifecycle import recording, releasing
from domain.model import Problem
from domain.rules.evaluator import evaluate
from persistence.database.errors import Conflict
from persistence.database.location import ServerAddress
from persistence.database.models import Base
from persistence.database.store import Store, StoredPlan
from persistence.merging.rebasing import rebased
from tests.support import postgresql
from tests.support.builders import MONDAY, case, order, route, tanker


def office_tables(days=1):
    dates = [MONDAY + dt.timedelta(days=n) for n in range(days)]
    orders = [order(f"{code}{n}", code, 1000, date=date) for n, date in enumerate(dates) for code in "AB"]
    return case({"A": 5, "B": 9}, [tanker(1000, 1000)], orders).tables


def plan_of_day(tables, n=0):
    date = MONDAY + dt.timedelta(days=n)
    problem = Problem(tables.for_days(date, date))
    return evaluate(problem, [route(problem, f"A{n} B{n}", date=date)])


def office(path, days=1, worked=0):
    """Two orders a day. Those of the first `worked` days have been released and delivered."""
    store = Store(path)
    store.save(office_tables(days))
    before = tables = store.load()
    plans = [StoredPlan(n + 1, plan_of_day(tables, n), (), was_released=True) for n in range(worked)]
    for stored in plans:
        tables = releasing.release(tables, stored.plan, stored.number)
        tables = delivered(tables, stored.plan)
    store.commit(before, tables, plans)
    return store


def delivered(tables, plan, orders=None, share=1):
    """Records that share of the planned litres at these orders' stops. None clears the record."""
    lines = [line for line in recording.stop_lines(plan) if orders is None or line.order in orders]
    taken = {line: None if share is None else recording.Taken(int(line.litres * share), line.start) for line in lines}
    return recording.record(tables, plan, taken)


def with_litres(tables, number, litres):
    return replace(tables, orders=tuple(replace(o, litres=litres) if o.number == number else o for o in tables.orders))


def litres(path):
    return {order.number: order.litres for order in Store(path).load().orders}


def dump(path):
    if isinstance(path, ServerAddress):
        rows = (f"SELECT '{name}', t::text FROM {name} t" for name in ("alembic_version", *Base.metadata.tables))
        return sorted(postgresql.sql(path, " UNION ALL ".join(rows)))
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return list(connection.iterdump())


def execute(path, statement):
    if isinstance(path, ServerAddress):
        return postgresql.sql(path, statement)
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute(statement)


def damage(path, table="deliveries"):
    """Overwrites the table's first page."""
    with closing(sqlite3.connect(path)) as connection:
        (page,) = connection.execute("SELECT rootpage FROM sqlite_master WHERE name = ?", [table]).fetchone()
    with path.open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(b"\xff" * 4096)


def fill_the_disk(monkeypatch, pragma="max_page_count = 1"):
    """SQLite itself then refuses to let the file grow, or with query_only to write it."""
    from persistence.database import connection

    def connect(path, real=connection.connect):
        made = real(path)
        if path.name == "office.db":
            made.execute(f"PRAGMA {pragma}")
        return made

    monkeypatch.setattr(connection, "connect", connect)


def insist(store, before, after):
    """As the window's Use mine: makes the changes on what is stored now, and commits that."""
    stored = store.load()
    wanted, clashes = rebased(before, after, stored, is_mine=True)
    if clashes:
        raise Conflict(store.location, clashes[0].what, clashes)
    store.commit(stored, wanted)


def changed(tables, table, at, **cells):
    return put_rows(tables, table, [(getattr(tables, table.field)[at], cells)])[0]
