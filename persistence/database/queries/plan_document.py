"""A stored plan as JSON. It carries its own places, tankers and orders, so later edits cannot change it.

Dataclasses are written field by field, and read by their type hints. A row of one of the office's tables is written
once, under "tables", and elsewhere by its key. What an older document lacks takes its default.
"""

import datetime as dt
import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from enum import Enum
from functools import cache, lru_cache
from pathlib import Path, PurePath
from types import UnionType
from typing import Any, NewType, Union, get_args, get_origin, get_type_hints

from domain.messages import Message, verbatim
from domain.model import Crew, Plan, Sample, ShiftId, Tanker
from domain.model.crews import CrewedTanker
from persistence.database.errors import InvalidStoredValue, parsed
from persistence.database.queries.reading import from_records
from persistence.tables.columns import KEYED, SETTINGS, table_named

FORMAT = 3  # 1 and 2 held finished English, and had the tables among the plan's own keys

_PLAIN = frozenset({str, int, float, bool, type(None)})
# A message's values have no type hints, so those that JSON lacks are tagged. A datetime is also a date.
_TAGGED: dict[str, type] = {"message": Message, "datetime": dt.datetime, "date": dt.date, "path": PurePath}


def to_document(plan: Plan, samples: Sequence[Sample]) -> str:
    tables = {table.row_type: table for table in KEYED}
    rows: dict[str, dict[object, object]] = defaultdict(dict)

    def encode(value: Any) -> Any:
        kind = type(value)
        if kind in _PLAIN:
            return value
        if kind is CrewedTanker:
            return {"tanker": encode(value.own), "crew": encode(value.row)}
        if table := tables.get(kind):
            rows[table.name].setdefault(key := table.key_of(value), value)
            return key
        if kind is SETTINGS.row_type:
            return SETTINGS.to_record(value)
        if kind is Message:
            return {**vars(value), "values": tag(value.values)}
        if is_dataclass(kind):
            return {name: encode(getattr(value, name)) for name in _field_types(kind)}
        if isinstance(value, tuple | list | frozenset):
            return list(map(encode, sorted(value) if kind is frozenset else value))
        return encode(list(value.items())) if isinstance(value, Mapping) else value

    def tag(value: object) -> object:
        if isinstance(value, tuple | list):
            return list(map(tag, value))
        return next(({name: encode(value)} for name, kind in _TAGGED.items() if isinstance(value, kind)), value)

    document = {"format": FORMAT, "plan": encode(plan), "samples": [tuple(vars(each).values()) for each in samples]}
    document["tables"] = {table_named(name).field: _records(name, tuple(used.values())) for name, used in rows.items()}
    return json.dumps(document, default=_as_text, separators=(",", ":"))


@lru_cache(maxsize=16)  # a plan is written after each edit, and an edit seldom changes these
def _records(name: str, rows: tuple[Any, ...]) -> list[dict[str, Any]]:
    return list(map(table_named(name).to_record, rows))


def _as_text(value: dt.date | PurePath) -> str:
    return str(value) if isinstance(value, PurePath) else value.isoformat()


def from_document(text: str) -> tuple[Plan, tuple[Sample, ...]]:
    document = _expect(dict, parsed(json.loads, text))
    decoder = _Decoder(_expect(dict, document.get("tables", document)))
    plan = document["plan"] if "plan" in document else _upgraded(document, decoder)
    return decoder.decode(Plan, plan), decoder.decode(tuple[Sample, ...], document.get("samples"))


def _upgraded(old: dict[str, Any], decoder: "_Decoder") -> dict[str, Any]:
    """The plan of a document in format 1 or 2. Format 1 had no locks, idle tankers or unused orders."""
    keys = {table.field: list(map(list, decoder.rows[table.row_type])) for table in KEYED if table.field in old}
    fleet, orders = (keys.get("tankers"), keys.get("orders")) if old.get("is_complete") else ([], [])
    locks = _expect(dict, old.get("holds", {}))
    locks["pins"] = [[pin[:-1], *pin[-1:]] for pin in (_expect(list, each) for each in locks.get("pins", []))]
    return old | {"products": keys.get("products"), "depots": [], "fleet": fleet, "orders": orders, "locks": locks}


