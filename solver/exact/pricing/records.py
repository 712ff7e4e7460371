"""What the pricing kernels work on."""

import numpy as np

from solver.engine.encoding.encoder import Encoding
from solver.engine.encoding.records import NONE, Cost, Flag, Id, Instant, Kg, Km, Litres, Minutes
from solver.engine.state.workspace import Workspace
from solver.jit.structs import Floats, Ints, Struct

ROOM = 128  # the most units that a tanker is divided into, for the bound on the rest of a trip
SIZES = 48  # the units that a shift's hours are divided into
WIDTH = 40  # the most lines on a trip that is handed to the linear program
KNOWN = 2**16  # remembered; a power of two, since a hash is masked to find one
BRANCHES = 2**16  # waiting to be searched; any more count as deficit


class PricedLine(Struct):
    """An order, or one size of a piece of it."""

    site: Id
    demand: Id
    after: Id  # the first line of the next order
    product: Id
    depot: Id  # if it names one
    litres: Litres
    kg: Kg
    cover: float  # the share of its demand that it serves
    bulk: float  # in units of room
    size: int  # that, rounded down
    carriage: Cost  # the least that it adds to any trip, but for its time
    is_useful: Flag  # at this round's prices, as are the next two
    gain: Cost
    deficit: Cost  # no trip that begins with it has a reduced cost further below zero


class Site(Struct):
    """A station's lines that have the same window. Nothing is lost by unloading them at one stop."""

    place: Id
    opens: Instant
    closes: Instant
    first_line: Id
    end_line: Id
    out: Minutes  # the shortest drive from a depot
    back: Minutes
    own_minutes: Minutes  # that a trip surely saves by leaving it out
    has_small: Flag  # any useful line of size 0
    small_gain: Cost  # of those


class Terminal(Struct):
    place: Id
    loads: Flag  # otherwise it is only the tanker's yard
    leaving: Cost  # the price of a trip that begins here
    arriving: Cost


class SearchTerms(Struct):
    room: int
    packs: Flag  # the compartments are few enough for the packing to be exact
    per_busy: Cost  # these two are prices, on top of the real costs
    per_driving: Cost
    slope: Cost  # of `stairs`, for each minute
    bonus: Cost  # the most that detours for lines of size 0 can gain
    budget: int  # of steps for each first line, after which the search grows coarser
    serial: int  # of this search, so that `known` never needs clearing


class SearchProgress(Struct):
    steps: int
    first: Id  # the line that is being searched from
    began: int  # at this step
    top: int  # of `branches`
    lowest: Cost  # the bound on all its trips
    limit: Cost  # no branch is followed unless its bound is lower
    lost: Cost  # the lowest bound of a branch for which there was no room


class Way(Struct):
    """The cheapest way to finish a trip, and the cheapest that does not go to the same site next."""

    best: Cost
    next: Id
    second: Cost


class TripLabel(Struct):
    """A trip as far as some line."""

    key: int  # a hash of the search, the terminal and the set of lines
    line: Id
    start: Id  # a terminal
    end: Id
    cost: Cost
    credit: Cost  # the prices of what it serves, less those of its start and its cuts
    busy: Minutes
    driving: Minutes
    km: Km
    time: Instant  # the earliest start of the stop, were pumping to take no time
    litres: Litres
    kg: Kg
    bulk: float
    room: int
    stops: int
    reduced: Cost  # once it has ended


class Known(Struct):
    """A way through a set of lines to the last of them, from which the search has gone on."""

    key: int
    cost: Cost
    busy: Minutes
    driving: Minutes
    km: Km
    time: Instant
    stops: int


class Branch(Struct):
    bound: Cost
    line: Id  # at depth 0, the terminal to start from
    depth: int  # of the path that it continues


class Pricer(Workspace):
    """One thread's arrays. Those of the lane that is being searched are put among them."""

    def __init__(self, encoding: Encoding, km: Floats, minutes: Floats, lines: int, sites: int) -> None:
        super().__init__(encoding)
        self.km, self.minutes = km, minutes
        self.terms, self.progress = SearchTerms.array(1), SearchProgress.array(1)
        self.lines, self.sites, self.terminals = PricedLine.array(0), Site.array(0), Terminal.array(0)
        self.duals: Floats = np.zeros(0)
        self.stairs: Floats = np.zeros(SIZES + 1)  # the price of each size
        self.least_stairs = np.zeros(SIZES + 1)  # the least by which that, or any larger, is above the slope
        # For each demand, its range of the next two: the other two demands of a cut, and its price.
        self.first_cut: Ints = np.zeros(0, np.int64)
        self.partners: Ints = np.zeros((0, 2), np.int64)
        self.penalties: Floats = np.zeros(0)

        self.arcs = np.zeros(sites * sites)
        self.entering = np.zeros((ROOM + 1, sites))
        self.leaving = Way.array((ROOM + 1) * sites)  # [room, site]
        self.onward = Way.array((ROOM + 1) * lines)  # [room, line], taking it or a later one of its site
        self.path, self.branches = TripLabel.array(lines + 1), Branch.array(BRANCHES)
        self.known = Known.array(KNOWN)
        self.site_depth, self.demand_depth = np.zeros(sites, np.int64), np.zeros(len(encoding.demands), np.int64)
        self.found, self.found_lines = TripLabel.array(lines), np.full((lines, WIDTH), NONE)  # the best from each line
