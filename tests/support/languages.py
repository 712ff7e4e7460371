"""Finding English in text that was worded in the pseudo-language, whose own words have no plain letters."""

import re


def plain_words(text):
    return set(re.findall(r"(?<![^\W\d_])[A-Za-z]{2,}(?![^\W\d_])", text))


def english_in(text, *data):
    """The plain words of the text, but for those in the user's own data."""
    return plain_words(text) - plain_words(" ".join(map(str, data))) - {"TankRoute"}
