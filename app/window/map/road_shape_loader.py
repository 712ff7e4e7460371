"""Fetches the roads that the map's legs follow, in the background."""

import time
from collections import deque
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial

from PySide6.QtCore import QObject, QTimer

from app.services.places.roads import RoadSource
from app.window.map.road_shapes import Leg, weighted_shape
from app.window.map.view import MapView
from app.window.roads import consent
from app.window.roads.controller import RoadsController
from app.window.session import BackgroundTask, BackgroundWorker
from domain.errors import UserError
from domain.messages import tr
from domain.model import Settings
from persistence.roads.router import Json, costing, run_parallel
from persistence.roads.shapes import shape_of
from resources.base_map import Points

MOST_SHAPES = 5000  # of at most 10 kB each
POLL_MS = 250  # so that a stream of shapes costs few repaints, and an edit is drawn before any is sought
LINGER_SECONDS = 20.0  # Valhalla then gives its memory back
RETRY_SECONDS = 300.0


@dataclass
class _Backlog:
    """Shared with the worker thread. The window's thread may replace `wanted` at any time."""

    wanted: deque[Leg] = field(default_factory=deque)
    found: deque[tuple[Leg, Points | None]] = field(default_factory=deque)
    current: Leg | None = None

    def fetch(self, source: RoadSource, vehicle: Json, task: BackgroundTask) -> None:
        def way(leg: Leg) -> Points | None:
            shape = shape_of(router, vehicle, *leg)
            return None if shape is None else weighted_shape(leg, shape)

        with closing(source.router(workers=1)) as router:
            busy_at = time.monotonic()
            while time.monotonic() - busy_at < LINGER_SECONDS and not task.stop.is_set():
                if wanted := self.wanted:
                    leg = self.current = wanted.popleft()
                    for found in run_parallel(router, way, [leg], lambda done: task.tick(0.0)):
                        self.found.append((leg, found))
                    busy_at = time.monotonic()
                else:
                    task.stop.wait(0.05)


class RoadShapeLoader(QObject):
    """It pauses while the engine searches or the map is hidden, and gives up silently on a dead source."""

    def __init__(self, roads: RoadsController, view: MapView) -> None:
        super().__init__(view)
        self.roads, self.tables, self.tasks, self.view = roads, roads.tables, roads.tasks, view
        self._known: dict[Leg, Points | None] = {}  # those wanted longest ago come first
        self._asked: tuple[RoadSource, Json] = RoadSource(), costing(Settings())
        self._backlog, self._retry_at, self._is_due = _Backlog(), 0.0, False
        self._worker = BackgroundWorker(self.tasks, self)
        self._worker.ended.connect(self._schedule)  # it may have ended just as more was wanted
        self._timer = QTimer(self, singleShot=True, interval=POLL_MS)
        self._timer.timeout.connect(self._poll)
        for signal in view.legs_changed, self.tables.changed, self.tasks.busy_changed:
            signal.connect(self._schedule)
        roads.changed.connect(self._try_again)

    @property
    def is_idle(self) -> bool:
        return not (self._worker.is_running or self._timer.isActive())

    def _try_again(self) -> None:
        self._retry_at = 0.0
        self._schedule()

    def _schedule(self) -> None:
        self._is_due = True
        if self.tasks.is_searching:
            self._worker.cancel()
        if not self._timer.isActive():
            self._timer.start()

    def _poll(self) -> None:
        asked = self.roads.source, costing(self.tables.current.settings)
        if asked != self._asked:
            self._worker.cancel()
            self._asked, self._known, self._backlog, self._retry_at = asked, {}, _Backlog(), 0.0
            self.view.show_road_shapes({})
        self._collect(self._backlog.found)
        if self.tasks.is_searching or not self.view.isVisible():
            self._worker.cancel()
        elif self._is_due:
            self._is_due = False
            self._request(self.view.legs()[:MOST_SHAPES])
        if self._worker.is_running:
            self._timer.start()

    def _collect(self, found: deque[tuple[Leg, Points | None]]) -> None:
        if found:
            self._known.update(found.popleft() for _ in range(len(found)))
            for leg in list(self._known)[:-MOST_SHAPES]:
                del self._known[leg]
            self.view.show_road_shapes({leg: way for leg, way in self._known.items() if way is not None})

    def _failed(self, error: Exception) -> None:
        self._retry_at = time.monotonic() + RETRY_SECONDS
        if not isinstance(error, UserError):
            self.tasks.report_error(tr("Drawing the roads"), error)

    def _request(self, legs: Sequence[Leg]) -> None:
        source, vehicle = self._asked
        for leg in legs:
            if leg in self._known:
                self._known[leg] = self._known.pop(leg)
        current = self._backlog.current if self._worker.is_running else None
        wanted = deque(leg for leg in legs if leg not in self._known and leg != current)
        if self._worker.is_running:
            self._backlog.wanted = wanted
        elif wanted and time.monotonic() >= self._retry_at and consent.may_use(source) and source.is_at_hand:
            self._backlog = _Backlog(wanted)
            self._worker.start(partial(self._backlog.fetch, source, vehicle), on_error=self._failed)
