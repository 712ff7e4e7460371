"""Units of measure, and the ways in which people write them."""

import re
from dataclasses import dataclass
from functools import cached_property

from persistence.tables.cells.kind import folded

_US_GALLON, _MILE = 3.785411784, 1.609344


def unit_key(text: str) -> str:
    return re.sub(r"[\s.^_]+", "", re.sub(r"\b(per|na|pro)\b", "/", folded(text)))


@dataclass(frozen=True, eq=False)
class Measure:
    """Each unit's name, with its size in the first unit and its other spellings."""

    units: dict[str, tuple[float, str]]

    @cached_property
    def _names(self) -> dict[str, str]:
        return {key: name for name, (_, others) in self.units.items() for key in (unit_key(name), *others.split())}

    def unit_named(self, text: str) -> str | None:
        return self._names.get(unit_key(text))

    def size(self, unit: str) -> float:
        return self.units[unit][0]


VOLUME = Measure(
    {
        "l": (1, "lt ltr ltrs lit litre litres liter liters litr litry litrow litrach litern dm3 l15 l15c"),
        "m³": (1000, "cbm cum kl cubicmetres cubicmeters cubicmetre cubicmeter kubikmeter kubik kubiki kubikow "
               "tys tsd metryszescienne tysl tyslitrow tsdl tsdliter 000l '000l 1000l x1000l "
               "thousandlitres thousandliters"),
        "hl": (100, "hectolitres hektoliter hektolitry"),
        "US gal": (_US_GALLON, "gal gals gallon gallons usg usgals usgallon usgallons galus gallonsus galony gallonen"),
        "UK gal": (4.54609, "impgal impgallons imperialgallon imperialgallons ukgallon ukgallons galuk gallonsuk "
                   "galimp gallonsimp gallonsimperial"),
    }
)  # fmt: skip
LENGTH = Measure(
    {
        "km": (1, "kms kilometre kilometres kilometer kilometers kilometry kilometrow"),
        "miles": (_MILE, "mi mile mil meilen"),
        "m": (0.001, "metre metres meter meters metry metrow"),
    }
)
TIME = Measure(
    {
        "min": (1, "mins minute minutes minuty minut minutach minuten m '"),
        "h": (60, "hr hrs hour hours godz godzina godziny godzin godzinach g std stunde stunden"),
        "s": (1 / 60, "sec secs second seconds sek sekundy sekund sekunden"),
    }
)
WEIGHT = Measure(
    {
        "kg": (1, "kgs kilogram kilograms kilogramy kilogramm"),
        "t": (1000, "to tonne tonnes ton tons tony tonnen"),
        "lb": (0.45359237, "lbs pounds"),
    }
)
DENSITY = Measure({"kg/l": (1, "kg/dm3 g/cm3 g/ml t/m3 kg/litre kg/liter"), "kg/m³": (0.001, "g/l")})
FLOW = Measure(
    {
        "l/min": (1, "lpm litres/min liters/min litres/minute"),
        "l/h": (1 / 60, "lph l/godz litres/hour"),
        "m³/h": (1000 / 60, "cbm/h m3/godz"),
        "m³/min": (1000, ""),
        "US gal/min": (_US_GALLON, "gpm gal/min"),
    }
)
SPEED = Measure({"km/h": (1, "kmh kph km/godz"), "mph": (_MILE, "mi/h")})
THIRST = Measure({"l/100km": (1, "l/100 litres/100km")})
MEASURES = VOLUME, LENGTH, TIME, WEIGHT, DENSITY, FLOW, SPEED, THIRST
