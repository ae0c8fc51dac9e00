"""What a method gets to see of a page or region: that part of the scan, with paper in place of all else."""
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ..geometry import placing, polygons
from ..geometry.records import Image, Mask, Page, Points, Region
from ..imaging.frames import Frame, paper_colour
from .parts import on_scan, text_regions

_WITHOUT_TEXT = ("image", "line-drawing", "graphic", "chart", "map", "separator", "music", "noise")
_WITHIN = 0.9
"""A region lies in another if this share of it does, and if it is smaller than this share of the other."""


@dataclass(frozen=True, eq=False)
class Extent:
    """A part of the scan: what lies in `outline`, less the `holes`, plus the `additions`. No outline means all."""

    outline: Points | None = None
    holes: Sequence[Points] = ()
    additions: Sequence[Points] = ()
    margin: int = 0

    @property
    def key(self) -> str:
        """Equal for equal extents."""
        groups = [] if self.outline is None else [self.outline], self.holes, self.additions
        return str([[np.asarray(polygon, float).tolist() for polygon in group] for group in groups])

    def framed(self, whole: Frame) -> Frame:
        """A frame of the whole scan, cut to this part."""
        if self.outline is None:
            return whole
        return whole.cropped(np.vstack([self.outline, *self.additions]), self.margin)

    def show(self, frame: Frame, *images: Image | Mask) -> list[Image | Mask]:
        """This part of images or ink of the whole scan, in a frame."""
        rendered = [frame.render(image) for image in images]
        if self.outline is None and not self.holes:
            return rendered
        keep = ~frame.mask(self.holes)
        if self.outline is not None:
            keep &= frame.mask([self.outline])
        keep |= frame.mask(self.additions)
        return [blanked(image, keep) for image in rendered]


def blanked(image: Image | Mask, keep: Mask) -> Image | Mask:
    """A copy of an image or of ink, with paper outside `keep`."""
    if image.dtype == bool:
        return image & keep
    return np.where(keep if image.ndim == 2 else keep[..., None], image, paper_colour(image, keep))


def page_extent(page: Page, cropped: bool) -> Extent:
    """The scan, or what is inside its Border, without pictures. Text regions count in full, wherever they lie."""
    border = on_scan(page.border, page)
    pictures = _outlines([part for part in page.parts if part.category in _WITHOUT_TEXT])
    if not pictures and (border is None or not cropped):
        return Extent()
    room = polygons.repair(placing.scan_outline(page.size) if border is None else border).buffer(2)
    room = room.difference(shapely.union_all([polygons.repair(picture) for picture in pictures]))
    beyond = [outline for outline in _outlines(text_regions(page)) if not room.covers(polygons.repair(outline))]
    return Extent(border if cropped else None, pictures, beyond)


def region_extents(page: Page, regions: Sequence[Region]) -> Iterator[tuple[Region, Extent]]:
    """Each region that has an outline, on a margin of paper. Smaller regions that lie in it keep their own ink."""
    others = _outlines(page.parts)
    shapes = shapely.STRtree([polygons.repair(other) for other in others])
    for region in regions:
        if (outline := on_scan(region.polygon, page)) is None:
            continue
        shape = polygons.repair(outline)
        holes = [others[n] for n in shapes.query(shape) if _lies_in(shapes.geometries[n], shape)]
        margin = int(np.ptp(outline, axis=0).min()) // 20 + 8
        yield region, Extent(outline, holes, margin=margin)


def _lies_in(inner: shapely.Polygon, outer: shapely.Polygon) -> bool:
    return bool(_WITHIN * inner.area < outer.intersection(inner).area < _WITHIN * outer.area)


def _outlines(regions: Sequence[Region]) -> list[Points]:
    return [region.polygon for region in regions if len(region.polygon) > 2]
