"""The load plan of one trip: which compartment holds what (rule 1)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from domain.model import Order, Tanker
from domain.plan import Call, Drop

Compartments = tuple[int, ...]
"""Positions in the tanker, counted from 0."""


def load_plan(tanker: Tanker, calls: Sequence[Call]) -> list[tuple[Drop, ...]]:
    """The drops of each stop. A drop for which no room is left has no compartment."""
    needs: dict[object, list[tuple[int, Order, int]]] = defaultdict(list)
    for stop, call in enumerate(calls):
        # Sorted, so that the same load always goes into the same compartments.
        for delivery in sorted(call, key=lambda delivery: delivery.order.key):
            sharing = delivery.order.product if tanker.metered else (stop, delivery.order.key)
            needs[sharing].append((stop, delivery.order, delivery.litres))
    groups = sorted(needs.values(), key=lambda group: -sum(litres for *_, litres in group))
    amounts = tuple(sum(litres for *_, litres in group) for group in groups)
    sizes = tanker.compartments
    chosen = assign(sizes, amounts) or _as_many_as_fit(sizes, amounts)

    drops: list[list[Drop]] = [[] for _ in calls]
    for group, compartments in zip(groups, chosen, strict=True):
        room = {at: sizes[at] for at in compartments}
        for stop, order, litres in group:
            drops[stop] += _pour(order, litres, room)
    return [tuple(sorted(at_stop, key=lambda drop: drop.compartment or 0)) for at_stop in drops]


def fits_as_loaded(tanker: Tanker, drops: Sequence[Drop]) -> bool:
    """Whether drops that were given their compartments earlier still go into the tanker as it is now."""
    room = dict(enumerate(tanker.compartments, 1))
    for drop in drops:
        if drop.compartment is not None:
            room[drop.compartment] = room.get(drop.compartment, 0) - drop.litres
    return min(room.values()) >= 0


@lru_cache(maxsize=4096)
def assign(sizes: tuple[int, ...], amounts: tuple[int, ...]) -> tuple[Compartments, ...] | None:
    """Disjoint compartments for each amount, or None if there are none. Exact: greedy packing misses loads."""
    dead_ends: set[tuple[int, Compartments]] = set()

    def place(first: int, free: Compartments, slack: int) -> tuple[Compartments, ...] | None:
        if first == len(amounts):
            return ()
        if slack < 0 or len(amounts) - first > len(free) or (first, free) in dead_ends:
            return None
        for waste, taken in sorted(_covers(sizes, free, amounts[first], slack)):
            rest = place(first + 1, tuple(at for at in free if at not in taken), slack - waste)
            if rest is not None:
                return (taken, *rest)
        dead_ends.add((first, free))
        return None

    largest_first = tuple(sorted(range(len(sizes)), key=lambda at: -sizes[at]))
    return place(0, largest_first, sum(sizes) - sum(amounts))


def exact_fills(sizes: Sequence[int]) -> set[int]:
    """The litres that fill some of the compartments to the brim."""
    fills = {0}
    for size in sizes:
        fills |= {fill + size for fill in fills}
    return fills - {0}


def _covers(sizes: Sequence[int], free: Compartments, litres: int, slack: int) -> Iterator[tuple[int, Compartments]]:
    """Each way to hold the litres with no compartment to spare, and the room that it wastes."""
    for position, at in enumerate(free):
        if position and sizes[at] == sizes[free[position - 1]]:
            continue
        if sizes[at] < litres:
            for waste, rest in _covers(sizes, free[position + 1 :], litres - sizes[at], slack):
                yield waste, (at, *rest)
        elif sizes[at] - litres <= slack:
            yield sizes[at] - litres, (at,)


def _as_many_as_fit(sizes: tuple[int, ...], amounts: tuple[int, ...]) -> list[Compartments]:
    kept: list[int] = []
    for index in range(len(amounts)):
        if assign(sizes, tuple(amounts[i] for i in (*kept, index))):
            kept.append(index)
    chosen = dict(zip(kept, assign(sizes, tuple(amounts[i] for i in kept)) or (), strict=True))
    return [chosen.get(index, ()) for index in range(len(amounts))]


def _pour(order: Order, litres: int, room: dict[int, int]) -> Iterator[Drop]:
    for at, free in room.items():
        poured = min(litres, free)
        if poured > 0:
            room[at] -= poured
            litres -= poured
            yield Drop(order, at + 1, poured)
    if litres:
        yield Drop(order, None, litres)
