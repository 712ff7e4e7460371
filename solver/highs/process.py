"""Runs HiGHS in a child process. It can go many seconds without looking up, and Stop cannot wait for that."""

import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from domain.messages import msg
from solver.child import start_child
from solver.control import NoPlan
from solver.highs.program import Program


@dataclass(frozen=True)
class Answer:
    values: NDArray[np.float64] | None
    is_final: bool = False
    is_proved: bool = False  # optimal or, with no values, infeasible
    bound: float = -math.inf  # no solution is cheaper


class Highs:
    def __enter__(self) -> "Highs":
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        self._child = start_child(__name__, "serve", **pipes)
        self._answers: queue.Queue[Answer | None] = queue.Queue()
        self._reader = threading.Thread(target=_read, args=(self._child.stdout, self._answers.put), daemon=True)
        self._reader.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._child.kill()
        self._reader.join()
        with suppress(OSError):
            self._child.communicate()

    def solve(self, program: Program, proceed: Callable[[], bool], **options: float) -> Iterator[Answer]:
        """Each better solution, and then the final answer. Once `proceed` says no, this Highs is spent."""
        assert self._child.stdin is not None
        with suppress(OSError):  # the reader reports a child that has died
            pickle.dump((program, options), self._child.stdin)
            self._child.stdin.flush()
        while proceed():
            try:
                answer = self._answers.get(timeout=0.05)
            except queue.Empty:
                continue
            if answer is None:
                if proceed():
                    raise NoPlan(msg("HiGHS ended unexpectedly, perhaps for lack of memory. Plan fewer orders."))
                return
            yield answer
            if answer.is_final:
                return


def _read(stream: IO[bytes], deliver: Callable[[Any], None]) -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            deliver(pickle.load(stream))
    deliver(None)


def serve() -> None:
    """The child's side. It ends with its parent, even in the middle of a solve."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    out = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # anything that HiGHS prints must not get among the answers
    requests: queue.Queue[tuple[Program, dict[str, float]]] = queue.Queue()

    def deliver(request: Any) -> None:
        if request is None:
            os._exit(0)
        requests.put(request)

    def send(answer: Answer) -> None:
        pickle.dump(answer, out)
        out.flush()

    import highspy  # noqa: F401 - on Windows, loading a library waits for any thread that is reading stdin

    threading.Thread(target=_read, args=(sys.stdin.buffer, deliver), daemon=True).start()
    while True:
        _solve(*requests.get(), send)


def _solve(program: Program, options: dict[str, float], send: Callable[[Answer], None]) -> None:
    import highspy

    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "mip_rel_gap": 0.0, **options}.items():
        highs.setOptionValue(name, value)
    p, by_row, minimise = program, int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)
    sizes = len(p.costs), len(p.row_starts), len(p.columns)
    bounds = p.lower, p.upper, p.row_lower, p.row_upper
    highs.passModel(
        *sizes, by_row, minimise, 0.0, p.costs, *bounds, p.row_starts, p.columns, p.coefficients, p.is_whole
    )
    if p.hint:
        highs.setSolution(len(p.hint), np.array(list(p.hint), np.int32), np.array(list(p.hint.values()), float))
    highs.cbMipImprovingSolution.subscribe(lambda event: send(Answer(np.array(event.data_out.mip_solution))))
    highs.run()
    status, solution = highspy.HighsModelStatus, highs.getSolution()
    is_feasible = highs.getInfo().primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
    is_proved = highs.getModelStatus() in (status.kOptimal, status.kInfeasible)
    bound = math.inf if highs.getModelStatus() == status.kInfeasible else highs.getInfo().mip_dual_bound
    bound = bound if is_proved or highs.getInfo().mip_node_count > 0 else -math.inf
    send(Answer(np.array(solution.col_value) if is_feasible else None, True, is_proved, bound))
