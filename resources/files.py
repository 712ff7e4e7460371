"""Where the shipped files are."""

from pathlib import Path

ICON = Path(__file__).with_name("icon.svg")
BASE_MAP = Path(__file__).with_name("base_map.npz")
SIGNS = Path(__file__).with_name("signs")
FONTS = Path(__file__).with_name("fonts")
