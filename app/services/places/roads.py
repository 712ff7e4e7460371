"""Fills in road distances from a map file or a server."""

import json
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from domain.distances.coverage import Redo, may_replace, places_of, to_route
from domain.distances.stale_distances import with_unroutable_void
from domain.errors import UserError
from domain.messages import Message, msg, msg_n, some, tr
from domain.model import Distances, Place, Settings, Tables
from domain.model.distances import pair_keys, positions_of
from domain.model.problem import MAX_PLACES
from persistence.files import Tick
from persistence.notes import noted
from persistence.roads import graph
from persistence.roads.local import LocalGraph
from persistence.roads.matrix import Routing
from persistence.roads.router import Router, ValhallaError, costing, route, run_parallel
from persistence.roads.server import Server
from persistence.roads.snapping import off_the_roads
from solver.compiler import cache_root
from solver.control import available_cores

_REMEMBERED, _BAD_PLACES = "roads", "roads: bad places"
MOST_WORKERS = 4  # each takes its own memory
NAMED_ALONE = 30
_UNREACHABLE = msg(
    "{place} is unreachable: no way for a tanker was found {way} ({others}), so those pairs stay estimates. "
    "Check its position and the vehicle in Settings, or type its distances."
)
_ONLY_BY_FERRY = msg(
    "{place} can be reached only by ferry ({others}), so those pairs stay estimates. "
    "Turn on Ferries in Settings if your tankers may take one, or type its distances."
)

CutOff = tuple[int, NDArray[np.bool_], NDArray[np.bool_]]
"""A place, those that it has no way to, and those that it has no way from."""


@dataclass(frozen=True)
class RoadSource:
    """A server, a graph that was built from a map file, or neither."""

    server: str = ""
    map_file: str = ""
    graph: str = ""

    @classmethod
    def of(cls, tables: Tables) -> "RoadSource":
        """It is not among the settings, so that no imported file can name a server."""
        note = noted(tables.remembered, _REMEMBERED)
        return cls(*(str(note.get(name) or "") for name in ("server", "map_file", "graph")))

    @property
    def is_set(self) -> bool:
        return bool(self.server or self.map_file)

    @property
    def note(self) -> dict[str, str]:
        return {_REMEMBERED: json.dumps(asdict(self))}

    @property
    def folder(self) -> Path:
        return cache_root() / "roads" / Path(self.graph).name

    @property
    def is_at_hand(self) -> bool:
        return bool(self.server or (self.graph and graph.is_installed() and graph.is_built(self.folder)))

    def router(self, workers: int = MOST_WORKERS) -> Router:
        return Server(self.server) if self.server else LocalGraph(self.folder, min(workers, available_cores()))


@dataclass(frozen=True)
class Batch:
    places: Sequence[Place]  # these two as they were when routing began
    settings: Settings
    redo: Redo
    distances: Distances = field(default_factory=Distances)
    warnings: Sequence[Message] = ()
    bad_places: Mapping[str, str] | None = None  # why, by code; known only at the end


def from_map(map_file: Path, tick: Tick) -> RoadSource:
    """Builds its graph, unless that was done before."""
    source = RoadSource(map_file=str(map_file.resolve()), graph=graph.graph_name(map_file))
    if not graph.is_built(source.folder):
        graph.build(map_file, source.folder, tick)
    return source


def prepared(source: RoadSource, tick: Tick) -> RoadSource:
    """A graph that was built on another computer, or has left the cache, is built again."""
    return source if source.is_at_hand else from_map(Path(source.map_file), tick)


def route_missing(tables: Tables, source: RoadSource, redo: Redo, tick: Tick) -> Generator[Batch, None, None]:
    """Yields each finished block, so that none is lost if the work is cancelled or fails."""
    places = places_of(tables)
    if len(places) > MAX_PLACES:
        cause = msg("Road distances are for up to {most:,} places, and there are {count:,}. Split the data.")
        raise UserError(cause.format(most=MAX_PLACES, count=len(places)))
    batch, positions = Batch(places, tables.settings, redo), positions_of(places)
    wanted, codes = to_route(tables.distances, places, redo), tuple(place.code for place in places)
    concerned = np.flatnonzero(wanted.any(axis=0) | wanted.any(axis=1)).tolist()
    at = {number: (positions[number, 0].item(), positions[number, 1].item()) for number in concerned}
    why = {number: tr("has no position") for number in concerned if not places[number].has_position}
    vehicle = costing(tables.settings)
    with closing(source.router()) as router:
        placed = list({at[number]: None for number in concerned if number not in why})
        bad = off_the_roads(router, vehicle, placed, lambda done: tick(0.0))
        why |= {number: bad[at[number]] for number in concerned if at[number] in bad}
        wanted[list(why)] = wanted[:, list(why)] = False
        yield replace(batch, warnings=list(_about_places(places, why, len(placed) == len(bad) > 1)))

        routing = Routing(router, vehicle, np.nan_to_num(positions), wanted)
        for pairs in routing.run(tick):
            yield replace(batch, distances=Distances(codes, pairs))
        cut_off = list(_cut_off_places(routing.left))
        overseas = _reached_by_ferry(routing, tables.settings, cut_off, tick)
        why |= {number: tr("is unreachable for a tanker") for number, _, _ in cut_off}
        why |= {number: tr("can be reached only by ferry, and Ferries is off in Settings") for number in overseas}
        reasons = {codes[number]: reason for number, reason in why.items()}
        yield replace(batch, warnings=list(_about_gaps(places, routing, cut_off, overseas)), bad_places=reasons)


