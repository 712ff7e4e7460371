"""Finds the places that no usable road comes near. One such place would fail a whole matrix, or falsify it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from domain.errors import UserError
from domain.model.distances import great_circle
from persistence.roads.router import (
    NEAR_METRES,
    NO_WAY,
    TOO_MANY,
    Declined,
    Json,
    Position,
    Router,
    in_lanes,
    locations,
)

SOUGHT_METRES = 20_000  # only to say how far the nearest road is
AT_A_TIME = 20


def off_the_roads(
    router: Router, vehicle: Json, positions: Sequence[Position], tick: Callable[[int], None]
) -> dict[Position, str]:
    """Why, for each that cannot be used."""

    def work(some: Sequence[Position]) -> list[tuple[Position, str]]:
        near = zip(some, _gaps(router, vehicle, some, NEAR_METRES), strict=True)
        return [
            (at, _why(router, vehicle, at, gaps)) for at, gaps in near if not gaps or max(gaps) > 1.05 * NEAR_METRES
        ]

    jobs = [positions[first : first + AT_A_TIME] for first in range(0, len(positions), AT_A_TIME)]
    return {position: why for found in in_lanes(router, work, jobs, tick) for position, why in found}


def _why(router: Router, vehicle: Json, position: Position, gaps: list[float]) -> str:
    if gaps and min(gaps) <= NEAR_METRES:
        return "is on a road that is not joined to the others"
    gaps = gaps or next(_gaps(router, vehicle, [position], SOUGHT_METRES))
    return f"is {min(gaps) / 1000:.1f} km from the nearest road that a tanker may use" if gaps else "is off the map"


def _gaps(router: Router, vehicle: Json, positions: Sequence[Position], metres: int) -> Iterator[list[float]]:
    """For each position, the metres to every road from which a route might start."""
    try:
        answer = router.ask("locate", vehicle | {"locations": locations(positions, metres), "verbose": False})
        found = [[_metres(at, edge) for edge in one["edges"] or ()] for at, one in zip(positions, answer, strict=True)]
    except Declined as no:
        if no.code not in (TOO_MANY, *NO_WAY):
            raise UserError(f"Valhalla will not look for the places: {no}.", router.name) from no
        halves = positions[: len(positions) // 2], positions[len(positions) // 2 :]
        found = (
            [[]] if len(positions) == 1 else [each for half in halves for each in _gaps(router, vehicle, half, metres)]
        )
    except (KeyError, TypeError, ValueError) as error:
        raise UserError("It does not answer as a Valhalla server does. Check the address.", router.name) from error
    return iter(found)


def _metres(position: Position, edge: Any) -> float:
    return 1000 * float(
        great_circle(np.array(position), np.array([edge["correlated_lat"], edge["correlated_lon"]], float))
    )
