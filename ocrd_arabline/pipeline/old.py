"""A scan in, a Page record out, without XML.

`analyze` is the whole way with the `auto` methods. The processors are made of the same parts, so they give the same
lines. What leaves this module is fit for PAGE: whole pixels on the scan, each shape valid and inside its parent.
"""
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np
import shapely

from .. import baseline, binarize, crop, deskew, dewarp, segment
from ..geometry import placing, polygons
from ..geometry.confidence import page_confidence
from ..geometry.records import Image, Line, Mask, Page, Points, Region, Sheet
from ..imaging.frames import Frame, View, paper_colour, working_angle
from ..imaging.gray import to_gray
from ..imaging.images import Scan
from ..imaging.proportions import true_line

TRACING = ("painting",)
"""The dewarping methods that trace a baseline of their own on a line that has none."""


@dataclass(frozen=True, eq=False)
class Result:
    """A page's record, the ink of its whole scan, and a straight image for each of its lines."""

    page: Page
    ink: Mask
    line_images: tuple[Image, ...]


def analyze(scan: Scan, right_to_left: bool = True, model: Path | None = None) -> Result:
    """Take a scan through all steps. They share one sheet, and with it one analysis."""
    sheet = sheet_of(scan, model)
    view = View.of(sheet)
    page = Page(sheet.ink.shape[1::-1], border=find_border(sheet, crop.METHODS.function("auto")),
                angle=find_angle(view, deskew.METHODS.function("auto")))
    regions = find_regions(view.squared(scan.aspect), segment.METHODS.function("auto"), page, right_to_left)
    regions = with_baselines(sheet, regions, page)
    upright = view.turned(working_angle(page.angle or 0, "auto"))
    images = tuple(line_image(upright, dewarp.METHODS.function("auto"), line, frame, scan.aspect)
                   for region in regions for frame in [_frame_of(region, page)]
                   for line in fill_baselines(sheet, region.lines))
    return Result(replace(page, regions=tuple(regions), confidence=placing.rating(page_confidence(regions))),
                  sheet.ink, images)


def sheet_of(scan: Scan, model: Path | None = None) -> Sheet:
    """A whole scan with its ink."""
    return Sheet(to_gray(scan.positive), binarize.METHODS.function("auto")(scan.positive), model=model)


def find_border(sheet: Sheet, method: Callable[[Sheet], Points | None], held: Sequence[Points] = ()) -> Points | None:
    """The outline of the leaf, widened where it would cut off any of the `held` points."""
    if (border := method(sheet)) is None:
        return None
    if len(held) and not polygons.repair(border).covers(shapely.multipoints(np.vstack(held))):
        border = polygons.hull([border, *held], 2)
    return polygons.fit_polygon(border, placing.scan_outline(sheet.ink.shape[1::-1]))


def find_angle(view: View, method: Callable[[Sheet], float | None]) -> float | None:
    """The clockwise turn that sets the scan's text upright; None without evidence."""
    angle = method(view.sheet)
    return None if angle is None else placing.orientation(view.frame.angle + angle)


def find_regions(view: View, method: Callable[..., list[Region]], page: Page, right_to_left: bool) -> list[Region]:
    """The regions of a view that lie inside the page's border. Those without lines come last."""
    regions = [region_on_scan(view.frame, region) for region in method(view.sheet, right_to_left=right_to_left)]
    if page.border is not None:
        regions = placing.within(regions, page.border)
    room = placing.scan_outline(page.size) if page.border is None else page.border
    return sorted(placing.fit_regions(regions, room, page), key=lambda region: not region.lines)


def region_on_scan(frame: Frame, region: Region) -> Region:
    """A region that a method found in a frame."""
    turn = None if region.orientation is None else placing.orientation(frame.turn_on_scan(region.orientation))
    return replace(region.mapped(frame.leave), orientation=turn)


def find_baselines(view: View, method: Callable[..., list[Points]], outlines: Sequence[Points]) -> list[Points]:
    """The method's baseline for each outline, both on the scan. They are not yet fitted."""
    found = method(view.sheet, [view.frame.enter(outline) for outline in outlines]) if len(outlines) else []
    return [view.frame.leave(curve) for curve in found]


def with_baselines(sheet: Sheet, regions: Sequence[Region], page: Page) -> list[Region]:
    """The regions with a fitted baseline on each line that has room for one. Those that they bring are kept."""
    filled = iter(fill_baselines(sheet, [line for region in regions for line in region.lines]))
    return [replace(region, lines=tuple(
        line if line.baseline is not None
        else replace(line, baseline=placing.fit_baseline(new.baseline, line.polygon, page.angle or 0))
        for line, new in zip(region.lines, filled, strict=False))) for region in regions]


def without_baselines(regions: Sequence[Region]) -> list[Region]:
    """The regions with only the polygons of their lines."""
    return [replace(region, lines=tuple(replace(line, baseline=None) for line in region.lines)) for region in regions]


def fill_baselines(sheet: Sheet, lines: Sequence[Line]) -> list[Line]:
    """The lines, each with a baseline. The sheet is analysed only if one lacks it."""
    outlines = [line.polygon for line in lines if line.baseline is None]
    found = iter(find_baselines(View.of(sheet), baseline.METHODS.function("auto"), outlines))
    return [replace(line, baseline=next(found)) if line.baseline is None else line for line in lines]


def straighten(view: View, method: Callable[[Sheet, Line], Image], line: Line, aspect: float) -> Image:
    """A straight image of a line on the scan, in true proportions if the scan's pixels are not square."""
    course = line.polygon[np.argsort(line.polygon[:, 0])] if line.baseline is None else line.baseline
    return true_line(method(view.sheet, line.mapped(view.frame.enter)), course, aspect)


def line_image(view: View, method: Callable[[Sheet, Line], Image], line: Line, region: Frame, aspect: float) -> Image:
    """The same for storing. An image that is a little smaller than OCR-D's crop from the `region` is padded."""
    image = straighten(view, method, line, aspect)
    rows, columns = np.subtract(region.cropped(line.polygon).shape, image.shape).tolist()
    if min(rows, columns) < -1 or rows > 0.1 * image.shape[0]:
        return image
    margins = [side for extra in (max(rows, 0), max(columns, 0)) for side in (extra // 2, extra - extra // 2)]
    return cv2.copyMakeBorder(image, *margins, cv2.BORDER_CONSTANT | cv2.BORDER_ISOLATED,
                              value=int(paper_colour(image)))


def _frame_of(region: Region, page: Page) -> Frame:
    angle = page.angle or 0
    own = 0 if region.orientation is None else region.orientation - angle
    return Frame(page.size).cut(page.border, angle).cut(region.polygon, own)
