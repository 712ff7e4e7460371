"""Times writing all of a large plan's papers: python -m benchmarks.paperwork CASE.xlsx"""

import argparse
import os
import tempfile
import threading
import time
from pathlib import Path

from app.printing import fonts, papers, qr
from app.printing.plan_info import PlanInfo
from app.services.plans import planning
from domain.model import Tables
from persistence.importing.importer import read_import
from solver.control import Effort


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    tables, stop = read_import([parser.parse_args().case], Tables()).merged, threading.Event()
    planning.prepare_engine(stop, lambda: None)
    plan = planning.solve(planning.make_problem(tables), Effort(2), stop, lambda sample, share: None).plan
    info, selection = PlanInfo(plan, 1, tables), papers.Selection(plan.shifts)
    with tempfile.TemporaryDirectory() as scratch:
        for name in "Excel.xlsx", "PDF.pdf", "Printer.pdf":
            for cache in qr._code, qr.picture, fonts._width:  # each format starts cold
                cache.cache_clear()
            began, path = time.perf_counter(), Path(scratch, name)
            if path.stem == "Printer":
                print_to(path, info, selection)
            else:
                papers.write({path: selection}, info, path.suffix == ".pdf")
            print(f"{path.stem}: {len(plan.shifts)} route sheets in {time.perf_counter() - began:.1f} s")


def print_to(path: Path, info: PlanInfo, selection: papers.Selection) -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    from app.window.paperwork.painting import new_printer, print_papers

    QApplication([])
    printer = new_printer(info.paper)
    printer.setOutputFileName(str(path))
    print_papers(printer, info, selection, lambda _: None, lambda _: None)


if __name__ == "__main__":
    main()
