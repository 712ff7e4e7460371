"""Starts another Python on our own code, for work that cannot be interrupted from within."""

import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


def start_child(module: str, function: str, **streams: Any) -> "subprocess.Popen[bytes]":
    # -P keeps a stray app.py or solver.py in the working folder from being imported in place of ours.
    code = f"import sys; sys.path.insert(0, sys.argv[1]); from {module} import {function}; {function}()"
    flags = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    return subprocess.Popen([sys.executable, "-P", "-c", code, str(ROOT)], creationflags=flags, **streams)
