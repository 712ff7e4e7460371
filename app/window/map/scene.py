"""Paints the map in layers, and caches those that an edit or a selection does not change."""

import math
from collections.abc import Container, Sequence
from functools import cache
from itertools import groupby, pairwise, starmap

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRect, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPixmap

from app.window.map import markers
from app.window.map.base_layer import paint_base_layer, polygon
from app.window.map.camera import Camera
from app.window.map.labels import Label, LabelPlacer
from app.window.map.plan_routes import MapPlaces, MapRoutes, MapSelection, MapTrip, segments
from app.window.map.road_shapes import Segments
from app.window.widgets import colours, number
from app.window.widgets.painting import antialiased
from app.window.widgets.palette import tanker_colour
from resources.base_map import Points

_FEW_LEGS = 250  # with more in view, wide lines are slow, and they and their arrows hide the map
_ARROW_SHARE = 0.6  # off the middle, so that the arrows out and back along one line do not meet
_FADE = 0.76
_BADGE_GAP = 1.8 * markers.BADGE_RADIUS


class Scene:
    """Valid for one view of one set of places, in one theme."""

    def __init__(self, camera: Camera, places: MapPlaces, font: QFont, ratio: float, taken: Sequence[QRect]) -> None:
        self.camera, self.ratio, self.theme, self._font = camera, ratio, colours(), font
        pixels = camera.pixels(places.points).tolist()
        seen = np.flatnonzero(camera.sees(places.points, margin=-markers.BADGE_RADIUS))
        self._pixels = {places.shown[index].code: pixels[index] for index in seen}
        self._depots = [places.shown[index].code for index in seen if places.are_depots[index]]
        # Markers shrink as they crowd.
        room = min(camera.width, camera.height) / np.sqrt(len(seen) + 1)
        self._radius = float(np.clip(round(room / 5) / 2 + 1, 2.5, 5))
        self.labels = LabelPlacer(camera, font, ratio, taken).names(places, self._radius + 1)
        self._base = QPixmap(math.ceil(camera.width * ratio), math.ceil(camera.height * ratio))
        self._base.setDevicePixelRatio(ratio)
        with antialiased(self._base) as painter:
            paint_base_layer(painter, camera)
        self._routes: MapRoutes | None = None
        self._with_routes = QPixmap()

    def paint(self, painter: QPainter, routes: MapRoutes, selection: MapSelection) -> None:
        if routes is not self._routes:
            self._routes, self._with_routes = routes, self._base.copy()
            with antialiased(self._with_routes) as layer:
                _paint_routes(layer, self.camera, routes.trips)
                self._paint_stations(layer, routes, self._pixels)
        painter.drawPixmap(0, 0, self._with_routes)
        if selection.codes:
            # The base layer drawn over the routes fades them and nothing else.
            painter.setOpacity(_FADE)
            painter.drawPixmap(0, 0, self._base)
            painter.setOpacity(1)
            _paint_selected_routes(painter, self.camera, selection.trips)
        badges = self.badges(selection)
        for label in self._clear_of([*badges, selection.place]):
            label.paint(painter)
        if selection.place in self._pixels:
            markers.paint_ring(painter, self.theme, *self._pixels[selection.place])
        if not badges:
            self._paint_stations(painter, routes, set(selection.codes))
        if any(len({trip.codes[0], trip.depot, trip.codes[-1]}) > 1 for trip in selection.trips):
            for trip in (trip for trip in selection.trips if trip.depot in self._pixels):
                markers.paint_loading_ring(painter, self.theme, tanker_colour(trip.tanker), *self._pixels[trip.depot])
        self._paint_warnings_and_depots(painter, routes)
        painter.setFont(markers.map_font(self._font, 0.9, QFont.Weight.Bold))
        for code, text in badges.items():
            x, y = self._pixels[code]
            markers.paint_badge(painter, self.theme, tanker_colour(selection.trips[0].tanker), text, x, y)
            if code in routes.unserved:
                markers.draw_centred(painter, markers.warning(self.theme, 6, self.ratio), x + 9, y - 9)

    def badges(self, selection: MapSelection) -> dict[str, str]:
        """If just one trip is selected, the numbers of its stops in view. Those that would overlap share a badge."""
        stations = selection.trips[0].stations if len(selection.trips) == 1 else ()
        stops: dict[str, list[int]] = {}
        for stop, code in sorted(enumerate(stations, 1), key=lambda call: call[1] != selection.place):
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

    def _paint_stations(self, painter: QPainter, routes: MapRoutes, codes: Container[str]) -> None:
        """In the tanker's colour; grey if several call, and hollow if none does."""
        theme, radius = self.theme, self._radius
        shared = markers.dot(theme.muted, theme.card, radius, self.ratio)
        idle = markers.dot(theme.card, theme.muted, radius - 0.5, self.ratio)
        own = cache(lambda tanker: markers.dot(tanker_colour(tanker).name(), theme.card, radius, self.ratio))
        for code, (x, y) in self._pixels.items():
            if code in codes and code not in routes.unserved:
                tankers = {trip.tanker for trip, _ in routes.calls.get(code, ())}
                picture = own(*tankers) if len(tankers) == 1 else shared if tankers else idle
                markers.draw_centred(painter, picture, x, y)

    def _paint_warnings_and_depots(self, painter: QPainter, routes: MapRoutes) -> None:
        """These never fade."""
        warning = markers.warning(self.theme, self._radius + 3, self.ratio)
        for code, (x, y) in self._pixels.items():
            if code in routes.unserved and code not in self._depots:
                markers.draw_centred(painter, warning, x, y)
        radius = min(markers.DEPOT_RADIUS, self._radius + 4)
        for code in sorted(self._depots, key=lambda code: code not in routes.places.yards):
            marker = markers.yard if code in routes.places.yards else markers.depot
            markers.draw_centred(painter, marker(self.theme, radius, self.ratio), *self._pixels[code])


