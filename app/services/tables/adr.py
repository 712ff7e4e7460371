"""Suggested dangerous goods descriptions. Nothing here is printed until the user has confirmed it."""

from collections.abc import Mapping
from dataclasses import replace

from domain.model import Tables


def with_lines(tables: Tables, lines: Mapping[str, str]) -> Tables:
    products = (replace(each, adr_line=lines[each.name]) if each.name in lines else each for each in tables.products)
    return replace(tables, products=tuple(products))
