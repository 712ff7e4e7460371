"""What speaks for a table: a sheet's name, and the columns that it must have."""

import re
from pathlib import PurePath

from persistence.readers.sheet import Sheet
from persistence.tables.cells.kind import folded, plain
from persistence.tables.spellings import TABLE_NAMES

# For a sheet to be taken for a table without being named so, it needs one role of each group.
_ABOUT_A_PLACE = "latitude position address hours opens Mon Mon-Fri"
REQUIRED = {
    "Distances": ("origin", "target", "km minutes"),
    "Orders": ("station station_name number", "litres products litres_on"),
    "Tankers": ("code", "compartments compartment_size driver payload_kg shift_start shift max_hours days"),
    "Stations": ("code name", f"{_ABOUT_A_PLACE} stop_minutes allowed"),
    "Depots": ("code name", f"{_ABOUT_A_PLACE} loading_minutes"),
    "Products": ("name", "density adr_line"),
    "Supply": ("depot", "product"),
    "Crews": ("tanker", "driver"),
    "Settings": ("setting objective fuel_price", "value detour_factor average_speed"),
}
RECORDS = {"Deliveries": ("number", "litres planned"), "Absences": ("tanker driver depot", "first_day from_time day")}
STOCK = {
    "Sales changes": ("first_day", "per_cent"),
    "Readings": ("product tank", "litres"),
    "Sales": ("station product tank", "litres litres_on"),
    "Tanks": ("station", "product", "capacity"),
}
LINKING = "Supply", "Crews"  # their columns are also those of other tables, so they are told apart first


def named_table(sheet: Sheet) -> tuple[str, bool]:
    """The table that its name suggests, and whether that is all that the name says."""
    name = folded(sheet.name or PurePath(sheet.file).stem)
    if plain(name) in TABLE_NAMES["Sales changes"].split():
        return "Sales changes", True
    for text in name, folded(PurePath(sheet.file).stem):
        words = re.findall(r"[^\W\d_]+", text)
        found = [table for table, names in TABLE_NAMES.items() if set(words) & set(names.split())]
        found = [table for table in found if table not in STOCK] or [t for t in found if t != "Tanks"] or found
        if len(found := [table for table in found if table not in LINKING] or found) == 1:
            is_numbered = found == ["Distances"] or not re.search(r"\d", text)
            return found[0], text == name and len(words) == 1 and is_numbered
    return "", False
