"""Groups the lines of a page's layout into regions."""
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
import shapely

from ..analysis.layout import Entry, Layout
from ..analysis.order import reading_order
from ..analysis.scene import course_of
from ..geometry import affine, curves, polygons
from ..geometry.records import Line, Region

_LEVEL = 10  # degrees; a region turned less stands like its page
_FEWEST_CELLS = 4
_AROUND = np.array([1, 1, 2, 1, 1]) / 6  # a line's neighbours in the order have a say in whether it is verse or a cell


def _heading(entries: Sequence[Entry]) -> float:
    dx, dy = sum(entry.track.length * entry.track.direction for entry in entries) + np.zeros(2)
    return float(np.degrees(np.arctan2(dy, dx)))


def _settled(entries: list[Entry]) -> list[Entry]:
    """The entries without stray cells, and without holes in their tables."""
    cell = np.array([entry.structures[2] * (entry.role == "paragraph") for entry in entries])
    in_table = np.convolve(np.pad(cell, 2, "edge"), _AROUND, "valid") > 0.5 if entries else cell
    settled = []
    for is_table, pairs in groupby(zip(in_table, entries, strict=True), lambda pair: pair[0]):
        run = [entry for _, entry in pairs]
        is_table = is_table and len(run) >= _FEWEST_CELLS
        settled += [replace(entry, structures=np.eye(3)[2] if is_table else entry.structures * (1, 1, 0))
                    for entry in run]
    return settled


def _continues(block: list[Entry], entry: Entry) -> bool:
    last = block[-1]
    if (last.role, last.structure, last.leaf) != (entry.role, entry.structure, entry.leaf):
        return False
    drop = entry.course[:, 1].mean() - last.course[:, 1].mean()
    if entry.structure:
        return -2 < drop < 9
    overlap = min(last.course[:, 0].max(), entry.course[:, 0].max()) - max(last.course[:, 0].min(),
                                                                           entry.course[:, 0].min())
    if entry.role not in ("paragraph", "footnote", "caption", "heading"):
        return False
    if abs(drop) < 0.8:
        return overlap > -6
    in_pieces = len(block) > 1 and np.abs(block[-2].course - last.course)[:, 1].mean() < 0.8
    return not entry.opens and 0 < drop < 9 and (overlap > 0 or in_pieces)


def _blocks(entries: list[Entry]) -> list[list[Entry]]:
    blocks: list[list[Entry]] = []
    for entry in entries:
        if blocks and _continues(blocks[-1], entry):
            blocks[-1].append(entry)
        else:
            blocks.append([entry])
    return blocks


def _notes(entries: list[Entry], right_to_left: bool) -> Iterator[list[Entry]]:
    """Blocks of close, parallel lines of one size, each in its own order; those in the first margin first."""
    tracks = [entry.track for entry in entries]
    shapes = np.array([shapely.LineString(course_of(track.curve)) for track in tracks])
    sizes, ways = np.array([track.size for track in tracks]), np.array([track.direction for track in tracks])
    a, b = shapely.STRtree(shapes).query(shapes, "dwithin", 3 * sizes)
    akin = ((ways[a] * ways[b]).sum(1) > 0.92) & (np.abs(np.log(sizes[a] / sizes[b])) < 0.39)
    a, b, names = np.append(a[akin], b[akin]), np.append(b[akin], a[akin]), np.arange(len(tracks))
    while (names[a] != names[b]).any():
        np.minimum.at(names, a, names[b])
    blocks = [[entries[index] for index in np.flatnonzero(names == name)] for name in np.unique(names)]
    middle = np.mean([extreme(entry.course[:, 0].mean() for entry in entries) for extreme in (min, max)])
    for block in sorted(blocks, key=lambda block: (block[0].course[:, 0].max() < middle - 8,
                                                   min(entry.course[:, 1].min() for entry in block))):
        frame = np.diag([1 if right_to_left else -1, 1, 1]) @ affine.rotation(-_heading(block))
        courses = np.array([affine.apply(frame, course_of(entry.track.curve)) for entry in block]) / block[0].track.size
        x, y = courses.mean(1).T
        before = np.where(np.abs(y - y[:, None]) < 0.8, x[:, None] - x, y - y[:, None]).clip(-1, 1)
        yield [block[index] for index in reading_order(courses, before)[0]]


def _region(block: list[Entry], lines: Mapping[int, Line], heading: float) -> Region:
    own, first = tuple(lines[id(entry.track)] for entry in block), block[0]
    margin = 0.25 * float(np.median([entry.track.size for entry in block]))
    sureness = float(np.prod([entry.sureness for entry in block]))
    if first.structure == "table":
        level = affine.apply(affine.rotation(-heading), np.vstack([line.polygon for line in own]))
        box = polygons.rectangle(*level.min(0) - margin, *level.max(0) + margin)
        return Region(affine.apply(affine.rotation(heading), box), own, category="table", confidence=sureness)
    shape = polygons.join(polygons.repair(polygons.hull([line.polygon for line in own[i:i + 4]], margin))
                          for i in range(0, max(1, len(own) - 2), 2))
    long = max(curves.length(entry.track.curve) / entry.track.size for entry in block) > 2
    free = long and first.role not in ("paragraph", "footnote")
    turned = free and abs(affine.wrap(_heading(block) - heading)) > _LEVEL
    return Region(polygons.outline(shape.simplify(0.6 * margin)), own, first.role,
                  affine.wrap(-_heading(block)) if turned else None, structure=first.structure, confidence=sureness)


def text_regions(lines: Mapping[Entry, Line], layout: Layout, right_to_left: bool) -> list[Region]:
    """The regions of the entries that have a line. Each answers for the rejected tracks nearest to it too."""
    blocks: list[list[Entry]] = []
    for (_, are_notes), run in groupby(_settled(list(lines)), lambda entry: (entry.leaf, entry.role == "marginalia")):
        entries = list(run)
        blocks += _notes(entries, right_to_left) if are_notes else _blocks(entries)
    by_track = {id(entry.track): line for entry, line in lines.items()}
    regions = [_region(block, by_track, layout.scene.heading) for block in blocks]
    tree = shapely.STRtree([polygons.repair(region.polygon) for region in regions])
    for track, chance in layout.rejected if regions else ():
        index = tree.nearest(shapely.Point(track.curve.mean(0)))
        regions[index] = replace(regions[index], confidence=(regions[index].confidence or 0) * (1 - chance))
    return regions
