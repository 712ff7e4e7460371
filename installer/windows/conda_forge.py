"""Lays out conda-forge's Python for Windows as Python's own embeddable package is laid out."""

import json
import shutil
import zipfile
from pathlib import Path

from installer.binaries import binaries_in, unreachable
from installer.bootstrap import minor_version
from installer.payload import Payload
from installer.tools import files_in, remove, run
from installer.trimming import UNUSED_OF_PYTHON

_UNUSED_MODULES = ("_test*", "*_test.pyd", "xx*", "_tkinter.pyd", "*.ico")
_OF_WINDOWS = ("api-ms-win-", "ucrtbase")


def embeddable_python(payload: Payload) -> Path:
    """A zip, in the payload's working folder."""
    if not shutil.which("micromamba"):
        raise SystemExit("Name Python's Windows embeddable package with --runtime, or install micromamba.")
    minor, prefix, flat = minor_version(payload.python), payload.work / "conda", payload.work / "embeddable"
    source = "--platform", "win-64", "--override-channels", "--channel", "conda-forge"
    run("micromamba", "create", "--yes", "--quiet", "--prefix", prefix, *source, f"python=3.{minor}")

    shutil.copytree(prefix / "DLLs", flat, ignore=shutil.ignore_patterns(*_UNUSED_MODULES))
    libraries = [file for file in prefix.glob("Library/bin/*.dll") if not file.name.startswith(_OF_WINDOWS)]
    for file in *prefix.glob("python*.exe"), *prefix.glob("python*.dll"), *libraries:
        shutil.copyfile(file, flat / file.name)
    remove(*unreachable((flat / file.name for file in libraries), binaries_in(flat)))
    (flat / "LICENSE.txt").write_text(_licences(prefix, {file.name for file in flat.iterdir()}), encoding="utf-8")
    _zip_library(payload, prefix / "Lib", flat / f"python3{minor}.zip")
    (flat / f"python3{minor}._pth").touch()
    return Path(shutil.make_archive(str(flat), "zip", flat))


def _licences(prefix: Path, shipped: set[str]) -> str:
    """Of each package that a shipped binary comes from. SQLite's has only a name, since it is in the public domain."""
    parts = []
    for record in sorted(prefix.glob("conda-meta/*.json")):
        package = json.loads(record.read_text(encoding="utf-8"))
        if shipped.intersection(Path(name).name for name in package["files"] if name.endswith(".dll")):
            parts.append(f"===== {package['name']} {package['version']}: {package['license']} =====")
            for file in files_in(Path(package["extracted_package_dir"], "info/licenses")):
                if file.suffix.lower() not in (".rtf", ".docx"):
                    parts.append(file.read_text(encoding="utf-8", errors="replace"))
    return "\n\n".join(parts)


def _zip_library(payload: Payload, library: Path, archive: Path) -> None:
    copy = shutil.copytree(library, payload.work / "stdlib", ignore=shutil.ignore_patterns(*UNUSED_OF_PYTHON))
    payload.precompile(copy, "-b")
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files:
        for file in sorted(copy.rglob("*.pyc")):
            files.write(file, file.relative_to(copy))
