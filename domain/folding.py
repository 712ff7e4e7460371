"""Makes text comparable, however it was typed."""

import unicodedata
from functools import lru_cache

_UNACCENTED = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "−": "-", "–": "-", "—": "-", "‐": "-"})


@lru_cache(maxsize=65536)
def folded(text: str) -> str:
    """Without case, accents, invisible marks, odd dashes or needless spaces."""
    if text.isascii():
        return " ".join(text.lower().split())
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_UNACCENTED)
    return " ".join("".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf")).split())
