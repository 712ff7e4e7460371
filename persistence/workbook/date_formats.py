"""Excel's formats for dates, in the language that is in use."""

import locale
from functools import cache

from domain.messages import notation
from resources.languages import ENGLISH, current_language


def date_format(english: str) -> str:
    """With the language's own form in place of yyyy-mm-dd, and its names for days and months."""
    pattern = english.replace("yyyy-mm-dd", notation().date_pattern.lower().replace(".", r"\."))
    return _locale_tag(current_language()) + pattern if "ddd" in english or "mmm" in english else pattern


@cache
def _locale_tag(code: str) -> str:
    """Without one, Excel names the days in its own language, which may not be the driver's."""
    name = locale.normalize(code).partition(".")[0]
    numbers = (number for number, known in locale.windows_locale.items() if known == name and code != ENGLISH)
    return next((f"[$-{number:X}]" for number in numbers), "")
