"""The rows of Close the day, and what has been typed into them. No Qt."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

from app.window.widgets.time_fields import time_in_shift
from domain.editing.plan_refs import PlanRef
from domain.errors import NotAllowed
from domain.lifecycle import recording
from domain.lifecycle.recording import OrderAtStop, Taken
from domain.messages import msg
from domain.model import Locks, Plan, Shift, Tables
from domain.model.progress import line_of

MOST_KM = 5000  # in one shift; more is surely the odometer's reading
_FIGURE = r"(\d{1,3}(?:[,.'\s]\d{3})+|\d+)(?:[.,](\d{1,2}))?"


class Entered(Enum):
    LITRES = auto()
    TIME = auto()
    KM = auto()
    NOTES = auto()


TypedCells = dict[tuple[object, Entered], str]
"""By the key of the row."""
EnteredValue = float | str | None


@dataclass(eq=False)
class ClosingRow:
    """A shift's heading, or one of its lines."""

    shift: Shift
    line: OrderAtStop | None
    planned: dict[Entered, EnteredValue]
    stored: dict[Entered, EnteredValue]  # what is recorded already
    ordered: int = 0  # given once for an order, and not for one that was made by carrying
    values: dict[Entered, EnteredValue] = field(default_factory=dict)
    faults: dict[Entered, str] = field(default_factory=dict)

    @property
    def key(self) -> object:
        return self.shift.shift_id, self.line and (line_of(self.line.order), self.line.trip, self.line.earlier)

    @property
    def place(self) -> tuple[int, int] | None:
        return (self.line.trip, self.line.stop) if self.line else None

    @property
    def litres(self) -> int:
        return int(self.values.get(Entered.LITRES) or 0)

    def differs(self, what: Entered) -> bool:
        return self.values[what] != self.planned[what]


class ClosingSheet:
    def __init__(self, plan: Plan, tables: Tables, now: dt.datetime, typed: TypedCells) -> None:
        """`typed` has what was typed earlier and not saved, and is kept up to date."""
        self.plan, self.typed, self.rows = plan, typed, list(_rows(plan, tables))
        is_begun = any(shift.start <= Locks(now).earliest(shift.date) for shift in plan.shifts)
        self.still_out = {s.shift_id for s in plan.shifts if is_begun and s.end > Locks(now).earliest(s.date)}
        self.chosen = set(plan.by_shift_id) - self.still_out
        for row in self.rows:
            row.values = row.planned | row.stored
            for what in (what for what in row.planned if (row.key, what) in typed) if typed else ():
                self.enter(row, what, typed[row.key, what])

    def enter(self, row: ClosingRow, what: Entered, text: str) -> None:
        """Text that is refused stays in its cell, with a fault. No text puts the plan's figure back."""
        self.typed[row.key, what] = text = text.strip()
        self.chosen.add(row.shift.shift_id)
        row.faults.pop(what, None)
        try:
            row.values[what] = _read(row, what, text) if text else row.planned[what]
        except NotAllowed as refusal:
            row.faults[what] = str(refusal)
        if what is Entered.TIME and what not in row.faults:
            for other in self.rows:  # a driver writes one time for a stop
                is_same_stop = other.shift is row.shift and other.place == row.place
                if is_same_stop and (other.key, what) not in self.typed:
                    other.values[what] = row.values[what]

    @property
    def chosen_rows(self) -> list[ClosingRow]:
        chosen = {id(shift) for shift in self.plan.shifts if shift.shift_id in self.chosen}
        return [row for row in self.rows if id(row.shift) in chosen]

    def applied(self, tables: Tables) -> Tables:
        """Lines that are recorded already, and not changed, keep their rows as they are."""
        entries, km = {}, {}
        for row in self.chosen_rows:
            if row.line is None:
                km[row.shift.shift_id] = float(value) if (value := row.values[Entered.KM]) is not None else None
            elif not row.stored or row.values != row.planned | row.stored:
                time, notes = row.values[Entered.TIME], row.values[Entered.NOTES]
                entries[row.line] = Taken(row.litres, float(time or 0), str(notes))
        return recording.with_odometers(recording.record(tables, self.plan, entries), km)

    def forget(self, rows: list[ClosingRow]) -> None:
        for row in rows:
            for what in row.planned:
                self.typed.pop((row.key, what), None)


def _rows(plan: Plan, tables: Tables) -> Iterator[ClosingRow]:
    progress, seen = tables.progress, set()
    visits = recording.recorded_visits(plan, progress)
    for shift in plan.shifts:
        yield ClosingRow(shift, None, {Entered.KM: None}, {Entered.KM: progress.odometers.get(shift.shift_id)})
        for line in recording.stop_lines(plan, PlanRef(shift.shift_id)):
            row = ClosingRow(shift, line, {Entered.LITRES: line.litres, Entered.TIME: round(line.start)}, {})
            row.planned[Entered.NOTES] = ""
            if visit := visits.get(line):
                row.stored = {Entered.LITRES: visit.delivered, Entered.TIME: round(visit.time or line.start)}
                row.stored[Entered.NOTES] = "; ".join(each.notes for each in visit.rows if each.notes)
            if line.order not in seen and line_of(line.order) not in progress.replacements:
                row.ordered = line.order.litres
            seen.add(line.order)
            yield row


def _read(row: ClosingRow, what: Entered, text: str) -> EnteredValue:
    if what is Entered.NOTES:
        return text
    if row.line is None:
        return _km(text)
    if what is Entered.TIME:
        return round(time_in_shift(text, row.shift, row.line.start))
    litres = _figure(text.lower().removesuffix("l"))
    if litres is None or litres % 1:
        raise NotAllowed(msg("“{text}” is not a whole number of litres. Type 0 for a failed delivery.", text=text))
    if fault := recording.too_much(row.shift.tanker, int(litres)):
        raise NotAllowed(fault)
    return int(litres)


def _km(text: str) -> float:
    """The km, or the two readings."""
    first, dash, last = text.lower().removesuffix("km").replace("–", "-").partition("-")
    start, end = (_figure(first), _figure(last)) if dash else (0, _figure(first))
    if start is None or end is None or not 0 <= end - start <= MOST_KM:
        message = msg("“{text}” cannot be a shift's km. Type the km driven, or both readings, as 81200-81512.")
        raise NotAllowed(message.format(text=text))
    return round(end - start, 2)


def _figure(text: str) -> float | None:
    """Three digits after a mark are thousands, in any country."""
    match = re.fullmatch(_FIGURE, text.strip()) if len(text) < 20 else None
    return float(re.sub(r"\D", "", match[1]) + "." + (match[2] or "0")) if match else None
