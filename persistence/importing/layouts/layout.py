"""How a sheet is to be read, and what is remembered of that."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from domain.messages import Message, Value
from persistence.importing.layouts import grid
from persistence.importing.layouts.roles import PRODUCT_LITRES, role_named
from persistence.notes import noted
from persistence.readers.sheet import Sheet
from persistence.tables.cells.kind import either, plain
from persistence.tables.columns import table_named

_REMEMBERED = "import layout: "


@dataclass(frozen=True)
class Layout:
    table: str = ""  # none: the sheet is not read
    header_row: int = 0  # the last, if the headers take two; 0 if there are none
    header_lines: int = 1
    roles: tuple[str, ...] = ()  # for each column; empty for one that is not read
    units: tuple[str, ...] = ()
    fixed: Mapping[str, str] = field(default_factory=dict)  # what every row has for a field that has no column
    date_order: str = ""  # these two are worked out from the cells unless they are given
    decimal_mark: str = ""
    is_clean: bool = False  # as we write it, so that a missing column means no limit
    notes: tuple[Message, ...] = ()  # what was guessed
    questions: Mapping[int, Message] = field(default_factory=dict)  # by column; the user must answer these
    assumed: Mapping[str, str] = field(default_factory=dict)  # those of `fixed` that hold for this sheet alone
    dismissed: frozenset[int] = frozenset()  # the columns that the user chose not to read
    new_products: frozenset[int] = frozenset()  # the columns whose product is to be added
    day_options: tuple[str, ...] = ()  # if the sheet gives its orders more than one day
    day_question: Message | None = None
    called: str = ""  # the table that the name of its sheet or file suggests
    table_question: Message | None = None  # if it may well hold another table

    @property
    def first_header_row(self) -> int:
        return self.header_row - self.header_lines + 1

    @property
    def has_product_columns(self) -> bool:
        return any(role.startswith(PRODUCT_LITRES) for role in self.roles)

    @property
    def is_exported(self) -> bool:
        """Whether it is clean and has nearly every column, as exports of this and earlier versions have."""
        return self.is_clean and sum(map(bool, self.roles)) > max(3, 0.75 * len(table_named(self.table).columns))

    @property
    def is_printed_list(self) -> bool:
        """Whether it is the list of deliveries that is printed with the route sheets, with a row for each stop."""
        return self.table == "Deliveries" and {"ordered", "tanker", "trip", "station"} <= set(self.roles)

    def headers(self, sheet: Sheet) -> list[str]:
        return grid.headers(sheet, self.header_row, self.header_lines)

    def column_of(self, role: str) -> int | None:
        return self.roles.index(role) if role in self.roles else None

    def with_role(self, column: int, role: str, is_new: bool = False) -> "Layout":
        """Another column that had the role loses it. A matrix's columns change together. A product may be new."""
        old = self.roles[column]
        if {old, role} <= {"km_to", "minutes_to"}:
            roles = [role if each == old else each for each in self.roles]
        else:
            is_single = bool(role) and not role_named(self.table, role).may_repeat
            roles = [role if at == column else "" if is_single and r == role else r for at, r in enumerate(self.roles)]
        units = tuple(unit * (new == was) for unit, new, was in zip(self.units, roles, self.roles, strict=True))
        fixed = {name: text for name, text in self.fixed.items() if name not in roles}
        questions = {at: text for at, text in self.questions.items() if at != column and roles[at] == self.roles[at]}
        dropped = {column, *self.dismissed, *(at for at, was in enumerate(self.roles) if was)}
        dismissed = frozenset(at for at in dropped if not roles[at])
        new = self.new_products | {column} if is_new else self.new_products - {column}
        changed = replace(self, roles=tuple(roles), units=units, fixed=fixed, notes=(), questions=questions)
        return replace(changed, dismissed=dismissed, new_products=new)

    def with_unit(self, column: int, unit: str) -> "Layout":
        """Columns of one kind, such as each product's litres, change together."""
        kinds = [role.partition(" ")[0] for role in self.roles]
        units = tuple(unit if kind == kinds[column] else own for kind, own in zip(kinds, self.units, strict=True))
        questions = {at: text for at, text in self.questions.items() if kinds[at] != kinds[column]}
        return replace(self, units=units, notes=(), questions=questions)


def column_option(headers: Sequence[str], at: int, *fields: str) -> Value:
    """The flags that would give a column each of these fields, ready to be typed."""
    is_plain = headers[at] and sum(header_key(header) == header_key(headers[at]) for header in headers) == 1
    name = headers[at] if is_plain and not set(headers[at]) & set('"$`\\!') else grid.column_letter(at)
    return either(f'--column "{name}={field}"' for field in fields)


def header_key(header: str) -> str:
    return plain(header.replace("+", "plus")) or header


NEW, SKIP = "\0new", "\0skip"
"""As a match: add a product of that name; leave those rows out."""


@dataclass(frozen=True)
class SavedLayout:
    """What was chosen or found out the last time that a sheet with these headers was imported."""

    layout: Layout
    matches: Mapping[tuple[str, str], str]
    renumbers: bool

    def remembered(self, sheet: Sheet) -> dict[str, str]:
        layout = self.layout
        fixed = {name: v for name, v in layout.fixed.items() if name != "date" and v != layout.assumed.get(name)}
        matches = [[*key, code] for key, code in self.matches.items() if code not in (NEW, SKIP)]
        record = {name: getattr(layout, name) for name in ("table", "roles", "units", "date_order", "decimal_mark")}
        record |= {
            "fixed": fixed,
            "matches": matches,
            "renumbers": self.renumbers,
            "dismissed": sorted(layout.dismissed),
            "called": layout.called,
        }
        return {_REMEMBERED + grid.signature(sheet, layout.header_row, layout.header_lines): json.dumps(record)}

    @classmethod
    def recalled(cls, sheet: Sheet, remembered: Mapping[str, str]) -> "SavedLayout | None":
        for row in grid.top_rows(sheet) if remembered else ():
            for lines in 2, 1:
                if record := noted(remembered, _REMEMBERED + grid.signature(sheet, row, lines)):
                    with suppress(KeyError, TypeError, ValueError):  # damaged, so the sheet is taken as new
                        return cls._from_record(record, sheet, row, lines)
        return None

    @classmethod
    def _from_record(cls, record: Mapping[str, Any], sheet: Sheet, row: int, lines: int) -> "SavedLayout":
        blanks = ("",) * grid.width_of(sheet)
        roles, units = ((*record[name], *blanks)[: len(blanks)] for name in ("roles", "units"))
        if "dismissed" not in record:  # from an older version
            roles = tuple("compartment_size" if role == "compartment" else role for role in roles)
        marks = record["date_order"], record["decimal_mark"]
        is_two = lines == 2 and row - 1 in sheet.rows
        layout = Layout(record["table"], row, 1 + is_two, roles, units, record["fixed"], *marks)
        layout = replace(layout, dismissed=frozenset(record.get("dismissed", ())), called=record.get("called", ""))
        return cls(layout, {(table, name): code for table, name, code in record["matches"]}, record["renumbers"])
