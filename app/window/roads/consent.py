"""The servers that this user has chosen on this computer.

A database remembers its server, but it may have come from someone else. That alone sends no positions anywhere.
"""

from app.services.places.roads import RoadSource
from app.window.widgets.dialogs import preferences

_KEY = "roads/servers"


def may_use(source: RoadSource) -> bool:
    return not source.server or source.server in _chosen()


def give(source: RoadSource) -> None:
    if not may_use(source):
        preferences().setValue(_KEY, " ".join([*_chosen(), source.server]))


def _chosen() -> list[str]:
    return str(preferences().value(_KEY, "")).split()
