"""A sheet and its rows on their way in, with what is wrong with them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from domain.errors import Fault
from persistence.importing.layouts.layout import Layout
from persistence.importing.layouts.roles import Role, role_named
from persistence.readers.sheet import Sheet
from persistence.tables.cells import Style


@dataclass(frozen=True)
class CellFault(Fault):
    """With what the import window needs in order to offer a remedy."""

    source: int = 0  # the sheet, counted through all the files
    column: int | None = None
    question: str = ""  # a field of Layout or of Choices that would settle it
    unknown: tuple[str, str] | None = None  # a table, and the text that is not in it


@dataclass(slots=True)
class Row:
    """The values that could be read. A faulty row is kept, so that its other faults are found too."""

    reading: "Reading"
    number: int
    values: dict[str, Any]
    is_faulty: bool = False

    def fault(self, text: str, field: str = "", **remedy: Any) -> None:
        self.is_faulty = True
        self.reading.fault(text, self.number, self.reading.column_for(field), **remedy)

    def warn(self, text: str) -> None:
        self.reading.warn(text, self.number)


@dataclass(eq=False)
class Reading:
    """One sheet on its way in."""

    source: int
    sheet: Sheet
    layout: Layout
    is_recalled: bool = False
    rows: list[Row] = field(default_factory=list)
    passed: dict[int, str] = field(default_factory=dict)  # the rows that hold no data, and what they are
    faults: list[CellFault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    style: Style = field(default_factory=Style)

    @property
    def roles(self) -> dict[int, Role]:
        return {at: role_named(self.layout.table, name) for at, name in enumerate(self.layout.roles) if name}

    @property
    def fields(self) -> set[str]:
        return {name for role in self.roles.values() for name in role.fields} | set(self.layout.fixed)

    @cached_property
    def given(self) -> set[str]:
        """As `fields`, once the layout is settled."""
        return self.fields

    def column_for(self, name: str) -> int | None:
        return next((at for at, role in self.roles.items() if name in role.fields), None)

    def fault(self, text: str, row: int | None = None, column: int | None = None, **remedy: Any) -> None:
        self.faults.append(CellFault(text, self.sheet.file, self.sheet.name, row, self.source, column, **remedy))

    def warn(self, text: str, row: int | None = None) -> None:
        self.warnings.append(Fault(text, self.sheet.file, self.sheet.name, row))
