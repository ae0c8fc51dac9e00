"""Tell a spread from a single page, and find the line between its leaves."""
import cv2
import numpy as np

from ..geometry import affine, curves, placing
from ..geometry.records import Image, Page, Points
from .boxes import MAIN, PAGE_NUMBER, TABLE, Box, boxes_of, pitch_of, upright
from .strips import Upright

WIDE = 1.0
"""Two leaves side by side are at least as wide as they are high."""
_REACH = 0.16  # of the width; a spread that is cropped on one side has its fold so far off the middle
_SLOPES = np.linspace(-0.06, 0.06, 13)
_COLUMNS = 600  # of the copy in which the fold is looked for
_CREASE = 6  # grey levels by which a fold differs, along most of its length, from the paper beside it
_BENT = 2  # degrees; the columns of one page differ by less


def find_fold(page: Page, gray: Image) -> Points | None:
    """The two ends of the fold on the scan; None for a single page."""
    turn = upright(page)
    outline = affine.apply(turn, placing.scan_outline(gray.shape[::-1]) if page.border is None else page.border)
    (left, top), (right, bottom) = outline.min(axis=0), outline.max(axis=0)
    boxes = boxes_of(page)
    main = [box for box in boxes if box.role in MAIN]
    if right - left < WIDE * (bottom - top) or not main:
        return None
    zoom = _COLUMNS / (right - left)
    small = Upright(gray, turn).cut(left, top, right, bottom, zoom)
    onto = np.diag([zoom, zoom, 1]) @ affine.shift(-left, -top) @ turn
    crossed = _along_slopes(np.maximum(_written(page, onto, small.shape), _strokes(small)))
    creased = _creases(small)
    places = np.arange(_COLUMNS)
    # Crossing no writing comes first. A crease counts only up to a point, since the text's frame looks like one.
    merit = (np.minimum(creased, 15) + creased / 30 - 10 * crossed + np.minimum(_lanes(crossed), 40) / 2
             - np.abs(places - _COLUMNS / 2) / 20 - 30 * np.abs(_SLOPES)[:, None])
    slope, column = np.unravel_index(np.argmax(np.where(_central(), merit, -np.inf)), merit.shape)
    middle = left + column / zoom
    numbered_sides = {box.middle > middle for box in boxes if box.role == PAGE_NUMBER}
    is_seen = creased[slope, column] >= _CREASE or len(numbered_sides) == 2 or _is_bent(page, main, middle)
    if not _parts_leaves(main, middle, right - left, is_seen):
        return None
    lean = _SLOPES[slope] * len(small) / 2
    ends = affine.apply(np.linalg.inv(onto), np.array([[column - lean, 0], [column + lean, len(small)]]))
    return ends.round().clip(0, np.subtract(gray.shape[::-1], 1))


def _central() -> np.ndarray:
    return np.abs(np.arange(_COLUMNS) / _COLUMNS - 0.5) <= _REACH


def _written(page: Page, onto: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """1 inside the lines, and a little inside pictures, which may well run over a fold."""
    written = np.zeros(shape, np.float32)
    pictures = [(region.polygon, 0.02) for region in page.regions if region.category in ("image", "graphic")]
    for polygon, weight in (*pictures, *((line.polygon, 1) for line in page.lines)):
        if len(polygon) > 2:
            cv2.fillPoly(written, [affine.apply(onto, polygon).round().astype(np.int32)], weight)
    return written


def _strokes(gray: Image) -> np.ndarray:
    """A little where ink runs across, as a fold does not. This spares writing that has no line."""
    across = cv2.morphologyEx(gray, cv2.MORPH_BLACKHAT, np.ones((7, 1))) > 30
    return 0.05 * cv2.dilate(across.view(np.uint8), np.ones((1, 5))).astype(np.float32)


def _sheared(image: np.ndarray, slope: float) -> np.ndarray:
    """A line of this slope through the middle row becomes a column."""
    shear = np.array([[1, -slope, slope * len(image) / 2], [0, 1, 0]])
    return cv2.warpAffine(image, shear, image.shape[::-1], borderMode=cv2.BORDER_REPLICATE)


def _along_slopes(image: np.ndarray) -> np.ndarray:
    """The sum along each line, by slope and column."""
    return np.array([_sheared(image, slope).sum(axis=0) for slope in _SLOPES])


def _creases(gray: Image) -> np.ndarray:
    """By slope and column, how much darker than the paper on either side two thirds of a line are."""
    valley = cv2.morphologyEx(cv2.blur(gray, (1, 9)), cv2.MORPH_BLACKHAT, np.ones((1, 41)))
    valley = cv2.addWeighted(cv2.dilate(valley, np.ones((1, 3))), 0.7, valley, 0.3, 0)
    return np.array([np.percentile(_sheared(valley, slope)[::6], 33, axis=0) for slope in _SLOPES])


def _lanes(crossed: np.ndarray) -> np.ndarray:
    """By slope and column, the distance to the nearest line that crosses writing."""
    return np.vstack([cv2.distanceTransform((row[None] < 1).view(np.uint8), cv2.DIST_L1, 3) for row in crossed])


def _is_bent(page: Page, main: list[Box], fold: float) -> bool:
    """Whether the lines on the two sides run at an angle to each other, as in a photograph of an open book."""
    lines = page.lines
    right, left = ([(box.base, curves.heading(curve)) for box in main
                    if (box.middle > fold) == side and (curve := lines[box.index].baseline) is not None]
                   for side in (True, False))
    if min(len(right), len(left)) < 5:
        return False
    bases, headings = np.array(sorted(left)).T
    return bool(np.median([abs(affine.wrap(own - np.interp(base, bases, headings))) for base, own in right]) > _BENT)


def _parts_leaves(main: list[Box], fold: float, width: float, is_seen: bool) -> bool:
    """Whether the main text lies on two leaves, and is not the columns of one."""
    pitch = pitch_of(main)
    across = [box for box in main if box.left + pitch < fold < box.right - pitch]
    sides = [box for box in main if box.middle < fold], [box for box in main if box.middle >= fold]
    # One table, or the halves of verses, on both sides: the rows go on over the gap.
    crossings = sum((one.middle < fold) != (other.middle < fold) for one, other in zip(main, main[1:], strict=False))
    if len(across) > 0.05 * len(main):
        return False
    if not all(sides):
        return is_seen
    gap = np.percentile([box.left for box in sides[1]], 20) - np.percentile([box.right for box in sides[0]], 80)
    is_table = sum(box.role == TABLE for box in main) > 0.75 * len(main)  # its middle rule looks like a crease
    if crossings > 4 and (is_table or not is_seen):
        return False
    # Two inner margins are wider than the space between two columns.
    return is_seen or gap > max(2 * pitch, 0.07 * width)
