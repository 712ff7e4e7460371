"""Where the shipped files are."""

from pathlib import Path

ICON = Path(__file__).with_name("icon.svg")
BASE_MAP = Path(__file__).with_name("base_map.npz")
SIGNS = Path(__file__).with_name("signs")
FONTS = Path(__file__).with_name("fonts")
LOCALE = Path(__file__).with_name("locale")
_PACKED_MANUAL = Path(__file__).with_name("manual")  # only a wheel has it
MANUAL = _PACKED_MANUAL if _PACKED_MANUAL.is_dir() else Path(__file__).parents[1] / "docs"
