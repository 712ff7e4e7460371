"""Finds the tank that a reading or a day's sales is of. Imports and edits are checked alike."""

import re
from collections import defaultdict
from collections.abc import Iterable

from domain.messages import Message, msg, some
from domain.model import Tank, TankKey
from persistence.tables.name_matching import loose_code


class TankFinder:
    def __init__(self, tanks: Iterable[Tank]) -> None:
        self.at: dict[str, list[Tank]] = defaultdict(list)
        for tank in tanks:
            self.at[tank.station].append(tank)

    def named(self, station: str, name: str) -> list[Tank]:
        own = self.at.get(station, ()) if name else ()
        return [t for t in own if t.name == name] or [t for t in own if t.name and _number(t.name) == _number(name)]

    def find(self, station: str, product: str, name: str, may_be_all: bool) -> TankKey | tuple[str, Message]:
        """Or the field to change, and why. Sales `may_be_all` the station's tanks of the product."""
        alike = [tank for tank in self.at.get(station, ()) if product in ("", tank.product)]
        named = self.named(station, name)
        if len(found := [tank for tank in named if tank in alike]) == 1:
            return found[0].key
        if len(alike) == 1 and not named and not (name and alike[0].name):
            return alike[0].key
        if alike and product and not name and may_be_all:
            return station, product, ""
        if named and not found:
            text = msg(
                "Tank {name} at {station} holds {held}, not {product}. Correct the row, or the tank under Tanks."
            )
            text = text.format(held=named[0].product)
        elif not alike:
            text = msg("{station} has no tank of {product}. Correct the row, or add the tank under Tanks.")
            text = text if product else msg("{station} has no tanks. Correct the row, or add them under Tanks.")
        elif name and not found:
            text = msg("{station} has no tank “{name}”, only {tanks}. Correct the row, or name the tank under Tanks.")
        else:
            text = msg("It could be any of the tanks {tanks} at {station}. Give its Tank and Product.")
        labels = some(f"{tank.name} ({tank.product})" if tank.name else tank.product for tank in alike)
        return "tank" if alike else "product", text.format(station=station, product=product, name=name, tanks=labels)

    def for_order(self, station: str, product: str, name: str) -> str | Message:
        """The name as it is under Tanks, or why there is none. A station whose tanks are not kept may use any."""
        if not any(tank.product == product for tank in self.at.get(station, ())):
            return name
        return self.find(station, product, name, may_be_all=True)[-1]


def _number(name: str) -> str:
    """T1, Tank 01 and 1 are one."""
    return loose_code(re.sub(r"(?i)^(?:tank|zbiornik|zb|t|z)?[ .#-]*(?=\d+$)", "", name))
