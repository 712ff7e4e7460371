"""Joins two people's changes to the distances, pair by pair."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from domain.messages import msg, tr, verbatim
from domain.model import Age, Distances
from persistence.merging.clash import Clash, ClashColumn

DISTANCES = "distances"
_SHOWN = 20  # pairs of a clash
_FIGURES = "km", "minutes", "source", "age"


def is_same(one: Distances, other: Distances) -> bool:
    """With their places numbered alike, as the stored rows are."""
    if one.codes != other.codes or len(one) != len(other):
        return False
    return one.pairs.tobytes() == other.pairs.tobytes() or not _differ(_figures(one), _figures(other, one)).any()


def rebased(base: Distances, ours: Distances, theirs: Distances, is_mine: bool) -> tuple[Distances, list[Clash]]:
    if ours is base or theirs is base:
        return theirs if ours is base else ours, []
    every = base.updated_by(ours)
    pairs = _only(every, _differ(_figures(base, every), _figures(ours, every)))  # those that we change or remove
    old, new, now = (_figures(each, pairs) for each in (base, ours, theirs))
    is_due = _differ(new, now)
    is_clash = is_due & _differ(old, now) & (not is_mine)
    is_due &= ~is_clash
    is_gone = np.isnan(new[:, 0])
    joined = theirs.updated_by(_only(pairs, is_due & ~is_gone))
    if len(gone := _only(pairs, is_due & is_gone)):
        joined = _only(joined, gone.rows_of(joined) < 0)
    columns = tuple(
        ClashColumn(verbatim(f"{pairs[at].origin} → {pairs[at].target}"), _text(new[at]), _text(now[at]))
        for at in np.flatnonzero(is_clash)[:_SHOWN].tolist()
    )
    return joined, [Clash(msg("the distances"), columns, part=DISTANCES)] if columns else []


def _only(distances: Distances, wanted: NDArray[np.bool_]) -> Distances:
    return Distances(distances.codes, distances.pairs[wanted])


def _figures(distances: Distances, of: Distances | None = None) -> NDArray[np.float64]:
    """A row for each of its pairs, or for each of another's. All of it is NaN for a pair that it lacks."""
    own = np.column_stack([distances.pairs[name] for name in _FIGURES])
    return own if of is None else np.vstack([own, np.full(len(_FIGURES), np.nan)])[distances.rows_of(of)]


def _differ(one: NDArray[np.float64], other: NDArray[np.float64]) -> NDArray[np.bool_]:
    return np.asarray(((one != other) & ~(np.isnan(one) & np.isnan(other))).any(axis=1))


def _text(figures: Any) -> str:
    km, minutes, _, age = figures.tolist()
    if km != km:
        return tr("deleted")
    text = tr("{km:g} km", km=km) if minutes != minutes else tr("{km:g} km, {minutes:g} min", km=km, minutes=minutes)
    return text if age == Age.CURRENT else tr("{figures} (out of date)", figures=text)
