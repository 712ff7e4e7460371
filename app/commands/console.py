"""What the commands share: warnings, progress, Ctrl+C, and the check of the files to be written."""

import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tqdm import tqdm

from domain.errors import Fault, UserError
from domain.messages import Message, msg, tr
from persistence.database.sqlite import is_marked_ours
from persistence.files import Tick


def warn(warnings: Iterable[Message | Fault]) -> None:
    for warning in warnings:
        print(tr("Warning: {what}", what=str(warning)), file=sys.stderr)


def progress_bar(title: str) -> "tqdm[Any]":
    """Shown only on a terminal."""
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
    return tqdm(total=1.0, desc=title, bar_format=layout, disable=None, leave=False, miniters=0)


@contextmanager
def progress(title: str) -> Iterator[Tick]:
    with progress_bar(title) as bar:

        def tick(share: float) -> None:
            bar.update(share - bar.n)

        yield tick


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


def check_targets(sources: Iterable[Path | None], workbook: Path | None, *others: Path | None) -> None:
    """Checked before the long work, so that a mistyped name cannot overwrite an input."""
    if workbook and workbook.suffix.lower() != ".xlsx":
        raise UserError(msg("The name must end in .xlsx, or Excel will not open it."), workbook)
    taken = {path.resolve() for path in sources if path}
    for target in filter(None, (workbook, *others)):
        if target.is_dir():
            raise UserError(msg("This is a folder. Give the name of a file."), target)
        if target.resolve() in taken:
            raise UserError(msg("This file is named twice, and would be overwritten. Choose another name."), target)
        if target.is_file() and is_marked_ours(target):
            raise UserError(msg("This file is a database, and would be overwritten. Choose another name."), target)
        taken.add(target.resolve())
