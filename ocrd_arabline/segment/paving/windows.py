"""Paving (sections 3.2 to 3.4): windows sized by the writing, and a first orientation for each."""
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...geometry.records import Points
from ...papers.projection import blur
from .letters import Letters

Cell = tuple[int, int]
"""A window's row and column."""

_BINS_PER_LETTER = 5
_CONTEXT = 0.6  # the spread, in window sides, of the bell through which a window sees the ink


@dataclass(eq=False)
class Window:
    """The pieces whose centroids lie in one cell of the paving."""

    members: np.ndarray
    slope: float
    scores: np.ndarray
    """How marked the profile's maxima are at each of the orientations."""


def orientations(step: float) -> np.ndarray:
    """The slopes that a window can have, in degrees clockwise: about `step` apart, level and upright among them."""
    count = round(90 / step)
    return 90 * np.arange(1 - count, count + 1) / count


def window_size(boxes: np.ndarray, count: float, mean_gaps: bool = False) -> tuple[float, float]:
    """The width and height that hold `count` average components and the gaps between them."""
    width, height = (count * boxes[:, 2 + axis].mean() + (count - 1) * _gap(boxes, axis, mean_gaps) for axis in (0, 1))
    return float(width), float(height)


def _gap(boxes: np.ndarray, axis: int, mean: bool) -> float:
    """The typical gap along an axis beside the boxes that are at least as long as the average.

    The paper's is the `mean` to their neighbours on both sides, which margins inflate. Else it is the median among
    these boxes alone, and at most two of them long.
    """
    large = boxes[boxes[:, 2 + axis] >= boxes[:, 2 + axis].mean()]
    some, others = large[::1 + len(large) // 300, None], boxes if mean else large
    low, high, other_low, other_high = (corner for each in (some, others)
                                        for corner in (each[..., :2], each[..., :2] + each[..., 2:]))
    facing = ((other_low < high) & (other_high > low))[..., 1 - axis]
    sides = [other_low - high, low - other_high] if mean else [other_low - high]
    nearest = np.concatenate([np.where(facing & (gaps[..., axis] >= 0), gaps[..., axis], np.inf).min(1)
                              for gaps in sides])
    if not len(nearest := nearest[np.isfinite(nearest)]):
        return 0.0
    return float(nearest.mean() if mean else min(np.median(nearest), 2 * large[:, 2 + axis].mean()))


def around(cell: Cell) -> list[Cell]:
    """The eight neighbours."""
    return [(cell[0] + down, cell[1] + right) for down in (-1, 0, 1) for right in (-1, 0, 1) if down or right]


def _reaching(letters: Letters, members: list[int], size: tuple[float, float]) -> Counter[Cell]:
    """How many of these pieces have ink in each window."""
    return Counter((row, column) for member in members
                   for column, row in np.unique(letters.each[member] // size, axis=0).astype(int).tolist())


def pave(letters: Letters, size: tuple[float, float], least_ink: float,
         literal: bool = False) -> dict[Cell, np.ndarray]:
    """The pieces of each window, from the top right to the bottom left.

    A window with less than the share `least_ink` of ink gives its pieces to the nearest neighbour that has more.
    If `literal`, it gives them to the one into which most of them reach, where there is any.
    """
    cells: dict[Cell, list[int]] = {}
    for i, (column, row) in enumerate((letters.centroids // size).astype(int).tolist()):
        cells.setdefault((row, column), []).append(i)
    full = {cell for cell, members in cells.items() if letters.areas[members].sum() >= least_ink * size[0] * size[1]}
    for cell in sorted(cells.keys() - full):
        centre = letters.centroids[cells[cell]].mean(0)
        hosts = [(np.hypot(*(letters.centroids[cells[other]] - centre).T).min(), other)
                 for other in around(cell) if other in full]
        shared = _reaching(letters, cells[cell], size) if literal else Counter()
        if sharing := [other for _, other in sorted(hosts) if shared[other]]:
            cells[max(sharing, key=lambda other: shared[other])] += cells.pop(cell)
        elif hosts and min(hosts)[0] < max(size):
            cells[min(hosts)[1]] += cells.pop(cell)
    return {cell: np.array(cells[cell]) for cell in sorted(cells, key=lambda cell: (cell[0], -cell[1]))}


def profile_scores(offsets: Points, weights: np.ndarray, slopes: np.ndarray, letter: float) -> np.ndarray:
    """How far the projection profile's maxima rise above their surroundings, as a sum of squares at each slope."""
    unit = max(1.0, letter / _BINS_PER_LETTER)
    size, turns = letter / unit, np.radians(slopes)[:, None]
    across = (offsets[:, 1] * np.cos(turns) - offsets[:, 0] * np.sin(turns)) / unit
    reach = int(np.abs(across).max() + 2 * size) + 1
    bins = (across + reach + 0.5).astype(int) + (2 * reach + 1) * np.arange(len(slopes))[:, None]
    profiles = np.bincount(bins.ravel(), np.tile(weights, len(slopes)), len(slopes) * (2 * reach + 1))
    profiles = profiles.reshape(len(slopes), -1)
    return ((blur(profiles, 0.16 * size) - blur(profiles, 0.7 * size)) ** 2).sum(1)


def orient(letters: Letters, cells: dict[Cell, np.ndarray], size: tuple[float, float],
           slopes: np.ndarray, literal: bool = False) -> dict[Cell, Window]:
    """Give each window the slope at which its profile has the most marked maxima.

    Unless `literal`, the ink around a window counts too, less with distance: three words alone often line up by chance.
    """
    spread = np.inf if literal else _CONTEXT * np.sqrt(size[0] * size[1])
    stride = max(1, int(letters.height**2 / 100))
    ink = {cell: letters.points(members)[::stride] for cell, members in cells.items()}
    windows = {}
    for cell, members in cells.items():
        seen = [cell] if literal else [cell, *around(cell)]
        offsets = np.concatenate([ink[other] for other in seen if other in ink]) - ink[cell].mean(0)
        scores = profile_scores(offsets, np.exp(-0.5 * (offsets**2).sum(1) / spread**2), slopes, letters.height)
        windows[cell] = Window(members, float(slopes[scores.argmax()]), scores)
    return windows
