"""Merges imported absences with the stored ones. Those of one tanker, driver or depot and first day are one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, zip_longest

from domain.messages import msg
from domain.model import Absence, Tables
from persistence.importing.records.rows import SheetReading, SheetRow
from persistence.tables.columns import ABSENCES
from persistence.tables.contradictions import drivers_of, row_faults, unknown_driver
from persistence.tables.name_matching import Finder


class AbsenceRows:
    def __init__(self, readings: Sequence[SheetReading], tables: Tables) -> None:
        self._drivers = Finder(dict.fromkeys(drivers_of(tables), ""))
        self._old = ABSENCES.grouped(tables.absences)
        self._new: dict[object, list[Absence]] = {}
        for _, of_file in groupby(readings, lambda reading: reading.sheet.file):
            rows = (row for reading in of_file for row in reading.sound_rows())
            self._new |= ABSENCES.grouped(dict.fromkeys(filter(None, map(self._absence, rows))))
        for key, own in self._new.items():
            own[:] = [next((old for old in self._old.get(key, ()) if old == new), new) for new in own]
        self.incoming = tuple(row for own in self._new.values() for row in own)
        self.merged = tables
        if any(old is not new for old, new in self.changes()):
            self.merged = replace(tables, absences=tuple(r for own in (self._old | self._new).values() for r in own))

    def changes(self) -> Iterator[tuple[Absence | None, Absence | None]]:
        """Each row as it was and as it will be."""
        for key, new in self._new.items():
            old = self._old.get(key, [])
            yield from ((row, row) for row in new if row in old)
            yield from zip_longest((row for row in old if row not in new), (row for row in new if row not in old))

    def _absence(self, row: SheetRow) -> Absence | None:
        values, layout = row.values, row.reading.layout
        if driver := values.get("driver"):
            values["driver"] = self._drivers.sole(driver) or driver
            if values["driver"] not in self._drivers.names:
                text = unknown_driver(driver, self._drivers.names)
                row.warn(text) if layout.is_exported else row.fault(text, "driver")  # who may have left since
        for field, text in row_faults(values):
            row.fault(text, field)
        if not (row.is_faulty or layout.is_clean or values.keys() & {"last_day", "until_time"}):
            row.warn(msg("It has no end, so it lasts until it is deleted. Give its Last day, if that is known."))
        return None if row.is_faulty else Absence(**values)
