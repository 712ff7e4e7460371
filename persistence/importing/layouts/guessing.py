"""Works out which table a sheet is, where its headers are, and what each column holds."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import PurePath

from domain.messages import Message, msg, verbatim
from persistence.importing.layouts import grid
from persistence.importing.layouts.by_content import (
    by_content,
    matrix_layout,
    refine_crews,
    refine_supply,
    refine_tankers,
)
from persistence.importing.layouts.column_sample import ColumnSample, words_of
from persistence.importing.layouts.columns import stock_columns
from persistence.importing.layouts.columns.order_columns import refine_orders
from persistence.importing.layouts.columns.place_columns import refine_places
from persistence.importing.layouts.columns.product_columns import date_column, product_column
from persistence.importing.layouts.columns.record_columns import (
    Verdict,
    are_absences,
    refine_absences,
    refine_deliveries,
    verdict_on,
)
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
from persistence.readers.sheet import Sheet
from persistence.tables.cells.kind import either, folded, plain, quoted
from persistence.tables.cells.units import GALLONS, header_forms, is_unit, volume_named_in
from persistence.tables.columns import HISTORY_NAMES, SETTINGS, table_named
from persistence.tables.name_matching import NameIndex, fuel_family
from persistence.tables.spellings import TABLE_NAMES

# For a sheet to be taken for a table without being named so, it needs one role of each group.
_ABOUT_A_PLACE = "latitude position address hours opens Mon Mon-Fri"
_REQUIRED = {
    "Distances": ("origin", "target", "km minutes"),
    "Orders": ("station station_name number", "litres products litres_on"),
    "Tankers": ("code", "compartments compartment_size driver payload_kg shift_start shift max_hours days"),
    "Stations": ("code name", f"{_ABOUT_A_PLACE} stop_minutes allowed"),
    "Depots": ("code name", f"{_ABOUT_A_PLACE} loading_minutes"),
    "Products": ("name", "density adr_line"),
    "Supply": ("depot", "product"),
    "Crews": ("tanker", "driver"),
    "Settings": ("setting objective fuel_price", "value detour_factor average_speed"),
}
_RECORDS = {"Deliveries": ("number", "litres planned"), "Absences": ("tanker driver depot", "first_day from_time day")}
STOCK = {
    "Sales changes": ("first_day", "per_cent"),
    "Readings": ("product tank", "litres"),
    "Sales": ("station product tank", "litres litres_on"),
    "Tanks": ("station", "product", "capacity"),
}
_LINKING = "Supply", "Crews"  # their columns are also those of other tables, so they are told apart first
_TWO_COLUMNS = msg("There are two columns for {role}: {headers:and}. Say whether to read the second{option:option}.")
_UNSURE = {
    Verdict.PLANNED: msg(
        "This is a list of planned stops, with no column of delivered litres. Add a column “Delivered litres” and fill "
        "it in, or say what its litres are{option:option}."
    ),
    Verdict.EITHER: msg("This may be a list of orders, or of what was delivered. Say which it holds{option:option}."),
}
Assigned = Callable[[str, str], Match | None]
"""What the user says that a header means in a table."""


@dataclass(frozen=True)
class _Guess:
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
        return all(self.roles & set(group.split()) for group in (_REQUIRED | _RECORDS | STOCK)[self.table])

    @property
    def score(self) -> float:
        best: dict[str, float] = {}
        for match in (m for m in self.matches if m and m.role != "bays"):  # a station's pumps go by the same words
            best[match.role] = max(best.get(match.role, 0), match.strength + 0.1 * bool(match.unit))
        return sum(best.values()) + 0.01 * sum(match.role == "compartment_size" for match in self.matches if match)


def named_table(sheet: Sheet) -> tuple[str, bool]:
    """The table that its name suggests, and whether that is all that the name says."""
    name = folded(sheet.name or PurePath(sheet.file).stem)
    if plain(name) in TABLE_NAMES["Sales changes"].split():
        return "Sales changes", True
    for text in name, folded(PurePath(sheet.file).stem):
        words = re.findall(r"[^\W\d_]+", text)
        found = [table for table, names in TABLE_NAMES.items() if set(words) & set(names.split())]
        found = [table for table in found if table not in STOCK] or [t for t in found if t != "Tanks"] or found
        if len(found := [table for table in found if table not in _LINKING] or found) == 1:
            is_numbered = found == ["Distances"] or not re.search(r"\d", text)
            return found[0], text == name and len(words) == 1 and is_numbered
    return "", False


def guess_layout(
    sheet: Sheet,
    known: NameIndex,
    table: str = "",
    row: int | None = None,
    assigned: Assigned = lambda *_: None,
    likely: str = "",
) -> Layout:
    """The table and the headers' row may be given. `likely` is a table that more than its name speaks for."""
    named, is_named_so = named_table(sheet)
    rows = grid.top_rows(sheet) if row is None else [row] * (row in sheet.rows)
    worded = [each for each in rows if row or not _is_numeric(sheet.rows[each])]
    if not table and (layout := _as_stock(sheet, known, worded, assigned, likely)):
        return layout
    named = "" if named in STOCK else named
    if not table and (layout := _as_records(sheet, known, worded, assigned, likely)):
        return layout
    named = "Orders" if named == "Deliveries" else named  # as many offices call the orders that are due
    found = (_best_guess(sheet, known, each, worded, assigned) for each in ([table] if table else _REQUIRED))
    guesses = [_refined(sheet, known, guess) for each in found for guess in each]
    for linking in (guess for guess in guesses if guess.table in _LINKING and not table):
        if _is_linking(sheet, linking, guesses, linking.table in (likely, named)):
            return _layout(sheet, known, linking)
    guesses = [guess for guess in guesses if table or guess.table not in _LINKING]
    orders = next((guess for guess in guesses if guess.table == "Orders"), None)
    guesses = [guess for guess in guesses if not (orders and _is_outweighed(sheet, guess, orders))]
    fitting = [guess for guess in guesses if guess.fits and _is_plausible(sheet, guess)]
    if table in ("", "Distances") and not fitting and (matrix := matrix_layout(sheet, known, rows)):
        return matrix
    if len(fitting) > 1 and any(_is_surely_orders(guess) for guess in fitting):
        fitting = list(filter(_is_surely_orders, fitting))
    own = table or (named if is_named_so and named not in _LINKING else "")
    if fitting:
        return _layout(sheet, known, max(fitting, key=lambda t: (t.table == named, *_rank_table(sheet, known, t))))
    if own == "Settings" and (settings := by_content(sheet, known, own, row)).roles.count("value"):
        return settings
    if guess := next((guess for guess in guesses if guess.table == own and (row or guess.roles != {"products"})), None):
        return _layout(sheet, known, guess)
    partials = (t for t in guesses if len(t.roles) >= 3 or (t is orders and {"station", "date"} <= t.roles))
    if partial := max(partials, key=lambda guess: guess.score, default=None):
        return _layout(sheet, known, partial)
    return by_content(sheet, known, table, row) if table else Layout(own, rows[0] if own and rows else 0)


