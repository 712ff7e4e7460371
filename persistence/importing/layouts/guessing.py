"""Works out which table a sheet is, by trying it as each."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from pathlib import PurePath

from domain.messages import msg
from persistence.importing.layouts import grid
from persistence.importing.layouts.by_content import by_content, matrix_layout
from persistence.importing.layouts.column_guessing import Assigned, Guess, best_guess, layout_of, refined, samples
from persistence.importing.layouts.columns import stock_columns
from persistence.importing.layouts.columns.column_sample import ColumnSample, words_of
from persistence.importing.layouts.columns.record_columns import Verdict, are_absences, verdict_on
from persistence.importing.layouts.layout import Layout
from persistence.importing.layouts.roles import PRODUCT_LITRES, STRONG, match_header
from persistence.importing.layouts.table_signs import LINKING, RECORDS, REQUIRED, STOCK, named_table
from persistence.readers.sheet import Sheet
from persistence.tables.cells.kind import either
from persistence.tables.columns import HISTORY_NAMES, SETTINGS, table_named
from persistence.tables.name_matching import NameIndex
from persistence.tables.spellings import TABLE_NAMES

_UNSURE = {
    Verdict.PLANNED: msg(
        "This is a list of planned stops, with no column of delivered litres. Add a column “Delivered litres” and fill "
        "it in, or say what its litres are{option:option}."
    ),
    Verdict.EITHER: msg("This may be a list of orders, or of what was delivered. Say which it holds{option:option}."),
}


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
    found = (best_guess(sheet, known, each, worded, assigned) for each in ([table] if table else REQUIRED))
    guesses = [refined(sheet, known, guess) for each in found for guess in each]
    for linking in (guess for guess in guesses if guess.table in LINKING and not table):
        if _is_linking(sheet, linking, guesses, linking.table in (likely, named)):
            return layout_of(sheet, known, linking)
    guesses = [guess for guess in guesses if table or guess.table not in LINKING]
    orders = next((guess for guess in guesses if guess.table == "Orders"), None)
    guesses = [guess for guess in guesses if not (orders and _is_outweighed(sheet, guess, orders))]
    fitting = [guess for guess in guesses if guess.fits and _is_plausible(sheet, guess)]
    if table in ("", "Distances") and not fitting and (matrix := matrix_layout(sheet, known, rows)):
        return matrix
    if len(fitting) > 1 and any(_is_surely_orders(guess) for guess in fitting):
        fitting = list(filter(_is_surely_orders, fitting))
    own = table or (named if is_named_so and named not in LINKING else "")
    if fitting:
        return layout_of(sheet, known, max(fitting, key=lambda t: (t.table == named, *_rank_table(sheet, known, t))))
    if own == "Settings" and (settings := by_content(sheet, known, own, row)).roles.count("value"):
        return settings
    if guess := next((guess for guess in guesses if guess.table == own and (row or guess.roles != {"products"})), None):
        return layout_of(sheet, known, guess)
    partials = (t for t in guesses if len(t.roles) >= 3 or (t is orders and {"station", "date"} <= t.roles))
    if partial := max(partials, key=lambda guess: guess.score, default=None):
        return layout_of(sheet, known, partial)
    return by_content(sheet, known, table, row) if table else Layout(own, rows[0] if own and rows else 0)


def _as_stock(sheet: Sheet, known: NameIndex, rows: Sequence[int], assigned: Assigned, likely: str) -> Layout | None:
    """If it is about tanks, or may be and must be asked about."""
    named, is_named_so = named_table(sheet)
    if is_named_so and sheet.name and named not in STOCK:
        return None
    found = []
    for guess in (guess for table in STOCK for guess in best_guess(sheet, known, table, rows, assigned)):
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
        layout = layout_of(sheet, known, best[4])
        if other := {named, likely} & {"Orders", "Deliveries"} if not best[3] else None:
            return _with_stock_asked(sheet, layout, (layout.table, *sorted(other)))
        return layout
    for guess in (each[4] for each in found if each[4].fits and each[4].table in HISTORY_NAMES):
        is_of_tanks = "tank" in guess.roles or "litres_on" in guess.roles
        if known.has_tanks and is_of_tanks and not {named, likely} & {"Orders", "Deliveries"}:
            return _with_stock_asked(sheet, layout_of(sheet, known, guess), (*HISTORY_NAMES, "Orders"))
    return None


def _with_stock_asked(sheet: Sheet, layout: Layout, tables: Sequence[str]) -> Layout:
    name = f"{sheet.name}=" * bool(sheet.name)
    option = either(f'--table "{name}{table}"' for table in tables)
    question = msg("This may hold {tables}. Say which{option:option}.", option=option)
    return replace(layout, table_question=question.format(tables=either(table_named(each).title for each in tables)))


def _as_records(sheet: Sheet, known: NameIndex, rows: Sequence[int], assigned: Assigned, likely: str) -> Layout | None:
    """If it is Deliveries or Absences, or may be the former and must be asked about."""
    named, is_named_so = named_table(sheet)
    for table in RECORDS if not (is_named_so and sheet.name) or named in RECORDS else ():
        for guess in (refined(sheet, known, each) for each in best_guess(sheet, known, table, rows, assigned)):
            columns = samples(sheet, guess)
            if table == "Absences":
                if are_absences(columns, table in (named, likely)):
                    return layout_of(sheet, known, guess)
            elif (
                verdict := verdict_on(columns, known, likely if likely == "Orders" else named, likely == table)
            ) is not Verdict.OTHER:
                return with_table_asked(sheet, layout_of(sheet, known, guess), verdict)
    return None


def with_table_asked(sheet: Sheet, layout: Layout, verdict: Verdict = Verdict.EITHER) -> Layout:
    question, name = _UNSURE.get(verdict), f"{sheet.name}=" * bool(sheet.name)
    option = either(f'--table "{name}{table}"' for table in ("Deliveries", "Orders"))
    return replace(layout, table_question=question and question.format(option=option))


def _is_numeric(cells: Sequence[object]) -> bool:
    """A matrix's rows are long, and take seconds to try as headers."""
    return len(cells) > 40 and not any(re.search(r"[^\W\d]{2}", grid.shown(cell)) for cell in cells[3:])


