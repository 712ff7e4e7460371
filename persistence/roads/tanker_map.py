"""Copies a map's roads, with the restrictions and the driving side in the tags that Valhalla reads.

It is run as a child process, since osmium holds the interpreter's lock for minutes at a time.
"""

import sys
from collections.abc import Collection, Iterable, Iterator
from itertools import count, islice
from typing import Any, NamedTuple

import osmium
from osmium.filter import EmptyTagFilter, IdFilter, KeyFilter, TagFilter
from osmium.osm import NODE, RELATION, WAY
from osmium.osm.mutable import Node, Way

from persistence.roads.restrictions import is_misread, node_limits, way_tags
from persistence.roads.tag_values import SIZES

FIRST_NEW_ID = 2**40  # far above OpenStreetMap's own, since Valhalla needs the ids in order
ROUNDABOUTS_SAMPLED = 100
_OBSTACLE_KEYS = (
    "barrier", "maxheight", "maxheight:physical", "maxheight:hgv", "maxheight:forward", "maxheight:backward",
    "maxwidth", "maxwidth:physical", "maxlength", "maxweight", "maxweight:hgv", "maxweightrating",
    "maxweightrating:hgv", "maxaxleload", "hazmat", "hazmat:water", "goods", "hgv:conditional",
)  # fmt: skip
_PATHS = {"footway", "path", "steps", "cycleway", "bridleway", "platform", "corridor"}
_OPENING_KEYS = "hgv", "motor_vehicle", "vehicle"
_CLOSED_GATE = {"barrier": "gate", "access": "no"}
# The road itself keeps to its direction and its limits.
_NOT_FOR_LINKS = "oneway", "junction", "motor_vehicle:", "vehicle:", "duration", *(f"max{size}" for size in SIZES)
_LINK_DEGREES = 2e-5  # about 2 m

NodePositions = dict[int, complex]  # longitude and latitude, by node


class _Road(NamedTuple):
    nodes: list[int]
    tags: dict[str, str]


def main() -> None:
    """Prints a line as each stage ends."""
    source, target = sys.argv[-2:]
    # The copy is deleted once Valhalla has read it, so speed matters more than size.
    with osmium.SimpleWriter(osmium.io.File(target, "pbf,add_metadata=false,pbf_compression_level=1")) as writer:
        for stage in _copy(source, writer):
            print(f"[TIMING] {stage}", flush=True)


def _copy(source: str, writer: Any) -> Iterator[str]:
    obstacles = _copy_nodes(source, writer)
    yield "nodes"
    obstructed = _roads_through(source, obstacles)
    yield "obstacles"
    arcs = _roundabout_arcs(source)
    points = _points(source, [*arcs, *(road.nodes for road in obstructed.values())])
    side = {"driving_side": "left"} if _drives_on_left(arcs, points) else {}  # Valhalla's default is the right
    links = _Links(writer, obstacles, points)
    new_nodes = {number: links.add_to(road) for number, road in obstructed.items()}
    yield "positions"
    for way in _roads(source):
        tags = dict(way.tags)
        if tags.get("highway") in _PATHS and tags.keys().isdisjoint(_OPENING_KEYS):
            continue  # Valhalla would drop it too, but only after much work
        new_tags = side | (way_tags(tags) if any(map(is_misread, tags)) else tags)
        if new_tags == tags and way.id not in new_nodes:
            writer.add_way(way)
        else:
            writer.add_way(way.replace(tags=new_tags, nodes=new_nodes.get(way.id, way.nodes)))
    for number, link in enumerate(links.roads, FIRST_NEW_ID):
        writer.add_way(Way(id=number, nodes=link.nodes, tags=side | link.tags))
    yield "ways"
    osmium.apply(osmium.io.Reader(source, RELATION), writer)
    yield "relations"


