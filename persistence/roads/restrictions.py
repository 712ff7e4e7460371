"""Reads OpenStreetMap's restrictions on a loaded tanker, and states them in the few tags that Valhalla understands.

Each becomes a limit on a size, and a ban becomes a weight limit of 0. Valhalla compares the limits with the vehicle
when it routes, so one graph serves every vehicle.
"""

import datetime as dt
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from persistence.roads.tag_values import SIZES, Condition, amount, conditional_values

Tags = Mapping[str, str]


class _Limit(NamedTuple):
    size: str
    most: float
    spares_deliveries: bool = False


_CLOSED, _DELIVERIES_ONLY = _Limit("weight", 0), _Limit("weight", 0, spares_deliveries=True)
_ARTICULATED = _Limit("length", 12)  # no rigid lorry is longer
_LOW = _Limit("height", 2.5)  # where the map says that there is little headroom, and not how much

_MODES = "access", "vehicle", "motor_vehicle", "motorcar", "goods", "hgv"  # each overrules those before it
_LIGHTER_MODES = "motorcar", "goods"  # what bars these bars a lorry, but what admits them need not admit it
_TRAILERS = "hgv_articulated", "hgv:trailer", "trailer"
_DIRECTIONS = "forward", "backward"

_OPEN = {"yes", "designated", "permissive", "official", "none"}
_LOCAL = {"destination", "delivery", "local", "customers", "private", "permit", "residents"}
_BANNED = {"no", "agricultural", "forestry", "emergency", "psv", "bus", "military", "discouraged", "unsuitable"}

_LIMIT_KEY = re.compile(rf"max({'|'.join(SIZES)})\b")
_TUNNEL_KEY = re.compile(r"(hazmat|adr|tunnel)\b.*(cat|category|code|adr)(:conditional)?$")
# Valhalla reads a way rightly if it has none of these keys.
is_misread = re.compile(
    rf"{_LIMIT_KEY.pattern}|{_TUNNEL_KEY.pattern}|hazmat|goods|motorcar|trailer|hgv[:_]|(access|(motor_)?vehicle):"
).match


def way_tags(tags: Tags) -> dict[str, str]:
    """All the tags of a road, with its restrictions stated anew."""
    known = _standardised(tags)
    access = [_access(known, _MODES, direction) for direction in _DIRECTIONS]
    limits = [[*own, *_other_limits(known, direction)] for own, direction in zip(access, _DIRECTIONS, strict=True)]
    result = {key: value for key, value in tags.items() if not (_LIMIT_KEY.match(key) or key.startswith("hazmat"))}
    if all(_CLOSED in own for own in access):
        result["hgv"] = "no"  # so that a place beside it starts from the nearest open road
    elif _CLOSED in _access({mode: known[mode] for mode in _MODES if mode in known}, _MODES, ""):
        result["hgv"] = "yes"  # the ban has an exception, which the limits now hold
    return result | _valhalla_tags(*limits)


def node_limits(tags: Tags) -> dict[str, str]:
    """The tags of a road that would be as restricted as this point. Valhalla itself reads only its plain access."""
    if "barrier" not in tags and ("traffic_sign" in tags or "amenity" in tags):
        return {}  # the limit is that of a road further on, or of a car park
    known = _standardised(tags)
    access = {key: value for key, value in known.items() if is_misread(key)}
    limits = [limit for side in _DIRECTIONS for limit in (*_access(access, _MODES, side), *_other_limits(known, side))]
    if known.get("barrier") == "height_restrictor" and not any(limit.size == "height" for limit in limits):
        limits.append(_LOW)
    return _valhalla_tags(limits, limits)


def _standardised(tags: Tags) -> dict[str, str]:
    """access:hgv is an older form of hgv, and a legal limit is the usual kind."""
    return {
        re.sub(r"^access:(?!conditional|forward|backward)|:legal\b", "", key): value.strip().lower()
        for key, value in tags.items()
    }


def _other_limits(tags: Tags, direction: str) -> Iterator[_Limit]:
    for name in {match[1] for key in tags if (match := _LIMIT_KEY.match(key))}:
        yield from _size_limits(tags, name, direction)
    for key in _TRAILERS:
        if _CLOSED in _access(tags, [key], direction):
            yield _ARTICULATED
    # The load is not known, so each kind of dangerous goods counts, and none has an exception for deliveries.
    for key in {re.sub(r":(forward|backward|conditional)", "", key) for key in tags if key.startswith("hazmat")}:
        yield from (limit._replace(spares_deliveries=False) for limit in _access(tags, [key], direction))
    for key in filter(_TUNNEL_KEY.match, tags):
        if any(re.search(r"\b[b-e]\b", category) for category, _ in _values(tags[key])):
            yield _CLOSED


