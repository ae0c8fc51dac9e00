"""Unroll a line along its baseline, and frame it as recognizers read it best."""
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated

import cv2
import numpy as np

from ..geometry.records import Image, Line, Points, Sheet
from ..imaging.components import components
from ..imaging.specks import specks
from ..methods import Tunable
from .course import whole_baseline
from .isolate import isolated
from .ribbon import Flat, interpolation, mean_on, ribbon
from .ruling import without_rules
from .slant import along_columns, is_sheared

_STRETCH = 1.15
_OVERHANG = 0.2
"""How far, in line heights, a stroke of the line is followed beyond its polygon."""
_HEADROOM, _FOOTROOM, _SIDES = 0.35, 0.44, 0.15
"""Room around the body of the writing (the rows with nine tenths of its ink), in heights of that body."""
_STAINED = 0.75
"""Paper that is darker than this share of the rest of its line is stained."""
_CROWDED, _GRAIN = 12, 1 / 32
"""Specks are sought only where a square of the line's height holds so many pieces, most of them so small beside it."""
_FAINT = 0.35
"""What has this share of the ink's contrast stays in the frame, even if the binarization missed it."""


def straighten(
    sheet: Sheet, line: Line,
    stretch: Annotated[float, Tunable("Factor on the line's width. Tesseract drops fewer letters of tightly set type "
                                      "from a wider line; 1 keeps the proportions.", 1, 2)] = _STRETCH,
) -> Image:
    """The line level and upright on plain paper, with the height and the grey levels that it has on the sheet."""
    return unroll(sheet, line, stretch)[0]


def unroll(sheet: Sheet, line: Line, stretch: float = _STRETCH) -> tuple[Image, Callable[[Points], Points]]:
    """The same image, and a function that takes its points back to the sheet."""
    if line.baseline is None:
        raise ValueError("a line needs a baseline to be straightened")
    size = _thickness(line.polygon)
    reach = max(1, round(_OVERHANG * size))
    band = ribbon(line.polygon, whole_baseline(line.polygon, line.baseline, size), size, 1.2 * reach + 3)
    flat = band.flatten(sheet, line.polygon)
    if is_sheared(band, flat):
        band = along_columns(band)
        flat = band.flatten(sheet, line.polygon)
    row = int(np.searchsorted(band.depths, 0))
    flat = without_rules(_without_specks(_without_stains(flat)), row)
    image, ink = isolated(flat, row, reach)
    box = _frame(image, ink)
    image = _window(image, *box)

    def to_sheet(points: Points) -> Points:
        return band.on_sheet((np.asarray(points, float) + 0.5) / (stretch, 1) - 0.5 + box[:2])

    return cv2.resize(image, None, fx=stretch, fy=1, interpolation=interpolation(len(image))), to_sheet


def _without_stains(flat: Flat) -> Flat:
    """Even out paper that is dark in places, which Tesseract takes for ink. Other lines are left as they are."""
    def paper(image: Image) -> Image:
        return cv2.morphologyEx(image, cv2.MORPH_CLOSE, np.ones((len(image) // 3 | 1,) * 2, np.uint8))

    coarse = np.s_[::2 * flat.step, ::2 * flat.step]
    tones = np.sort(paper(np.ascontiguousarray(flat.gray[coarse]))[flat.inside[coarse] > 0], kind="stable")
    if not len(tones) or tones[len(tones) // 50] >= _STAINED * (light := float(tones[len(tones) * 4 // 5])):
        return flat
    return replace(flat, gray=cv2.divide(flat.gray, cv2.max(paper(flat.gray), 1), scale=light))


def _without_specks(flat: Flat) -> Flat:
    """Paper in place of the dust of microfilm, which a recognizer takes for dots."""
    height, width = flat.ink.shape
    sample = flat.ink[:, max(0, width // 2 - height):width // 2 + height]
    count = cv2.connectedComponents(sample)[0]
    if count < _CROWDED * max(1, sample.shape[1] / height):
        return flat
    if np.median(components(sample).areas) > (_GRAIN * height) ** 2 or (dust := specks(flat.ink.view(bool))) is None:
        return flat
    ink = flat.ink & ~dust
    rims = cv2.dilate(dust.view(np.uint8), np.ones((3, 3), np.uint8)) & ~ink
    paper = cv2.dilate(flat.gray, np.ones((height // 8 | 3,) * 2, np.uint8))
    return Flat(np.where(rims, paper, flat.gray), ink, flat.inside)


def _thickness(polygon: Points) -> float:
    """About the mean height of a line, however it bends."""
    outline = polygon.astype(np.float32)
    return max(4.0, 2 * cv2.contourArea(outline) / max(1.0, cv2.arcLength(outline, True)))


def _frame(image: Image, ink: np.ndarray) -> tuple[int, int, int, int]:
    """The box, which may stand out of the image, that gives a line margins that follow from its body.

    A recognizer scales each image to one height. Framed by its extremes, a line's letters would change in size
    and place with every tall stroke that it happens to have or lack.
    """
    if not cv2.countNonZero(ink):
        return 0, 0, image.shape[1], image.shape[0]
    rows = np.cumsum(cv2.reduce(ink, 1, cv2.REDUCE_SUM, dtype=cv2.CV_32S))
    first, last = np.searchsorted(rows, rows[-1] * np.array([0.05, 0.95])).tolist()
    body = last - first + 1
    paper = float(image[0].min())
    faint = int(paper - _FAINT * max(paper - mean_on(image, ink), 1))
    left, top, width, height = cv2.boundingRect(ink | (image < faint))
    side = max(2, round(_SIDES * body))
    return (left - side, min(top - 1, round(first - _HEADROOM * body)),
            left + width + side, max(top + height + 1, round(last + 1 + _FOOTROOM * body)))


def _window(image: Image, left: int, top: int, right: int, bottom: int) -> Image:
    """A box of an image. Where it stands out, the image's edge goes on."""
    beyond = -top, bottom - image.shape[0], -left, right - image.shape[1]
    return cv2.copyMakeBorder(image[max(top, 0):bottom, max(left, 0):right], *(max(0, pixels) for pixels in beyond),
                              cv2.BORDER_REPLICATE | cv2.BORDER_ISOLATED)
