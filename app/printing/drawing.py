"""Draws a laid-out page on anything that can draw text and rectangles: a PDF, a printer, the preview."""

from collections.abc import Iterable
from typing import Protocol

from app.printing import fonts, qr
from app.printing.content import SLOT, Decor, TextStyle
from app.printing.layout import FOOTER, LEADING, MARGIN, PAD, QR_SIDE, PageRow, Pages, spans

Rectangle = tuple[float, float, float, float]
BLACK, RULE, SHADE = 0.0, 0.45, 0.88  # greys
_ASCENT = 0.97


class Surface(Protocol):
    """In points, from the page's top left corner."""

    def text(self, x: float, baseline: float, text: str, font: str, size: float) -> None: ...

    def fill(self, rectangles: Iterable[Rectangle], grey: float) -> None: ...

    def outline(self, rectangle: Rectangle, grey: float, width: float) -> None: ...


def draw_page(surface: Surface, laid_out: Pages, number: int) -> None:
    """`number` counts from 0."""
    top, (width, height) = MARGIN, laid_out.size
    for row in *laid_out.heading, *laid_out.pages[number]:
        _draw_row(surface, laid_out, row, top)
        top += row.height
    baseline, page = height - MARGIN - FOOTER / 4, laid_out.numbering.replace(SLOT, str(number + 1))
    _write(surface, MARGIN + PAD, baseline, laid_out.part.footer, TextStyle.SMALL)
    _write(surface, width - MARGIN - PAD - fonts.width(page, TextStyle.BOLD), baseline, page, TextStyle.BOLD)


def _draw_row(surface: Surface, laid_out: Pages, row: PageRow, top: float) -> None:
    edges, line, printed = laid_out.edges, row.line, laid_out.part.printed
    used = edges[min(printed, sum(cell.span for cell in line.cells))]
    if line.decor is Decor.SHADED:
        surface.fill([(MARGIN, top, used, row.height)], SHADE)
    elif line.decor is Decor.FRAMED:
        surface.outline((MARGIN, top, used, row.height), BLACK, 1.5)
    elif line.decor is Decor.BANNER:
        surface.fill([(MARGIN, top - 1, used, 2)], BLACK)
    if line.is_ruled:
        surface.fill([(MARGIN, top - 0.25, used, 0.5)], RULE)
    for (cell, first, end), texts in zip(spans(line), row.texts, strict=True):
        if first >= printed:
            break
        left, right, step = MARGIN + edges[first], MARGIN + edges[end], cell.style.size * LEADING
        if cell.is_box:
            surface.outline((left, top, right - left, row.height), RULE, 0.5)
        first_top = top + (PAD / 2 if cell.is_box or row.is_wrapped else (row.height - step) / 2)
        for count, text in enumerate(texts):
            x = right - PAD - fonts.width(text, cell.style) if cell.is_right else left + PAD
            _write(surface, x, first_top + count * step + cell.style.size * _ASCENT, text, cell.style)
    if row.qr:
        x = MARGIN + edges[-1] - QR_SIDE
        surface.fill(((x + a, top + 1 + b, c, d) for a, b, c, d in qr.rectangles(row.qr, QR_SIDE)), BLACK)


def _write(surface: Surface, x: float, baseline: float, text: str, style: TextStyle) -> None:
    for font, run, width in fonts.runs(text, style):
        surface.text(x, baseline, run, font, style.size)
        x += width
