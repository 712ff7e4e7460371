"""The ORM classes: the database's tables as they are today. A change here needs a migration."""

import datetime as dt
from functools import lru_cache, partial
from typing import Annotated, Any, ClassVar

from sqlalchemy import (
    BigInteger,
    Date,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    MetaData,
    Text,
    TypeDecorator,
    UniqueConstraint,
    false,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from persistence.database.errors import parsed
from persistence.tables.table import Table


class CheckedDate(TypeDecorator[Any]):
    """Tells a damaged date from an error of ours."""

    impl: Any = Date
    cache_ok = True

    def result_processor(self, dialect: Dialect, coltype: Any) -> Any:
        parse = super().result_processor(dialect, coltype)
        return parse and lru_cache(partial(parsed, parse))  # many rows share a date


class CheckedDateTime(CheckedDate):
    impl = DateTime
    cache_ok = True


class LocalTime(TypeDecorator[dt.datetime]):
    """Stored as UTC, since those who share a server may be in different time zones."""

    impl = CheckedDateTime
    cache_ok = True

    def process_bind_param(self, value: dt.datetime | None, dialect: Dialect) -> dt.datetime | None:
        return value and value.astimezone(dt.UTC).replace(tzinfo=None)

    def process_result_value(self, value: dt.datetime | None, dialect: Dialect) -> dt.datetime | None:
        return value and _local(value)


@lru_cache
def _local(utc: dt.datetime) -> dt.datetime:
    return utc.replace(tzinfo=dt.UTC).astimezone().replace(tzinfo=None)


class OptionalCode(TypeDecorator[str]):
    """A blank code is stored as NULL, which a foreign key allows."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value or None


Unique = Annotated[str, mapped_column(unique=True)]


class Base(DeclarativeBase):
    # A migration can alter a constraint only if it has a name.
    metadata = MetaData(
        naming_convention={"pk": "pk_%(table_name)s"}
        | {kind: f"{kind}_%(table_name)s_%(column_0_name)s" for kind in ("fk", "uq", "ix")}
    )
    type_annotation_map: ClassVar = {str: Text, float: Double, dt.date: CheckedDate, dt.datetime: CheckedDateTime}


class ListRow(Base):
    """A row of one of `columns.LISTS`, with an attribute for each of its columns."""

    __abstract__ = True
    id: Mapped[int] = mapped_column(primary_key=True)  # keeps the rows in the order in which they were entered


def model_of(table: Table) -> type[ListRow]:
    return next(m.class_ for m in Base.registry.mappers if m.class_.__tablename__ == table.field)


class SettingRow(Base):
    __tablename__ = "settings"
    name: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[str]


class NoteRow(Base):
    __tablename__ = "remembered"
    name: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[str]


class ProductRow(ListRow):
    __tablename__ = "products"
    name: Mapped[Unique]
    density: Mapped[float]
    adr_line: Mapped[str]


class PlaceRow(ListRow):
    __abstract__ = True
    code: Mapped[Unique]
    name: Mapped[str]
    address: Mapped[str]
    latitude: Mapped[float | None]
    longitude: Mapped[float | None]
    hours: Mapped[str]
    exactness: Mapped[str | None]


class DepotRow(PlaceRow):
    __tablename__ = "depots"
    loading_minutes: Mapped[float]
    bays: Mapped[int | None]


class SupplyRow(ListRow):
    __tablename__ = "supply"
    __table_args__ = (UniqueConstraint("depot", "product"),)
    depot: Mapped[str] = mapped_column(ForeignKey("depots.code"))
    product: Mapped[str] = mapped_column(ForeignKey("products.name"))
    price: Mapped[float | None]
    daily_limit: Mapped[int | None]


class StationRow(PlaceRow):
    __tablename__ = "stations"
    stop_minutes: Mapped[float]
    allowed: Mapped[str]
    notes: Mapped[str]
    phone: Mapped[str] = mapped_column(server_default="")


class CompartmentRow(Base):
    __tablename__ = "compartments"
    tanker: Mapped[str] = mapped_column(ForeignKey("tankers.code", ondelete="CASCADE"), primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    litres: Mapped[int]


class TankerRow(ListRow):
    __tablename__ = "tankers"
    code: Mapped[Unique]
    depot: Mapped[str] = mapped_column(ForeignKey("depots.code"))
    type: Mapped[str]
    driver: Mapped[str]
    metered: Mapped[bool]
    payload_kg: Mapped[float | None]
    pump_rate: Mapped[float | None]
    days: Mapped[str]
    shift_start: Mapped[float]
    shift_end: Mapped[float | None]
    max_hours: Mapped[float | None]
    max_driving_hours: Mapped[float | None]
    break_after_hours: Mapped[float | None]
    break_minutes: Mapped[float]
    min_trips: Mapped[int]
    max_trips: Mapped[int | None]
    max_stops: Mapped[int | None]
    full_loads: Mapped[bool]
    fixed_cost: Mapped[float]
    cost_per_km: Mapped[float]
    cost_per_hour: Mapped[float]
    empty_rate: Mapped[float]
    full_rate: Mapped[float | None]
    loads_at: Mapped[str] = mapped_column(server_default="")
    carries: Mapped[str] = mapped_column(server_default="")
    unbaffled: Mapped[bool] = mapped_column(server_default=false())
    language: Mapped[str] = mapped_column(server_default="")


class CrewRow(ListRow):
    __tablename__ = "crews"
    __table_args__ = (UniqueConstraint("tanker", "driver", "days"),)
    tanker: Mapped[str] = mapped_column(ForeignKey("tankers.code"))
    driver: Mapped[str]
    days: Mapped[str]
    shift_start: Mapped[float]
    shift_end: Mapped[float | None]
    language: Mapped[str] = mapped_column(server_default="")


class OrderRow(ListRow):
    __tablename__ = "orders"
    __table_args__ = (UniqueConstraint("number", "product"),)
    number: Mapped[str]
    station: Mapped[str] = mapped_column(ForeignKey("stations.code"))
    product: Mapped[str] = mapped_column(ForeignKey("products.name"))
    litres: Mapped[int]
    date: Mapped[dt.date] = mapped_column(index=True)
    window_from: Mapped[float | None]
    window_to: Mapped[float | None]
    priority: Mapped[str]
    split: Mapped[bool]
    min_litres: Mapped[int | None]
    one_of: Mapped[str]
    depot: Mapped[str | None] = mapped_column(OptionalCode, ForeignKey("depots.code"))
    load_after: Mapped[float | None]
    notes: Mapped[str]
    max_litres: Mapped[int | None]
    together: Mapped[bool] = mapped_column(server_default=false())
    last_date: Mapped[dt.date | None] = mapped_column(index=True)
    tank: Mapped[str] = mapped_column(server_default="")
    proposed: Mapped[bool] = mapped_column(server_default=false())


class DeliveredRow(ListRow):
    """Has no foreign key, like the other records of what became of an order."""

    __tablename__ = "deliveries"
    number: Mapped[str]
    product: Mapped[str]
    litres: Mapped[int]
    date: Mapped[dt.date] = mapped_column(index=True)
    time: Mapped[float | None]
    tanker: Mapped[str]
    notes: Mapped[str]
    trip: Mapped[int | None]
    order_date: Mapped[dt.date] = mapped_column(index=True)
    recorded_by: Mapped[str | None]
    recorded_at: Mapped[dt.datetime | None] = mapped_column(LocalTime)


class AbsenceRow(ListRow):
    __tablename__ = "absences"
    tanker: Mapped[str | None] = mapped_column(OptionalCode, ForeignKey("tankers.code"))
    driver: Mapped[str]
    depot: Mapped[str | None] = mapped_column(OptionalCode, ForeignKey("depots.code"))
    first_day: Mapped[dt.date]
    from_time: Mapped[float]
    last_day: Mapped[dt.date | None]
    until_time: Mapped[float | None]
    reason: Mapped[str]


class TankRow(ListRow):
    __tablename__ = "tanks"
    __table_args__ = (UniqueConstraint("station", "product", "name"),)
    station: Mapped[str] = mapped_column(ForeignKey("stations.code"))
    product: Mapped[str] = mapped_column(ForeignKey("products.name"))
    name: Mapped[str]
    capacity: Mapped[int]
    reserve: Mapped[int]
    daily_sales: Mapped[float | None]
    min_drop: Mapped[int]


class SalesChangeRow(ListRow):
    __tablename__ = "sales_changes"
    station: Mapped[str | None] = mapped_column(OptionalCode, ForeignKey("stations.code"))
    product: Mapped[str | None] = mapped_column(OptionalCode, ForeignKey("products.name"))
    first_day: Mapped[dt.date]
    last_day: Mapped[dt.date]
    per_cent: Mapped[float]
    reason: Mapped[str]


class HistoryRow(Base):
    """The key begins with the date, since rows are read by days. `history.has_orphans` stands in for a foreign key."""

    __abstract__ = True
    date: Mapped[dt.date] = mapped_column(primary_key=True, sort_order=-1)
    station: Mapped[str] = mapped_column(primary_key=True, sort_order=-1)
    product: Mapped[str] = mapped_column(primary_key=True, sort_order=-1)
    tank: Mapped[str] = mapped_column(primary_key=True, sort_order=-1)
    litres: Mapped[float]


class ReadingRow(HistoryRow):
    __tablename__ = "readings"
    time: Mapped[float] = mapped_column(primary_key=True)


class SaleRow(HistoryRow):
    __tablename__ = "sales"


class DistanceRow(Base):
    """All the pairs that start at one place. A row for each pair would make a million rows of 1,000 places."""

    __tablename__ = "distances"
    number: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    place: Mapped[Unique]
    pairs: Mapped[bytes]  # as `domain.model.distances.PAIR`, with places given by `number`


class PlanDocumentRow(Base):
    """Apart from `plans`, so that listing those reads little."""

    __tablename__ = "plan_documents"
    plan: Mapped[int] = mapped_column(ForeignKey("plans.id", ondelete="CASCADE"), primary_key=True)
    text: Mapped[str] = mapped_column("document")


class PlanRow(Base):
    __tablename__ = "plans"
    number: Mapped[int] = mapped_column("id", primary_key=True)  # never given twice, since route sheets show it
    made: Mapped[dt.datetime]
    first_day: Mapped[dt.date]
    last_day: Mapped[dt.date]
    objective: Mapped[str]
    method: Mapped[str]
    km: Mapped[float]
    cost: Mapped[float]
    unserved: Mapped[int]
    trips: Mapped[int]
    tankers: Mapped[int]
    broken: Mapped[int]
    based_on: Mapped[int | None]
    was_released: Mapped[bool]
    version: Mapped[int]


class OrderLineRow(Base):
    """Has no foreign key: what became of an order stays on record when its row is replaced."""

    __abstract__ = True
    date: Mapped[dt.date] = mapped_column(primary_key=True)
    number: Mapped[str] = mapped_column(primary_key=True)
    product: Mapped[str] = mapped_column(primary_key=True)


class ReleasedOrderRow(OrderLineRow):
    __tablename__ = "released_orders"
    day: Mapped[dt.date] = mapped_column(ForeignKey("releases.day", ondelete="CASCADE"), primary_key=True)
    litres: Mapped[int]


class ReleaseRow(Base):
    __tablename__ = "releases"
    day: Mapped[dt.date] = mapped_column(primary_key=True)
    plan: Mapped[int] = mapped_column(ForeignKey("plans.id"))
    released_by: Mapped[str | None]
    released_at: Mapped[dt.datetime | None] = mapped_column(LocalTime)


class ReleasedStopRow(Base):
    __tablename__ = "released_stops"
    id: Mapped[int] = mapped_column(primary_key=True)  # keeps an order's stops in order of time
    day: Mapped[dt.date] = mapped_column(ForeignKey("releases.day", ondelete="CASCADE"), index=True)
    date: Mapped[dt.date] = mapped_column(index=True)
    number: Mapped[str]
    product: Mapped[str]
    tanker: Mapped[str]
    crew: Mapped[str]
    trip: Mapped[int | None]
    start: Mapped[float | None]
    litres: Mapped[int]


class OdometerRow(Base):
    __tablename__ = "odometers"
    date: Mapped[dt.date] = mapped_column(primary_key=True)
    tanker: Mapped[str] = mapped_column(primary_key=True)
    crew: Mapped[str] = mapped_column(primary_key=True)
    km: Mapped[float]


class DroppedOrderRow(OrderLineRow):
    __tablename__ = "dropped_orders"
    litres: Mapped[int]


class CarriedOrderRow(OrderLineRow):
    __tablename__ = "carried_orders"
    new_number: Mapped[str]
    new_date: Mapped[dt.date]
    litres: Mapped[int]


class WriteRow(Base):
    __tablename__ = "writes"
    version: Mapped[int] = mapped_column(BigInteger, primary_key=True, autoincrement=False)
    number: Mapped[int]  # counts them
    token: Mapped[str | None] = mapped_column(unique=True)
    who: Mapped[str]
    at: Mapped[dt.datetime] = mapped_column(LocalTime)
    touched: Mapped[str]  # JSON, as `write_log.Touched`
    result: Mapped[str]  # JSON: the numbers and versions that its plans were given
