"""What the shifts share at the depots: the bays (rule 15), and the litres of the Daily limits (rule 14)."""

from solver.engine.encoding.records import EPS, INF, NONE, DropRecord, PlaceRecord
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel

QUEUE_BITS = 62  # that fit a positive int64; depots that share a bit only cost a longer look


@kernel
def book(w: Workspace, queue: int, start: float, s: int) -> None:
    starts, owners, at = w.slots[queue], w.slot_owners[queue], w.n_slots[queue]
    w.n_slots[queue] += 1
    while at > 0 and starts[at - 1] > start:
        starts[at], owners[at] = starts[at - 1], owners[at - 1]
        at -= 1
    starts[at], owners[at] = start, s
    w.queues_of[s] |= 1 << (queue % QUEUE_BITS)


@kernel
def book_shift(w: Workspace, s: int) -> None:
    """At the slots that its loadings have."""
    at = w.stops[s].next
    while at != s:
        loading = w.stops[at]
        if w.places[loading.place].queue != NONE:
            book(w, w.places[loading.place].queue, loading.slot, s)
        at = w.stops[loading.last].next


@kernel
def unbook(w: Workspace, s: int) -> None:
    bits, w.queues_of[s] = w.queues_of[s], 0
    for queue in range(len(w.n_slots) if bits else 0):
        if bits >> (queue % QUEUE_BITS) & 1:
            starts, owners, kept = w.slots[queue], w.slot_owners[queue], 0
            for at in range(w.n_slots[queue]):
                starts[kept], owners[kept] = starts[at], owners[at]
                kept += owners[at] != s
            w.n_slots[queue] = kept


@kernel
def free_bay(w: Workspace, depot: PlaceRecord, after: float) -> tuple[float, float]:
    """The first range, ending at or past `after`, in which a loading may start."""
    starts, first = w.slots[depot.queue], -INF
    for at in range(w.n_slots[depot.queue] - depot.bays + 1):
        full_from, full_until = starts[at + depot.bays - 1], starts[at] + depot.minutes
        if full_from < full_until - EPS:
            if full_from - depot.minutes + EPS >= max(first, after):
                return first, full_from - depot.minutes
            first = full_until
    return first, INF


@kernel
def count_lifted(w: Workspace, drop: DropRecord, limit: int, litres: int) -> None:
    """Counts a drop against a limit, in place of whatever it was counted against."""
    w.allowance[drop.limit] += drop.counted
    w.allowance[limit] -= litres
    drop.limit, drop.counted = limit, litres
