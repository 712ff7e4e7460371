"""The lines that each kind of tanker could carry, on shifts with each number of breaks."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from solver.engine.encoding.encoder import Encoding
from solver.engine.encoding.fleet import KindRecord
from solver.engine.encoding.records import NORMAL
from solver.exact.listing import SLACK
from solver.exact.pricing.records import ROOM, PricedLine, Site, Terminal
from solver.exact.trips import true_prices
from solver.jit.structs import Bools, Floats, Ints, StructArray

MOST_BREAKS = 2  # shifts with more are taken for shifts with so many
PIECES = 40  # sizes of a piece of a split order, up to a tanker load
LARGE = 0.5  # of the largest tanker
EXACT_SUBSETS = 128  # with more ways to choose compartments, the packing might give up on a load that fits
LENIENCE = 1e-3  # minutes, on a shift's limits


@dataclass(frozen=True, eq=False)
class Mode:
    """A kind's shifts with some number of breaks, which are in its fixed cost and come off its hours."""

    k: int
    kind: StructArray[KindRecord]  # of one
    ends: list[int]  # its own depot, and any others. With others, each shift loads at one of them at least once


@dataclass(frozen=True)
class TripLane:
    """A mode's trips from its own depot, or from the others. Each lane is searched by itself."""

    mode: Mode
    terminals: StructArray[Terminal]
    sites: StructArray[Site]
    lines: StructArray[PricedLine]
    is_piece: Bools  # for each line, as are the next two
    alone: Floats  # no trip with it costs less, with its share of the shift's fixed cost
    fair_price: Floats  # of its whole demand, by its share of that trip
    room: int

    @property
    def packs(self) -> bool:
        return bool(self.mode.kind[0].end_subset - self.mode.kind[0].first_subset <= EXACT_SUBSETS)


def shortest_ways(matrix: Floats, stations: Ints, proceed: Callable[[], bool]) -> Floats:
    """By way of any stations, so that a trip never grows longer by leaving one out. Unfinished if told to stop."""
    ways = matrix.copy()
    for via in stations:
        if not proceed():
            break
        np.minimum(ways, ways[:, via, None] + ways[via], out=ways)
    return ways


def priced_demands(encoding: Encoding) -> Bools:
    """Those that are due, but for small split orders, whose pieces would fit on too many trips to search."""
    orders, demands = encoding.orders, encoding.demands
    is_small = (orders.split != 0) & (orders.litres < LARGE * encoding.kinds.capacity.max())
    return np.asarray((demands.priority <= NORMAL) & ~np.logical_or.reduceat(is_small, demands.first_order))


def lanes_of(encoding: Encoding, km: Floats, minutes: Floats) -> Iterator[TripLane]:
    kinds = true_prices(encoding)
    for k, kind in enumerate(kinds):
        depots = encoding.depots[kind.first_depot : kind.end_depot].tolist()
        home, away = [int(kind.depot)], [depot for depot in depots if depot != kind.depot]
        for table in _by_breaks(kinds, k):
            staying, roaming = Mode(k, table, home), Mode(k, table, home + away)
            for mode, starts in (staying, home), (roaming, home), (roaming, away):
                if starts and starts[0] in depots and (away or mode is staying):
                    yield from filter(None, [_lane(encoding, mode, starts, km, minutes)])


def _by_breaks(kinds: StructArray[KindRecord], k: int) -> Iterator[StructArray[KindRecord]]:
    kind = kinds[k]
    longest = min(kind.longest, kind.end - kind.start)
    for breaks in range(MOST_BREAKS + 1):
        (own,) = table = kinds.take(np.array([k]))
        is_last = breaks == MOST_BREAKS or not kind.break_length
        is_last = is_last or (breaks + 1) * kind.break_after >= min(kind.max_driving, longest)
        own.max_driving = (kind.max_driving if is_last else (breaks + 1) * kind.break_after) + LENIENCE
        own.longest = longest - breaks * kind.break_length + LENIENCE
        own.per_shift += breaks * kind.break_length * kind.per_minute
        yield table
        if is_last:
            return


