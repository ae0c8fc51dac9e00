"""Make two pages of a scan that shows two leaves."""
import cv2
import numpy as np

from ..geometry.records import Image, Points
from ..imaging.images import Scan
from .fold import find_fold

_UPRIGHT = 0.8  # a scan that is narrower for its height has no room for two leaves


def fold_of(scan: Scan) -> Points | None:
    """The two ends of the fold, from the top down; None for a single page. A wide scan is analysed for it."""
    height, width = scan.image.shape[:2]
    if width < _UPRIGHT * height * scan.aspect:
        return None
    from ..pipeline import process

    result = process(scan, line_images=False)
    fold = find_fold(result.page, result.pixels.gray)
    border = result.page.border
    if fold is None and border is not None and np.ptp(border[:, 0]) < 0.65 * width:
        # Leaves that lie apart, or a blank one, are cropped to one of them.
        uncropped = process(result.pixels, steps=("binarize", "deskew", "textline-segment", "baseline")).page
        fold = find_fold(uncropped, result.pixels.gray)
    return None if fold is None else fold.astype(int)


def leaf(image: Image, fold: Points, index: int, right_to_left: bool = True) -> Image:
    """The leaf that is read first (0) or second (1). Beyond a slanting fold, the other leaf is painted over."""
    (x0, y0), (x1, y1) = np.asarray(fold, float).tolist()
    rows, columns = np.ogrid[:image.shape[0], :image.shape[1]]
    # The fold runs down the upright page, so this holds for a scan that is turned too.
    is_right = (columns - x0) * (y1 - y0) > (rows - y0) * (x1 - x0)
    own = is_right if (index == 0) == right_to_left else ~is_right
    x, y, width, height = cv2.boundingRect(own.view(np.uint8))
    cut, own = image[y:y + height, x:x + width].copy(), own[y:y + height, x:x + width]
    cut[~own] = np.percentile(cut[::8, ::8][own[::8, ::8]], 70, axis=0, method="nearest")
    return cut
