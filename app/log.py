"""The log file of unexpected errors."""

import datetime as dt
import platform
import traceback
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

LARGEST = 1_000_000  # bytes, before it becomes errors.old.log


def own_version() -> str:
    try:
        return version("tankroute")
    except PackageNotFoundError:
        return "(not installed)"


def log_file() -> Path:
    from persistence.database import connection  # slow to import, and --help has no need of it

    return connection.data_folder() / "errors.log"


def log_error(error: BaseException, doing: str = "") -> str:
    """Returns the entry. The file is open only meanwhile, so that several copies of the program can share it."""
    about = f"TankRoute {own_version()}, Python {platform.python_version()}, {platform.platform()}"
    lines = f"{dt.datetime.now():%Y-%m-%d %H:%M:%S} {doing}".strip(), about, "".join(traceback.format_exception(error))
    entry, path = "\n".join(lines), log_file()
    with suppress(OSError):
        if path.stat().st_size > LARGEST:
            path.replace(path.with_suffix(".old.log"))
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8", errors="backslashreplace") as file:
            print(entry, file=file)
    return entry
