"""The distances. There can be millions, so they are searched and sorted in their array."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.jobs.keeping import names_for
from app.window.desk import Desk
from app.window.parts import label, number
from app.window.tables.fields import Field, stored_field
from app.window.tables.listing import Listing, Positions
from app.window.tables.rows_page import RowsPage
from persistence.tables.table import Column, Table


class DistanceListing(Listing):
    def distinct(self, at: int) -> tuple[list[Any], Positions]:
        return list(self.stored.codes), self._array(at)

    def is_searched(self, field: Field) -> bool:
        """Only places: 007 would otherwise find every distance of 1007 km."""
        return not field.is_figure

    def ranks(self, at: int) -> NDArray[np.float64]:
        return self._array(at) if self.fields[at].is_figure else super().ranks(at)

    def find(self, rows: Sequence[Any]) -> list[int]:
        index, pairs = {code: at for at, code in enumerate(self.stored.codes)}, self.stored.pairs
        wanted = [index.get(row.origin, -1) << 32 | index.get(row.target, -1) for row in rows]
        keys = pairs["origin"].astype(np.int64) << 32 | pairs["target"]
        found = np.flatnonzero(np.isin(keys, wanted))
        positions = dict(zip(keys[found].tolist(), found.tolist(), strict=True))
        return [positions.get(key, -1) for key in wanted]

    def _array(self, at: int) -> Any:
        return self.stored.pairs[self.table.columns[at].field]


class DistancesPage(RowsPage):
    def __init__(self, desk: Desk, table: Table) -> None:
        super().__init__(desk, table)
        self.search.setPlaceholderText(self.tr("Search places (Ctrl+F)"))
        self.note = label(style="muted")
        self.filters.addSpacing(6)
        self.filters.addWidget(self.note)

    def fields(self, columns: list[Column]) -> list[Field]:
        return [stored_field(self.table, c, names=names_for(c, self.desk.tables), decimals=1) for c in columns]

    def listing(self, fields: list[Field]) -> Listing:
        return DistanceListing(self.table, self.desk.tables.distances, fields)

    def update_texts(self) -> None:
        super().update_texts()
        settings = self.desk.tables.settings
        self.note.setText(
            self.tr("Where there is no distance, a plan takes the straight line × {factor}, at {speed} km/h.").format(
                factor=number(settings.detour_factor, None), speed=number(settings.average_speed, None)
            )
        )
