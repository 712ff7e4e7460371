"""The databases that this user has had open."""

import json
from contextlib import suppress
from pathlib import Path

from app.services import databases
from app.window.widgets.dialogs import preferences

KEPT = 8


def recent() -> list[Path]:
    """The latest first. Never the demo."""
    with suppress(ValueError, TypeError):
        return [Path(name) for name in json.loads(str(preferences().value("recent", "[]")))]
    return []


def remember(database: Path) -> None:
    names = dict.fromkeys(map(str, (database, *recent())))
    preferences().setValue("recent", json.dumps(list(names)[:KEPT]))


def own_database() -> Path:
    return next(iter(recent()), databases.default_database())
