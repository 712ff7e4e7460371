"""Makes our changes on tables that someone else has changed meanwhile.

Things are compared by value and not by a version counter, since the same change made twice is no clash.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from domain.messages import msg
from domain.model import Tables
from domain.model.accounts import line_of
from persistence.merging import distances, lines
from persistence.merging.clash import Clash
from persistence.merging.lines import LINES
from persistence.merging.parts import (
    CARRIED,
    DELIVERY_ROWS,
    NOTES,
    OF_LINES,
    ORDER_ROWS,
    PROGRESS,
    RELEASES,
    ROWS,
    ListPart,
    PartChanges,
    TablesPart,
    Things,
    changes_between,
    joined_notes,
    with_changes,
)
from persistence.tables.contradictions import contradictions
from persistence.tables.table import Column

_PartKey = tuple[str, Any]
"""A part's name and a key."""
_Kept = dict[TablesPart, Things]
_CODES: _PartKey = "codes", None
_REFERENCES: list[tuple[ListPart, Column, ListPart]] = [
    (part, column, ROWS[column.refers_to[0]])
    for part in ROWS.values()
    for column in part.table.columns
    if column.refers_to and part is not DELIVERY_ROWS  # a record outlives what it names
]


def rebased(
    base: Tables, ours: Tables, theirs: Tables, is_mine: bool = False, refused: Iterable[Clash] = ()
) -> tuple[Tables, list[Clash]]:
    """Our changes to `base`, made on `theirs`. On a clash theirs stands, and what we changed with it is left out too.

    With `is_mine` ours stands wherever it can, and the clashes are those where it cannot. `refused` are the clashes of
    a `Conflict`: those changes of ours that it cannot overwrite are left out in any case.
    """
    given_up = {(clash.part, clash.key) for clash in refused if not clash.can_overwrite}
    if ours is base or (theirs is base and not given_up):
        return theirs if ours is base else ours, []
    changes = changes_between(base, ours)
    if (apart := lines.numbered_apart(ours, theirs, changes)) is not ours:
        ours, changes = apart, changes_between(base, apart)
    found = *_clashes(base, theirs, changes), *lines.clashes(base, ours, theirs, changes)
    clashes = [clash for clash in found if not (is_mine and clash.can_overwrite)]
    given_up |= {(clash.part, clash.key) for clash in clashes}
    while True:
        if given_up:
            given_up = _with_tied(given_up, _ties(base, ours, changes))
        kept = {part: {k: v for k, v in own.items() if (part.name, k) not in given_up} for part, own in changes.items()}
        joined = _joined(base, ours, theirs, kept, changes)
        broken = [*_broken_references(ours, theirs, joined, kept), *_contradictions(ours, theirs, joined, kept)]
        if not broken:
            break
        clashes += {(clash.part, clash.key): clash for clash in broken}.values()
        given_up |= {(clash.part, clash.key) for clash in broken}
    own = base if _CODES in given_up else ours
    pairs, of_pairs = distances.rebased(base.distances, own.distances, theirs.distances, is_mine)
    joined = joined if pairs is joined.distances else replace(joined, distances=pairs)
    return joined, [*_without_repeats(clashes), *of_pairs]


def _clashes(base: Tables, theirs: Tables, changes: PartChanges) -> Iterator[Clash]:
    for part, new in changes.items():
        if new and part not in (NOTES, *OF_LINES) and part.held(theirs) is not part.held(base):
            old, now = new.old, part.things(theirs, new)
            for key in (k for k in new if not (part.is_same(now[k], old[k]) or part.is_same(now[k], new[k]))):
                yield part.clash(key, new[key], now[key])


def _without_repeats(clashes: list[Clash]) -> list[Clash]:
    """A clash over a day's release, or over an order, is not told again for its lines."""
    told = {(clash.part, clash.key) for clash in clashes}
    return [each for each in clashes if each.reason or not (each.part == LINES and told >= set(each.causes))]


def _joined(base: Tables, ours: Tables, theirs: Tables, kept: _Kept, changes: PartChanges) -> Tables:
    joined, due = theirs, {}
    for part, new in ((part, new) for part, new in kept.items() if new):
        if part.held(theirs) is part.held(base) and len(new) == len(changes[part]) and isinstance(part, ListPart):
            joined = part.holding(joined, part.held(ours))
            continue
        now = part.things(theirs, new)
        due[part] = {key: thing for key, thing in new.items() if not part.is_same(thing, now[key])}
        for key in due[part] if part is NOTES else ():
            if now[key] != (old := base.remembered.get(key)):
                due[part][key] = joined_notes(old, new[key], now[key])
    return with_changes(joined, due, ours)


