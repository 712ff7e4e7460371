"""Subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger, 2008): of three demands that cannot be split, only
one trip can serve two or more."""

from collections.abc import Callable

import numpy as np

from solver.exact.pricing.master import Master
from solver.exact.pricing.records import Pricer
from solver.jit.structs import Bools, Floats, Ints

LEAST_EXCESS = 0.1  # of trips, for a cut to be worth its row


class Cuts:
    def __init__(self, master: Master, is_whole: Bools) -> None:
        self.master, self.is_whole = master, is_whole
        self.triples, self.rows = np.zeros((0, 3), np.int64), np.zeros(0, np.int64)

    def set_prices(self, w: Pricer, duals: Floats) -> None:
        priced = np.flatnonzero(duals[self.rows] > 0)
        turns = np.concatenate([np.roll(self.triples[priced], n, axis=1) for n in range(3)])
        order = np.argsort(turns[:, 0], kind="stable")
        w.first_cut = np.searchsorted(turns[order, 0], np.arange(len(self.is_whole) + 1))
        w.partners, w.penalties = np.ascontiguousarray(turns[order, 1:]), np.tile(duals[self.rows[priced]], 3)[order]

    def enter(self, first_column: int, first_cut: int) -> None:
        """Puts the trips from one on into the rows of the cuts from one on."""
        master, members = self.master, self.triples[first_cut:].ravel()
        if not len(members):
            return
        owners, demands = self._served(first_column)
        order = np.argsort(members, kind="stable")
        edges = np.searchsorted(members[order], np.arange(len(self.is_whole) + 1))
        counts = np.diff(edges)[demands]
        at = np.arange(counts.sum()) + np.repeat(edges[demands] - np.cumsum(counts) + counts, counts)
        pairs, hits = np.unique(owners.repeat(counts) * len(members) + order[at] // 3, return_counts=True)
        owners, cuts = np.divmod(pairs[hits > 1], len(members))
        master.add_entries(owners, self.rows[first_cut + cuts], np.full(len(cuts), -1.0))
        master.gather()

    def separate(self, first_trip: int, most: int, proceed: Callable[[], bool]) -> int:
        """Adds the cuts that the present amounts break most, with no demand in two of them. How many there were."""
        owners, demands = self._served(first_trip)
        amounts = self.master.columns.amount
        is_used = amounts[owners] > 1e-3
        used, owners = np.unique(owners[is_used], return_inverse=True)
        serves = np.zeros((len(self.is_whole), len(used)), bool)
        serves[demands[is_used], owners] = True
        found, amounts = [], amounts[used]
        for g in np.flatnonzero(serves.any(axis=1)):
            if not proceed():
                return 0
            others = np.flatnonzero(serves[:, serves[g]].any(axis=1))
            others = others[others != g]
            near = serves[others]
            apart = np.flatnonzero(near.any(axis=0) & ~serves[g])
            with_g, without = near[:, serves[g]], near[:, apart]
            pairs = (with_g * amounts[serves[g]]).sum(axis=1)
            trips = (
                pairs[:, None]
                + pairs
                - (with_g * amounts[serves[g]]) @ with_g.T
                + (without * amounts[apart]) @ without.T
            )
            np.fill_diagonal(trips, 0)
            if trips.size and trips.max() > 1 + LEAST_EXCESS:
                one, other = np.unravel_index(trips.argmax(), trips.shape)
                found.append((-round(trips.max(), 6), sorted(map(int, (g, others[one], others[other])))))
        known, taken, new = self.triples.tolist(), set[int](), list[list[int]]()
        for _, triple in sorted(found):
            if len(new) < most and taken.isdisjoint(triple) and triple not in known:
                new.append(triple)
                taken.update(triple)
        if new:
            self.triples = np.concatenate([self.triples, new])
            self.rows = np.append(self.rows, self.master.add_rows(np.full(len(new), -1.0)))
            self.enter(first_trip, len(known))
        return len(new)

    def _served(self, first_column: int) -> tuple[Ints, Ints]:
        master = self.master
        entries = np.flatnonzero((master.owners >= first_column) & (master.rows < len(self.is_whole)))
        entries = entries[self.is_whole[master.rows[entries]]]
        return master.owners[entries], master.rows[entries]
