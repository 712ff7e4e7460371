"""What is on the map: the depots and stations, and the trips of a plan or of a search under way."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from app.window.map.camera import FULL_CIRCLE, Camera, projected
from app.window.map.road_shapes import Leg, Polyline, RoadShapes, Segments
from domain.editing.plan_refs import PlanRef
from domain.model import Depot, Order, Place, Plan
from resources.base_map import Points
from solver.control import RouteCodes

MapContent = Plan | RouteCodes | None


class MapPlaces:
    def __init__(self, places: Sequence[Place] = (), yards: Collection[str] = ()) -> None:
        """`yards` are the depots at which tankers are based but none loads."""
        self.yards, self.depots = set(yards), {place.code for place in places if isinstance(place, Depot)}
        self.shown = [place for place in places if place.has_position]
        self.not_shown = len(places) - len(self.shown)
        self.positions = {(place.longitude, place.latitude) for place in self.shown}
        degrees = np.array([(place.longitude, place.latitude) for place in self.shown], dtype=np.float64)
        self.points = _unwrapped(projected(degrees.reshape(-1, 2)))
        self.are_depots = np.array([isinstance(place, Depot) for place in self.shown], dtype=np.bool_)
        self._at = {place.code: (x, y) for place, (x, y) in zip(self.shown, self.points.tolist(), strict=True)}
        self._positions = {p.code: (p.latitude or 0.0, p.longitude or 0.0) for p in self.shown}

    def __contains__(self, code: str) -> bool:
        return code in self._at

    def points_of(self, codes: Sequence[str]) -> Points:
        return np.array([self._at[code] for code in codes if code in self]).reshape(-1, 2)

    def legs(self, codes: Sequence[str]) -> list[Leg]:
        """A trip's line skips places that have no position."""
        return list(pairwise(self._positions[code] for code in codes if code in self))

    def polyline(self, codes: Sequence[str], ways: RoadShapes) -> Polyline:
        """Straight, wherever the way is not known."""
        ends = np.array([(*self._at[code], np.inf) for code in codes if code in self]).reshape(-1, 3)
        found = [ways.get(leg) for leg in self.legs(codes)] if ways else []
        if all(way is None for way in found):
            return Polyline(ends)
        parts = []
        for at, way in enumerate(found):
            parts.append(ends[at : at + 1])
            if way is not None:
                parts.append(way[1:-1] + np.array([ends[at, 0] - way[0, 0], 0, 0]))  # it may lie 360° away
        return Polyline(np.concatenate([*parts, ends[-1:]]), is_on_roads=True)

    def under(self, camera: Camera, x: float, y: float, reach: float) -> list[Place]:
        """The place nearest to a pixel, with any that share its marker."""
        gaps = np.hypot(*(camera.pixels(self.points) - (x, y)).T)
        nearest = gaps.min(initial=np.inf)
        if nearest > reach:
            return []
        return [self.shown[index] for index in np.argsort(gaps, kind="stable") if gaps[index] <= nearest + 1]


def _unwrapped(points: Points) -> Points:
    """Cuts the globe at the widest gap between places, so that those on both sides of 180° stay neighbours."""
    if len(points):
        eastings = np.sort(points[:, 0])
        westmost = eastings[np.diff(eastings, prepend=eastings[-1] - FULL_CIRCLE).argmax()]
        points[points[:, 0] < westmost, 0] += FULL_CIRCLE
    return points


@dataclass(frozen=True, eq=False)
class MapTrip:
    """One trip, as it is drawn. Those of a search under way belong to no shift."""

    tanker: int  # its position in the fleet
    codes: tuple[str, ...]  # from depot to depot; a first trip may drive from the yard to another before it loads
    stations: tuple[str, ...]
    polyline: Polyline
    ref: PlanRef

    @property
    def depot(self) -> str:
        """Where it loads."""
        return self.codes[-2 - len(self.stations)]


@dataclass(frozen=True)
class MapSelection:
    """What is selected: some trips, a place, or a place on a trip."""

    trips: list[MapTrip] = field(default_factory=list)
    place: str | None = None

    @property
    def codes(self) -> list[str]:
        """The places that should be in view."""
        return [code for trip in self.trips for code in trip.stations] if self.place is None else [self.place]


