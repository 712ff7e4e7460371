"""The Linux bundle: one folder that runs from anywhere, with the building Python in it."""

import json
import shutil
from pathlib import Path

from installer import licences
from installer.binaries import binaries_in, newest_version
from installer.bootstrap import QT_LIBRARIES, ROOT, X11_LIBRARIES, install_libraries
from installer.linux.libraries import bundle_for_python, bundle_for_qt, check_needs
from installer.payload import Payload
from installer.tools import LINUX_BUNDLE, VERSION, require, run, say
from installer.trimming import UNUSED_OF_PYTHON, trim

_HERE = Path(__file__).parent
_UNUSED = (
    *UNUSED_OF_PYTHON, "dist-packages", "config-*", "sitecustomize.py",
    "_test*.so", "*_test.*.so", "xx*.so", "_xx*.so", "_tkinter.*", "_curses*", "readline.*", "_dbm.*", "_gdbm.*",
    "nis.*", "_crypt.*", "ossaudiodev.*",
)  # fmt: skip
_WHERE = """
import json, os, sys, sysconfig
print(json.dumps([os.path.realpath(sys.executable), sysconfig.get_path("stdlib")]))
"""


def build_linux(payload: Payload, folder: Path) -> Path:
    require({"patchelf": "patchelf", "xz": "xz-utils"})
    install_libraries(QT_LIBRARIES | X11_LIBRARIES)
    runtime = folder / "runtime"
    site = runtime / "packages"
    say("Installing the packages")
    payload.install(site)
    shutil.copyfile(_HERE / "menu.py", site / "tankroute_menu.py")
    licences.gather_from_wheels(site, folder / "licences")
    say("Trimming, and adding Python and the libraries")
    trim(site)
    python_licence = _copy_python(payload.python, runtime)
    packages = bundle_for_python(runtime, binaries_in(runtime / "stdlib")) | bundle_for_qt(site / "PySide6/Qt")
    check_needs(runtime)
    licences.gather_the_rest(site, folder / "licences", python_licence, {*packages, "libicu72", "libqt6waylandclient6"})
    _add_launchers(folder)
    payload.precompile(runtime)
    glibc, glibcxx = (newest_version(binaries_in(runtime), family) for family in ("GLIBC", "GLIBCXX"))
    say(f"Packing. It needs glibc {glibc} and GLIBCXX {glibcxx}.")
    plain = "--owner=0", "--group=0", "--numeric-owner", "--mode=u+rwX,go+rX,go-w", "--sort=name"
    named = f"--transform=s/^{folder.name}/&-{VERSION}/"
    run("tar", "--create", *plain, named, "-I", "xz -T0", "--file", LINUX_BUNDLE, "-C", folder.parent, folder.name)
    return LINUX_BUNDLE


def _copy_python(python: Path, runtime: Path) -> Path:
    """Returns its licence."""
    executable, stdlib = map(Path, json.loads(run(python, "-I", "-c", _WHERE)))
    shutil.copytree(stdlib, runtime / "stdlib", ignore=shutil.ignore_patterns(*_UNUSED))
    # Desktops name a window's program after its executable, and find the menu entry by that name.
    shutil.copy(executable, runtime / "tankroute")
    # With this file, Python and our child processes look for modules nowhere else.
    (runtime / "tankroute._pth").write_text("stdlib\nstdlib/lib-dynload\npackages\n")
    return stdlib / "LICENSE.txt"


def _add_launchers(folder: Path) -> None:
    script = (_HERE / "launcher.sh").read_text()
    for name, words in {
        "tankroute": "tankroute_start",
        "add-to-menu": "tankroute_menu add",
        "remove-from-menu": "tankroute_menu remove",
    }.items():
        (folder / name).write_text(script.replace("MODULE", words))
        (folder / name).chmod(0o755)
    shutil.copyfile(ROOT / "resources/icon.svg", folder / "tankroute.svg")
    shutil.copyfile(_HERE / "README.txt", folder / "README.txt")
