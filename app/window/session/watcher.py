"""Learns that the database has been written to, or that its server is away."""

import time
from threading import Event, Thread

from domain.errors import UserError
from persistence.database.errors import Offline, PasswordNeeded
from persistence.database.location import ServerAddress
from persistence.database.store import Store

WAIT_SECONDS, UNKNOWN = 1.0, -1
SILENCE_SECONDS = 6.0  # a network that drops says nothing, so a server that is silent for this long counts as away


class Watcher:
    """The window reads its attributes. It is no Qt thread, so that nothing need wait for it to end."""

    def __init__(self, store: Store) -> None:
        self.version: int | None = None
        self._store, self._stop = store, Event()
        self._error: Offline | None = None
        self._heard_at = time.monotonic()
        self._thread = Thread(target=self._watch, name="watcher", daemon=True)
        self._thread.start()

    @property
    def offline(self) -> Offline | None:
        location = self._store.location
        is_silent = isinstance(location, ServerAddress) and time.monotonic() - self._heard_at > SILENCE_SECONDS
        return self._error or (Offline(location) if is_silent else None)

    def stop(self, wait: bool) -> None:
        self._stop.set()
        if wait:
            self._thread.join(2 * WAIT_SECONDS)

    def _watch(self) -> None:
        while not self._stop.is_set():
            try:
                self.version, self._error, self._heard_at = self._store.version(), None, time.monotonic()
                self._store.wait_for_change(WAIT_SECONDS)
            except UserError as error:  # any other trouble is told by the next save or check
                self._error, self._heard_at = error if isinstance(error, Offline) else None, time.monotonic()
                if isinstance(error, PasswordNeeded):
                    self.version = UNKNOWN  # so that the window tries to read, and asks for it
                self._stop.wait(WAIT_SECONDS)
