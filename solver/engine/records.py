"""The arrays that the kernels work on. Times are minutes after 00:00 of the first planned day."""

from typing import Any, NamedTuple

import numpy as np

Array = Any  # NumPy's annotations cannot describe the fields of a record
Record = Any

NONE = -1
EPS = 1e-7  # stricter than the evaluator, so rounding never makes it refuse one of our plans
URGENT, NORMAL, OPTIONAL = 0, 1, 2
AT_HOME = 2  # in `allowed`: the order was on this very shift
MAX_OPTIONS = 256


def record_type(**fields: type) -> np.dtype[np.void]:
    return np.dtype([(name, np.float64 if kind is float else np.int64) for name, kind in fields.items()])


def records(count: int, dtype: np.dtype[np.void]) -> Array:
    return np.zeros(count, dtype).view(np.recarray)


# What is fixed for a search.

SETUP = record_type(
    exchanges=int,  # of whole trips, tried for each ruin
    timed=int,  # whether anything depends on the time of day
    pumped=int,  # whether a smaller piece of an order takes less time
    fills=int,  # whether any tanker has Full loads or Min trips
    most_trips=int,  # in the whole plan
    counts_trips=int,
    counts_shifts=int,
    per_stop=float,  # a tie-break, far below any real cost
    per_move=float,  # for an order that is not on the shift where it was
    huge=float,  # outweighs the cost of any one insertion
    largest=int,  # the most litres that any tanker holds
)
PLACE = record_type(minutes=float, first_span=int, end_span=int)
SPAN = record_type(opens=float, closes=float)
ORDER = record_type(
    place=int,
    litres=int,
    least=int,
    product=int,
    density=float,
    opens=float,
    closes=float,
    ready=float,
    split=int,
    demand=int,
    first_drop=int,  # an order owns a fixed range of drops: one, or several if it may be split
    end_drop=int,
    alone=float,  # no shift of its own can cost less
    remoteness=float,
    load_by=float,  # finite only for a stop of a locked trip
    has_home=int,  # whether it was on any shift when the search began
    turn=int,  # which of that shift's trips it was on; NONE if it was on several
    after=int,  # the place before it there
)
# Tankers that are interchangeable on one day. Limits that do not apply are infinite.
KIND = record_type(
    depot=int,
    capacity=int,
    payload=float,
    max_stops=int,
    min_trips=int,
    max_trips=int,
    metered=int,
    full=int,
    per_shift=float,
    per_trip=float,
    per_km=float,
    per_minute=float,
    per_haul=float,  # per km and kg on board; per km and litre if there is no payload
    pump=float,  # minutes a litre
    start=float,
    latest_start=float,
    end=float,
    longest=float,
    max_driving=float,
    stint=float,
    rest=float,
    clocked=int,  # the shift's length matters
    intricate=int,  # only the exact timetable can tell whether a sequence works
    chained=int,  # may run into the same tanker's next shift
    first_subset=int,
    end_subset=int,
    all_counts=int,
    guard=int,
    first_shift=int,
    end_shift=int,
)
# Some of a tanker's compartments. `counts` packs how many of each size, with a guard bit above each count.
SUBSET = record_type(litres=int, smallest=int, counts=int)

# The plan being worked on. A shift is a ring of stops: its own anchor (stop n for shift n), then for each
# trip a loading and its deliveries. Anchors and loadings are the stops with no drop.

