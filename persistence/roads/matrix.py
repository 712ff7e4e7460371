"""Asks for the wanted pairs in blocks that keep within the router's limits, which it learns from refusals."""

import math
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from domain.errors import UserError
from domain.messages import msg
from domain.model import Matrix, Source
from domain.model.distances import PAIR, great_circle
from persistence.roads.router import (
    NO_WAY,
    TOO_FAR,
    TOO_MANY,
    Json,
    Router,
    ValhallaError,
    locations,
    route,
    run_parallel,
)

Indices = NDArray[np.intp]
MatrixBlock = tuple[Indices, Indices]
MOST_SINGLE_ROUTES = 2000


class Routing:
    def __init__(self, router: Router, vehicle: Json, positions: Matrix, wanted: NDArray[np.bool_]) -> None:
        self.router, self.vehicle, self.positions = router, vehicle, positions
        self.left = wanted.copy()  # the pairs that have no figures yet
        self.most_pairs, self.longest_km = router.most_pairs, math.inf

    def run(self, tick: Callable[[float], None]) -> Iterator[NDArray[np.void]]:
        """The pairs of each block, as it is finished."""
        blocks = list(self._blocks())
        for pairs in run_parallel(self.router, self._block, blocks, lambda done: tick(0.95 * done / len(blocks))):
            yield self._taken(pairs)
        # A matrix gives up on long or awkward ways that a single route still finds.
        is_reached = ~self.left & ~np.eye(len(self.left), dtype=bool)
        retried = self.left & is_reached.any(axis=1)[:, None] & is_reached.any(axis=0)
        for row in range(len(retried)) if self.longest_km < math.inf else ():
            retried[row] |= self.left[row] & (great_circle(self.positions[row], self.positions) > self.longest_km)
        singles = np.argwhere(retried).tolist()
        if (count := len(singles)) <= MOST_SINGLE_ROUTES:
            for pairs in run_parallel(
                self.router, self._single, singles, lambda done: tick(0.95 + 0.05 * done / count)
            ):
                yield self._taken(pairs)

    def _taken(self, pairs: NDArray[np.void]) -> NDArray[np.void]:
        pairs = pairs[self.left[pairs["origin"], pairs["target"]]]
        self.left[pairs["origin"], pairs["target"]] = False
        return np.asarray(pairs)

    def _blocks(self) -> Iterator[MatrixBlock]:
        """New places get their rows and their columns, and the rest of the square is left alone."""
        left, everyone = self.left.copy(), self._by_area(np.arange(len(self.left)))
        is_new = left.sum(axis=1) > len(left) / 2
        for rows in everyone[is_new[everyone]], everyone[~is_new[everyone]]:
            yield from self._tiles(rows[left[rows].any(axis=1)], everyone)

    def _tiles(self, rows: Indices, columns: Indices) -> Iterator[MatrixBlock]:
        columns = columns[self.left[np.ix_(rows, columns)].any(axis=0)]
        if not len(columns):
            return
        side = math.isqrt(self.most_pairs)
        height = min(len(rows), max(side, min(4 * side, self.most_pairs // len(columns))))
        width = min(4 * side, self.most_pairs // height)
        for some_rows in np.array_split(rows, math.ceil(len(rows) / height)):
            for some_columns in np.array_split(columns, math.ceil(len(columns) / width)):
                wanted = self.left[np.ix_(some_rows, some_columns)]
                if wanted.any():
                    yield some_rows[wanted.any(axis=1)], some_columns[wanted.any(axis=0)]

    def _by_area(self, places: Indices) -> Indices:
        """Neighbours share a block, so that the limit on distance seldom cuts through one."""
        if len(places) < 3:
            return places
        points = self.positions[places]
        ordered = places[np.argsort(points[:, np.ptp(points, axis=0).argmax()], kind="stable")]
        return np.concatenate([self._by_area(half) for half in np.array_split(ordered, 2)])

    def _block(self, block: MatrixBlock) -> NDArray[np.void]:
        rows, columns = block
        is_near = self._straight(rows[:, None], columns) <= self.longest_km
        if not is_near.all():
            common = is_near.all(axis=0)
            rest = [(rows[at : at + 1], columns[is_near[at] & ~common]) for at in range(len(rows))]
            return self._joined([(rows, columns[common]), *rest])
        if len(rows) * len(columns) > self.most_pairs:
            return self._halved(rows, columns)
        try:
            ends = {"sources": self._locations(rows), "targets": self._locations(columns)}
            answer = self.router.ask("sources_to_targets", self.vehicle | ends | {"verbose": False})
        except ValhallaError as error:
            return self._after_refusal(error, rows, columns)
        return _pairs(rows, columns, *self._figures(answer, len(rows), len(columns)))

    def _after_refusal(self, error: ValhallaError, rows: Indices, columns: Indices) -> NDArray[np.void]:
        count, stated = len(rows) * len(columns), re.search(r"\d+", str(error))
        if error.code == TOO_MANY and count > 1:
            limit = int(stated[0]) if stated else 0
            self.most_pairs = min(self.most_pairs, limit if 0 < limit < count else count // 2)
        elif error.code == TOO_FAR:
            longest = float(self._straight(rows[:, None], columns).max())
            self.longest_km = 0.995 * min(self.longest_km, longest, int(stated[0]) / 1000 if stated else 0.9 * longest)
            return self._block((rows, columns)) if longest else np.zeros(0, PAIR)
        elif error.code not in NO_WAY:
            raise UserError(
                msg("Valhalla will not give the distances: {why}.", why=str(error)), self.router.name
            ) from error
        return self._halved(rows, columns) if count > 1 else np.zeros(0, PAIR)

    def _halved(self, rows: Indices, columns: Indices) -> NDArray[np.void]:
        if len(rows) >= len(columns):
            return self._joined([(half, columns) for half in np.array_split(rows, 2)])
        return self._joined([(rows, half) for half in np.array_split(columns, 2)])

    def _joined(self, blocks: list[MatrixBlock]) -> NDArray[np.void]:
        parts = (self._block(block) for block in blocks if self.left[np.ix_(*block)].any())
        return np.concatenate([np.zeros(0, PAIR), *parts])

    def _single(self, ends: list[int]) -> NDArray[np.void]:
        numbers = np.array(ends)
        try:
            summary = route(self.router, self.vehicle, self.positions[numbers].tolist())["summary"]
            figures = np.array([[summary["length"]]], float), np.array([[summary["time"]]], float)
        except (ValhallaError, KeyError, TypeError, ValueError):
            return np.zeros(0, PAIR)
        return _pairs(numbers[:1], numbers[1:], *figures)

    def _figures(self, answer: Any, rows: int, columns: int) -> tuple[Matrix, Matrix]:
        """Km and seconds; a pair with no way is null. Older servers know only the verbose form."""
        try:
            found = answer["sources_to_targets"]
            if isinstance(found, list):
                names = {"distances": "distance", "durations": "time"}
                found = {key: [[pair[name] for pair in row] for row in found] for key, name in names.items()}
            km, seconds = (np.array(found[key], float).reshape(rows, columns) for key in ("distances", "durations"))
        except (KeyError, TypeError, ValueError) as error:
            cause = msg("Its answer is not a matrix of the size that was asked for.")
            raise UserError(cause, self.router.name) from error
        return km, seconds

    def _straight(self, rows: Indices, columns: Indices) -> Matrix:
        return great_circle(self.positions[rows], self.positions[columns])

    def _locations(self, numbers: Indices) -> list[Json]:
        return locations(self.positions[numbers].tolist())


def _pairs(rows: Indices, columns: Indices, km: Matrix, seconds: Matrix) -> NDArray[np.void]:
    down, across = np.nonzero((km >= 0) & (seconds >= 0) & np.isfinite(km + seconds))
    pairs = np.zeros(len(down), PAIR)
    pairs["origin"], pairs["target"], pairs["source"] = rows[down], columns[across], Source.ROUTED
    pairs["km"], pairs["minutes"] = km[down, across].round(3), (seconds[down, across] / 60).round(2)
    return pairs
