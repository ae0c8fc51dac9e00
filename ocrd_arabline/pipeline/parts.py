"""The regions and lines of a page that the steps work on."""
from collections.abc import Callable, Mapping
from dataclasses import replace

from ..geometry import placing, polygons
from ..geometry.ids import TABLE
from ..geometry.records import Line, Page, Points, Region


def is_text(region: Region) -> bool:
    """Whether a region holds lines itself. A table does if a file gives it as one text region of that type."""
    if region.category == TABLE:
        return not region.cells and bool(region.lines or region.structure)
    return region.category == "text"


def text_regions(page: Page) -> list[Region]:
    """The regions and cells that hold lines, or could."""
    return [part for part in page.parts if is_text(part)]


def with_text_regions(page: Page, change: Callable[[Region], Region]) -> Page:
    """The page with each of those changed."""
    return page.with_parts(lambda part: change(part) if is_text(part) else part)


def with_new_lines(page: Page, new: Mapping[Line, Line]) -> Page:
    """The page with some of its lines replaced."""
    return page.with_lines(lambda line: new.get(line, line)) if new else page


def on_scan(polygon: Points | None, page: Page) -> Points | None:
    """An outline as the steps use it: valid, whole, and cut to the scan. None if it encloses nothing there."""
    if polygon is None or len(polygon) < 3:
        return None
    if len(polygon) > 3 and placing.is_on_scan(polygon, page.size) and polygons.is_sound(polygon):
        return polygon.round().astype(int)
    return polygons.fit_polygon(polygon, placing.scan_outline(page.size))


def outlined_lines(page: Page) -> list[tuple[Region, Line, Points]]:
    """Each line that has an outline, with its region and that outline."""
    return [(region, line, outline) for region in text_regions(page) for line in region.lines
            if (outline := on_scan(line.polygon, page)) is not None]


def without_baselines(region: Region) -> Region:
    """The region with only the polygons of its lines."""
    return region.with_lines(lambda line: replace(line, baseline=None))
