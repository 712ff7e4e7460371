"""The colours that tell tankers and products apart. Each goes with a name, never alone."""

from PySide6.QtGui import QColor

from app.window.widgets.theme import colours

# Ordered so that neighbours differ in lightness as well as hue. None is the red that marks problems.
_HUES = (
    "#1f77b4", "#e08a00", "#2a9d58", "#9457c9", "#0f9fb0", "#c2529c",
    "#8a8f16", "#4a5fd0", "#a3683c", "#3c8577", "#7f6aa3", "#5e7f9e",
)  # fmt: skip
_PRODUCTS = ("#f2c14e", "#7cc68d", "#7fb5ee", "#d7a0dd", "#f2a37e", "#86d4d0", "#c3c97a", "#b9b3a8")


def tanker_colour(position: int) -> QColor:
    """For the tanker at this position in the fleet."""
    colour = QColor(_HUES[position % len(_HUES)])
    return colour.lighter(130) if colours().is_dark else colour


def product_colour(position: int) -> QColor:
    """For the product at this position in the plan. Dark text is legible on each."""
    return QColor(_PRODUCTS[position % len(_PRODUCTS)])
