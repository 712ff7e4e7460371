"""The databases that this user has had open. A server's address is kept without its password."""

import json
from contextlib import suppress
from dataclasses import replace

from app.services.storage import databases
from app.window.widgets.dialogs import preferences
from domain.errors import UserError
from persistence.database.location import Location, ServerAddress, location_of

KEPT = 8


def recent() -> list[Location]:
    """The latest first. Never the demo."""
    with suppress(ValueError, TypeError, UserError):
        return [location_of(name) for name in json.loads(str(preferences().value("recent", "[]")))]
    return []


def remember(database: Location) -> None:
    """It takes the place of the same one with other options, which the menu would not tell from it."""
    others = (each for each in recent() if listed_name(each) != listed_name(database))
    preferences().setValue("recent", json.dumps([str(each) for each in (database, *others)][:KEPT]))


def listed_name(database: Location) -> str:
    return str(replace(database, options=()) if isinstance(database, ServerAddress) and database.host else database)


def own_database() -> Location:
    return next(iter(recent()), databases.default_database())


def last_server() -> ServerAddress:
    return next((each for each in recent() if isinstance(each, ServerAddress)), ServerAddress())
