"""Shares out compartments that differ in more than size (rule 17), among needs whose litres may vary (rule 18)."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from domain.model import Tanker
from domain.rules.surge import Pours, steady_pours

MOST_TRIALS = 20_000  # once a load is found; only a dozen or more unequal compartments get near this


@dataclass(frozen=True)
class Need:
    """What must have compartments of its own: an order line or, with a meter, a product. Litres are by stop."""

    product: str
    least: tuple[int, ...]
    most: tuple[int, ...]
    density: float = 0.0


def fullest_load(
    tanker: Tanker, needs: Sequence[Need], spare_kg: float = math.inf, spare_litres: Mapping[str, float] = {}
) -> list[Pours] | None:
    """The pours of each need, with the most litres in all, or None if even the least do not fit.

    The two spares limit what is added to the least: in weight, and for each product that they name.
    """
    lightest_first = sorted(range(len(needs)), key=lambda n: (needs[n].density, -sum(needs[n].least)))
    search = _LoadSearch(tanker, [needs[n] for n in lightest_first])
    search.place([], search.compartments, 0, spare_kg, defaultdict(lambda: math.inf, spare_litres))
    if search.best is None:
        return None
    return [search.best[lightest_first.index(n)] for n in range(len(needs))]


class _LoadSearch:
    def __init__(self, tanker: Tanker, needs: Sequence[Need]) -> None:
        self.sizes, self.surging, self.needs = tanker.compartments, tanker.surging, needs
        self.allowed = [tanker.compartments_for(need.product) for need in needs]
        # Compartments of one kind are interchangeable.
        self.kinds = [(-size, [at in each for each in self.allowed]) for at, size in enumerate(self.sizes)]
        self.compartments = tuple(sorted(range(len(self.sizes)), key=self.kinds.__getitem__))
        self.best: list[Pours] | None = None
        self.best_extra, self.trials = -1, 0
        self.dead_ends: set[tuple[int, tuple[int, ...]]] = set()

    def place(self, done: list[Pours], free: tuple[int, ...], extra: int, kg: float, spare: dict[str, float]) -> None:
        """`extra` is the litres above the least so far, and `kg` and `spare` what may still be added."""
        if not (rest := self.needs[len(done) :]):
            if extra > self.best_extra:
                self.best, self.best_extra = done, extra
            return
        need, least = rest[0], sum(sum(each.least) for each in rest)
        slack = sum(self.sizes[at] for at in free) - least
        by_weight = kg / need.density if need.density else math.inf
        wanted = [min(sum(each.most) - sum(each.least), spare[each.product]) for each in rest]
        hope = extra + int(min(slack, by_weight, sum(wanted)))
        if slack < 0 or len(rest) > len(free) or (len(done), free) in self.dead_ends:
            return
        own, total = sum(need.least), sum(need.least) + int(min(by_weight, wanted[0]))
        usable = tuple(at for at in free if at in self.allowed[len(done)])
        for room, taken in sorted(self._subsets(usable, own + slack, total)):
            if hope <= self.best_extra or (self.best and self.trials > MOST_TRIALS):
                return
            if room >= own and (pours := self._pours(need, taken, min(total, room))):
                more = sum(sum(each.values()) for each in pours) - own
                left = spare.copy()
                left[need.product] -= more
                others = tuple(at for at in free if at not in taken)
                self.place([*done, pours], others, extra + more, kg - more * need.density, left)
        if self.best is None and not extra:
            self.dead_ends.add((len(done), free))

    def _subsets(self, free: tuple[int, ...], most_room: int, litres: int) -> Iterator[tuple[int, tuple[int, ...]]]:
        """Each with its room, but none that would surely hold the litres without its last compartment."""
        for position, at in enumerate(free):
            if (size := self.sizes[at]) > most_room or (position and self.kinds[at] == self.kinds[free[position - 1]]):
                continue
            yield size, (at,)
            if (left := litres - (size // 5 if at in self.surging else size)) > 0:
                for room, rest in self._subsets(free[position + 1 :], most_room - size, left):
                    yield size + room, (at, *rest)

    def _pours(self, need: Need, taken: tuple[int, ...], total: int) -> Pours | None:
        self.trials += 1
        sizes = {at: self.sizes[at] for at in taken}
        return steady_pours(sizes, [at for at in taken if at in self.surging], need.least, need.most, total)
