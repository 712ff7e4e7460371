"""What the commands share: warnings, progress, Ctrl+C, and the check of the files to be written."""

import signal
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tqdm import tqdm

from domain.errors import Fault, UserError
from domain.messages import Message, msg, number_text, tr
from persistence.database.location import Location
from persistence.database.sqlite import is_marked_ours
from persistence.files import Tick

SECONDS_BETWEEN_LINES = 4.0


def warn(warnings: Iterable[Message | Fault]) -> None:
    for warning in warnings:
        print(tr("Warning: {what}", what=str(warning)), file=sys.stderr)


def money(amount: float, currency: str) -> str:
    return f"{number_text(amount, ',.2f')} {currency}".strip()


def progress_bar(title: str) -> "tqdm[Any]":
    """Shown only on a terminal."""
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
    return tqdm(total=1.0, desc=title, bar_format=layout, disable=None, leave=False, miniters=0)


@contextmanager
def progress(title: str, started: float | None = None) -> Iterator[Tick]:
    """A bar on a terminal, and elsewhere a line every few seconds. `started` is when the job's first step began."""
    start, done, latest = started or time.monotonic(), threading.Event(), 0.0

    def tick(share: float) -> None:
        nonlocal latest
        latest = share
        bar.update(share - bar.n)

    def report() -> None:  # on its own thread, since some steps cannot tell how far they are
        while not done.wait(SECONDS_BETWEEN_LINES - (time.monotonic() - start) % SECONDS_BETWEEN_LINES):
            if bar.disable:
                text = msg("{step}: {share:.0%}, after {seconds:.0f} s")
                text = text if latest else msg("{step}, after {seconds:.0f} s")
                print(text.format(step=title, share=latest, seconds=time.monotonic() - start), file=sys.stderr)
            else:
                bar.refresh()

    with progress_bar(title) as bar:
        reporter = threading.Thread(target=report, daemon=True)
        reporter.start()
        try:
            yield tick
        finally:
            done.set()
            reporter.join()


@contextmanager
def interrupt_sets(stop: threading.Event) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def check_targets(sources: Iterable[Location | None], workbook: Path | None, *others: Path | None) -> None:
    """Checked before the long work, so that a mistyped name cannot overwrite an input."""
    if workbook and workbook.suffix.lower() != ".xlsx":
        raise UserError(msg("The name must end in .xlsx, or Excel will not open it."), workbook)
    taken = {path.resolve() for path in sources if isinstance(path, Path)}
    for target in filter(None, (workbook, *others)):
        if target.is_dir():
            raise UserError(msg("This is a folder. Give the name of a file."), target)
        if target.resolve() in taken:
            raise UserError(msg("This file is named twice, and would be overwritten. Choose another name."), target)
        if target.is_file() and is_marked_ours(target):
            raise UserError(msg("This file is a database, and would be overwritten. Choose another name."), target)
        taken.add(target.resolve())
