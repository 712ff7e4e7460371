"""The same day's work, on either system."""

import time
import zipfile
from collections.abc import Callable
from pathlib import Path

from installer.checking.desktop import PATIENCE, Screen, expect, wait_for
from installer.checking.server import postgresql_server
from installer.checking.user import User
from installer.tools import VERSION, files_in, require, run

_TITLE, _QUESTION = "Demo.*TankRoute", "^TankRoute$"
_ORDERS, _DATA, _SHEETS, _PDF = "Zamówienia na środę.xlsx", "Baza źródłowa.db", "Trasy śr.xlsx", "Trasy śr.pdf"
_REPORT, _COPY, _DAY = "Raport ż.xlsx", "Kopia ż.db", "2027-01-13"
_STOCK_IN_THE_SIDE_BAR, _AN_ORDER, _BESIDE_THE_MANUAL = (60, 120), (400, 220), (1200, 800)
_ENTRIES = 5  # that the engine has
_PLANNING_SECONDS = 20  # the window's ten, and some to spare
_DRAWING_SECONDS = 4


def state_of(folder: Path) -> dict[Path, int]:
    return {file: file.stat().st_mtime_ns for file in files_in(folder)}


def engine_in(cache: Path) -> dict[Path, int]:
    return {file: file.stat().st_mtime_ns for file in cache.glob("engine-*/*.nbc")}


def first_start(
    user: User, launcher: Path, cache: Path, screen: Screen, manual: str, meanwhile: Callable[[], None] | None = None
) -> None:
    """`manual` is that window's title in the user's language."""
    with user.running(launcher, "--demo") as program:

        def sees(what: str, name: str, condition: Callable[[], object] = lambda: True, seconds: int = 0) -> None:
            is_seen = wait_for(lambda: program.poll() is not None or condition())
            time.sleep(seconds)
            picture = screen.photograph(name)
            has_ended = program.poll() is not None
            expect(is_seen and not has_ended, what, program.communicate()[0] if has_ended else f"See {picture}.")

        sees("the window opens the demo", "plan", lambda: screen.window(_TITLE))
        started = time.monotonic()
        sees("it compiles the engine in the background", "plan", lambda: len(engine_in(cache)) >= _ENTRIES)
        print(f"    in {time.monotonic() - started:.0f} s")
        screen.press(_TITLE, "F5")
        sees("it is still open after Plan", "plan", seconds=_PLANNING_SECONDS)
        screen.click(_TITLE, *_STOCK_IN_THE_SIDE_BAR)
        sees("and after Stock", "stock", seconds=_DRAWING_SECONDS)
        screen.press(_TITLE, "End", "Up")
        sees("and after Reports", "reports", seconds=_DRAWING_SECONDS)
        screen.press(_TITLE, "Home", "Down", "Down")
        screen.click(_TITLE, *_AN_ORDER)
        screen.press(_TITLE, "ctrl+minus")
        sees("it asks a question, with Qt's own Cancel", "question", lambda: screen.window(_QUESTION), _DRAWING_SECONDS)
        screen.press(_QUESTION, "Escape")
        screen.press(_TITLE, "F1")
        sees("it speaks the system's language", "manual", lambda: screen.window(manual), _DRAWING_SECONDS)
        if meanwhile:
            meanwhile()
        screen.click(_TITLE, *_BESIDE_THE_MANUAL)  # or Wine would give it the keys
        screen.press(_TITLE, "ctrl+q")
        printed = program.communicate(timeout=PATIENCE)[0]
        expect(program.returncode == 0 and "Traceback" not in printed, "it closes", printed)
    logs = [log.read_text(encoding="utf-8") for log in user.folder.parent.rglob("errors.log")]
    expect(not any(logs), "it has logged no error", "".join(logs))


def commands(user: User, command: Path, python: Path, pictures: Path) -> None:
    user.does("the command knows its version", command, "--version", saying=VERSION)
    what = "our modules, https, Qt's parts and words, HiGHS, holidays, towns and the keyring work"
    user.does(what, python, "-I", "-B", "inside.py")
    _planning(user, command)
    _languages(user, command, pictures)
    _databases(user, command)
    _town(user, command)


def _planning(user: User, command: Path) -> None:
    user.does("it imports a workbook", command, "import", _ORDERS, "--db", _DATA, saying="Imported")
    words = "plan", "--db", _DATA, "--iterations", "3000", "--sheets", _SHEETS
    user.does("it plans the demo", command, *words, saying="No urgent or normal order is left")
    expect(_parts(user.folder / _SHEETS, "worksheets/sheet") > 5, "it writes the sheets for Excel")
    user.does("it reports", command, "report", _REPORT, "--db", _DATA, "--days", _DAY, saying="Ordered")
    expect(_parts(user.folder / _REPORT, "charts/chart"), "with charts")
    user.does("it refuses a missing file", command, "plan", "missing.xlsx", status=2, saying="missing.xlsx")


def _languages(user: User, command: Path, pictures: Path) -> None:
    require({"pdftotext": "poppler-utils"})
    words: tuple[str, ...] = "plan", _ORDERS, "--iterations", "100", "--pdf", _PDF, "--language", "pl"
    user.does("it plans in Polish when asked", command, *words, saying="Litry")
    text = run("pdftotext", user.folder / _PDF, "-")
    expect(text.count("Karta trasy") > 5 and "Załadunek" in text, "it writes the sheets as a PDF, in Polish", text)
    run("pdftoppm", "-png", "-r", "80", "-f", "2", "-singlefile", user.folder / _PDF, pictures / "route-sheet")
    words = "plan", _ORDERS, "--stock", "--iterations", "100"
    for locale, saying in ("de_AT", "Vorgeschlagen"), ("tr_TR", "Proposed for"):  # we have no Turkish
        user.with_locale(locale).does(f"it plans from stock on a {locale} system", command, *words, saying=saying)


def _databases(user: User, command: Path) -> None:
    with postgresql_server() as url:
        user.does("it copies the database to PostgreSQL", command, "copy", "--db", _DATA, "--to", url, saying="Copied")
        user.does("and back to a file", command, "copy", "--db", url, "--to", _COPY, saying="Copied")
    first, second = (
        user.does(f"it exports {db}", command, "export", f"{db}.xlsx", "--db", db) for db in (_DATA, _COPY)
    )
    expect("Exported" in first and first.splitlines()[-1] == second.splitlines()[-1], "the copy has as much", second)


def _town(user: User, command: Path) -> None:
    user.does("it imports a town", command, "import", "town.xlsx", "--db", "town.db")
    town = (user.folder / "town.osm.pbf").rename(user.folder / "Mapa dróg.osm.pbf").name
    words: tuple[str, ...] = "distances", "--db", "town.db", "--map", town
    printed = user.does("it places a station by its address", command, *words, saying="Placed 1 of 1")
    expect("Routed 6 pairs" in printed, "it builds a road graph, and routes", printed)
    words = "plan", "--db", "town.db", "--iterations", "1000", "--prove"
    user.does("it proves a plan", command, *words, saying="The plan is optimal")


def _parts(workbook: Path, kind: str) -> int:
    with zipfile.ZipFile(workbook) as parts:
        return sum(kind in name for name in parts.namelist())


def plans_without_compiling(user: User, command: Path, cache: Path, engine: dict[Path, int]) -> None:
    printed = user.does("it plans from another folder", command, "plan", "--db", _DATA, "--iterations", "100")
    expect("Preparing" not in printed and engine_in(cache) == engine, "the engine was compiled only once", printed)