def _lane(encoding: Encoding, mode: Mode, depots: list[int], km: Floats, minutes: Floats) -> TripLane | None:
    k, kind, ends, orders, work = mode.k, mode.kind[0], mode.ends, encoding.orders, encoding.places.minutes
    place, loading = orders.place, work[depots].min()
    out, back = minutes[depots].min(axis=0)[place], minutes[:, ends].min(axis=1)[place]
    later = np.clip(kind.midnight - orders.midnight, 0, orders.later)
    opens = np.maximum(orders.opens + later, np.maximum(orders.ready, kind.start) + loading + out)
    closes = np.minimum(orders.closes + later, kind.end - work[place] - back)
    busy, price = loading + out + work[place] + back, encoding.supply.prices[depots].min(axis=0)[orders.product]
    may = (encoding.allowed[:, k] != 0) & (opens <= closes + SLACK) & np.isfinite(price)
    chosen = np.flatnonzero(may & (busy <= kind.longest) & (out + back <= kind.max_driving))
    chosen = chosen[np.lexsort((opens[chosen], closes[chosen], place[chosen]))]
    sizes = encoding.subsets.litres[kind.first_subset : kind.end_subset]
    grain = 1 if kind.metered else int(np.gcd.reduce(sizes))
    o, litres, cover, is_piece = _pieces(encoding, kind, chosen, grain)
    if not len(o):
        return None

    lines, room = PricedLine.array(len(o)), min(ROOM, kind.capacity // grain)
    lines.demand, lines.product, lines.depot = orders.demand[o], orders.product[o], orders.depot[o]
    lines.litres, lines.kg, lines.cover = litres, litres * orders.density[o], cover
    if not kind.metered:
        lines.bulk = room * sizes[np.searchsorted(sizes, litres)] / kind.capacity
    elif kind.capacity * orders.density[o].mean() > kind.payload:
        lines.bulk = room * lines.kg / (kind.payload + SLACK)
    else:
        lines.bulk = room * litres / kind.capacity
    lines.size = np.floor(lines.bulk + 1e-9)
    km_out, km_back = km[depots].min(axis=0)[place[o]], km[:, ends].min(axis=1)[place[o]]
    lines.carriage = litres * price[o] + km_out * kind.per_haul * (lines.kg if kind.by_weight else litres)
    _, end, run = _runs(o)
    lines.after = end[run]
    first, end, lines.site = _runs(place[o], opens[o], closes[o])

    sites, at = Site.array(len(first)), o[first]
    sites.place, sites.opens, sites.closes, sites.out, sites.back = place[at], opens[at], closes[at], out[at], back[at]
    sites.first_line, sites.end_line = first, end
    sites.own_minutes = work[sites.place] * (np.bincount(sites.place)[sites.place] == 1)
    terminals = Terminal.of([(end, end in depots, 0.0, 0.0) for end in ends])

    per_minute = kind.per_minute + kind.per_shift / kind.longest
    trip = (km_out + km_back) * kind.per_km + busy[o] * per_minute
    trip += kind.per_shift / kind.max_trips if math.isinf(kind.longest) else 0.0
    fair_price = (trip * lines.bulk / room + lines.carriage + litres * kind.pump * per_minute) / cover
    return TripLane(mode, terminals, sites, lines, is_piece, trip + lines.carriage, fair_price, room)


def _pieces(encoding: Encoding, kind: KindRecord, chosen: Ints, grain: int) -> tuple[Ints, Ints, Floats, Bools]:
    """For each line that fits: its order, litres and cover, and whether it is a piece.

    A piece stands for a range of sizes. It takes the room of the smallest, and serves as much as the largest.
    An order that has no price has only its smallest piece.
    """
    orders, demands = encoding.orders, encoding.demands
    step = max(grain, math.ceil(kind.capacity / PIECES))
    small = [math.ceil(1.5 * kind.capacity / ROOM)] if grain * ROOM < kind.capacity else []  # only it has size 0
    edges = np.unique([0, *small, *range(step, kind.capacity, step), kind.capacity])
    is_due = priced_demands(encoding)[orders.demand]
    counts = np.where(is_due & (orders.split != 0), np.searchsorted(edges[:-1], orders.litres), 1)[chosen]
    o = np.repeat(chosen, counts)
    nth, is_piece = (
        np.arange(len(o)) - np.repeat(np.cumsum(counts) - counts, counts),
        (orders.split[o] != 0) | ~is_due[o],
    )
    litres = np.where(is_piece, edges[nth] + 1, (orders.least if kind.full else orders.litres)[o])
    enough = np.minimum.reduceat(orders.least if encoding.kinds.full.any() else orders.litres, demands.first_order)
    cover = np.where(is_piece, np.minimum(1, edges[nth + 1] / enough[orders.demand[o]]), 1.0)
    fits = (litres <= kind.capacity) & (litres * orders.density[o] <= kind.payload + SLACK)
    return o[fits], litres[fits], cover[fits], is_piece[fits]


def _runs(*keys: Ints | Floats) -> tuple[Ints, Ints, Ints]:
    """Where each run of equal keys begins and ends, and which run each position is in."""
    is_first = np.append(True, np.any([key[1:] != key[:-1] for key in keys], axis=0))
    first, run = np.flatnonzero(is_first), np.cumsum(is_first) - 1
    return first, np.append(first[1:], len(run)), run
