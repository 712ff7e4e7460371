"""Everything that an office keeps."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from domain.model.accounts import Delivered
from domain.model.crews import Absence, Crew
from domain.model.distances import Distances
from domain.model.fleet import Tanker
from domain.model.hours import DateRange
from domain.model.orders import Order, Product
from domain.model.places import Depot, Station, Supply
from domain.model.progress import Progress
from domain.model.settings import Settings
from domain.model.tanks import Reading, Sale, SalesChange, Tank


@dataclass(frozen=True)
class Tables:
    settings: Settings = Settings()
    products: tuple[Product, ...] = ()
    depots: tuple[Depot, ...] = ()
    stations: tuple[Station, ...] = ()
    tankers: tuple[Tanker, ...] = ()
    orders: tuple[Order, ...] = ()
    distances: Distances = field(default_factory=Distances)
    progress: Progress = field(default_factory=Progress)
    remembered: Mapping[str, str] = field(default_factory=dict)  # the program's own notes, such as files' layouts
    span: DateRange | None = None  # if given, the orders of other days and what became of them have not been read
    supply: tuple[Supply, ...] = ()
    crews: tuple[Crew, ...] = ()
    absences: tuple[Absence, ...] = ()
    deliveries: tuple[Delivered, ...] = ()
    tanks: tuple[Tank, ...] = ()
    readings: tuple[Reading, ...] = ()
    sales: tuple[Sale, ...] = ()
    sales_changes: tuple[SalesChange, ...] = ()

    def __post_init__(self) -> None:
        if self.progress.deliveries is not self.deliveries:
            object.__setattr__(self, "progress", replace(self.progress, deliveries=self.deliveries))

    @property
    def is_empty(self) -> bool:
        return not (self.products or self.depots or self.stations or self.tankers or self.orders)

    def with_rows(self, name: str, rows: Iterable[Any]) -> "Tables":
        """In place of the list that the field of this name holds."""
        lists: dict[str, Any] = {name: tuple(rows)}
        return replace(self, **lists)

    def with_notes(self, notes: Mapping[str, str]) -> "Tables":
        """Itself, if it remembers these already."""
        is_known = notes.items() <= self.remembered.items()
        return self if is_known else replace(self, remembered={**self.remembered, **notes})

    def for_days(self, first: dt.date, last: dt.date) -> "Tables":
        return replace(self, orders=tuple(o for o in self.orders if o.is_within((first, last))))
