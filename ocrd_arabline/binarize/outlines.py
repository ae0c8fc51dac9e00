"""Measures of connected pieces, taken along their outlines, which touches few pixels."""
import cv2
import numpy as np

from ..geometry.records import Image, Mask

_CELL = 3.0
"""The side, in pen widths, of the cells in which a piece's surroundings are summed up."""


class Outlines:
    """The connected pieces of a mask, measured along their outlines. Every measure is an array with a value a piece."""

    def __init__(self, mask: Mask, pen: float) -> None:
        pixels = mask.view(np.uint8)
        self._shape = mask.shape
        self._inside = np.flatnonzero(mask)  # all pixels are named by their flat indices
        self._piece_of_inside = np.subtract(cv2.connectedComponents(pixels)[1].take(self._inside), 1, dtype=np.intp)

        on_rim = np.flatnonzero(cv2.erode(pixels, None, borderValue=0).take(self._inside) == 0)
        piece = self._piece_of_inside.take(on_rim)
        self.length = np.bincount(piece)
        """That of the outline, in pixels."""

        # The outlines one after the other, so that a sum for each piece is one call.
        order = np.argsort(piece.astype(np.min_scalar_type(len(self.length))), kind="stable")  # 16 bits sort fastest
        self._rim = self._inside.take(on_rim.take(order))
        self._starts = np.cumsum(self.length) - self.length

        step = round(_CELL * pen)
        self._grid = mask[::step, ::step].shape
        y = self._rim // mask.shape[1]
        x = self._rim - y * mask.shape[1]
        self._cell_of_rim = y // step * self._grid[1] + x // step

    def _mean(self, values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, self._starts, dtype=float) / self.length

    def level(self, image: Image) -> np.ndarray:
        """The root mean square of an image, so that the firm parts of a fading stroke count most."""
        return np.sqrt(self._mean(np.square(image.take(self._rim), dtype=float)))

    def below(self, image: Image, level: float) -> np.ndarray:
        """The length of outline along which an image is below a level."""
        return np.add.reduceat(image.take(self._rim) < level, self._starts, dtype=int)

    def colour(self, image: Image) -> np.ndarray:
        """The mean of each of three channels."""
        return np.array([self._mean(channel) for channel in image.reshape(-1, 3).take(self._rim, axis=0).T])

    def around(self, cells: np.ndarray) -> np.ndarray:
        """The mean of values given for each cell."""
        return self._mean(cells.take(self._cell_of_rim))

    def cells(self, image: Image) -> Image:
        """One pixel of an image of any scale for each cell."""
        return cv2.resize(image, self._grid[::-1], interpolation=cv2.INTER_NEAREST)

    def usual(self, image: Image) -> np.ndarray:
        """The median of an image in the surroundings."""
        return self.around(cv2.medianBlur(cv2.medianBlur(self.cells(image), 5), 5))

    def spread(self, values: np.ndarray, reach: float) -> np.ndarray:
        """For each cell, the density of the pieces' values within about `reach` pen widths."""
        sums = np.bincount(self._cell_of_rim, values.repeat(self.length), self._grid[0] * self._grid[1])
        return cv2.GaussianBlur(sums.reshape(self._grid).astype(np.float32), (0, 0), reach / _CELL)

    def paint(self, values: np.ndarray) -> np.ndarray:
        """An image in which each piece has its value, and the paper 0."""
        image = np.zeros(self._shape, values.dtype)
        image.ravel()[self._inside] = values.take(self._piece_of_inside)
        return image

    def beside(self, pixels: np.ndarray) -> np.ndarray:
        """For flat indices: 1 + the number of a piece that holds or touches the pixel, or 0."""
        count = len(self.length)
        numbers = np.arange(1, count + 1, dtype=np.uint16 if count < 2**16 else np.float32)  # OpenCV dilates no int32
        return cv2.dilate(self.paint(numbers), None).take(pixels).astype(np.intp)
