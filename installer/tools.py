"""Folders and programs that the builds and their checks share."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

from installer.bootstrap import ROOT, install_packages

BUILD, DIST = ROOT / "build", ROOT / "dist"
VERSION: str = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
WINDOWS_SETUP = DIST / f"TankRoute-{VERSION}-windows-setup.exe"
LINUX_BUNDLE = DIST / f"TankRoute-{VERSION}-linux-x86_64.tar.xz"


def run(*words: str | Path, cwd: Path | None = None) -> str:
    """What it prints. If it fails, so does the build."""
    environment = os.environ | {"LC_ALL": "C.UTF-8"}
    done = subprocess.run(words, cwd=cwd, env=environment, capture_output=True, text=True, errors="replace")
    if done.returncode:
        sys.exit(f"{' '.join(map(str, words))[:500]} failed:\n{done.stdout[-3000:]}{done.stderr[-3000:]}")
    return done.stdout


def require(programs: dict[str, str]) -> None:
    """Each program is given with its Debian package."""
    if missing := sorted({package for program, package in programs.items() if not shutil.which(program)}):
        install_packages(missing)


def remove(*paths: Path) -> None:
    for path in paths:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def fresh(folder: Path) -> Path:
    remove(folder)
    folder.mkdir(parents=True)
    return folder


def files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def megabytes(*files: Path) -> str:
    return f"{sum(file.stat().st_size for file in files) / 1e6:.0f} MB"


def say(text: str) -> None:
    print(text, flush=True)
