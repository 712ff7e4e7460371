"""Changes to the distances, made on their array so that a million of them cost no Python objects."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from domain.model import Age, Distance, Distances, Place, Source, Tables
from domain.model.distances import PAIR, pair_keys


def changed(distances: Distances, changes: Sequence[tuple[Distance | None, Distance]]) -> Distances:
    """A changed row keeps its place, and new rows come last."""
    ends = (code for _, new in changes for code in (new.origin, new.target))
    index = {code: at for at, code in enumerate(dict.fromkeys((*distances.codes, *ends)))}
    rows = np.array(
        [
            (
                index[n.origin],
                index[n.target],
                n.km,
                np.nan if n.minutes is None else n.minutes,
                Source.TYPED,
                Age.CURRENT,
            )
            for _, n in changes
        ],
        PAIR,
    )
    is_new = np.array([old is None for old, _ in changes])
    pairs = np.concatenate([distances.pairs, rows[is_new]])
    wanted = [index[old.origin] << 32 | index[old.target] for old, _ in changes if old]
    keys = pair_keys(distances.pairs)
    found = np.flatnonzero(np.isin(keys, wanted))
    places = dict(zip(keys[found].tolist(), found.tolist(), strict=True))
    pairs[[places[key] for key in wanted]] = rows[~is_new]
    return Distances(tuple(index), pairs)


def over_estimates(
    distances: Distances, edits: Sequence[tuple[Any, Mapping[str, Any]]]
) -> list[tuple[Any, Mapping[str, Any]]]:
    """An estimate is not stored, so an edit of one adds a row, or takes the place of a void one."""
    estimates = [old for old, _ in edits if old and old.source is Source.ESTIMATED]
    if not estimates:
        return list(edits)
    void = Distances(distances.codes, distances.pairs[distances.pairs["age"] == Age.VOID])
    rows, made = iter(void.rows_of(Distances.of(estimates)).tolist()), []
    for old, cells in edits:
        if old and old.source is Source.ESTIMATED:
            # Its minutes were those of its km, so they are not kept.
            given = {"origin": old.origin, "target": old.target, "km": None if math.isnan(old.km) else old.km}
            old, cells = void[row] if (row := next(rows)) >= 0 else None, {**given, "minutes": None, **cells}
        made.append((old, cells))
    return made


def typed_over(estimates: Distances, distances: Distances) -> Distances:
    """The same rows, with the figures that have been typed since: their own, or else the way back's."""
    typed = Distances(distances.codes, distances.pairs[distances.pairs["source"] == Source.TYPED])
    turned, pairs = typed.pairs.copy(), estimates.pairs.copy()
    turned["origin"], turned["target"] = typed.pairs["target"], typed.pairs["origin"]
    for given, fields in (Distances(typed.codes, turned), ("km", "minutes")), (typed, ("km", "minutes", "source")):
        rows = given.rows_of(estimates)
        for field in fields:
            pairs[field][rows >= 0] = given.pairs[field][rows[rows >= 0]]
    return Distances(estimates.codes, pairs)


def confirmed(distances: Distances, rows: NDArray[np.intp]) -> Distances:
    pairs = distances.pairs.copy()
    pairs["age"][rows] = Age.CURRENT
    return Distances(distances.codes, pairs)


def repeated(distances: Distances) -> set[tuple[str, ...]]:
    keys, codes = np.sort(pair_keys(distances.pairs)), distances.codes
    return {(codes[key >> 32], codes[key & 0xFFFFFFFF]) for key in keys[1:][keys[1:] == keys[:-1]].tolist()}


def touching(distances: Distances, codes: Collection[str]) -> NDArray[np.bool_]:
    """For each pair, whether it starts or ends at one of these places."""
    is_named = np.array([code in codes for code in distances.codes], bool)
    return np.asarray(is_named[distances.pairs["origin"]] | is_named[distances.pairs["target"]])


def without(distances: Distances, gone: NDArray[np.bool_] | NDArray[np.intp]) -> Distances:
    """Codes that no pair uses go too."""
    pairs = np.delete(distances.pairs, gone)
    is_used = np.zeros(len(distances.codes), bool)
    is_used[pairs["origin"]] = is_used[pairs["target"]] = True
    numbers = np.cumsum(is_used) - 1
    pairs["origin"], pairs["target"] = numbers[pairs["origin"]], numbers[pairs["target"]]
    return Distances(tuple(code for code, used in zip(distances.codes, is_used, strict=True) if used), pairs)


def renamed(distances: Distances, codes: Mapping[str, str]) -> Distances:
    if left_over := (set(codes.values()) - codes.keys()).intersection(distances.codes):
        distances = without(distances, touching(distances, left_over))
    if codes.keys().isdisjoint(distances.codes):
        return distances
    return Distances(tuple(codes.get(code, code) for code in distances.codes), distances.pairs)


def lost_places(tables: Tables) -> list[str]:
    """Those with neither a position nor a distance to another place."""
    unplaced = [place.code for place in (*tables.depots, *tables.stations) if not place.has_position]
    if not unplaced:
        return []
    origins, targets = (tables.distances.pairs[end] for end in ("origin", "target"))
    is_measured, is_apart = np.zeros(len(tables.distances.codes), bool), origins != targets
    is_measured[origins[is_apart]] = is_measured[targets[is_apart]] = True
    measured = {tables.distances.codes[at] for at in np.flatnonzero(is_measured)}
    return [code for code in unplaced if code not in measured]


def yet_to_place(tables: Tables) -> list[Place]:
    """The lost places that have an address, from which a position can be found."""
    lost = set(lost_places(tables))
    return [place for place in (*tables.depots, *tables.stations) if place.code in lost and place.address]
