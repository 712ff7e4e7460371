"""Keeps users' text as text in the workbooks that we write."""

import re
from typing import Any

from openpyxl.cell.cell import Cell

_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")  # one would spoil the whole file
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # Excel reads _x0041_ as A


def put(cell: Cell, value: Any) -> Cell:
    """openpyxl would take =1+1 for a formula and #N/A for an error."""
    if not isinstance(value, str):
        cell.value = value
        return cell
    cell.value = _LIKE_AN_ESCAPE.sub("_x005F_", _NOT_XML.sub(" ", value))
    cell.data_type = "s"
    if value.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # so that it also stays text when someone edits the cell
    return cell
