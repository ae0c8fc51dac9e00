"""Glosses, which stand between the lines, and the lines that they explain."""
import re
from dataclasses import replace

import numpy as np
import shapely

from . import polygons
from .records import Line, Page, Region

GLOSS = "gloss"
"""The `structure` of a region of glosses."""
_NAMES = re.compile(r"(?:^|:)(?:gloss|interlinear(?:line)?)(?:$|[:#])", re.IGNORECASE)
_EXPLAINED = ("paragraph", "heading", "")
_REACH = 3
"""In thicknesses of a line: what is further from it belongs to another part of the page."""


def is_gloss(line: Line, region: Region) -> bool:
    """Whether a line, or its region, is typed as a gloss: by us, or as SegmOnto's InterlinearLine."""
    return any(_NAMES.search(name) for name in (line.structure, region.structure) if name)


def tie_glosses(page: Page) -> Page:
    """Give each gloss that has no `parent` the nearest line of the main text. Lines need their ids for that."""
    loose = [line for region in page.regions for line in region.lines
             if line.parent is None and is_gloss(line, region) and len(line.polygon)]
    if not loose:
        return page
    main = [line for region in page.regions if region.kind in _EXPLAINED
            for line in region.lines if line.id and len(line.polygon) and not is_gloss(line, region)]
    if not main:
        return page
    shapes = [polygons.repair(line.polygon) for line in main]
    thickness = 2 * shapely.area(shapes) / np.maximum(shapely.length(shapes), 1)
    # Outlines of crowded lines all touch the gloss, so the distance is taken to where the letters stand.
    courses = [shape if line.baseline is None else shapely.LineString(line.baseline)
               for line, shape in zip(main, shapes, strict=True)]
    parents = {}
    for gloss in loose:
        middle = shapely.multipoints(gloss.polygon).convex_hull.centroid
        distances = np.nan_to_num(shapely.distance(middle, courses), nan=np.inf)
        nearest = int(np.argmin(distances))
        if distances[nearest] <= _REACH * thickness[nearest]:
            parents[gloss] = main[nearest].id
    return page.with_lines(lambda line: replace(line, parent=parents[line]) if line in parents else line)
