"""Marks the distances that a change has put out of date."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from domain.model import Age, Distances, Source, Tables
from domain.model.distances import great_circle, positions_of

NOTICED_KM, FAR_KM = 0.03, 2.0


def with_stale_marked(before: Tables, after: Tables) -> Tables:
    """For the places that have moved, and for all routed pairs if the vehicle has changed."""
    distances, is_other_vehicle = after.distances, before.settings.vehicle != after.settings.vehicle
    if not len(distances) or (
        before.depots is after.depots and before.stations is after.stations and not is_other_vehicle
    ):
        return after
    old = {place.code: place for place in (*before.depots, *before.stations)}
    known = [place for place in (*after.depots, *after.stations) if place.code in old]
    gaps = great_circle(positions_of([old[place.code] for place in known]), positions_of(known))
    moved = {place.code: gap for place, gap in zip(known, gaps.tolist(), strict=True) if gap > NOTICED_KM}
    if not (moved or is_other_vehicle):
        return after
    pairs, by_place = distances.pairs.copy(), np.array([moved.get(code, 0.0) for code in distances.codes])
    gap, is_routed = np.maximum(by_place[pairs["origin"]], by_place[pairs["target"]]), pairs["source"] == Source.ROUTED
    age = np.where(is_routed & (gap > FAR_KM), Age.VOID, ((gap > 0) | (is_routed & is_other_vehicle)) * Age.OUT_OF_DATE)
    pairs["age"] = np.maximum(pairs["age"], age)
    return replace(after, distances=Distances(distances.codes, pairs))


def with_unroutable_void(tables: Tables, codes: Collection[str]) -> Tables:
    """These places could not be routed again, so their old routes take a way that the tanker may not."""
    distances, pairs = tables.distances, tables.distances.pairs
    is_named = np.array([code in codes for code in distances.codes], bool)
    is_void = (pairs["source"] == Source.ROUTED) & (pairs["age"] == Age.OUT_OF_DATE)
    is_void &= is_named[pairs["origin"]] | is_named[pairs["target"]]
    if not is_void.any():
        return tables
    pairs = pairs.copy()
    pairs["age"][is_void] = Age.VOID
    return replace(tables, distances=Distances(distances.codes, pairs))


def with_imported(stored: Distances, incoming: Distances) -> Distances:
    """A routed or typed pair that only comes back from an export stays what it was."""
    if not (len(stored) and len(incoming)):
        return stored.updated_by(incoming)
    rows = stored.rows_of(incoming)
    old, new = stored.pairs[rows], incoming.pairs
    is_same = (
        (rows >= 0) & np.isclose(old["km"], new["km"]) & np.isclose(old["minutes"], new["minutes"], equal_nan=True)
    )
    is_news = ~is_same | ((old["source"] == Source.IMPORTED) & (old["age"] != Age.CURRENT))
    return stored.updated_by(Distances(incoming.codes, new[is_news]))
