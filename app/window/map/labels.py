"""The names of depots, stations and towns, each where it covers no marker and no other name."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPixmap

from app.window.map import markers
from app.window.map.base_layer import map_colours
from app.window.map.camera import Camera, projected
from app.window.map.plan_routes import MapPlaces
from app.window.widgets import colours
from app.window.widgets.painting import antialiased
from domain.folding import folded
from resources import base_map
from resources.base_map import Points

# Square pixels of map for each name.
_ROOM_PER_STATION = 15_000
_ROOM_PER_TOWN = 17_000
_ROOM_PER_CODE = 6_000  # of a depot
_MOST_TOWNS = 60
_CITY = 300_000  # people
_WIDEST = 170
_HALO = 2
_TEXT, _MARKER = 1, 2  # what a pixel is taken by


@dataclass(frozen=True)
class Label:
    text: str
    box: QRect
    picture: QPixmap
    town: tuple[int, int] | None = None  # where a town that no marker stands on gets its own dot

    def paint(self, painter: QPainter) -> None:
        painter.drawPixmap(self.box.topLeft(), self.picture)
        if self.town:
            dot = markers.dot(colours().muted, map_colours().land, 2, self.picture.devicePixelRatio())
            markers.draw_centred(painter, dot, *self.town)


class LabelPlacer:
    """Places each label in the first free space next to its point."""

    def __init__(self, camera: Camera, font: QFont, ratio: float, taken: Sequence[QRect]) -> None:
        self._camera, self._font, self._ratio = camera, font, ratio
        self._view = QRect(0, 0, camera.width, camera.height)
        self._taken = np.zeros((camera.height, camera.width), dtype=np.uint8)
        for box in taken:
            self._under(box).fill(_TEXT)

    def names(self, places: MapPlaces, station_radius: float) -> list[Label]:
        pixels = self._camera.pixels(places.points).round().astype(int).tolist()
        seen = self._camera.sees(places.points)
        depots, stations = np.flatnonzero(seen & places.are_depots), np.flatnonzero(seen & ~places.are_depots)
        for indices, radius in (depots, markers.DEPOT_RADIUS), (stations, station_radius):
            for index in indices:
                x, y = pixels[index]
                self._under(_around(x, y, round(radius))).fill(_MARKER)

        area = self._camera.width * self._camera.height
        bold, plain = markers.map_font(self._font, 0.9, QFont.Weight.DemiBold), markers.map_font(self._font, 0.9)
        named = [(index, bold, (11, 18)) for index in depots] if len(depots) * _ROOM_PER_CODE <= area else []
        is_crowded = len(depots) * _ROOM_PER_TOWN > area
        if len(stations) <= max(8, area / _ROOM_PER_STATION):
            named += [(index, plain, (9, 12)) for index in stations]
        labels: list[Label] = []
        for index, font, gaps in named:
            place, (x, y) = places.shown[index], pixels[index]
            texts = (place.code,) if is_crowded and font is bold else (place.label, place.code)
            tries = (self._beside(text, font, colours().text, x, y, gaps) for text in texts)
            if found := next(filter(None, tries), None):
                labels.append(found)
            elif font is bold:  # a depot among many stations is named all the same
                labels += filter(None, [self._beside(place.code, font, colours().text, x, y, gaps, over_markers=True)])
        return [*labels, *self._towns(min(_MOST_TOWNS, 2 + area // _ROOM_PER_TOWN), labels)]

    def _beside(
        self, text: str, font: QFont, colour: str, x: int, y: int, gaps: Sequence[int], over_markers: bool = False
    ) -> Label | None:
        metrics = QFontMetrics(font)
        text = metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, _WIDEST)
        width, height = metrics.horizontalAdvance(text) + 2 * _HALO, metrics.height()
        for box in _boxes_round(x, y, width, height, gaps):
            if self._view.contains(box) and not (self._under(box) == _TEXT if over_markers else self._under(box)).any():
                self._under(box.adjusted(-3, -1, 3, 1)).fill(_TEXT)
                return Label(text, box, _label_picture(text, font, colour, map_colours().land, self._ratio))
        return None

    def _towns(self, most: int, others: Sequence[Label]) -> Iterator[Label]:
        towns = base_map.towns()
        fonts = markers.map_font(self._font, 0.85), markers.map_font(self._font, 0.95, QFont.Weight.Medium)
        named: list[complex] = []
        for index, x, y in self._largest_towns(5 * most):
            if len(named) == most:
                return
            name, cover = towns.label(index), self._under(_around(x, y, 3)).max()
            near = (other.text for other in others if other.box.intersects(_around(x, y, 30)))
            is_named = any(folded(name) in folded(text) for text in near)
            if is_named or cover == _TEXT or any(abs(complex(x, y) - other) < 50 for other in named):
                continue
            font = fonts[bool(towns.populations[index] >= _CITY)]
            if label := self._beside(name, font, colours().muted, x, y, (8, 13) if cover else (4,)):
                named.append(complex(x, y))
                self._under(_around(x, y, 3)).fill(_TEXT)
                yield label if cover else replace(label, town=(x, y))

    def _largest_towns(self, count: int) -> list[tuple[int, int, int]]:
        points, populations = _town_points(), base_map.towns().populations
        found = []
        for camera in self._camera.copies():
            seen = np.flatnonzero(camera.sees(points, margin=4))
            largest = seen[np.argsort(-populations[seen], kind="stable")[:count]]
            pixels = camera.pixels(points[largest]).round().astype(int).tolist()
            found += [(index, x, y) for index, (x, y) in zip(largest.tolist(), pixels, strict=True)]
        return sorted(found, key=lambda town: -populations[town[0]])[:count]

    def _under(self, box: QRect) -> NDArray[np.uint8]:
        x, y = box.x(), box.y()
        return self._taken[max(y, 0) : max(y + box.height(), 0), max(x, 0) : max(x + box.width(), 0)]


def _boxes_round(x: int, y: int, width: int, height: int, gaps: Sequence[int]) -> Iterator[QRect]:
    """Where a name may go, best first."""
    for gap in gaps:
        right, left, above, below = x + gap, x - gap - width, y - gap - height, y + gap
        centre, level, slant = x - width // 2, y - height // 2, gap // 2
        corners = [(right, level), (left, level), (centre, above), (centre, below)]
        corners += [(side, row) for side in (right - slant, left + slant) for row in (above + slant, below - slant)]
        yield from (QRect(*corner, width, height) for corner in corners)


def _around(x: int, y: int, radius: int) -> QRect:
    return QRect(x - radius, y - radius, 2 * radius, 2 * radius)


@cache
def _town_points() -> Points:
    return projected(base_map.towns().points)


@lru_cache(maxsize=500)
def _label_picture(text: str, font: QFont, colour: str, halo: str, ratio: float) -> QPixmap:
    """With a halo, to be legible over routes."""
    metrics = QFontMetrics(font)
    picture = markers.blank(metrics.horizontalAdvance(text) + 2 * _HALO, metrics.height(), ratio)
    with antialiased(picture) as painter:
        painter.setFont(font)
        painter.setPen(QColor(halo))
        for right in -1, 0, 1:
            for down in -1, 0, 1:
                painter.drawText(QPointF(_HALO + right, metrics.ascent() + down), text)
        painter.setPen(QColor(colour))
        painter.drawText(QPointF(_HALO, metrics.ascent()), text)
    return picture
