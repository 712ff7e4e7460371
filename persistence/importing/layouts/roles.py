"""What a column of a user's sheet can be, and how its header gives that away."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

from domain.model.fleet import MAX_COMPARTMENTS
from persistence.importing.layouts.day_columns import DAY_COLUMNS, day_column
from persistence.tables import cells
from persistence.tables.cells.kind import folded, plain
from persistence.tables.cells.units import MEASURES, VOLUME, Measure
from persistence.tables.columns import table_named
from persistence.tables.spellings import COLUMN_NAMES
from persistence.tables.table import Table

STRONG, WEAK, DOUBTFUL = 3, 2, 1
PRODUCT_LITRES = "litres of "  # and the product's name: a sheet with a column for each product
JOINED = {"address": ", ", "notes": "; "}  # several columns may make up these
_NUMBERED_COMPARTMENT = re.compile(r"(?:compartments?|comp|pots?|komor[ay]|kom|kammern?|c|k)(?:nr|no)?(\d\d?)")


@dataclass(frozen=True)
class Role:
    name: str
    title: str
    kind: cells.Kind
    fields: tuple[str, ...]  # of our rows, that it gives
    may_repeat: bool = False

    @property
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
    own = {c.field: Role(c.field, c.header, c.kind, (c.field,), c.field in JOINED) for c in table.columns}
    return own | {role.name: role for role in _other_roles(table, own)}


def role_named(table: str, name: str) -> Role:
    if name.startswith(PRODUCT_LITRES):
        return Role(name, name.removeprefix(PRODUCT_LITRES), roles_of(table)["litres"].kind, ("product", "litres"))
    return roles_of(table)[name]


def _other_roles(table: Table, own: dict[str, Role]) -> Iterator[Role]:
    """Columns that give several of our fields, or a part of one."""
    if "hours" in own:
        yield Role("position", "Position", cells.Position(), ("latitude", "longitude"))
        yield Role("opens", "Opens", cells.Time(), ("hours",))
        yield Role("closes", "Closes", cells.Time(), ("hours",))
        yield from (Role(day, f"Open on {day}", cells.Hours(), ("hours",)) for day in DAY_COLUMNS)
    if "compartments" in own:
        yield Role("compartment", "One compartment", cells.Compartments(), ("compartments",), may_repeat=True)
        yield Role("count", "Number of compartments", cells.Number(MAX_COMPARTMENTS, whole=True), ())
        yield Role("shift", "Shift", cells.Span(), ("shift_start", "shift_end"))
    if "litres" in own:
        yield Role("station_name", "Station's name", cells.Code(), ("station",))
        yield Role("litres_on", "Litres on this date", own["litres"].kind, ("date", "litres"), may_repeat=True)
        yield Role("window", "Window", cells.Span(), ("window_from", "window_to"))
        yield Role("urgent", "Urgent, yes or no", cells.YesNo(), ("priority",))
        yield Role("unit", "Unit", cells.Text(), ())
        yield Role("status", "Status", cells.Text(), ())
    if "km" in own:
        yield Role("km_to", "km to this place", own["km"].kind, ("target", "km"), may_repeat=True)
        yield Role("minutes_to", "Time to this place", own["minutes"].kind, ("target", "minutes"), may_repeat=True)
    if "objective" in own:
        yield Role("setting", "Setting", cells.Text(), ())
        yield Role("value", "Value", cells.Text(), ())
        yield Role("value_unit", "Unit", cells.Text(), ())


@cache
def _spellings(table: str) -> dict[str, tuple[str, int]]:
    found: dict[str, tuple[str, int]] = {}
    for role, text in COLUMN_NAMES[table].items():
        for words, strength in zip(text.split("|"), (STRONG, WEAK), strict=False):
            found |= {word.rstrip("?"): (role, DOUBTFUL if "?" in word else strength) for word in words.split()}
    named = (role for role in roles_of(table).values() if not role.name.endswith("_to") or role.name == "window_to")
    return found | {plain(role.title): (role.name, STRONG) for role in named}


@lru_cache(maxsize=4096)
def header_forms(header: str) -> list[tuple[str, str]]:
    """The header without case or spaces: whole, and less each part that may be a unit, with that part."""
    text = folded(header)
    brackets = [part.strip() for part in re.findall(r"[(\[]([^)\]]*)[)\]]?", text)]
    words = re.sub(r"[(\[][^)\]]*[)\]]?", " ", text).replace("_", " ").replace(",", " ").strip(" :*").split()
    unit = next((bare for part in brackets if is_unit(bare := re.sub(r"^(in|w) |,? (at |w )?15.*", "", part))), "")
    forms = [(plain(text), unit), (plain("".join(words)), unit)]
    for count in range(min(3, len(words)), 0, -1):
        for rest, part in (words[:-count], words[-count:]), (words[count:], words[:count]):
            if is_unit(tail := re.sub(r"^(in|w|/) ?", "", " ".join(part)) or "?") or is_unit(tail := " ".join(part)):
                forms.append((plain("".join(rest)), unit or tail))
    if len(words) == 1 and "/" in words[0] and is_unit(tail := words[0].partition("/")[2]):
        forms.append((plain(words[0].partition("/")[0]), tail))
    return forms


def is_unit(text: str) -> bool:
    return any(measure.unit_named(text) for measure in MEASURES)


def unit_in(header: str, measure: Measure | None) -> str:
    named = (measure.unit_named(unit) for _, unit in header_forms(header) if measure and unit)
    return next(filter(None, named), "")


@lru_cache(maxsize=16384)
def match_header(table: str, header: str) -> Match | None:
    roles, spellings = roles_of(table), _spellings(table)
    for key, unit in header_forms(header):
        role, strength = spellings.get(key, ("", 0))
        if "compartment" in roles and _NUMBERED_COMPARTMENT.fullmatch(key):
            role, strength = "compartment", STRONG
        elif unit and not key:  # "m3", "Miles" or "Hours" alone
            main = (roles[name] for name in ("litres", "km", "minutes") if name in roles)
            role, strength = next((r.name for r in main if r.measure and r.measure.unit_named(unit)), ""), STRONG
        if role:
            measure = roles[role].measure
            return Match(role, strength, unit_in(header, measure) or (unit if measure else ""))
    return Match(day, WEAK) if "hours" in roles and (day := day_column(header)) else None
