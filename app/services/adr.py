"""Suggested dangerous goods descriptions. Nothing here is printed until the user has confirmed it."""

import re
from collections.abc import Mapping
from dataclasses import replace

from domain.model import Tables
from persistence.tables.cells.kind import folded
from persistence.tables.name_matching import fuel_family

# The first that matches counts, so that heating diesel is not taken for diesel.
_LINES = {
    r"adblue|urea|mocznik": "Not dangerous goods under ADR",
    r"jet|avgas|e85|ethanol|etanol|b100|fame|heavy|ciezki|schwer|cng|lng": "",  # these have other numbers, or none
    r"lpg|autoga[sz]|propan|butan": "UN 1965 HYDROCARBON GAS MIXTURE, LIQUEFIED, N.O.S. (LPG), 2.1, (B/D)",
    r"kerosene|kerosin|paraffin|nafta": "UN 1223 KEROSENE, 3, III, (D/E)",
    r"heating|opalow|heizo|grzewcz": "UN 1202 HEATING OIL, LIGHT, 3, III, (D/E)",
    r"diesel|napedow|\bon\b|gas ?oil": "UN 1202 DIESEL FUEL, 3, III, (D/E)",
    r"petrol|gasoline|benz[iy]n|unleaded|\bsuper|\bpb|\be10\b|(?<!\d)9[58](?!\d)": "UN 1203 PETROL, 3, II, (D/E)",
}


def suggestion(product: str) -> str:
    """Empty if the name does not tell."""
    text = f"{folded(product)} {fuel_family(product)}"
    return next((line for words, line in _LINES.items() if re.search(words, text)), "")


def with_lines(tables: Tables, lines: Mapping[str, str]) -> Tables:
    products = (replace(each, adr_line=lines[each.name]) if each.name in lines else each for each in tables.products)
    return replace(tables, products=tuple(products))
