"""The load plan of one trip: which compartment holds what (rule 1)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from domain.model import Call, Drop, Order, Tanker

CompartmentSet = tuple[int, ...]
"""Positions in the tanker, counted from 0."""

_Need = tuple[int, Order, int]
"""A stop, an order, and its litres there."""


def load_plan(tanker: Tanker, calls: Sequence[Call]) -> list[tuple[Drop, ...]]:
    """The drops of each stop. A drop for which no room is left has no compartment."""
    needs: dict[object, list[_Need]] = defaultdict(list)
    for stop, call in enumerate(calls):
        # Sorted, so that the same load always goes into the same compartments.
        for delivery in sorted(call, key=lambda delivery: delivery.order.key):
            sharing = delivery.order.product if tanker.metered else (stop, delivery.order.key)
            needs[sharing].append((stop, delivery.order, delivery.litres))
    groups = sorted(needs.values(), key=lambda group: -_litres(group))
    sizes = tanker.compartments
    drops: list[list[Drop]] = [[] for _ in calls]
    if (chosen := assign(sizes, tuple(map(_litres, groups)))) is None:
        groups, left_over = _as_many_as_fit(sizes, groups)
        chosen = assign(sizes, tuple(map(_litres, groups))) or ()
        for stop, order, litres in left_over:
            drops[stop].append(Drop(order, None, litres))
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
def assign(sizes: tuple[int, ...], amounts: tuple[int, ...]) -> tuple[CompartmentSet, ...] | None:
    """Disjoint compartments for each amount, or None if there are none. Exact: greedy packing misses loads."""
    dead_ends: set[tuple[int, CompartmentSet]] = set()

    def place(first: int, free: CompartmentSet, slack: int) -> tuple[CompartmentSet, ...] | None:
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


def _covers(
    sizes: Sequence[int], free: CompartmentSet, litres: int, slack: int
) -> Iterator[tuple[int, CompartmentSet]]:
    """Each way to hold the litres with no compartment to spare, and the room that it wastes."""
    for position, at in enumerate(free):
        if position and sizes[at] == sizes[free[position - 1]]:
            continue
        if sizes[at] < litres:
            for waste, rest in _covers(sizes, free[position + 1 :], litres - sizes[at], slack):
                yield waste, (at, *rest)
        elif sizes[at] - litres <= slack:
            yield sizes[at] - litres, (at,)


def _as_many_as_fit(sizes: tuple[int, ...], groups: list[list[_Need]]) -> tuple[list[list[_Need]], list[_Need]]:
    """And the rest. Order by order, so that one too many on a metered tanker does not put out all of its product."""
    kept: list[list[_Need]] = []
    left_over = []
    for group in groups:
        taken: list[_Need] = []
        for need in group:
            if assign(sizes, (*map(_litres, kept), _litres(taken) + need[2])):
                taken.append(need)
            else:
                left_over.append(need)
        kept += [taken] if taken else []
    return kept, left_over


def _litres(needs: list[_Need]) -> int:
    return sum(litres for *_, litres in needs)


def _pour(order: Order, litres: int, room: dict[int, int]) -> Iterator[Drop]:
    for at, free in room.items():
        poured = min(litres, free)
        if poured > 0:
            room[at] -= poured
            litres -= poured
            yield Drop(order, at + 1, poured)
