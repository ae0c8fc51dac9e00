"""The exact slope of known lines: that at which their ink gives the sharpest row profile."""
import cv2
import numpy as np

from ..analysis.tracks import Track
from ..geometry import affine, curves
from ..geometry.records import Points
from ..imaging.scale import Pyramid

# Lengths are in alef heights.
_PIXELS, _BINS = 10, 20
_FINEST, _COARSEST = 0.08, 1.0  # the detail of the profile that counts
_NARROWEST = 16  # a column that gives an angle of its own
_RANGE = 6.0  # degrees either way
_TOP = 0.9  # the result is the centroid of the peak above this share of its height, which is steadier than its tip


def _ink_along(ink: Pyramid, tracks: list[Track]) -> tuple[Points, np.ndarray]:
    """The places, in alef heights, and the amounts of the ink near the tracks."""
    size = float(np.average([track.size for track in tracks], weights=[track.length for track in tracks]))
    factor = min(1.0, _PIXELS / size)
    small = ink.shrunk(factor)
    pixel = np.array(ink.image.shape[::-1]) / small.shape[::-1]
    paths = [(curves.simplify(track.curve, size / 8) / pixel).astype(np.int32) for track in tracks]
    near = cv2.polylines(np.zeros_like(small), paths, False, 255, max(1, round(2.4 * size * factor)))
    at = np.flatnonzero(small & near > 20)
    return np.column_stack(np.divmod(at, small.shape[1])[::-1]) * pixel / size, small.take(at).astype(float)


def _strips(points: Points, weights: np.ndarray) -> np.ndarray:
    """The row profile of each vertical strip."""
    x, y = (points - points.min(0)).T * [[1], [_BINS]]
    rows = cv2.getOptimalDFTSize(int(y.max() + _BINS * (4 + 0.11 * x.max())))
    at, share, total = x.astype(np.intp) * rows + y.astype(np.intp), y % 1, (int(x.max()) + 1) * rows
    bins = np.bincount(at, weights * (1 - share), total) + np.bincount(at + 1, weights * share, total)
    return bins.reshape(-1, rows)


def _columns(strips: np.ndarray) -> list[slice]:
    """The runs of strips between gutters: the lines of two columns need not be in line with each other."""
    ink = strips.sum(1)
    empty = ink < 0.1 * np.percentile(ink, 75)
    cuts = [0]
    for gutter in np.flatnonzero(empty[1:] & empty[:-1]):
        if min((~empty[cuts[-1]:gutter]).sum(), (~empty[gutter:]).sum()) >= _NARROWEST:
            cuts.append(int(gutter))
    cuts.append(len(ink))
    return [slice(start, stop) for start, stop in zip(cuts, cuts[1:], strict=False)]


def sharpest_slope(ink: Pyramid, tracks: list[Track], slope: float) -> float:
    """Improve the rough `slope` of a family of parallel tracks."""
    points, weights = _ink_along(ink, tracks)
    if not len(points):
        return slope
    strips = _strips(affine.apply(affine.rotation(-slope), points), weights)
    waves = 2 * np.pi * _BINS * np.fft.rfftfreq(strips.shape[1])
    waves = waves[waves < 2 / _FINEST]
    band = np.exp(-(waves * _FINEST) ** 2 / 2) - np.exp(-(waves * _COARSEST) ** 2 / 2)
    spectra = (np.fft.rfft(strips)[:, :len(waves)] * band).astype(np.complex64)
    turns = np.linspace(-_RANGE, _RANGE, int(np.clip(1.5 * len(strips), 81, 301)))
    # Tilting the lines moves each strip against the last, which turns the phase of its spectrum.
    step = np.exp(1j * np.outer(np.tan(np.radians(turns)), waves)).astype(np.complex64)
    sharpness = np.zeros(len(turns))
    for column in _columns(strips):
        profile = np.zeros_like(step)
        for spectrum in spectra[column][::-1]:
            profile = profile * step + spectrum
        sharpness += (np.abs(profile) ** 2).sum(1)
    top = np.maximum(sharpness / sharpness.max() - _TOP, 0) ** 2
    return slope + float(top @ turns / top.sum())
