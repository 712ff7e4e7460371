"""Accounts for every litre of an import: each is stored, or is passed over for a reason."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from domain.messages import Message, msg, sentences, some
from persistence.importing.records.rows import Reason, SheetReading, rows_named
from persistence.importing.sheets import SheetReader
from persistence.tables.cells.kind import quoted
from persistence.tables.table import Table

MOST_TEXTS = 8  # of one reason, that are told one by one


class _LeftOut(NamedTuple):
    reason: Reason
    row: int
    litres: int


@dataclass(frozen=True)
class PassedOver:
    reading: SheetReading
    why: Message
    rows: Sequence[int]
    litres: int


@dataclass(frozen=True)
class Reconciliation:
    in_files: int  # counted from the cells, without totals
    stored: int
    passed_over: Sequence[PassedOver]

    @property
    def litres_passed_over(self) -> int:
        return sum(each.litres for each in self.passed_over)

    @property
    def unsettled(self) -> int:
        """Those of the rows that have faults."""
        return self.in_files - self.stored - self.litres_passed_over


def reconcile(sheets: SheetReader, table: Table, litres: Iterable[tuple[SheetReading, int]]) -> Reconciliation:
    """Of the `litres` to be stored. Notes what was passed over. A sheet whose litres do not add up gets a fault."""
    readings = sheets.of(table.name)
    stored = dict.fromkeys(readings, 0)
    for reading, amount in litres:
        stored[reading] += amount
    passed = {reading: list(_passed_over(reading)) for reading in readings}
    in_files = {reading: sum(reading.litres.values()) for reading in readings}
    for reading in readings if not any(reading.faults for reading in sheets.readings) else ():
        if (told := stored[reading] + sum(each.litres for each in passed[reading])) != in_files[reading]:
            cause = msg("The sheet holds {held:,} l, but {told:,} l were read.", held=in_files[reading], told=told)
            remedy = msg("Check what its columns are read as: each quantity needs a product of its own.")
            reading.fault(sentences(cause, remedy), reading.layout.header_row)
    every = [each for own in passed.values() for each in own]
    return Reconciliation(sum(in_files.values()), sum(stored.values()), every)


def _passed_over(reading: SheetReading) -> Iterator[PassedOver]:
    read = {row.number for row in reading.left_out}
    lines = [_LeftOut(row.reason, row.number, row.litres) for row in reading.left_out if row.reason]
    for number, what in reading.passed_over.items():
        if number not in read and reading.litres.get(number):
            lines.append(_LeftOut(Reason(what), number, reading.litres[number]))
    by_reason: dict[Message, dict[str, list[_LeftOut]]] = defaultdict(lambda: defaultdict(list))
    for line in lines:
        by_reason[line.reason.what][line.reason.text].append(line)
    for by_text in by_reason.values():
        groups = [list(chain(*by_text.values()))] if len(by_text) > MOST_TEXTS else by_text.values()
        yield from (_noted(reading, group) for group in groups)


def _noted(reading: SheetReading, lines: Sequence[_LeftOut]) -> PassedOver:
    rows, litres, reason = sorted({line.row for line in lines}), sum(line.litres for line in lines), lines[0].reason
    texts = dict.fromkeys(line.reason.text[:60] for line in lines if line.reason.text)
    why = msg("{what} ({texts})", what=reason.what, texts=some(map(quoted, texts))) if texts else reason.what
    text = msg("{rows}: {litres:,} l passed over, being {why}.") if litres else msg("{rows}: passed over, being {why}.")
    reading.warn(sentences(text.format(rows=rows_named(rows), litres=litres, why=why), reason.remedy))
    return PassedOver(reading, why, rows, litres)
