"""Makes an example of a real scan and its truth."""
from dataclasses import replace

import cv2
import numpy as np
import shapely

from ..analysis.scan import Analysis
from ..geometry import curves, polygons
from ..geometry.records import Line, Page, Points, Region
from ..imaging.scale import shrink
from ..page.kinds import PICTURES
from ..segment.outline import outline_baselines
from .example import FIGURE, NUMBER, RULE, UNKNOWN, Example, TrueLine
from .labels import is_unscored, role_of, with_cells
from .true_curves import mask_of, only, true_curves

_SIZE = 19  # pixels of an alef: twice what the line network sees
_CLEAR, _WORDS = 0.7, 4  # the strength, or else the length in alefs, of a track that is no speck
_RULE = 6  # alefs; no letter is as tall


def is_whole(analysis: Analysis, page: Page) -> bool:
    """Whether a truth seems complete: all its lines have roles, and the model sees no clear line that it lacks."""
    pairs = outlined_lines(analysis, page)
    zones = [line.polygon for _, line in pairs] + [region.polygon for region in page.regions
                                                   if is_unscored(region) or region.category in PICTURES]
    labelled = shapely.union_all([polygons.repair(zone) for zone in zones])
    return all(role_of(*pair) for pair in pairs) and all(
        shapely.dwithin(labelled, shapely.points(track.curve), track.size / 2).mean() > 0.5
        for track in analysis.tracks if track.strength > _CLEAR or track.length > _WORDS * track.size)


def outlined_lines(analysis: Analysis, page: Page) -> list[tuple[Region, Line]]:
    """The true lines with their regions. One that has only a baseline gets an outline."""
    pairs = [(region, line) for region in page.regions if not is_unscored(region) for line in region.lines
             if len(line.polygon) > 2 or line.baseline is not None]
    if any(len(line.polygon) < 3 for _, line in pairs):
        drawn = [line.baseline for _, line in pairs if line.baseline is not None]
        outlines = iter(outline_baselines(analysis, drawn))
        made = [line.polygon if line.baseline is None else next(outlines) for _, line in pairs]
        pairs = [(region, line if len(line.polygon) > 2 else replace(line, polygon=outline))
                 for (region, line), outline in zip(pairs, made, strict=True)]
    return [(region, line) for region, line in pairs if not polygons.repair(line.polygon).is_empty]


def with_main_text(analysis: Analysis, page: Page) -> Page:
    """A page of which only the notes are labelled, with the clear lines that the model finds in the rest."""
    rest = only(analysis, ~mask_of(analysis.sheet.gray.shape, [line.polygon for line in page.lines]))
    tracks = [track for track in rest.tracks if track.strength > 0.6 and track.length > 10 * track.size]
    lift = analysis.model.lift
    baselines = [track.curve - lift * track.size * curves.normals(track.curve) for track in tracks]
    lines = sorted(map(Line, outline_baselines(rest, baselines), baselines), key=lambda line: line.polygon[:, 1].mean())
    return replace(page, regions=(Region(np.zeros((0, 2)), tuple(lines)), *page.regions))


def _claim(example: Example, nearness: np.ndarray, outline: Points, line: TrueLine | None) -> None:
    """Add a line, which owns what is in its outline and nearer to it than to others; None marks that as unknown."""
    x, y, width, height = cv2.boundingRect(outline.clip(0, np.array(nearness.shape[::-1]) - 1).astype(np.int32))
    owner, kinds, nearness = (plane[y:y + height, x:x + width] for plane in (example.owner, example.kinds, nearness))
    inside = mask_of((height, width), [outline - (x, y)])
    if line is None:
        kinds[inside] = UNKNOWN
        return
    example.lines.append(line)
    middle = (line.curve - 0.3 * line.size * curves.normals(line.curve) - (x, y)).astype(np.int32)
    away = cv2.distanceTransform(cv2.polylines(np.ones_like(kinds), [middle], False, 0), cv2.DIST_L2, 3)
    mine = inside & (away < nearness)
    owner[mine], nearness[mine] = len(example.lines), away[mine]
    kinds[inside & (kinds != UNKNOWN)] = NUMBER * (line.role == "page-number")


def _keep_to_the_ink(example: Example) -> None:
    """Narrow the lines to their ink, and mark as unknown the ink that the truth cannot be expected to cover."""
    gray, owner, kinds = example.gray, example.owner, example.kinds
    reach = np.ones((int(example.size) | 1,) * 2, np.uint8)
    dark = cv2.morphologyEx(gray, cv2.MORPH_BLACKHAT, np.ones((25, 25), np.uint8))
    ink = dark > (cv2.threshold(dark[owner > 0], 0, 1, cv2.THRESH_OTSU)[0] if owner.any() else 40)
    labelled = cv2.dilate((owner > 0).view(np.uint8), reach[::2, ::2]) > 0
    beyond = np.zeros_like(ink) if example.border is None else ~mask_of(gray.shape, [example.border])
    stray = (ink | (dark > 30)) & ~labelled & (beyond if example.whole else kinds != FIGURE)
    kinds[(cv2.dilate(stray.view(np.uint8), reach) > 0) & (owner == 0)] = UNKNOWN
    ink = cv2.dilate(ink.view(np.uint8), np.ones((3, 3), np.uint8))
    owner *= ink
    if not example.whole:  # people draw their lines over frames, and over the rules between the halves of a verse
        rules = cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones((int(_RULE * example.size) | 1, 1), np.uint8))
        ruled = cv2.dilate(rules, reach[::2, ::2]) > 0
        owner[ruled], kinds[ruled] = 0, UNKNOWN


def example_of(analysis: Analysis, page: Page, name: str, whole: bool, right_to_left: bool = True) -> Example:
    """`whole` says that all writing and pictures are labelled. Otherwise nothing is learned from unlabelled ink."""
    pairs = outlined_lines(analysis, with_cells(page))
    found = true_curves(analysis, [line for _, line in pairs]) if pairs else []
    sizes = [size for _, size in filter(None, found)]
    scan = analysis.sheet.gray
    gray = shrink(scan, min(1.0, _SIZE / (np.median(sizes) if sizes else np.sqrt(scan.size) / 50)))
    scale = np.divide(gray.shape[::-1], scan.shape[::-1])

    def small(points: Points) -> Points:
        return (points + 0.5) * scale - 0.5

    zones = [(small(region.polygon), UNKNOWN if is_unscored(region) else FIGURE if region.category in PICTURES
              else RULE * (region.category == "separator")) for region in page.regions if len(region.polygon) > 2]
    example = Example(gray, np.zeros(gray.shape, np.uint16), np.zeros(gray.shape, np.uint8), [],
                      [outline for outline, kind in zones if kind == FIGURE],
                      None if page.border is None else small(page.border), right_to_left, whole=whole, name=name)
    for wanted in (FIGURE, RULE, UNKNOWN):
        example.kinds[mask_of(gray.shape, [outline for outline, kind in zones if kind == wanted])] = wanted
    nearness = np.full(gray.shape, np.inf, np.float32)
    for (region, line), known in zip(pairs, found, strict=True):
        structure = "table" if region.category == "table" else "verse" if region.structure == "verse" else None
        _claim(example, nearness, small(line.polygon), None if known is None else TrueLine(
            small(known[0]), known[1] * scale.mean(), role_of(region, line), structure, line is region.lines[0]))
    _keep_to_the_ink(example)
    return example
