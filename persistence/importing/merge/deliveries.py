"""Merges imported deliveries with the recorded ones: a row for the same stop replaces the old, and never adds to it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

from domain.errors import NotAllowed
from domain.lifecycle.recording import with_deliveries
from domain.messages import msg, sentences
from domain.model import Delivered, LineId, Order, Tables
from domain.model.accounts import line_of, visits_of
from domain.model.hours import DAY, minutes_between
from persistence.importing.merge.combining import combine_stops
from persistence.importing.records.rows import Reason, SheetReading, SheetRow
from persistence.tables.columns import DELIVERIES
from persistence.tables.deliveries import FAR_MORE, DeliveryChecker, days_apart, delivery_of, excess, planned_stops
from persistence.tables.name_matching import NameIndex

DAYS_OFF = 7  # from its order, beyond which a delivery's date is doubted
_BESIDE = msg("It counts beside the {litres:,} l recorded for order {order} on {day}, as another stop.")
_INSTEAD = msg("It replaces the {litres:,} l recorded for order {order} with another day or tanker.")
_CHECK = msg("If that is wrong, correct it under Deliveries.")


class _Incoming(NamedTuple):
    row: SheetRow
    delivery: Delivered


class DeliveryRows:
    def __init__(self, readings: Sequence[SheetReading], tables: Tables, known: NameIndex, later: Reason) -> None:
        """`tables` has the imported orders. `later` is the reason for leaving out a row that a later file replaces."""
        self.merged, self._tables, self._known = tables, tables, known
        self._checker, self._orders = DeliveryChecker(tables), dict[LineId, Order]()
        self._rows: dict[LineId, list[Delivered]] = {}  # of the lines that the files have, as they now stand
        self._sources: dict[int, _Incoming] = {}  # by the identity of the delivery
        self._replaced: dict[int, Delivered] = {}  # likewise, the recorded row whose place it takes
        for _, of_file in groupby(readings, lambda reading: reading.sheet.file):  # as if imported in turn
            lines = defaultdict(list)
            for each in (each for reading in of_file for each in self._read(reading)):
                lines[each.delivery.line].append(each)
            for line, incoming in lines.items():
                self._merge(self._orders[line], incoming)
        self.incoming = [self._sources[id(d)] for rows in self._rows.values() for d in rows if id(d) in self._sources]
        kept = {id(each.row) for each in self.incoming}
        for reading in readings:
            reading.leave_out(lambda row: None if row.is_faulty or id(row) in kept else later)
        if self._rows:
            self._store()

    def changes(self) -> Iterator[tuple[Delivered | None, Delivered | None]]:
        """Each row as it was and as it will be."""
        yield from ((self._replaced.get(id(delivery)), delivery) for _, delivery in self.incoming)
        stay = {id(row) for rows in (*self._rows.values(), self._replaced.values()) for row in rows}
        recorded = self._tables.progress.recorded
        yield from ((row, None) for line in self._rows for row in recorded.get(line, ()) if id(row) not in stay)

    def _read(self, reading: SheetReading) -> Iterator[_Incoming]:
        combine_stops(reading)
        for row in reading.sound_rows():
            order = self._checker.order_of(row.values)
            if not isinstance(order, Order):
                row.fault(order[1], order[0])
                continue
            self._orders[line_of(order)] = order
            delivery = delivery_of(order, row.values)
            self._check(row, order, delivery)
            if not row.is_faulty:
                yield _Incoming(row, delivery)

    def _check(self, row: SheetRow, order: Order, delivery: Delivered) -> None:
        layout, stations = row.reading.layout, self._known.stations
        # A tanker may have been larger when it made a delivery that we ourselves exported.
        is_history = layout.is_exported and "order_date" in row.values and delivery.litres <= order.most_litres
        if not is_history and (fault := self._checker.overload(delivery)):
            row.fault(fault, "litres")
        named = stations.find(row.text_of("station"))
        if named and order.station not in named:
            text = msg("Order {order} is for {own}, and not for {other}. Correct the order's number or the station.")
            own, other = stations.label(order.station), stations.label(named[0])
            row.fault(text.format(order=order.label, own=own, other=other), "number")
        if days_apart(order, delivery.date) > DAYS_OFF and not is_history:
            text = msg("It is dated {day}, but order {order} is for {date}. Check the date and the number.")
            row.warn(text.format(day=delivery.date, order=order.label, date=order.date))

    def _merge(self, order: Order, incoming: Sequence[_Incoming]) -> None:
        line, first = line_of(order), incoming[0].row
        old = self._rows.get(line, self._tables.progress.recorded.get(line, []))
        kept = self._other_stops(order, old, incoming) if old else []
        gone = [row for row in old if not any(row is other for other in kept)]
        earlier = _paired(incoming, gone)
        self._rows[line] = kept
        for i, (row, delivery) in enumerate(incoming):
            if i in earlier:
                was = gone[earlier[i]]
                delivery = _completed(row, delivery, was)
                if recorded := self._replaced.pop(id(was), None) if id(was) in self._sources else was:
                    self._replaced[id(delivery)] = recorded
            self._sources[id(delivery)] = _Incoming(row, delivery)
            self._rows[line].append(delivery)
        if (text := excess(order, self._rows[line])) and self._rows[line] != old:
            first.warn(text)

    def _other_stops(self, order: Order, old: Sequence[Delivered], incoming: Sequence[_Incoming]) -> list[Delivered]:
        """The recorded rows that these leave as they are."""
        first, values = incoming[0].row, [each.row.values for each in incoming]
        if first.reading.layout.is_exported and all("order_date" in own for own in values):
            return []  # our own export has all the stops of an order
        stops = planned_stops(self._tables, line_of(order))
        pairs = {i: at for i, at in _paired(incoming, old).items() if not _distance(values[i], old[at])[0]}
        repeated = {id(old[at]) for at in pairs.values()}
        new = [each.delivery for i, each in enumerate(incoming) if i not in pairs]
        if not new and len(incoming) < len(stops):  # some of the stops, as they are recorded
            return [row for row in old if id(row) not in repeated]
        taken = {visit.planned for visit in visits_of(stops, new) if visit.rows}
        is_vague = not any(own.keys() & {"time", "tanker", "trip"} for own in values)
        planned, elsewhere = [], []
        for visit in visits_of(stops, old):
            for row in (row for row in visit.rows if id(row) not in repeated):
                is_apart = all(_is_apart(own, row) for own in values)
                if len(stops) > 1 and visit.planned and visit.planned not in taken and len(incoming) < len(stops):
                    planned.append(row)
                elif is_apart:
                    elsewhere.append(row)
        room = FAR_MORE * order.most_litres - sum(each.delivery.litres for each in incoming)
        if is_vague and sum(row.litres for row in planned) > room:  # one figure for all the stops
            planned = []
        is_corrected = sum(row.litres for row in (*planned, *elsewhere)) > room or (
            not order.split and any(row.litres == each.litres for row in elsewhere for each in new)
        )
        is_corrected = is_corrected and bool(new)
        for row in elsewhere if new else ():
            text = (_INSTEAD if is_corrected else _BESIDE).format(litres=row.litres, order=order.label, day=row.date)
            first.warn(sentences(text, _CHECK))
        return planned if is_corrected else planned + elsewhere

    def _store(self) -> None:
        tables, recorded = self._tables, self._tables.progress.recorded
        changed = {
            line: rows for line, rows in self._rows.items() if {*map(id, rows)} != {*map(id, recorded.get(line, ()))}
        }
        if not changed:
            return
        rows = (*(r for r in tables.deliveries if r.line not in changed), *(r for own in changed.values() for r in own))
        sound = []
        for line, own in changed.items():
            try:
                if line in tables.progress.carried:
                    with_deliveries(tables, tuple(own), [self._orders[line]])
                sound.append(self._orders[line])
            except NotAllowed as refusal:
                self._sources[id(own[-1])].row.fault(refusal.faults[0].message, "litres")
        self.merged = with_deliveries(tables, rows, sound)


def _paired(incoming: Sequence[_Incoming], old: Sequence[Delivered]) -> dict[int, int]:
    """By their places: the old row that each is most like. The rows that give the most choose first."""
    pairs: dict[int, int] = {}
    for *_, i, at in sorted(
        (_distance(each.row.values, row), -len(each.row.values), i, at)
        for i, each in enumerate(incoming)
        for at, row in enumerate(old)
    ):
        if i not in pairs and at not in pairs.values():
            pairs[i] = at
    return pairs


def _distance(values: Mapping[str, Any], row: Delivered) -> tuple[bool, bool, float]:
    """Whether it differs at all in what it gives, whether it is of another stop, and by how many minutes."""
    differs = any(values[field] != getattr(row, field) for field in values.keys() - {"number"})
    is_other_trip = row.trip is not None and values.get("trip", row.trip) != row.trip
    return differs, is_other_trip or _is_apart(values, row), _minutes_apart(values, row) or 0


def _minutes_apart(values: Mapping[str, Any], row: Delivered) -> float | None:
    if row.time is None or "time" not in values:
        return None
    return float(abs(minutes_between(row.date, values.get("date", row.date)) + values["time"] - row.time))


def _is_apart(values: Mapping[str, Any], row: Delivered) -> bool:
    """A file is taken to have all of a tanker's day, so another time alone is a correction."""
    minutes = _minutes_apart(values, row)
    is_other_day = values.get("date", row.date) != row.date and (minutes is None or minutes > DAY / 2)
    return is_other_day or (bool(row.tanker) and values.get("tanker", row.tanker) != row.tanker)


def _completed(row: SheetRow, delivery: Delivered, old: Delivered) -> Delivered:
    """With what is known of the same stop and the sheet does not say. The old row itself, if nothing changes."""
    if not (row.reading.layout.is_exported or _is_apart(row.values, old)):
        delivery = replace(delivery, **{f: getattr(old, f) for f in DELIVERIES.fields if f not in row.values})
    return old if delivery == old else delivery
