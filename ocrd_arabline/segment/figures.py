"""The regions of a page that have no lines: pictures, ornaments and rules."""
from collections.abc import Sequence

import numpy as np
import shapely

from ..analysis.scene import Scene
from ..geometry import polygons
from ..geometry.records import Points, Region

# In alefs.
_LEAST_IMAGE = 10  # on the shorter side; what is smaller is an ornament or a stamp
_SHORTEST_RULE = 4  # a dash is shorter
_RULE_WIDTH = 0.4
_OWN_FRAME = 1.5  # a rule this close to a picture or a table is its frame
_LEAF_SIDE = 50  # of a usual leaf, for a page without writing


def _is_written(shape: shapely.Polygon, lines: shapely.STRtree) -> bool:
    """Whether lines cover most of a shape."""
    parts = shapely.intersection(lines.geometries[lines.query(shape)], shape)
    return shapely.area(parts).sum() > shape.area / 2


def _picture(box: Points, alef: float) -> Region:
    shorter_side = np.hypot(*np.diff(box, axis=0).T).min()
    return Region(box, (), "", category="image" if shorter_side > _LEAST_IMAGE * alef else "graphic")


def _with_grid(table: shapely.Polygon, rules: np.ndarray) -> shapely.Geometry:
    """A table out to the ends of the rules that run through it, where its outer rules are."""
    inner = rules[shapely.length(shapely.intersection(rules, table)) > shapely.length(rules) / 2]
    return shapely.union_all([table, *inner]).convex_hull


def _separators(scene: Scene, others: Sequence[Region], lines: shapely.STRtree, alef: float) -> list[Region]:
    """The rules that are no part of a picture, a table, a line or the leaf's edge."""
    rules = shapely.linestrings(scene.rules)
    framed = [polygons.repair(region.polygon) for region in others if region.category in ("image", "graphic")]
    framed += [_with_grid(polygons.repair(region.polygon), rules) for region in others if region.category == "table"]
    taken = shapely.union_all(shapely.buffer(framed, _OWN_FRAME * alef))
    leaf = polygons.repair(scene.leaf).buffer(-alef / 2)
    separators = []
    for rule in rules:
        shape = rule.buffer(_RULE_WIDTH / 2 * alef, cap_style="flat")
        is_free = rule.difference(taken).intersection(leaf).length > rule.length / 2
        if is_free and rule.length > _SHORTEST_RULE * alef and not _is_written(shape, lines):
            separators.append(Region(polygons.outline(shape), (), "", category="separator"))
    return separators


def figures(scene: Scene, text: Sequence[Region]) -> list[Region]:
    """The pictures that are not mostly lines, and then the rules."""
    alef = float(np.median(scene.sizes)) if len(scene.sizes) else np.ptp(scene.leaf, axis=0).mean() / _LEAF_SIDE
    # A page number often stands in an ornament, which is none the less one.
    lines = shapely.STRtree([polygons.repair(line.polygon)
                             for region in text if region.kind != "page-number" for line in region.lines])
    pictures = [_picture(box, alef) for box in scene.pictures if not _is_written(polygons.repair(box), lines)]
    if not text:  # rules would part nothing, and most are show-through
        return pictures
    return pictures + _separators(scene, [*pictures, *text], lines, alef)