def _broken_references(ours: Tables, theirs: Tables, joined: Tables, kept: _Kept) -> Iterator[Clash]:
    """One has deleted what the other's rows name."""
    for part, column, target in _REFERENCES:
        if target.held(ours) is target.held(theirs):
            continue
        own, other, left = ({target.key_of(row) for row in target.held(each)} for each in (ours, theirs, joined))
        for row in part.held(joined) if (gone := (own | other) - left) else ():
            for key in gone.intersection((code,) for code in column.codes_in(row)):
                place = part.name, part.key_of(row)
                names = {"row": part.what(place[1]), "other": target.what(key)}
                if key in kept[target]:
                    clash = target.clash(key, None, target.things(theirs, [key])[key])
                    reason = msg("It cannot be deleted or renamed, since {row} names it.", **names)
                    yield replace(clash, reason=reason, causes=(place,))
                elif place[1] in kept[part]:
                    reason = msg("There is no {other} any more, which it names.", **names)
                    yield Clash(names["row"], (), "", None, reason, *place, ((target.name, key),))


def _contradictions(ours: Tables, theirs: Tables, joined: Tables, kept: _Kept) -> Iterator[Clash]:
    """Rows that are each right in their own tables, and wrong side by side."""
    for part in ORDER_ROWS, ROWS["Tanks"]:
        if part.held(joined) is not part.held(ours) and (rows := part.rows(joined, kept[part])):
            known = {each.row for each in contradictions(ours, part.table, part.rows(ours, kept[part]))}
            for row, _, reason in (each for each in contradictions(joined, part.table, rows) if each.row not in known):
                key = part.key_of(row)
                others = tuple((part.name, k) for k in map(part.key_of, part.held(theirs)) if k[0] == key[0])
                yield Clash(part.what(key), (), "", None, reason, part.name, key, others)


def _with_tied(places: set[_PartKey], ties: Iterable[tuple[_PartKey, _PartKey]]) -> set[_PartKey]:
    tied = defaultdict(list)
    for one, other in ties:
        tied[one].append(other)
        tied[other].append(one)
    found, waiting = set(places), list(places)
    while waiting:
        new = set(tied.pop(waiting.pop(), ())) - found
        found |= new
        waiting += new
    return found


def _ties(base: Tables, ours: Tables, changes: PartChanges) -> Iterator[tuple[_PartKey, _PartKey]]:
    """Our changes that stand or fall together. Half of a carrying, or of a renaming, would double an order."""
    old = {part: new.old for part, new in changes.items()}
    for part in OF_LINES:
        yield from (((part.name, line), (LINES, line)) for line in changes[part])
    for line, new in changes[CARRIED].items():
        yield from (((LINES, line), (ORDER_ROWS.name, (to.number, line[1]))) for to in (new, old[CARRIED][line]) if to)
    for day, new in changes[RELEASES].items():
        for release in filter(None, (new, old[RELEASES][day])):
            yield (RELEASES.name, day), ("released", release.plan)
            yield from (((RELEASES.name, day), (LINES, line)) for line in release.litres)
    for key, new in changes[ORDER_ROWS].items():
        orders = *(new or ()), *(old[ORDER_ROWS][key] or ())
        if len(own := set(map(line_of, orders))) == len(orders):  # it is added, deleted or moved
            yield from (((ORDER_ROWS.name, key), (LINES, line)) for line in own)
    for part, column, target in _REFERENCES:
        for key, rows in old[part].items():
            for code in (code for row in rows or () for code in column.codes_in(row)):
                if changes[target].get((code,), True) is None:
                    yield (part.name, key), (target.name, (code,))
    renamed = list(_renamed(base, ours, changes))
    yield from renamed
    # The distances go with a place's code, and the records follow any new code.
    for part in ROWS["Depots"], ROWS["Stations"]:
        yield from ((_CODES, (part.name, key)) for key, new in changes[part].items() if new is None)
    if codes := [place for place, _ in renamed if len(place[1]) == 1]:
        yield from ((_CODES, place) for place in (*codes, *((p.name, key) for p in PROGRESS for key in changes[p])))


def _renamed(base: Tables, ours: Tables, changes: PartChanges) -> Iterator[tuple[_PartKey, _PartKey]]:
    """An edited row keeps its place in the list."""
    for part in (part for part in ROWS.values() if changes[part]):
        for was, now in zip(part.held(base), part.held(ours), strict=False):
            before, after = part.key_of(was), part.key_of(now)
            if changes[part].get(before, True) is None and changes[part].old.get(after, True) is None:
                yield (part.name, before), (part.name, after)
