"""Rounds of pricing, each of which gives a bound."""

import math,os,time
import queue
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.engine.encoding.encoder import Encoding
from solver.exact.partition import Limits, cheapest
from solver.exact.pricing.cuts import Cuts
from solver.exact.pricing.model import Model
from solver.exact.pricing.modes import modes_of, shortest_ways
from solver.exact.pricing.records import Pricer
from solver.exact.pricing.trip_search import search_trips
from solver.jit.kernels import as_tuple
from solver.jit.structs import Floats, Ints
P=lambda k,d: float(os.environ.get(k,d))

MOST_PLACES = 2500
STEPS_A_CALL = 50_000  # between two looks at Stop


@dataclass(frozen=True)
class Priced:
    """What the search of one mode found."""

    deficit: Floats  # for each line
    alone: Floats
    cost: Floats  # for each new trip
    reduced: Floats
    rows: Ints
    values: Floats
    steps: int


def bounds_by_pricing(encoding: Encoding, limits: Limits, proceed: Callable[[], bool], threads: int) -> Iterator[float]:
    """A bound after each round, until they can rise no further. They need not rise every time."""
    stations = np.unique(encoding.orders.place)
    km, minutes = (shortest_ways(matrix, stations, proceed) for matrix in (encoding.km, encoding.minutes))
    modes = [mode for mode in modes_of(encoding, km, minutes)]
    if not (modes and proceed()):
        return
    model = Model(encoding, modes, limits, minutes, km)
    master, typical = model.master, model.typical_price
    if not typical:
        return
    cuts = Cuts(master, np.maximum.reduceat(encoding.orders.split, encoding.demands.first_order) == 0)
    sizes = max(len(mode.lines) for mode in modes), max(len(mode.sites) for mode in modes)
    idle: queue.SimpleQueue[Pricer] = queue.SimpleQueue()
    pricers = [Pricer(encoding, km, minutes, *sizes) for _ in range(threads)]
    for w in pricers:
        idle.put(w)
    demand = np.concatenate([mode.lines.demand for mode in modes])
    is_piece = np.concatenate([mode.is_piece for mode in modes]) != 0

    def price(duals: Floats, budget: int, m: int) -> Priced | None:
        w, mode = idle.get(), modes[m]
        try:
            w.kinds, w.lines, w.sites, w.terminals = mode.kind, mode.lines, mode.sites, mode.terminals
            w.terms[0] = mode.room, mode.packs, 0, 0, 0, 0, budget, P('GR',.05) * typical, 0, 0
            model.set_prices(w, m, duals)
            while w.terms[0].next_line < len(mode.lines):
                if not proceed():
                    return None
                search_trips(as_tuple(w), STEPS_A_CALL)
            best = cheapest(w.found.reduced[: len(mode.lines)], int(P('NC',60)), -1e-4 * typical)
            trips = w.found.take(best)
            entries = model.trip_entries(m, trips, w.found_lines[best])
            return Priced(mode.lines.deficit, mode.lines.alone, trips.cost, trips.reduced, *entries, w.terms[0].steps)
        finally:
            idle.put(w)

    budget, pull = int(P('B',20)), P('PULL',.1) * typical
    tp=tm=tc=0;n=0
    with ThreadPoolExecutor(threads) as pool:
        while True:
            t0=time.time();n+=1
            duals = model.prices()
            for w in pricers:
                cuts.set_prices(w, duals)
            priced = [each for each in pool.map(partial(price, duals, budget), range(len(modes))) if each]
            if len(priced) < len(modes):
                return
            value = master.value(duals)
            deficit, alone = (np.concatenate([getattr(each, name) for each in priced]) for name in ("deficit", "alone"))
            bound = _less_deficits(value, demand, is_piece, deficit, alone)
            yield bound
            t1=time.time()
            worst=min(e.reduced.min(initial=0) for e in priced)
            found=np.zeros(len(encoding.demands))
            for e in priced: np.maximum.at(found,e.rows[:,0],-e.reduced)
            coarse=np.zeros(len(encoding.demands)); np.maximum.at(coarse,demand,deficit)
            if coarse.sum()>P('CO',3)*found.sum()+1e-3*value: budget=int(budget*1.5)

            columns = master.columns
            is_kept = (columns.amount > 0) | (columns.reduced < P('KEEP',.3) * typical) | (columns.end-columns.first==1)
            is_kept[: model.fixed_columns] = True
            master.keep(is_kept)
            first = len(master.columns)
            master.add_columns(*(np.concatenate([getattr(each, name) for each in priced]) for name in ("cost", "rows", "values")))
            master.gather()
            cuts.enter(first, 0)
            for _ in range(int(P('ST',3))):
                master.step(pull, int(P('SW',60)))
            t2=time.time()
            primal=(master.columns.cost*master.columns.amount).sum()
            if found.sum()<P('CUT',.005)*value and abs(primal-value)<.01*value:
                cuts.separate(model.fixed_columns, len(encoding.demands)//5)
            pull=max(pull*P('DEC',.97),P('MINP',.02)*typical)
            tp+=t1-t0;tm+=t2-t1;tc+=time.time()-t2
            if n%P('V',1e9)==0: print(f'{n} val {value:.0f} bound {bound:.0f} primal {primal:.0f} found {found.sum():.0f} coarse {coarse.sum():.0f} bud {budget} steps {sum(e.steps for e in priced)} cols {len(master.columns)-model.fixed_columns} act {(master.columns.amount>0).sum()} cuts {len(cuts.rows)} t {tp:.1f} {tm:.1f} {tc:.1f}')


def _less_deficits(value: float, demand: Ints, is_piece: Ints, deficit: Floats, alone: Floats) -> float:
    """A trip's deficit is at most some rate times its cost, plus a remainder. A whole order begins at most one trip,
    so its remainder counts once. A split one may begin any number, so the rate must leave it none."""
    short = deficit > 0
    demand, is_piece, deficit, alone = demand[short], is_piece[short], deficit[short], alone[short]
    rates = deficit / np.maximum(alone, 1e-12)
    least = rates[is_piece].max(initial=0)
    best = -math.inf
    for rate in np.unique(np.maximum(least, [0, *np.quantile(np.append(rates, 0), (0.5, 0.7, 0.8, 0.9, 0.95, 0.99, 1))])):
        remainders = np.zeros(demand.max(initial=0) + 1)
        np.maximum.at(remainders, demand, deficit - rate * alone)
        best = max(best, (value - remainders.sum()) / (1 + rate))
    return float(best)
