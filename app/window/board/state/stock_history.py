"""The readings and sales that one view works from."""

from collections.abc import Callable
from dataclasses import replace

from app.window.session import TablesModel
from domain.model import DateRange, Tables


class StockHistory:
    """The board and the Stock screen want different days, so each keeps its own, and neither is read again."""

    def __init__(self, tables: TablesModel) -> None:
        self._tables, self._read = tables, Tables()
        self._read_for: object = None

    def load(self, days: DateRange, then: Callable[[Tables], object]) -> None:
        """Hands over the current tables, with the history that bears on these days."""

        def loaded(tables: Tables) -> None:
            self._read_for, self._read = (days, self._tables.stock_version), tables
            then(tables)

        if self._read_for == (days, self._tables.stock_version):
            then(replace(self._tables.current, readings=self._read.readings, sales=self._read.sales))
        else:
            self._tables.load_stock(loaded, days)
