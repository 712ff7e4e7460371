"""Reads the program's own notes, which are kept with the tables."""

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import Any


def noted(remembered: Mapping[str, str], name: str) -> dict[str, Any]:
    """A note only saves work, so one that is damaged counts as never made."""
    with suppress(ValueError):
        if isinstance(note := json.loads(remembered.get(name, "{}")), dict):
            return note
    return {}
