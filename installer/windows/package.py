"""The Windows installer, made on Linux with NSIS."""

from pathlib import Path

from installer import licences
from installer.bootstrap import minor_version
from installer.payload import Payload, windows_requirements
from installer.tools import VERSION, WINDOWS_SETUP, files_in, remove, require, run, say
from installer.trimming import trim
from installer.windows.conda_forge import embeddable_python
from installer.windows.launchers import COMPILER, NUMBERS, build_launchers
from installer.windows.runtime import add_cpp_runtime, check_needs, unpack_python

# The newest that load under Wine 8, so that what is shipped is what has been run.
_PINNED = ("numpy==2.2.1", "PySide6-Essentials==6.9.3")
# pip brings these for the keyring of the system that it runs on.
_FOR_LINUX = ("secretstorage", "jeepney", "cryptography", "cffi", "_cffi_backend", "pycparser")
_PLATFORM = ("--platform", "win_amd64")
_LONGEST_PATH = 259


def build_windows(payload: Payload, folder: Path, archive: Path | None) -> Path:
    require({"makensis": "nsis", COMPILER: "gcc-mingw-w64-x86-64-win32", "rsvg-convert": "librsvg2-bin"})
    runtime = folder / "runtime"
    site = runtime / "packages"
    python = unpack_python(archive or embeddable_python(payload), runtime)
    if python != f"python3{minor_version(payload.python)}":
        raise SystemExit(f"The runtime is {python}. Name a Python of the same version with --python.")
    say("Installing the packages")
    payload.install(site, *_PLATFORM, *_PINNED)
    remove(*(path for name in _FOR_LINUX for path in site.glob(f"{name}*")))
    if passed_over := windows_requirements(site):
        payload.add(site, [*_PLATFORM, *passed_over])
    licences.gather_from_wheels(site, folder / "licences")
    say("Trimming, and adding the launchers")
    add_cpp_runtime(runtime, site)
    trim(site)
    check_needs(runtime, site)
    licences.gather_the_rest(site, folder / "licences", runtime / "LICENSE.txt", {"nsis-common", "mingw-w64-common"})
    build_launchers(payload.work, folder, f"{python}.dll")
    payload.precompile(site)
    say("Packing")
    pack(folder, payload.work, WINDOWS_SETUP)
    return WINDOWS_SETUP


def pack(folder: Path, work: Path, setup: Path) -> None:
    """`work` has icon.ico."""
    names = listing(folder)
    (work / "files.txt").write_bytes("".join(f"{name}\r\n" for name in names).encode("utf-16-le"))
    values = {
        "SOURCE": folder,
        "WORK": work,
        "SETUP": setup,
        "VERSION": VERSION,
        "NUMBERS": ".".join(NUMBERS),
        "KILOBYTES": sum(file.stat().st_size for file in files_in(folder)) // 1024,
        "LONGEST_FOLDER": _LONGEST_PATH - 1 - max(map(len, names)),
    }
    script = Path(__file__).with_name("setup.nsi")
    definitions = (f"-D{name}={value}" for name, value in values.items())
    run("makensis", "-V2", "-WX", "-INPUTCHARSET", "UTF8", *definitions, script)


def listing(folder: Path) -> list[str]:
    """In the order of removal: the launchers first, and each folder, with a closing backslash, after its content."""
    paths = sorted(folder.rglob("*"), key=lambda path: (path.suffix == ".exe", path.parts), reverse=True)
    return [str(path.relative_to(folder)).replace("/", "\\") + "\\" * path.is_dir() for path in paths]
