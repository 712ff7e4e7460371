"""Leaves out what TankRoute never loads. `python -m installer.check` shows whether that is still so."""

import re
from pathlib import Path

from installer.binaries import binaries_in, unreachable
from installer.payload import own_sources
from installer.tools import files_in, remove

UNUSED_OF_PYTHON = (
    "site-packages", "__pycache__", "test", "tests", "idlelib", "tkinter", "turtledemo", "turtle.py", "ensurepip",
    "venv", "lib2to3", "pydoc_data", "curses", "dbm",
)  # fmt: skip
_UNUSED = (
    "bin", "share", "*.whl",
    "numpy/**/tests", "numpy/_core/include", "numpy/_core/lib", "numpy/f2py", "numpy/distutils", "numpy/_pyinstaller",
    "numpy/random/_examples", "numpy/_core/*_tests.*",
    "numba/**/tests", "numba/pycc", "numba/np/ufunc/tbbpool.*", "numba/np/ufunc/omppool.*", "llvmlite/tests",
    "pyqtgraph/examples", "pyqtgraph/opengl", "pyqtgraph/jupyter", "pyqtgraph/flowchart",
    "sqlalchemy/testing", "alembic/testing", "alembic/templates",
    "holidays/locale",  # the holidays' names, which are never shown
    "PIL/_avif.*", "PIL/_webp.*", "PIL/_imagingcms.*", "PIL/_imagingtk.*",
    "reportlab/fonts/DarkGarden*", "shiboken6/include",
)  # fmt: skip
_FOR_DEVELOPERS = {".pyi", ".pxd", ".pyx", ".h", ".hpp", ".c", ".cpp", ".lib", ".a"}
_QT_FOR_PYQTGRAPH = {"QtCore", "QtGui", "QtWidgets", "QtSvg", "QtOpenGL", "QtOpenGLWidgets"}
_QT_PLUGINS = re.compile(
    r"platforms/(lib)?q(windows|xcb|wayland|wayland-generic|offscreen)\."
    r"|(iconengines|imageformats)/(lib)?qsvg"
    r"|platforminputcontexts/lib(compose|ibus)"
    r"|wayland-shell-integration/libxdg-shell"
    r"|(platformthemes|printsupport|wayland-decoration-client)/"
)


def trim(site: Path) -> None:
    for pattern in _UNUSED:
        remove(*site.glob(pattern))
    remove(*(file for file in files_in(site) if file.suffix in _FOR_DEVELOPERS))
    remove(*(program for program in site.glob("valhalla/bin/valhalla_*") if program.stem != "valhalla_build_tiles"))
    _trim_qt(site / "PySide6", qt_modules(own_sources(site)), qt_translations(site))
    patterns = "*.libs/*", "PySide6/*.dll", "PySide6/lib*.so*", "PySide6/Qt/lib/*", "shiboken6/*.dll"
    remove(*unreachable((library for pattern in patterns for library in site.glob(pattern)), binaries_in(site)))
    for folder in sorted(site.rglob("*"), reverse=True):
        if folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()


def qt_modules(sources: list[Path]) -> set[str]:
    text = "\n".join(source.read_text(encoding="utf-8") for source in sources)
    imports = re.findall(r"(?:from|import) PySide6\b(?:\.\w+| import \([^)]*\)| import .*)", text)
    return _QT_FOR_PYQTGRAPH | set(re.findall(r"\bQt[A-Z]\w+", " ".join(imports)))


def qt_translations(site: Path) -> set[str]:
    """Qt's own words, in each language that we have a catalogue for."""
    codes = (folder.name for folder in (site / "resources/locale").iterdir() if folder.is_dir())
    return {f"translations/qtbase_{name}.qm" for code in codes for name in (code, code.partition("_")[0])}


def _trim_qt(folder: Path, modules: set[str], translations: set[str]) -> None:
    """Its libraries are left for `unreachable` to judge."""
    for file in files_in(folder):
        name = file.relative_to(folder).as_posix().removeprefix("Qt/")
        if name.startswith("plugins/"):
            is_kept = bool(_QT_PLUGINS.match(name.removeprefix("plugins/")))
        elif "/" in name:
            is_kept = name in translations or name.startswith("support/") or file.parent == folder / "Qt/lib"
        else:
            is_kept = file.suffix in (".py", ".dll") or name.startswith("lib") or name.partition(".")[0] in modules
        if not is_kept:
            file.unlink()
