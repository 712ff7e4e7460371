"""The tables as parts, each of which holds things by key. A thing is what two people cannot both change."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from itertools import compress, count
from operator import attrgetter, is_not
from typing import Any

from domain.choice_names import choice_name
from domain.messages import Message, msg, number_text, tr, with_weekday_names
from domain.model import Settings, Tables
from persistence.merging.clash import Clash, ClashColumn
from persistence.tables.cells import Choice, Days, Hours, YesNo
from persistence.tables.columns import CREWS, LISTS, SETTINGS
from persistence.tables.table import Column, Table

Things = dict[Any, Any]
"""By key. None stands for one that is not there."""


class Changed(Things):
    """The things that differ, as they are now."""

    def __init__(self, new: Things, old: Mapping[Any, Any]) -> None:
        super().__init__(new)
        self.old = {key: old.get(key) for key in new}


@dataclass(frozen=True, eq=False)
class TablesPart:
    """A mapping of `Progress`, unless a subclass says otherwise."""

    name: str
    label: Message
    describe: Callable[[Any], str] = str

    def held(self, tables: Tables) -> Any:
        return getattr(tables.progress, self.name)

    def holding(self, tables: Tables, held: Any) -> Tables:
        return replace(tables, progress=replace(tables.progress, **{self.name: held}))

    def things(self, tables: Tables, keys: Collection[Any]) -> Things:
        held = self.held(tables)
        return {key: held.get(key) for key in keys}

    def changes(self, before: Tables, after: Tables) -> Changed:
        old, new = self.held(before), self.held(after)
        keys = () if old is new else {**old, **new}
        pairs = ((key, old.get(key), new.get(key)) for key in keys)
        return Changed({key: now for key, was, now in pairs if was is not now and was != now}, old)

    def put(self, tables: Tables, things: Things, source: Tables) -> Tables:
        """The things come from `source`, which shows where a new one belongs."""
        return self.holding(tables, {k: v for k, v in {**self.held(tables), **things}.items() if v is not None})

    def is_same(self, one: Any, other: Any) -> bool:
        """Once both are stored."""
        return bool(one == other)

    def cells(self, key: Any, thing: Any) -> dict[Message, str]:
        return {msg("Value"): "" if thing is None else self.describe(thing)}

    def what(self, key: Any) -> Message:
        return self.label.format(key=tuple(map(str, filter(None, key))) if isinstance(key, tuple) else key)

    def clash(self, key: Any, mine: Any, theirs: Any) -> Clash:
        return Clash(self.what(key), compared(self.cells(key, mine), self.cells(key, theirs)), part=self.name, key=key)


def compared(mine: Mapping[Message, str], theirs: Mapping[Message, str]) -> tuple[ClashColumn, ...]:
    columns = (ClashColumn(title, mine.get(title, ""), theirs.get(title, "")) for title in {**mine, **theirs})
    return tuple(column for column in columns if column.mine != column.theirs)


class _NotesPart(TablesPart):
    def held(self, tables: Tables) -> Any:
        return tables.remembered

    def holding(self, tables: Tables, held: Any) -> Tables:
        return replace(tables, remembered=held)


def joined_notes(base: str | None, ours: str | None, theirs: str | None) -> str:
    """A note is a JSON object or a list of words, which are joined entry by entry. Ours stand: no one is asked."""

    def entries(note: str | None) -> dict[str, Any]:
        with suppress(ValueError):
            if isinstance(found := json.loads(note or "{}"), dict):
                return found
        return dict.fromkeys((note or "").split())

    old, new, other = map(entries, (base, ours, theirs))
    joined = {key: value for key, value in other.items() if key in new or key not in old}
    joined |= {key: value for key, value in new.items() if key not in old or old[key] != value}
    return json.dumps(joined) if (ours or theirs or "").startswith("{") else " ".join(joined)


@lru_cache(8)
def _stored_settings(settings: Settings) -> dict[str, Any]:
    return dict(vars(_as_stored(SETTINGS, [settings])[0]))


def _as_stored(table: Table, rows: Iterable[Any]) -> tuple[Any, ...]:
    records = list(map(table.to_record, rows))
    return table.from_columns({name: [record[name] for record in records] for name in table.fields})


class _SettingsPart(TablesPart):
    def held(self, tables: Tables) -> Any:
        return _stored_settings(tables.settings)

    def put(self, tables: Tables, things: Things, source: Tables) -> Tables:
        return replace(tables, settings=replace(tables.settings, **things))

    def cells(self, key: Any, thing: Any) -> dict[Message, str]:
        return {SETTINGS.column(key).title: _text(SETTINGS.column(key), thing)}

    def what(self, key: Any) -> Message:
        return self.label.format(key=SETTINGS.column(key).title)


class ListPart(TablesPart):
    """A list, whose things are the tuples of the rows that share a key."""

    @cached_property
    def table(self) -> Table:
        return next(table for table in LISTS if table.field == self.name)

    @cached_property
    def key(self) -> tuple[str, ...]:
        """A driver's rows on a tanker are one thing, or two people could each add one for the same day."""
        return self.table.key[:2] if self.table is CREWS else self.table.key

    @property
    def is_grouped(self) -> bool:
        return self.table.is_grouped or self.table is CREWS

    def key_of(self, row: Any) -> tuple[Any, ...]:
        return self.table.key_of(row)[: len(self.key)]

    def held(self, tables: Tables) -> Any:
        return getattr(tables, self.name)

    def holding(self, tables: Tables, held: Any) -> Tables:
        return replace(tables, **{self.name: held})

    def beginning(self, tables: Tables, codes: Collection[str]) -> list[Any]:
        """The rows whose keys begin with these. A whole key takes a while to make, and a year has 50,000."""
        rows = self.held(tables) if codes else ()
        return list(compress(rows, map(codes.__contains__, map(attrgetter(self.key[0]), rows))))

    def rows(self, tables: Tables, keys: Collection[Any]) -> list[Any]:
        return [row for row in self.beginning(tables, {key[0] for key in keys}) if self.key_of(row) in keys]

    def things(self, tables: Tables, keys: Collection[Any]) -> Things:
        found = dict.fromkeys(keys)
        for row in self.rows(tables, found):
            key = self.key_of(row)
            found[key] = (*(found[key] or ()), row) if self.is_grouped else (row,)
        return found

    def changes(self, before: Tables, after: Tables) -> Changed:
        if (old := self.held(before)) is (new := self.held(after)):
            return Changed({}, {})
        old, new = _without_same_ends(old, new)
        differing = set(map(id, old)) ^ set(map(id, new))
        keys = dict.fromkeys(self.key_of(row) for row in (*new, *old) if id(row) in differing)
        if not self.is_grouped:
            before, after = self.holding(Tables(), old), self.holding(Tables(), new)
        was, now = self.things(before, keys), self.things(after, keys)
        return Changed({key: now[key] for key in keys if was[key] != now[key]}, was)

    def put(self, tables: Tables, things: Things, source: Tables) -> Tables:
        waiting = {key: list(rows or ()) for key, rows in things.items()}
        replaced = {id(row): waiting[self.key_of(row)] for row in self.rows(tables, things)}
        rows = []
        for row in self.held(tables):
            if id(row) not in replaced:
                rows.append(row)
            elif replaced[id(row)]:
                rows.append(replaced[id(row)].pop(0))
        if new := {id(row) for rest in waiting.values() for row in rest}:
            rows = _inserted(rows, new, self.held(source), self.key_of)
        return self.holding(tables, tuple(rows))

    def is_same(self, one: Any, other: Any) -> bool:
        if one == other or not (one and other):
            return bool(one == other)
        return Counter(_as_stored(self.table, one)) == Counter(_as_stored(self.table, other))

    def cells(self, key: Any, thing: Any) -> dict[Message, str]:
        if thing is None:
            return {msg("Row"): tr("deleted")}
        columns = (column for column in self.table.columns if column.field not in self.key)
        return {c.title: "; ".join(_text(c, getattr(row, c.field)) for row in thing) for c in columns}

    def clash(self, key: Any, mine: Any, theirs: Any) -> Clash:
        clash = super().clash(key, mine, theirs)
        if mine and theirs:
            return clash
        # Beside a deleted row, the cells that say which one it is are enough.
        required = {msg("Row"), *(column.title for column in self.table.columns if self.table.is_required(column))}
        return replace(clash, columns=tuple(column for column in clash.columns if column.title in required))


