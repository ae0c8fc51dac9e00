"""Follows the ridges of the network's baseline heat."""
import math
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ..geometry import curves
from ..geometry.records import Points
from .field import Field
from .planes import sample

_PAD = 16  # more cells than a walker can probe past the edge
_START, _STOP = 0.33, 0.2
_END, _HINT = 0.25, 0.1
_ROWS = np.r_[-6:-1.2:0.3, 1.5:6.1:0.3]  # alefs up and down, where a line's neighbours are
_STUB = 3  # steps; an end this near to the tip of a ridge is that tip
_ACROSS = np.linspace(-0.4, 0.4, 9)
_BODY, _FAINTEST = np.linspace(-0.8, 0.8, 9), 0.1
_SHARPEST_TURN = math.cos(math.radians(32))


@dataclass(frozen=True, eq=False)
class Track:
    """A stretch of baseline in the sheet's pixels, running from left to right if its text is set upright."""

    curve: Points
    size: float
    """The height of an alef."""
    strength: float
    """Mean heat, up to 1."""
    upright: float
    """How sure the network is which way is up, from 0 to 1."""

    @cached_property
    def length(self) -> float:
        """Along the curve."""
        return curves.length(self.curve)

    @cached_property
    def direction(self) -> np.ndarray:
        """The unit vector from the first point to the last."""
        chord = self.curve[-1] - self.curve[0]
        return chord / max(1e-9, float(np.hypot(*chord)))

    def overruled(self) -> "Track":
        """The other way up than the network saw it."""
        return Track(self.curve[::-1], self.size, self.strength, upright=0)


class _Walker:
    """Walks along ridges, each only once."""

    def __init__(self, field: Field) -> None:
        self.field = field
        angle = 0.5 * np.arctan2(field.axis[..., 1], field.axis[..., 0])
        self.cos, self.sin = np.cos(angle), np.sin(angle)
        self.visited = np.zeros(field.heat.shape, np.uint8)
        self.padded = np.pad(field.heat, _PAD, "edge").ravel().data
        self.row = field.heat.shape[1] + 2 * _PAD

    def _heat(self, x: float, y: float) -> float:
        x, y = x + _PAD, y + _PAD
        i, j, heat = int(y), int(x), self.padded
        u, at = x - j, i * self.row + j
        upper = heat[at] + (heat[at + 1] - heat[at]) * u
        at += self.row
        return upper + (heat[at] + (heat[at + 1] - heat[at]) * u - upper) * (y - i)

    def _walk(self, x: float, y: float, sign: int) -> list[tuple[float, float]]:
        rows, columns = self.field.heat.shape
        cell = round(y), round(x)
        dx, dy, size = sign * self.cos.item(cell), sign * self.sin.item(cell), self.field.size.item(cell)
        step, reach, heat = max(1.0, 0.35 * size), max(0.8, 0.17 * size), self._heat
        path: list[tuple[float, float]] = []
        for _ in range(2 * (rows + columns)):
            x, y = x + step * dx, y + step * dy
            below, on, above = heat(x - reach * dy, y + reach * dx), heat(x, y), heat(x + reach * dy, y - reach * dx)
            pull = 1.2 * reach * (below - above) / (below + on + above + 1e-6)
            x, y = x - pull * dy, y + pull * dx
            cell = round(y), round(x)
            if not (0 <= cell[0] < rows and 0 <= cell[1] < columns) or self.visited.item(cell):
                break
            cos, sin = self.cos.item(cell), self.sin.item(cell)
            agreement = cos * dx + sin * dy
            if max(below, on, above) < _STOP or abs(agreement) < _SHARPEST_TURN:
                break
            turn = math.copysign(0.35, agreement)
            dx, dy = 0.65 * dx + turn * cos, 0.65 * dy + turn * sin
            norm = math.hypot(dx, dy)
            dx, dy = dx / norm, dy / norm
            if len(path) > 20 and math.dist(path[0], (x, y)) < step:  # round a circle
                break
            path.append((x, y))
        return path

    def ridge(self, x: int, y: int) -> Points:
        """The ridge through a cell, up to its ends or to a ridge walked before."""
        size = self.field.size.item(y, x)
        ahead = np.array([(x, y), *self._walk(x, y, 1)], float)
        cv2.polylines(self.visited, [ahead[3:].round().astype(np.int32)], False, 1, 2)
        path = np.vstack([np.reshape(self._walk(x, y, -1), (-1, 2))[::-1], ahead])
        cv2.polylines(self.visited, [path.round().astype(np.int32)], False, 1, max(2, round(0.75 * size)))
        return path


