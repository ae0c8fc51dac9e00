"""Makes tracks of the ridges in the heat: cut where a line may end, centred, and directed."""
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..geometry import curves
from ..geometry.records import Points
from .field import Field
from .planes import sample
from .ridges import find_ridges

_END, _HINT = 0.25, 0.1  # of the end plane; both are low, since the layout network can undo a cut but not make one
_STUB = 3  # steps; an end this near to the tip of a ridge is that tip
_SOLID = 0.45  # of a ridge's usual heat; its cooler tips overshoot the writing
_FAINTEST = 0.1  # of full ink; what is paler is paper

# Offsets across a ridge, in alefs.
_CREST = np.linspace(-0.4, 0.4, 9)
_BODY = np.linspace(-0.8, 0.8, 9)
_OTHER_LINES = np.r_[-6:-1.2:0.3, 1.5:6.1:0.3]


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


def _centred(field: Field, path: Points, size: float) -> Points:
    """The path moved onto the crest of the heat, to a fraction of a cell."""
    path = curves.smooth(path, 2)
    offsets, down = _CREST * size, curves.normals(path)
    heat = sample(field.heat, path[:, None] + offsets[None, :, None] * down[:, None])
    weights = heat**3 + 1e-6  # the power keeps a neighbour's flank from pulling
    return path + down * (weights @ offsets / weights.sum(1))[:, None]


def _track(field: Field, path: Points) -> Track:
    if len(path) < 3:  # a digit: too short to have a direction of its own
        cos_twice, sin_twice = sample(field.axis, path[:1])[0]
        angle = 0.5 * math.atan2(sin_twice, cos_twice)
        path = path.mean(0) + np.outer([-1, 0, 1], [math.cos(angle), math.sin(angle)])
    heat = sample(field.heat, path)
    size = float(np.sort(sample(field.size, path))[len(path) // 2])
    path = _centred(field, path, size)
    agreement = (sample(field.way, path) * curves.tangents(path)).sum(1)
    sense = float(agreement @ heat / heat.sum())  # from -1, surely walked backwards, to 1
    return Track(curve=field.to_sheet(path if sense >= 0 else path[::-1]),
                 size=size * float(field.cell.mean()),
                 strength=float(heat.mean()),
                 upright=min(1.0, abs(sense)))


def _may_end(field: Field, path: Points, end: np.ndarray) -> np.ndarray:
    """Where a line may end. A hint is enough if lines over or under it end there too, as along a gutter."""
    ends, hints = end > _END, np.flatnonzero(end > _HINT)
    inner = hints[(hints > 3 * _STUB) & (hints < len(path) - 3 * _STUB)]
    if len(inner):
        alef_down = curves.normals(curves.smooth(path, 8))[inner] * sample(field.size, path[inner])[:, None]
        others = path[inner, None] + _OTHER_LINES[:, None] * alef_down[:, None]
        ends[inner] |= sample(field.end, others).max(1) > _END
    return ends


def _has_writing(field: Field, path: Points) -> bool:
    """False where a ridge runs on over bare paper, as it may across a narrow gutter."""
    if len(path) <= 2:
        return False
    if len(path) >= 3 * _STUB:  # no ridge runs so far on nothing
        return True
    alef_down = curves.normals(path) * sample(field.size, path)[:, None]
    body = path[1:-1, None] + _BODY[:, None] * alef_down[1:-1, None]
    return bool((sample(field.text, body) * sample(field.strokes, body)).max() > _FAINTEST)


def _pieces(field: Field, path: Points) -> list[Points]:
    """The solid part of a ridge, cut wherever a line may end inside it."""
    heat, end = sample(field.heat, path), sample(field.end, path)
    usual = np.sort(heat)[3 * len(heat) // 4]
    solid = np.flatnonzero(heat > _SOLID * usual)
    path, heat, end = (values[solid[0]:solid[-1] + 1] for values in (path, heat, end))

    # One cut in each stretch where a line may end, at its weakest point.
    stretches = np.flatnonzero(np.diff(_may_end(field, path, end), prepend=False, append=False)).reshape(-1, 2)
    cuts = [start + int((heat - end)[start:stop].argmin()) for start, stop in stretches]
    cuts = [cut for cut in cuts if _STUB <= cut < len(path) - _STUB]
    pieces = [path[start + 1:stop] for start, stop in zip([-1, *cuts], [*cuts, None], strict=True)]
    outer = 0, len(pieces) - 1
    return [piece for index, piece in enumerate(pieces) if index in outer or _has_writing(field, piece)]


def trace(field: Field) -> list[Track]:
    """All ridges, the clearest first. A line may come in pieces."""
    return [_track(field, piece) for ridge in find_ridges(field) for piece in _pieces(field, ridge) if len(piece)]
