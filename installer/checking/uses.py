"""The same day's work, on either system."""

import time
import zipfile
from collections.abc import Callable
from pathlib import Path

from installer.checking.desktop import PATIENCE, Screen, expect, wait_for
from installer.checking.user import User
from installer.tools import VERSION, files_in

_TITLE = "Demo.*TankRoute"
_ORDERS, _DATA, _SHEETS, _PDF = "Zamówienia na środę.xlsx", "Baza źródłowa.db", "Trasy śr.xlsx", "Trasy śr.pdf"
_ENTRIES = 3  # that the engine has
_PLANNING_SECONDS = 20  # the window's ten, and some to spare


def state_of(folder: Path) -> dict[Path, int]:
    return {file: file.stat().st_mtime_ns for file in files_in(folder)}


def engine_in(cache: Path) -> dict[Path, int]:
    return {file: file.stat().st_mtime_ns for file in cache.glob("engine-*/*.nbc")}


def first_start(
    user: User, launcher: Path, cache: Path, screen: Screen, picture: Path, meanwhile: Callable[[], None] | None = None
) -> None:
    with user.running(launcher, "--demo") as program:

        def sees(what: str, condition: Callable[[], object]) -> None:
            is_seen = wait_for(lambda: program.poll() is not None or condition())
            screen.photograph(picture)
            has_ended = program.poll() is not None
            expect(is_seen and not has_ended, what, program.communicate()[0] if has_ended else f"See {picture}.")

        sees("the window opens the demo", lambda: screen.window(_TITLE))
        started = time.monotonic()
        sees("it compiles the engine in the background", lambda: len(engine_in(cache)) >= _ENTRIES)
        print(f"    in {time.monotonic() - started:.0f} s")
        screen.press(_TITLE, "F5")
        end = time.monotonic() + _PLANNING_SECONDS
        sees("it is still open after Plan", lambda: time.monotonic() > end)
        if meanwhile:
            meanwhile()
        screen.press(_TITLE, "ctrl+q")
        printed = program.communicate(timeout=PATIENCE)[0]
        expect(program.returncode == 0 and "Traceback" not in printed, "it closes", printed)


def commands(user: User, command: Path, python: Path) -> None:
    user.does("the command knows its version", command, "--version", saying=VERSION)
    user.does(
        "our modules, https, SVG, PNG, printing, HiGHS, holidays and psycopg load", python, "-I", "-B", "inside.py"
    )
    user.does("it imports a workbook", command, "import", _ORDERS, "--db", _DATA, saying="Imported")
    words: tuple[str, ...] = "plan", "--db", _DATA, "--seconds", "3", "--sheets", _SHEETS, "--pdf", _PDF
    user.does("it plans the demo", command, *words, saying="No urgent or normal order is left")
    with zipfile.ZipFile(user.folder / _SHEETS) as sheets:
        expect(sum("worksheets/sheet" in name for name in sheets.namelist()) > 5, "it writes the sheets for Excel")
    expect((user.folder / _PDF).read_bytes().count(b"/Type /Page\n") > 5, "and as a PDF")
    words = "plan", _ORDERS, "--stock", "--seconds", "3"
    user.does("it plans from stock", command, *words, saying="Proposed for")
    user.does("it exports the data", command, "export", "Eksport ż.xlsx", "--db", _DATA)
    user.does("it copies the database", command, "copy", "--db", _DATA, "--to", "Kopia ż.db", saying="Copied")
    user.does("it refuses a missing file", command, "plan", "missing.xlsx", status=2, saying="missing.xlsx")
    user.does("it imports a town", command, "import", "town.xlsx", "--db", "town.db")
    town = (user.folder / "town.osm.pbf").rename(user.folder / "Mapa dróg.osm.pbf").name
    words = "distances", "--db", "town.db", "--map", town
    user.does("it builds a road graph, and routes", command, *words, saying="Routed 6 pairs")
    words = "plan", "--db", "town.db", "--iterations", "1000", "--prove"
    user.does("it proves a plan", command, *words, saying="The plan is optimal")


def plans_without_compiling(user: User, command: Path, cache: Path, engine: dict[Path, int]) -> None:
    printed = user.does("it plans from another folder", command, "plan", "--db", _DATA, "--iterations", "100")
    expect("Preparing" not in printed and engine_in(cache) == engine, "the engine was compiled only once", printed)
