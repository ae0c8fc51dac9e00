"""The map between a flat page and its scan, both ways, and the resampling along it."""
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import cv2
import numpy as np

from ..geometry.records import Image, Points

Surface: TypeAlias = Callable[[Points], Points]
"""Takes points of the flat page to where they are seen."""

_CELLS = 200
"""Along the longer side. No curl is so tight that it departs from a straight line within one."""
_STRIP = 8
"""Rows of cells that are drawn at once, which bounds the memory for their coordinates."""
_NEWTON_STEPS = 30
_CLOSE_ENOUGH = 1e-3  # pixels


def invert(surface: Surface, points: Points) -> Points:
    """The places that a surface takes to these points, by Newton's method from the origin."""
    points = np.asarray(points, float).reshape(-1, 2)
    places = np.zeros_like(points)
    for _ in range(_NEWTON_STEPS):
        seen = surface(places)
        miss = points - seen
        if np.abs(miss).max(initial=0) < _CLOSE_ENOUGH:
            break
        across, down = (surface(places + step) - seen for step in np.eye(2))
        area = np.maximum(_cross(across, down), 1e-3)
        places += np.column_stack([_cross(miss, down), _cross(across, miss)]) / area[:, None]
    return places


def _cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


@dataclass(frozen=True, eq=False)
class Mesh:
    """`nodes[j, i]` is the point of the scan that pixel (i, j) * `step` of the flat image shows."""

    nodes: np.ndarray
    step: int
    size: tuple[int, int]
    """The flat image's width and height."""

    @staticmethod
    def of(surface: Surface, corner: np.ndarray, size: np.ndarray, zoom: float = 1) -> "Mesh":
        """For an image whose first pixel is at `corner` of a surface, with `zoom` pixels to its unit."""
        step = max(2, int(max(size)) // _CELLS)
        grid = np.stack(np.meshgrid(*(np.arange(side // step + 2) * step for side in size)), -1)
        nodes = surface(grid.reshape(-1, 2) / zoom + corner).reshape(grid.shape)
        return Mesh(nodes, step, (int(size[0]), int(size[1])))

    def to_scan(self, points: Points) -> Points:
        """Where points of the flat image lie on the scan. Beyond the image, the outermost cells go on."""
        places = np.asarray(points, float).reshape(-1, 2) / self.step
        cells = np.floor(places).clip(0, np.subtract(self.nodes.shape[1::-1], 2)).astype(int)
        (i, j), (right, down) = cells.T, (places - cells).T[..., None]
        upper, lower = (self.nodes[row, i] * (1 - right) + self.nodes[row, i + 1] * right for row in (j, j + 1))
        return upper * (1 - down) + lower * down

    def to_flat(self, points: Points) -> Points:
        """Where points of the scan lie on the flat image."""
        middle = np.divide(self.size, 2)
        return middle + invert(lambda places: self.to_scan(places + middle), points)

    def cell_areas(self) -> np.ndarray:
        """How much of the scan each cell shows, in its own area. It is negative where the map folds over."""
        return _cross(np.diff(self.nodes, axis=1)[:-1], np.diff(self.nodes, axis=0)[:, :-1]) / self.step**2

    def render(self, image: Image, interpolation: int, beyond: float | Sequence[float]) -> Image:
        """The flat image of a scan. `beyond` is the colour of what the scan does not show."""
        width, height = self.size
        flat = np.empty((height, width, *image.shape[2:]), np.uint8)
        columns, share = np.divmod(np.arange(width), self.step)
        share = share / self.step
        planes = self.nodes.transpose(2, 0, 1)
        # Rounded, so that a page that is only cropped keeps its very pixels.
        rows = (planes[..., columns] * (1 - share) + planes[..., columns + 1] * share).round(3).astype(np.float32)
        down = (np.arange(self.step, dtype=np.float32) / self.step)[:, None]
        for first in range(0, -(-height // self.step), _STRIP):
            edges = np.ascontiguousarray(rows[:, first:first + _STRIP + 1, None])
            strip = flat[first * self.step:(first + _STRIP) * self.step]
            x, y = (edges[:, :-1] + down * np.diff(edges, axis=1)).reshape(2, -1, width)[:, :len(strip)]
            strip[:] = cv2.remap(image, x, y, interpolation, borderValue=beyond)
        return flat
