"""What a number means under its Excel format: a date, a time, a code such as 007, or an amount with a unit."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import lru_cache, partial
from typing import Any

Converter = Callable[[Any], Any]

# The formats that a file names only by number. Just their kind matters.
BUILT_IN = {
    **dict.fromkeys((14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58), "yyyy-mm-dd"),
    **dict.fromkeys((18, 19, 20, 21, 32, 33, 45, 47), "h:mm:ss"),
    22: "yyyy-mm-dd h:mm",
    46: "[h]:mm:ss",
}
_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|am/pm|a/p|.', re.IGNORECASE | re.DOTALL)
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]")
_DIGITS = ("0", "#", "?", "general")
_CURRENCIES = {"zł", "zl", "pln", "eur", "euro", "usd", "gbp", "chf", "czk", "kč", "kr", "ft", "dm", "lei", "р", "руб"}
_DAY = 86_400


@lru_cache(maxsize=1024)
def converter_for(code: str, is_1904: bool) -> Converter | None:
    """None if the format leaves a number a number."""
    tokens = _TOKEN.findall(code)
    if ";" in tokens:
        tokens = tokens[: tokens.index(";")]
    keys = [token.lower() for token in tokens]
    if any(_ELAPSED.fullmatch(key) for key in keys):
        return _duration
    places = [at for at, key in enumerate(keys) if key in _DIGITS]
    if not places or "ss.0" in "".join(keys):
        has_time = "h" in keys or "s" in keys
        has_date = "d" in keys or "y" in keys or ("m" in keys and not has_time)
        return partial(_moment, has_date, has_time, is_1904) if has_date or has_time else None
    if "%" in keys or any(key.startswith(("[<", "[>", "[=")) for key in keys):
        return None
    first, after = places[0], places[-1] + 1
    scale = 1
    while keys[after : after + 1] == [","]:  # 0.0, "m³" shows litres as cubic metres
        scale, after = scale * 1000, after + 1
    before, suffix = _literal(tokens[:first]).strip(), _literal(tokens[after:]).strip()
    if {before.lower().rstrip("."), suffix.lower().rstrip(".")} & _CURRENCIES:
        return None
    if _has_letter(suffix) and not before:
        return partial(_with_unit, suffix, scale)
    body = keys[first:after]
    if {".", ",", "#", "?", "general", "e"}.isdisjoint(body) and (len(places) > 1 or _has_letter(before)):
        pieces = ["0" if token == "0" else _literal([token]) for token in tokens]
        return partial(_code, pieces, places) if "".join(pieces[first:after]) != "0 000" else None
    return None


def time_of_day(days: float) -> Any:
    return _moment(False, True, False, days)


def _literal(tokens: list[str]) -> str:
    return "".join(
        token[1:-1] if token[0] == '"' else token[1:] if token[0] == "\\" else token
        for token in tokens
        if token[0] not in "[_*"
    )


def _has_letter(text: str) -> bool:
    return any(map(str.isalpha, text))


def _duration(value: float) -> Any:
    return timedelta(seconds=round(value * _DAY)) if abs(value) < 3e6 else value


def _moment(has_date: bool, has_time: bool, is_1904: bool, value: float) -> Any:
    if not 0 <= value < 2_957_000:  # Excel shows ##### for these
        return value
    span = timedelta(seconds=round(value * _DAY))
    if has_time and span.days == 0:
        return (datetime.min + span).time()
    if has_time and span.days < (2 if has_date else 366):  # 24:00 is stored as the first day of the calendar
        return span
    if span.days == 0:
        return value
    # Excel counts a 29 February 1900 that never was.
    start = datetime(1904, 1, 1) if is_1904 else datetime(1899, 12, 30 if span.days >= 60 else 31)
    return start + span if has_time or span.seconds else (start + span).date()


def _with_unit(unit: str, scale: int, value: float) -> str:
    digits = f"{value / scale:.9f}".rstrip("0").rstrip(".")
    if len(digits.partition(".")[2]) == 3:  # 1.250 could be taken for 1250
        digits += "0"
    return f"{digits} {unit}"


def _code(pieces: list[str], places: list[int], value: float) -> Any:
    if value < 0 or value != int(value):
        return value
    digits, shown = str(int(value)).zfill(len(places)), pieces.copy()
    for at in reversed(places[1:]):
        digits, shown[at] = digits[:-1], digits[-1]
    shown[places[0]] = digits
    return "".join(shown).strip()