class MapRoutes:
    def __init__(
        self, places: MapPlaces, content: MapContent, before: Self | None = None, ways: RoadShapes | None = None
    ) -> None:
        self.places, self.content, self.ways = places, content, ways
        self.plan = content if isinstance(content, Plan) else None
        # Most trips outlive an edit or a step of the search, and so can their polylines.
        earlier = before.trips if before and before.places is places and before.ways is ways else []
        self._polylines: dict[tuple[str, ...], Polyline] = {trip.codes: trip.polyline for trip in earlier}
        self._seen: tuple[Camera, Segments] | None = None
        self.trips: list[MapTrip] = []
        self.unserved: set[str] = set()
        if isinstance(content, Plan):
            positions = {tanker.code: position for position, tanker in enumerate(content.fleet)}
            for shift in content.shifts:
                for count, trip in enumerate(shift.trips, 1):
                    ref, codes = PlanRef(shift.shift_id, count), tuple(trip.place_codes)
                    self._add(positions.get(shift.tanker.code, 0), codes, codes[-1 - len(trip.stops) : -1], ref)
            self.unserved = {each.station.code for each in content.unserved}
        elif content is not None:
            for tanker, path in content:
                self._add(tanker, tuple(path), tuple(code for code in path if code not in places.depots), PlanRef())
            self.unserved = {place.code for place in places.shown} - self.calls.keys()

    def _add(self, tanker: int, codes: tuple[str, ...], stations: tuple[str, ...], ref: PlanRef) -> None:
        polyline = self._polylines[codes] if codes in self._polylines else self.places.polyline(codes, self.ways or {})
        self.trips.append(MapTrip(tanker, codes, stations, polyline, ref))

    @cached_property
    def is_on_roads(self) -> bool:
        return any(trip.polyline.is_on_roads for trip in self.trips)

    @cached_property
    def calls(self) -> dict[str, list[tuple[MapTrip, int]]]:
        """For each station, the trips that stop there and at which of their stops."""
        calls = defaultdict(list)
        for trip in self.trips:
            for stop, code in enumerate(trip.stations, 1):
                calls[code].append((trip, stop))
        return dict(calls)

    def refs_at(self, code: str) -> list[PlanRef]:
        if self.plan is None:
            return []
        stops = [replace(trip.ref, stop=stop) for trip, stop in self.calls.get(code, ())]
        return stops + [PlanRef(order=order.key) for order in self._off_the_plan if order.station == code]

    @cached_property
    def _off_the_plan(self) -> list[Order]:
        return [*(each.order for each in self.plan.unserved), *self.plan.waiting] if self.plan else []

    def trips_under(self, camera: Camera, x: float, y: float, reach: float) -> list[PlanRef]:
        """The trip nearest to a pixel, with any that share its line."""
        if self.plan is None:
            return []
        if self._seen is None or self._seen[0] != camera:  # it is asked at every move of the mouse
            self._seen = camera, segments(self.trips, camera)
        starts, ends, owners = self._seen[1].starts, self._seen[1].ends, self._seen[1].owners
        along, towards = ends - starts, np.array([x, y]) - starts
        shares = ((along * towards).sum(axis=1) / np.maximum((along * along).sum(axis=1), 1e-9)).clip(0, 1)
        gaps = np.hypot(*(towards - along * shares[:, None]).T)
        near = owners[gaps <= min(reach, gaps.min(initial=np.inf) + 0.5)]
        return [self.trips[index].ref for index in np.unique(near)]

    def selection(self, ref: PlanRef | None) -> MapSelection:
        """A reference may be older than the plan, so whatever it names may be gone."""
        if ref is None or self.plan is None:
            return MapSelection()
        trips = [trip for trip in self.trips if trip.ref.shift_id == ref.shift_id and ref.trip in (None, trip.ref.trip)]
        if ref.order is not None:
            stations = (order.station for order in self.plan.orders if order.key == ref.order)
            return MapSelection(trips, next(stations, None))
        if trips:
            return MapSelection(trips, dict(enumerate(trips[0].stations, 1)).get(ref.stop or 0))
        depots = (each.depot for each in self.plan.fleet if ref.shift_id and each.code == ref.shift_id.tanker)
        return MapSelection([], next(depots, None))


def segments(trips: Sequence[MapTrip], camera: Camera) -> Segments:
    return Segments.of([trip.polyline for trip in trips], camera)
