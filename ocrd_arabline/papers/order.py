"""Groups lines into regions, in reading order: the main text, its footnotes, catchwords, then the notes."""
from collections.abc import Sequence
from itertools import groupby

import numpy as np
import shapely

from ..geometry import affine, curves, polygons
from ..geometry.records import Line, Region, Sheet
from .columns import in_columns, rows
from .placed import Placed, usual_size
from .roles import is_catchword, row_kinds, split_body

_LEVEL = 10  # degrees; a region turned less stands like its page


def _main_heading(headings: np.ndarray, weights: np.ndarray) -> float:
    """The direction of most of the writing. Level lines count double: commentary may outgrow its text."""
    apart = (headings[None] - headings[:, None] + 180) % 360 - 180
    near = np.abs(apart) < 15
    best = int((near @ weights * np.where(np.abs(headings) < 15, 2, 1)).argmax())
    return affine.wrap(headings[best] + np.average(apart[best], weights=weights * near[best]))


def _placed(lines: Sequence[Line], sizes: Sequence[float], heading: float, right_to_left: bool) -> list[Placed]:
    frame = np.diag([1 if right_to_left else -1, 1, 1]) @ affine.rotation(-heading)
    return [Placed(line, affine.apply(frame, curves.resample(line.baseline, size / 2)), size,
                   affine.wrap(curves.heading(line.baseline) - heading))
            for line, size in zip(lines, sizes, strict=True) if line.baseline is not None]


def _region(lines: Sequence[Placed], kind: str, heading: float) -> Region:
    own = tuple(placed.line for placed in lines)
    margin = 0.25 * usual_size(lines)
    shape = polygons.join(polygons.repair(polygons.hull([line.polygon for line in own[i:i + 4]], margin))
                          for i in range(0, max(1, len(own) - 2), 2))
    outline = polygons.outline(shape.simplify(0.6 * margin))
    return Region(outline, own, kind, affine.wrap(-heading) if abs(affine.wrap(heading)) > _LEVEL else None)


def _notes(lines: list[Placed]) -> list[list[Placed]]:
    """Blocks of close, parallel lines of one size."""
    shapes = np.array([shapely.LineString(line.curve) for line in lines], object)
    block = list(range(len(lines)))
    for i, line in enumerate(lines):
        for j in np.flatnonzero(shapely.dwithin(shapes[:i], shapes[i], 3 * line.size)):
            if abs(affine.wrap(line.turn - lines[j].turn)) < 22 and 0.68 < line.size / lines[j].size < 1.47:
                old, new = block[i], block[j]
                block = [new if member == old else member for member in block]
    return [[line for line, member in zip(lines, block, strict=True) if member == name] for name in sorted(set(block))]


def _note_region(note: list[Placed], heading: float, right_to_left: bool) -> Region:
    heading += float(np.degrees(np.angle(sum(line.length * np.exp(1j * np.radians(line.turn)) for line in note))))
    own = _placed([line.line for line in note], [line.size for line in note], heading, right_to_left)
    return _region([line for row in rows(own) for line in row], "marginalia", heading)


def _body_regions(body: list[Placed], heading: float, is_spread: bool) -> list[Region]:
    size, heights = usual_size(body), [line.y for line in body]
    regions = []
    for column in in_columns(body, is_spread):
        kinds = row_kinds(column, size, min(heights), max(heights))
        for kind, run in groupby(zip(kinds, column, strict=True), key=lambda pair: pair[0]):
            regions.append(_region([line for _, row in run for line in row], kind, heading))
    last = max((i for i, region in enumerate(regions) if region.kind == "paragraph"), default=0)
    early = [] if is_spread else [region for region in regions[:last] if region.kind == "footnote"]
    return [r for r in regions[:last + 1] if r not in early] + early + regions[last + 1:]


def arrange(sheet: Sheet, lines: Sequence[Line], right_to_left: bool = True,
            sizes: Sequence[float] | None = None) -> list[Region]:
    """Regions for lines that have baselines. `sizes` are their alef heights; by default, half their polygons'."""
    baselines = [line.baseline for line in lines if line.baseline is not None]
    if not baselines:
        return []
    lengths = np.array([max(1, curves.length(baseline)) for baseline in baselines])
    if sizes is None:
        sizes = [max(1, polygons.repair(line.polygon).area / (2 * n)) for line, n in zip(lines, lengths, strict=True)]
    heading = _main_heading(np.array([curves.heading(baseline) for baseline in baselines]), lengths**1.5 * sizes)
    body, notes = split_body(_placed(lines, sizes, heading, right_to_left))
    blocks = _notes(notes)
    lone = [block[0] for block in blocks if len(block) == 1]
    catchwords = [line for line in body + lone if right_to_left and is_catchword(line, body)]
    body = [line for line in body if line not in catchwords]
    blocks = [block for block in blocks if block[0] not in catchwords]
    middle = np.mean([(line.left + line.right) / 2 for line in body or notes])
    blocks.sort(key=lambda block: (block[0].right < middle, min(line.y for line in block)))
    height, width = sheet.gray.shape
    return [*(_body_regions(body, heading, width > height) if body else []),
            *(_region([line], "catch-word", heading + line.turn) for line in catchwords),
            *(_note_region(block, heading, right_to_left) for block in blocks)]
