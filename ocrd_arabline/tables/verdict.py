"""Whether a grid is a table's. Verse, columns of text, lists and framed pages have grids too."""
from collections import Counter
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..imaging.scale import weighted_quantile
from .grid import Grid
from .pieces import Piece, text_rows

Kind = Literal["table", "verse", "columns", "other"]
_SHORT = 3.2  # heights: two words. Half a verse is longer
NUMBER = 1.9
"""Heights. No page number and no number of a list is wider."""
_SHORTEST_HALF = 2.4  # heights: of a verse in a steep, cramped hand
_EVEN = 0.2
_LONG = 6  # heights; entries that are longer read as text
_FEW_LINES = 5
_MARKER_GAP = 1.7  # heights; a list's numbers stand closer to their items


@dataclass(frozen=True)
class _Column:
    """`filled` is the share of its cells in use. It is `flush` if its lines start, end or are centred alike."""

    widths: np.ndarray
    filled: float
    flush: bool
    pieces: list[Piece]

    @property
    def width(self) -> float:
        return float(np.median(self.widths))


def _column(grid: Grid, index: int) -> _Column:
    pieces = grid.column(index)
    ends = np.array([(row[0].left, row[-1].right) for row in text_rows(pieces)])
    # From line to line, so that a column may lean.
    steps = np.abs(np.diff(np.column_stack([ends, ends.mean(1)]), axis=0))
    flush = len(steps) > 0 and (steps < 0.25).mean(0).max() >= 0.6
    cells = [own for cell, own in grid.cells.items() if cell.column == index]
    return _Column(ends[:, 1] - ends[:, 0], sum(map(bool, cells)) / len(cells), flush, pieces)


def _is_list(columns: list[_Column]) -> bool:
    """Numbers or bullets, each close before a text, in one column or several."""
    def is_marked(markers: _Column, texts: _Column) -> bool:
        gap = np.median([piece.left for piece in texts.pieces]) - np.median([piece.right for piece in markers.pieces])
        return markers.width < NUMBER and texts.width > _SHORT and gap < _MARKER_GAP

    starts = [index for index, column in enumerate(columns) if column.width < NUMBER]
    if not starts or not all(index + 1 < len(columns) and is_marked(*columns[index:index + 2]) for index in starts):
        return False
    texts = [column for column in columns if column.width >= NUMBER]
    return len(texts) == len(starts) or all(column.width > _LONG for column in texts)


def _even_width(columns: list[_Column]) -> float:
    """The width that most of the writing has in two columns or more, as the halves of verses do; else 0."""
    widths = np.concatenate([column.widths for column in columns])
    usual = weighted_quantile(widths, widths)
    alike = sum(abs(column.width - usual) <= _EVEN * usual for column in columns)
    share = widths[np.abs(widths - usual) <= _EVEN * usual].sum() / widths.sum()
    return usual if alike > 1 and share >= 0.7 else 0


def _is_sound(grid: Grid, boxed: bool) -> bool:
    """Whether the writing keeps to the grid: most rows have several cells, and no cell holds a whole text."""
    written = {cell: own for cell, own in grid.cells.items() if own}
    counts = Counter(cell.row for cell in written)
    full = sum(count > 1 for count in counts.values())
    lines = [len(text_rows(own)) for own in written.values()]
    if full < max(2, len(counts) / 2) or len(written) < (6 if boxed else 8) or len(written) < 0.3 * len(grid.cells):
        return False
    return max(lines) <= max(8, 0.3 * sum(lines)) and bool(np.median(lines) <= 5)


