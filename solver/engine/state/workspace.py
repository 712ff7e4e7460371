"""All the arrays of one worker. Kernels cannot allocate, so each has its largest size from the start."""

import numpy as np

from domain.model.crews import turn
from domain.model.fleet import MAX_COMPARTMENTS
from solver.engine.encoding import records as r
from solver.engine.encoding.encoder import Encoding
from solver.engine.encoding.fleet import KindRecord
from solver.jit.structs import Ints, StructArray

PACKINGS = 2**16  # remembered; a power of two, since a hash is masked to find one
POOL, GAPS = 2**16, 64  # shifts, also a power of two; and stops
LOADINGS = 2**15  # timed in one search for a timetable; past that, a valid one may be missed


class Workspace:
    def __init__(self, encoding: Encoding) -> None:
        # Shared between workers, and never changed.
        self.setup, self.places, self.spans = encoding.setup, encoding.places, encoding.spans
        self.km, self.minutes = encoding.km, encoding.minutes
        self.km_to, self.minutes_to = encoding.km_to, encoding.minutes_to  # [to, from], so that a scan reads a row
        self.orders, self.neighbours, self.optionals = encoding.orders, encoding.neighbours, encoding.optionals
        self.near_km = encoding.near_km  # to each of those neighbours
        self.kinds, self.subsets = encoding.kinds, encoding.subsets
        self.allowed, self.was_on = encoding.allowed, encoding.was_on
        self.depots, self.prices, self.limits = encoding.depots, encoding.supply.prices, encoding.supply.limits
        self.sizes, self.compartments_for = encoding.sizes, encoding.compartments_for

        # The plan, which starts empty.
        self.shifts, self.demands, self.best = _shifts(encoding), encoding.demands.copy(), encoding.empty_plan()
        shifts, demands, drops = len(self.shifts), len(self.demands), len(self.best)
        self.drops = r.DropRecord.array(drops)
        self.drops.order, self.drops.stop = encoding.order_of_drop, r.NONE
        # A plan has at most a stop and a loading for each drop; a step's removed stops are not reused until it ends.
        in_use = shifts + 2 * drops
        self.stops = r.StopRecord.array(in_use + 4 * drops + 8)
        self.stops[:shifts] = _anchors(self.kinds.take(self.shifts.kind))
        self.tally, weighed = r.Tally.array(3), (self.demands.left * self.demands.weight).astype(np.int64)
        self.tally.trips_owed = self.kinds.min_trips[self.shifts.kind].sum()
        self.tally.urgent = weighed[self.demands.priority == r.URGENT].sum()
        self.tally.normal = weighed[self.demands.priority == r.NORMAL].sum()
        self.tally.unserved = (self.demands.priority <= r.NORMAL).sum()
        self.tally.value = self.tally.forgone = self.demands.prize.sum()

        # What the shifts share: the litres left of each limit, and the bookings at each depot with bays, in order.
        self.allowance, taken = encoding.supply.allowance.copy(), encoding.supply.taken
        self.n_slots = np.array([len(starts) for starts in taken], np.int64)
        self.slots = np.zeros((len(taken), 2 * drops + self.n_slots.max(initial=0)))
        self.slot_owners, self.queues_of = np.full(self.slots.shape, r.NONE), _zeros(shifts)  # a bit for each queue
        for row, starts in zip(self.slots, taken, strict=True):
            row[: len(starts)] = starts
        self.is_barred = _zeros(len(self.prices))  # the depots whose bays and limits are another worker's

        # Indexes into the plan. One shift past the last, which never has room, serves the orders not yet placed.
        self.by_kind, self.kind_slot = np.arange(shifts), np.arange(shifts)  # each kind's working shifts come first
        self.working = _zeros(len(self.kinds))  # how many shifts of each kind
        self.room = _zeros(shifts + 1)  # each shift's, packed together for a fast scan
        self.served_by = np.full(len(self.orders), shifts)  # a shift that serves each order, or lately did
        self.stop_of = np.full(len(self.orders), r.NONE)  # that of each order's first drop
        self.waiting = _zeros(demands)  # demands with litres left that a tanker could take
        self.seeds = encoding.tour.copy()  # the orders that a ruin may start from

        # What undoes a step.
        self.free, self.freed = np.arange(len(self.stops) - 1, shifts - 1, -1), _zeros(len(self.stops))  # stops
        self.saved_shifts, self.saved_shift_ids = r.ShiftRecord.array(shifts), _zeros(shifts)
        self.saved_stops, self.saved_stop_ids = r.StopRecord.array(in_use), _zeros(in_use)
        self.saved_drops, self.saved_drop_ids = r.DropRecord.array(drops), _zeros(drops)
        self.changed, self.is_changed = _zeros(drops), _zeros(drops)  # drops that may differ from `best`

        # The shifts that it has seen, and a hash table of them.
        size = min(2 ** min(demands + 4, 30), POOL)
        self.pool, self.pool_index = r.PoolShift.array(size), np.full(2 * size, r.NONE)
        self.pool_drops = r.PoolDrop.array(max(8 * size, 2 * len(self.orders)))

        # Scratch space.
        self.gaps, self.shift_bulks = _zeros(GAPS), np.zeros(shifts)  # the stops after which a ruin removed some
        self.counts, self.strategy, self.rng = r.Counts.array(1), r.Strategy.array(1), _zeros(1)
        self.conditions = r.Conditions.array(1)
        self.counts.n_free, self.counts.n_seeds = len(self.free), len(self.seeds)
        self.seen, self.with_room = _zeros(shifts + 1), _zeros(shifts + 1)  # each shift's last visit; a list of shifts
        self.pending, self.candidates = r.Pending.array(demands), r.Insertion.array(4 * in_use + 4096)
        self.needs, self.packings = r.NeedRecord.array(MAX_COMPARTMENTS + 1), r.KnownPacking.array(PACKINGS)
        # A row has a hash of a trip's drops, and then the extra litres of each of its needs.
        self.sizings = np.zeros((PACKINGS * self.setup[0].is_flexible, MAX_COMPARTMENTS + 1), np.int64)
        self.options = r.TimeLabel.array(2 * r.MAX_OPTIONS)  # those at one stop, and those at the next
        self.loadings = r.TimedLoading.array(LOADINGS if taken else 0)
        self.tanker_shifts, self.free_from = _zeros(shifts), np.zeros(shifts)  # one tanker's, and when each may start
        self.amounts = np.zeros((MAX_COMPARTMENTS + 1, drops if len(self.sizes) else 0), np.int64)  # [need, stop]
        self.falls, self.added = r.Fall.array(MAX_COMPARTMENTS), _zeros(drops)  # the drops of one insertion


