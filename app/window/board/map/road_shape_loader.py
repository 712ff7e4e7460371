"""Fetches the roads that the map's legs follow, in the background."""

import time
from collections import deque
from collections.abc import Sequence
from contextlib import closing

from PySide6.QtCore import QObject, QTimer

from app.services.roads import RoadSource
from app.window.board.map.road_shapes import Leg, way_of
from app.window.board.map.view import MapView
from app.window.roads import consent
from app.window.roads.controller import RoadOffice
from app.window.session.tasks import Task
from domain.errors import UserError
from domain.messages import tr
from domain.model.settings import Settings
from persistence.roads.router import Json, costing, in_lanes
from persistence.roads.shapes import shape_of
from resources.base_map import Points

MOST_WAYS = 5000  # of at most 10 kB each
LOOK_MS = 250  # so that a stream of ways costs few repaints, and an edit is drawn before any is sought
LINGER_SECONDS = 20.0  # Valhalla then gives its memory back
RETRY_SECONDS = 300.0


class _Errand(Task):
    """Works through `wanted`, which the window's thread may replace at any time."""

    def __init__(self, source: RoadSource, vehicle: Json, parent: QObject) -> None:
        super().__init__("", lambda task: self._fetch(source, vehicle), parent)
        self.wanted: deque[Leg] = deque()
        self.found: deque[tuple[Leg, Points | None]] = deque()
        self.in_hand: Leg | None = None

    def _fetch(self, source: RoadSource, vehicle: Json) -> None:
        def way(leg: Leg) -> Points | None:
            shape = shape_of(router, vehicle, *leg)
            return None if shape is None else way_of(leg, shape)

        with closing(source.router(lanes=1)) as router:
            busy_at = time.monotonic()
            while time.monotonic() - busy_at < LINGER_SECONDS and not self.stop.is_set():
                if wanted := self.wanted:
                    leg = self.in_hand = wanted.popleft()
                    for found in in_lanes(router, way, [leg], lambda done: self.tick(0.0)):
                        self.found.append((leg, found))
                    busy_at = time.monotonic()
                else:
                    self.stop.wait(0.05)


class WayFinder(QObject):
    """It rests while the engine searches or the map is hidden, and gives up without a word on a dead source."""

    def __init__(self, office: RoadOffice, view: MapView) -> None:
        super().__init__(view)
        self.office, self.desk, self.view = office, office.desk, view
        self._known: dict[Leg, Points | None] = {}  # those wanted longest ago come first
        self._asked: tuple[RoadSource, Json] = RoadSource(), costing(Settings())
        self._errand: _Errand | None = None
        self._retry_at, self._is_due, self._is_closed = 0.0, False, False
        self._timer = QTimer(self, singleShot=True, interval=LOOK_MS)
        self._timer.timeout.connect(self._look)
        for signal in view.legs_changed, self.desk.tables_changed, self.desk.busy_changed:
            signal.connect(self._wake)
        office.changed.connect(self._try_again)

    @property
    def is_idle(self) -> bool:
        return self._errand is None and not self._timer.isActive()

    def close(self) -> None:
        self._is_closed = True
        self._timer.stop()
        self._dismiss()
        for errand in self.findChildren(_Errand):
            errand.wait()

    def _try_again(self) -> None:
        self._retry_at = 0.0
        self._wake()

    def _wake(self) -> None:
        self._is_due = True
        if self.desk.is_searching:
            self._dismiss()
        if not (self._timer.isActive() or self._is_closed):
            self._timer.start()

    def _look(self) -> None:
        asked = self.office.source, costing(self.desk.tables.settings)
        if asked != self._asked:
            self._dismiss()
            self._asked, self._known, self._retry_at = asked, {}, 0.0
            self.view.show_ways({})
        if self._errand:
            self._collect(self._errand)
        if self.desk.is_searching or not self.view.isVisible():
            self._dismiss()
        elif self._is_due:
            self._is_due = False
            self._seek(self.view.legs()[:MOST_WAYS])
        if self._errand:
            self._timer.start()

    def _collect(self, errand: _Errand) -> None:
        is_over, count = errand.isFinished(), len(errand.found)
        self._known.update(errand.found.popleft() for _ in range(count))
        for leg in list(self._known)[:-MOST_WAYS] if count else ():
            del self._known[leg]
        if count:
            self.view.show_ways({leg: way for leg, way in self._known.items() if way is not None})
        if is_over:
            self._dismiss()
            self._is_due = True  # it may have left just as more was wanted
            if errand.error:
                self._retry_at = time.monotonic() + RETRY_SECONDS
            if errand.error and not isinstance(errand.error, UserError):
                self.desk.failed.emit(tr("Drawing the roads"), errand.error)

    def _seek(self, legs: Sequence[Leg]) -> None:
        source, vehicle = self._asked
        for leg in legs:
            if leg in self._known:
                self._known[leg] = self._known.pop(leg)
        in_hand = self._errand.in_hand if self._errand else None
        wanted = deque(leg for leg in legs if leg not in self._known and leg != in_hand)
        if self._errand:
            self._errand.wanted = wanted
        elif wanted and time.monotonic() >= self._retry_at and consent.may_use(source) and source.is_at_hand:
            self._errand = _Errand(source, vehicle, self)
            self._errand.wanted = wanted
            self._errand.start()

    def _dismiss(self) -> None:
        """Without waiting, which would hold up the window."""
        errand, self._errand = self._errand, None
        if errand:
            errand.stop.set()
            errand.finished.connect(errand.deleteLater)
            if errand.isFinished():
                errand.deleteLater()
