"""A sheet that is being imported, its rows, and their faults and warnings."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from domain.errors import Fault
from domain.messages import Message, msg, msg_n, sentences, some
from persistence.importing.layouts import grid
from persistence.importing.layouts.layout import Layout
from persistence.importing.layouts.roles import Role, role_named
from persistence.readers.sheet import Sheet
from persistence.tables.cells import Style


@dataclass(frozen=True)
class ImportFault(Fault):
    """With what the import window needs in order to offer a remedy."""

    source: int = 0  # the sheet, counted through all the files
    column: int | None = None
    role: str = ""  # of that column
    question: str = ""  # a field of Layout or of Choices that would settle it
    unknown: tuple[str, str] | None = None  # a table, and the text that is not in it


@dataclass(frozen=True)
class Reason:
    """Why a row that was read is not stored."""

    what: Message  # as it follows "being"
    text: str = ""  # that the sheet has
    cancels: bool = False  # the order, if it is stored
    is_delivered: bool = False
    remedy: Message | None = None

    def saying(self, text: str) -> "Reason":
        return replace(self, text=text)


SKIPPED = Reason(msg("skipped at your request"))


def rows_named(numbers: Sequence[int]) -> Message:
    return msg_n("Row {list}", "Rows {list}", len(numbers), list=some(numbers))


@dataclass(slots=True)
class SheetRow:
    """The values that could be read. A faulty row is kept, so that its other faults are found too."""

    reading: "SheetReading"
    number: int
    values: dict[str, Any]
    is_faulty: bool = False
    cells: Sequence[Any] = ()
    weighed: frozenset[str] = frozenset()  # the fields that the sheet gives by weight
    reason: Reason | None = None  # for leaving it out

    @property
    def litres(self) -> int:
        return int(self.values.get("litres", 0))

    def text_of(self, role: str) -> str:
        at = self.reading.layout.column_of(role)
        return "" if at is None else grid.shown(self.cells[at])

    def fault(self, text: Message, field: str = "", **remedy: Any) -> None:
        self.is_faulty = True
        self.reading.fault(text, self.number, self.reading.column_for(field), **remedy)

    def warn(self, text: Message) -> None:
        self.reading.warn(text, self.number)


@dataclass(eq=False)
class SheetReading:
    """One sheet, and what has been read from it so far."""

    source: int
    sheet: Sheet
    layout: Layout
    is_recalled: bool = False
    rows: list[SheetRow] = field(default_factory=list)
    left_out: list[SheetRow] = field(default_factory=list)  # each with its reason
    passed_over: dict[int, Message] = field(default_factory=dict)  # the rows that give nothing, and what they are
    litres: dict[int, int] = field(default_factory=dict)  # by row, as the cells have them; totals have none
    unknown_statuses: dict[tuple[str, str], set[int]] = field(default_factory=dict)  # rows, by text and any match
    faults: list[ImportFault] = field(default_factory=list)
    warnings: list[ImportFault] = field(default_factory=list)
    style: Style = field(default_factory=Style)
    has_unit: bool = False  # whether a sheet of readings or sales states one anywhere
    units_kept: str = ""  # the kind of gallon that was taken from last time, and is remembered again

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

    def sound_rows(self) -> Iterator[SheetRow]:
        return (row for row in self.rows if not row.is_faulty)

    def column_for(self, name: str) -> int | None:
        return next((at for at, role in self.roles.items() if name in role.fields), None)

    def fault(self, text: Message, row: int | None = None, column: int | None = None, **remedy: Any) -> None:
        self.faults.append(self._at(text, row, column, **remedy))

    def warn(self, text: Message, row: int | None = None, column: int | None = None) -> None:
        self.warnings.append(self._at(text, row, column))

    def ask(self, text: Message, is_accepted: bool, row: int | None = None, column: int | None = None) -> None:
        """A fault until the user accepts it, and then a warning."""
        if is_accepted:
            self.warn(text, row, column)
        else:
            remedy = msg("If that is right, accept it{option:option}.", option="--accept")
            self.fault(sentences(text, remedy), row, column, question="accept")

    def leave_out(self, reason_for: Callable[[SheetRow], Reason | None]) -> None:
        """The one way for a row to go unstored without a fault. What is wrong with such a row no longer matters."""
        for row in self.rows:
            row.reason = reason_for(row)
        if gone := {row.number: row.reason.what for row in self.rows if row.reason}:
            self.left_out += [row for row in self.rows if row.reason]
            self.rows = [row for row in self.rows if not row.reason]
            for row in self.rows:  # another product of the same row
                gone.pop(row.number, None)
            self.passed_over |= gone
            self.faults = [fault for fault in self.faults if fault.row not in gone]

    def _at(self, text: Message, row: int | None, column: int | None, **remedy: Any) -> ImportFault:
        role = self.layout.roles[column] if column is not None and column < len(self.layout.roles) else ""
        return ImportFault(text, self.sheet.file, self.sheet.name, row, self.source, column, role, **remedy)
