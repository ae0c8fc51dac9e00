"""What a small copy of the flat page shows: where its paper is, how it is lit, and where the leaf ends."""
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry.records import Image, Mask
from ..imaging.gray import to_gray

ALEF = 5
"""In pixels of the small copy, unless the writing is very small."""
_HUE = 0.055
"""Paper in any light keeps the shares of its three colours to within this."""
_STEP = 0.035
"""Light changes by less than this share from one pixel to the next. A painted edge changes by more."""
_EVEN = 0.03
"""Paper that keeps within this share of one tone is evenly lit already, and is left as it is."""
_DARKEST = 0.3
"""No shadow on a page that can be read is darker than this share of its paper."""
_BED = 0.55
"""What is darker than this share of the lit paper, from the edge inwards, is the scanner's bed or the desk."""
_PLAIN = 30
"""Grey levels within which a bed is of one tone and without colour. A painting that runs to the edge is not."""
_STROKE = 0.25
"""What is darker than its ground by this share may be writing."""


@dataclass(frozen=True, eq=False)
class Preview:
    """The small copy. `shown` is where the scan has pixels; the other masks are the record's."""

    image: Image
    shown: Mask
    leaf: Mask
    writing: Mask
    pictures: Mask


@dataclass(frozen=True, eq=False)
class Paper:
    """The colour of the well lit paper, and for each pixel of the preview the factor that brings it there."""

    colour: np.ndarray
    gain: np.ndarray


def _ground(image: Image) -> Image:
    """The image without its strokes."""
    return cv2.morphologyEx(image, cv2.MORPH_CLOSE, np.ones((2 * ALEF - 1,) * 2, np.uint8))


def find_paper(preview: Preview) -> Paper:
    """The light is measured on the ground of the lines, and on the paper that goes on from there without an edge."""
    ground = np.atleast_3d(cv2.medianBlur(_ground(preview.image), 3)).astype(np.float32) + 1
    light = ground.mean(2)
    if not (seeds := preview.writing & preview.shown).any():
        anywhere = ground[preview.shown] if preview.shown.any() else ground[0]
        return Paper(np.quantile(anywhere, 0.75, axis=0) - 1, np.ones_like(light))
    hues = ground / ground.sum(2, keepdims=True)
    hue, bright = np.median(hues[seeds], axis=0), float(np.quantile(light[seeds], 0.9))
    alike = (np.abs(hues - hue).sum(2) < _HUE) & (light > _DARKEST * bright) & preview.shown & preview.leaf
    smooth = cv2.morphologyEx(light, cv2.MORPH_GRADIENT, np.ones((3, 3))) < 2 * _STEP * light
    paper = alike & ~preview.pictures & (seeds | _joined(alike & smooth & ~preview.pictures, seeds))
    gain = np.ones_like(light)
    if paper.any():
        bright = float(np.quantile(light[paper], 0.85))
        gain = bright / _filled(light, paper)
        if np.quantile(np.abs(gain[paper] - 1), 0.99) < _EVEN:
            gain[:] = 1
    return Paper((hue * bright * len(hue) - 1).clip(0, 255), gain.clip(0.95, 1 / _DARKEST))


def _joined(mask: Mask, seeds: Mask) -> Mask:
    """The parts of a mask that hold a seed."""
    count, labels = cv2.connectedComponents(mask.view(np.uint8), connectivity=4)
    return mask & (np.bincount(labels[seeds], minlength=count) > 0)[labels]


def _filled(values: np.ndarray, known: Mask) -> np.ndarray:
    """The known values, smoothed over about an alef, and carried ever more smoothly into the rest."""
    def fill(sums: np.ndarray, weights: np.ndarray) -> np.ndarray:
        if max(sums.shape) <= 2:
            return np.full_like(sums, sums.sum() / weights.sum())
        wider = cv2.pyrUp(fill(cv2.pyrDown(sums), cv2.pyrDown(weights)), dstsize=sums.shape[::-1])
        return (sums + 0.05 * wider) / (weights + 0.05)

    weights = known.astype(np.float32)
    return fill(*(cv2.GaussianBlur(layer, (0, 0), 0.7 * ALEF) for layer in (values * weights, weights)))


def evenly_lit(image: Image, gain: np.ndarray) -> Image:
    """An image times a small plane of factors that is stretched over it."""
    if (gain == 1).all():
        return image
    unit = 255 * _DARKEST
    factors = cv2.resize(gain.astype(np.float32) * unit, image.shape[1::-1])
    if image.ndim == 2:
        return cv2.multiply(image, factors, scale=1 / unit, dtype=cv2.CV_8U)
    return cv2.merge([cv2.multiply(plane, factors, scale=1 / unit, dtype=cv2.CV_8U) for plane in cv2.split(image)])


def find_bed(preview: Preview, paper: Paper) -> tuple[Mask, Mask]:
    """The bed with its soft edge, and what to keep: all that the record has, and strokes that go on from the leaf."""
    # With black all round, a narrow strip of bed at the edge is not taken for a stroke.
    framed = cv2.copyMakeBorder(preview.image, *[2 * ALEF] * 4, cv2.BORDER_CONSTANT, value=0)
    ground = np.atleast_3d(_ground(framed))[2 * ALEF:-2 * ALEF, 2 * ALEF:-2 * ALEF]
    brightest = ground.max(2)
    dark = brightest * paper.gain < _BED * paper.colour.max()
    plain = (np.ptp(ground, axis=2) < _PLAIN) & (brightest - to_gray(preview.image) < _PLAIN)
    rim = ~preview.shown
    rim[[0, -1]] = rim[:, [0, -1]] = True
    bed = _joined(dark & (plain | ~preview.leaf) | ~preview.shown, rim)
    gray = to_gray(preview.image)
    behind = _ground(gray)
    strokes = _grown((behind - gray > _STROKE * behind) & ~_grown(bed, ALEF), ALEF // 2)
    known = _grown(preview.writing, ALEF // 2) & ~bed | preview.writing | preview.pictures
    well_inside = ~_grown(~preview.leaf, ALEF)
    return _grown(bed & preview.shown, 2), strokes & _joined(_grown(strokes, ALEF // 2), well_inside) | known


def _grown(mask: Mask, pixels: int) -> Mask:
    return cv2.dilate(mask.view(np.uint8), np.ones((2 * pixels + 1,) * 2, np.uint8)).view(bool)


def leaf_box(outside: Mask, kept: Mask) -> tuple[int, int, int, int]:
    """Left, top, right and bottom, without the outer rows and columns off the leaf that hold nothing to keep."""
    left, top, right, bottom = 0, 0, *outside.shape[::-1]
    for most in (0.9, 0.5, 0.15):  # the plainest first, since one side's bed lies in the rows of two others
        rows = np.flatnonzero((outside[:, left:right].mean(1) < most) | kept.any(1))
        columns = np.flatnonzero((outside[top:bottom].mean(0) < most) | kept.any(0))
        if not len(rows) or not len(columns):
            break
        left, top, right, bottom = int(columns[0]), int(rows[0]), int(columns[-1]) + 1, int(rows[-1]) + 1
    return left, top, right, bottom


def cover(image: Image, where: Mask, colour: np.ndarray) -> None:
    """Lay paper over the parts of an image that a small mask marks."""
    if where.any():
        mask = cv2.resize(where.view(np.uint8) * np.uint8(255), image.shape[1::-1])
        image[mask > 127] = colour
