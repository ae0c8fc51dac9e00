"""A table's columns: between its upright rules, and in the gutters that run down through its rows."""
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from .borders import Border
from .pieces import Piece
from .strips import runs_of

_STEP = 0.05  # heights
_CROSSING = 1.5  # a piece that lies across a gutter speaks so much more against it than a gap for it
_SPACE = 0.42  # heights; a narrower gap is an ordinary space
_OVERHANG = 0.3  # heights; a piece that reaches no farther over a gutter is still in one column


def gutters(rows: Sequence[Sequence[Piece]], walls: Sequence[Border] = ()) -> list[float]:
    """The fewest places that part the pieces of each row, where the `walls` do not.

    A heading may lie across some. A gap that only one row has, and that others write over, is a wide space.
    """
    pieces = [piece for row in rows for piece in row]
    xs = np.arange(min(piece.left for piece in pieces), max(piece.right for piece in pieces), _STEP)
    pairs = [pair for row in rows for pair in pairwise(row)]
    gaps = np.reshape([(a.right, b.left) for a, b in pairs
                       if not any(a.middle < wall.at(a.y) < b.middle for wall in walls)], (-1, 2))
    if not len(gaps) or not len(xs):
        return []
    inside = (gaps[:, :1] < xs) & (xs < gaps[:, 1:])
    crossings = np.zeros(len(xs))
    for start, stop in np.searchsorted(xs, np.vstack([_words(piece) for piece in pieces])).tolist():
        crossings[start:stop] += 1
    # Where most columns are ruled, an unruled one must show in most rows.
    ruled = 2 * len(gaps) < len(pairs)
    least = max(3, len(rows) / 2) if ruled else 1 if len(rows) < 3 else 1.5
    found: list[float] = []
    while len(inside):
        scores = inside.sum(0) - _CROSSING * crossings
        if scores.max() < least and (ruled or not (scores[crossings == 0] >= 1).any() or len(rows) > 12):
            break
        scores = scores if scores.max() >= least else scores * (crossings == 0)
        start, stop = max(runs_of(scores == scores.max()), key=np.ptp)
        best = (start + stop - 1) // 2
        found.append(float(xs[best]))
        inside = inside[~inside[:, best]]
    return sorted(found)


def _words(piece: Piece, space: float = _SPACE) -> np.ndarray:
    """Where a piece cannot be cut: its ink with the ordinary spaces."""
    wide = np.flatnonzero(piece.runs[1:, 0] - piece.runs[:-1, 1] >= space)
    return np.column_stack([piece.runs[np.append(0, wide + 1), 0], piece.runs[np.append(wide, -1), 1]])


def cut_at(piece: Piece, borders: Sequence[Border], may_span: bool = True) -> list[Piece]:
    """A piece in parts, where it has a space close to a border that it crosses.

    If it `may_span`, as a heading does, an ordinary space is not enough.
    """
    words = _words(piece, _SPACE if may_span else _SPACE / 2)
    spaces = (words[1:, 0] + words[:-1, 1]) / 2
    for x in (border.at(piece.y) for border in borders):
        if len(spaces) and piece.left < x < piece.right and np.abs(spaces - x).min() < 2 * _OVERHANG:
            sides = piece.split(spaces[np.abs(spaces - x).argmin()])
            return [part for side in sides for part in cut_at(side, borders, may_span)]
    return [piece]


def columns_of(piece: Piece, borders: Sequence[Border]) -> range:
    """The columns that a piece lies in, between these inner borders."""
    xs = [border.at(piece.y) for border in borders]
    slack = min(_OVERHANG, piece.width / 2)
    return range(sum(x < piece.left + slack for x in xs), sum(x < piece.right - slack for x in xs) + 1)
