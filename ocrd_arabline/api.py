"""The five steps on NumPy arrays, for use without a workspace.

An image is an array of shape (height, width) or (height, width, channels): grey, RGB, or either with alpha, of any
depth. Points are (x, y) pixels of that image. `settings` are the constants of the chosen method, named as in
docs/parameters.md but without the method's prefix. Wrong input raises ValueError.
"""
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import PIL.Image

from . import baseline, deskew, dewarp, segment
from .binarize import METHODS as BINARIZE_METHODS
from .geometry import polygons
from .geometry.records import Image, Line, Mask, Points, Region, Sheet
from .imaging import images
from .imaging.gray import to_gray
from .imaging.images import Scan
from .page.elements import baseline_of, points_of
from .processors.chain import process_page

__all__ = ["Line", "Page", "Region", "analyze", "binarize", "find_angle", "find_baselines", "find_regions",
           "read_image", "straighten"]


@dataclass(frozen=True, eq=False)
class Page:
    """All that `analyze` finds. Coordinates refer to the image as it was given."""

    ink: Mask
    angle: float | None
    """The clockwise turn, in degrees, that sets the page upright; None without evidence."""
    regions: tuple[Region, ...]
    line_images: tuple[Image, ...]
    """A straight grey image for each of `lines`."""
    confidence: float | None
    """From 0 to 1; None on a page without lines."""

    @property
    def lines(self) -> tuple[Line, ...]:
        """All lines in reading order."""
        return tuple(line for region in self.regions for line in region.lines)


def read_image(path: Path | str, frame: int | None = None) -> Image:
    """Decode a scan into 8-bit grey or RGB, turned as its EXIF tag says. `frame` picks a page of a TIFF, from 0."""
    return images.read_image(path, frame, upright=True).image


def analyze(image: np.ndarray, *, right_to_left: bool = True) -> Page:
    """Run all five steps, each with its `auto` method. The lines are those that `arabline run` finds."""
    direction = "right-to-left" if right_to_left else "left-to-right"
    result = process_page("array", {"textline-segment": {"reading_direction": direction}}, scan=Scan(_clean(image)))
    page = result.pcgts.Page
    ink, *line_images = (derived.pixels for derived in result.images)
    regions = tuple(
        Region(points_of(region.Coords),
               tuple(Line(points_of(line.Coords), baseline_of(line), line.Coords.conf) for line in region.TextLine),
               region.type_, region.orientation)
        for region in page.TextRegion)
    return Page(ink, page.orientation, regions, tuple(line_images), page.conf)


def binarize(image: np.ndarray, method: str = "auto", **settings: float) -> Mask:
    """A boolean array that is true on ink."""
    return BINARIZE_METHODS.configured(method, **settings)(_clean(image))


def find_angle(image: np.ndarray, method: str = "auto", **settings: float) -> float | None:
    """The clockwise turn, in degrees, that sets the text upright; None without evidence."""
    return deskew.METHODS.configured(method, **settings)(_sheet(image))


def find_regions(image: np.ndarray, method: str = "auto", *, right_to_left: bool = True,
                 **settings: float) -> list[Region]:
    """The blocks of text of an upright page, with the polygons of their lines, in reading order."""
    return segment.METHODS.configured(method, **settings)(_sheet(image), right_to_left)


def find_baselines(image: np.ndarray, outlines: Sequence[Points], method: str = "auto",
                   **settings: float) -> list[Points]:
    """A baseline for each line's outline, from left to right as seen with the text upright."""
    find = baseline.METHODS.configured(method, **settings)
    return find(_sheet(image), [_outline(outline) for outline in outlines]) if len(outlines) else []


def straighten(image: np.ndarray, lines: Sequence[Line], method: str = "auto", **settings: float) -> list[Image]:
    """A level, upright, grey image of each line. Where a line has no baseline, one is found."""
    unroll = dewarp.METHODS.configured(method, **settings)
    sheet = _sheet(image)
    outlines = [_outline(line.polygon) for line in lines]
    curves = [line.baseline for line in lines]
    if any(curve is None for curve in curves):
        found = baseline.METHODS.function("auto")(sheet, outlines)
        curves = [new if old is None else old for old, new in zip(curves, found, strict=True)]
    return [unroll(sheet, Line(outline, _baseline(curve))) for outline, curve in zip(outlines, curves, strict=True)]


def _clean(image: np.ndarray) -> Image:
    if isinstance(image, PIL.Image.Image):
        return images.as_scan(images.eight_bits(image)).image
    values = np.asarray(image)
    if values.ndim not in (2, 3) or not values.size or np.atleast_3d(values).shape[2] > 4 \
            or values.dtype.kind not in "buif":
        raise ValueError("an image is an array of numbers of shape (height, width) or (height, width, 1 to 4), "
                         f"not {values.dtype} of shape {values.shape}")
    images.check_size(values.shape[1], values.shape[0], "the array")
    if values.dtype != np.uint8:
        values = images.reduce_depth(values.astype(np.float32) if values.dtype == bool else values)
    values = values[..., 0] if values.shape[2:] == (1,) else values
    if values.shape[2:] in ((2,), (4,)):
        values = images.eight_bits(PIL.Image.fromarray(values))
    return images.as_scan(np.ascontiguousarray(values)).image


def _sheet(image: np.ndarray) -> Sheet:
    image = _clean(image)
    return Sheet(to_gray(image), BINARIZE_METHODS.function("auto")(image))


def _outline(points: Points) -> Points:
    shape = polygons.repair(points)
    if shape.is_empty:
        raise ValueError(f"the outline {np.asarray(points).tolist()} encloses nothing")
    return polygons.outline(shape)


def _baseline(points: Points | None) -> Points:
    curve = polygons.without_repeats(np.asarray(points, float).reshape(-1, 2))
    if len(curve) < 2 or not np.isfinite(curve).all():
        raise ValueError(f"a baseline needs two different points, not {curve.tolist()}")
    return curve
