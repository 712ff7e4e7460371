"""A virtual screen, with a keyboard and a camera."""

import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from installer.tools import require, run

PATIENCE = 300  # seconds, for any one step


def expect(condition: object, what: str, detail: str = "") -> None:
    if not condition:
        raise SystemExit(f"FAILED: {what}\n{detail}")
    print(f"ok: {what}", flush=True)


def wait_for(condition: Callable[[], object]) -> bool:
    end = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > end:
            return False
        time.sleep(0.5)
    return True


@dataclass(frozen=True)
class Screen:
    display: str
    pictures: Path  # a folder

    def window(self, title: str) -> str:
        """Its number, or nothing."""
        words = "env", f"DISPLAY={self.display}", "xdotool", "search", "--onlyvisible", "--name", title
        return subprocess.run(words, capture_output=True, text=True).stdout.partition("\n")[0]

    def press(self, title: str, *keys: str) -> None:
        self._do("windowfocus", self.window(title), "sleep", "1", "key", "--delay", "400", *keys)

    def click(self, title: str, x: int, y: int) -> None:
        self._do("mousemove", "--window", self.window(title), str(x), str(y), "click", "1")

    def photograph(self, name: str) -> Path:
        picture = self.pictures / f"{name}.png"
        run("import", "-display", self.display, "-window", "root", picture)
        return picture

    def _do(self, *words: str) -> None:
        run("env", f"DISPLAY={self.display}", "xdotool", *words)


@contextmanager
def virtual_screen(pictures: Path) -> Iterator[Screen]:
    require({"Xvfb": "xvfb", "xdotool": "xdotool", "import": "imagemagick"})
    words = "Xvfb", "-displayfd", "1", "-screen", "0", "1440x960x24", "-nolisten", "tcp", "-noreset"
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            assert server.stdout is not None
            yield Screen(f":{server.stdout.readline().strip()}", pictures)
        finally:
            server.terminate()
