"""Supply, crews, tanks and new columns. Plans' documents hold messages as data, which earlier releases cannot read.

The marks “delivered” and “failed” become rows of Deliveries, and each release gets its stops from its plan.
Routed distances become out of date, since they may take ferries, and roads that are now known to be closed.
"""

import datetime as dt
import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

PAIR_SIZE, SOURCE, AGE = 26, 24, 25  # bytes of a pair, and where these two lie in it
DAY = 1440
ROUTED, CURRENT, OUT_OF_DATE = 2, 0, 1


def upgrade() -> None:
    """Documents in the older formats stay as they are."""
    op.add_column("stations", sa.Column("phone", sa.Text(), nullable=False, server_default=""))
    _add_operations()
    _add_records()
    _add_stock()
    connection = op.get_bind()
    for (number,) in connection.exec_driver_sql("SELECT number FROM distances").all():
        old = connection.exec_driver_sql("SELECT pairs FROM distances WHERE number = ?", (number,)).scalar_one()
        pairs = np.frombuffer(old, np.uint8).reshape(-1, PAIR_SIZE).copy()
        pairs[(pairs[:, SOURCE] == ROUTED) & (pairs[:, AGE] == CURRENT), AGE] = OUT_OF_DATE
        connection.exec_driver_sql("UPDATE distances SET pairs = ? WHERE number = ?", (pairs.tobytes(), number))


def _add_operations() -> None:
    op.add_column("depots", sa.Column("bays", sa.Integer()))
    op.add_column("tankers", sa.Column("loads_at", sa.Text(), nullable=False, server_default=""))
    op.add_column("tankers", sa.Column("carries", sa.Text(), nullable=False, server_default=""))
    op.add_column("tankers", sa.Column("unbaffled", sa.Boolean(), nullable=False, server_default=sa.false()))
    op.add_column("orders", sa.Column("max_litres", sa.Integer()))
    op.add_column("orders", sa.Column("together", sa.Boolean(), nullable=False, server_default=sa.false()))
    op.add_column("orders", sa.Column("last_date", sa.Date()))
    op.create_index("ix_orders_last_date", "orders", ["last_date"])
    op.create_table(
        "supply",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("depot", sa.Text(), sa.ForeignKey("depots.code", name="fk_supply_depot"), nullable=False),
        sa.Column("product", sa.Text(), sa.ForeignKey("products.name", name="fk_supply_product"), nullable=False),
        sa.Column("price", sa.Double()),
        sa.Column("daily_limit", sa.Integer()),
        sa.PrimaryKeyConstraint("id", name="pk_supply"),
        sa.UniqueConstraint("depot", "product", name="uq_supply_depot"),
    )
    op.create_table(
        "crews",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("tanker", sa.Text(), sa.ForeignKey("tankers.code", name="fk_crews_tanker"), nullable=False),
        sa.Column("driver", sa.Text(), nullable=False),
        sa.Column("days", sa.Text(), nullable=False),
        sa.Column("shift_start", sa.Double(), nullable=False),
        sa.Column("shift_end", sa.Double()),
        sa.PrimaryKeyConstraint("id", name="pk_crews"),
        sa.UniqueConstraint("tanker", "driver", "days", name="uq_crews_tanker"),
    )


def _add_records() -> None:
    line = {"date": sa.Date, "number": sa.Text, "product": sa.Text}
    _create("dropped_orders", list(line), {**line, "litres": sa.Integer})
    shift = {"date": sa.Date, "tanker": sa.Text, "crew": sa.Text}
    _create("odometers", list(shift), {**shift, "km": sa.Double})
    _create(
        "released_stops",
        ["id"],
        {"id": sa.Integer, "day": sa.Date, **line, "tanker": sa.Text, "crew": sa.Text, "litres": sa.Integer},
        sa.Column("trip", sa.Integer()),
        sa.Column("start", sa.Double()),
        sa.ForeignKeyConstraint(["day"], ["releases.day"], "fk_released_stops_day", ondelete="CASCADE"),
    )
    _create(
        "deliveries",
        ["id"],
        {"id": sa.Integer, **line, "litres": sa.Integer, "tanker": sa.Text, "notes": sa.Text, "order_date": sa.Date},
        sa.Column("time", sa.Double()),
        sa.Column("trip", sa.Integer()),
    )
    _create(
        "absences",
        ["id"],
        {"id": sa.Integer, "driver": sa.Text, "first_day": sa.Date, "from_time": sa.Double, "reason": sa.Text},
        sa.Column("tanker", sa.Text(), sa.ForeignKey("tankers.code", name="fk_absences_tanker")),
        sa.Column("depot", sa.Text(), sa.ForeignKey("depots.code", name="fk_absences_depot")),
        sa.Column("last_day", sa.Date()),
        sa.Column("until_time", sa.Double()),
    )
    for table, columns in ("released_stops", ("day", "date")), ("deliveries", ("date", "order_date")):
        for column in columns:
            op.create_index(f"ix_{table}_{column}", table, [column])
    _fill_stops(op.get_bind())
    op.create_index("for_the_marks", "released_stops", ["number", "product", "date"])
    op.create_index("for_their_days", "released_orders", ["number", "product", "date"])
    _fill_deliveries(op.get_bind())
    op.drop_index("for_the_marks")
    op.drop_index("for_their_days")
    op.drop_table("outcomes")


