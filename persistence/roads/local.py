"""Asks a graph on this machine. Valhalla runs in child processes, so that a request can be cancelled."""

import json
import os
import queue
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from domain.errors import UserError
from domain.messages import msg, tr
from persistence.roads.graph import CONFIG
from persistence.roads.map_cache import NO_WINDOW
from persistence.roads.router import Json, ValhallaError

# A line of JSON in, and one out. It ends when its input does, so it cannot outlive us.
_CHILD = """
import json, os, sys, valhalla
out = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)
actor = valhalla.Actor(sys.argv[1])  # a dict would go through a temporary file, whose path may have Polish letters
actions = {"sources_to_targets": actor.matrix, "locate": actor.locate, "route": actor.route}
for line in sys.stdin:
    action, request = json.loads(line)
    try:
        answer = {"answer": actions[action](request)}
    except RuntimeError as error:
        answer = {"code": getattr(error, "code", 0), "error": str(error)}
    print(json.dumps(answer), file=out, flush=True)
"""


class LocalGraph:
    most_pairs = 125 * 125  # larger blocks are a little faster, and take a gigabyte or more

    def __init__(self, folder: Path, workers: int) -> None:
        self.folder, self.workers, self.name = folder, workers, tr("the map")
        self._idle = queue.SimpleQueue[subprocess.Popen[bytes]]()
        self._children: list[subprocess.Popen[bytes]] = []
        self._is_closed = False
        with suppress(OSError):
            os.utime(folder)  # the graphs that were used last are kept

    def ask(self, action: str, request: Json) -> Any:
        try:
            child = self._child()
            assert child.stdin and child.stdout
            child.stdin.write(json.dumps([action, request]).encode() + b"\n")
            child.stdin.flush()
            reply = json.loads(child.stdout.readline())
        except (OSError, ValueError) as error:
            text = msg("Valhalla has stopped. It may lack memory; if not, delete this folder to build the graph again.")
            raise UserError(text, self.folder) from error
        self._idle.put(child)
        if "error" in reply:
            raise ValhallaError(reply["code"], reply["error"])
        return reply["answer"]

    def close(self) -> None:
        self._is_closed = True
        for child in self._children:
            child.kill()
            child.wait()
            for pipe in filter(None, (child.stdin, child.stdout)):
                with suppress(OSError):
                    pipe.close()

    def _child(self) -> "subprocess.Popen[bytes]":
        with suppress(queue.Empty):
            return self._idle.get_nowait()
        if self._is_closed:
            raise ValueError
        child = subprocess.Popen(
            [sys.executable, "-c", _CHILD, CONFIG],
            cwd=self.folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=NO_WINDOW,
        )
        self._children.append(child)
        if self._is_closed:
            child.kill()
        return child
