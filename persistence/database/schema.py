"""The database's tables as they are today. A change here needs a migration."""

from typing import Any

from sqlalchemy import (
    Boolean,
    Column,
    Date,
    DateTime,
    Double,
    ForeignKey,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
)

REVISION = "0004"

# SQLite can alter a constraint only if it has a name.
metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
    }
)


def _id() -> Column[int]:
    """Also keeps the rows in the order in which they were entered."""
    return Column("id", Integer, primary_key=True)


def _filled(kind: Any, *names: str) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False) for name in names]


def _optional(kind: Any, *names: str) -> list[Column[Any]]:
    return [Column(name, kind) for name in names]


def _place() -> list[Column[Any]]:
    code: Column[str] = Column("code", Text, nullable=False, unique=True)
    return [
        _id(),
        code,
        *_filled(Text, "name", "address", "hours"),
        *_optional(Double, "latitude", "longitude"),
    ]


settings = Table("settings", metadata, Column("name", Text, primary_key=True), *_filled(Text, "value"))
remembered = Table("remembered", metadata, Column("name", Text, primary_key=True), *_filled(Text, "value"))
products = Table(
    "products",
    metadata,
    _id(),
    Column("name", Text, nullable=False, unique=True),
    *_filled(Double, "density"),
    *_filled(Text, "adr_line"),
)
depots = Table("depots", metadata, *_place(), *_filled(Double, "loading_minutes"))
stations = Table("stations", metadata, *_place(), *_filled(Double, "stop_minutes"), *_filled(Text, "allowed", "notes"))
tankers = Table(
    "tankers",
    metadata,
    _id(),
    Column("code", Text, nullable=False, unique=True),
    Column("depot", Text, ForeignKey("depots.code"), nullable=False),
    *_filled(Text, "type", "driver", "days"),
    *_filled(Boolean, "metered", "full_loads"),
    *_filled(Integer, "min_trips"),
    *_optional(Integer, "max_trips", "max_stops"),
    *_filled(Double, "shift_start", "break_minutes", "fixed_cost", "cost_per_km", "cost_per_hour", "empty_rate"),
    *_optional(Double, "payload_kg", "pump_rate", "shift_end", "full_rate"),
    *_optional(Double, "max_hours", "max_driving_hours", "break_after_hours"),
)
compartments = Table(
    "compartments",
    metadata,
    Column("tanker", Text, ForeignKey("tankers.code", ondelete="CASCADE"), primary_key=True),
    Column("number", Integer, primary_key=True),
    *_filled(Integer, "litres"),
)
orders = Table(
    "orders",
    metadata,
    _id(),
    *_filled(Text, "number"),
    Column("product", Text, ForeignKey("products.name"), nullable=False),
    Column("station", Text, ForeignKey("stations.code"), nullable=False),
    Column("depot", Text, ForeignKey("depots.code")),
    Column("date", Date, nullable=False, index=True),
    *_filled(Integer, "litres"),
    *_optional(Integer, "min_litres"),
    *_optional(Double, "window_from", "window_to", "load_after"),
    *_filled(Text, "priority", "one_of", "notes"),
    *_filled(Boolean, "split"),
    UniqueConstraint("number", "product"),
)
# One row for each place, since a row for each pair would make a large matrix take many seconds.
# `pairs` holds the pairs that start there, as `domain.distances.PAIR`, with places given by `number`.
distances = Table(
    "distances",
    metadata,
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("place", Text, nullable=False, unique=True),
    *_filled(LargeBinary, "pairs"),
)
plans = Table(
    "plans",
    metadata,
    _id(),
    *_filled(DateTime, "made"),
    *_filled(Date, "first_day", "last_day"),
    *_filled(Text, "objective", "method"),
    *_filled(Double, "km", "cost"),
    *_filled(Integer, "unserved", "trips", "tankers", "broken"),
    *_optional(Integer, "based_on"),
    *_filled(Boolean, "was_released"),
    *_filled(Integer, "version"),  # raised by each change, so that one from another copy of the program is noticed
    sqlite_autoincrement=True,  # a number printed on a route sheet is never given to another plan
)
# Apart from `plans`, so that listing those reads little.
plan_documents = Table(
    "plan_documents",
    metadata,
    Column("plan", Integer, ForeignKey("plans.id", ondelete="CASCADE"), primary_key=True),
    *_filled(Text, "document"),
)


def _line() -> list[Column[Any]]:
    """Not a foreign key: what became of an order stays on record when its row is replaced."""
    names = ("date", Date), ("number", Text), ("product", Text)
    return [Column(name, kind, primary_key=True) for name, kind in names]


releases = Table(
    "releases",
    metadata,
    Column("day", Date, primary_key=True),
    Column("plan", Integer, ForeignKey("plans.id"), nullable=False),
)
released_orders = Table(
    "released_orders",
    metadata,
    Column("day", Date, ForeignKey("releases.day", ondelete="CASCADE"), primary_key=True),
    *_line(),
    *_filled(Integer, "litres"),
)
outcomes = Table("outcomes", metadata, *_line(), *_filled(Text, "state"))
carried_orders = Table(
    "carried_orders",
    metadata,
    *_line(),
    *_filled(Text, "new_number"),
    *_filled(Date, "new_date"),
    *_filled(Integer, "litres"),
)