def _copy_nodes(source: str, writer: Any) -> dict[int, dict[str, str]]:
    """Returns the limits of those that have any, such as height barriers."""
    nodes = osmium.FileProcessor(source, NODE).with_filter(EmptyTagFilter()).with_filter(KeyFilter(*_OBSTACLE_KEYS))
    obstacles = {}
    for node in nodes.handler_for_filtered(writer):
        writer.add_node(node)
        if limits := node_limits(dict(node.tags)):
            obstacles[node.id] = limits
    return obstacles


def _roads(source: str) -> Any:
    return osmium.FileProcessor(source, WAY).with_filter(KeyFilter("highway", "route"))


def _roads_through(source: str, nodes: Collection[int]) -> dict[int, _Road]:
    tracker = osmium.IdTracker()
    for node in nodes:
        tracker.add_node(node)
    ways = _roads(source).with_filter(tracker.contains_filter()) if nodes else ()
    return {way.id: _Road([node.ref for node in way.nodes], dict(way.tags)) for way in ways}


def _points(source: str, lines: Iterable[list[int]]) -> NodePositions:
    """Without the nodes that lie beyond the map's edge."""
    wanted = {node for line in lines for node in line}
    nodes = osmium.FileProcessor(source, NODE).with_filter(IdFilter(wanted)) if wanted else ()
    return {node.id: complex(node.lon, node.lat) for node in nodes}


class _Links:
    """Valhalla has limits only on ways. So each arm of a road stops just short of an obstacle, and a link with the
    limits joins it to the obstacle's node. A way that ran through stays whole, because turn restrictions refer to it,
    but has a closed gate between its arms.
    """

    def __init__(self, writer: Any, obstacles: dict[int, dict[str, str]], points: NodePositions) -> None:
        self.roads: list[_Road] = []
        self._writer, self._obstacles, self._points, self._ids = writer, obstacles, points, count(FIRST_NEW_ID)

    def add_to(self, road: _Road) -> list[int]:
        """Returns the road's new nodes."""
        old, new = road.nodes, []
        for at, node in enumerate(old):
            if node not in self._obstacles:
                new.append(node)
                continue
            neighbours = old[max(0, at - 1) : at] + old[at + 1 : at + 2]
            arms = [self._arm(road, node, neighbour) for neighbour in neighbours]
            if len(arms) == 2:
                arms.insert(1, self._node(self._points[node], _CLOSED_GATE))
            new += arms
        return new

    def _arm(self, road: _Road, node: int, neighbour: int) -> int:
        """The link lies along the road, since Valhalla adds time for a turn."""
        point = self._points[node]
        step = self._points.get(neighbour, point) - point
        end = self._node(point + step * _LINK_DEGREES / max(abs(step), 3 * _LINK_DEGREES), {})
        tags = {key: value for key, value in way_tags(road.tags).items() if not key.startswith(_NOT_FOR_LINKS)}
        self.roads.append(_Road([end, node], tags | self._obstacles[node]))
        return end

    def _node(self, point: complex, tags: dict[str, str]) -> int:
        number = next(self._ids)
        self._writer.add_node(Node(id=number, location=(point.real, point.imag), tags=tags))
        return number


def _roundabout_arcs(source: str) -> list[list[int]]:
    """Three nodes of each, in the order of driving."""
    ways = osmium.FileProcessor(source, WAY).with_filter(TagFilter(("junction", "roundabout")))
    lines = ([node.ref for node in way.nodes] for way in ways if len(way.nodes) >= 3)
    return [[line[third * len(line) // 3] for third in range(3)] for line in islice(lines, ROUNDABOUTS_SAMPLED)]


def _drives_on_left(arcs: list[list[int]], points: NodePositions) -> bool:
    """Whether most roundabouts run clockwise. A region's file seldom has its country's whole border to go by."""
    located = ([points[node] for node in arc] for arc in arcs if all(node in points for node in arc))
    are_clockwise = [((second - first).conjugate() * (third - second)).imag < 0 for first, second, third in located]
    return sum(are_clockwise) > len(are_clockwise) / 2
