"""The regions of a page that have no lines: pictures, ornaments and rules."""
from collections.abc import Sequence

import numpy as np
import shapely

from ..analysis.scene import Scene
from ..geometry import polygons
from ..geometry.records import Region

_LEAST_IMAGE = 10  # alefs, on the shorter side; what is smaller is an ornament or a stamp
_SHORTEST_RULE = 4


def _with_grid(table: shapely.Polygon, rules: np.ndarray) -> shapely.Geometry:
    """A table out to the ends of the rules that run through it, where its outer rules are."""
    inner = rules[shapely.length(shapely.intersection(rules, table)) > shapely.length(rules) / 2]
    return shapely.union_all([table, *inner]).convex_hull


def figures(scene: Scene, text: Sequence[Region]) -> list[Region]:
    """Pictures that are not mostly lines, and rules that are no part of a picture, a table or a line.

    A leaf without text gets no rules: they would part nothing, and most are show-through.
    """
    size = float(np.median(scene.sizes)) if len(scene.sizes) else np.ptp(scene.leaf, axis=0).mean() / 50
    # A page number often stands in an ornament.
    written = shapely.STRtree([polygons.repair(line.polygon) for region in text for line in region.lines
                               if region.kind != "page-number"])

    def is_written(shape: shapely.Polygon) -> bool:
        parts = shapely.intersection(written.geometries[written.query(shape)], shape)
        return shapely.area(parts).sum() > shape.area / 2

    regions = [Region(box, (), "", category="image" if np.hypot(*np.diff(box, axis=0).T).min() > _LEAST_IMAGE * size
                      else "graphic") for box in scene.pictures if not is_written(polygons.repair(box))]
    rules = shapely.linestrings(scene.rules)
    rooms = [polygons.repair(region.polygon) for region in regions]
    rooms += [_with_grid(polygons.repair(region.polygon), rules) for region in text if region.category == "table"]
    taken = shapely.union_all(shapely.buffer(rooms, 1.5 * size))
    leaf = polygons.repair(scene.leaf).buffer(-size / 2)
    for rule in rules if text else ():
        shape = rule.buffer(0.2 * size, cap_style="flat")
        if (rule.length > _SHORTEST_RULE * size and rule.difference(taken).intersection(leaf).length > rule.length / 2
                and not is_written(shape)):
            regions.append(Region(polygons.outline(shape), (), "", category="separator"))
    return regions
