"""Values that contradict each other, within a row or between rows. Imports and edits are checked alike."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, NamedTuple

from domain.messages import Message, msg, sentences
from domain.model import Crew, Order, Tables, Tank, WorkDays
from domain.model.hours import DAY, EVERY_DAY
from persistence.tables.cells import CodeList, Days
from persistence.tables.columns import CREWS, ORDERS, TANKERS, TANKS
from persistence.tables.name_matching import UNKNOWN, Finder
from persistence.tables.table import Table

_UNMARK = msg("Correct one of them, or clear Together.")
_UNLISTABLE = msg("“{code}” cannot be listed under {column}. Give it a name without a semicolon or a colon.")


class Contradiction(NamedTuple):
    row: Any
    field: str  # to change
    message: Message


def row_faults(values: Mapping[str, Any]) -> Iterator[tuple[str, Message]]:
    """Where a row's values contradict each other: the field to change, and why. A value may be absent or None."""
    get = values.get
    if (get("latitude") is None) != (get("longitude") is None):
        missing = "latitude" if get("latitude") is None else "longitude"
        yield missing, msg("Only one of Latitude and Longitude is given. Give both, or neither.")
    if get("max_trips") is not None and (get("min_trips") or 0) > values["max_trips"]:
        yield "min_trips", msg("Min trips is more than Max trips. Correct one of them.")
    if get("litres") is not None and (get("min_litres") or 0) > values["litres"]:
        yield "min_litres", msg("Min litres is more than Litres. Correct one of them.")
    if get("max_litres") is not None and (get("litres") or 0) > values["max_litres"]:
        yield "max_litres", msg("Max litres is less than Litres. Correct one of them, or leave Max litres blank.")
    if get("last_date") and get("date") and values["last_date"] < values["date"]:
        yield "last_date", msg("Last date is before Date. Correct one of them, or leave Last date blank.")
    if get("capacity") and (get("reserve") or 0) >= values["capacity"]:
        yield "reserve", msg("Reserve is not below Capacity. Correct one of them.")
    if get("capacity") and (get("min_drop") or 0) >= values["capacity"]:
        yield "min_drop", msg("Min drop is not below Capacity. Correct one of them.")
    if "per_cent" in values:
        if values["last_day"] < values["first_day"]:
            yield "last_day", msg("Last day is before First day. Correct one of them.")
    elif get("first_day"):
        yield from _of_absence(values)
    highest = max((number for rule in get("carries") or () for number in rule.compartments), default=0)
    if get("compartments") and highest > len(values["compartments"]):
        text = msg("Carries names compartment {number}, but Compartments has only {count}. Correct one of them.")
        yield "carries", text.format(number=highest, count=len(values["compartments"]))


def _of_absence(values: Mapping[str, Any]) -> Iterator[tuple[str, Message]]:
    named = [field for field in ("tanker", "driver", "depot") if values.get(field)]
    if not named:
        yield "tanker", msg("It does not say who is absent. Give a Tanker, a Driver or a Depot.")
    elif len(named) > 1:
        yield named[-1], msg("It names more than one of Tanker, Driver and Depot. Give each a row of its own.")
    first, last, until = values["first_day"], values.get("last_day") or values["first_day"], values.get("until_time")
    if last < first:
        yield "last_day", msg("Last day is before First day. Correct one of them.")
    elif (
        last == first
        and (DAY if until is None else until) <= (values.get("from_time") or 0)
        and (until is not None or values.get("last_day"))
    ):
        yield "until_time", msg("Until is not after From. Correct one of them, or give a later Last day.")


def drivers_of(tables: Tables) -> set[str]:
    return ({tanker.driver for tanker in tables.tankers} | {crew.driver for crew in tables.crews}) - {""}


def unknown_driver(name: str, drivers: Collection[str]) -> Message:
    hint, remedy = Finder(dict.fromkeys(drivers, "")).hint(name), msg("Give a name as it is under Tankers or Crews.")
    return sentences(UNKNOWN.format(column=msg("Driver"), text=name), hint, remedy)


def contradictions(tables: Tables, table: Table, changed: Collection[Any]) -> Iterator[Contradiction]:
    """Those of the `changed` rows, which are among the tables'. Of two rows, the later one is blamed."""
    if table is CREWS:
        yield from _between(tables.crews, changed, lambda crew: (crew.tanker, crew.driver), _of_crews)
    elif table is ORDERS and (lines := [order for order in changed if order.together]):
        marked = [order for order in tables.orders if order.together]
        yield from _between(marked, lines, lambda order: order.number, _of_lines)
    elif table is TANKS:
        yield from _between(tables.tanks, changed, lambda tank: tank.key[:2], _of_tanks)
    elif table is TANKERS:
        for column in TANKERS.columns:
            for row in changed if isinstance(column.kind, CodeList) else ():
                if code := next(filter(CodeList.is_unlistable, column.kind.codes(getattr(row, column.field))), None):
                    yield Contradiction(row, column.field, _UNLISTABLE.format(code=code, column=column.title))


def _between(
    rows: Collection[Any],
    changed: Collection[Any],
    group_of: Callable[[Any], object],
    check: Callable[[Any, Any], tuple[str, Message] | None],
) -> Iterator[Contradiction]:
    ids, groups = set(map(id, changed)), defaultdict(list)
    for row in (row for row in rows if id(row) not in ids):
        groups[group_of(row)].append(row)
    for row in changed:
        others = groups[group_of(row)]
        if found := next(filter(None, (check(row, other) for other in others)), None):
            yield Contradiction(row, *found)
        else:
            others.append(row)


def _of_crews(crew: Crew, other: Crew) -> tuple[str, Message] | None:
    one, two = (days if days.weekdays or days.dates else WorkDays(EVERY_DAY) for days in (crew.days, other.days))
    dates = frozenset(day for day in one.dates | two.dates if day in one and day in two)
    if not (dates or one.weekdays & two.weekdays):
        return None
    days = Days().write(WorkDays(one.weekdays & two.weekdays, frozenset(sorted(dates)[:3])))
    text = msg("{driver} has another row on {tanker} for {days}. Give the two rows different Days, or delete one.")
    return "days", text.format(driver=crew.driver, tanker=crew.tanker, days=days)


def _of_tanks(tank: Tank, other: Tank) -> tuple[str, Message] | None:
    text = msg("{station} has two tanks of {product} that cannot be told apart. Give each its own name under Tank.")
    is_alike = not (tank.name and other.name) or tank.name.casefold() == other.name.casefold()
    return ("name", text.format(station=tank.station, product=tank.product)) if is_alike else None


def _of_lines(line: Order, other: Order) -> tuple[str, Message] | None:
    if line.station != other.station:
        field, text = "station", msg("It goes Together with {order}, which is for another station, {station}.")
    elif not line.is_within((other.date, other.last_day)):
        field, text = "date", msg("It goes Together with {order}, but they have no day in common.")
    elif line.one_of and line.one_of == other.one_of:
        field, text = "one_of", msg("It goes Together with {order}, but their One of lets only one be delivered.")
    else:
        return None
    return field, sentences(text.format(order=other.label, station=other.station), _UNMARK)
