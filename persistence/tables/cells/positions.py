"""Latitudes and longitudes, in decimals or in degrees and minutes."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from domain.messages import msg
from persistence.tables.cells.kind import PLAIN, BadCell, Kind, Style
from persistence.tables.cells.numbers import Number

_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"([NSEWO])?\s*([-−–+])?\s*({_PART})\s*(?:(?:[°º˚*:\s]|ST\.?|DEG)\s*(?:({_PART})\s*(?:['′’´:\s]\s*(?:({_PART})"
    r"\s*(?:\"|″|”|''|′′|’’)?)?)?)?)?\s*([NSEWO])?"
)


@dataclass(frozen=True)
class Degrees(Number):
    sides: str = "NS"  # the positive one first

    def read(self, cell: Any, style: Style = PLAIN) -> float:
        if not isinstance(cell, str):
            return super().read(cell)
        if re.fullmatch(r"-?\d[.,]\d+E[-+]\d\d", cell.strip().upper()):
            return super().read(float(cell.replace(",", ".")))
        match = _ANGLE.fullmatch(cell.strip().upper())
        if not match or (match[1] and match[6]):
            raise BadCell(msg("{cell} cannot be read as a position. Write it as 52.4064 or as 52°24'23\"N."))
        side = (match[1] or match[6] or self.sides[0]).replace("O", "E")  # Ost
        parts = [float(part.replace(",", ".")) for part in match.groups()[2:5] if part]
        if side not in self.sides:
            text = msg("{cell} is marked {side}, so latitude and longitude may be swapped. Correct them.", side=side)
            raise BadCell(text)
        if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
            raise BadCell(msg("{cell} has impossible minutes or seconds. Correct them."))
        value = sum(part / 60**place for place, part in enumerate(parts))
        return super().read(-value if side == self.sides[1] or match[2] not in (None, "+") else value)


LATITUDE = Degrees(90, -90)
LONGITUDE = replace(LATITUDE, most=180, least=-180, sides="EW")


class Coordinates(Kind):
    """Both in one cell, the latitude first unless letters say otherwise."""

    def read(self, cell: Any, style: Style = PLAIN) -> tuple[float, float]:
        text = str(cell).strip().strip("()[]")
        for gap in r"[;/|]", r",\s", r"(?<=[NSEWO])[\s,]*(?=\d)|[\s,]+(?=[NSEWO]\s*\d)", r"\s+", r",":
            found = set()
            for split in re.finditer(gap, text, re.IGNORECASE):
                one, other = text[: split.start()], text[split.end() :]
                is_turned = re.search("[EWO]", one, re.IGNORECASE)
                if gap == "," and "." not in text and text.count(",") != 3:
                    continue  # 52,4064 is one number
                with suppress(BadCell):
                    found.add((LATITUDE.read(other if is_turned else one), LONGITUDE.read(one if is_turned else other)))
            if len(found) == 1:
                return found.pop()
        raise BadCell(msg("{cell} cannot be read as a position. Write latitude and longitude, as 52.4064, 16.9252."))
