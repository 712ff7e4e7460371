"""Sets TankRoute up in .venv from a checkout, with nothing but Python, and then runs it.

python installer/bootstrap.py demo     open the demo (with no display: plan it and write its sheets)
python installer/bootstrap.py test     run the tests in two processes, or give pytest other arguments
python installer/bootstrap.py bounds   run the engine's tests with every array index checked
python installer/bootstrap.py check    ruff, mypy and import-linter
"""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
ROADS_NEED, NEWEST_TRIED = 12, 13  # Python 3.x
# Between them these reach every entry. They run in one process, since a second would compile the engine too.
ENGINE_TESTS = [
    *(f"tests/solver/test_{name}.py" for name in ("rules", "properties", "replanning_properties", "proof")),
    "tests/solver/published/test_pareto.py",
    "-k",
    "not brute_force",  # which spend their time in Python
]

# What Qt's wheel leaves to a Linux system, with the Debian package of each.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - any Python may be given this file
        sys.exit("TankRoute needs Python 3.11 or later.")
    job, rest = (arguments or [""])[0], arguments[1:]
    if job == "demo":
        if any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
            install_libraries(QT_LIBRARIES | (X11_LIBRARIES if os.environ.get("DISPLAY") else {}))
        install_project("roads,postgresql")
        return subprocess.call([SCRIPTS / "tankroute", "--demo", *rest])
    if job in ("test", "bounds"):
        install_libraries(QT_LIBRARIES)
        if os.environ.get("CI") and not postgresql_programs():  # elsewhere its tests are skipped
            install_packages(["postgresql"])
        install_project("test,roads,postgresql")
        if job == "bounds":
            os.environ["NUMBA_BOUNDSCHECK"], rest = "1", rest or ENGINE_TESTS
        return subprocess.call([PYTHON, "-m", "pytest", *(rest or ["-n", "2", "--dist", "worksteal"])], cwd=ROOT)
    if job == "check":
        install_project("lint,postgresql")
        checks = ["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"]
        commands: list[list[str | Path]] = [[SCRIPTS / tool, *words] for tool, *words in checks]
        commands.append([PYTHON, "-m", "resources.catalogues", "check"])
        return max(abs(subprocess.call(command, cwd=ROOT)) for command in commands)
    sys.exit(__doc__)


def install_project(extra: str) -> None:
    """Does nothing if this pyproject.toml is installed here already, so later starts need no network."""
    stamp = ENVIRONMENT / f"installed-{extra}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Setting up in {ENVIRONMENT}. The first time, this takes a few minutes.", file=sys.stderr)
    python = best_python()
    if not any(SCRIPTS.glob("pip*")) or minor_version(PYTHON) < min(ROADS_NEED, minor_version(python)):
        if subprocess.run([python, "-c", "import ensurepip"], capture_output=True).returncode:
            install_packages([f"python3.{minor_version(python)}-venv"])  # Debian and Ubuntu ship it separately
        subprocess.check_call([python, "-m", "venv", "--clear", ENVIRONMENT])
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--editable", f".[{extra}]"], cwd=ROOT):
        sys.exit("The libraries could not be installed. Check the network, and run this again.")
    stamp.write_text(wanted)


def best_python() -> Path:
    """This one, unless it is too old for the roads extra and a newer one is on the path or in pyenv."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    found = [Path(sys.executable)]
    for minor in range(ROADS_NEED, NEWEST_TRIED + 1):
        found += map(Path, filter(None, [shutil.which(f"python3.{minor}")]))
        found += sorted(pyenv.glob(f"versions/3.{minor}.*[0-9]/bin/python"), reverse=True)
    return next((python for python in found if minor_version(python) >= ROADS_NEED), found[0])


def minor_version(python: Path) -> int:
    """0 if it does not run, as with a shim for a version that pyenv has not selected."""
    try:
        return int(subprocess.run([python, "-c", "import sys; print(sys.version_info[1])"], capture_output=True).stdout)
    except (OSError, ValueError):
        return 0


def postgresql_programs() -> Path | None:
    """The folder of the server's programs, which Debian, Red Hat and Windows keep off the path."""
    found = [Path(each).resolve() for each in filter(None, [shutil.which("initdb")])]
    for pattern in (
        "usr/lib/postgresql/*/bin/initdb",
        "usr/pgsql-*/bin/initdb",
        "Program Files/PostgreSQL/*/bin/initdb.exe",
    ):
        found += sorted(Path("/").glob(pattern), reverse=True)
    return found[0].parent if found else None


def install_libraries(libraries: dict[str, str]) -> None:
    if sys.platform.startswith("linux"):
        missing = [package for library, package in libraries.items() if not is_loadable(library)]
        if missing:
            install_packages(missing)


def is_loadable(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_packages(packages: list[str]) -> None:
    names = " ".join(packages)
    sudo = [] if getattr(os, "geteuid", lambda: 1)() == 0 else ["sudo"]
    if all(map(shutil.which, ["apt-get", *sudo])):
        print(f"Installing system packages: {names}", file=sys.stderr)
        subprocess.call([*sudo, "apt-get", "update", "-qq"])
        if subprocess.call([*sudo, "apt-get", "install", "-y", "-qq", "--no-install-recommends", *packages]) == 0:
            return
    sys.exit(f"Please have these system packages installed (Debian's names), and run this again: {names}")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
