"""The records that the kernels work on, but for the tankers', which is in fleet.py."""

import math

from solver.jit.structs import Struct, StructArray

Id = int  # a position in the array that the field's name suggests, or NONE
Flag = int  # 0 or 1
Serial = int  # a value of `Counts.step` or `Counts.visit`, so that marks never need clearing
Litres = int
Kg = float
Km = float
Minutes = float
Instant = float  # minutes after 00:00 of the first planned day
Cost = float  # in the objective's unit: money, km or litres of fuel

NONE, INF = -1, math.inf
EPS = 1e-7  # minutes or kg; stricter than the evaluator, so rounding never makes it refuse one of our plans
URGENT, NORMAL, MAY_WAIT, OPTIONAL = range(4)  # only the first two count as unserved
NO_LIMIT = 0  # the place in `allowance` that never runs out
NOW, BEFORE, BEST = range(3)  # the tallies: of the plan as it is, as it was before this step, and of the best one
MAX_OPTIONS = 256  # timetables kept at one stop; past that, a valid one may be missed


class Setup(Struct):
    exchanges: Flag  # moving a whole trip can make a difference
    timed: Flag  # anything depends on the time of day
    tries_less: Flag  # a smaller piece may pass a check that a larger one fails, as when pumping takes time
    must_fill: Flag  # any tanker has Full loads or Min trips
    most_trips: int  # in the whole plan
    counts_trips: Flag  # the objective is the fewest trips
    counts_shifts: Flag  # or the fewest tankers
    per_stop: Cost  # a tie-break, far below any real cost
    per_move: Cost  # for an order that is not on the shift where it was
    big_cost: Cost  # outweighs any one insertion
    largest: Litres  # the most that any tanker holds
    roams: Flag  # any tanker may load away from its own depot
    checks_supply: Flag  # a trip's depot may lack its load, or charge for it, or be another worker's
    has_bays: Flag
    has_pieces: Flag  # any order has several drops
    is_flexible: Flag  # the litres of some orders are chosen with the routes
    has_prizes: Flag  # any order may wait


class PlaceRecord(Struct):
    minutes: Minutes  # to load at a depot, or to set up at a station
    first_span: Id  # the range of its opening hours, which is empty if it never closes
    end_span: Id
    period: Minutes  # after which those repeat
    bays: int
    queue: Id  # its row in `slots`, if a tanker can have to wait for a bay


class SpanRecord(Struct):
    opens: Instant
    closes: Instant


class OrderRecord(Struct):
    place: Id
    litres: Litres
    least: Litres  # if it is cut to end a full load
    product: Id
    density: Kg  # of a litre
    opens: Instant  # the window in which its stop starts, on the first of its days
    closes: Instant
    midnight: Instant  # of that day
    later: Minutes  # from there to its last day
    ready: Instant  # the earliest start of its loading
    split: Flag  # it may go in pieces
    demand: Id
    first_drop: Id  # an order owns a fixed range of drops: one, or several if it may be split
    end_drop: Id
    cost_alone: Cost  # no shift of its own can cost less
    bulk: float  # its claim on a shift, for sharing that shift's cost
    round_trip: Km  # from the nearest depot that may serve it
    is_locked: Flag  # it stands for a stop of a locked trip
    load_by: Instant  # the latest start of its loading
    was_planned: Flag  # it was on a shift when the search began
    old_trip: int  # which of that shift's trips it was on; NONE if it was on several
    old_previous: Id  # the place before it there
    depot: Id  # if it names one
    together: Litres  # of all the lines that go together with it, if any do
    next_together: Id  # a ring of those lines
    next_alike: Id  # a ring of the station's lines of this product, which may fill a compartment only between them
    extra: Litres  # that it may be given beyond its `litres`
    worth: Cost  # of each litre that it is given: what that would cost to bring another day
    visit_prize: Cost  # of all the station's demands that may wait


class Subset(Struct):  # some of a tanker's compartments
    litres: Litres
    smallest: Litres  # of one compartment
    counts: int  # how many of each size, packed, with a guard bit above each count


