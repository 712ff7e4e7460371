"""The load plan of one trip: which compartment holds what (rules 1 and 17)."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from domain.model import Call, Delivery, Drop, Order, Problem, Tanker
from domain.model.fleet import KG_TOLERANCE, no_limit
from domain.rules.fullest_load import Need, fullest_load
from domain.rules.surge import Pours

CompartmentSet = tuple[int, ...]
"""Positions in the tanker, counted from 0."""

StopLine = tuple[int, Order, int]
"""A stop, an order, and its litres there."""


def load_plan(tanker: Tanker, calls: Sequence[Call]) -> list[tuple[Drop, ...]]:
    """The drops of each stop. A drop for which no room is left has no compartment.

    A load that cannot keep rule 17 is given compartments all the same, and the checks say what is wrong.
    """
    groups = sorted(groups_of(tanker, calls), key=lambda group: -_litres(group))
    sizes = tanker.compartments
    drops: list[list[Drop]] = [[] for _ in calls]
    if (chosen := assign(sizes, tuple(map(_litres, groups)))) is None:
        groups, left_over = _as_many_as_fit(sizes, groups)
        chosen = assign(sizes, tuple(map(_litres, groups))) or ()
        for stop, order, litres in left_over:
            drops[stop].append(Drop(order, None, litres))
    pours = None if tanker.is_packed_by_size else _within_rules(tanker.nameless, tuple(map(_need, groups)))
    for index, (group, compartments) in enumerate(zip(groups, chosen, strict=True)):
        shared = {at: sizes[at] for at in compartments}
        for position, lines in enumerate(by_stop(group)):
            room = dict(pours[index][position]) if pours else shared
            for stop, order, litres in lines:
                drops[stop] += _pour(order, litres, room)
    return [tuple(sorted(at_stop, key=lambda drop: drop.compartment or 0)) for at_stop in drops]


def can_hold(problem: Problem, tanker: Tanker, calls: Sequence[Call]) -> bool:
    """By volume, by weight, and by what its compartments may take."""
    kg = sum(delivery.litres * problem.density(delivery.order) for call in calls for delivery in call)
    is_light = kg <= no_limit(tanker.payload_kg) + KG_TOLERANCE
    return is_light and fullest_load(tanker, list(map(_need, groups_of(tanker, calls)))) is not None


def steady_litres(problem: Problem, order: Order) -> int:
    """Its own, unless those would surge in every tanker that may take it, and a top-up would not."""
    if order.most_litres == order.litres or problem.may_split(order) or len(problem.lines_with(order)) > 1:
        return order.litres
    amounts = []
    for tanker in problem.tankers:
        most = min(order.most_litres, tanker.most_litres(problem.products[order.product]))
        if most >= order.litres and problem.may_serve(tanker, order):
            if not tanker.surging or can_hold(problem, tanker, [(Delivery(order, order.litres),)]):
                return order.litres
            if load := fullest_load(tanker, [Need(order.product, (order.litres,), (most,))]):
                amounts.append(sum(load[0][0].values()))
    return min(amounts, default=order.litres)


def groups_of(tanker: Tanker, calls: Sequence[Call]) -> list[list[StopLine]]:
    """The lines that may share compartments, in driving order."""
    groups: dict[object, list[StopLine]] = defaultdict(list)
    for stop, call in enumerate(calls):
        # Sorted, so that the same load always goes into the same compartments.
        for delivery in sorted(call, key=lambda delivery: delivery.order.key):
            sharing = delivery.order.product if tanker.metered else (stop, delivery.order.key)
            groups[sharing].append((stop, delivery.order, delivery.litres))
    return list(groups.values())


def by_stop(group: list[StopLine]) -> list[list[StopLine]]:
    return [list(lines) for _, lines in itertools.groupby(group, lambda line: line[0])]


def _need(group: list[StopLine]) -> Need:
    litres = tuple(map(_litres, by_stop(group)))
    return Need(group[0][1].product, litres, litres)


@lru_cache(maxsize=4096)
def _within_rules(tanker: Tanker, needs: tuple[Need, ...]) -> list[Pours] | None:
    """Failing that, at least each product in its own compartments."""
    return fullest_load(tanker, needs) or fullest_load(replace(tanker, unbaffled=False), needs)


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


def _as_many_as_fit(
    sizes: tuple[int, ...], groups: list[list[StopLine]]
) -> tuple[list[list[StopLine]], list[StopLine]]:
    """And the rest. Order by order, so that one too many on a metered tanker does not put out all of its product."""
    kept: list[list[StopLine]] = []
    left_over = []
    for group in groups:
        taken: list[StopLine] = []
        for need in group:
            if assign(sizes, (*map(_litres, kept), _litres(taken) + need[2])):
                taken.append(need)
            else:
                left_over.append(need)
        kept += [taken] if taken else []
    return kept, left_over


def _litres(needs: list[StopLine]) -> int:
    return sum(litres for *_, litres in needs)


def _pour(order: Order, litres: int, room: dict[int, int]) -> Iterator[Drop]:
    for at, free in room.items():
        poured = min(litres, free)
        if poured > 0:
            room[at] -= poured
            litres -= poured
            yield Drop(order, at + 1, poured)
