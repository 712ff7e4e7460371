"""Someone who runs programs, on a computer where other Pythons have left their traces."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from installer.checking.desktop import PATIENCE, expect

_STRAYS = ("app", "solver", "numpy", "json", "valhalla", "sitecustomize", "tankroute_start")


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
        for name in "inside.py", "town.osm.pbf":
            shutil.copyfile(Path(__file__).with_name(name), self.folder / name)
        folders = "PYTHONPATH", "PYTHONHOME", "PYTHONPYCACHEPREFIX", "QT_PLUGIN_PATH", "NUMBA_CACHE_DIR"
        self.environment |= dict.fromkeys(folders, spelt) | {"NUMBA_DISABLE_JIT": "1", "PYQTGRAPH_QT_LIB": "PyQt5"}
        if self.number is not None:
            os.chown(self.folder, self.number, self.number)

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
            user=self.number,
            group=self.number,
            extra_groups=None if self.number is None else [],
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
