"""A sheet that is being imported, its rows, and their faults and warnings."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from domain.errors import Fault
from domain.messages import Message
from persistence.importing.layouts.layout import Layout
from persistence.importing.layouts.roles import Role, role_named
from persistence.readers.sheet import Sheet
from persistence.tables.cells import Style


@dataclass(frozen=True)
class ImportFault(Fault):
    """With what the import window needs in order to offer a remedy."""

    source: int = 0  # the sheet, counted through all the files
    column: int | None = None
    question: str = ""  # a field of Layout or of Choices that would settle it
    unknown: tuple[str, str] | None = None  # a table, and the text that is not in it


@dataclass(slots=True)
class SheetRow:
    """The values that could be read. A faulty row is kept, so that its other faults are found too."""

    reading: "Reading"
    number: int
    values: dict[str, Any]
    is_faulty: bool = False

    def fault(self, text: Message, field: str = "", **remedy: Any) -> None:
        self.is_faulty = True
        self.reading.fault(text, self.number, self.reading.column_for(field), **remedy)

    def warn(self, text: Message) -> None:
        self.reading.warn(text, self.number)


@dataclass(eq=False)
class Reading:
    """One sheet, and what has been read from it so far."""

    source: int
    sheet: Sheet
    layout: Layout
    is_recalled: bool = False
    rows: list[SheetRow] = field(default_factory=list)
    passed_over: dict[int, Message] = field(default_factory=dict)  # the rows that hold no data, and what they are
    faults: list[ImportFault] = field(default_factory=list)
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

    def fault(self, text: Message, row: int | None = None, column: int | None = None, **remedy: Any) -> None:
        self.faults.append(ImportFault(text, self.sheet.file, self.sheet.name, row, self.source, column, **remedy))

    def warn(self, text: Message, row: int | None = None) -> None:
        self.warnings.append(Fault(text, self.sheet.file, self.sheet.name, row))
