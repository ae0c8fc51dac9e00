"""Long straight strokes, such as rules."""
import cv2
import numpy as np

from ..geometry.records import Image


def straight_runs(image: Image, slack: tuple[int, int], run: tuple[int, int]) -> Image:
    """The value that holds all along a `run`, which may stray within `slack`. Both are boxes of rows and columns."""
    wide = cv2.dilate(image, np.ones(slack, np.uint8))
    return cv2.morphologyEx(wide, cv2.MORPH_OPEN, np.ones(run, np.uint8), borderValue=0)
