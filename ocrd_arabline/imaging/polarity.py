"""Tell a negative, such as a microfilm frame, from a page that is merely dark."""
import cv2
import numpy as np

from ..geometry.records import Image
from .gray import to_gray

# In pixels of a copy of _SIDE squared.
_SIDE = 700
_WINDOW = 33
_TILE = 24
_GRAIN = 20
"""The variance, in squared grey levels, of bare paper."""


def is_negative(image: Image) -> bool:
    """Whether the writing is lighter than its ground.

    Strokes are what a median filter wipes out. It keeps the edges of wide areas, so neither a dark scanner bed nor
    dark paper counts. Each tile votes for light or dark strokes, which keeps a few bright holes in a papyrus from
    outweighing its faint ink. The light ones must win clearly, and on a light ground cover a tenth of the image.
    """
    factor = min(1.0, _SIDE / np.sqrt(image.shape[0] * image.shape[1]))
    gray = to_gray(cv2.resize(image, [max(1, round(side * factor)) for side in image.shape[1::-1]]))
    ground = cv2.resize(cv2.medianBlur(np.ascontiguousarray(gray[::3, ::3]), _WINDOW // 3), gray.shape[::-1],
                        interpolation=cv2.INTER_NEAREST)
    light, dark = (_tiles(np.square(cv2.subtract(a, b), dtype=np.float32)) for a, b in ((gray, ground), (ground, gray)))
    votes = (light - dark) / (light + dark + _GRAIN)
    for_light = votes > 0.5
    if not for_light.any() or np.square(votes[votes > 0]).sum() < 2.5 * np.square(votes[votes < 0]).sum():
        return False
    return bool(np.median(_tiles(ground)[for_light]) < 128 or for_light.mean() > 0.1)


def _tiles(values: np.ndarray) -> np.ndarray:
    """The mean of each whole tile. `cv2.resize` takes longer for it."""
    rows, columns = (max(1, side // _TILE) for side in values.shape)
    height, width = len(values) // rows, values.shape[1] // columns
    strips = values[:rows * height, :columns * width].reshape(rows, height, -1).mean(1)
    return strips.reshape(rows, columns, width).mean(2)
