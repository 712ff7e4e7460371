"""Reads the position in a link to a map. The link is never opened."""

import re
from urllib.parse import unquote_plus

_DEGREES = r"(-?\d{1,3}(?:\.\d+)?)(?![\d.])"
_PAIR = rf"{_DEGREES}\s*[,~_]\s*{_DEGREES}"
# A link's marker comes before the middle of its view.
_LATITUDE_FIRST = (
    rf".*!3d{_DEGREES}!4d{_DEGREES}",
    rf"[?&]mlat={_DEGREES}&mlon={_DEGREES}",
    rf"[?&](?:q|query|destination|daddr|coordinate|to)=(?:loc:|ll\.)?{_PAIR}",
    rf"/(?:place|search)/{_PAIR}",
    rf"(?:^geo:|/@|[?&](?:ll|sll|cp|center|map)=){_PAIR}",
    rf"[#&]map=[\d.]+/{_DEGREES}/{_DEGREES}",
    rf"[?&]lat={_DEGREES}&(?:lon|lng)={_DEGREES}",
)
_LONGITUDE_FIRST = (rf"mapy\.\w+/.*[?&]x={_DEGREES}&y={_DEGREES}", rf"yandex\..*[?&]ll={_PAIR}")


def is_link(text: str) -> bool:
    return re.match(r"geo:|\w+://|[\w.-]+\.[a-z]{2,}/", text, re.IGNORECASE) is not None


def position_in(link: str) -> tuple[float, float] | None:
    text = unquote_plus(link)
    for pattern in *_LONGITUDE_FIRST, *_LATITUDE_FIRST:
        if found := re.search(pattern, text[:4000]):
            latitude, longitude = map(float, found.groups()[:: -1 if pattern in _LONGITUDE_FIRST else 1])
            return (latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 180 else None
    return None
