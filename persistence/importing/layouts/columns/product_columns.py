"""Recognises the headers of an order list that has a column for each product, or for each day."""

import re
from collections.abc import Sequence

from persistence.importing.layouts.columns.column_sample import mentions, names_a_quantity
from persistence.importing.layouts.roles import (
    PRODUCT_LITRES,
    STRONG,
    Match,
    bare_header,
    stated_unit,
    without_multiplier,
)
from persistence.tables.cells.dates import date_readings
from persistence.tables.cells.kind import folded
from persistence.tables.cells.units import VOLUME, header_forms
from persistence.tables.name_matching import NameIndex, fuel_family

_ORDERED = "quantity|qty|volume|ilosc|bestellmenge|menge|ordered|order|zamowienie|zamowiono|bestellung"
_QUANTITY = rf"^(?:{_ORDERED}|litres|liter|litry)|(?:{_ORDERED})$"
_NOT_ORDERED = re.compile(
    r"\b(?:stock|price|capacity|sales|tank|stany?|zapas|cena|pojemnosc|zbiornik|sprzedaz|bestand|preis|absatz)\b"
)
_DERIVED = re.compile(r"\b(?:total|sum|value|razem|suma|wartosc|summe|gesamt|wert|kg|pln|zl|eur|delivered)\b")


def product_column(known: NameIndex, texts: Sequence[str]) -> Match | None:
    is_other = any(len(text.split()) <= 3 and _NOT_ORDERED.search(folded(text)) for text in texts[-2:])
    is_other = is_other or (len(texts) > 1 and mentions(texts[1], "money", "past"))
    texts = list(map(bare_header, texts))
    for text in map(without_multiplier, filter(None, () if is_other else texts)):
        bare = re.sub(r"\s*[(\[][^)\]]*[)\]]", "", text)
        for name, unit in ((text, ""), (bare, ""), *header_forms(text)):
            name = re.sub(_QUANTITY, "", name) if name not in (text, bare) and "+" not in text else name
            if name and ("+" in name or "+" not in text) and (known.products.find(name) or fuel_family(name)):
                units = (stated_unit(each, VOLUME) for each in texts if each)
                stated = next(filter(None, units), unit or header_forms(text)[0][1])
                return Match(PRODUCT_LITRES + (known.products.sole(name) or bare), STRONG, stated)
    return None


def product_name(header: str) -> str:
    """What is left of “HVO (litres)” or “Qty HVO”; nothing of “Total litres”."""
    words = re.sub(r"[(\[][^)\]]*[)\]]", " ", bare_header(header)).split()
    name = " ".join(word for word in words if not names_a_quantity(word))
    return "" if mentions(name, "total") else name


def date_column(header: str) -> Match | None:
    return Match("litres_on", STRONG) if date_readings(header) else None


def grade_column(header: str) -> Match | None:
    """A maker's grade, such as Verva ON. It must be asked about, since its litres would otherwise be lost."""
    name = re.sub(r"\s*[(\[][^)\]]*[)\]]", "", bare_header(header))
    has_fuel = any(fuel_family(word) for word in name.split() if word not in ("on", "On"))
    if not has_fuel or _NOT_ORDERED.search(folded(header)) or _DERIVED.search(folded(header)):
        return None
    return Match(PRODUCT_LITRES + name, STRONG, stated_unit(header, VOLUME))