class _Decoder:
    """Raises InvalidStoredValue where the document does not fit the types. Any other error is ours."""

    def __init__(self, tables: Mapping[str, Any]) -> None:
        self.rows: dict[type, dict[tuple[str, ...], object]] = {}
        for table in KEYED:
            records = [_expect(dict, record) for record in _expect(list, tables.get(table.field, []))]
            self.rows[table.row_type] = {table.key_of(row): row for row in from_records(table, records)}

    def decode(self, kind: Any, stored: Any) -> Any:
        if kind in _PLAIN or isinstance(kind, NewType):
            return stored
        if origin := get_origin(kind):
            return self._generic(origin, get_args(kind), stored)
        if kind is Tanker and isinstance(stored, dict):
            return CrewedTanker.of(self.decode(Tanker, stored.get("tanker")), self.decode(Crew, stored.get("crew")))
        if kind is ShiftId:  # older ones name no crew
            return ShiftId(*self._generic(tuple, (str, dt.date, str), [*_expect(list, stored), ""][:3]))
        if kind in self.rows:
            return _expect(kind, self.rows[kind].get(tuple(stored) if isinstance(stored, list) else (stored,)))
        if kind is SETTINGS.row_type:
            return from_records(SETTINGS, [_expect(dict, stored)])[0]
        if kind is Message:
            return verbatim(stored) if isinstance(stored, str) else self._message(_expect(dict, stored))
        if is_dataclass(kind):
            return self._dataclass(kind, stored)
        return parsed(Path if kind is PurePath else kind if issubclass(kind, Enum) else kind.fromisoformat, stored)

    def _generic(self, origin: Any, kinds: tuple[Any, ...], stored: Any) -> Any:
        if origin in (UnionType, Union):  # only `X | None`
            return None if stored is None else self.decode(kinds[0], stored)
        if issubclass(origin, Mapping):
            pairs = map(list, stored.items()) if isinstance(stored, dict) else _expect(list, stored)
            return dict(self._generic(tuple, kinds, pair) for pair in pairs)
        if len(kinds) == 1 or ... in kinds:
            return origin(self.decode(kinds[0], item) for item in _expect(list, stored))
        if len(_expect(list, stored)) != len(kinds):
            raise InvalidStoredValue(stored)
        return tuple(map(self.decode, kinds, stored))

    def _dataclass(self, kind: Any, stored: Any) -> Any:
        types = _field_types(kind)
        record = dict(zip(types, stored, strict=False)) if isinstance(stored, list) else _expect(dict, stored)
        if any(f.name not in record and f.default is f.default_factory is MISSING for f in fields(kind)):
            raise InvalidStoredValue(stored)
        return kind(**{name: self.decode(types[name], value) for name, value in record.items() if name in types})

    def _message(self, record: dict[str, Any]) -> Message:
        values = self._untag(_expect(list, record.get("values")))
        return Message(_expect(str, record.get("template")), values, _expect(str, record.get("plural")))

    def _untag(self, stored: Any) -> Any:
        if isinstance(stored, dict):
            name = _expect(str, next((name for name in _TAGGED if name in stored), None))
            return self.decode(_TAGGED[name], stored[name])
        return tuple(map(self._untag, stored)) if isinstance(stored, list) else stored


@cache
def _field_types(kind: Any) -> dict[str, Any]:
    hints = get_type_hints(kind)
    return {field.name: hints[field.name] for field in fields(kind)}


def _expect(kind: type, stored: Any) -> Any:
    if not isinstance(stored, kind):
        raise InvalidStoredValue(stored)
    return stored
