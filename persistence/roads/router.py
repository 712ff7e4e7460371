"""What a graph on this machine and a server have in common: Valhalla's requests, and waiting for answers."""

import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol, TypeVar

from domain.model import Settings

Json = dict[str, Any]
LatLon = tuple[float, float]
NEAR_METRES = 500  # how far a place may be from its road

# Valhalla's error codes.
TOO_MANY, TOO_FAR = 150, 154
NO_WAY = frozenset({170, 171, 441, 442})  # regions not joined, no road near, a place not reached, no path

T = TypeVar("T")
R = TypeVar("R")


class ValhallaError(Exception):
    """Valhalla has understood the request, and answers with an error code."""

    def __init__(self, code: int, text: str) -> None:
        super().__init__(text)
        self.code = code


class Router(Protocol):
    name: str  # for messages
    workers: int  # requests at a time
    most_pairs: int  # to try in one matrix

    def ask(self, action: str, request: Json) -> Any:
        """From any thread. Raises ValhallaError, or UserError if there is no answer to be had."""

    def close(self) -> None:
        """From any thread. Requests under way end soon after."""


def costing(settings: Settings) -> Json:
    truck = {
        "hazmat": True,
        "weight": settings.vehicle_weight,
        "axle_load": settings.axle_load,
        "length": settings.vehicle_length,
        "width": settings.vehicle_width,
        "height": settings.vehicle_height,
        "top_speed": round(settings.top_speed),
    }
    if not settings.ferries:  # the second is only a preference, for a server that ignores the first
        truck |= {"exclude_ferries": True, "use_ferry": 0}
    return {"costing": "truck", "costing_options": {"truck": truck}, "units": "kilometers"}


def locations(positions: Sequence[LatLon], metres: int = NEAR_METRES) -> list[Json]:
    """Without the cut-off, Valhalla silently starts from the nearest well-connected road, up to 35 km away."""
    search = {"search_cutoff": metres, "search_filter": {"exclude_ferry": True}}  # a route may always start on one
    return [{"lat": latitude, "lon": longitude, **search} for latitude, longitude in positions]


def route(router: Router, vehicle: Json, positions: Sequence[LatLon]) -> Any:
    return router.ask("route", vehicle | {"locations": locations(positions), "directions_type": "none"})["trip"]


def run_parallel(router: Router, work: Callable[[T], R], jobs: Sequence[T], tick: Callable[[int], None]) -> Iterator[R]:
    """The results as they come. `tick` is told how many are done, and may raise; the caller then closes the router."""
    waiting, results = queue.SimpleQueue[T](), queue.SimpleQueue[tuple[R] | BaseException]()
    is_over = threading.Event()
    for job in jobs:
        waiting.put(job)

    def worker() -> None:
        try:
            while not is_over.is_set():
                results.put((work(waiting.get_nowait()),))
        except queue.Empty:
            pass
        except Exception as error:
            results.put(error)

    for _ in range(min(router.workers, len(jobs))):
        # A connection that is still being made cannot be cancelled, and must not keep the program open.
        threading.Thread(target=worker, name="tankroute-roads", daemon=True).start()
    try:
        done = 0
        while done < len(jobs):
            try:
                result = results.get(timeout=0.1)
            except queue.Empty:
                tick(done)
                continue
            if isinstance(result, BaseException):
                raise result
            done += 1
            yield result[0]
            tick(done)
    finally:
        is_over.set()
