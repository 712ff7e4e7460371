"""Builds Valhalla's graph from an OpenStreetMap file, once, with Valhalla's own program."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys
import time
from importlib.metadata import version
from pathlib import Path

from domain.errors import UserError, system_cause
from domain.messages import Message, msg, sentences
from persistence.files import Tick
from persistence.roads.map_cache import (
    DAMAGED_MAP,
    MAPS_KEPT,
    NO_WINDOW,
    command_for,
    fingerprint,
    full_disk,
    scratch_beside,
)

NOT_INSTALLED = msg(
    "Routing from a map file needs the roads extra, and that needs Python 3.12 or later. In TankRoute's folder, run: "
    'pip install ".[roads]". The installers have it built in. A Valhalla server needs no extra.'
)
CONFIG = "valhalla.json"
RULES = 2  # raise it when the same map would give other routes, and mark routed pairs out of date in a migration
_LOG = "build.log"
_STAGES = 5 + 27  # that the rewriting and the builder report as they end


def is_installed() -> bool:
    return all(map(importlib.util.find_spec, ("valhalla", "osmium")))


def graph_name(map_file: Path) -> str:
    if not is_installed():
        raise UserError(NOT_INSTALLED)
    return fingerprint(map_file, f"{version('pyvalhalla')} {RULES}")


def is_built(folder: Path) -> bool:
    """Under today's rules. A database remembers its graph by name, and that may be an older one's."""
    return (folder / f"rules-{RULES}").exists()


def build(map_file: Path, folder: Path, tick: Tick) -> None:
    """The folder appears only when the graph is whole."""
    try:
        with scratch_beside(folder) as scratch:
            (scratch / "tiles").mkdir()
            (scratch / CONFIG).write_text(json.dumps(configuration()))
            _run_builder(map_file, scratch, tick)
            (scratch / f"rules-{RULES}").touch()
            if not is_built(folder):
                scratch.rename(folder)
    except OSError as error:
        cause = msg("The road graph cannot be written ({error}). Free some space.", error=system_cause(error))
        raise UserError(cause, folder.parent) from error
    _delete_old_graphs(folder.parent)


def configuration() -> dict[str, dict[str, object]]:
    """Its paths are relative, since Valhalla on Windows cannot open one with Polish letters."""
    import valhalla

    config = valhalla.get_config(tile_extract="", tile_dir="", verbose=True)
    config = json.loads(json.dumps(config))  # a copy: the library returns its shared default
    config["logging"]["color"] = False
    absent = dict.fromkeys(("traffic_extract", "admin", "landmarks", "timezone", "transit_dir"), "")
    config["mjolnir"] |= absent | {"tile_dir": "tiles", "include_bicycle": False, "include_pedestrian": False}
    config["mjolnir"]["data_processing"]["use_admin_db"] = False  # the driving side then comes from the roads' tags
    config["service_limits"]["allow_hard_exclusions"] = True  # of ferries
    config["loki"]["use_connectivity"] = False  # one place on an island then costs its own pairs, not a whole block
    config["thor"]["costmatrix"]["allow_second_pass"] = True
    config["service_limits"]["truck"] |= {"max_matrix_distance": 3_000_000, "max_matrix_location_pairs": 1_000_000}
    config["httpd"]["service"]["listen"] = "tcp://127.0.0.1:8002"  # the default is every interface
    return dict(config)


def program(name: str) -> tuple[Path, dict[str, str]]:
    """One of Valhalla's executables, and the environment in which it finds its libraries."""
    import valhalla

    folder, is_windows = Path(valhalla.PYVALHALLA_DIR), sys.platform == "win32"
    libraries = f"{folder.with_name('pyvalhalla.libs')}{os.pathsep}" * is_windows
    return folder / "bin" / (name + ".exe" * is_windows), {**os.environ, "PATH": libraries + os.environ.get("PATH", "")}


def _run_builder(map_file: Path, scratch: Path, tick: Tick) -> None:
    builder, environment = program("valhalla_build_tiles")
    # Both programs go by the name's ending, and may fail on non-ASCII letters in the real one.
    link, rewritten, source = scratch / "map.osm.pbf", scratch / "tanker.osm.pbf", map_file.resolve()
    try:
        link.symlink_to(source)
        link.stat()  # Wine reports success, and makes no link
    except OSError:
        shutil.copyfile(source, link)
    rewrite = [*command_for("persistence.roads.tanker_map"), link.name, rewritten.name]
    status = _run(rewrite, dict(os.environ), scratch, tick)
    link.unlink()
    status = status or _run([str(builder), "-c", CONFIG, rewritten.name], environment, scratch, tick)
    if status or not any((scratch / "tiles").rglob("*.gph")):
        log = (scratch / _LOG).read_text(errors="replace")[-4000:]
        raise UserError(_why_it_failed(status, log, scratch), map_file)
    rewritten.unlink()


def _run(command: list[str], environment: dict[str, str], scratch: Path, tick: Tick) -> int:
    """Returns the exit status. The progress is that of all the programs that have written to the log."""
    with (scratch / _LOG).open("ab") as output:
        child = subprocess.Popen(
            command,
            cwd=scratch,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            creationflags=NO_WINDOW,
        )
    try:
        with (scratch / _LOG).open("rb") as lines:
            stages = 0
            while child.poll() is None:
                stages += lines.read().count(b"[TIMING]")
                tick(min(1.0, stages / _STAGES))
                time.sleep(0.1)
    finally:
        child.kill()
        child.wait()
    return child.returncode


def _why_it_failed(status: int, log: str, scratch: Path) -> Message:
    if cause := full_disk(scratch, log):
        return cause
    if "bad_alloc" in log or "MemoryError" in log or status == -9:
        return msg("This computer has too little memory for this map. Use a smaller region's.")
    if "PBF error" in log or "osmium" in log or "protozero" in log or ("Parsing" in log and "ParseWays" not in log):
        return DAMAGED_MAP
    last = "".join(log.strip().splitlines()[-1:])[-200:]
    said = msg("Valhalla said: {line}", line=last) if status else None
    return sentences(msg("The map file is damaged, or has no roads. Download a whole region's map."), said)


def _delete_old_graphs(root: Path) -> None:
    """Graphs take gigabytes."""
    every = set(root.glob("[0-9a-f]" * 16))
    kept = sorted(filter(is_built, every), key=lambda folder: folder.stat().st_mtime)[-MAPS_KEPT:]
    for folder in every.difference(kept):
        shutil.rmtree(folder, ignore_errors=True)