def _as_stock(sheet: Sheet, known: NameIndex, rows: Sequence[int], assigned: Assigned, likely: str) -> Layout | None:
    """If it is about tanks, or may be and must be asked about."""
    named, is_named_so = named_table(sheet)
    if is_named_so and sheet.name and named not in STOCK:
        return None
    found = []
    for guess in (guess for table in STOCK for guess in _best_guess(sheet, known, table, rows, assigned)):
        headers = grid.headers(sheet, guess.row, guess.lines)
        if not stock_columns.speaks_of_orders(headers):
            roles = [match.role if match else "" for match in guess.matches] + [""] * len(headers)
            is_shown = guess.fits and stock_columns.shows_table(guess.table, headers, roles, known)
            if guess.table == "Readings" and "tank" in guess.roles and "litres" not in guess.roles:
                is_shown = sum(map(stock_columns.is_of_a_gauge, headers)) > 2  # its missing Volume is reported
            is_own_sheet = guess.table == named and is_named_so and bool(sheet.name) and "station" in guess.roles
            is_called = (guess.fits and guess.table in (named, likely)) or (is_own_sheet and len(guess.roles) > 1)
            found.append((is_called and is_named_so, is_shown and is_called, is_shown, is_called, guess))
    if best := max((each for each in found if any(each[:4])), key=lambda each: each[:4], default=None):
        layout = _layout(sheet, known, best[4])
        if other := {named, likely} & {"Orders", "Deliveries"} if not best[3] else None:
            return _with_stock_asked(sheet, layout, (layout.table, *sorted(other)))
        return layout
    for guess in (each[4] for each in found if each[4].fits and each[4].table in HISTORY_NAMES):
        is_of_tanks = "tank" in guess.roles or "litres_on" in guess.roles
        if known.has_tanks and is_of_tanks and not {named, likely} & {"Orders", "Deliveries"}:
            return _with_stock_asked(sheet, _layout(sheet, known, guess), (*HISTORY_NAMES, "Orders"))
    return None


