"""The fonts that come with the program, so that names print the same on any machine."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby
from typing import Any

from app.printing.content import TextStyle
from resources.files import FONTS

NAMES = REGULAR, BOLD, CHINESE = "NotoSans-Regular", "NotoSans-Bold", "DroidSansFallbackFull"
MISSING = "\ufffd"
# Spaces, and the gaps between Chinese or Japanese letters, where a line may break.
_PIECES = re.compile(r"[\u2e80-\u9fff\uff00-\uffef] *|[^ \u2e80-\u9fff\uff00-\uffef]+ *| +")


@cache
def font(name: str) -> Any:
    from reportlab.pdfbase import pdfmetrics  # slow to import, and only paperwork needs it
    from reportlab.pdfbase.ttfonts import TTFont

    loaded = TTFont(name, str(FONTS / f"{name}.ttf"))
    pdfmetrics.registerFont(loaded)
    return loaded


@lru_cache(maxsize=20_000)
def _letter(letter: str, is_bold: bool) -> tuple[str, str, float]:
    """Its font, what is printed for it, and its width at a size of 1."""
    own = BOLD if is_bold else REGULAR
    for name in own, CHINESE:
        if ord(letter) in font(name).face.charToGlyph and ord(letter) <= 0xFFFF:
            return name, letter, font(name).face.charWidths[ord(letter)] / 1000
    return own, MISSING, font(own).face.charWidths[ord(MISSING)] / 1000


@lru_cache(maxsize=50_000)
def _width(text: str, is_bold: bool) -> float:
    return sum(_letter(letter, is_bold)[2] for letter in text)


def width(text: str, style: TextStyle) -> float:
    return _width(text, style.is_bold) * style.size


def runs(text: str, style: TextStyle) -> Iterator[tuple[str, str, float]]:
    """The stretches that share a font: its name, their text and their width."""
    for name, letters in groupby((_letter(letter, style.is_bold) for letter in text), lambda found: found[0]):
        found = list(letters)
        yield name, "".join(letter for _, letter, _ in found), style.size * sum(each for *_, each in found)


def wrapped(text: str, style: TextStyle, room: float) -> list[str]:
    """Nothing is cut off: a word too long for a line is broken."""
    if text.isprintable() and width(text, style) <= room:
        return [text] if text else []
    lines = []
    for paragraph in text.splitlines():
        current = ""
        for piece in _PIECES.findall(printable(paragraph)):
            if current and width((current + piece).rstrip(), style) > room:
                lines.append(current.rstrip())
                current = ""
            for letter in piece if width(piece.rstrip(), style) > room else [piece]:
                if current and letter != " " and width((current + letter).rstrip(), style) > room:
                    lines.append(current)
                    current = ""
                current += letter
        lines.append(current.rstrip())
    return lines


def printable(text: str) -> str:
    """A no-break space stays, as it may hold the digits of a number together."""
    return "".join(
        c if c.isprintable() or c == "\u00a0" else "" if unicodedata.category(c) == "Cf" else " " for c in text
    )
