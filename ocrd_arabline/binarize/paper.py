"""What the page would look like without its writing."""
import cv2
import numpy as np

from ..geometry.records import Image


def _close(gray: Image, height: int, width: int) -> Image:
    return cv2.morphologyEx(gray, cv2.MORPH_CLOSE, np.ones((height, width), np.uint8))


def bare_paper(gray: Image, reach: int) -> Image:
    """Fill in whatever is dark and at most 2 * `reach` pixels wide. Stains, shadows and the bed keep their outlines.

    A long dark strip on the image's edge, however narrow, is taken to go on beyond it: it is the bed, not a stroke.
    """
    side = 2 * reach + 1
    padded = cv2.copyMakeBorder(gray, reach, reach, reach, reach, cv2.BORDER_REPLICATE)
    for edge in (np.s_[:reach], np.s_[-reach:]):  # a stroke that merely touches the edge is not carried on
        padded[edge] = _close(padded[edge][:1], 1, 4 * side + 1)
        padded[:, edge] = _close(padded[:, edge][:, :1].copy(), 4 * side + 1, 1)
    return _close(padded, side, side)[reach:-reach, reach:-reach]
