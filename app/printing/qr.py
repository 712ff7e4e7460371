"""QR codes, as rectangles for a page and as a picture for a workbook."""

import io
from functools import lru_cache
from itertools import groupby
from typing import Any

QUIET = 3  # modules of white round it; the cell's own padding adds the rest


@lru_cache(maxsize=4096)
def _code(text: str) -> Any:
    import segno

    # Any mask scans, and trying all eight would take most of the time that a large plan's sheets do.
    return segno.make_qr(text, error="m", mask=2)


def rectangles(text: str, side: float) -> list[tuple[float, float, float, float]]:
    """Left, top, width and height of each dark run."""
    matrix = _code(text).matrix
    unit = side / (len(matrix) + 2 * QUIET)
    found = []
    for y, row in enumerate(matrix, QUIET):
        x = QUIET
        for is_dark, run in groupby(row):
            count = len(list(run))
            if is_dark:
                found.append((x * unit, y * unit, count * unit, unit))
            x += count
    return found


@lru_cache(maxsize=4096)
def picture(text: str) -> bytes:
    png = io.BytesIO()
    _code(text).save(png, kind="png", scale=8, border=QUIET)
    return png.getvalue()
