"""The log of writes: who touched what, and when."""

import datetime as dt
import json
import time
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from sqlalchemy import delete, func, insert, or_, select
from sqlalchemy.orm import Session

from domain.model import Stamp
from persistence.database.errors import InvalidStoredValue, parsed
from persistence.database.models import WriteRow
from persistence.merging.clash import Clash

KEPT_WRITES = 500
KEPT_TIME = dt.timedelta(days=7)  # so that a window which lost an answer before a long weekend still finds its token
_NAMED_KEYS = 1000  # of a part; with more, all of it counts as touched
_TIDY_EVERY = 100

Touched = Mapping[str, Collection[Any] | None]
"""The keys, by the name of their part. None is all of it."""


@dataclass(frozen=True)
class Write:
    version: int
    stamp: Stamp
    text: str

    @cached_property
    def touched(self) -> Touched:
        """Its keys are as `plain` gives them."""
        if not isinstance(found := parsed(json.loads, self.text), dict):
            raise InvalidStoredValue(self.text)
        return {name: None if keys is None else set(map(plain, keys)) for name, keys in found.items()}

    def touches(self, part: str, key: Any) -> bool:
        return part in self.touched and ((keys := self.touched[part]) is None or plain(key) in keys)


def plain(key: Any) -> tuple[str, ...]:
    return tuple(map(str, key if isinstance(key, tuple | list) else [key]))


def version(session: Session) -> int:
    return session.scalar(select(func.max(WriteRow.version))) or 0


class LogEntry:
    """That of the write under way."""

    def __init__(self, session: Session, who: str, token: str | None = None) -> None:
        self._session, self._token = session, token
        self.stamp = Stamp(who, dt.datetime.now().replace(microsecond=0))
        own = WriteRow.version, WriteRow.number, WriteRow.token, WriteRow.result
        is_last = WriteRow.version == select(func.max(WriteRow.version)).correlate(None).scalar_subquery()
        rows = session.execute(select(*own).where(or_(is_last, WriteRow.token == token) if token else is_last)).all()
        last, self._number = max((row[:2] for row in rows), default=(0, 0))
        # By the clock, so that a restored backup never counts through versions that someone has already seen.
        self.version: int = max(last + 1, time.time_ns() // 1000)
        self.result: Any = None  # unless the token has been written already
        for row in (row for row in rows if token and row.token == token):
            self.version, self.result = row.version, parsed(json.loads, row.result)

    def add(self, touched: Touched, result: object) -> None:
        if not (touched or self._token):
            return
        named = {
            name: None if k is None or len(k) > _NAMED_KEYS else list(map(plain, k)) for name, k in touched.items()
        }
        texts = {"touched": json.dumps(named, separators=(",", ":")), "result": json.dumps(result)}
        own = {"version": self.version, "number": self._number + 1, "token": self._token or None}
        run = self._session.connection().execute
        run(insert(WriteRow), own | texts | {"who": self.stamp.who, "at": self.stamp.when})
        if self._number % _TIDY_EVERY == _TIDY_EVERY - 1:
            recent = select(func.min(WriteRow.version)).where(WriteRow.at >= self.stamp.when - KEPT_TIME)
            oldest = recent.correlate(None).scalar_subquery()
            run(delete(WriteRow).where(WriteRow.number <= self._number - KEPT_WRITES, WriteRow.version < oldest))


def start(session: Session, who: str) -> None:
    """Data from before there was a log has the version of an empty database, so no one would see it arrive."""
    if not version(session):
        LogEntry(session, who, token=f"start {time.time_ns()}").add({}, [])


def latest(session: Session, since: int = 0) -> list[Write]:
    """Newest first, and back to that version itself if the log reaches so far."""
    query = select(WriteRow.version, WriteRow.who, WriteRow.at, WriteRow.touched).where(WriteRow.version >= since)
    rows = session.execute(query.order_by(WriteRow.version.desc()).limit(KEPT_WRITES))
    return [Write(row.version, Stamp(row.who, row.at), row.touched) for row in rows]


def touched_by(writes: Iterable[Write]) -> Touched:
    found: dict[str, Any] = {}
    for name, keys in (each for write in writes for each in write.touched.items()):
        found[name] = None if keys is None or found.get(name, ()) is None else {*found.get(name, ()), *keys}
    return found


def attributed(clashes: Iterable[Clash], writes: Sequence[Write]) -> list[Clash]:
    """Each with who made the other change, and when. The writes are newest first."""

    def with_stamp(clash: Clash) -> Clash:
        places = clash.causes or [(clash.part, clash.key)]
        stamp = next((write.stamp for write in writes if any(write.touches(*place) for place in places)), None)
        return replace(clash, who=stamp.who, when=stamp.when) if stamp else clash

    return list(map(with_stamp, clashes))
