"""What a column of a user's sheet can be, and which of these a header names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from typing import Any

from domain.messages import Message, msg, verbatim
from domain.model.fleet import MAX_COMPARTMENTS
from persistence.importing.layouts.day_columns import DAY_COLUMNS, day_column
from persistence.tables import cells
from persistence.tables.cells import Degrees
from persistence.tables.cells.kind import PLAIN, folded, plain
from persistence.tables.cells.units import PRICE, VOLUME, Measure, header_forms, price_unit, unit_in
from persistence.tables.columns import HISTORY, ORDERS, SALES, table_named
from persistence.tables.spellings import COLUMN_NAMES
from persistence.tables.table import Table
from resources.languages import ENGLISH, in_language, translations

CHOSEN, STRONG, WEAK, DOUBTFUL = 4, 3, 2, 1
SCALED_DEGREES = "1/100,000°"  # as in the French register
PRODUCT_LITRES = "litres of "  # and the product's name: a sheet with a column for each product
JOINED = {"address": ", ", "notes": "; "}  # several columns may make up these
_NUMBERED_COMPARTMENT = re.compile(r"(?:compartments?|comp|pots?|komor[ay]|kom|kammern?|c|k)(?:nr|no)?(\d\d?)")
_PIVOT_SUM = re.compile(r"^(?:sum of|suma z|summe von|summe -|suma -|sum -|somme de|somma di|suma de) ", re.IGNORECASE)
_THOUSANDS = r"1[ .,']?000s?|['’]?000'?s?|thousands?(?: of)?|tys\.?|tysiac\w+|tsd\.?|tausend|k(?= ?l|[)\]])"
_HUNDREDS = r"100s|100(?= ?l)|[x*×] ?100|hundreds?(?: of)?"
_MULTIPLIER = re.compile(rf"(?<![\w.,])(?:in |w )?(?:(?:[x*×] ?)?({_THOUSANDS})|{_HUNDREDS})(?=l|\W|$)")
_ANGLE = Measure(("°", 1, ""), (SCALED_DEGREES, 1e-5, ""))


@dataclass(frozen=True)
class _ScalableDegrees(Degrees):
    measure: Measure | None = _ANGLE
    unit: str = "°"

    def read(self, cell: Any, style: cells.Style = PLAIN) -> float:
        if style.unit != SCALED_DEGREES:
            return super().read(cell, style)
        return cells.Number.read(self, cell, replace(style, decimal_mark="."))


@dataclass(frozen=True)
class Role:
    name: str
    title: Message
    kind: cells.Kind
    fields: tuple[str, ...]  # of our rows, that it gives
    may_repeat: bool = False

    @cached_property
    def header(self) -> str:
        """The title in English."""
        with in_language(ENGLISH):
            return str(self.title)

    @cached_property
    def measure(self) -> Measure | None:
        return VOLUME if isinstance(self.kind, cells.Compartments) else getattr(self.kind, "measure", None)


@dataclass(frozen=True)
class Match:
    role: str
    strength: int
    unit: str = ""  # as the header states it; perhaps one that does not suit the role


@cache
def roles_of(name: str) -> dict[str, Role]:
    table = table_named(name)
    own = {c.field: Role(c.field, c.title, c.kind, (c.field,), c.field in JOINED) for c in table.columns}
    for field, kind in ((field, role.kind) for field, role in own.items()):
        if isinstance(kind, Degrees):
            own[field] = replace(own[field], kind=_ScalableDegrees(kind.most, kind.least, sides=kind.sides))
    return own | {role.name: role for role in _other_roles(table, own)}


@lru_cache(maxsize=4096)
def role_named(table: str, name: str) -> Role:
    if name.startswith(PRODUCT_LITRES):
        product = verbatim(name.removeprefix(PRODUCT_LITRES))
        return Role(name, product, roles_of(table)["litres"].kind, ("product", "litres"))
    return roles_of(table)[name]


def _other_roles(table: Table, own: dict[str, Role]) -> Iterator[Role]:
    """Columns that give several of our fields, or a part of one."""
    if "hours" in own:
        yield Role("position", msg("Position"), cells.Coordinates(), ("latitude", "longitude"))
        yield Role("opens", msg("Opens"), cells.Time(), ("hours",))
        yield Role("closes", msg("Closes"), cells.Time(), ("hours",))
        for day in DAY_COLUMNS:
            named = Message("{days:weekdays}").format(days=day)
            yield Role(day, msg("Open on {day}", day=named), cells.Hours(), ("hours",))
    if "compartments" in own:
        yield Role("compartment_size", msg("One compartment"), own["compartments"].kind, ("compartments",), True)
        yield Role("count", msg("Number of compartments"), cells.Number(MAX_COMPARTMENTS, whole=True), ())
        yield Role("baffled", msg("Baffled"), cells.YesNo(), ("unbaffled",))
    if "shift_start" in own:
        yield Role("shift", msg("Shift"), cells.Span(), ("shift_start", "shift_end"))
    if "order_date" in own:
        yield Role("station", msg("Station"), cells.Text(), ())
        yield Role("ordered", msg("Ordered litres"), cells.Text(), (), may_repeat=True)
        yield Role("planned", msg("Planned litres"), cells.Text(), (), may_repeat=True)
        yield Role("ticket", msg("Ticket number"), cells.Text(), ())
    elif table is SALES:
        yield Role("litres_on", msg("Litres on this date"), own["litres"].kind, ("date", "litres"), may_repeat=True)
    elif table is ORDERS:
        yield Role("station_name", msg("Station's name"), cells.Code(), ("station",))
        yield Role("litres_on", msg("Litres on this date"), own["litres"].kind, ("date", "litres"), may_repeat=True)
        yield Role("window", msg("Window"), cells.Window(), ("window_from", "window_to"))
        yield Role("urgent", msg("Urgent, yes or no"), cells.YesNo(), ("priority",))
        yield Role("cancelled", msg("Cancelled"), cells.Text(), (), may_repeat=True)
        yield Role("confirmed", msg("Confirmed"), cells.Text(), (), may_repeat=True)
        yield Role("line", msg("Line number"), cells.Text(), ())
    if "litres" in own:
        yield Role("unit", msg("Unit"), cells.Text(), ())
    if "litres" in own and table not in HISTORY:
        yield Role("status", msg("Status"), cells.Text(), ())
    if "from_time" in own:
        yield Role("day", msg("Only day"), cells.Date(), ("first_day", "last_day"))
    if ("litres" in own and table not in HISTORY) or "compartments" in own:
        yield Role("compartment", msg("Compartment number"), cells.Text(), ())
    if "km" in own:
        km, time = own["km"].kind, own["minutes"].kind
        yield Role("km_to", msg("km to this place"), km, ("target", "km"), may_repeat=True)
        yield Role("minutes_to", msg("Time to this place"), time, ("target", "minutes"), may_repeat=True)
    if "objective" in own:
        yield Role("setting", msg("Setting"), cells.Text(), ())
        yield Role("value", msg("Value"), cells.Text(), ())
        yield Role("value_unit", msg("Unit"), cells.Text(), ())


# The headers of the printed list of deliveries that are read, and are not a role's title.
_OF_PRINTED_LIST = msg("Delivered litres"), msg("State"), msg("Comp."), msg("Arrives")
_LEAST_TRANSLATED = 12  # letters; a short word is too vague, as Razem is both Together and a total


@cache
def _spellings(table: str) -> dict[str, tuple[str, int]]:
    """With each role's title in every language, unless offices mean something else by it."""
    found: dict[str, tuple[str, int]] = {}
    for role, text in COLUMN_NAMES[table].items():
        for words, strength in zip(text.split("|"), (STRONG, WEAK), strict=False):
            found |= {word.rstrip("?"): (role, DOUBTFUL if "?" in word else strength) for word in words.split()}
    named = (role for role in roles_of(table).values() if not role.name.endswith("_to") or role.name == "window_to")
    titles = {role.name: role.title for role in named}
    found |= {plain(roles_of(table)[name].header): (name, STRONG) for name in titles}
    shown = [(title, (name, STRONG)) for name, title in titles.items()]
    if table == "Deliveries":
        shown += [(header, found[plain(header.english)]) for header in _OF_PRINTED_LIST]
    translated = {plain(text): meaning for title, meaning in shown for text in translations(title)}
    least = 0 if table == "Deliveries" else _LEAST_TRANSLATED  # its printed list must be read again
    return {key: meaning for key, meaning in translated.items() if len(key) >= least} | found


