"""Cells that take more than one place: where writing lies across a border, or a rule leaves off."""
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from ..geometry.records import Cell
from .borders import Border
from .pieces import Piece

_ABSENT, _PRESENT = 0.25, 0.6  # the share of a cell's side that is drawn
_NEXT_LINE = 1.45  # heights; the lines of one cell are closer
Spot = tuple[int, int]


def _openings(borders: Sequence[Border], others: Sequence[Border]) -> Iterator[Spot]:
    """(border, stretch) wherever a rule that is drawn for the most part leaves a cell's side open."""
    for index, border in enumerate(borders[1:-1], 1):
        if border.is_rule:
            ends = [other.at(border.place) for other in others]
            shares = np.array([border.share(*pair) for pair in pairwise(ends)])
            if (shares > _PRESENT).mean() >= 0.45:
                yield from ((index, int(stretch)) for stretch in np.flatnonzero(shares < _ABSENT))


def merged(rows: Sequence[Border], columns: Sequence[Border], written: Mapping[Cell, list[Piece]]) -> list[Cell]:
    """Rectangles that cover the grid, row by row. `written` has the pieces by the places that they touch."""
    names = np.arange((len(rows) - 1) * (len(columns) - 1)).reshape(len(rows) - 1, -1)

    def held(spot: Spot) -> list[Piece]:
        return [piece for cell, own in written.items() if names[cell.row, cell.column] == names[spot] for piece in own]

    def join(a: Spot, b: Spot) -> None:
        names[names == names[b]] = names[a]

    for cell in written:
        for column in range(cell.column + 1, cell.column + cell.column_span):
            join((cell.row, cell.column), (cell.row, column))
    for column, row in _openings(columns, rows):
        before, after = held((row, column - 1)), held((row, column))
        if not (before and after) or {piece.line for piece in before} & {piece.line for piece in after}:
            join((row, column - 1), (row, column))
    for row, column in _openings(rows, columns):
        above, below = held((row - 1, column)), held((row, column))
        if not (above and below) or min(piece.y for piece in below) - max(piece.y for piece in above) < _NEXT_LINE:
            join((row - 1, column), (row, column))
    return _rectangles(names)


def _rectangles(names: np.ndarray) -> list[Cell]:
    """Each area of one name, cut into rectangles if it has another shape."""
    cells, free = [], np.ones(names.shape, bool)
    for row, column in np.ndindex(names.shape):
        if free[row, column]:
            same = (free & (names == names[row, column]))[row:, column:]
            width = int(np.append(same[0], False).argmin())
            height = int(np.append(same[:, :width].all(1), False).argmin())
            free[row:row + height, column:column + width] = False
            cells.append(Cell(row, column, height, width))
    return cells