def _with_stock_asked(sheet: Sheet, layout: Layout, tables: Sequence[str]) -> Layout:
    name = f"{sheet.name}=" * bool(sheet.name)
    option = either(verbatim(f'--table "{name}{table}"') for table in tables)
    question = msg("This may hold {tables}. Say which{option:option}.", option=option)
    return replace(layout, table_question=question.format(tables=either(table_named(each).title for each in tables)))


def _as_records(sheet: Sheet, known: NameIndex, rows: Sequence[int], assigned: Assigned, likely: str) -> Layout | None:
    """If it is Deliveries or Absences, or may be the former and must be asked about."""
    named, is_named_so = named_table(sheet)
    for table in _RECORDS if not (is_named_so and sheet.name) or named in _RECORDS else ():
        for guess in (_refined(sheet, known, each) for each in _best_guess(sheet, known, table, rows, assigned)):
            columns = _samples(sheet, guess)
            if table == "Absences":
                if are_absences(columns, table in (named, likely)):
                    return _layout(sheet, known, guess)
            elif (
                verdict := verdict_on(columns, known, likely if likely == "Orders" else named, likely == table)
            ) is not Verdict.OTHER:
                return with_table_asked(sheet, _layout(sheet, known, guess), verdict)
    return None


def with_table_asked(sheet: Sheet, layout: Layout, verdict: Verdict = Verdict.EITHER) -> Layout:
    question, name = _UNSURE.get(verdict), f"{sheet.name}=" * bool(sheet.name)
    option = f'--table "{name}Deliveries" or --table "{name}Orders"'
    return replace(layout, table_question=question and question.format(option=option))


def _best_guess(
    sheet: Sheet, known: NameIndex, table: str, rows: Sequence[int], assigned: Assigned
) -> Iterator[_Guess]:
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


def _is_numeric(cells: Sequence[object]) -> bool:
    """A matrix's rows are long, and take seconds to try as headers."""
    return len(cells) > 40 and not any(re.search(r"[^\W\d]{2}", grid.shown(cell)) for cell in cells[3:])


def _heads_data(sheet: Sheet, guess: _Guess) -> bool:
    return _is_data(list(filter(None, grid.line(sheet, guess.row + 1))))