class StopRecord(Struct):
    """A shift is a ring of stops: its own anchor (stop n for shift n), then for each trip a loading and its
    deliveries. A loading handles its whole trip's load, so it has the totals of its deliveries."""

    next: Id
    prev: Id
    shift: Id
    place: Id
    km: Km  # to the next stop, which after a trip's last is a depot
    early: Instant  # the earliest departure
    late: Instant  # the latest start that keeps the rest of the shift in time
    drive: Minutes  # to the next stop
    drop: Id  # its first; anchors and loadings have none
    trip: Id  # its trip's loading
    opens: Instant  # the window in which its orders let it start
    closes: Instant
    litres: Litres  # handled here
    kg: Kg
    least_minutes: Minutes  # of work here
    worked: Minutes  # of driving and work up to its departure
    start_by: Instant  # the latest start of the shift that gets this far in time
    tail: Minutes  # of driving and work from its start to the shift's end
    soonest_end: Instant  # of the shift, however early the tanker is here
    km_out: Km  # since loading
    litres_out: Litres  # delivered since loading
    aboard: float  # on leaving, in the unit of `per_haul`
    rank: int  # its number in its trip, or a loading's in its shift
    stale: Flag  # its load has changed since it was measured
    ready: Instant  # when its orders may be loaded
    products: int  # a `product_bit` for each
    product: Id  # the only one, or NONE
    min_litres: Litres  # on a full load, after the deepest cuts allowed
    max_litres: Litres  # and before any cut
    gain: Cost  # the worth of its litres, which a loading's `value` is less by
    is_locked: Flag  # then it keeps its time, whatever is closed
    ruined_in: Serial  # only a loading uses this and the rest
    last: Id  # the trip's last stop
    stops: int  # how many it has
    room: Litres  # by volume alone; less than none if it may not swap stops
    spare: Litres  # in the compartments that the tightest packing leaves empty
    value: Cost  # of the trip, but for its hours and its drive back
    slot: Instant  # when it has booked a bay


class DropRecord(Struct):
    order: Id
    stop: Id  # NONE while the drop is unused
    next: Id  # at the same stop
    share: Litres  # the part of the order that this drop answers for
    litres: Litres  # less than the share only if it is cut to suit a full load
    limit: Id  # in `allowance`, against which
    counted: Litres  # these are counted
    saved_in: Serial


class ShiftRecord(Struct):
    kind: Id
    trips: int
    value: Cost
    gain: Cost
    moves: float  # orders that have moved here since the search began
    driving: Minutes
    minutes: Minutes  # from start to end
    waiting: Minutes  # the part of `minutes` that more work might take up for free
    is_frozen: Flag  # this worker may not change it
    room: Litres  # no larger order can be added
    start: Instant  # these two are kept only where shifts may overlap
    end: Instant
    first_of_tanker: Id  # the list of the shifts that may overlap this one
    next_of_tanker: Id
    surcharge: Cost  # of keeping those apart; kept in the first
    saved_in: Serial


class DemandRecord(Struct):  # an order, or a One of group
    first_order: Id
    end_order: Id
    priority: int  # URGENT, NORMAL, MAY_WAIT or OPTIONAL
    weight: float  # of each litre that is left, in the tally
    prize: Cost  # for serving one that may wait
    usual_cost: Cost  # to serve it
    raised: float  # the part of its markup that it has gained by being left out
    smallest: Litres  # of its orders, which is what counts as unserved
    left: Litres  # still to serve
    chosen: Id  # the order that is being served
    slot: Id  # in `waiting`
    is_unservable: Flag  # even by itself
    is_frozen: Flag  # this worker may not change it
    queued_in: Serial


class Tally(Struct):
    trips_owed: int  # to Min trips
    urgent: Litres  # unserved
    normal: Litres
    unserved: int  # demands
    trips: int
    shifts: int
    stops: int
    value: Cost  # of the shifts, and the prizes forgone
    forgone: Cost  # less the shifts' gains
    moves: float  # of the shifts


class DropPosition(Struct):
    shift: Id  # NONE if the drop is unused
    trip: int  # the `rank` of its loading
    stop: int  # and of its stop
    share: Litres
    litres: Litres
    depot: Id  # of its loading
    slot: Instant


PlanArray = StructArray[DropPosition]  # a whole plan: one for each drop


