"""The description of a table and of its columns."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Any

from domain.messages import Message
from persistence.tables.cells import Date, Kind


@dataclass(frozen=True)
class Column:
    title: Message
    field: str
    kind: Kind
    description: Message
    refers_to: tuple[str, ...] = ()  # the tables of which it holds a code, or a list of codes
    is_rare: bool = False  # forms show it only on request
    is_implied: bool = False  # a blank is filled in from other rows

    @property
    def header(self) -> str:
        """In the clean workbook, where it is never translated."""
        return self.title.english

    @property
    def help(self) -> str:
        return str(self.description)

    def codes_in(self, row: Any) -> tuple[str, ...]:
        """For a column that refers to another table."""
        return self.kind.codes(getattr(row, self.field))


@dataclass(frozen=True)
class Table:
    """Defaults, and so which columns are required, come from the domain class of its rows."""

    title: Message
    row_type: type
    key: tuple[str, ...]
    columns: tuple[Column, ...]
    is_grouped: bool = False  # rows may share a key, and are then stored, compared and imported as one

    @cached_property
    def name(self) -> str:
        """Of its sheet in the clean workbook, where it is never translated."""
        return self.title.english

    @property
    def field(self) -> str:
        """Its name in `Tables`, and in the database."""
        return self.name.lower().replace(" ", "_")

    @cached_property
    def fields(self) -> tuple[str, ...]:
        return tuple(column.field for column in self.columns)

    @cached_property
    def defaults(self) -> dict[str, Any]:
        own = {f.name: f.default for f in dataclasses.fields(self.row_type) if f.default is not dataclasses.MISSING}
        return own | {column.field: None for column in self.columns if column.is_implied}

    def is_required(self, column: Column) -> bool:
        return column.field not in self.defaults

    def key_of(self, row: Any) -> tuple[str, ...]:
        """As it is stored."""
        key: Any = self._key_values(row) if len(self.key) > 1 else tuple([getattr(row, field) for field in self.key])
        return key if self._has_plain_key else self.key_in(dict(zip(self.key, key, strict=True)))

    @cached_property
    def _key_values(self) -> Any:
        return attrgetter(*self.key)

    def identity(self, row: Any) -> object:
        """What tells a row from the others in its list. Two with one key may even be equal."""
        return id(row) if self.is_grouped else self.key_of(row)

    def grouped(self, rows: Iterable[Any]) -> dict[Any, list[Any]]:
        """By key. One that no row has gives an empty list."""
        groups = defaultdict(list)
        for row in rows:
            groups[self.key_of(row)].append(row)
        return groups

    def key_in(self, values: Mapping[str, Any]) -> tuple[str, ...]:
        """Of a row that may be incomplete."""
        return tuple([self.column(f).kind.store(values[f]) if f in values else "" for f in self.key])

    @cached_property
    def _has_plain_key(self) -> bool:
        kinds = (self.column(field).kind for field in self.key)
        return not any(kind.stored_as_written and not isinstance(kind, Date) for kind in kinds)

    def column(self, field: str) -> Column:
        return self.columns[self.fields.index(field)]

    def cell(self, row: Any, column: Column) -> Any:
        """The clean form of one value. None is a blank cell: no limit, no or zero."""
        value = getattr(row, column.field)
        if value is None or (not value and value == self.defaults.get(column.field)):
            return None
        written = column.kind.write(value)
        return None if written == "" else written

    def to_record(self, row: Any) -> dict[str, Any]:
        values = ((column, getattr(row, column.field)) for column in self.columns)
        return {column.field: None if value is None else column.kind.store(value) for column, value in values}

    def from_columns(self, columns: Mapping[str, Sequence[Any]]) -> tuple[Any, ...]:
        """None takes the default. Each distinct value is restored once, and shared."""
        values = {}
        for column in self.columns:
            stored = columns[column.field]
            known = {v: self.defaults[column.field] if v is None else column.kind.restore(v) for v in set(stored)}
            values[column.field] = map(known.__getitem__, stored)
        return tuple(map(self.row_type, *(values[field.name] for field in dataclasses.fields(self.row_type))))