def _zeros(count: int) -> Ints:
    return np.zeros(count, np.int64)


def _shifts(encoding: Encoding) -> StructArray[r.ShiftRecord]:
    shift_ids = [
        (turn(tanker, kind.day), tanker.code, k) for k, kind in enumerate(encoding.kind_list) for tanker in kind.tankers
    ]
    shifts = r.ShiftRecord.array(len(shift_ids))
    shifts.kind = [k for *_, k in shift_ids]
    shifts.first_of_tanker, shifts.next_of_tanker = np.arange(len(shifts)), r.NONE
    latest: dict[str, int] = {}
    for s in sorted(range(len(shift_ids)), key=shift_ids.__getitem__):
        _, code, k = shift_ids[s]
        if encoding.kind_list[k].may_overlap and code in latest:
            shifts[s].first_of_tanker, shifts[latest[code]].next_of_tanker = shifts[latest[code]].first_of_tanker, s
        latest[code] = s
    return shifts


def _anchors(kinds: StructArray[KindRecord]) -> StructArray[r.StopRecord]:
    anchors = r.StopRecord.array(len(kinds))
    anchors.next = anchors.prev = anchors.shift = anchors.trip = np.arange(len(kinds))
    anchors.place, anchors.drop = kinds.depot, r.NONE
    anchors.early, anchors.start_by = np.maximum(kinds.start, kinds.ready), kinds.latest_start
    anchors.late, anchors.soonest_end = kinds.end, -r.INF
    return anchors
