"""One side of a line's polygon, on a strip where the line lies straight: round its ink, clear of other ink."""
from bisect import bisect_right

import cv2
import numpy as np

from ..geometry.records import Mask, Points

COLUMNS = 7
"""The strip's columns to an alef."""

# In alefs.
_MARGIN = 0.22  # round the ink, where no other ink is in the way
_LOOSEST = 0.3  # how much further out an edge may run, to save points
_THINNEST = 0.15  # what a column without ink counts as having
_OPEN = 4  # the room where no other ink is in sight


def _widest(values: np.ndarray, columns: int) -> np.ndarray:
    """The greatest value among so many columns round each."""
    return cv2.dilate(values[None], np.ones((1, columns | 1), np.uint8))[0]


def _narrowest(values: np.ndarray, columns: int) -> np.ndarray:
    return -_widest(-values, columns)


def _few_points(low: np.ndarray, wanted: np.ndarray, high: np.ndarray, bends: list[int]) -> Points:
    """Few of the (column, wanted) points, the `bends` among them, whose polyline stays between two bounds."""
    lows, values, highs = low.tolist(), wanted.tolist(), high.tolist()
    kept = [0]
    while kept[-1] < len(values) - 1:
        # From the last point, narrow the fan of slopes that pass all columns so far, and go as far as it allows.
        start = kept[-1]
        value, least, most, furthest = values[start], -np.inf, np.inf, start + 1
        next_bend = bends[bisect_right(bends, start)]
        for column in range(start + 1, next_bend + 1):
            run = column - start
            if (slope := (lows[column] - value) / run) > least:
                least = slope
            if (slope := (highs[column] - value) / run) < most:
                most = slope
            if least > most:
                break
            if least <= (values[column] - value) / run <= most:
                furthest = column
        kept.append(furthest)
    return np.column_stack([kept, wanted[kept]])


def edge(own: Mask, other: Mask, core: float, alef: float, bends: list[int]) -> Points:
    """The edge as (column, rows from the baseline). Row 0 of both masks is the baseline, and `alef` is in rows.

    Where there is room, it is at least `core` alefs out. It has a point at each of the columns `bends`.
    """
    rows = np.arange(1, len(own) + 1, dtype=np.int16)[:, None]
    reach = np.maximum((own * rows).max(0), _THINNEST * alef)  # of the line's own ink
    beyond = other & (rows > reach)
    room = np.where(beyond.any(0), np.maximum(beyond.argmax(0) - reach, 0), _OPEN * alef)  # from there to other ink

    # Left alone, it would run calmly over the letters. Other ink pushes it in, but leaves it about half of the room.
    calm = np.maximum(_widest(reach, COLUMNS), core * alef) + _MARGIN * alef
    clear = np.maximum(reach + 0.5 * room, _narrowest(reach + room, 3) - _MARGIN * alef)
    wanted = np.minimum(calm, np.maximum(_narrowest(clear, 3), reach + 0.4 * room))

    # To save points it may stray from that, but never touches either ink.
    snug = np.maximum(_widest(reach, 3) + 0.4 * _MARGIN * alef, 0.5 * core * alef)
    low = np.minimum(np.minimum(wanted, snug), reach + 0.25 * room)
    loose = _widest(calm, 2 * COLUMNS) + _LOOSEST * alef
    high = np.maximum(np.minimum(loose, reach + 0.9 * room), wanted + 0.5)
    return _few_points(low, wanted, high, bends)
