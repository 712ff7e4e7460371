"""The distances as rows. There can be millions, so they are searched and sorted in their array."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.services.places.distance_summary import DistanceSummary
from app.window.tables.editors.fields import GridField
from app.window.tables.grid.listing import Listing, Positions
from domain.distances.coverage import Suspicion
from domain.model import Distance, Distances
from domain.model.distances import pair_keys
from persistence.tables.table import Table

_ARRAYS = "origin", "target", "km", "minutes", "source", "age"


@dataclass(frozen=True)
class Pair(Distance):
    """With what the summary says of it."""

    doubt: tuple[Suspicion, float] | None = field(default=None, compare=False)


class DistanceListing(Listing):
    """Its fields are those of `_ARRAYS`, and then the doubt."""

    def __init__(
        self, table: Table, stored: Distances, fields: Sequence[GridField], summary: DistanceSummary | None
    ) -> None:
        super().__init__(table, stored, fields)
        self.summary = summary if summary and summary.tables.distances is stored else None

    def __getitem__(self, row: int) -> Pair:
        at, summary = self.order.item(row), self.summary
        kind = summary.suspicions.item(at) if summary else 0
        doubt = (Suspicion(kind), summary.grounds.item(at)) if summary and kind else None
        return Pair(**vars(self.stored[at]), doubt=doubt)

    def distinct(self, at: int) -> tuple[list[Any], Positions]:
        return list(self.stored.codes), self.stored.pairs[_ARRAYS[at]]

    def is_searched(self, field: GridField) -> bool:
        """Only places: 007 would otherwise find every distance of 1007 km."""
        return field.column is not None and not field.is_figure

    def ranks(self, at: int) -> NDArray[np.float64]:
        if self.is_searched(self.fields[at]):
            return super().ranks(at)
        if at < len(_ARRAYS):
            return np.asarray(self.stored.pairs[_ARRAYS[at]], float)
        kinds = self.summary.suspicions if self.summary else np.zeros(len(self.stored))
        return np.where(kinds > 0, kinds.astype(float), np.nan)

    def find(self, rows: Sequence[Any]) -> list[int]:
        index, keys = {code: at for at, code in enumerate(self.stored.codes)}, pair_keys(self.stored.pairs)
        wanted = [index.get(row.origin, -1) << 32 | index.get(row.target, -1) for row in rows]
        found = np.flatnonzero(np.isin(keys, wanted))
        positions = dict(zip(keys[found].tolist(), found.tolist(), strict=True))
        return [positions.get(key, -1) for key in wanted]

    def follow(self, earlier: Listing, positions: Sequence[int]) -> list[int]:
        """Routing moves pairs about, so where they stood says nothing."""
        if positions and earlier.stored.pairs is not self.stored.pairs:
            positions = self.find([earlier.stored[at] for at in positions])
        return self.rows_of(positions)
