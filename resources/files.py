"""Where the shipped files are."""

from pathlib import Path

ICON = Path(__file__).with_name("icon.svg")
