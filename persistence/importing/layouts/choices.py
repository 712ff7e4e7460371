"""All that the user can decide about an import."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from persistence.importing.layouts.layout import Layout


class NumberClash(StrEnum):
    """What to do with an order whose number is already stored for another day."""

    ASK = "ask"
    MOVE = "move"
    RENUMBER = "renumber"


@dataclass(frozen=True)
class Choices:
    """Sheets are counted through all the files, from 0."""

    layouts: Mapping[int, Layout] = field(default_factory=dict)
    fixes: Mapping[tuple[int, int, int], str] = field(default_factory=dict)  # by sheet, row and column
    skipped: frozenset[tuple[int, int]] = frozenset()
    matches: Mapping[tuple[str, str], str] = field(default_factory=dict)  # by table and the unknown text
    clash: NumberClash = NumberClash.ASK
    replaces_orders: bool = False  # stored orders of the files' days go, unless the files have them
    accepts: bool = False  # the surprising changes and quantities
    keeps_values: bool | None = None  # of stored rows, in the columns that a sheet lacks; by default unless clean
    table: str = ""  # that pasted rows are meant for
    tables: Mapping[str, str] = field(default_factory=dict)  # by sheet name, or "" for all: the table that it holds
    columns: Mapping[str, str] = field(default_factory=dict)  # by header: what it holds, as typed after --column
    date_order: str = ""  # these three are for every sheet
    decimal_mark: str = ""
    date: str = ""
    encoding: str = ""