def bare_header(header: str) -> str:
    """Without a pivot table's “Sum of”, or a path such as “forecourts.location.” before it."""
    return re.sub(r"^(?:[A-Za-z_]{5,}\.)+(?=[a-z]\w+$)", "", _PIVOT_SUM.sub("", header))


def without_multiplier(header: str) -> str:
    rest, count = _MULTIPLIER.subn(" ", folded(header))
    return re.sub(r"[(\[]\W*[)\]]", "", rest).strip(" ,/") if count else header


def stated_unit(header: str, measure: Measure | None) -> str:
    """A header's unit, with any multiplier: thousands of litres are m³. One such as “1000 US gal” suits no column."""
    if measure is PRICE:
        return price_unit(header)
    found = _MULTIPLIER.search(folded(header)) if measure is VOLUME else None
    if not found:
        return unit_in(header, measure)
    unit, times = max(unit for _, unit in header_forms(without_multiplier(header))), 1000 if found[1] else 100
    return {1000: "m³", 100: "hl"}[times] if VOLUME.unit_named(unit or "l") == "l" else f"{times} {unit}"


@lru_cache(maxsize=16384)
def match_header(table: str, header: str) -> Match | None:
    roles, spellings = roles_of(table), _spellings(table)
    rest = without_multiplier(bare_header(header))
    for key, unit in *header_forms(header), *header_forms(rest):
        role, strength = spellings.get(key, ("", 0))
        if "compartment_size" in roles and _NUMBERED_COMPARTMENT.fullmatch(key):
            role, strength = "compartment_size", STRONG
        elif unit and not key:  # "m3", "Miles" or "Hours" alone
            main = (roles[name] for name in ("litres", "km", "minutes") if name in roles)
            role, strength = next((r.name for r in main if r.measure and r.measure.unit_named(unit)), ""), STRONG
        if role:
            measure = roles[role].measure
            unit = "" if measure in (None, PRICE) else unit
            return Match(role, strength, stated_unit(bare_header(header), measure) or unit)
    return Match(day, WEAK) if "hours" in roles and (day := day_column(header)) else None
