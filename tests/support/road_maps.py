"""OpenStreetMap files for invented places, and a Valhalla server for them."""

import json
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import osmium

from domain.model import Depot, Station, Tables
from persistence.roads import graph

KM = 1 / 111.195  # of latitude; and of longitude too, near the equator, where these maps lie
SOUTH, WEST = 0.2, 10.2


def position(east, north):
    """Latitude and longitude of a point given in km."""
    return SOUTH + north * KM, WEST + east * KM


def write_map(path, roads, point_tags=None, turns=()):
    """Each road is its points in km, and its tags. Roads meet where they share a point.

    A turn is a kind of restriction, the road that it is from, its point, and the road that it is to.
    """
    nodes = {}
    ways = [([nodes.setdefault(point, len(nodes) + 1) for point in points], tags) for points, tags in roads]
    with osmium.SimpleWriter(str(path)) as writer:
        for point, number in nodes.items():
            tags = (point_tags or {}).get(point, {})
            writer.add_node(osmium.osm.mutable.Node(id=number, location=position(*point)[::-1], tags=tags))
        for number, (ids, tags) in enumerate(ways, 1):
            tags = tags if "route" in tags else {"highway": "secondary", **tags}
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=ids, tags=tags))
        for number, (kind, origin, via, target) in enumerate(turns, 1):
            members = [("w", roads.index(origin) + 1, "from"), ("n", nodes[via], "via")]
            members.append(("w", roads.index(target) + 1, "to"))
            tags = {"type": "restriction", "restriction": kind}
            writer.add_relation(osmium.osm.mutable.Relation(id=number, members=members, tags=tags))
    return path


def grid(size, step=1):
    """Streets `step` km apart, from 0 to `size` each way."""
    marks = range(0, size + 1, step)
    lines = [[(east, north) for east in marks] for north in marks]
    return [(points, {}) for points in (*lines, *zip(*lines, strict=True))]


def closed_between(*points, **tags):
    """Only the middle third is closed, since Valhalla lets a vehicle use the stretch that a place stands on."""
    return [(points[:2], {}), (points[1:3], tags), (points[2:], {})]


# A town of 8 x 8 km, and round it one case of each kind.
TOWN = [
    *grid(8),
    ([(8, 0), (11, 0)], {"oneway": "yes"}),
    ([(11, 0), (11, 3), (8, 3)], {}),
    *closed_between((0, 0), (-1, 0), (-3, 0), (-4, 0), hazmat="no"),
    ([(0, 3), (-4, 3), (-4, 0)], {}),
    *closed_between((0, 0), (0, -0.6), (0, -1.4), (0, -2), maxheight="3"),
    ([(3, 0), (3, -2), (0, -2)], {}),
    ([(20, 20), (21, 20), (22, 20)], {}),
]
SITES = {"CORNER": (8, 0), "ONEWAY": (11, 0), "TUNNEL": (-4, 0), "BRIDGE": (0, -2)}
BAD_SITES = {"ISLAND": (21, 20), "FIELD": (4, 10), "ABROAD": (300, 300)}


def place(kind, code, at):
    latitude, longitude = position(*at)
    return kind(code, latitude=latitude, longitude=longitude)


def town_tables(sites=SITES, **fields):
    """With the depot D at 0, 0."""
    stations = tuple(place(Station, code, at) for code, at in sites.items())
    return Tables(depots=(place(Depot, "D", (0, 0)),), stations=stations, **fields)


@contextmanager
def valhalla_server(graph_folder, **truck_limits):
    """The real one, on loopback, with Valhalla's own limits unless others are given. Yields its address."""
    import valhalla

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    config = json.loads(json.dumps(valhalla.get_config(tile_extract="", tile_dir="", verbose=True)))
    config["mjolnir"] = graph.configuration()["mjolnir"]
    config["service_limits"]["truck"] |= truck_limits
    with tempfile.TemporaryDirectory() as folder:  # a socket's path has to be short
        config["httpd"]["service"]["listen"] = f"tcp://127.0.0.1:{port}"
        Path(folder, "server.json").write_text(json.dumps(config).replace("ipc:///tmp/", f"ipc://{folder}/"))
        program, environment = graph.program("valhalla_service")
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        server = subprocess.Popen([program, f"{folder}/server.json", "1"], cwd=graph_folder, env=environment, **quiet)
        try:
            while server.poll() is None:
                with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()
            server.wait()