def _centred(field: Field, path: Points, size: float) -> Points:
    """The path moved onto the crest of the heat, to a fraction of a cell."""
    path = curves.smooth(path, 2)
    across = _ACROSS * size
    down = curves.normals(path)
    weights = sample(field.heat, path[:, None] + across[None, :, None] * down[:, None]) ** 3 + 1e-6
    return path + down * (weights @ across / weights.sum(1))[:, None]


def _track(field: Field, path: Points) -> Track:
    if len(path) < 3:  # a digit
        turn = 0.5 * math.atan2(*sample(field.axis, path[:1])[0, ::-1])
        path = path.mean(0) + np.outer([-1, 0, 1], [math.cos(turn), math.sin(turn)])
    heat = sample(field.heat, path)
    size = float(np.sort(sample(field.size, path))[len(path) // 2])
    path = _centred(field, path, size)
    sense = float((sample(field.way, path) * curves.tangents(path)).sum(1) @ heat / heat.sum())
    return Track(field.to_sheet(path if sense >= 0 else path[::-1]), size * float(field.cell.mean()),
                 float(heat.mean()), min(1.0, abs(sense)))


def _may_end(field: Field, path: Points, end: np.ndarray) -> np.ndarray:
    """Where a line may end. A hint is enough if lines over or under it end there too, as along a gutter."""
    ends, hints = end > _END, np.flatnonzero(end > _HINT)
    inner = hints[(hints > 3 * _STUB) & (hints < len(path) - 3 * _STUB)]
    if len(inner):
        down = curves.normals(curves.smooth(path, 8))[inner] * sample(field.size, path[inner])[:, None]
        ends[inner] |= sample(field.end, path[inner, None] + _ROWS[:, None] * down[:, None]).max(1) > _END
    return ends


def _has_writing(field: Field, path: Points) -> bool:
    """False where a ridge runs on over bare paper, as it may across a narrow gutter."""
    if not 2 < len(path) < 3 * _STUB:
        return len(path) > 2
    spots = path[1:-1, None] + _BODY[:, None] * (curves.normals(path) * sample(field.size, path)[:, None])[1:-1, None]
    return bool((sample(field.text, spots) * sample(field.strokes, spots)).max() > _FAINTEST)


def _pieces(field: Field, path: Points) -> list[Points]:
    """The solid part of a ridge, cut wherever a line may end inside it."""
    heat, end = sample(field.heat, path), sample(field.end, path)
    solid = np.flatnonzero(heat > 0.45 * np.sort(heat)[3 * len(heat) // 4])
    path, heat, end = (values[solid[0]:solid[-1] + 1] for values in (path, heat, end))
    runs = np.flatnonzero(np.diff(_may_end(field, path, end), prepend=False, append=False)).reshape(-1, 2)
    cuts = [start + int((heat - end)[start:stop].argmin()) for start, stop in runs]
    cuts = [cut for cut in cuts if _STUB <= cut < len(path) - _STUB]
    pieces = [path[start + 1:stop] for start, stop in zip([-1, *cuts], [*cuts, None], strict=True)]
    return [piece for n, piece in enumerate(pieces) if n in (0, len(cuts)) or _has_writing(field, piece)]


def trace(field: Field) -> list[Track]:
    """All ridges, the clearest first. A line may come in pieces."""
    if min(field.heat.shape) < 2:
        return []
    walker = _Walker(field)
    rows, columns = np.nonzero((field.heat > _START) & (field.heat >= cv2.dilate(field.heat, None)))
    order = np.argsort(-field.heat[rows, columns], kind="stable")
    paths = [walker.ridge(x, y) for x, y in zip(columns[order].tolist(), rows[order].tolist(), strict=True)
             if not walker.visited[y, x]]
    return [_track(field, piece) for path in paths for piece in _pieces(field, path) if len(piece)]
