"""Walks along the ridges of the heat, at any angle and round bends.

Each step depends on the last, so this is a Python loop, on plain floats: a NumPy call costs more than a step.
"""
import math

import cv2
import numpy as np

from ..geometry.records import Points
from .field import Field

_START, _STOP = 0.33, 0.2  # heat; a ridge goes on through a pale word that could not have started one
_STEP, _REACH = 0.35, 0.17  # alefs ahead, and to each side, where the flanks of a ridge are steepest
_PULL = 1.2  # how hard the hotter side draws the walker, in reaches
_INERTIA = 0.65  # the share of its old direction that the walker keeps, against single letters' tilt
_SHARPEST_TURN = math.cos(math.radians(32))  # more in one step is another line that crosses
_PAD = 16  # more cells than a walker can probe past the edge


class _Walker:
    """Walks along ridges, each only once."""

    def __init__(self, field: Field) -> None:
        self.field = field
        angle = 0.5 * np.arctan2(field.axis[..., 1], field.axis[..., 0])
        self.cos, self.sin = np.cos(angle), np.sin(angle)
        self.visited = np.zeros(field.heat.shape, np.uint8)
        self.padded_heat = np.pad(field.heat, _PAD, "edge").ravel().data
        self.padded_width = field.heat.shape[1] + 2 * _PAD

    def _heat(self, x: float, y: float) -> float:
        """Interpolated between four cells."""
        x, y, heat = x + _PAD, y + _PAD, self.padded_heat
        row, column = int(y), int(x)
        across, at = x - column, row * self.padded_width + column
        upper = heat[at] + (heat[at + 1] - heat[at]) * across
        at += self.padded_width
        lower = heat[at] + (heat[at + 1] - heat[at]) * across
        return upper + (lower - upper) * (y - row)

    def _walk(self, x: float, y: float, sign: int) -> list[tuple[float, float]]:
        """The points after (x, y), along the network's axis or, with a sign of -1, against it."""
        rows, columns = self.field.heat.shape
        cell = round(y), round(x)
        dx, dy = sign * self.cos.item(cell), sign * self.sin.item(cell)
        size = self.field.size.item(cell)
        step, reach, heat = max(1.0, _STEP * size), max(0.8, _REACH * size), self._heat
        path: list[tuple[float, float]] = []
        for _ in range(2 * (rows + columns)):  # no line is longer than the way round the page
            x, y = x + step * dx, y + step * dy
            below = heat(x - reach * dy, y + reach * dx)
            on = heat(x, y)
            above = heat(x + reach * dy, y - reach * dx)
            pull = _PULL * reach * (below - above) / (below + on + above + 1e-6)
            x, y = x - pull * dy, y + pull * dx

            cell = round(y), round(x)
            if not (0 <= cell[0] < rows and 0 <= cell[1] < columns) or self.visited.item(cell):
                break
            cos, sin = self.cos.item(cell), self.sin.item(cell)
            agreement = cos * dx + sin * dy
            if max(below, on, above) < _STOP or abs(agreement) < _SHARPEST_TURN:
                break
            if len(path) > 20 and math.dist(path[0], (x, y)) < step:  # it has gone round a circle
                break
            path.append((x, y))

            turn = math.copysign(1 - _INERTIA, agreement)
            dx, dy = _INERTIA * dx + turn * cos, _INERTIA * dy + turn * sin
            norm = math.hypot(dx, dy)
            dx, dy = dx / norm, dy / norm
        return path

    def _mark(self, path: Points, width: int) -> None:
        cv2.polylines(self.visited, [path.round().astype(np.int32)], False, 1, width)

    def ridge(self, x: int, y: int) -> Points:
        """The ridge through a cell, up to its ends or to a ridge walked before."""
        ahead = np.array([(x, y), *self._walk(x, y, 1)], float)
        self._mark(ahead[3:], 2)  # or the way back would go round a circle a second time
        behind = np.reshape(self._walk(x, y, -1), (-1, 2))
        path = np.vstack([behind[::-1], ahead])
        self._mark(path, max(2, round(0.75 * self.field.size.item(y, x))))  # as wide as the ridge
        return path


def find_ridges(field: Field) -> list[Points]:
    """The path of each ridge, in cells. The walks start from the peaks of the heat, the highest first."""
    if min(field.heat.shape) < 2:
        return []
    walker = _Walker(field)
    rows, columns = np.nonzero((field.heat > _START) & (field.heat >= cv2.dilate(field.heat, None)))
    order = np.argsort(-field.heat[rows, columns], kind="stable")
    peaks = zip(columns[order].tolist(), rows[order].tolist(), strict=True)
    return [walker.ridge(x, y) for x, y in peaks if not walker.visited[y, x]]
