"""Find the margins of a leaf: the straight lines on which its lines of writing start and end. Units are alefs."""
from collections.abc import Sequence

import numpy as np

from ..geometry.records import Points

_ON = 0.4
"""How far from its margin a line may end."""
_NEAR = 5
"""A line that ends farther inside is the last of its paragraph, and says nothing against the margin."""
_FEWEST, _SHARE = 5, 0.6
"""So many lines must end on a margin, and such a share of those that end near it. Ragged lines line up less."""
_CROSSED = 0.3
"""For each line that ends on a margin, so many may cross it, above and below too: a masthead, or an outdent."""
_SHORTEST = 8
_STEEPEST = 0.5
_TRIALS = 2000
_MOST = 8
"""Margins on one side of the lines, one for each column of a newspaper."""


def find_margins(baselines: Sequence[Points]) -> list[Points]:
    """For each margin, the ends of lines that lie on it."""
    starts, ends = (np.array([baseline[end] for baseline in baselines]) for end in (0, -1))
    return _margins(starts, ends) + _margins(ends, starts)


def _margins(ends: Points, other_ends: Points) -> list[Points]:
    found = []
    free = np.ones(len(ends), bool)
    for _ in range(_MOST):
        if free.sum() < _FEWEST or (guess := _best_line(ends[free])) is None:
            break
        on = free & (np.abs(_offsets(ends, guess)) < _ON)
        if on.sum() < _FEWEST:
            break
        line = np.polyfit(ends[on, 1], ends[on, 0], 1)
        offsets = _offsets(ends, line)
        beside = (ends[:, 1] >= ends[on, 1].min()) & (ends[:, 1] <= ends[on, 1].max())
        near = np.abs(offsets) < _NEAR
        crossing = offsets * _offsets(other_ends, line) < 0
        crossing &= ~on
        if on.sum() >= _SHARE * (beside & near | crossing).sum() and crossing.sum() <= _CROSSED * on.sum():
            found.append(ends[on])
        free &= ~(on | beside & near)
    return found


def _offsets(points: Points, line: np.ndarray) -> np.ndarray:
    return points[:, 0] - np.polyval(line, points[:, 1])


def _best_line(points: Points) -> np.ndarray | None:
    """Of the lines x = a y + b through two of the points, the one that most others lie close to."""
    pairs = np.column_stack(np.triu_indices(len(points), 1))
    dx, dy = (points[pairs[:, 1]] - points[pairs[:, 0]]).T
    usable = np.flatnonzero((np.abs(dy) > _SHORTEST) & (np.abs(dx) < _STEEPEST * np.abs(dy)))
    if not len(usable):
        return None
    usable = usable[::1 + len(usable) // _TRIALS]
    slopes, through = dx[usable] / dy[usable], points[pairs[usable, 0]]
    lines = np.column_stack([slopes, through[:, 0] - slopes * through[:, 1]])
    offsets = points[:, 0] - lines[:, :1] * points[:, 1] - lines[:, 1:]
    return lines[(1 - (offsets / _ON) ** 2).clip(0).sum(1).argmax()]
