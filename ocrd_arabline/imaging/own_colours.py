"""Writing in the contrast of its own colours: white on blue or gold on red becomes dark on light."""
import cv2
import numpy as np

from ..geometry.records import Image, Line, Sheet

_FAINTEST = 14  # levels between ink and ground; less is the grain of bare paper
_LIGHTER = 1.6  # light writing stands out from the usual tone so much further than anything dark does
_CLEARLY = 30  # levels, by which it has to
_LEAST_INK = 0.01  # of an outline; a line has several times more
_BOLDEST = 0.62  # and no type fills more of it than this
_SAMPLES = 60  # a side: enough to tell the tones of a line


def both_ways(image: Image, within: np.ndarray | tuple[slice, slice]) -> list[Image]:
    """An image in grey along the line of colours on which the pixels `within` vary most, and the negative of that.

    The likelier comes first: ink covers less than its ground does. There are none if those pixels are bare.
    """
    colours = np.atleast_3d(image).astype(np.float32)
    written = colours[within].reshape(-1, colours.shape[2])
    if len(written) < 2:
        return []
    axis = np.linalg.eigh(np.atleast_2d(np.cov(written.T)))[1][:, -1].astype(np.float32)
    low, ground, high = np.percentile(written @ axis, [2, 50, 98])
    if high - low < _FAINTEST * np.abs(axis).sum():
        return []
    gray = (20 + 215 * (colours @ axis - low) / (high - low)).clip(0, 255).astype(np.uint8)
    return [gray, 255 - gray] if ground - low > high - ground else [255 - gray, gray]


def _is_plain(sheet: Sheet, line: Line) -> bool:
    """Whether the page's own grey and ink show a line as dark writing."""
    low, high = line.polygon.min(0).clip(0).astype(int), line.polygon.max(0).astype(int) + 1
    step = max(1, int(np.sqrt(np.prod((high - low).clip(0))) / _SAMPLES))
    window = np.s_[low[1]:high[1]:step, low[0]:high[0]:step]
    gray = sheet.gray[window]
    if gray.size < _SAMPLES:
        return True
    inside = cv2.fillPoly(np.zeros(gray.shape, np.uint8), [((line.polygon - low) / step).astype(np.int32)], 1) > 0
    if not inside.any():
        return True
    dark, usual, light = np.percentile(gray[inside], [3, 50, 97])
    is_light = light - usual > max(_CLEARLY, _LIGHTER * (usual - dark))
    inked = sheet.ink[window][inside].mean()
    is_bold = 0.5 < inked < _BOLDEST  # then the usual tone is that of the ink, and the paper is what stands out
    return bool(inked > _LEAST_INK and (is_bold or not is_light))


def legible(image: Image, sheet: Sheet, line: Line) -> tuple[Sheet, Line] | None:
    """A small sheet on which a line is dark on light, and the line on it. None if the page's sheet will do."""
    if len(line.polygon) < 3 or _is_plain(sheet, line):
        return None
    margin = min(cv2.minAreaRect(line.polygon.astype(np.float32))[1]) / 2
    left, top = (line.polygon.min(0) - margin).clip(0).astype(int)
    right, bottom = (line.polygon.max(0) + margin).astype(int) + 1
    part, moved = image[top:bottom, left:right], line.mapped(lambda points: points - (left, top))
    inside = cv2.fillPoly(np.zeros(part.shape[:2], np.uint8), [moved.polygon.astype(np.int32)], 1) > 0
    if not (grays := both_ways(part, inside)):
        return None
    threshold, _ = cv2.threshold(grays[0][inside], 0, 1, cv2.THRESH_OTSU)
    return Sheet(grays[0], (grays[0] <= threshold) & inside), moved
