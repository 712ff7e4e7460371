"""Builds an installer into dist/, on Debian 12. It installs the system packages that it lacks."""

import argparse
from pathlib import Path

from installer.bootstrap import ROADS_NEED, best_python, minor_version
from installer.linux.bundle import build_linux
from installer.payload import Payload
from installer.tools import BUILD, DIST, files_in, fresh, megabytes, require, say
from installer.windows.package import build_windows


def main() -> None:
    parser = argparse.ArgumentParser("python -m installer.build", description=__doc__)
    parser.add_argument("system", choices=("windows", "linux"))
    parser.add_argument("--python", type=Path, help="3.12 or later; it builds, and on Linux it is the one shipped")
    parser.add_argument(
        "--runtime",
        type=Path,
        metavar="ZIP",
        help="Python's 64-bit Windows embeddable package (default: conda-forge's Python)",
    )
    options = parser.parse_args()
    python = options.python or best_python()
    if minor_version(python) < ROADS_NEED:
        parser.error(f"the roads extra needs Python 3.{ROADS_NEED} or later; name one with --python")
    require({"objdump": "binutils"})
    DIST.mkdir(exist_ok=True)
    payload = Payload(python, fresh(BUILD / options.system))
    folder = payload.work / "TankRoute"
    if options.system == "windows":
        product = build_windows(payload, folder, options.runtime)
    else:
        product = build_linux(payload, folder)
    files = files_in(folder)
    say(f"{product}: {megabytes(product)}. Installed: {megabytes(*files)} in {len(files):,} files.")


if __name__ == "__main__":
    main()