STOP = record_type(
    next=int,
    place=int,
    drop=int,
    km=float,  # to the next stop
    drive=float,  # minutes to the next stop
    early=float,  # earliest departure
    late=float,  # latest start
    prev=int,
    trip=int,  # its trip's loading
    shift=int,
    opens=float,
    closes=float,
    litres=int,
    kg=float,
    least_minutes=float,
    worked=float,  # minutes of driving and work up to its departure
    start_by=float,  # the latest start of the shift that gets this far in time
    tail=float,  # minutes of driving and work from its start to the shift's end
    home=float,  # the shift ends no sooner, however early the tanker is here
    run=float,  # km since loading
    aboard=float,  # on leaving, in the unit of `per_haul`
    rank=int,
    stale=int,
    ready=float,
    products=int,  # a bit for each, folded into 62
    product=int,  # the only one, or NONE
    firm=int,  # litres after the deepest cuts allowed
    promised=int,  # litres before any cut
    # A loading holds those, and `litres` and `kg`, for its whole trip. Only a loading uses the rest.
    ruined=int,
    last=int,
    stops=int,
    spare=int,  # litres in the compartments that the tightest packing leaves empty
    value=float,
)
DROP = record_type(
    order=int,
    stop=int,
    next=int,
    share=int,  # the part of the order that this drop answers for
    litres=int,  # less than the share only if it is cut to suit a full load
    saved=int,
)
SHIFT = record_type(
    kind=int,
    trips=int,
    value=float,
    moves=float,  # how far it is from the plan that the search began with
    driving=float,
    minutes=float,
    half_used=float,  # from 0 when idle or fully used, to a quarter when half used
    waiting=float,  # the part of `minutes` that more work might take up for free
    is_foreign=int,  # another chain is working on it
    room=int,  # no larger order can be added
    start=float,
    end=float,
    first_of_tanker=int,
    next_of_tanker=int,
    surcharge=float,  # kept in a tanker's first shift: the cost of keeping its shifts apart
    saved=int,
)
# An order, or a One of group.
DEMAND = record_type(
    first_order=int,
    end_order=int,
    priority=int,
    smallest=int,
    left=int,
    chosen=int,  # the order that is being served, or NONE
    slot=int,  # its place in `waiting`, or NONE
    hopeless=int,  # could not be served even by itself
    is_foreign=int,
    queued=int,
)
TALLY = record_type(
    missing=int,
    urgent=int,
    normal=int,
    unserved=int,
    trips=int,
    shifts=int,
    stops=int,
    value=float,
    half_used=float,
    moves=float,
)
NOW, BEFORE, BEST = 0, 1, 2
# Where a drop is in a finished plan. An array of these is the whole plan.
SPOT = record_type(shift=int, trip=int, stop=int, share=int, litres=int)

# Working space.

MARKS = record_type(
    step=int,
    seeds=int,
    visit=int,
    free=int,
    free_before=int,
    freed=int,
    saved_shifts=int,
    saved_stops=int,
    saved_drops=int,
    changed=int,
    waiting=int,
    pending=int,
    candidates=int,
    bound=float,
    doubt=int,
)
# The choices that vary from one rebuild to the next.
STYLE = record_type(
    blink=float,
    thorough=int,
    nearby=int,  # where many shifts have room, an order is first offered only to this many
    wary=int,
    limit=float,  # the value past which the rebuild is of no use
    brim=int,  # a trip of a Full loads tanker must be full after each insertion
    noise=float,
    salt=int,
    bulk=int,  # litres still to place, if larger tankers are to be favoured for new trips
    bundles=int,  # whether to keep a station's orders together
    bundle=int,  # if so, the litres of those still to place
    by_litre=int,
    quota=int,  # new trips go first to tankers short of their Min trips
    fresh=int,  # the next order must begin a new trip
)
CANDIDATE = record_type(score=float, order=int, litres=int, how=int, at=int, scale=float, bonus=float, checked=int)
NEED = record_type(least=int, most=int, key=int, density=float, subset=int, after=int, litres=int)
OPTION = record_type(end=float, busy=float, start_by=float, stint=float)
PENDING = record_type(demand=int, key=float)


class Workspace(NamedTuple):
    """All that one annealing chain needs. The first part is shared between chains and never changes."""

    setup: Array
    km: Array
    minutes: Array
    km_to: Array  # [to, from], so that a scan reads along a row
    minutes_to: Array
    places: Array
    spans: Array
    orders: Array
    kinds: Array
    subsets: Array
    allowed: Array  # [order, kind]
    neighbours: Array  # [order, n]: the nearest orders
    optionals: Array

    stops: Array
    drops: Array
    shifts: Array
    demands: Array
    tally: Array
    roster: Array  # each kind's shifts, the working ones first
    roster_slot: Array
    room: Array  # each shift's, packed together
    served_by: Array  # a shift that serves each order, or lately did
    working: Array  # how many of each kind
    waiting: Array  # demands with litres left that a tanker could take
    best: Array
    seeds: Array  # the orders of the demands that are this chain's

    marks: Array
    style: Array
    dice: Array
    free: Array
    freed: Array
    saved_shifts: Array
    saved_shift_ids: Array
    saved_stops: Array
    saved_stop_ids: Array
    saved_drops: Array
    saved_drop_ids: Array
    changed: Array  # drops that may differ from `best`
    is_changed: Array
    seen: Array
    with_room: Array
    pending: Array
    candidates: Array
    needs: Array
    packings: Array
    options: Array
    chain_free: Array
    chain_shifts: Array
