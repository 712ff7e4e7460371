"""Puts our wheel and its dependencies in a folder, ready to run."""

import re
import shutil
from collections.abc import Sequence
from email.parser import HeaderParser
from pathlib import Path

from installer.bootstrap import ROOT
from installer.tools import remove, run

_ON_WINDOWS = re.compile(r"""(platform_system|sys_platform|os_name) *== *["'](Windows|win32|nt)["']""")


class Payload:
    """`python` has the same minor version as the one that is shipped."""

    def __init__(self, python: Path, work: Path) -> None:
        run(python, "-m", "venv", work / "tools")
        self.python, self.work = work / "tools/bin/python", work

    def pip(self, *words: str | Path) -> None:
        run(self.python, "-I", "-m", "pip", "--disable-pip-version-check", *words)

    def install(self, site: Path, *options: str) -> None:
        self.pip("wheel", "--no-deps", "--wheel-dir", self.work / "wheel", ROOT)
        (wheel,) = (self.work / "wheel").glob("*.whl")
        self.add(site, [f"{wheel}[roads,postgresql]", *options])
        if not (site / "valhalla").is_dir():
            raise SystemExit("The roads extra needs Python 3.12 or later. Name one with --python.")
        remove(*site.glob("*.dist-info/direct_url.json"))  # it names a folder of the building machine
        shutil.copyfile(Path(__file__).with_name("start.py"), site / "tankroute_start.py")

    def add(self, site: Path, words: Sequence[str]) -> None:
        self.pip("install", "--no-compile", "--only-binary", ":all:", "--target", site, *words)

    def precompile(self, folder: Path, *more: str) -> None:
        """Unchecked, so that the files stay valid whatever dates unpacking or copying gives them."""
        options = "-q", "-f", "-j", "0", "--invalidation-mode", "unchecked-hash", "-s", str(folder)
        run(self.python, "-I", "-m", "compileall", *options, *more, folder)


def windows_requirements(site: Path) -> list[str]:
    """Those that pip passes over, since it judges markers by the system that it runs on."""
    found = set()
    for metadata in site.glob("*.dist-info/METADATA"):
        for line in HeaderParser().parsestr(metadata.read_text(encoding="utf-8")).get_all("Requires-Dist", []):
            requirement, _, marker = line.partition(";")
            if _ON_WINDOWS.search(marker) and "extra" not in marker:
                found.add(requirement.strip())
    return sorted(found)


def own_sources(site: Path) -> list[Path]:
    (record,) = site.glob("tankroute-*.dist-info/RECORD")
    return [site / name for name in re.findall(r"^(.+\.py),", record.read_text(encoding="utf-8"), re.MULTILINE)]
