"""Roles and reading order. Lines are paired by where they lie, so the truth needs no baselines for these."""
from bisect import bisect_right
from collections.abc import Iterable, Sequence

import shapely

from ..geometry import polygons
from ..geometry.records import Line, Page
from ..page.kinds import role_of

SHARE = 0.4
"""How much of a line must lie in a shape to belong to it."""
_FLOWING = ("body", "heading", "footnote")
"""The roles whose order is a fact. Where a note or a page number is read is a matter of taste."""


def counterparts(truth: Sequence[Line], found: Sequence[Line]) -> dict[int, int]:
    """For each true line that was found, the found line that has most in common with it; as indices."""
    shapes = list(map(_shape, found))
    tree, pairs = shapely.STRtree(shapes), {}
    for number, shape in enumerate(map(_shape, truth)):
        common = {int(n): shape.intersection(shapes[n]).area for n in sorted(tree.query(shape))}
        near = [n for n, area in common.items() if area > SHARE * min(shape.area, shapes[n].area)]
        if near:
            pairs[number] = max(near, key=common.__getitem__)
    return pairs


def right_roles(truth: Page, found: Page, pairs: dict[int, int]) -> list[bool]:
    """For each paired line whose true region has a type, whether it got the same role."""
    true, given = _roles(truth), _roles(found)
    typed = [bool(region.kind) or region.category != "text" for region in truth.regions for _ in region.lines]
    return [true[n] == given[other] for n, other in pairs.items() if typed[n]]


def moved_lines(truth: Page, pairs: dict[int, int]) -> int:
    """How many lines of text and footnotes must move to give the true order: all but its longest subsequence."""
    roles = _roles(truth)
    places = [other for n, other in pairs.items() if roles[n] in _FLOWING]
    ends: list[int] = []
    for place in places:
        length = bisect_right(ends, place)
        ends[length:length + 1] = [place]
    return len(places) - len(ends)


def unscored(truth: Page, lines: Iterable[Line]) -> int:
    """How many lines lie where the truth has no baseline to offer: on a line without one, or in an unknown region."""
    room = shapely.union_all([*(_shape(line) for line in truth.lines if line.baseline is None),
                              *(polygons.repair(region.polygon) for region in truth.regions
                                if region.category == "unknown")])
    return sum(shape.intersection(room).area > SHARE * shape.area for shape in map(_shape, lines))


def _roles(page: Page) -> list[str]:
    return [role_of(region) for region in page.regions for _ in region.lines]


def _shape(line: Line) -> shapely.Geometry:
    """Its polygon, or else a hair along its baseline."""
    shape = polygons.repair(line.polygon)
    return shapely.LineString(line.baseline).buffer(1) if shape.is_empty and line.baseline is not None else shape
