"""Reads distances from lists and matrices. There can be millions, so they go straight into arrays."""

import math
from array import array
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from domain.distances.impossible import impossible
from domain.messages import msg, msg_n, sentences, some
from domain.model import Distances, Tables
from domain.model.distances import PAIR, Legs
from persistence.files import Tick
from persistence.importing.layouts import grid
from persistence.importing.layouts.assumptions import ROAD_SPEEDS
from persistence.importing.layouts.layout import SKIP
from persistence.importing.records.rows import SheetReading, SheetRow
from persistence.importing.records.values import EMPTY, FAULTY, CellReader
from persistence.tables.cells.kind import quoted
from persistence.tables.name_matching import NameIndex

_Entry = tuple[SheetRow, Any, Any, float, float]  # from, to, km and minutes; NaN where not given
PAIRS_SAMPLED = 300
_WITHOUT_KM = msg_n(
    "{count:,} time was skipped, since its pair has no km.",
    "{count:,} times were skipped, since their pairs have no km.",
)


class DistanceRows:
    def __init__(self, known: NameIndex) -> None:
        self.places = known.places
        self.mentioned: set[str] = set()
        self._codes = {code: number for number, code in enumerate(self.places.names)}
        self._read: list[tuple[SheetReading, Any, Any]] = []  # with its pairs, and their rows

    def read(self, cells: CellReader, matches: Mapping[tuple[str, str], str], tick: Tick) -> None:
        reading, found, unknown = cells.reading, dict[str, int | None](), dict[str, int]()
        columns: list[Any] = [array("i"), array("i"), array("d"), array("d"), array("i")]

        def place(text: str, row: SheetRow) -> int | None:
            if text not in found:
                match = matches.get(("Stations", text))
                code = match if match in self._codes else None if match == SKIP else self.places.sole(text)
                found[text] = self._codes[code] if code else None
                self.mentioned.add(code or "")
                if not code:
                    unknown[text] = row.number
            return found[text]

        for row, origin, target, km, minutes in _entries(cells, tick):
            ends = place(origin, row), place(target, row)
            if None not in ends and not row.is_faulty:
                for column, value in zip(columns, (*ends, km, minutes, row.number), strict=True):
                    column.append(value)
        pairs = np.zeros(len(columns[0]), PAIR)
        pairs["origin"], pairs["target"], pairs["km"], pairs["minutes"] = columns[:4]
        numbers = np.array(columns[4], np.int64)
        if unknown:
            text = msg_n(
                "{names} is no depot or station, so its distances were skipped.",
                "{names} are no depots or stations, so their distances were skipped.",
            )
            reading.warn(text.format(count=len(unknown), names=some(map(quoted, unknown))), min(unknown.values()))
        if "target" not in reading.layout.roles:
            pairs, numbers = _without_padding(pairs, numbers)
        self._read.append((reading, *self._without_repeats(reading, pairs, numbers)))

    def result(self, tables: Tables) -> Distances:
        """`tables` has the places as they will be, and the stored distances, which a sheet of times alone adds to."""
        codes, found = tuple(self._codes), Distances()
        for reading, pairs, numbers in sorted(self._read, key=lambda each: "km" not in each[0].fields):
            new = Distances(codes, pairs)
            if "km" not in reading.fields:
                new = self._with_km(reading, new, tables.distances.updated_by(found))
                numbers = numbers[Distances(codes, pairs).rows_of(new)]
            found = found.updated_by(new)
            if self._check_units(reading, new, tables):
                _check_rows(reading, new, numbers, replace(tables, distances=tables.distances.updated_by(found)))
        return found

    def _without_repeats(self, reading: SheetReading, pairs: Any, numbers: Any) -> tuple[Any, Any]:
        keys = pairs["origin"].astype(np.int64) * len(self._codes) + pairs["target"]
        _, firsts, inverse = np.unique(keys, return_index=True, return_inverse=True)
        first = firsts[inverse]
        is_same = [np.isclose(pairs[name], pairs[name][first], equal_nan=True) for name in ("km", "minutes")]
        codes = list(self._codes)
        for at in np.flatnonzero(~(is_same[0] & is_same[1]))[:1000]:
            pair = f"{codes[pairs['origin'][at]]} / {codes[pairs['target'][at]]}"
            text = msg("{pair} is also in row {row}, with other figures. Delete one.", pair=pair)
            reading.fault(text.format(row=int(numbers[first[at]])), int(numbers[at]))
        return pairs[np.sort(firsts)], numbers[np.sort(firsts)]

    def _with_km(self, reading: SheetReading, times: Distances, known: Distances) -> Distances:
        pairs = times.pairs.copy()
        used = np.union1d(pairs["origin"], pairs["target"])
        km = known.among([times.codes[number] for number in used])[0]
        pairs["km"] = km[np.searchsorted(used, pairs["origin"]), np.searchsorted(used, pairs["target"])]
        lacking = int(np.isnan(pairs["km"]).sum())
        if lacking and lacking == len(pairs):
            text = msg("It has times but no km, and none are stored. Import the km with it.")
            reading.fault(text, reading.layout.header_row)
        elif lacking:
            reading.warn(_WITHOUT_KM.format(count=lacking))
        return replace(times, pairs=pairs[~np.isnan(pairs["km"])])

    def _check_units(self, reading: SheetReading, new: Distances, tables: Tables) -> bool:
        """Whether they look right. A wrong unit shows in the speeds, or against the straight lines."""
        pairs = new.pairs[new.pairs["km"] > 0]
        pairs = pairs[:: 1 + len(pairs) // PAIRS_SAMPLED]
        layout, row = reading.layout, reading.layout.header_row
        is_meant = layout.is_clean or reading.is_recalled
        timed = pairs[pairs["minutes"] > 0]
        speed = float(np.median(timed["km"] / timed["minutes"])) * 60 if len(timed) else ROAD_SPEEDS[0]
        places = {place.code: place for place in (*tables.depots, *tables.stations)}
        ends = [(new.codes[origin], new.codes[target]) for origin, target in pairs[["origin", "target"]].tolist()]
        used = [places[code] for code in {code for pair in ends for code in pair} if code in places]
        legs = Legs(used, Distances(), replace(tables.settings, detour_factor=1.0))
        straight = np.array([legs.between(*pair)[0] if set(pair) <= legs.index.keys() else math.nan for pair in ends])
        ratios = pairs["km"][straight > 1] / straight[straight > 1]
        ratio = float(np.median(ratios)) if len(ratios) > 2 else 1.3
        if ratio > 300 or ratio < 0.95:
            text = msg("Its km are about {ratio:,.2g} times the straight lines, so they may be {unit}.")
            text = text.format(ratio=ratio, unit=msg("metres") if ratio > 1 else msg("miles"))
            question, is_sure = "km", ratio > 300
        elif not ROAD_SPEEDS[0] / 2 <= speed <= 2 * ROAD_SPEEDS[1]:
            text = msg("Its times give speeds of about {speed:,.0f} km/h, so they may be {unit}.")
            text = text.format(speed=speed, unit=msg("hours") if speed > 60 else msg("seconds"))
            question, is_sure = "minutes", True
        else:
            return True
        if is_sure and not is_meant:
            reading.fault(sentences(text, msg("Put the unit in the header.")), row, reading.column_for(question))
        else:
            reading.warn(sentences(text, msg("If so, put the unit in the header, and import it again.")), row)
        return False


def _check_rows(reading: SheetReading, new: Distances, numbers: Any, tables: Tables) -> None:
    """`tables` has the new pairs among its distances."""
    remedy = msg("Check the figures, their units and the places.")
    for at, text in impossible(tables, tables.distances.rows_of(new)):
        if at is None:
            reading.warn(text)
        else:
            reading.warn(sentences(text, remedy), int(numbers[at]))


def _entries(cells: CellReader, tick: Tick) -> Iterator[_Entry]:
    reading, layout = cells.reading, cells.reading.layout
    origin, target, km, minutes = map(layout.column_of, ("origin", "target", "km", "minutes"))
    headers = grid.line(reading.sheet, layout.header_row)
    across = {at: text for at, text in enumerate(headers) if layout.roles[at].endswith("_to")}
    if across:  # a column of names beside the codes holds no distances
        cells.roles = {at: r for at, r in cells.roles.items() if at == origin or _holds_figures(cells.lines, at)}
    for row, values, _ in cells.each(tick):
        if across:
            for at in (at for at in across if at in values and isinstance(values.get(origin or 0), str)):
                figure = math.nan if values[at] is FAULTY else values[at]
                pair = (figure, math.nan) if layout.roles[at] == "km_to" else (math.nan, figure)
                yield row, values[origin or 0], across[at], pair[0], pair[1]
            continue
        for column in (at for at in (origin, target, km) if at is not None and at not in values):
            row.is_faulty = True
            reading.fault(EMPTY.format(column=cells.roles[column].title), row.number, column)
        start, end, *figures = (values.get(-1 if at is None else at, math.nan) for at in (origin, target, km, minutes))
        if isinstance(start, str) and isinstance(end, str):
            yield row, start, end, figures[0], figures[1]


def _holds_figures(lines: Sequence[tuple[int, list[Any]]], at: int) -> bool:
    texts = [grid.shown(cells[at]) for _, cells in lines[:20] if cells[at] is not None]
    return len(texts) < 3 or any(text[:1].isdigit() or text[:1] in "=#" for text in texts)


def _without_padding(pairs: Any, numbers: Any) -> tuple[Any, Any]:
    """The diagonal, and the zeros that fill the other half of a triangle."""
    figures = np.where(np.isnan(pairs["km"]), pairs["minutes"], pairs["km"])
    keys = [pairs[a].astype(np.int64) << 32 | pairs[b] for a, b in (("origin", "target"), ("target", "origin"))]
    is_padding = (figures == 0) & np.isin(keys[1], keys[0][figures > 0])
    kept = ~is_padding & (pairs["origin"] != pairs["target"])
    return pairs[kept], numbers[kept]
