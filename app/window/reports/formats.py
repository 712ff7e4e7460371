"""A report's figures and rows as the screen writes them."""

from app.window.widgets import number
from domain.messages import tr
from domain.reports.figures import COST, Dimension, Metric, Precision, Sums


def figure_text(metric: Metric, sums: Sums, dimension: Dimension | None = None) -> str:
    """Blank if it cannot be known."""
    if (value := metric.of(sums)) is None:
        return ""
    if metric.precision is Precision.SHARE:
        return tr("{percent}%", percent=number(100 * value))
    decimals = 0 if metric is COST else metric.decimals(dimension)  # as on the board
    return number(round(value, decimals) or 0.0, decimals)  # never -0
