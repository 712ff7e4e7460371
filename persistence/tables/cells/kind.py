"""What all kinds of value have in common."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

_UNACCENTED = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "−": "-", "–": "-", "—": "-", "‐": "-"})


@lru_cache(maxsize=65536)
def folded(text: str) -> str:
    """Without case, accents, invisible marks, odd dashes or needless spaces."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_UNACCENTED)
    return " ".join("".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf")).split())


def plain(name: object) -> str:
    """A name without case, accents, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", folded(str(name)))


@dataclass(frozen=True)
class Style:
    """What is known of how a column's cells are written. A blank is not known."""

    unit: str = ""
    decimal_mark: str = ""
    date_order: str = ""  # dmy, mdy or ymd
    has_day_fractions: bool = False  # its times are bare numbers, as Excel stores them
    is_1904: bool = False


PLAIN = Style()


class Ambiguous(ValueError):
    """The cell can be read in two ways, and the named field of `Style` would settle it."""

    def __init__(self, text: str, question: str) -> None:
        super().__init__(text)
        self.question = question


class Kind:
    stored_as_written = True

    def read(self, cell: Any, style: Style = PLAIN) -> Any:
        raise NotImplementedError

    def write(self, value: Any) -> Any:
        return value

    def store(self, value: Any) -> Any:
        return self.write(value) if self.stored_as_written else value

    def restore(self, stored: Any) -> Any:
        return self.read(stored) if self.stored_as_written else stored
