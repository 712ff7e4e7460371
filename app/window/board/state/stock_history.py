"""The readings and sales that one view works from."""

from collections.abc import Callable
from dataclasses import replace

from app.window.session import BackgroundWorker, TablesModel, TaskQueue
from domain.model import DateRange, Tables


class StockHistory:
    """The board and the Stock screen want different days, so each keeps its own, and neither is read again."""

    def __init__(self, tables: TablesModel, tasks: TaskQueue) -> None:
        self._tables, self._read = tables, Tables()
        self._read_for: tuple[DateRange | None, int] = None, 0
        self._worker = BackgroundWorker(tasks, tables)

    def load(self, days: DateRange, then: Callable[[Tables], object], may_wait: bool = False) -> None:
        """Hands over the current tables, with the history that bears on these days.

        With `may_wait`, what only others have changed is read again without making the window busy.
        """

        def loaded(read: Tables) -> None:
            self._read_for, self._read = (days, self._tables.stock_version), read
            then(replace(self._tables.current, readings=read.readings, sales=read.sales))

        known_days, version = self._read_for
        self._worker.cancel()
        if self._read_for == (days, self._tables.stock_version):
            loaded(self._read)
        elif may_wait and known_days == days and version >= self._tables.own_stock_version:
            self._tables.reread_stock(self._worker, lambda store: store.with_stock(Tables(), days), loaded)
        else:
            self._tables.load_stock(loaded, days)
