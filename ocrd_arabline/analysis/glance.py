"""Runs the page network, which sees the whole scan small and in colour, and tells writing from ornament."""
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry.records import Image, Points
from ..imaging.scale import Pyramid, weighted_quantile
from .network import Network
from .planes import chance, sample

SIDE = 480
"""The network sees a scan at about this many pixels squared, in its own proportions."""
STRIDE = 32  # the input's sides are multiples of the network's coarsest step
KINDS = ("paragraph", "heading", "head", "footnote", "marginalia", "gloss", "catch-word", "caption")
"""What writing may be. `head` is a running head, a page number or a footer."""
AREAS = ("picture", "table", "verse", "leaf")
WRITING, CORE = slice(0, 4), slice(4, 8)  # each has a plane for each of 2 x 2 cells
THICKNESS = 8
KIND = slice(9, 9 + len(KINDS))
AREA = slice(KIND.stop, KIND.stop + len(AREAS))
PLANES = AREA.stop
USUAL_THICKNESS = 14  # input pixels; the thickness plane is the logarithm of a multiple of this
ALEFS = 2.3
"""The outline of a line in Arabic script is about so many alefs thick; that of a Latin one half as many."""
_LEAST_CORE = 0.003  # of the cells: about one line
_MEAN, _SPREAD = np.array([[0.485, 0.456, 0.406], [0.229, 0.224, 0.225]], np.float32)  # ImageNet's
_LEAST_RANGE = 110  # grey levels; stretched further, a blank page would show its grain as writing


@dataclass(frozen=True, eq=False)
class Glance:
    """What the page network sees, on a grid of cells over the scan."""

    writing: np.ndarray
    """The probability that a cell lies in the outline of a line."""
    core: np.ndarray
    """1 along the middle of a line, and 0 at its edges."""
    thickness: np.ndarray
    """How high the outline of the line here is, in the scan's pixels."""
    kinds: np.ndarray
    """(rows, columns, KINDS): the probabilities of what the writing here is."""
    areas: np.ndarray
    """(rows, columns, AREAS): the probability of each."""
    cell: np.ndarray
    """A cell's width and height in the scan's pixels."""

    def at(self, plane: np.ndarray, points: Points) -> np.ndarray:
        """A plane's values at points of the scan."""
        return sample(plane, self.to_cells(points))

    def area(self, name: str) -> np.ndarray:
        """The plane of one of AREAS."""
        return np.ascontiguousarray(self.areas[..., AREAS.index(name)])

    @property
    def alef(self) -> float | None:
        """Roughly the height of an alef on the usual line, in the scan's pixels; None if there is hardly a line."""
        thickness = self.thickness[(self.core > 0.5) & (self.area("leaf") > 0.5)]
        if len(thickness) < _LEAST_CORE * self.core.size:
            return None
        return weighted_quantile(thickness, 1 / thickness) / ALEFS  # lines count by their length

    def to_cells(self, points: Points) -> Points:
        """From pixels to cells."""
        return (points + 0.5) / self.cell - 0.5

    def to_scan(self, points: Points) -> Points:
        """From cells to pixels."""
        return (points + 0.5) * self.cell - 0.5


def network_input(small: Image) -> np.ndarray:
    """(3, rows, columns) from an RGB image, whose tones are stretched to the full range."""
    dark, light = np.percentile(small[::3, ::3], [0.5, 99])
    span = max(light - dark, _LEAST_RANGE)
    stretched = (small.astype(np.float32) - np.float32(light - span)) * np.float32(0.9 / span)
    return ((stretched - _MEAN) / _SPREAD).transpose(2, 0, 1)


def _reduced(scan: Pyramid) -> Image:
    """The scan in RGB at the size that the network takes."""
    sides = np.array(scan.image.shape[1::-1])
    size = (np.round(sides * SIDE / np.sqrt(sides.prod()) / STRIDE) * STRIDE).clip(STRIDE, 4 * SIDE).astype(int)
    halvings = max(0, int(np.log2((sides / size).min())))
    small = cv2.resize(scan.shrunk(0.5**halvings, averaged=False), size.tolist(), interpolation=cv2.INTER_AREA)
    return cv2.cvtColor(small, cv2.COLOR_GRAY2RGB) if small.ndim == 2 else small


def glance_at(net: Network, scan: Pyramid) -> Glance:
    """What the page network sees in a grey or RGB scan."""
    planes = net(network_input(_reduced(scan)))
    _, rows, columns = planes.shape
    size = 2 * columns, 2 * rows
    cell = np.array(scan.image.shape[1::-1]) / size

    def unfolded(four: np.ndarray) -> np.ndarray:
        return four.reshape(2, 2, rows, columns).transpose(2, 0, 3, 1).reshape(size[::-1])

    def enlarged(several: np.ndarray) -> np.ndarray:
        return cv2.resize(np.ascontiguousarray(several.transpose(1, 2, 0)), size)

    odds = np.exp(planes[KIND] - planes[KIND].max(0))
    input_pixel = np.float32(cell.mean() / 2)
    thickness = USUAL_THICKNESS * input_pixel * np.exp(cv2.resize(planes[THICKNESS], size).clip(-2, 3))
    return Glance(chance(unfolded(planes[WRITING])), chance(unfolded(planes[CORE])), thickness,
                  enlarged(odds / odds.sum(0)), enlarged(chance(planes[AREA])), cell)
