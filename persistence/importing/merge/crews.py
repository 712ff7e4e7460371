"""A driver's rows on a tanker are imported as a whole: they replace the stored ones, whatever their days."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from domain.messages import msg, some
from domain.model import Crew
from persistence.importing.records.rows import Reason, SheetReading, SheetRow
from persistence.tables.cells.kind import folded
from persistence.tables.columns import CREWS

_Pairing = tuple[str, str]  # a tanker and a driver


class CrewRows:
    def __init__(self, readings: Sequence[SheetReading], stored: Sequence[Crew], replaced: Reason) -> None:
        """Gives each driver one spelling, and leaves out the rows that a later file has `replaced`."""
        self._stored: dict[_Pairing, list[Crew]] = defaultdict(list)
        self._rows: dict[_Pairing, list[SheetRow]] = defaultdict(list)
        for crew in stored:
            self._stored[crew.tanker, crew.driver].append(crew)
        spellings = {(crew.tanker, folded(crew.driver)): crew.driver for crew in stored}
        last_files = {}
        for row in _named(readings):
            tanker, driver = _pairing(row)
            if (tanker, driver) not in self._stored:
                row.values["driver"] = spellings.setdefault((tanker, folded(driver)), driver)
            last_files[_pairing(row)] = row.reading.sheet.file

        def reason_for(row: SheetRow) -> Reason | None:
            return None if row.is_faulty or last_files.get(_pairing(row)) == row.reading.sheet.file else replaced

        for reading in readings:
            reading.leave_out(reason_for)
        for row in _named(readings):
            self._rows[_pairing(row)].append(row)
        for reading in readings:
            self._tell_of_kept(reading)

    def successors(self) -> Iterator[tuple[SheetRow, Crew]]:
        """A driver's only row stands for the only stored one, even with other days."""
        for pairing, rows in self._rows.items():
            if len(rows) == len(stored := self._stored.get(pairing, [])) == 1:
                yield rows[0], stored[0]

    def removed(self) -> Iterator[Crew]:
        for pairing, rows in self._rows.items():
            keys = {CREWS.key_in(row.values) for row in rows}
            yield from (crew for crew in self._stored.get(pairing, ()) if CREWS.key_of(crew) not in keys)

    def _tell_of_kept(self, reading: SheetReading) -> None:
        """A new driver's name may be meant in place of the old one's, and would add a shift."""
        tankers = {row.values.get("tanker") for row in reading.rows}
        if kept := [f"{t} ({driver})" for t, driver in self._stored if t in tankers and (t, driver) not in self._rows]:
            text = msg("These stored crews are not in the file, and were kept: {crews}. If they are gone, delete them.")
            reading.warn(text.format(crews=some(kept)))


def _named(readings: Iterable[SheetReading]) -> list[SheetRow]:
    return [row for reading in readings for row in reading.rows if all(_pairing(row))]


def _pairing(row: SheetRow) -> _Pairing:
    return row.values.get("tanker", ""), row.values.get("driver", "")