def _without_same_ends(old: Sequence[Any], new: Sequence[Any]) -> tuple[Sequence[Any], Sequence[Any]]:
    def same(one: Iterable[Any], other: Iterable[Any], most: int) -> int:
        return min(most, next(compress(count(), map(is_not, one, other)), most))

    head = same(old, new, shorter := min(len(old), len(new)))
    tail = same(reversed(old), reversed(new), shorter - head)
    return old[head : len(old) - tail], new[head : len(new) - tail]


def _inserted(rows: list[Any], new: Collection[int], source: Iterable[Any], key_of: Callable[[Any], Any]) -> list[Any]:
    """Each new row of the source goes before the one that follows it there, so that Undo puts it back in its place."""
    ahead: dict[Any, list[Any]] = defaultdict(list)
    present = cache(lambda: set(map(key_of, rows)))
    run: list[Any] = []
    for row in source:
        if id(row) in new:
            run.append(row)
        elif run and key_of(row) in present():
            ahead[key_of(row)] += run
            run = []
    return [*((each for row in rows for each in (*ahead.pop(key_of(row), ()), row)) if ahead else rows), *run]


def _text(column: Column, value: Any) -> str:
    written = None if value is None else column.kind.write(value)
    if written and isinstance(column.kind, Choice):
        return choice_name(value)
    if written and isinstance(column.kind, YesNo):
        return tr("yes") if value else tr("no")
    if written and isinstance(column.kind, Days | Hours):
        return with_weekday_names(written)
    return "" if written is None else number_text(written, ".10g") if isinstance(written, float) else str(written)