def _ranges(counts: list[int]) -> str:
    """As 1–3, 6."""
    rows = ([count for _, count in row] for _, row in groupby(enumerate(counts), lambda pair: pair[1] - pair[0]))
    return ", ".join("–".join(map(number, sorted({row[0], row[-1]}))) for row in rows)


def _paint_routes(painter: QPainter, camera: Camera, trips: Sequence[MapTrip]) -> None:
    seen = segments(trips, camera)
    is_crowded = len(seen.firsts) > _FEW_LEGS
    width = 0 if is_crowded else 1.2 if min(camera.width, camera.height) < 400 else 1.6
    trip_colours = {tanker: tanker_colour(tanker) for tanker in {trip.tanker for trip in trips}}
    pens = {tanker: QPen(colour, width, c=Qt.PenCapStyle.FlatCap) for tanker, colour in trip_colours.items()}
    lines = list(starmap(QLineF, np.hstack([seen.starts, seen.ends]).tolist()))
    for first, end in pairwise(np.flatnonzero(np.diff(seen.owners, prepend=-1, append=-1)).tolist()):
        painter.setPen(pens[trips[seen.owners[first]].tanker])
        painter.drawLines(lines[first:end])
    if not is_crowded:
        _paint_arrows(painter, seen, [trip_colours[trip.tanker] for trip in trips], 2.6 * width)


def _paint_selected_routes(painter: QPainter, camera: Camera, trips: Sequence[MapTrip]) -> None:
    seen, trip_colours = segments(trips, camera), [tanker_colour(trip.tanker) for trip in trips]
    lines = [(trip_colours[owner], polygon(points)) for owner, points in _unbroken(seen)]
    for width, is_halo in (5.5, True), (2.8, False):
        for colour, line in lines:
            painter.setPen(QPen(QColor(colours().card) if is_halo else colour, width, c=Qt.PenCapStyle.FlatCap))
            painter.drawPolyline(line)
    _paint_arrows(painter, seen, trip_colours, 6)


def _unbroken(seen: Segments) -> list[tuple[int, Points]]:
    """Each stretch of a leg that stays in view, with its owner."""
    is_first = np.diff(seen.legs, prepend=-1) > 0
    is_first[1:] |= (seen.starts[1:] != seen.ends[:-1]).any(axis=1)
    spans = pairwise([*np.flatnonzero(is_first).tolist(), len(is_first)])
    return [(seen.owners.item(first), np.vstack([seen.starts[first], seen.ends[first:end]])) for first, end in spans]


def _paint_arrows(painter: QPainter, seen: Segments, trip_colours: Sequence[QColor], size: float) -> None:
    """One for each leg. It points along the line's general direction there, not round the nearest bend."""
    starts, ends = (points[:, 0] + 1j * points[:, 1] for points in (seen.starts, seen.ends))
    lengths = np.abs(ends - starts)
    reached = np.concatenate([[0.0], np.cumsum(lengths)])
    edges = reached[np.append(seen.firsts, len(lengths))]
    is_long = np.diff(edges) > 20 + 3 * size
    middles = (edges[:-1] + _ARROW_SHARE * np.diff(edges))[is_long]
    marks = middles[:, None] + np.array([-size, 0, size])
    at = np.searchsorted(reached, marks) - 1
    points = starts[at] + (ends - starts)[at] * (marks - reached[at]) / lengths[at]
    painter.setPen(Qt.PenStyle.NoPen)  # once: `draw_polygon` would set it for each of hundreds
    for owner, (behind, middle, ahead) in zip(seen.owners[at[:, 1]].tolist(), points.tolist(), strict=True):
        if abs(ahead - behind) > size / 2:
            forward = (ahead - behind) / abs(ahead - behind) * size
            corners = [middle + forward * corner for corner in (1.2, -1 + 0.9j, -0.5, -1 - 0.9j)]
            painter.setBrush(trip_colours[owner])
            painter.drawPolygon([QPointF(corner.real, corner.imag) for corner in corners])
