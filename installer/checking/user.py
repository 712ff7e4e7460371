"""Someone who runs programs, on a computer where other Pythons have left their traces."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from installer.bootstrap import install_packages
from installer.checking.desktop import PATIENCE, expect
from installer.tools import run

NOBODY = 65534 if os.getuid() == 0 else None  # an ordinary account, if ours is not one
_STRAYS = ("app", "solver", "numpy", "json", "valhalla", "sitecustomize", "tankroute_start")


def as_account(number: int | None) -> dict[str, Any]:
    """For subprocess."""
    return {} if number is None else {"user": number, "group": number, "extra_groups": []}


@dataclass
class User:
    folder: Path  # the working one
    environment: dict[str, str]
    runner: tuple[str, ...] = ()  # Wine
    number: int | None = None  # of an account other than ours

    def settle(self, spelt: str) -> None:
        """`spelt` is the folder as the user's system writes it."""
        self.folder.mkdir(parents=True)
        for name in _STRAYS:
            (self.folder / f"{name}.py").write_text(f"raise SystemExit('A stray {name}.py was imported.')\n")
        shutil.copyfile(Path(__file__).with_name("inside.py"), self.folder / "inside.py")
        folders = "PYTHONPATH", "PYTHONHOME", "PYTHONPYCACHEPREFIX", "QT_PLUGIN_PATH", "NUMBA_CACHE_DIR"
        self.environment |= dict.fromkeys(folders, spelt) | {"NUMBA_DISABLE_JIT": "1", "PYQTGRAPH_QT_LIB": "PyQt5"}
        if self.number is not None:
            os.chown(self.folder, self.number, self.number)

    def with_locale(self, locale: str) -> "User":
        """The same user, with the system set to one such as pl_PL. Wine takes Windows' language from it."""
        folder, name = self.folder / "locales", f"{locale}.UTF-8"
        if not (folder / name).exists():
            if not Path("/usr/share/i18n/locales", locale).exists():
                install_packages(["locales"])
            folder.mkdir(exist_ok=True)
            run("localedef", "--inputfile", locale, "--charmap", "UTF-8", folder / name)
        return replace(self, environment=self.environment | {"LOCPATH": str(folder), "LANG": name})

    @contextmanager
    def running(self, *words: str | Path) -> Iterator["subprocess.Popen[str]"]:
        with subprocess.Popen(
            [*self.runner, *words],
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.PIPE,  # under Wine, Python starts with no other kind
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            **as_account(self.number),
        ) as process:
            try:
                yield process
            finally:
                process.kill()

    def does(self, what: str, *words: str | Path, status: int = 0, saying: str = "") -> str:
        with self.running(*words) as process:
            printed = process.communicate(timeout=PATIENCE)[0]
        expect(process.returncode == status and saying in printed, what, f"Status {process.returncode}. {printed}")
        return printed
