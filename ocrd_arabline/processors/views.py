"""What a method gets to see of a page or region: turned upright, and with paper in place of all else."""
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from ocrd_models.ocrd_page_generateds import PageType

from ..geometry import polygons
from ..geometry.records import Points, Sheet
from ..imaging.frames import Frame, View, paper_colour
from ..page.elements import Element, all_regions, is_picture, outline_of, page_outline, points_of, text_regions


@dataclass(frozen=True, eq=False)
class Extent:
    """A part of the scan: what lies in `outline`, less the `holes`, plus the `additions`. No outline means all."""

    outline: Points | None
    holes: list[Points]
    additions: list[Points]
    margin: int = 0

    @property
    def key(self) -> object:
        """Equal for equal extents."""
        return [[np.asarray(polygon).tolist() for polygon in group]
                for group in ([self.outline], self.holes, self.additions)]

    def view(self, scan: Sheet, angle: float) -> View:
        """This part of a scan, turned clockwise."""
        if self.outline is None and not self.holes:
            return View.of(scan).turned(angle)
        frame = Frame(scan.ink.shape[::-1]).turned(angle)
        if self.outline is not None:
            frame = frame.cropped(np.vstack([self.outline, *self.additions]), self.margin)
        gray, ink = frame.render(scan.gray), frame.render(scan.ink)
        keep = ~frame.mask(self.holes)
        if self.outline is not None:
            keep &= frame.mask([self.outline])
        keep |= frame.mask(self.additions)
        return View(scan.showing(np.where(keep, gray, paper_colour(gray, keep)), ink & keep), frame)


def page_extent(page: PageType, cropped: bool) -> Extent:
    """The scan, or what is inside its Border, without pictures. Text regions count in full, wherever they lie."""
    border = page_outline(page) if page.Border and cropped else None
    pictures = _outlines([region for region in all_regions(page) if is_picture(region)])
    if border is None and not pictures:
        return Extent(None, [], [])
    room = polygons.repair(page_outline(page)).buffer(2)
    room = room.difference(shapely.union_all([polygons.repair(picture) for picture in pictures]))
    beyond = [outline for outline in _outlines(text_regions(page)) if not room.covers(polygons.repair(outline))]
    return Extent(border, pictures, beyond)


def region_extents(page: PageType, regions: list[Element]) -> Iterator[tuple[Element, Extent]]:
    """Each region that has an outline, on a margin of paper. Smaller regions that lie in it keep their own ink."""
    others = _outlines(all_regions(page))
    shapes = shapely.STRtree([polygons.repair(other) for other in others])
    for region in regions:
        if (outline := outline_of(region, page)) is None:
            continue
        shape = polygons.repair(outline)
        holes = [others[n] for n in shapes.query(shape)
                 if 0.9 * (inner := shapes.geometries[n]).area < shape.intersection(inner).area < 0.9 * shape.area]
        margin = int(np.ptp(outline, axis=0).min()) // 20 + 8
        yield region, Extent(outline, holes + _outlines(all_regions(region)), [], margin)


def _outlines(regions: list[Element]) -> list[Points]:
    return [points for region in regions if len(points := points_of(region.Coords)) > 2]
