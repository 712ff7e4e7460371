"""What each table's rows are called. Whole phrases, since other languages inflect a noun and the words round it."""

from domain.messages import msg
from persistence.tables.table import Table

# The heading of a new row's form, and one row as the object of Add, Change, Edit and Delete.
_NAMES = {
    "products": (msg("New product"), msg("product {name}")),
    "depots": (msg("New depot"), msg("depot {name}")),
    "stations": (msg("New station"), msg("station {name}")),
    "tankers": (msg("New tanker"), msg("tanker {name}")),
    "supply": (msg("New supply"), msg("supply {name}")),
    "crews": (msg("New crew"), msg("crew {name}")),
    "orders": (msg("New order"), msg("order {name}")),
    "deliveries": (msg("New delivery"), msg("delivery {name}")),
    "absences": (msg("New absence"), msg("absence {name}")),
    "tanks": (msg("New tank"), msg("tank {name}")),
    "readings": (msg("New reading"), msg("reading {name}")),
    "sales": (msg("New sales"), msg("sales {name}")),
    "sales_changes": (msg("New sales change"), msg("sales change {name}")),
    "distances": (msg("New distance"), msg("distance {name}")),
}


def new_row(table: Table) -> str:
    return str(_NAMES[table.field][0])


def one_row(table: Table, name: str) -> str:
    return str(_NAMES[table.field][1].format(name=name))
