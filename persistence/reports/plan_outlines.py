"""Reads a stored plan's shifts straight from its JSON, in any of the formats that `plan_document` has had."""

import datetime as dt
import json
from collections import defaultdict
from collections.abc import Container
from functools import lru_cache
from typing import Any

from domain.model import LineId, Order, Roster, ShiftId, Tanker
from domain.reports.outlines import ShiftOutline, StopOutline, TripOutline
from persistence.database.errors import InvalidStoredValue, parsed
from persistence.database.queries.reading import from_records
from persistence.tables.columns import CREWS, ORDERS, TANKERS

PlanOutline = tuple[Roster, dict[dt.date, list[ShiftOutline]], list[Order]]
"""Its fleet, each day's shifts, and those of its orders that are not among the stored ones."""
_date = lru_cache(maxsize=1024)(dt.date.fromisoformat)


def read_outline(text: str, stored: Container[LineId]) -> PlanOutline:
    document = parsed(json.loads, text)
    try:
        plan, tables = document.get("plan", document), document.get("tables", document)
        tankers, roster = _fleet(json.dumps([tables.get("tankers", []), tables.get("crews", [])]))
        records = {(o["number"], o["product"], _date(o["date"])): o for o in tables.get("orders", [])}
        lines = {line[:2]: line for line in records}
        shifts = defaultdict(list)
        for shift in (_shift(each, tankers, lines) for each in plan["shifts"]):
            shifts[shift.shift_id.date].append(shift)
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InvalidStoredValue("a plan's document") from error
    former = [record for line, record in records.items() if line not in stored]
    return roster, shifts, list(from_records(ORDERS, former)) if former else []


@lru_cache(maxsize=8)  # most days have the fleet of the day before
def _fleet(text: str) -> tuple[dict[str, Tanker], Roster]:
    tankers, crews = map(from_records, (TANKERS, CREWS), json.loads(text))
    return {tanker.code: tanker for tanker in tankers}, Roster(tankers, crews)


def _shift(shift: Any, tankers: dict[str, Tanker], lines: dict[tuple[str, str], LineId]) -> ShiftOutline:
    key, crew, trips = shift["tanker"], "", shift["trips"]
    if isinstance(key, dict):
        key, crew = key["tanker"], key["crew"][CREWS.key.index("driver")]
    tanker = tankers[_code(key)]
    start = trips[0]["approach"]["start"] if trips[0].get("approach") else trips[0]["load_start"]
    return ShiftOutline(
        ShiftId(tanker.code, _date(shift["date"]), crew),
        crew or tanker.driver,
        tanker.capacity,
        trips[-1]["back"] - start,
        float(shift["cost"]),
        [_trip(trip, lines) for trip in trips],
    )


def _trip(trip: Any, lines: dict[tuple[str, str], LineId]) -> TripOutline:
    km, stops = trip["km_back"] + (trip["approach"]["km"] if trip.get("approach") else 0.0), []
    for stop in trip["stops"]:
        litres: dict[LineId, int] = {}
        for drop in stop["drops"]:
            line = lines[tuple(drop["order"])]
            litres[line] = litres.get(line, 0) + drop["litres"]
        km += stop["km"]
        stops.append(StopOutline(_code(stop["station"]), float(stop["start"]), litres))
    figures = km, float(trip["fuel_litres"]), float(trip.get("surcharge", 0))
    return TripOutline(_code(trip["depot"]), *figures, bool((trip.get("lock") or {}).get("offers")), stops)


def _code(key: Any) -> str:
    """Formats 1 and 2 have the bare code."""
    return key if isinstance(key, str) else str(key[0])