def _is_linking(sheet: Sheet, guess: Guess, guesses: Sequence[Guess], is_likely: bool) -> bool:
    """Whether the sheet is Supply or Crews, as this guess has it."""
    named, is_named_so = named_table(sheet)
    others = {  # what other tables would read, in the columns that this one would not
        match.role
        for other in guesses
        for own, match in zip_longest(guess.matches, other.matches)
        if other.table not in (*LINKING, "Settings", "Distances") and match and not (own and own.role)
        if match.strength >= STRONG or match.role in ("station", "compartments")
    }
    if others & {"station", "latitude", "position", "compartments", "compartment_size"}:
        return False
    if is_named_so and named not in LINKING:
        return False
    if named == guess.table and is_named_so:  # so a column that it lacks is reported
        return guess.fits or not any(other.fits for other in guesses if other.table in ("Orders", *LINKING))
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


def _is_outweighed(sheet: Sheet, guess: Guess, orders: Guess) -> bool:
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
    is_firm = bool(firm & {*REQUIRED[guess.table][-1].split(), "closes"} - {"address", "driver", "compartment"})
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


def _is_surely_orders(guess: Guess) -> bool:
    return guess.table == "Orders" and bool(guess.roles & {"date", "product", "number"})


def _is_plausible(sheet: Sheet, guess: Guess) -> bool:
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


def _has_prices(sheet: Sheet, guess: Guess) -> bool:
    fuels = (at for at, match in enumerate(guess.matches) if match and match.role.startswith(PRODUCT_LITRES))
    cells = [grid.shown(cell) for at in fuels for cell in grid.sample(sheet, guess.row, at, 20)]
    return sum(bool(re.fullmatch(r"\d[.,]\d\d[1-9]?|1\d\d[.,]\d+", cell)) for cell in cells) > len(cells) / 2


def _rank_table(sheet: Sheet, known: NameIndex, guess: Guess) -> tuple[bool, bool, float]:
    """Stations and depots have much the same columns. A Station column settles it, or else codes that are stored."""
    is_named = any(match and match.role == "code" and match.strength >= STRONG for match in guess.matches)
    codes = _codes(sheet, guess) if guess.table == "Depots" else []
    are_depots = bool(codes) and all(code in known.depots.names for code in codes)
    return is_named and guess.table in ("Stations", "Tankers"), are_depots, guess.score


def _codes(sheet: Sheet, guess: Guess) -> list[str]:
    columns = [(m.strength, -at) for at, m in enumerate(guess.matches) if m and m.role == "code"]
    return list(map(grid.shown, grid.sample(sheet, guess.row, -max(columns)[1]))) if columns else []