def _statements(tags: Tags, key: str, direction: str) -> Iterator[tuple[str, str, Condition]]:
    """A key, a value, and when it holds. Each overrules those before it."""
    for name in key, f"{key}:conditional", f"{key}:{direction}", f"{key}:{direction}:conditional":
        if name in tags:
            yield from ((name, value, condition) for value, condition in _values(tags[name]))


def _values(text: str) -> Iterator[tuple[str, Condition]]:
    """Without those whose dates are past, such as old roadworks."""
    year = dt.date.today().year
    return ((value, condition) for value, condition in conditional_values(text) if condition.last_year >= year)


def _access(tags: Tags, modes: Iterable[str], direction: str) -> list[_Limit]:
    """A distance has no time of day. So a ban at some times always counts, and a permission at some times never."""
    limits: list[_Limit] = []
    for mode in modes:
        for key, value, condition in _statements(tags, mode, direction):
            words = {word.strip() for word in value.split(";")}
            if not words & (_OPEN | _LOCAL | _BANNED):
                continue
            ban = None if words & _OPEN else _DELIVERIES_ONLY if words & _LOCAL else _CLOSED
            if ban is _DELIVERIES_ONLY and not is_misread(key):
                ban = None  # Valhalla keeps through traffic off it already
            if ban is not _CLOSED and mode not in _LIGHTER_MODES:
                limits = _lifted(limits, condition)
            if ban and condition.above:
                limits.append(_Limit(*condition.above[0], ban.spares_deliveries))
            elif ban and not (condition.below and ban is _CLOSED):
                limits.append(ban)
    return limits


def _lifted(limits: list[_Limit], condition: Condition) -> list[_Limit]:
    """What is left of them, if those who meet the condition are exempt."""
    if condition.is_uncertain or condition.above or not limits:
        return limits
    for_others = [limit._replace(spares_deliveries=True) for limit in limits] if condition.is_for_deliveries else []
    ceilings = (_Limit(size, most, all(each.spares_deliveries for each in limits)) for size, most in condition.below)
    return [*for_others, *ceilings]


def _size_limits(tags: Tags, name: str, direction: str) -> Iterator[_Limit]:
    size, limits = SIZES[name], list[_Limit]()
    for mode in "", *_MODES[1:]:
        for _, value, condition in _statements(tags, f"max{name}:{mode}".rstrip(":"), direction):
            most = _LOW.most if (size, value) == ("height", "below_default") else amount(value, size)
            if most is None:
                continue
            if mode not in _LIGHTER_MODES:
                limits = _lifted(limits, condition)
            limits.append(_Limit(size, most))
    yield from limits
    for key in f"max{name}:physical", f"max{name}:physical:{direction}":
        if most := amount(tags.get(key, ""), size):
            yield _Limit(size, most)


def _valhalla_tags(forward: list[_Limit], backward: list[_Limit]) -> dict[str, str]:
    """It has one tag for both directions and one for each, and any of them can spare deliveries."""
    tags: dict[str, str] = {}
    for size in {limit.size for limit in (*forward, *backward)}:
        strict = [_least(limits, size, spares_deliveries=False) for limits in (forward, backward)]
        lenient = [_least(limits, size, spares_deliveries=True) for limits in (forward, backward)]
        directed = f"max{size}:forward", f"max{size}:backward"
        if size == "axleload":  # it has no directions
            stated = [(f"max{size}", min(*lenient), True), (f"max{size}", min(*strict), False)]
        elif strict[0] == strict[1]:
            stated = [(f"max{size}", strict[0], False), *zip(directed, lenient, (True, True), strict=True)]
        else:
            stated = [(f"max{size}", min(*lenient), True), *zip(directed, strict, (False, False), strict=True)]
        for key, most, spares_deliveries in stated:
            if most < math.inf:
                tags |= {key: f"{most:.2f}", f"{key}:conditional": "none @ destination" * spares_deliveries}
    return {key: value for key, value in tags.items() if value}


def _least(limits: list[_Limit], size: str, spares_deliveries: bool) -> float:
    alike = (limit.most for limit in limits if (limit.size, limit.spares_deliveries) == (size, spares_deliveries))
    return min(alike, default=math.inf)
