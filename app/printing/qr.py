"""QR codes, as rectangles for a page and as a picture for a workbook."""

import io
import re
from functools import lru_cache
from typing import Any

QUIET_ZONE = 3  # modules of white round it; the cell's own padding adds the rest


@lru_cache(maxsize=4096)
def _code(text: str) -> Any:
    import segno

    # Any mask scans, and trying all eight would take most of the time that a large plan's sheets do.
    return segno.make_qr(text, error="m", mask=2)


def rectangles(text: str, side: float) -> list[tuple[float, float, float, float]]:
    """Left, top, width and height of each dark run."""
    matrix = _code(text).matrix
    unit = side / (len(matrix) + 2 * QUIET_ZONE)
    runs = ((*run.span(), y) for y, row in enumerate(matrix) for run in re.finditer(b"\1+", bytes(row)))
    return [((x + QUIET_ZONE) * unit, (y + QUIET_ZONE) * unit, (end - x) * unit, unit) for x, end, y in runs]


@lru_cache(maxsize=4096)
def picture(text: str) -> bytes:
    png = io.BytesIO()
    _code(text).save(png, kind="png", scale=8, border=QUIET_ZONE)
    return png.getvalue()
