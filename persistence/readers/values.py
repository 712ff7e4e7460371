"""Turns what a file stores for one cell into a cell of a Sheet."""

import math
import re
from collections.abc import Callable
from typing import Any

from persistence.readers.sheet import ErrorCell, Formula

# As Excel writes them in English, Polish, German and a few neighbouring languages, and as LibreOffice does.
_ERROR = re.compile(
    r"#(?:N/A|N/D!?|NV|N/B|Н/Д|NENÍ_K_DISPOZICI|GETTING_DATA|ERROR!|(?:NAME|NAZWA|NOM|NAAM|NÁZEV|ИМЯ)\?"
    r"|(?:REF|VALUE|NUM|NULL|SPILL|CALC|DIV/0|ADR|ARG|LICZBA|ZERO|DZIEL/0|ROZLANIE|OBL|BEZUG|WERT|ZAHL|ÜBERLAUF|KALK"
    r"|VALEUR|NOMBRE|WAARDE|VERW|HODNOTA|ODKAZ|ЗНАЧ|ССЫЛКА|ДЕЛ/0)!)|(?:Err|Błąd|Fehler): ?[57]\d\d"
)
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_SUM = re.compile(r"=[\s+(]*[\d.]+(?:[\s)]*\+[\s(]*[\d.]+)+[\s)]*")


def stored_text(text: str) -> str | None:
    """A workbook's text, in which control characters are spelled like _x000D_."""
    if "_x" in text:
        text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")  # joins escaped halves of an emoji
    return text if text.strip() else None


def plain_text(text: str) -> str | ErrorCell | None:
    """A cell of a format that has nothing but text."""
    bare = text.strip()
    if not bare:
        return None
    if bare[0] in "#EBF" and _ERROR.fullmatch(bare):
        return ErrorCell(bare)
    if bare[0] == "=" and len(bare) > 2 and bare[1] == bare[-1] == '"' and '"' not in bare[2:-1].replace('""', ""):
        inner = bare[2:-1].replace('""', '"')  # ="007" makes Excel keep the zeros
        return inner if inner.strip() else None
    return text


def stored_number(text: str | float, convert: Callable[[float], Any] | None) -> Any:
    """`convert` applies the cell's number format, if that changes its meaning."""
    value = float(text)
    if not math.isfinite(value):
        return ErrorCell("#NUM!")
    if value.is_integer():
        value = int(text) if isinstance(text, str) and text.isdigit() else int(value)
    return convert(value) if convert else value


def calculated(formula: str, value: Any) -> Any:
    """The formula is kept only where it says more than its result: =7000+5000 may mean two compartments."""
    return Formula(formula, value) if value is not None and _SUM.fullmatch(formula) else value
