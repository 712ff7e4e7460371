"""What a plan, or a search's sketch of one, puts on the map."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from app.window.board.map.camera import Camera
from app.window.board.map.polylines import Course, Pieces
from app.window.board.map.positions import Sites
from app.window.board.map.road_shapes import Ways
from domain.editing.plan_refs import PlanRef
from domain.model.locks import ShiftId
from domain.model.plan import Plan

RouteCodes = Sequence[tuple[int, Sequence[str]]]


@dataclass(frozen=True, eq=False)
class Run:
    """One trip, as it is drawn. Those of a sketch belong to no shift."""

    tanker: int  # its position in the fleet
    codes: tuple[str, ...]  # from depot to depot
    course: Course
    shift_id: ShiftId | None = None
    trip: int | None = None

    @property
    def stations(self) -> tuple[str, ...]:
        return self.codes[1:-1]


@dataclass(frozen=True)
class Focus:
    """What is selected: some trips, a place, or a place on a trip."""

    runs: list[Run] = field(default_factory=list)
    place: str | None = None

    @property
    def codes(self) -> list[str]:
        """The places that should be in view."""
        return [code for run in self.runs for code in run.stations] if self.place is None else [self.place]


class Traffic:
    def __init__(
        self,
        sites: Sites,
        work: Plan | RouteCodes | None = None,
        before: "Traffic | None" = None,
        ways: Ways | None = None,
    ) -> None:
        self.sites, self.work, self.ways = sites, work, ways
        self.plan = work if isinstance(work, Plan) else None
        # Most trips outlive an edit or a step of the search, and so can their courses.
        earlier = before.runs if before and before.sites is sites and before.ways is ways else []
        self._courses: dict[tuple[str, ...], Course] = {run.codes: run.course for run in earlier}
        self._seen: tuple[Camera, Pieces] | None = None
        self.runs: list[Run] = []
        self.unserved: set[str] = set()
        if isinstance(work, Plan):
            positions = {tanker.code: position for position, tanker in enumerate(work.fleet)}
            for shift in work.shifts:
                for count, trip in enumerate(shift.trips, 1):
                    codes = trip.depot.code, *(stop.station.code for stop in trip.stops), trip.depot.code
                    self._add(positions.get(shift.tanker.code, 0), codes, shift.shift_id, count)
            self.unserved = {each.station.code for each in work.unserved}
        elif work is not None:
            for tanker, places in work:
                self._add(tanker, tuple(places))
            self.unserved = {place.code for place in sites.places} - self.calls.keys()

    def _add(
        self, tanker: int, codes: tuple[str, ...], shift_id: ShiftId | None = None, trip: int | None = None
    ) -> None:
        course = self._courses[codes] if codes in self._courses else self.sites.course(codes, self.ways or {})
        self.runs.append(Run(tanker, codes, course, shift_id, trip))

    @cached_property
    def is_on_roads(self) -> bool:
        return any(run.course.is_on_roads for run in self.runs)

    @cached_property
    def calls(self) -> dict[str, list[tuple[Run, int]]]:
        """For each station, the trips that stop there and at which of their stops."""
        calls = defaultdict(list)
        for run in self.runs:
            for stop, code in enumerate(run.stations, 1):
                calls[code].append((run, stop))
        return dict(calls)

    def spots_at(self, code: str) -> list[PlanRef]:
        if self.plan is None:
            return []
        stops = [PlanRef(run.shift_id, run.trip, stop) for run, stop in self.calls.get(code, ())]
        return stops + [PlanRef(order=each.order.key) for each in self.plan.unserved if each.station.code == code]

    def trips_under(self, camera: Camera, x: float, y: float, reach: float) -> list[PlanRef]:
        """The trip nearest to a pixel, with any that share its line."""
        if self.plan is None:
            return []
        if self._seen is None or self._seen[0] != camera:  # it is asked at every move of the mouse
            self._seen = camera, pieces(self.runs, camera)
        starts, ends, owners = self._seen[1].starts, self._seen[1].ends, self._seen[1].owners
        along, towards = ends - starts, np.array([x, y]) - starts
        shares = ((along * towards).sum(axis=1) / np.maximum((along * along).sum(axis=1), 1e-9)).clip(0, 1)
        gaps = np.hypot(*(towards - along * shares[:, None]).T)
        near = owners[gaps <= min(reach, gaps.min(initial=np.inf) + 0.5)]
        return [PlanRef(self.runs[index].shift_id, self.runs[index].trip) for index in np.unique(near)]

    def focus(self, ref: PlanRef | None) -> Focus:
        """A spot may be older than the plan, so whatever it names may be gone."""
        if ref is None or self.plan is None:
            return Focus()
        runs = [run for run in self.runs if run.shift_id == ref.shift_id and ref.trip in (None, run.trip)]
        if ref.order is not None:
            return Focus(runs, next((order.station for order in self.plan.orders if order.key == ref.order), None))
        if runs:
            return Focus(runs, dict(enumerate(runs[0].stations, 1)).get(ref.stop or 0))
        return Focus(
            [], next((each.depot for each in self.plan.fleet if ref.shift_id and each.code == ref.shift_id[0]), None)
        )


def pieces(runs: Sequence[Run], camera: Camera) -> Pieces:
    return Pieces.of([run.course for run in runs], camera)
