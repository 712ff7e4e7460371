"""How well the distances cover the places, which of them look wrong, and what they say of the rest."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import IntEnum, StrEnum

import numpy as np
from numpy.typing import NDArray

from domain.distances.bounds import bounds, is_far_longer
from domain.messages import Message, msg
from domain.model import Age, Distances, Matrix, Place, Source, Tables
from domain.model.distances import PAIR, Legs, great_circle, positions_of

SLOWEST, FASTEST = 8.0, 110.0  # km/h
SLACK_KM = 1.0  # a route runs from the road nearest to each place
LEAST_FITTED = 5  # pairs


class Redo(StrEnum):
    """Which pairs are routed. Each takes in those before it."""

    MISSING = "missing"  # and routed ones that are out of date
    ROUTED = "routed"
    ALL = "all"


class Suspicion(IntEnum):
    NONE = 0
    SHORTER_THAN_STRAIGHT = 1
    IMPOSSIBLE_SPEED = 2
    UNLIKE_THE_WAY_BACK = 3
    FAR_TOO_LONG = 4
    LONGER_THAN_OTHERS_ALLOW = 5  # these two where there are no positions
    SHORTER_THAN_OTHERS_ALLOW = 6


@dataclass(frozen=True)
class Coverage:
    """In directed pairs. The first five add up to all that there are."""

    typed: int
    imported: int
    routed: int
    reversed: int  # that take the other direction's figures
    estimated: int
    out_of_date: int
    lacking: dict[str, int]  # for each place that has any, its estimated pairs

    @property
    def total(self) -> int:
        return self.typed + self.imported + self.routed + self.reversed + self.estimated

    def summary(self) -> Message:
        kinds = msg("typed"), msg("imported"), msg("routed"), msg("reversed"), msg("estimated"), msg("out of date")
        counts = self.typed, self.imported, self.routed, self.reversed, self.estimated, self.out_of_date
        parts = [msg("{count:,} {kind}", count=n, kind=kind) for n, kind in zip(counts, kinds, strict=True) if n]
        return msg("Of {total:,} pairs: {parts}.", total=self.total, parts=parts or msg("none"))


def places_of(tables: Tables) -> tuple[Place, ...]:
    return *tables.depots, *tables.stations


def coverage(tables: Tables) -> Coverage:
    codes = [place.code for place in places_of(tables)]
    pairs = _among(tables.distances, codes)
    used = pairs[pairs["age"] != Age.VOID]
    ends = used["origin"].astype(np.int64), used["target"].astype(np.int64)
    keys = np.sort(np.minimum(*ends) << 32 | np.maximum(*ends))  # a square of all the places might not fit in memory
    links = keys[np.diff(keys, prepend=-1) > 0]
    gaps = 2 * (len(codes) - 1 - _by_place(links >> 32, links & 0xFFFFFFFF, len(codes)))
    sources = np.bincount(used["source"], minlength=len(Source)).tolist()
    return Coverage(
        typed=sources[Source.TYPED],
        imported=sources[Source.IMPORTED],
        routed=sources[Source.ROUTED],
        reversed=2 * len(links) - len(used),
        estimated=int(gaps.sum()) // 2,
        out_of_date=int(np.count_nonzero(pairs["age"])),
        lacking={code: gap for code, gap in zip(codes, gaps.tolist(), strict=True) if gap},
    )


def estimates(tables: Tables) -> Distances:
    """The pairs that a plan would estimate, as it would. Their km are NaN where a position is missing."""
    places = places_of(tables)
    codes, legs = tuple(place.code for place in places), Legs(places, tables.distances, tables.settings)
    origins, targets = np.nonzero(np.isnan(tables.distances.among(codes)[0]) & ~np.eye(len(codes), dtype=bool))
    pairs = np.zeros(len(origins), PAIR)
    pairs["origin"], pairs["target"], pairs["source"] = origins, targets, Source.ESTIMATED
    pairs["km"], pairs["minutes"] = legs.km[origins, targets], legs.minutes[origins, targets]
    return Distances(codes, pairs)


def to_route(distances: Distances, places: Sequence[Place], redo: Redo) -> NDArray[np.bool_]:
    """For each pair of the places, whether it is wanted."""
    wanted = ~np.eye(len(places), dtype=bool)
    pairs = _among(distances, [place.code for place in places])
    pairs = pairs[~may_replace(pairs, redo)]
    wanted[pairs["origin"], pairs["target"]] = False
    return wanted


def count_to_route(tables: Tables, redo: Redo, leaving_out: Collection[str] = ()) -> dict[str, int]:
    """For each place with a position, its wanted pairs. Each pair is counted at both its ends."""
    codes = [place.code for place in places_of(tables) if place.has_position and place.code not in leaving_out]
    pairs = _among(tables.distances, codes)
    is_kept = ~may_replace(pairs, redo)
    counts = 2 * (len(codes) - 1) - _by_place(pairs["origin"][is_kept], pairs["target"][is_kept], len(codes))
    return {code: count for code, count in zip(codes, counts.tolist(), strict=True) if count}


def may_replace(pairs: NDArray[np.void], redo: Redo) -> NDArray[np.bool_]:
    is_due = (pairs["source"] == Source.ROUTED) & ((pairs["age"] != Age.CURRENT) | (redo is Redo.ROUTED))
    return np.asarray(is_due | (redo is Redo.ALL))


def suspicions(tables: Tables) -> NDArray[np.uint8]:
    """A `Suspicion` for each stored pair."""
    return checked(tables)[0]


def checked(tables: Tables, rows: NDArray[np.intp] | None = None) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
    """The `Suspicion` of each stored pair, or of those in `rows`, and the figure that raises it."""
    distances = tables.distances
    pairs = distances.pairs if rows is None else distances.pairs[rows]
    km, minutes, straight = pairs["km"], pairs["minutes"], _straight(tables, pairs)
    is_routed, is_unplaced = pairs["source"] == Source.ROUTED, np.isnan(straight)
    least, by_way = np.full((2, len(pairs)), np.nan)
    if is_unplaced.any():
        least[is_unplaced], by_way[is_unplaced] = bounds(distances, pairs[is_unplaced])
    turned = pairs.copy()
    turned["origin"], turned["target"] = pairs["target"], pairs["origin"]
    opposite = distances.rows_of(Distances(distances.codes, turned))
    back = np.where(opposite >= 0, distances.pairs["km"][opposite], km)
    speed = np.divide(60 * km, minutes, out=np.full(len(km), np.inf), where=minutes > 0)
    is_too_fast, is_too_slow = 60 * km > FASTEST * minutes, 60 * km < SLOWEST * minutes
    checks = {  # the first that fails counts
        Suspicion.SHORTER_THAN_STRAIGHT: (km < 0.97 * straight - SLACK_KM * np.where(is_routed, 1, 0.2), straight),
        Suspicion.FAR_TOO_LONG: (is_far_longer(km, straight) & ~is_routed, straight),
        Suspicion.LONGER_THAN_OTHERS_ALLOW: (is_far_longer(km, by_way), by_way),
        Suspicion.SHORTER_THAN_OTHERS_ALLOW: (km < least / 5 - SLACK_KM, least),
        Suspicion.IMPOSSIBLE_SPEED: (((km > 2) & is_too_fast) | (((km > 2) | (minutes > 30)) & is_too_slow), speed),
        Suspicion.UNLIKE_THE_WAY_BACK: (np.abs(km - back) > np.maximum(5, 0.35 * np.minimum(km, back)), back),
    }
    failed, figures = zip(*checks.values(), strict=True)
    kinds = np.select(failed, list(checks), Suspicion.NONE).astype(np.uint8)
    return kinds, np.select(failed, figures, np.nan).astype(np.float32)


def described(suspicion: Suspicion, figure: float) -> Message:
    if suspicion is Suspicion.IMPOSSIBLE_SPEED and figure == np.inf:
        return msg("Impossible speed: it takes no time")
    return {
        Suspicion.SHORTER_THAN_STRAIGHT: msg("Shorter than the straight line, {figure:,.1f} km"),
        Suspicion.FAR_TOO_LONG: msg("Far longer than the straight line, {figure:,.1f} km"),
        Suspicion.LONGER_THAN_OTHERS_ALLOW: msg("Far longer than the other distances suggest, about {figure:,.0f} km"),
        Suspicion.SHORTER_THAN_OTHERS_ALLOW: msg("Shorter than the other distances allow, {figure:,.0f} km"),
        Suspicion.IMPOSSIBLE_SPEED: msg("Impossible speed, {figure:,.0f} km/h"),
        Suspicion.UNLIKE_THE_WAY_BACK: msg("Far from the way back, {figure:,.1f} km"),
    }[suspicion].format(figure=figure)


@dataclass(frozen=True)
class Fit:
    detour_factor: float
    average_speed: float | None  # None if no pair has minutes
    pairs: int


def fit(tables: Tables, suspected: NDArray[np.uint8] | None = None) -> Fit | None:
    """The settings with which estimates add up to what the sound real pairs do."""
    suspected = suspicions(tables) if suspected is None else suspected
    pairs, straight = tables.distances.pairs, _straight(tables, tables.distances.pairs)
    is_sound = (suspected == Suspicion.NONE) & (pairs["age"] == Age.CURRENT) & (straight > 0.2)
    if np.count_nonzero(is_sound) < LEAST_FITTED:
        return None
    timed = pairs[is_sound & (pairs["minutes"] > 0)]
    speed = round(float(60 * timed["km"].sum() / timed["minutes"].sum())) if len(timed) else None
    factor = round(float(pairs["km"][is_sound].sum() / straight[is_sound].sum()), 2)
    return Fit(factor, speed or None, int(np.count_nonzero(is_sound))) if 0 < factor <= 10 else None


def _among(distances: Distances, codes: Sequence[str]) -> NDArray[np.void]:
    pairs = distances.renumbered(codes)
    return np.asarray(pairs[(pairs["origin"] >= 0) & (pairs["target"] >= 0) & (pairs["origin"] != pairs["target"])])


def _by_place(origins: NDArray[np.int64], targets: NDArray[np.int64], places: int) -> NDArray[np.intp]:
    return np.bincount(origins, minlength=places) + np.bincount(targets, minlength=places)


def _straight(tables: Tables, pairs: NDArray[np.void]) -> Matrix:
    places = {place.code: place for place in places_of(tables)}
    positions = positions_of([places.get(code, Place(code)) for code in tables.distances.codes])
    return great_circle(positions[pairs["origin"]], positions[pairs["target"]])
