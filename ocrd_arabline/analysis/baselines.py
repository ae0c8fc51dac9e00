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

# In alefs.
_WIDEST = 6.0  # between lines; a line without a nearer neighbour counts with this
_BUMPS = 0.05  # how far, as a root mean square, a track strays from a line that is really straight
_SHORTEST_WAVE = 4  # a baseline may bend once in this length; what is shorter is the shape of a word
_INSET = 0.12  # from a baseline's end to its outline, so that it is still inside after rounding
_TOLERANCE = 0.02  # a point that changes the baseline less is left out

_MOST_TERMS = 13  # of a polynomial; a track that needs more is smoothed instead


def spacing_of(tracks: Sequence[Track]) -> float:
    """The usual distance between lines, in alefs; 0 without two lines."""
    if len(tracks) < 2:
        return 0
    middles = shapely.points([track.curve[len(track.curve) // 2] for track in tracks])
    sizes = np.array([track.size for track in tracks])
    tree = shapely.STRtree([shapely.LineString(track.curve) for track in tracks])
    gaps = _WIDEST * sizes
    pairs = tree.query(middles, "dwithin", gaps)
    own, other = pairs[:, pairs[0] != pairs[1]]
    np.minimum.at(gaps, own, shapely.distance(middles[own], tree.geometries[other]))
    return weighted_quantile(gaps / sizes, [track.length for track in tracks])


def lift_among(tracks: Sequence[Track], model: Model) -> float:
    """How many alefs above these tracks the model draws baselines. A learned habit shrinks where lines are closer."""
    spacing = spacing_of(tracks) if model.spacing else 0
    room = min(1.0, spacing / model.spacing) if spacing else 1
    return LIFT + (model.lift - LIFT) * room


def inside(track: Track, shape: shapely.Polygon) -> Track | None:
    """The part of a track that runs through an outline; None if it only grazes it."""
    held = np.flatnonzero(shapely.contains_xy(shape, *track.curve.T))
    if len(held) < 2 or 2 * len(held) < held[-1] - held[0]:
        return None
    return replace(track, curve=track.curve[held[0]:held[-1] + 1])


@lru_cache(256)
def _polynomials(count: int) -> np.ndarray:
    """An orthonormal basis at so many evenly spaced points, a column for each degree."""
    chebyshev = np.cos(np.outer(np.arccos(np.linspace(-1, 1, count)), np.arange(min(_MOST_TERMS, count))))
    return np.linalg.qr(chebyshev)[0]


def _calm(track: Track) -> Points:
    """Without the bumps that single letters cause: the polynomial of the lowest degree that the track bears out."""
    terms = int(2 + track.length / (_SHORTEST_WAVE * track.size))
    basis = _polynomials(len(track.curve))[:, :terms].T
    fits = np.cumsum(basis[:, :, None] * (basis @ track.curve)[:, None], 0)[1:]  # of degree 1, 2 and so on
    errors = np.sqrt(((fits - track.curve) ** 2).sum(2).mean(1)) / track.size
    if errors[-1] > 2 * _BUMPS:  # none fits, as round a corner
        return curves.smooth(track.curve, 5)
    return fits[np.argmax(errors <= np.hypot(errors[-1], _BUMPS))]


def _to_the_ends(curve: Points, shape: shapely.Polygon, inset: float) -> Points:
    """Prolong a curve until it ends just inside its outline."""
    reach = shape.length / 2  # which surely leaves the outline
    longer = curves.resample(curves.extend(curve, reach, reach), inset)
    held = shapely.contains_xy(shape, *longer.T)
    # Go outwards from just inside the curve's own ends, and stop one point short of the last that is held.
    start = round(reach / inset) + 1
    stop = len(longer) - 1 - start
    first = start - np.argmin(held[start::-1]) + 2
    last = stop + np.argmin(held[stop:]) - 2
    return longer[first:last + 1] if last - first >= 2 else curve


def baseline_in(track: Track, shape: shapely.Polygon, lift: float) -> Points:
    """The baseline of a track that lies in an outline, so many alefs above it."""
    calm = _calm(replace(track, curve=curves.resample(track.curve, track.size / 3)))
    lifted = calm - lift * track.size * curves.normals(calm)
    return curves.simplify(_to_the_ends(lifted, shape, _INSET * track.size), _TOLERANCE * track.size)
