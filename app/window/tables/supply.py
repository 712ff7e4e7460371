"""The supply, with its depots' names, and its prices to the same decimals so that they can be compared."""

from app.window.tables.editors.fields import GridField, stored_field
from app.window.tables.rows_page import RowsPage
from persistence.tables.table import Column

_DECIMALS = range(2, 7)


class SupplyPage(RowsPage):
    def fields(self, columns: list[Column]) -> list[GridField]:
        tables = self.tables.current
        prices = {row.price for row in tables.supply if row.price}
        decimals = next((n for n in _DECIMALS if all(round(price, n) == price for price in prices)), _DECIMALS[-1])
        names = {depot.code: depot.name for depot in tables.depots}
        options: dict[str, dict[str, object]] = {"depot": {"names": names}, "price": {"decimals": decimals}}
        return [stored_field(self.table, column, **options.get(column.field, {})) for column in columns]
