"""The suspicious distances that cannot be right, in words."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from domain.distances.coverage import Suspicion, checked, described
from domain.messages import Message, msg, msg_n, sentences
from domain.model import Age, Problem, Tables

_SLOWEST, _FASTEST = 4.0, 150.0  # km/h
_MOST_NAMED = 5
_MANY_SHORT = msg_n(
    "{count:,} distance, {origin} to {target}, is shorter than the straight line. Check the positions.",
    "{count:,} distances, such as {origin} to {target}, are shorter than the straight line. Check the positions.",
)


def impossible_legs(problem: Problem) -> list[Message]:
    """Among the stored distances between its places."""
    pairs = problem.tables.distances.renumbered([place.code for place in problem.places])
    rows = np.flatnonzero((pairs["origin"] >= 0) & (pairs["target"] >= 0) & (pairs["age"] != Age.VOID))
    remedy = msg("Correct it under Distances.")
    return [text if at is None else sentences(text, remedy) for at, text in impossible(problem.tables, rows)]


def impossible(tables: Tables, rows: NDArray[np.intp]) -> Iterator[tuple[int | None, Message]]:
    """The first few among these stored pairs, each with its index in `rows`; and the rest counted, with None."""
    kinds, figures = checked(tables, rows)
    km = tables.distances.pairs["km"][rows]
    # Positions are often those of the town, and a router may be hopeful, so what is only a little off is let pass.
    is_near = (kinds == Suspicion.SHORTER_THAN_STRAIGHT) & (km > 0.9 * figures - 1)
    is_near |= (kinds == Suspicion.IMPOSSIBLE_SPEED) & (figures >= _SLOWEST) & (figures <= _FASTEST)
    is_wrong = (kinds != Suspicion.NONE) & (kinds != Suspicion.UNLIKE_THE_WAY_BACK) & ~is_near
    short = np.flatnonzero(is_wrong & (kinds == Suspicion.SHORTER_THAN_STRAIGHT) & (km > figures / 5))
    if len(short) > _MOST_NAMED:  # so many have one cause, and must not hide a slip in one row
        is_wrong[short] = False
        worst = tables.distances[int(rows[short[np.argmin(km[short] / figures[short])]])]
        yield None, _MANY_SHORT.format(count=len(short), origin=worst.origin, target=worst.target)
    found = np.flatnonzero(is_wrong)
    for at in found[:_MOST_NAMED].tolist():
        pair, why = tables.distances[int(rows[at])], described(Suspicion(kinds[at]), float(figures[at]))
        text = msg("{origin} to {target} is given as {km:,.1f} km. {why}.", km=pair.km, why=why)
        yield at, text.format(origin=pair.origin, target=pair.target)
    if len(found) > _MOST_NAMED:
        more = msg_n(
            "{count:,} more distance cannot be right. The Distances screen lists it as suspicious.",
            "{count:,} more distances cannot be right. The Distances screen lists them as suspicious.",
        )
        yield None, more.format(count=len(found) - _MOST_NAMED)
