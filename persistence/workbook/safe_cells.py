"""Keeps users' text as text in the workbooks that we write."""

from typing import Any

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell


def put(cell: Cell, value: Any) -> Cell:
    """openpyxl would take =1+1 for a formula and #N/A for an error."""
    if not isinstance(value, str):
        cell.value = value
        return cell
    cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
    cell.data_type = "s"
    if value.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # so that it also stays text when someone edits the cell
    return cell
