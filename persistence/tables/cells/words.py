"""Text, codes, and choices among a few words."""

import datetime as dt
import re
import unicodedata
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from domain.choice_names import choice_message
from domain.messages import msg
from persistence.tables.cells.kind import PLAIN, BadCell, Kind, Style, folded, plain
from resources.languages import available, find_language, translations

_PLACEHOLDER = re.compile(r"[-_.?*/\s]+|x{2,}|n[/.]?a\.?|n/d|b[/.]?d\.?|k\.? ?a\.|none|null|nil|brak|keine?|tb[adc]")
_YES = {"yes", "y", "true", "1", "x", "✓", "✔", "☑", "+", "tak", "t", "prawda", "ja", "j", "wahr"}
_NO = {"no", "n", "false", "0", "☐", "nie", "falsz", "nein", "falsch", "f"}
EVERY = {"all", "any", "wszystkie", "dowolna", "dowolne", "alle"}
_CHOICES = {
    "urgent": "high highest rush asap critical emergency express priority must pilne pilny pilna pilnie wysoki wysoka "
    "priorytet priorytetowe dringend eilig eilt hoch sofort",
    "normal": "medium standard regular usual default routine normalny normalna normalne zwykly zwykla zwykle sredni "
    "standardowy standardowe mittel",
    "optional": "opt filler topup opcjonalny opcjonalna opcjonalne opcjonalnie opcja wahlweise fakultativ",
    "cost": "costs lowestcost koszt koszty kosten",
    "distance": "km fewestkm kilometres odleglosc dystans entfernung strecke distanz",
    "fuel": "leastfuel paliwo kraftstoff verbrauch",
    "trips": "fewesttrips kursy trasy touren fahrten",
    "tankers": "fewesttankers vehicles trucks cysterny pojazdy fahrzeuge tankwagen",
}
# An order of low priority must still be delivered, which an optional one need not be.
_LOW = {"low", "niski", "niska", "niedrig", "gering"}
_COUNTRIES = dict.fromkeys(("poland", "polska", "polen"), "PL") | {"uk": "GB"}
_COUNTRIES |= dict.fromkeys(("germany", "niemcy", "deutschland"), "DE")
_LANGUAGES = {"en": "eng gb angielski englisch", "pl": "pol polish polnisch", "de": "deu ger german niemiecki"}
_NOT_TEXT = msg("{cell} is not text; Excel may have changed it. Format the column as Text and retype it.")


def is_placeholder(cell: Any) -> bool:
    """What people type for "nothing", as "-" or "xxx"."""
    return isinstance(cell, str) and len(cell) < 30 and _PLACEHOLDER.fullmatch(folded(cell) or "-") is not None


class Text(Kind):
    stored_as_written = False

    def read(self, cell: Any, style: Style = PLAIN) -> str:
        if isinstance(cell, float) and cell.is_integer():
            cell = int(cell)
        if isinstance(cell, dt.datetime) and cell.time() == dt.time():
            cell = cell.date()
        return unicodedata.normalize("NFC", str(cell)).strip().strip("\u200b\ufeff")


class Code(Text):
    def read(self, cell: Any, style: Style = PLAIN) -> str:
        is_rounded = re.fullmatch(r"\d[.,]\d+E\+\d\d", str(cell)) or (isinstance(cell, float) and abs(cell) >= 1e15)
        if is_rounded or isinstance(cell, bool | dt.date | dt.time | dt.timedelta):
            raise BadCell(_NOT_TEXT)
        return re.sub(r"[\s\u200b\ufeff]+", " ", super().read(cell))


class Codes(Kind):
    def read(self, cell: Any, style: Style = PLAIN) -> tuple[str, ...]:
        text = Code().read(re.sub(r"[\r\n]+", ";", cell) if isinstance(cell, str) else cell)
        if plain(text) in EVERY:
            return ()
        return self.restore(text if ";" in text else re.sub(r"[,|]", ";", text))

    def write(self, value: tuple[str, ...]) -> str:
        is_misread = len(value) == 1 and self.read(value[0]) != value
        return "; ".join(value) + ";" * is_misread

    def restore(self, stored: str) -> tuple[str, ...]:
        return tuple(part.strip() for part in stored.split(";") if part.strip())


class YesNo(Kind):
    stored_as_written = False

    def read(self, cell: Any, style: Style = PLAIN) -> bool:
        word = folded(Text().read(cell)).rstrip(".!")
        if word not in _YES | _NO:
            raise BadCell(msg("{cell} is neither yes nor no. Type one of the two."))
        return word in _YES

    def write(self, value: bool) -> str:
        return "yes" if value else "no"


@dataclass(frozen=True)
class Choice(Kind):
    options: type[StrEnum]

    def read(self, cell: Any, style: Style = PLAIN) -> StrEnum:
        word = "normal" if plain(cell) in _LOW else plain(cell)
        for option in self.options:
            if word == plain(option.value) or word in _CHOICES.get(option.value, "").split():
                return option
        for option in self.options:  # as the window shows it
            if word in map(plain, translations(choice_message(option.value))):
                return option
        raise BadCell(msg("{cell} is not known. Use one of: {options}.", options=tuple(map(str, self.options))))

    def write(self, value: StrEnum) -> str:
        return value.value


class Language(Text):
    """One that there is a catalogue for, by its code or its name."""

    def read(self, cell: Any, style: Style = PLAIN) -> str:
        named = (code for code, names in _LANGUAGES.items() if plain(cell) in names.split())
        if code := find_language(next(named, super().read(cell))):
            return code
        cause = msg("TankRoute has no translation into {cell}. Use one of {codes}, or leave it blank.")
        raise BadCell(cause.format(codes=available()))


class Country(Text):
    """One whose public holidays are known, as PL, or DE-BY with its region."""

    def read(self, cell: Any, style: Style = PLAIN) -> str:
        import holidays  # which takes a while

        text = _COUNTRIES.get(plain(cell)) or re.sub(r"[\s_/–-]+", "-", super().read(cell))
        code, _, region = text.partition("-")
        try:
            regions = holidays.country_holidays(code.upper()).subdivisions if len(code) == 2 else None
        except NotImplementedError:
            regions = None
        if regions is None:
            raise BadCell(msg("{cell} is not a known country. Give its two letters, as PL, or DE-BY with a region."))
        if found := next((each for each in regions if each.upper() == region.upper()), ""):
            return f"{code.upper()}-{found}"
        if region:
            hint = msg("Give the country alone, or with one of: {regions}.", regions=regions)
            hint = hint if regions else msg("Give the country alone.")
            raise BadCell(msg("{cell} names a region that is not known. {hint}", hint=hint))
        return code.upper()