class Counts(Struct):  # kernels cannot allocate, so each `n_` is the length in use of one of the workspace's arrays
    step: Serial
    n_seeds: int
    iteration: int
    visit: Serial  # of one pass over shifts or trips
    n_free: int
    free_before: int  # `n_free` when the step began
    n_freed: int
    n_shifts: int  # saved in this step, as are the next two
    n_stops: int
    n_drops: int
    n_changed: int
    n_waiting: int
    n_pending: int
    n_candidates: int
    n_added: int
    n_gaps: int
    n_pool: int
    n_pool_drops: int
    n_loadings: int
    loading: Id  # the last of those on the timetable that was found
    bound: Cost  # no dearer candidate is listed
    may_retry: Flag  # an order that found no place might, if more were listed


class Strategy(Struct):  # the choices that vary from one rebuild to the next
    skip_chance: float  # that a place is overlooked
    thorough: Flag  # every place in every shift is listed
    nearby: int  # where many shifts have room, an order is first offered only to this many
    is_local: Flag  # on long trips, only the places beside the nearest orders are listed
    is_retry: Flag  # places are listed even if they are dearer than one that may fail the check
    ceiling: Cost  # no dearer insertion is made
    limit: Cost  # past which the rebuild is of no use
    stays_full: Flag  # a trip of a Full loads tanker must be full after each insertion
    noise: float  # the width of a random factor on each kind's price for a new trip
    noise_seed: int
    favours_large: Flag  # new trips go rather to tankers that could take all that is left
    litres_left: Litres  # if so, those still to place
    by_station: Flag  # a station's orders are kept together
    together: Litres  # if so, those of them still to place
    by_litre: Flag  # a piece is judged by its cost a litre, not by the trips that the rest needs
    favours_owed: Flag  # new trips go first to tankers short of their Min trips
    new_trip: Flag  # the next order must begin one


class Conditions(Struct):  # of one iteration
    temperature: Cost
    litres: float  # the temperature of those that are unserved
    markup: float  # on the usual cost of a demand that is left out; 0 if none may be
    rise: float  # of its own markup, for each round that it stays out
    remembers: Flag  # accepted shifts go into the pool


class Insertion(Struct):
    score: Cost  # the insertion's cost, times `scale`, plus `bonus`
    order: Id
    litres: Litres
    how: int  # JOIN, NEW_STOP, NEW_TRIP, IDLE_WHOLE or IDLE_PIECE
    at: Id  # a stop
    depot: Id  # for a new trip
    scale: float
    bonus: Cost
    is_final: Flag  # the score is no longer a bound, to be corrected by the exact check


class NeedRecord(Struct):  # what needs compartments of its own
    least: Litres  # after the deepest cuts
    most: Litres
    key: int  # tells needs apart: the drop, or with a meter the product
    density: Kg  # of a litre
    subset: Id  # the compartments being tried for it
    after: Litres  # that the later needs take at the least
    litres: Litres  # in the fullest packing
    extra: Litres  # that its orders may be given beyond the least
    worth: Cost  # the most, for one of those
    hope: Cost  # the most that the later needs can gain
    tried: Litres
    allowed: int  # a bit for each compartment that may take it
    stops: int  # how many it has in its row of `amounts`
    stop: Id  # the last of them


class Fall(Struct):  # a compartment that may not travel part full
    fifth: Litres
    middle: Litres  # between its top and bottom fifths
    stop: int  # at which that is drawn off; NONE if it is never filled
    bottom: Litres  # still to be drawn off


class KnownPacking(Struct):
    key: int  # a hash of the compartments and the needs
    spare: Litres


class TimeLabel(Struct):  # one way to time a shift as far as some stop
    end: Instant  # at the earliest
    busy: Minutes  # of driving, work and breaks
    start_by: Instant  # the latest start of the shift
    driven: Minutes  # since the last break
    loading: Id  # its last that needs a bay


class TimedLoading(Struct):  # in a shift that starts at t, it starts at max(earliest, t + busy)
    stop: Id
    earliest: Instant
    busy: Minutes
    before: Id


class PoolShift(Struct):
    key: int  # a hash of its kind and its set of orders
    kind: Id
    first_drop: Id  # its range in `pool_drops`
    end_drop: Id
    value: Cost
    plan_value: Cost  # of the best plan that it was seen in


class PoolDrop(Struct):
    order: Id
    trip: int
    stop: int
    depot: Id


class Pending(Struct):
    demand: Id
    key: float  # the lowest is placed first
