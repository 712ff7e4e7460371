"""The linear program over trips. Every real plan is a solution of it, at no more than its real cost."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from solver.engine.encoding.encoder import Encoding
from solver.engine.encoding.records import NONE, NORMAL, URGENT
from solver.exact.partition import Limits
from solver.exact.pricing.master import Master
from solver.exact.pricing.modes import Mode, TripLane, priced_demands
from solver.exact.pricing.records import SIZES, WIDTH, Pricer, TripLabel
from solver.exact.pricing.shift_count import ShiftCount
from solver.jit.structs import Floats, Ints, StructArray

# A stretch of a shift may be divided in two. So the price of a stretch is at least that of its parts.
_DIVISIONS = np.array(
    [(a + b, a, b) for a, b in itertools.combinations_with_replacement(range(1, SIZES), 2) if a + b <= SIZES]
)


@dataclass(frozen=True)
class ModeRows:
    shares: Ints  # its trips take no more hours, driving and trips than its shifts have
    sizes: Ints  # nor more stretches of each length
    terminals: Ints  # as many trips arrive at each as leave
    home: int  # each shift that loads away has a trip that brings it back


class Model:
    """The first rows are the demands'."""

    def __init__(self, encoding: Encoding, lanes: list[TripLane], limits: Limits, km: Floats, minutes: Floats) -> None:
        self.master = Master()
        self._add_demands(encoding, lanes, limits)
        is_limited = limits.trips < math.inf
        self.all_trips = int(self.master.add_rows(-limits.trips if is_limited else 0)[0]), float(is_limited)
        counts = encoding.kinds.end_shift - encoding.kinds.first_shift
        self.fixed_cost = float(max(lane.mode.kind[0].per_shift for lane in lanes))
        self.shifts = ShiftCount(self.master, int(min(limits.shifts, counts.sum())), self.fixed_cost)
        fleet = self.master.add_rows(-counts)
        modes = dict.fromkeys(lane.mode for lane in lanes)
        self.rows = {mode: self._add_mode(mode, fleet[mode.k], counts[mode.k], km, minutes) for mode in modes}
        self.shifts.dependents = slice(self.shifts.rows[0], len(self.master.least))
        self.master.gather()
        self.fixed_columns = len(self.master.columns)

    def prices(self) -> Floats:
        """The duals, put right so that no surplus or division has a reduced cost below zero."""
        duals = np.maximum(self.master.duals, 0)
        rows = np.array([own.sizes for own in self.rows.values()])
        stairs = duals[rows]
        stairs[:, 0] = 0
        for size in range(2, SIZES + 1):
            stairs[:, size] = (stairs[:, : size + 1] + stairs[:, size::-1]).max(axis=1)
        duals[rows] = stairs
        return duals

    def set_prices(self, w: Pricer, lane: TripLane, duals: Floats) -> None:
        kind, own, terms = lane.mode.kind[0], self.rows[lane.mode], w.terms[0]
        terms.per_busy, terms.per_driving, per_trip = duals[own.shares] / (
            kind.longest,
            kind.max_driving,
            kind.max_trips,
        )
        w.duals, w.stairs = duals, duals[own.sizes]
        w.terminals.leaving = duals[own.terminals] + per_trip + duals[self.all_trips[0]] * self.all_trips[1]
        w.terminals.arriving = -duals[own.terminals]
        w.terminals[0].arriving -= 0.0 if w.terminals[0].loads else duals[own.home]

    def trip_entries(self, lane: TripLane, trips: StructArray[TripLabel], lines: Ints) -> tuple[Ints, Floats]:
        """The rows and values of each trip's column. Its first line's come first."""
        kind, own, start, end = lane.mode.kind[0], self.rows[lane.mode], trips.start, trips.end
        hours, is_move = trips.busy / kind.longest, 1.0 * (start != end)
        size = np.clip(np.ceil(hours * (SIZES + 1)).astype(int) - 1, 0, SIZES)
        entries = (
            (own.sizes[size], -1.0 * (size > 0)),
            (own.shares[0], -hours),
            (own.shares[1], -trips.driving / kind.max_driving),
            (own.shares[2], -1 / kind.max_trips),
            (own.terminals[start], -is_move),
            (own.terminals[end], is_move),
            (own.home, (end == 0) * is_move),
            (self.all_trips[0], -self.all_trips[1]),
        )
        shape = len(trips), WIDTH + len(entries)
        rows, values = np.empty(shape, np.int64), np.empty(shape)
        rows[:, :WIDTH], values[:, :WIDTH] = lane.lines.demand[lines], lane.lines.cover[lines] * (lines != NONE)
        for n, entry in enumerate(entries, WIDTH):
            rows[:, n], values[:, n] = entry
        return rows, values

    def _add_demands(self, encoding: Encoding, lanes: list[TripLane], limits: Limits) -> None:
        master, demands = self.master, encoding.demands
        price = np.full(len(demands), math.inf)
        for lane in lanes:
            is_fair = lane.lines.after == np.arange(len(lane.lines)) + 1  # an order's largest piece
            np.minimum.at(price, lane.lines.demand[is_fair], lane.fair_price[is_fair])
        is_due, spares = np.zeros(len(demands), bool), []
        for priority, unserved in (URGENT, limits.urgent), (NORMAL, limits.normal):
            own = demands.priority == priority
            is_due |= own & np.isfinite(price) & priced_demands(encoding)
            if (spare := unserved - demands.smallest[own & np.isinf(price)].sum()) > 0:
                spares.append((np.flatnonzero(own & is_due), spare))
                break  # a plan that serves a litre more of these ranks better, whatever else it leaves out
        master.add_rows(is_due)
        master.duals[:] = np.where(is_due, price, 0)
        self.typical_price = float(price[is_due].mean()) if is_due.any() else 0.0
        for rows, spare in spares:
            litres, unit = demands.smallest[rows], demands.smallest.mean()
            row = master.add_rows(-spare / unit)
            entries = np.column_stack([rows, row.repeat(len(rows))]), np.column_stack([litres > 0, -litres / unit])
            master.add_columns(0.0, *entries, most=1)

    def _add_mode(self, mode: Mode, fleet: int, count: int, km: Floats, minutes: Floats) -> ModeRows:
        master, kind, places = self.master, mode.kind[0], mode.ends
        shares, sizes, terminals, (home,) = (master.add_rows(np.zeros(n)) for n in (3, SIZES + 1, len(places), 1))
        is_timed, roams = kind.longest < math.inf, len(places) > 1
        rows = [*shares, sizes[-1], home, fleet, *self.shifts.rows]
        values = [is_timed, kind.max_driving < math.inf, 1, is_timed, -roams, -1, -1, 1]
        master.add_columns(kind.per_shift, rows, values, most=count)
        if is_timed:
            halves = _DIVISIONS[:, 1] == _DIVISIONS[:, 2]
            master.add_columns(0.0, sizes[_DIVISIONS], np.where(halves[:, None], (-1, 2, 0), (-1, 1, 1)))
            master.duals[sizes] = kind.per_shift * np.arange(SIZES + 1) / SIZES
        else:
            master.duals[shares[2]] = kind.per_shift
        for t in range(1, len(places)):  # the empty drive to a shift's first loading
            drive = minutes[places[0], places[t]]
            cost = km[places[0], places[t]] * kind.per_km + drive * kind.per_minute
            values = [-drive / kind.longest, -drive / kind.max_driving, -1, 1]
            master.add_columns(cost, [*shares[:2], terminals[0], terminals[t]], values, most=count)
        return ModeRows(shares, sizes, terminals, home)
