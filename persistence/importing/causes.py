"""Groups the faults or warnings that have one cause, so that it is told once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from domain.errors import Fault
from domain.messages import Message, msg, msg_n, sentences, some
from persistence.importing.records.rows import ImportFault
from persistence.tables.cells.kind import quoted

MOST_TOLD = 3  # rows with one cause that are still told one by one


@dataclass(frozen=True)
class FaultGroup:
    faults: Sequence[Fault]

    @property
    def summary(self) -> Fault:
        """The first, with a count of all and their first rows."""
        first = self.faults[0]
        if len(self.faults) == 1:
            return first
        rows = dict.fromkeys(fault.row for fault in self.faults)
        count = msg_n(
            "This holds for {count:,} row: {rows}.",
            "This holds for {count:,} rows: {rows}.",
            len(rows),
            rows=some(rows),
        )
        names = dict.fromkeys(f.unknown[1] for f in self.faults if isinstance(f, ImportFault) and f.unknown)
        unknown = msg("They have {names}.", names=some(map(quoted, names), 10)) if len(names) > 1 else None
        return replace(first, message=sentences(first.message, count, unknown))


def by_cause(faults: Iterable[Fault]) -> list[FaultGroup]:
    """In the order of their first rows. Faults have one cause if they share a sheet, a column and a template."""
    keyed = [(_key(fault), fault) for fault in faults]
    groups: dict[object, list[Fault]] = {}
    for key, fault in keyed:
        groups.setdefault(key, []).append(fault)
    large = {key for key, group in groups.items() if len({fault.row for fault in group}) > MOST_TOLD}
    firsts = ((key, fault) for key, fault in keyed if key not in large or fault is groups[key][0])
    return [FaultGroup(groups[key] if key in large else [fault]) for key, fault in firsts]


def told_once(faults: Iterable[Fault]) -> list[Fault]:
    return [cause.summary for cause in by_cause(faults)]


def _key(fault: Fault) -> object:
    role = fault.role if isinstance(fault, ImportFault) else ""
    return fault.file, fault.sheet, role, fault.row is None, _template(fault.message)


def _template(message: Message) -> object:
    """Of the first sentence, since hints come and go with the value."""
    values = dict(message.values)
    parts = values.get("parts")
    if isinstance(parts, tuple) and parts and isinstance(parts[0], Message):
        return _template(parts[0])
    return message.template, values.get("column")