def joined(batches: Sequence[Batch]) -> Batch:
    """Of one run, in the places' order. Taking them in together costs little more than taking in one."""
    parts = [batch.distances for batch in batches if len(batch.distances)]
    pairs = np.concatenate([Distances().pairs, *(part.pairs for part in parts)])
    distances = Distances(parts[0].codes, pairs[np.argsort(pair_keys(pairs))]) if parts else Distances()
    return replace(batches[-1], distances=distances, warnings=[line for batch in batches for line in batch.warnings])


def bad_places(tables: Tables) -> dict[str, str]:
    """Why the last run could not route them. It holds until the place is moved or the vehicle is changed."""
    note = noted(tables.remembered, _BAD_PLACES)
    return {
        place.code: str(entry[0])
        for place in places_of(tables)
        if isinstance(entry := note.get(place.code), list) and entry[1:] == _as_tried(place, tables.settings)
    }


def with_batch(tables: Tables, batch: Batch) -> Tables:
    """Leaves out what has changed meanwhile: pairs since typed, and places since moved or removed."""
    if batch.settings.vehicle != tables.settings.vehicle:
        return tables
    return _with_bad_places(_with_pairs(tables, batch), batch)


def _with_pairs(tables: Tables, batch: Batch) -> Tables:
    new, stored = batch.distances, tables.distances
    if not len(new):
        return tables
    now = {place.code: (place.latitude, place.longitude) for place in places_of(tables)}
    is_there = np.array([now.get(place.code) == (place.latitude, place.longitude) for place in batch.places])
    is_kept, rows = is_there[new.pairs["origin"]] & is_there[new.pairs["target"]], stored.rows_of(new)
    is_kept[rows >= 0] &= may_replace(stored.pairs[rows[rows >= 0]], batch.redo)
    return replace(tables, distances=stored.updated_by(Distances(new.codes, new.pairs[is_kept])))


def _as_tried(place: Place, settings: Settings) -> list[float | None]:
    return [place.latitude, place.longitude, *settings.vehicle]


def _with_bad_places(tables: Tables, batch: Batch) -> Tables:
    if (why := batch.bad_places) is None:
        return tables
    note = {p.code: [why[p.code], *_as_tried(p, batch.settings)] for p in batch.places if p.code in why}
    if note != noted(tables.remembered, _BAD_PLACES):
        tables = tables.with_notes({_BAD_PLACES: json.dumps(note)})
    return with_unroutable_void(tables, bad_places(tables))


def _about_places(places: Sequence[Place], why: dict[int, str], is_everyone: bool) -> Iterator[Message]:
    if is_everyone:
        yield msg(
            "No place is near a road of this map. Check that it is your region's, and that positions are not swapped."
        )
    for number, reason in list(why.items())[:NAMED_ALONE]:
        remedy = msg("Check its position") if places[number].has_position else msg("Give its Latitude and Longitude")
        warning = msg("{place} {reason}, so its distances stay estimates. {remedy}, or type its distances.")
        yield warning.format(place=places[number].label, reason=reason, remedy=remedy)
    if rest := [places[number].code for number in list(why)[NAMED_ALONE:]]:
        yield msg("The same goes for {codes}.", codes=rest)


def _cut_off_places(left: NDArray[np.bool_]) -> Iterator[CutOff]:
    """As few places as account for the pairs that are left."""
    left = left.copy()
    counts = left.sum(axis=0) + left.sum(axis=1)
    while counts.any():
        worst = int(counts.argmax())
        out, back = left[worst].copy(), left[:, worst].copy()
        yield worst, out, back
        counts -= out.astype(int) + back
        counts[worst] = left[worst] = left[:, worst] = 0


def _reached_by_ferry(routing: Routing, settings: Settings, cut_off: Sequence[CutOff], tick: Tick) -> set[int]:
    """Of the places that are cut off, those that ferries would join. One missing pair of each is tried."""
    if settings.ferries:
        return set()
    vehicle = costing(replace(settings, ferries=True))

    def attempt(place: CutOff) -> int | None:
        number, out, back = place
        ends = [number, int(out.argmax())] if out.any() else [int(back.argmax()), number]
        with suppress(ValhallaError, KeyError, TypeError):
            if route(routing.router, vehicle, routing.positions[ends].tolist())["summary"]["has_ferry"]:
                return number
        return None

    found = run_parallel(routing.router, attempt, cut_off, lambda done: tick(1.0))
    return {number for number in found if number is not None}


def _about_gaps(
    places: Sequence[Place], routing: Routing, cut_off: Sequence[CutOff], overseas: set[int]
) -> Iterator[Message]:
    if routing.longest_km < np.inf and cut_off:
        yield msg(
            "The server gives no matrix for places over {km:,.0f} km apart. "
            "To route all such pairs, have its max_matrix_distance raised."
        ).format(km=routing.longest_km)
    for number, out, back in cut_off[:NAMED_ALONE]:
        others = some(places[other].code for other in np.flatnonzero(out | back).tolist())
        way = msg("to or from it") if out.any() and back.any() else msg("from it") if out.any() else msg("to it")
        warning = _ONLY_BY_FERRY if number in overseas else _UNREACHABLE
        yield warning.format(place=places[number].label, way=way, others=others)
    if rest := sum(int(out.sum() + back.sum()) for _, out, back in cut_off[NAMED_ALONE:]):
        yield msg_n("No way was found for {count} more pair.", "No way was found for {count:,} more pairs.", rest)
