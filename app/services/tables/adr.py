"""Suggested dangerous goods descriptions. Nothing here is printed until the user has confirmed it."""

from collections.abc import Mapping
from dataclasses import replace

from domain.fuels import usual_adr_line
from domain.model import Tables


def suggestion(product: str) -> str:
    """Empty if the name does not tell."""
    return usual_adr_line(product)


def with_lines(tables: Tables, lines: Mapping[str, str]) -> Tables:
    products = (replace(each, adr_line=lines[each.name]) if each.name in lines else each for each in tables.products)
    return replace(tables, products=tuple(products))
