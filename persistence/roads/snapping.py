"""Finds the places that no usable road comes near. One such place would fail a whole matrix, or falsify it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from domain.errors import UserError
from domain.messages import msg, tr
from domain.model.distances import great_circle
from persistence.roads.router import (
    NEAR_METRES,
    NO_WAY,
    TOO_MANY,
    Json,
    LatLon,
    Router,
    ValhallaError,
    locations,
    run_parallel,
)

SOUGHT_METRES = 20_000  # only to say how far the nearest road is
AT_A_TIME = 20


def off_the_roads(
    router: Router, vehicle: Json, positions: Sequence[LatLon], tick: Callable[[int], None]
) -> dict[LatLon, str]:
    """Why, for each that cannot be used. It is text, because the database keeps it in a note."""

    def work(some: Sequence[LatLon]) -> list[tuple[LatLon, str]]:
        near = zip(some, _gaps(router, vehicle, some, NEAR_METRES), strict=True)
        bad = ((at, gaps) for at, gaps in near if not gaps or max(gaps) > 1.05 * NEAR_METRES)
        return [(at, _why(router, vehicle, at, gaps)) for at, gaps in bad]

    jobs = [positions[first : first + AT_A_TIME] for first in range(0, len(positions), AT_A_TIME)]
    return {position: why for found in run_parallel(router, work, jobs, tick) for position, why in found}


def _why(router: Router, vehicle: Json, position: LatLon, gaps: list[float]) -> str:
    if gaps and min(gaps) <= NEAR_METRES:
        return tr("is on a road that is not joined to the others")
    if gaps := gaps or next(_gaps(router, vehicle, [position], SOUGHT_METRES)):
        return tr("is {km:.1f} km from the nearest road that a tanker may use", km=min(gaps) / 1000)
    return tr("is off the map")


def _gaps(router: Router, vehicle: Json, positions: Sequence[LatLon], metres: int) -> Iterator[list[float]]:
    """For each position, the metres to every road from which a route might start."""
    try:
        answer = router.ask("locate", vehicle | {"locations": locations(positions, metres), "verbose": False})
        found = [[_metres(at, edge) for edge in one["edges"] or ()] for at, one in zip(positions, answer, strict=True)]
    except ValhallaError as error:
        if error.code not in (TOO_MANY, *NO_WAY):
            raise UserError(
                msg("Valhalla will not look for the places: {why}.", why=str(error)), router.name
            ) from error
        if len(positions) == 1:
            return iter([[]])
        halves = positions[: len(positions) // 2], positions[len(positions) // 2 :]
        found = [each for half in halves for each in _gaps(router, vehicle, half, metres)]
    except (KeyError, TypeError, ValueError) as error:
        cause = msg("It does not answer as a Valhalla server does. Check the address.")
        raise UserError(cause, router.name) from error
    return iter(found)


def _metres(position: LatLon, edge: Any) -> float:
    on_road = np.array([edge["correlated_lat"], edge["correlated_lon"]], float)
    return 1000 * float(great_circle(np.array(position), on_road))
