"""Small set-partitioning models, solved on a thread. They must be quick, and a child process takes long to start."""

import atexit
from collections.abc import Callable, Sequence
from threading import Thread
from typing import Any

import highspy
import numpy as np

from solver.jit.structs import Floats, Ints

NODES = 50  # the limit where the clock may play no part
CANDIDATES, FEW = 0.25, 300  # the share of the columns that go on to the integer program, and the least number
OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 1e-5,
    # These take longer on such models than the search that they are meant to shorten.
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
}


class Partitioning:
    """Choose columns so that each row has from `least` to `most` of them. The first `given` are such a choice."""

    def __init__(self, costs: Floats, columns: Sequence[Ints], least: Floats, most: Floats, given: int) -> None:
        self.costs, self.columns, self.least, self.most, self.given = costs, columns, least, most, given
        self._best: Ints = np.arange(given)

    def solve(self, proceed: Callable[[], bool], is_timed: bool) -> Ints:
        """The best choice found. Once `proceed` says no, HiGHS is not waited for, since it may be slow to notice."""
        limit = {} if is_timed else {"mip_max_nodes": NODES}
        thread = Thread(target=self._run, args=(proceed, limit), name="tankroute-highs", daemon=True)
        thread.start()
        while thread.is_alive() and proceed():
            thread.join(0.01)
        if thread.is_alive():
            atexit.register(thread.join)  # Python must not end under it
        return self._best

    def _run(self, proceed: Callable[[], bool], limit: dict[str, int]) -> None:
        highs = self._model(np.arange(len(self.costs)), {"presolve": "off"})
        highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(not proceed()))
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return
        gap = self.costs[: self.given].sum() - highs.getInfo().objective_function_value
        reduced = np.array(highs.getSolution().col_dual)
        reduced[: self.given] = -np.inf
        count = min(self.given + max(FEW, int(CANDIDATES * len(reduced))), (reduced < gap).sum())
        kept = np.sort(np.argsort(reduced, kind="stable")[:count])

        def keep(values: Floats) -> None:
            self._best = kept[np.array(values) > 0.5]

        highs = self._model(kept, limit)
        highs.changeColsIntegrality(len(kept), np.arange(len(kept)), np.ones(len(kept), np.uint8))
        highs.setSolution(len(kept), np.arange(len(kept), dtype=np.int32), 1.0 * (kept < self.given))
        highs.cbMipImprovingSolution.subscribe(lambda event: keep(event.data_out.mip_solution))
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(not proceed()))
        highs.run()
        if highs.getInfo().primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible):
            keep(highs.getSolution().col_value)

    def _model(self, chosen: Ints, options: dict[str, Any]) -> Any:
        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in (OPTIONS | options).items():
            highs.setOptionValue(name, value)
        columns = [self.columns[at] for at in chosen.tolist()]
        starts, rows = np.cumsum([0, *map(len, columns)])[:-1], np.concatenate(columns)
        bounds = np.zeros(len(chosen)), np.full(len(chosen), np.inf)
        highs.addRows(len(self.least), self.least, self.most, 0, [], [], [])
        highs.addCols(len(chosen), self.costs[chosen], *bounds, len(rows), starts, rows, np.ones(len(rows)))
        return highs