def kind_of(grid: Grid, led: bool) -> Kind:
    """What a grid holds. It is `led` if leader dots run through it."""
    height, width = grid.shape
    columns = [_column(grid, index) for index in range(width) if grid.column(index)]
    if len(columns) < 2:
        return "other"
    hinted, verse = (np.mean([getattr(piece, name) for piece in grid.pieces]) > 0.5 for name in ("hinted", "verse"))
    walls = sum(border.is_rule for border in grid.columns[1:-1])
    rules = sum(border.is_rule for border in grid.rows[1:-1])
    boxed = rules >= max(2, 0.7 * (height - 1)) or (rules == height - 1 > 0 and walls >= 2)
    short = [column for column in columns if column.width < _SHORT and column.filled >= 0.5]
    even = _even_width(columns)
    numbers = sum(column.width < NUMBER for column in short)  # verses may be numbered, but only once
    if even > (_SHORTEST_HALF if verse else _SHORT) and (verse or not boxed) and numbers < 2:
        return "columns" if even > 1.5 * _LONG and not verse else "verse"
    if verse and not _is_plain(grid, columns, ruled=False):
        return "other"
    if led and short and height >= 3 and _is_sound(grid, True):
        return "table"
    if not (boxed or walls) and _is_list(columns):
        return "columns"
    if hinted and grid.shape == (2, 2) and walls and rules and len(short) == 2:
        return "table"
    if not _is_sound(grid, boxed) or (verse and len(short) < 2 and not boxed):
        return "other"
    # In a few lines of a loose hand, the spaces fall under one another by chance, and on squared paper on rules too.
    uncut = len({piece.line for piece in grid.pieces})
    if not hinted and uncut < _FEW_LINES and uncut < 0.4 * len(grid.pieces):
        return "other"
    if boxed and walls:
        return "table"
    if not (boxed or short) and min(column.width for column in columns) > _LONG:
        return "columns"
    if hinted:
        enough = sum(map(bool, grid.cells.values())) >= min(10, 0.75 * len(grid.cells))
        return "table" if enough and any(column.flush for column in columns) else "other"
    return "table" if (short or boxed) and _is_plain(grid, columns, boxed or 2 * walls >= width - 1) else "other"


def _is_plain(grid: Grid, columns: list[_Column], ruled: bool) -> bool:
    """Whether a grid that the layout did not propose is so regular that it must be a table."""
    height = grid.shape[0]
    written = [cell for cell, own in grid.cells.items() if own]
    if sum(cell.column_span > 1 for cell in written) > 0.12 * len(written) or len(written) < 0.6 * len(grid.cells):
        return False
    if sum(column.filled >= 0.7 and column.flush for column in columns) < max(2, len(columns) / 2):
        return False
    # The wide spaces of a loose hand fall under one another by chance, but not all the way.
    was_cut = len({piece.line for piece in grid.pieces}) < 0.7 * len(grid.pieces)
    keeps_to_them = all(column.flush for column in columns) and all(cell.column_span == 1 for cell in written)
    if was_cut and not ruled and not (keeps_to_them and len(written) >= 0.75 * len(grid.cells)):
        return False
    if len(columns) == 2 and not ruled:  # else it may be two columns of short entries
        return height >= 4 and any(column.width < NUMBER for column in columns)
    return height >= 3


def doubt_about(grid: Grid) -> str | None:
    """Why a table's grid may be wrong, in words."""
    height, width = grid.shape
    written = {cell: own for cell, own in grid.cells.items() if own}
    loose = [cell for cell in written if cell.column_span > 1 and 0 < cell.row < height - 1
             and cell.column_span < width and not grid.columns[cell.column + 1].is_rule]
    parted = sum(any(len(row) > 1 and row[1].left - row[0].right > 1.5 for row in text_rows(own))
                 for own in written.values())
    if width < 2 or len(loose) + parted > max(1, 0.1 * height):
        return "the columns of a table are unsure, since its text does not keep to them"
    # Long lines in several columns, with holes between: any of them may have run over from the row above.
    texts = sum(np.median([piece.width for piece in grid.column(index)] or [0]) > _LONG - 1 for index in range(width))
    is_open = not all(border.is_rule for border in grid.rows[1:-1])
    if grid.guessed or (is_open and texts > 1 and len(written) < 0.7 * len(grid.cells)):
        return "the rows of a table are unsure, since neither rules nor spacing part them"
    if is_open and len(written) < 0.5 * len(grid.cells):
        return "the grid of a table is unsure, since most of its cells are empty"
    return None
