"""The regions of a page that have no lines: pictures, ornaments and rules."""
from collections.abc import Sequence

import numpy as np
import shapely

from ..analysis.scene import Scene
from ..geometry import polygons
from ..geometry.records import Region

_LEAST_IMAGE = 10  # alefs, on the shorter side; what is smaller is an ornament or a stamp
_SHORTEST_RULE = 4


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
    taken = shapely.union_all([polygons.repair(region.polygon).buffer(1.5 * size)
                               for region in (*regions, *text) if region.category != "text"])
    leaf = polygons.repair(scene.leaf).buffer(-size / 2)
    for ends in scene.rules if text else ():
        rule = shapely.LineString(ends)
        shape = rule.buffer(0.2 * size, cap_style="flat")
        if (rule.length > _SHORTEST_RULE * size and rule.difference(taken).intersection(leaf).length > rule.length / 2
                and not is_written(shape)):
            regions.append(Region(polygons.outline(shape), (), "", category="separator"))
    return regions
