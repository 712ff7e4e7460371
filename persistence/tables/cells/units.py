"""Units of measure, and the ways in which people write them in cells and headers."""

import re
from functools import lru_cache

from persistence.tables.cells.kind import folded, plain

_US_GALLON, _MILE = 3.785411784, 1.609344


def unit_key(text: str) -> str:
    return re.sub(r"[\s.^_]+", "", re.sub(r"\b(per|na|pro)\b", "/", folded(text)))


class Measure:
    def __init__(self, *units: tuple[str, float, str]) -> None:
        """Each unit's name, its size in the first unit, and its other spellings."""
        self.units = {name: size for name, size, _ in units}
        self._names = {key: name for name, _, others in units for key in (unit_key(name), *others.split())}

    def unit_named(self, text: str) -> str | None:
        return self._names.get(unit_key(text))

    def size(self, unit: str) -> float:
        return self.units[unit]


VOLUME = Measure(
    ("l", 1, "lt ltr ltrs lit litre litres liter liters litr litry litrow litrach litern dm3 l15 l15c"),
    ("m³", 1000, "cbm cum kl cubicmetres cubicmeters cubicmetre cubicmeter kubikmeter kubik kubiki kubikow tys tsd "
     "metryszescienne tysl tyslitrow tsdl tsdliter 000l '000l 1000l x1000l thousandlitres thousandliters"),
    ("hl", 100, "hectolitres hektoliter hektolitry"),
    ("US gal", _US_GALLON, "gal gals gallon gallons usg usgals usgallon usgallons galus gallonsus galony gallonen"),
    ("UK gal", 4.54609, "impgal impgallons imperialgallon imperialgallons ukgallon ukgallons galuk gallonsuk "
     "galimp gallonsimp gallonsimperial"),
)  # fmt: skip
LENGTH = Measure(
    ("km", 1, "kms kilometre kilometres kilometer kilometers kilometry kilometrow"),
    ("miles", _MILE, "mi mile mil meilen"),
    ("m", 0.001, "metre metres meter meters metry metrow"),
)
TIME = Measure(
    ("min", 1, "mins minute minutes minuty minut minutach minuten m '"),
    ("h", 60, "hr hrs hour hours godz godzina godziny godzin godzinach g std stunde stunden"),
    ("s", 1 / 60, "sec secs second seconds sek sekundy sekund sekunden"),
)
WEIGHT = Measure(
    ("kg", 1, "kgs kilogram kilograms kilogramy kilogramm"),
    ("t", 1000, "to tonne tonnes ton tons tony tonnen"),
    ("lb", 0.45359237, "lbs pounds"),
)
DENSITY = Measure(("kg/l", 1, "kg/dm3 g/cm3 g/ml t/m3 kg/litre kg/liter"), ("kg/m³", 0.001, "g/l"))
FLOW = Measure(
    ("l/min", 1, "lpm litres/min liters/min litres/minute"),
    ("l/h", 1 / 60, "lph l/godz litres/hour"),
    ("m³/h", 1000 / 60, "cbm/h m3/godz"),
    ("m³/min", 1000, ""),
    ("US gal/min", _US_GALLON, "gpm gal/min"),
)
SPEED = Measure(("km/h", 1, "kmh kph km/godz"), ("mph", _MILE, "mi/h"))
CONSUMPTION = Measure(("l/100km", 1, "l/100 litres/100km"))
PRICE = Measure(
    ("/l", 1, "/litre /liter /litr /ltr zalitr jeliter"),
    ("/m³", 0.001, "/cbm /1000l zam3 jem3"),
    ("/100 l", 0.01, "/hl je100l ct/l cent/l c/l gr/l p/l ppl"),  # which is cents a litre too
)
MEASURES = VOLUME, LENGTH, TIME, WEIGHT, DENSITY, FLOW, SPEED, CONSUMPTION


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


def price_unit(header: str) -> str:
    """Of “Cena [zł/m³]” or “Preis je 100 l”, whatever the currency."""
    text = folded(header)
    if re.search(r"100 ?l|\b(?:hl|ct|cents?|gr|pence|ppl)\b|\b[cp]/l", text):
        return "/100 l"
    if re.search(r"m\^?3|cbm|1[ .,]?000 ?l", text):
        return "/m³"
    other = re.search(r"(?:/|\b(?:per|pro|je|za) ) ?(t|to|tonnen?|tone?|kg|gal\w*)\b", text)
    return f"/{other[1]}" if other else ""


GALLONS = "gallons"
"""Of a kind that is not stated."""


def volume_named_in(text: str) -> str:
    """The unit that a heading or a header mentions, in full."""
    words = re.sub(r"[\W_]+", " ", folded(text).replace(".", ""))
    if re.search(r"\b(?:us|uk|imp|imperial)?(?:gals?|gallons?|gallonen|galon\w*)\b|\busg\b", words):
        kinds = {
            "US gal": r"us ?g(?:al\w*)?|gal\w* us",
            "UK gal": r"(?:uk|imp\w*) ?gal\w*|gal\w* (?:uk|imp\w*)|imperial",
        }
        found = [unit for unit, form in kinds.items() if re.search(rf"\b(?:{form})\b", words)]
        return found[0] if len(found) == 1 else GALLONS
    return "l" if re.search(r"\b(?:litres|liters?|litern|litry|litrach|ltrs?)\b", words) else ""
