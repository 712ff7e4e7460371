"""Wraps a part's text and breaks it into pages. Every output uses these heights and breaks. Sizes are in points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, zip_longest

from app.printing import fonts
from app.printing.content import SLOT, Block, Cell, Line, Part, text_of
from domain.messages import tr
from domain.model import Paper
from resources.languages import ENGLISH, current_language, in_language

MARGIN, FOOTER = 32.0, 16.0  # the footer stands inside the margin, above the edge that printers cannot reach
PAD, LEADING = 3.0, 1.25
BOX_HEIGHT, BARE_BOX_HEIGHT = 23.0, 15.0
QR_SIDE = 54.0
MOST_LINES = 24  # in one row; Excel's rows can be only so high
_PAPER = {Paper.A4: (595.28, 841.89), Paper.LETTER: (612.0, 792.0)}
_LONGEST_WORD = 80.0  # that a column is widened for
_SLACK = 0.97  # a spreadsheet's printer driver rounds each row's height


@dataclass(frozen=True)
class PageRow:
    line: Line
    texts: tuple[list[str], ...]  # each cell's, wrapped
    height: float
    qr: str = ""  # its top is in this row

    @property
    def is_wrapped(self) -> bool:
        return any(len(texts) > 1 for texts in self.texts)


@dataclass(frozen=True)
class Pages:
    part: Part
    size: tuple[float, float]
    edges: tuple[float, ...]  # of the columns, from the left margin
    heading: tuple[PageRow, ...]
    pages: tuple[tuple[PageRow, ...], ...]
    numbering: str  # has a SLOT for the page's number


def lay_out(part: Part, paper: Paper) -> Pages:
    with in_language(part.language):
        return _laid_out(part, paper)


def _laid_out(part: Part, paper: Paper) -> Pages:
    short, long = _PAPER[paper]
    width, height = (long, short) if part.is_wide else (short, long)
    scale = (width - 2 * MARGIN) / sum(part.widths[: part.printed])
    widths = [share * scale for share in part.widths]
    edges = (0.0, *accumulate(widths if current_language() == ENGLISH else _widened(part, widths)))
    heading = [row for each in part.heading for row in _rows(each, edges, most=4)[:1]]
    room = (height - 2 * MARGIN - FOOTER) * _SLACK - _height(heading)
    pages: list[list[PageRow]] = [[]]
    used = 0.0
    blocks = [_block_rows(block, edges) for block in part.blocks]
    for at, (block, rows) in enumerate(zip(part.blocks, blocks, strict=True)):
        needed = _height(rows)
        if block.keep_with_next and not (at and part.blocks[at - 1].keep_with_next):
            last = next((n for n in range(at, len(blocks)) if not part.blocks[n].keep_with_next), at)
            together = sum(_height(blocks[n]) + part.blocks[n].gap for n in range(at, last + 1))
            needed = together if together <= room and used > room / 4 else needed
        if used and used + block.gap + needed > room >= needed:
            pages.append(_continued(block, edges))
            used = _height(pages[-1])
        for row in (*([PageRow(Line(), (), block.gap)] if block.gap else []), *rows):
            if used + row.height > room:  # only a block that is longer than a page
                pages.append(_continued(block, edges))
                used = _height(pages[-1])
            pages[-1].append(row)
            used += row.height
    numbering = tr("Page {page} of {pages}", page=SLOT, pages=len(pages))
    return Pages(part, (width, height), edges, tuple(heading), tuple(map(tuple, pages)), numbering)


def _widened(part: Part, widths: Sequence[float]) -> list[float]:
    """The widths were chosen for English. Room for longer words comes from the columns that have some to spare."""
    needs = [QR_SIDE + PAD if at == len(widths) - 1 and part.shift else 0.0 for at in range(len(widths))]
    lines = (*part.heading, *(line for block in part.blocks for line in block.lines))
    for cell, at in {(cell, at) for line in lines for cell, at, _ in spans(line) if cell.span == 1}:
        words = cell.value.split() if isinstance(cell.value, str) else [text_of(cell.value)]
        need = max((fonts.width(word, cell.style) for word in words), default=0) + 2 * PAD + 1
        needs[at] = max(needs[at], min(need, max(widths[at], _LONGEST_WORD)))
    gaps = [need - width for need, width in zip(needs, widths[: part.printed], strict=False)]
    lacking, spare = sum(gap for gap in gaps if gap > 0), -sum(gap for gap in gaps if gap < 0)
    moved = min(lacking, spare)
    changes = [gap * moved / (lacking if gap > 0 else spare) if gap else 0.0 for gap in gaps]
    return [width + change for width, change in zip_longest(widths, changes, fillvalue=0.0)]


def spans(line: Line) -> Iterator[tuple[Cell, int, int]]:
    """Each cell with its first column, and the one after its last."""
    column = 0
    for cell in line.cells:
        yield cell, column, column + cell.span
        column += cell.span


def _continued(block: Block, edges: Sequence[float]) -> list[PageRow]:
    return [PageRow(Line(), (), 4.0), *_rows(block.continued, edges)] if block.continued else []


def _block_rows(block: Block, edges: Sequence[float]) -> list[PageRow]:
    rows = [row for each in block.lines for row in _rows(each, edges)]
    if block.qr:
        rows[0] = replace(rows[0], qr=block.qr)
        rows[-1] = replace(rows[-1], height=rows[-1].height + max(0.0, QR_SIDE + PAD - _height(rows)))
    return rows


def _rows(line: Line, edges: Sequence[float], most: int = MOST_LINES) -> list[PageRow]:
    """One, unless a text is so long that it must go on in further rows."""
    texts = [fonts.wrapped(text_of(c.value), c.style, edges[end] - edges[at] - 2 * PAD) for c, at, end in spans(line)]
    if max(map(len, texts), default=0) <= most:
        return [_row(line, texts)]
    rows = []
    for first in range(0, max(map(len, texts)), most):
        parts = [text[first : first + most] for text in texts]
        values = (
            cell.value if len(text) <= most and not first else "\n".join(part) or None
            for cell, text, part in zip(line.cells, texts, parts, strict=True)
        )
        cells = tuple(replace(cell, value=value) for cell, value in zip(line.cells, values, strict=True))
        rows.append(_row(replace(line, cells=cells, is_ruled=line.is_ruled and not first), parts))
    return rows


def _row(line: Line, texts: list[list[str]]) -> PageRow:
    heights = (
        (BOX_HEIGHT if cell.value else BARE_BOX_HEIGHT) if cell.is_box else len(text) * cell.style.size * LEADING + PAD
        for cell, text in zip(line.cells, texts, strict=True)
    )
    return PageRow(line, tuple(texts), max(heights, default=0.0))


def _height(rows: Sequence[PageRow]) -> float:
    return sum(row.height for row in rows)
