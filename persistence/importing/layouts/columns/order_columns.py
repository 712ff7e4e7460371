"""Recognises the columns of an order list by their cells and by single words, where no known header does."""

from persistence.importing.layouts.columns.column_sample import ColumnSample, Samples, names_a_quantity, words_of
from persistence.importing.layouts.columns.product_columns import grade_column
from persistence.importing.layouts.roles import CHOSEN, DOUBTFUL, PRODUCT_LITRES, STRONG, WEAK, Match, roles_of
from persistence.tables import order_facts
from persistence.tables.cells.kind import plain
from persistence.tables.name_matching import NameIndex, fuel_family


def refine_orders(columns: Samples, known: NameIndex, title: str) -> None:
    """Changes the columns' matches. `title` is what stands above the headers."""
    if order_facts.are_among([plain(column.header) for column in columns]):
        facts = {plain(title.english) for title in order_facts.TITLES}
        for column in (column for column in columns if plain(column.header) in facts and column.strength < CHOSEN):
            column.match = Match("", CHOSEN)
    _drop_misfits(columns)
    _find_products(columns, known)
    _find_date_range(columns)
    _find_dates(columns)
    _find_states(columns)
    if not _having(columns, "station", "station_name"):
        for column in _free(columns):
            is_other = column.counts_rows or column.is_named_a_quantity or column.says("document", "money")
            if not is_other and column.mostly(known.stations.find):
                column.match = Match("station", DOUBTFUL)
    _find_litres(columns, title)
    if not _having(columns, "number"):
        for column in _free(columns):
            is_other = column.is_named_a_quantity or column.has_dates or column.says("money", "contact", "date")
            is_named = column.says("document") and (column.says("id") or column.mostly(lambda text: len(text) > 5))
            if is_named and column.has_codes and not is_other:
                column.match = Match("number", DOUBTFUL)
                break


def _free(columns: Samples) -> list[ColumnSample]:
    return [column for column in columns if column.match is None and column.cells]


def _having(columns: Samples, *roles: str) -> list[ColumnSample]:
    return [column for column in columns if column.role in roles]


def _drop_misfits(columns: Samples) -> None:
    """“Delivery” may head a document's number, and “Confirmed” a quantity, a date or nothing at all."""
    is_wide = any(column.role.startswith(PRODUCT_LITRES) for column in columns)
    for column in (column for column in columns if column.strength < CHOSEN):
        if column.role == "max_litres" and is_wide:  # it cannot be each product's
            column.match = None
        elif not column.match and plain(column.header) in ("razem", "lacznie") and not column.figures:  # else a total
            column.match = Match("together", WEAK) if column.has_flags else None
        elif (column.role == "confirmed" and not column.has_flags) or (
            column.role == "cancelled" and max(column.figures, default=0) >= 100
        ):
            column.match = None
        elif column.role == "date" and column.strength < STRONG and len(_having(columns, "date")) > 1:
            column.match = column.match if column.reads_as(roles_of("Orders")["date"].kind) else None


def _find_products(columns: Samples, known: NameIndex) -> None:
    def has_products(column: ColumnSample) -> bool:
        return column.mostly(lambda text: known.products.find(text) or fuel_family(text))

    if any(column.role.startswith(PRODUCT_LITRES) for column in columns):
        for column in (column for column in _free(columns) if column.figures):
            column.match = grade_column(column.header)
        return
    if not any(map(has_products, _having(columns, "product"))):
        for column in *_free(columns), *(c for c in _having(columns, "station_name") if c.strength == WEAK):
            if not column.figures and has_products(column):
                column.match = Match("product", DOUBTFUL)
    for column in _having(columns, "product"):
        is_item = plain(column.header) == "item" and column.strength < CHOSEN and column.mostly(str.isdecimal)
        if is_item and len(_having(columns, "product")) > 1 and not has_products(column):
            column.match = Match("line", STRONG)


def _find_date_range(columns: Samples) -> None:
    """A “Date to” may also be the day on which a window closes, and a “Latest delivery date” the only date."""
    dated = [column for column in columns if column.strength < CHOSEN and column.has_dates]
    of_delivery = [column for column in dated if column.says("delivery") and not column.says("other date")]
    for column in _having(of_delivery, "last_date") if len(of_delivery) == 1 else ():
        column.match = None
    if _having(columns, "last_date", "window", "window_from"):
        return
    for column in _having(dated, "window_to") if _having(columns, "date") else ():
        if not any(":" in text.removesuffix(":00").removesuffix("00:00") for text in column.texts):
            column.match = Match("last_date", DOUBTFUL)
    ends = [c for c in _free(dated) if c.says("date", "delivery") and not c.says("other date", "ordering")]
    firsts, lasts = ([column for column in ends if column.says(end)] for end in ("range start", "range end"))
    if len(firsts) == len(lasts) == 1 and firsts != lasts and not _having(columns, "date", "window_to"):
        firsts[0].match, lasts[0].match = Match("date", STRONG), Match("last_date", DOUBTFUL)


def _find_dates(columns: Samples) -> None:
    """Of several dates, that of delivery is the one."""
    dated = [c for c in columns if (c.match is None or c.role == "date") and c.strength < CHOSEN and c.has_dates]
    possible = [column for column in dated if not column.says("money", "past", "cancelled")]
    of_delivery = [column for column in possible if column.says("delivery") and not column.says("other date")]
    chosen = [column for column in of_delivery if column.strength == STRONG] or of_delivery
    for column in dated if chosen else ():
        column.match = Match("date", STRONG) if column in chosen else None


def _find_states(columns: Samples) -> None:
    for column in _free(columns):
        if column.says("money", "contact", "negation") or len(words_of(column.header)) > 4:
            continue
        if column.has_flags and column.says("cancelled") != column.says("confirmed"):
            column.match = Match("cancelled" if column.says("cancelled") else "confirmed", DOUBTFUL)
        elif column.has_states and column.says("status") and not _having(columns, "status"):
            column.match = Match("status", DOUBTFUL)


def _find_litres(columns: Samples, title: str) -> None:
    if not any(column.role.startswith("litres") for column in columns):
        is_pivot = names_a_quantity(title)
        for column in (column for column in _free(columns) if column.figures):
            is_named = column.is_named_a_quantity or (is_pivot and column.says("total"))
            if is_named and not column.says("money", "stock", "past", "limit", "cancelled"):
                column.match = Match("litres", DOUBTFUL, column.volume_unit)
    if not _having(columns, "unit") and (amounts := _having(columns, "litres")):
        found = [c for c in _free(columns) if c.has_units and not c.says("money", "weight", "stock")]
        main = max(amounts, key=lambda column: column.strength)
        beside = [column for column in found if column.at == main.at + 1]
        # Any other may be the unit of another column, and is asked about.
        if beside or (len(found) == 1 and not columns[found[0].at - 1].figures):
            (beside or found)[0].match = Match("unit", WEAK)
