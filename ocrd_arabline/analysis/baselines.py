"""From a track to the baseline that is stored: calm, lifted, and as long as its outline."""
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely

from ..geometry import curves
from ..geometry.records import Points
from ..imaging.scale import weighted_quantile
from .model import LIFT, Model
from .tracks import Track

_WIDEST = 6.0  # alefs between lines
_BUMPS = 0.05
"""In alef heights: how far, as a root mean square, a track strays from a line that is really straight."""


def spacing_of(tracks: Sequence[Track]) -> float:
    """The usual distance between lines, in alefs; 0 without two lines."""
    if len(tracks) < 2:
        return 0
    middles = shapely.points([track.curve[len(track.curve) // 2] for track in tracks])
    sizes = np.array([track.size for track in tracks])
    tree = shapely.STRtree([shapely.LineString(track.curve) for track in tracks])
    own, other = tree.query(middles, "dwithin", _WIDEST * sizes)
    own, other, gaps = own[own != other], other[own != other], _WIDEST * sizes
    np.minimum.at(gaps, own, shapely.distance(middles[own], tree.geometries[other]))
    return weighted_quantile(gaps / sizes, [track.length for track in tracks])


def lift_among(tracks: Sequence[Track], model: Model) -> float:
    """How many alefs above these tracks the model draws baselines. A learned habit shrinks where lines are closer."""
    closeness = min(1.0, spacing_of(tracks) / model.spacing) if model.spacing else 1
    return LIFT + (model.lift - LIFT) * (closeness or 1)


def inside(track: Track, shape: shapely.Polygon) -> Track | None:
    """The part of a track that runs through an outline."""
    held = np.flatnonzero(shapely.contains_xy(shape, *track.curve.T))
    if len(held) < 2 or 2 * len(held) < held[-1] - held[0]:
        return None
    return replace(track, curve=track.curve[held[0]:held[-1] + 1])


@lru_cache(256)
def _polynomials(count: int) -> np.ndarray:
    """An orthonormal basis at so many evenly spaced points, a column for each degree."""
    return np.linalg.qr(np.cos(np.outer(np.arccos(np.linspace(-1, 1, count)), np.arange(min(13, count)))))[0]


def _settled(track: Track, lift: float) -> Track:
    """Without the bumps that single letters cause: the polynomial of the lowest degree that the track bears out."""
    count = len(track.curve)
    basis = _polynomials(count)[:, :int(2 + track.length / (4 * track.size))]
    fits = np.cumsum(basis.T[:, :, None] * (basis.T @ track.curve)[:, None], 0)[1:]
    errors = np.sqrt(((fits - track.curve) ** 2).sum(2).mean(1)) / track.size
    if errors[-1] > 2 * _BUMPS:
        calm = curves.smooth(track.curve, 5)
    else:
        calm = fits[np.argmax(errors <= np.hypot(errors[-1], _BUMPS))]
    return replace(track, curve=calm - lift * track.size * curves.normals(calm))


def _to_the_ends(track: Track, shape: shapely.Polygon) -> Points:
    """Prolong a track, or shorten it, until it ends just inside its outline."""
    reach, inset = shape.length / 2, 0.12 * track.size
    curve = curves.resample(curves.extend(track.curve, reach, reach), inset)
    held = shapely.contains_xy(shape, *curve.T)
    own = round(reach / inset)
    before, after = (np.argmin(side) for side in (held[own + 1::-1], held[-own - 2:]))
    first, last = own + 3 - before, len(curve) - own - 3 + after
    return curve[first:last] if last - first > 2 else track.curve


def baseline_in(track: Track, shape: shapely.Polygon, lift: float) -> Points:
    """The baseline of a track that lies in an outline, so many alefs above it."""
    track = replace(track, curve=curves.resample(track.curve, track.size / 3))
    return curves.simplify(_to_the_ends(_settled(track, lift), shape), 0.02 * track.size)
