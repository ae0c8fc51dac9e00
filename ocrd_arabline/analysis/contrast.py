"""The line network's input: how much darker than its surroundings each pixel is."""
import cv2
import numpy as np

from ..geometry.records import Image

_WINDOW = np.ones((13, 13), np.uint8)  # wider than any stroke at the scales that the network works on
_NOISE = 12  # grey levels that are added to the paper, so that the grain of a black surround makes no strokes
_FAINTEST = 0.22  # the least that counts as a page's full ink, which keeps the grain of a blank page faint


def darkness(gray: Image) -> np.ndarray:
    """0 on paper of any shade and on wide dark areas, up to 1 on black strokes."""
    paper = cv2.morphologyEx(gray, cv2.MORPH_CLOSE, _WINDOW)
    return cv2.subtract(paper, gray).astype(np.float32) / (paper.astype(np.float32) + _NOISE)


def full_ink(dark: np.ndarray) -> float:
    """The darkness of this page's strong strokes."""
    sampled = dark[::2, ::2]
    strokes = sampled[sampled > _FAINTEST / 2]
    if len(strokes) <= 10:  # a speck
        return _FAINTEST
    return max(_FAINTEST, float(np.percentile(strokes, 90)))
