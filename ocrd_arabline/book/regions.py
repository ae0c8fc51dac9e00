"""Part and join text regions."""
from collections.abc import Collection, Sequence
from dataclasses import replace

from ..geometry import placing, polygons
from ..geometry.records import Line, Page, Region


def is_ours(region: Region) -> bool:
    """Whether the layout model gave it its type. One that a person or another tool typed has no confidence."""
    return region.category == "text" and region.confidence is not None


def holding(region: Region, lines: Sequence[Line], page: Page) -> Region:
    """The region with other lines, and an outline around them."""
    hull = polygons.hull([line.polygon for line in lines], 2)
    fitted = polygons.fit_polygon(hull, placing.scan_outline(page.size) if page.border is None else page.border)
    return replace(region, lines=tuple(lines), polygon=region.polygon if fitted is None else fitted)


def parted(region: Region, starts: Collection[Line], page: Page) -> list[Region]:
    """The region cut before each of these lines. The longest part keeps the id."""
    groups: list[list[Line]] = []
    for line in region.lines:
        if not groups or line in starts:
            groups.append([])
        groups[-1].append(line)
    if len(groups) < 2:
        return [region]
    longest = max(groups, key=len)
    return [holding(region if lines is longest else replace(region, id=None, images=()), lines, page)
            for lines in groups]
