"""Paints the map in layers, and keeps those that an edit or a selection leaves as they were."""

import math
from collections.abc import Container, Sequence
from itertools import groupby

import numpy as np
from PySide6.QtCore import QRect
from PySide6.QtGui import QFont, QPainter, QPixmap

from app.window.board.map import markers
from app.window.board.map.base_layer import paint_ground
from app.window.board.map.camera import Camera
from app.window.board.map.labels import Label, Lettering
from app.window.board.map.plan_routes import Focus, Traffic
from app.window.board.map.positions import Sites
from app.window.board.map.routes import paint_routes, paint_selected_routes
from app.window.widgets.formats import number
from app.window.widgets.palette import tanker_ink
from app.window.widgets.theme import colours

_FADE = 0.76
_BADGE_GAP = 1.8 * markers.BADGE_RADIUS


class Scene:
    """Holds for one view of one set of places, in one theme."""

    def __init__(self, camera: Camera, sites: Sites, font: QFont, ratio: float, taken: Sequence[QRect]) -> None:
        self.camera, self.sites, self.ratio, self.theme = camera, sites, ratio, colours()
        self._font = font
        pixels = camera.pixels(sites.points).tolist()
        seen = np.flatnonzero(camera.sees(sites.points, margin=-markers.BADGE_RADIUS))
        self._pixels = {sites.places[index].code: pixels[index] for index in seen}
        self._depots = [sites.places[index].code for index in seen if sites.are_depots[index]]
        # Markers shrink as they crowd.
        room = min(camera.width, camera.height) / np.sqrt(len(seen) + 1)
        self._radius = float(np.clip(round(room / 5) / 2 + 1, 2.5, 5))
        self.labels = Lettering(camera, font, ratio, taken).names(sites, self._radius + 1)
        self._ground = QPixmap(math.ceil(camera.width * ratio), math.ceil(camera.height * ratio))
        self._ground.setDevicePixelRatio(ratio)
        with markers.painting(self._ground) as painter:
            paint_ground(painter, camera)
        self._traffic: Traffic | None = None
        self._busy = QPixmap()

    def paint(self, painter: QPainter, traffic: Traffic, focus: Focus) -> None:
        if traffic is not self._traffic:
            self._traffic, self._busy = traffic, self._ground.copy()
            with markers.painting(self._busy) as layer:
                paint_routes(layer, self.camera, traffic.runs)
                self._paint_stations(layer, traffic, self._pixels)
        painter.drawPixmap(0, 0, self._busy)
        if focus.codes:
            # Bare ground laid over the routes fades them and nothing else.
            painter.setOpacity(_FADE)
            painter.drawPixmap(0, 0, self._ground)
            painter.setOpacity(1)
            paint_selected_routes(painter, self.camera, focus.runs)
        badges = self.badges(focus)
        for label in self._clear_of([*badges, focus.place]):
            label.paint(painter)
        if focus.place in self._pixels:
            markers.paint_ring(painter, self.theme, *self._pixels[focus.place])
        if not badges:
            self._paint_stations(painter, traffic, set(focus.codes))
        self._paint_warnings_and_depots(painter, traffic)
        painter.setFont(markers.resized(self._font, 0.9, QFont.Weight.Bold))
        for code, text in badges.items():
            x, y = self._pixels[code]
            markers.paint_badge(painter, self.theme, tanker_ink(focus.runs[0].tanker), text, x, y)
            if code in traffic.unserved:
                markers.stamp(painter, markers.warning(self.theme, 6, self.ratio), x + 9, y - 9)

    def badges(self, focus: Focus) -> dict[str, str]:
        """If just one trip is selected, the numbers of its stops in view. Those that would overlap share a badge."""
        stations = focus.runs[0].stations if len(focus.runs) == 1 else ()
        stops: dict[str, list[int]] = {}
        for stop, code in sorted(enumerate(stations, 1), key=lambda call: call[1] != focus.place):
            if code in self._pixels:
                near = (each for each in stops if math.dist(self._pixels[each], self._pixels[code]) < _BADGE_GAP)
                stops.setdefault(next(near, code), []).append(stop)
        return {code: _ranges(sorted(counts)) for code, counts in stops.items()}

    def _clear_of(self, codes: Sequence[str | None]) -> list[Label]:
        """The labels that the larger markers of a selection leave whole."""
        reach = markers.BADGE_RADIUS
        centres = [self._pixels[code] for code in codes if code in self._pixels]
        boxes = [QRect(round(x) - reach, round(y) - reach, 2 * reach, 2 * reach) for x, y in centres]
        return [label for label in self.labels if not any(map(label.box.intersects, boxes))]

    def _paint_stations(self, painter: QPainter, traffic: Traffic, codes: Container[str]) -> None:
        """In the tanker's colour; grey if several call, and hollow if none does."""
        theme, radius = self.theme, self._radius
        shared = markers.dot(theme.muted, theme.card, radius, self.ratio)
        idle = markers.dot(theme.card, theme.muted, radius - 0.5, self.ratio)
        dots: dict[int, QPixmap] = {}
        for code, (x, y) in self._pixels.items():
            if code in codes and code not in traffic.unserved:
                tankers = {run.tanker for run, _ in traffic.calls.get(code, ())}
                picture = shared if tankers else idle
                if len(tankers) == 1:
                    (tanker,) = tankers
                    if tanker not in dots:
                        dots[tanker] = markers.dot(tanker_ink(tanker).name(), theme.card, radius, self.ratio)
                    picture = dots[tanker]
                markers.stamp(painter, picture, x, y)

    def _paint_warnings_and_depots(self, painter: QPainter, traffic: Traffic) -> None:
        """These never fade."""
        warning = markers.warning(self.theme, self._radius + 3, self.ratio)
        for code, (x, y) in self._pixels.items():
            if code in traffic.unserved and code not in self._depots:
                markers.stamp(painter, warning, x, y)
        depot = markers.depot(self.theme, min(markers.DEPOT_RADIUS, self._radius + 4), self.ratio)
        for code in self._depots:
            markers.stamp(painter, depot, *self._pixels[code])


def _ranges(counts: list[int]) -> str:
    """As 1–3, 6."""
    rows = ([count for _, count in row] for _, row in groupby(enumerate(counts), lambda pair: pair[1] - pair[0]))
    return ", ".join("–".join(map(number, sorted({row[0], row[-1]}))) for row in rows)
