"""Takes a sheet for one table, and works out where its headers are and what each column holds."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from domain.messages import Message, msg
from persistence.importing.layouts import grid
from persistence.importing.layouts.by_content import refine_crews, refine_supply, refine_tankers
from persistence.importing.layouts.columns import stock_columns
from persistence.importing.layouts.columns.column_sample import ColumnSample
from persistence.importing.layouts.columns.order_columns import refine_orders
from persistence.importing.layouts.columns.place_columns import refine_places
from persistence.importing.layouts.columns.product_columns import date_column, product_column
from persistence.importing.layouts.columns.record_columns import refine_absences, refine_deliveries
from persistence.importing.layouts.day_columns import day_among
from persistence.importing.layouts.layout import Layout, column_option
from persistence.importing.layouts.roles import (
    CHOSEN,
    DOUBTFUL,
    PRODUCT_LITRES,
    STRONG,
    WEAK,
    Match,
    match_header,
    role_named,
    stated_unit,
)
from persistence.importing.layouts.table_signs import RECORDS, REQUIRED, STOCK, named_table
from persistence.readers.sheet import Sheet
from persistence.tables.cells.kind import folded, plain, quoted
from persistence.tables.cells.units import GALLONS, header_forms, is_unit, volume_named_in
from persistence.tables.columns import HISTORY_NAMES, table_named
from persistence.tables.name_matching import NameIndex, fuel_family

_TWO_COLUMNS = msg("There are two columns for {role}: {headers:and}. Say whether to read the second{option:option}.")
Assigned = Callable[[str, str], Match | None]
"""What the user says that a header means in a table."""


@dataclass(frozen=True)
class Guess:
    table: str
    row: int
    lines: int
    matches: tuple[Match | None, ...]
    has_units: bool = False  # and nothing else, on its second line
    notes: tuple[Message, ...] = ()

    @property
    def roles(self) -> set[str]:
        return {"products" if m.role.startswith(PRODUCT_LITRES) else m.role for m in self.matches if m and m.role}

    @property
    def fits(self) -> bool:
        return all(self.roles & set(group.split()) for group in (REQUIRED | RECORDS | STOCK)[self.table])

    @property
    def score(self) -> float:
        best: dict[str, float] = {}
        for match in (m for m in self.matches if m and m.role != "bays"):  # a station's pumps go by the same words
            best[match.role] = max(best.get(match.role, 0), match.strength + 0.1 * bool(match.unit))
        return sum(best.values()) + 0.01 * sum(match.role == "compartment_size" for match in self.matches if match)


def best_guess(sheet: Sheet, known: NameIndex, table: str, rows: Sequence[int], assigned: Assigned) -> Iterator[Guess]:
    guesses = []
    for row in rows:
        lower = grid.line(sheet, row)
        guesses.append(_guess(known, table, row, 1, [(text,) for text in lower], assigned))
        if row - 1 in sheet.rows and not _is_data(list(filter(None, lower))):
            pairs = grid.two_lines(sheet, row)
            guess = _guess(known, table, row, 2, [(f"{a} {b}".strip(), b, a) for a, b in pairs], assigned)
            guesses.append(replace(guess, has_units=all(is_unit(text.strip("()[]")) for text in lower if text)))
    if table in STOCK and any(guess.fits and guess.lines == 1 for guess in guesses):  # a heading is no header
        guesses = [guess for guess in guesses if guess.lines == 1 or guess.has_units]
    # Headers further down, with data above them, are a repeat and must not win by a better spelling.
    first = next((guess for guess in guesses if guess.fits and _heads_data(sheet, guess)), None)
    guesses = [t for t in guesses if t.score and not (first and t.row > first.row + 1 and t.roles <= first.roles)]
    if guesses:
        is_orders = table in ("Orders", "Deliveries")  # whose rows always have figures
        yield max(guesses, key=lambda t: (t.fits, t.score, t.has_units, is_orders and _heads_data(sheet, t), -t.lines))


def _heads_data(sheet: Sheet, guess: Guess) -> bool:
    return _is_data(list(filter(None, grid.line(sheet, guess.row + 1))))


def _is_data(texts: Sequence[str]) -> bool:
    """A second line of headers has no figures, except in a unit or a fuel, or to number compartments."""
    counted = [text for text in texts if text.isdecimal()]
    is_numbering = len(counted) > 1 and counted == [str(count) for count in range(1, len(counted) + 1)]
    return any(
        re.search(r"\d", text)
        and not (is_numbering and text in counted)
        and not (re.search(r"[^\W\d]", text) and any(unit or fuel_family(key) for key, unit in header_forms(text)))
        and not any(match_header(table, text) for table in REQUIRED)
        for text in texts
    ) or any(re.match(r"\d[\d .,]* ?[a-z]", text) and not fuel_family(text) for text in map(folded, texts))


def _guess(
    known: NameIndex, table: str, row: int, lines: int, columns: Sequence[tuple[str, ...]], assigned: Assigned
) -> Guess:
    """Each column has the texts that may be its header, the fullest first."""
    matches = []
    for texts in columns:
        match = next(filter(None, (assigned(table, text) for text in texts[:2] if text)), None)
        match = match or (match_header(table, texts[0]) if texts[0] else None)
        lower = match_header(table, texts[1]) if texts[1:] and texts[1] else None
        if table == "Orders" and (lower is None or lower.role in ("litres", "number")):  # “Order” under “Diesel”
            match = match or product_column(known, texts)
        match = match or lower
        match = match or (match_header(table, texts[-1]) if texts[-1] else None)
        if match and match.role and not match.unit:
            match = replace(match, unit=stated_unit(texts[-1], role_named(table, match.role).measure))
        if table == "Readings" and match and match.role == "litres" and match.strength != CHOSEN:
            match = None if stock_columns.is_corrected(texts[0]) else match
        if table == "Sales" and (match is None or match.role == "litres") and date_column(texts[len(texts) > 1]):
            match = date_column(texts[len(texts) > 1])
        if table in HISTORY_NAMES and match and match.strength != CHOSEN and volume_named_in(texts[0]) == GALLONS:
            match = replace(match, unit="")  # which kind is asked, unless the heading says
        matches.append(match)
    found = [match.role for match in matches if match]
    days = (day_among(texts[len(texts) > 1], found) for texts in columns)
    matches = [Match(day, WEAK) if day else match for day, match in zip(days, matches, strict=True)]
    roles = {match.role for match in matches if match and match.strength >= STRONG}
    if table == "Sales" and "litres_on" in roles:  # a Litres column is then their sum
        matches = [None if m and m.role == "litres" else m for m in matches]
    elif {"product", "litres"} <= roles:
        matches = [None if m and m.role.startswith(PRODUCT_LITRES) else m for m in matches]
    elif any(m and m.role.startswith(PRODUCT_LITRES) for m in matches):  # a Litres column is then their sum
        matches = [None if m and m.role == "litres" else m for m in matches]
    elif table == "Orders" and lines == 1 and "product" in found and not {"date", "litres"} & set(found):
        matches = [match or date_column(texts[0]) for match, texts in zip(matches, columns, strict=True)]
    return Guess(table, row, lines, tuple(matches))


def samples(sheet: Sheet, guess: Guess) -> list[ColumnSample]:
    pairs = zip_longest(grid.headers(sheet, guess.row, guess.lines), guess.matches)
    return [ColumnSample(sheet, guess.row, at, header, match) for at, (header, match) in enumerate(pairs)]


def refined(sheet: Sheet, known: NameIndex, guess: Guess) -> Guess:
    """With what the cells show."""
    columns, notes = samples(sheet, guess), []
    if guess.table == "Orders":
        refine_orders(columns, known, grid.titles(sheet, guess.row - guess.lines + 1))
    elif guess.table == "Tankers":
        refine_tankers(columns, known)
    elif guess.table == "Deliveries":
        refine_deliveries(columns, known)
    elif guess.table == "Absences":
        refine_absences(columns)
    elif guess.table == "Supply":
        refine_supply(columns)
    elif guess.table == "Crews":
        refine_crews(columns)
    elif guess.table in ("Stations", "Depots"):
        notes = refine_places(columns, known.among((guess.table,)))
    return replace(guess, matches=tuple(column.match for column in columns), notes=tuple(notes))


def layout_of(sheet: Sheet, known: NameIndex, guess: Guess) -> Layout:
    headers, table = grid.headers(sheet, guess.row, guess.lines), table_named(guess.table)
    roles, units = [""] * len(headers), [""] * len(headers)
    notes, questions = list(guess.notes), {}
    by_role = defaultdict(list)
    for at, match in enumerate(guess.matches):
        if match and match.role and not (match.role == "compartments" and "compartment_size" in guess.roles):
            by_role[match.role].append((_rank_column(sheet, known, guess, at, match), at, match))
    for name, found in by_role.items():
        role, best = role_named(guess.table, name), max(rank for rank, *_ in found)
        are_rivals = (guess.table, name) == ("Deliveries", "litres") and not best[0]  # as at 15 °C, and as metered
        chosen = found if role.may_repeat or are_rivals else [each for each in found if each[0] == best]
        for _, at, match in chosen if role.may_repeat else chosen[:1]:
            roles[at], units[at] = name, match.unit
            if match.strength == DOUBTFUL:
                text = msg("The column “{header}” was read as {role}.", role=role.title)
                notes.append(text.format(header=headers[at] or grid.column_letter(at)))
        cells = [grid.sample(sheet, guess.row, at) for _, at, _ in chosen]
        differ, may_differ = cells[1:] != cells[:-1], name in ("product", "station", "code", "name")
        are_twins = len({plain(headers[at]) for _, at, _ in chosen}) < len(set(map(repr, cells)))
        for _, at, _ in chosen[1:] if differ and (are_twins or not may_differ) and not role.may_repeat else ():
            both = [quoted(headers[each]) for each in (chosen[0][1], at)]
            options = column_option(headers, at, "ignore", role.header)
            questions[at] = _TWO_COLUMNS.format(role=role.title, headers=both, option=options)
    taken = {match.role for match in guess.matches if match and match.strength == CHOSEN}
    dismissed = frozenset(at for at, m in enumerate(guess.matches) if m and m.role in taken and not roles[at])
    own = {plain(column.header) for column in table.columns} | {"setting", "value"}
    is_clean = named_table(sheet) == (table.name, True) and bool(sheet.name) and guess.row == 1
    is_clean = is_clean and all(plain(headers[at]) in own for at, role in enumerate(roles) if role)
    layout = Layout(guess.table, guess.row, guess.lines, tuple(roles), tuple(units))
    layout = replace(layout, called=named_table(sheet)[0])
    return replace(layout, is_clean=is_clean, notes=tuple(notes), questions=questions, dismissed=dismissed)


def _rank_column(sheet: Sheet, known: NameIndex, guess: Guess, at: int, match: Match) -> tuple[float, ...]:
    """Of two columns for one role, the better is filled, holds known names, and is in a unit that suits."""
    cells, measure = grid.sample(sheet, guess.row, at, 50), role_named(guess.table, match.role).measure
    column = next((c for c in table_named(guess.table).columns if c.field == match.role and c.refers_to), None)
    found = sum(bool(known.among(column.refers_to).find(grid.shown(cell))) for cell in cells) if column else 0
    if match.role == "product" and not known.products.names:
        found = sum(bool(fuel_family(grid.shown(cell))) for cell in cells)
    suits = not (measure and match.unit) or match.unit in measure.units
    is_ours = bool(measure and match.unit == next(iter(measure.units)))
    return match.strength == CHOSEN, bool(cells), suits, found > len(cells) / 2, match.strength, is_ours