def _is_data(texts: Sequence[str]) -> bool:
    """A second line of headers has no figures, except in a unit or a fuel, or to number compartments."""
    counted = [text for text in texts if text.isdecimal()]
    is_numbering = len(counted) > 1 and counted == [str(count) for count in range(1, len(counted) + 1)]
    return any(
        re.search(r"\d", text)
        and not (is_numbering and text in counted)
        and not (re.search(r"[^\W\d]", text) and any(unit or fuel_family(key) for key, unit in header_forms(text)))
        and not any(match_header(table, text) for table in _REQUIRED)
        for text in texts
    ) or any(re.match(r"\d[\d .,]* ?[a-z]", text) and not fuel_family(text) for text in map(folded, texts))


def _guess(
    known: NameIndex, table: str, row: int, lines: int, columns: Sequence[tuple[str, ...]], assigned: Assigned
) -> _Guess:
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
    return _Guess(table, row, lines, tuple(matches))


def _samples(sheet: Sheet, guess: _Guess) -> list[ColumnSample]:
    pairs = zip_longest(grid.headers(sheet, guess.row, guess.lines), guess.matches)
    return [ColumnSample(sheet, guess.row, at, header, match) for at, (header, match) in enumerate(pairs)]


def _refined(sheet: Sheet, known: NameIndex, guess: _Guess) -> _Guess:
    """With what the cells show."""
    columns, notes = _samples(sheet, guess), []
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


def _is_linking(sheet: Sheet, guess: _Guess, guesses: Sequence[_Guess], is_likely: bool) -> bool:
    """Whether the sheet is Supply or Crews, as this guess has it."""
    named, is_named_so = named_table(sheet)
    others = {  # what other tables would read, in the columns that this one would not
        match.role
        for other in guesses
        for own, match in zip_longest(guess.matches, other.matches)
        if other.table not in (*_LINKING, "Settings", "Distances") and match and not (own and own.role)
        if match.strength >= STRONG or match.role in ("station", "compartments")
    }
    if others & {"station", "latitude", "position", "compartments", "compartment_size"}:
        return False
    if is_named_so and named not in _LINKING:
        return False
    if named == guess.table and is_named_so:  # so a column that it lacks is reported
        return guess.fits or not any(other.fits for other in guesses if other.table in ("Orders", *_LINKING))
    names = words_of(sheet.name or PurePath(sheet.file).stem)
    if not guess.fits or is_likely or set(names) & set(TABLE_NAMES[guess.table].split()):
        return guess.fits
    if guess.table == "Supply":
        is_other = bool(others & {"number", "litres", "station_name", "density", "adr_line"})
        return not is_other and (bool(guess.roles & {"price", "daily_limit"}) or len(guess.matches) == 2)
    # A mere list of drivers has no hours and each tanker once, and a record of trips has more columns.
    at = next(at for at, match in enumerate(guess.matches) if match and match.role == "tanker")
    tankers = ColumnSample(sheet, guess.row, at, "").texts
    is_other = bool(others - {"notes", "phone", "depot", "code"}) or sum(not match for match in guess.matches) > 2
    return not is_other and (bool(guess.roles & {"shift", "shift_start"}) or len(set(tankers)) < len(tankers))


def _is_outweighed(sheet: Sheet, guess: _Guess, orders: _Guess) -> bool:
    """An order list that lacks a column has much in common with the other tables, and would overwrite their rows."""
    if guess is orders or named_table(sheet) == (guess.table, True) or not orders.roles & {"station", "station_name"}:
        return False
    signs = set()  # of orders, in the columns that the other table would not read
    for own, other in zip(orders.matches, guess.matches, strict=True):
        if own and not other and (own.role in ("product", "litres", "date") or own.strength >= STRONG):
            signs |= {own.role} & {"number", "station", "product", "litres", "date"}
    if guess.roles & {"latitude", "position"}:
        return len(signs) > 1 and bool(signs & {"number", "litres"})
    firm = {match.role for match in guess.matches if match and match.strength >= STRONG}
    is_firm = bool(firm & {*_REQUIRED[guess.table][-1].split(), "closes"} - {"address", "driver", "compartment"})
    unread = (
        ColumnSample(sheet, guess.row, at, text)
        for at, text in enumerate(grid.line(sheet, guess.row))
        if not guess.matches[at]
    )
    has_amounts = any(
        c.figures and all(f % 100 == 0 for f in c.figures) and not c.says("stock", "contact", "id") for c in unread
    )
    if guess.table in ("Stations", "Depots") and not is_firm and has_amounts:
        signs.add("litres")
    return len(signs) > is_firm + (named_table(sheet)[0] == guess.table)


