"""Copies in the system libraries that a desktop may lack, or have in another version."""

import os
import re
import shutil
from pathlib import Path

from installer.binaries import binaries_in, needs
from installer.tools import run

# Every desktop has these. They must be its own, since they go with its drivers, fonts and services.
_OF_THE_DESKTOP = re.compile(
    r"ld-linux|lib(c|m|dl|rt|util|resolv|pthread|gcc_s|stdc\+\+|z|zstd|GL|EGL|X11|X11-xcb|fontconfig|freetype"
    r"|expat|dbus-1|glib-2\.0|gthread-2\.0|xcb|xcb-(shm|sync|xfixes|randr))\.so"
)
# Where what these need is missing, Qt does without them.
_OPTIONAL = re.compile(r"wayland|libqgtk3|libcupsprintersupport", re.IGNORECASE)


def bundle_for_python(runtime: Path, modules: list[Path]) -> set[str]:
    """Returns their Debian packages.

    They are renamed, or the desktop's own libraries would be given ours in place of the versions that they need.
    """
    folder, packages, waiting = runtime / "lib", set(), [runtime / "tankroute", *modules]
    folder.mkdir()
    while waiting:
        binary = waiting.pop()
        run("strip", "--strip-unneeded", binary)
        for name, source in _wanted(binary).items():
            is_python = name.startswith("libpython")
            copy = folder / (name if is_python else name.replace(".so", "-tankroute.so"))
            if not copy.exists():
                waiting.append(Path(shutil.copyfile(source, copy)))
                packages |= set() if is_python else {_package_of(source)}
            run("patchelf", "--replace-needed", name, copy.name, binary)
        if binary.parent == folder:
            run("patchelf", "--set-soname", binary.name, binary)
        _look_in(folder, binary)
    return packages


def bundle_for_qt(qt: Path) -> set[str]:
    """Returns their Debian packages."""
    folder, packages, waiting = qt / "lib", set(), [binary for binary in binaries_in(qt) if _is_required(binary)]
    while waiting:
        for name, source in _wanted(waiting.pop()).items():
            if not (folder / name).exists():
                waiting.append(Path(shutil.copyfile(source, folder / name)))
                packages.add(_package_of(source))
                _look_in(folder, folder / name)
    return packages


def check_needs(runtime: Path) -> None:
    binaries = binaries_in(runtime)
    shipped = {binary.name for binary in binaries}
    for binary in filter(_is_required, binaries):
        if lacking := [name for name in needs(binary) if name not in shipped and not _OF_THE_DESKTOP.match(name)]:
            raise SystemExit(f"{binary} needs {', '.join(lacking)}, which the bundle lacks.")


def _is_required(binary: Path) -> bool:
    return not _OPTIONAL.search(f"{binary.parent.name}/{binary.name}")


def _wanted(binary: Path) -> dict[str, Path]:
    """Where this machine has the libraries that it loads directly, other than the desktop's."""
    found = dict(re.findall(r"(\S+) => (/.*) \(0x", run("ldd", binary)))
    return {name: Path(found[name]) for name in needs(binary) if name in found and not _OF_THE_DESKTOP.match(name)}


def _look_in(folder: Path, binary: Path) -> None:
    run("patchelf", "--set-rpath", f"$ORIGIN/{os.path.relpath(folder, binary.parent)}", binary)


def _package_of(library: Path) -> str:
    return run("dpkg-query", "--search", f"*/{library.parent.name}/{library.resolve().name}").partition(":")[0]
