"""Installs what is in dist/ in a scratch folder, uses it as a dispatcher would, and removes it."""

import argparse
import tempfile
from pathlib import Path

from installer.checking.desktop import virtual_screen
from installer.checking.on_linux import check_linux
from installer.checking.on_wine import check_windows
from installer.tools import DIST, LINUX_BUNDLE, WINDOWS_SETUP, fresh, say


def main() -> None:
    parser = argparse.ArgumentParser("python -m installer.check", description=__doc__)
    parser.add_argument("system", choices=("windows", "linux"))
    system = parser.parse_args().system
    check, product = (check_windows, WINDOWS_SETUP) if system == "windows" else (check_linux, LINUX_BUNDLE)
    if not product.exists():
        parser.error(f"first run: python -m installer.build {system}")
    pictures = fresh(DIST / f"{system}-pictures")
    with tempfile.TemporaryDirectory(prefix="tankroute-check-") as scratch, virtual_screen(pictures) as screen:
        check(product, Path(scratch), screen)
    say(f"All is well. Look at the pictures in {pictures}.")


if __name__ == "__main__":
    main()
