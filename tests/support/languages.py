"""Finding English in text that was worded in the pseudo-language, whose own words have no plain letters."""

import re
from dataclasses import fields, is_dataclass


def plain_words(text):
    return set(re.findall(r"(?<![^\W\d_])[A-Za-z]{2,}(?![^\W\d_])", text))


def english_in(text, *data):
    """The plain words of the text, but for those in the user's own data."""
    return plain_words(text) - plain_words(" ".join(map(str, data))) - {"TankRoute"}


def texts_in(data):
    """The user's own words in tables or their rows. Our choices, such as urgent, are not among them."""
    if type(data) is str:
        yield data
    elif is_dataclass(data) or isinstance(data, tuple):
        for part in data if isinstance(data, tuple) else (getattr(data, field.name) for field in fields(data)):
            yield from texts_in(part)
