"""What a row's values must satisfy among themselves, whether they are imported or typed."""

from collections.abc import Iterator, Mapping
from typing import Any


def row_faults(values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """For each fault, the field to change and what to say. `values` may lack fields, or hold None."""
    get = values.get
    if (get("latitude") is None) != (get("longitude") is None):
        missing = "latitude" if get("latitude") is None else "longitude"
        yield missing, "Only one of Latitude and Longitude is given. Give both, or neither."
    if get("max_trips") is not None and (get("min_trips") or 0) > values["max_trips"]:
        yield "min_trips", "Min trips is more than Max trips. Correct one of them."
    if get("litres") is not None and (get("min_litres") or 0) > values["litres"]:
        yield "min_litres", "Min litres is more than Litres. Correct one of them."