def _add_stock() -> None:
    op.add_column("orders", sa.Column("tank", sa.Text(), nullable=False, server_default=""))
    op.add_column("orders", sa.Column("proposed", sa.Boolean(), nullable=False, server_default=sa.false()))
    _create(
        "tanks",
        ["id"],
        {"id": sa.Integer, "name": sa.Text, "capacity": sa.Integer, "reserve": sa.Integer, "min_drop": sa.Integer},
        sa.Column("station", sa.Text(), sa.ForeignKey("stations.code", name="fk_tanks_station"), nullable=False),
        sa.Column("product", sa.Text(), sa.ForeignKey("products.name", name="fk_tanks_product"), nullable=False),
        sa.Column("daily_sales", sa.Double()),
        sa.UniqueConstraint("station", "product", "name", name="uq_tanks_station"),
    )
    _create(
        "sales_changes",
        ["id"],
        {"id": sa.Integer, "first_day": sa.Date, "last_day": sa.Date, "per_cent": sa.Double, "reason": sa.Text},
        sa.Column("station", sa.Text(), sa.ForeignKey("stations.code", name="fk_sales_changes_station")),
        sa.Column("product", sa.Text(), sa.ForeignKey("products.name", name="fk_sales_changes_product")),
    )
    key = {"date": sa.Date, "station": sa.Text, "product": sa.Text, "tank": sa.Text}
    _create("sales", list(key), {**key, "litres": sa.Double})
    _create("readings", [*key, "time"], {**key, "time": sa.Double, "litres": sa.Double})


def _fill_stops(connection: sa.Connection) -> None:
    query = "SELECT day, plan FROM releases ORDER BY day"
    for day, plan in connection.exec_driver_sql(query).all():
        text = connection.exec_driver_sql("SELECT document FROM plan_documents WHERE plan = ?", (plan,)).scalar()
        found = connection.exec_driver_sql("SELECT number, product, date FROM released_orders WHERE day = ?", (day,))
        dates = {(number, product): date for number, product, date in found}
        try:
            stops = sorted(_stops_in(json.loads(text or ""), day))
        except (ValueError, TypeError, LookupError, OverflowError):
            continue  # a damaged document: its release does without stops
        if rows := [(day, dates[key], *key, *rest, start) for start, key, *rest in stops if key in dates]:
            columns = "day, date, number, product, tanker, trip, litres, start, crew"
            connection.exec_driver_sql(f"INSERT INTO released_stops ({columns}) VALUES ({'?, ' * 8}'')", rows)


def _stops_in(document: Any, day: str) -> Iterator[tuple[float, tuple[str, str], str, int, int]]:
    """Of a plan in format 1 or 2: the start, order, tanker, trip and litres."""
    for shift in (shift for shift in document["shifts"] if shift["date"] == day):
        for number, trip in enumerate(shift["trips"], 1):
            for stop in trip["stops"]:
                litres: Counter[tuple[str, str]] = Counter()
                for drop in stop["drops"]:
                    litres[str(drop["order"][0]), str(drop["order"][1])] += int(drop["litres"])
                start = float(stop["start"])
                if not abs(start) < 30 * DAY:
                    raise ValueError(start)
                yield from ((start, key, str(shift["tanker"]), number, amount) for key, amount in litres.items())


def _fill_deliveries(connection: sa.Connection) -> None:
    """A mark becomes a row for each stop. Where none is known, it is one for each released day, or for the order."""
    query = """
        SELECT m.date, m.number, m.product, m.state, coalesce(r.day, m.date), coalesce(s.start, 0),
            coalesce(t.code, ''), s.trip,
            coalesce(s.litres, r.litres, CASE WHEN c.litres > o.litres THEN 0 ELSE o.litres - coalesce(c.litres, 0) END)
        FROM outcomes m
        LEFT JOIN released_orders r USING (date, number, product)
        LEFT JOIN released_stops s ON (s.day, s.date, s.number, s.product) = (r.day, r.date, r.number, r.product)
        LEFT JOIN tankers t ON t.code = s.tanker
        LEFT JOIN orders o ON (o.date, o.number, o.product) = (m.date, m.number, m.product)
        LEFT JOIN carried_orders c ON (c.date, c.number, c.product) = (m.date, m.number, m.product)
        ORDER BY m.date, r.day, s.id
    """
    rows = []
    for date, number, product, state, day, start, tanker, trip, litres in connection.exec_driver_sql(query):
        if litres is not None:
            when = dt.date.fromisoformat(day) + dt.timedelta(days=start // DAY)
            rows.append((date, number, product, when.isoformat(), tanker, trip, litres * (state == "delivered")))
    if rows:
        columns = "order_date, number, product, date, tanker, trip, litres, notes"
        connection.exec_driver_sql(f"INSERT INTO deliveries ({columns}) VALUES ({'?, ' * 7}'')", rows)


def _create(table: str, key: list[str], required: dict[str, Any], *others: Any) -> None:
    columns = [sa.Column(name, kind(), nullable=False) for name, kind in required.items()]
    op.create_table(table, *columns, *others, sa.PrimaryKeyConstraint(*key, name=f"pk_{table}"))
