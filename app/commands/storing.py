"""Stores a command's work, waiting for a server that has gone away."""

import time
import uuid
from collections.abc import Sequence

from app.commands.console import warn
from app.services.storage import databases
from domain.errors import UserError
from domain.messages import msg, sentences
from domain.model import Tables
from persistence.database.errors import Offline
from persistence.database.location import Location
from persistence.database.store import StoredPlan

RETRY_SECONDS, PAUSE_SECONDS = 60, 1.0
_UNKNOWN = msg("The changes are stored either whole or not at all. Look in the database before running this again.")


def commit(database: Location, before: Tables, after: Tables, plans: Sequence[StoredPlan] = ()) -> list[StoredPlan]:
    """Every try has the same token, so one whose answer was lost is not stored twice."""
    token, store, deadline = uuid.uuid4().hex, None, None
    while True:
        try:
            store = store or databases.store_to_change(database, before)
            return store.commit(before, after, plans, token=token)
        except Offline as error:
            cause = error.faults[0].message
            if deadline is None:
                deadline = time.monotonic() + RETRY_SECONDS
                warn([sentences(cause, msg("Trying again for {seconds} s.", seconds=RETRY_SECONDS))])
            if time.monotonic() >= deadline:
                raise UserError(
                    sentences(cause, _UNKNOWN if store else msg("Nothing was stored.")), database
                ) from error
            time.sleep(PAUSE_SECONDS)
