"""Tells tanks, readings and sales from each other, and from orders, which have much the same columns."""

import re
from collections.abc import Sequence

from persistence.importing.layouts.columns.product_columns import product_column
from persistence.importing.layouts.roles import STRONG, match_header
from persistence.tables.cells.kind import folded, plain
from persistence.tables.name_matching import NameIndex

ULLAGE = re.compile(r"ullage|freiraum|leerraum|freivolumen|wolnapojemnosc|wolnemiejsce|wolnaobjetosc")
_CORRECTED = re.compile(r"\btc\b|^tcvol|15 ?°? ?c?\b|[lv]15|\bnet(?:to)?\b|kompens|compens|correct")
_OF_A_DELIVERY = re.compile(r"^(?:order|deliver|zamow|dostaw|dostarcz|bestell|liefer|geliefert|auftrag)|dostawy$")
_ASKED_FOR = "qty", "quantity"
_GAUGED = "water", "woda", "wasser", "height", "wysokosc", "hohe", "fullhohe"


def is_corrected(header: str) -> bool:
    """To 15 °C, which is not what the tank holds."""
    return bool(_CORRECTED.search(folded(header)))


def is_of_a_gauge(header: str) -> bool:
    """One of the other figures that a gauge prints."""
    return bool(ULLAGE.search(plain(header))) or plain(header).startswith(
        (*_GAUGED, "temp", "tcvol", "objetosctc", "inches", "deg")
    )


def speaks_of_orders(headers: Sequence[str]) -> bool:
    roles = (match for header in headers if header and (match := match_header("Orders", header)))
    has_number = any(match.role in ("number", "priority") and match.strength >= STRONG for match in roles)
    return has_number or any(_OF_A_DELIVERY.search(plain(header)) for header in headers)


def shows_table(table: str, headers: Sequence[str], roles: Sequence[str], known: NameIndex) -> bool:
    """Whether the headers alone show that it is this table, whose `roles` they have."""
    as_orders = [(match_header("Orders", text) or product_column(known, [text])) if text else None for text in headers]
    ordered = [at for at, match in enumerate(as_orders) if match and match.role.startswith("litres")]
    if any(not roles[at] and not is_corrected(headers[at]) for at in ordered):
        return False
    if table == "Tanks":
        places = (match_header("Stations", header) for header in headers if header)
        is_other = any(match and match.role in ("latitude", "position") for match in places)
        return not is_other and not any(match and match.role == "date" for match in as_orders)
    if table == "Sales changes":
        return True
    if "litres" not in roles:
        return False
    if table == "Readings" and any(ULLAGE.search(plain(text)) or plain(text).startswith(_GAUGED) for text in headers):
        return roles.count("litres") == 1 and not any(plain(headers[at]).startswith(_ASKED_FOR) for at in ordered)
    own = [at for at, role in enumerate(roles) if role == "litres"]
    if not all((match := match_header(table, headers[at])) and match.role == "litres" for at in own):
        return False  # such as a column that the user has called Litres
    is_named = any(plain(text).startswith(("salesdate", "businessda", "datasprzedazy", "verkaufs")) for text in headers)
    return not set(own) & set(ordered) or (table == "Sales" and is_named and "tank" in roles)
