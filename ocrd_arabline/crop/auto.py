"""The leaf as the box round the scan's largest light area."""
import cv2
import numpy as np

from ..geometry import polygons
from ..geometry.records import Points, Sheet


def find_border(sheet: Sheet) -> Points | None:
    """The outline of the leaf; None if it fills the scan."""
    light = cv2.threshold(sheet.gray, 0, 1, cv2.THRESH_OTSU)[1]
    stats = cv2.connectedComponentsWithStats(light)[2][1:]
    if not len(stats):
        return None
    left, top, width, height, _ = stats[np.argmax(stats[:, 4])]
    if not 0.5 < width * height / light.size < 0.97:
        return None
    return polygons.rectangle(left, top, left + width, top + height)