SETTING = _SettingsPart("settings", msg("the setting {key}"))
NOTES = _NotesPart("remembered", msg("the note {key}"))
ROWS = {
    part.table.name: part
    for part in (
        ListPart("products", msg("product {key:spaced}")),
        ListPart("depots", msg("depot {key:spaced}")),
        ListPart("supply", msg("the supply {key:spaced}")),
        ListPart("stations", msg("station {key:spaced}")),
        ListPart("tankers", msg("tanker {key:spaced}")),
        ListPart("crews", msg("crew {key:spaced}")),
        ListPart("orders", msg("order {key:spaced}")),
        ListPart("deliveries", msg("the deliveries of order {key:spaced}")),
        ListPart("absences", msg("the absence of {key:spaced}")),
        ListPart("tanks", msg("tank {key:spaced}")),
        ListPart("sales_changes", msg("the sales change {key:spaced}")),
    )
}
ORDER_ROWS, DELIVERY_ROWS = ROWS["Orders"], ROWS["Deliveries"]
RELEASES = TablesPart(
    "releases", msg("the release for {key}"), lambda release: tr("Plan {number}", number=release.plan)
)
CARRIED = TablesPart("carried", msg("the carrying of order {key:spaced}"))
DROPPED = TablesPart("dropped", msg("the dropping of order {key:spaced}"))
ODOMETERS = TablesPart("odometers", msg("the km of {key:spaced}"), "{:g}".format)
OF_LINES = DELIVERY_ROWS, CARRIED, DROPPED
"""Those whose keys are order lines."""
PROGRESS = RELEASES, *OF_LINES, ODOMETERS
PARTS: tuple[TablesPart, ...] = (
    SETTING,
    *(ROWS[table.name] for table in LISTS),
    RELEASES,
    CARRIED,
    DROPPED,
    ODOMETERS,
    NOTES,
)
"""All but the distances, which are too many to take one by one, and the readings and sales."""

PartChanges = dict[TablesPart, Changed]


def changes_between(before: Tables, after: Tables) -> PartChanges:
    return {part: part.changes(before, after) for part in PARTS}


def with_changes(tables: Tables, changes: Mapping[TablesPart, Things], source: Tables) -> Tables:
    for part, things in changes.items():
        tables = part.put(tables, things, source) if things else tables
    return tables