def _is_surely_orders(guess: _Guess) -> bool:
    return guess.table == "Orders" and bool(guess.roles & {"date", "product", "number"})


def _is_plausible(sheet: Sheet, guess: _Guess) -> bool:
    """A list of stations may have a column for each fuel's tank or price, and one for its depot."""
    if guess.table == "Orders" and (not _is_surely_orders(guess) or _has_prices(sheet, guess)):
        places = (match_header("Stations", text) for text in grid.line(sheet, guess.row))
        return not any(match and match.role in ("latitude", "position") for match in places)
    if guess.table == "Settings" and "setting" in guess.roles and named_table(sheet)[0] != "Settings":
        at = next(at for at, match in enumerate(guess.matches) if match and match.role == "setting")
        names = (match_header("Settings", grid.shown(cell)) for cell in grid.sample(sheet, guess.row, at))
        return any(name and name.role in SETTINGS.fields for name in names)
    if guess.table == "Depots":
        codes = _codes(sheet, guess)
        return len(set(codes)) == len(codes)
    return True


def _has_prices(sheet: Sheet, guess: _Guess) -> bool:
    fuels = (at for at, match in enumerate(guess.matches) if match and match.role.startswith(PRODUCT_LITRES))
    cells = [grid.shown(cell) for at in fuels for cell in grid.sample(sheet, guess.row, at, 20)]
    return sum(bool(re.fullmatch(r"\d[.,]\d\d[1-9]?|1\d\d[.,]\d+", cell)) for cell in cells) > len(cells) / 2


def _rank_table(sheet: Sheet, known: NameIndex, guess: _Guess) -> tuple[bool, bool, float]:
    """Stations and depots have much the same columns. A Station column settles it, or else codes that are stored."""
    is_named = any(match and match.role == "code" and match.strength >= STRONG for match in guess.matches)
    codes = _codes(sheet, guess) if guess.table == "Depots" else []
    are_depots = bool(codes) and all(code in known.depots.names for code in codes)
    return is_named and guess.table in ("Stations", "Tankers"), are_depots, guess.score


def _codes(sheet: Sheet, guess: _Guess) -> list[str]:
    columns = [(m.strength, -at) for at, m in enumerate(guess.matches) if m and m.role == "code"]
    return list(map(grid.shown, grid.sample(sheet, guess.row, -max(columns)[1]))) if columns else []


def _layout(sheet: Sheet, known: NameIndex, guess: _Guess) -> Layout:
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


def _rank_column(sheet: Sheet, known: NameIndex, guess: _Guess, at: int, match: Match) -> tuple[float, ...]:
    """Of two columns for one role, the better is filled, holds known names, and is in a unit that suits."""
    cells, measure = grid.sample(sheet, guess.row, at, 50), role_named(guess.table, match.role).measure
    column = next((c for c in table_named(guess.table).columns if c.field == match.role and c.refers_to), None)
    found = sum(bool(known.among(column.refers_to).find(grid.shown(cell))) for cell in cells) if column else 0
    if match.role == "product" and not known.products.names:
        found = sum(bool(fuel_family(grid.shown(cell))) for cell in cells)
    suits = not (measure and match.unit) or match.unit in measure.units
    is_ours = bool(measure and match.unit == next(iter(measure.units)))
    return match.strength == CHOSEN, bool(cells), suits, found > len(cells) / 2, match.strength, is_ours
