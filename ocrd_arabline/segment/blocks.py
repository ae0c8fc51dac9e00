"""Groups the lines of a page's layout into blocks, and makes a region of each."""
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
import shapely

from ..analysis.features import levelling
from ..analysis.layout import FoundLine, Rejected
from ..analysis.order import reading_order
from ..analysis.scan import Analysis
from ..analysis.scene import course_of
from ..analysis.tracks import Track
from ..analysis.transformer import STRUCTURES
from ..geometry import affine, curves, polygons
from ..geometry.records import Line, Region

Block = list[FoundLine]

_TABLE = STRUCTURES.index("table")
_IS_TABLE = np.arange(len(STRUCTURES)) == _TABLE
_FEWEST_CELLS = 4  # two rows of two
_SAY = np.array([1, 1, 2, 1, 1]) / 6  # a line's neighbours in the order have a say in whether it is a cell
_FLOWING = ("paragraph", "footnote", "caption", "heading")  # the roles that run over several lines
_LEVEL = 10  # degrees; a region turned less stands like its page
_PARALLEL = 0.92  # the cosine between two lines of one note
_SAME_HAND = 0.39  # the logarithm of their sizes' ratio, which is 1.5 at most

# In alefs.
_ROW = 0.8  # lines that differ less in height stand in one row
_WIDEST_GAP = 9  # down to the next line; after more, a new block starts
_WIDEST_SPACE = 6  # between the pieces of a row
_RISE = 2  # the next cell or half-verse may stand so much higher than the last
_NOTE_SPACING = 3  # between the lines of one note
_OTHER_MARGIN = 8  # beyond the middle of all notes; one that ends nearer may be over or under the text
_MARGIN = 0.25  # round the lines of a region
_WORD = 2  # a shorter line is too short to tell a direction


def _heading(block: Block) -> float:
    """The mean direction of the lines, in degrees."""
    dx, dy = sum((line.track.length * line.track.direction for line in block), np.zeros(2))
    return float(np.degrees(np.arctan2(dy, dx)))


def _with_whole_tables(lines: list[FoundLine]) -> list[FoundLine]:
    """The lines without stray cells, and without holes in their tables."""
    if not lines:
        return []
    cell = np.array([line.structures[_TABLE] if line.role == "paragraph" else 0 for line in lines])
    in_table = np.convolve(np.pad(cell, len(_SAY) // 2, "edge"), _SAY, "valid") > 0.5
    settled = []
    for are_cells, pairs in groupby(zip(in_table, lines, strict=True), lambda pair: pair[0]):
        run = [line for _, line in pairs]
        if are_cells and len(run) >= _FEWEST_CELLS:
            settled += [replace(line, structures=_IS_TABLE.astype(float)) for line in run]
        else:
            settled += [replace(line, structures=line.structures * ~_IS_TABLE) for line in run]
    return settled


def _continues(block: Block, line: FoundLine) -> bool:
    """Whether the next line in the order belongs to this block."""
    last = block[-1]
    if (last.role, last.structure, last.leaf) != (line.role, line.structure, line.leaf):
        return False
    (last_x, last_y), (x, y) = last.course.T, line.course.T
    drop = y.mean() - last_y.mean()
    if line.structure:  # verse and tables go row by row, across their columns
        return -_RISE < drop < _WIDEST_GAP
    if line.role not in _FLOWING:
        return False
    overlap = min(last_x.max(), x.max()) - max(last_x.min(), x.min())
    if abs(drop) < _ROW:
        return overlap > -_WIDEST_SPACE
    # After a row in pieces, the next row need not lie under its last piece.
    row_in_pieces = len(block) > 1 and np.abs(block[-2].course[:, 1] - last_y).mean() < _ROW
    return not line.opens and 0 < drop < _WIDEST_GAP and (overlap > 0 or row_in_pieces)


def _text_blocks(lines: list[FoundLine]) -> list[Block]:
    blocks: list[Block] = []
    for line in lines:
        if blocks and _continues(blocks[-1], line):
            blocks[-1].append(line)
        else:
            blocks.append([line])
    return blocks


def _clusters(lines: list[FoundLine]) -> list[Block]:
    """Groups of close, parallel lines of one size."""
    shapes = np.array([shapely.LineString(course_of(line.track.curve)) for line in lines])
    sizes = np.array([line.track.size for line in lines])
    ways = np.array([line.track.direction for line in lines])
    a, b = shapely.STRtree(shapes).query(shapes, "dwithin", _NOTE_SPACING * sizes)
    akin = ((ways[a] * ways[b]).sum(1) > _PARALLEL) & (np.abs(np.log(sizes[a] / sizes[b])) < _SAME_HAND)
    a, b = np.append(a[akin], b[akin]), np.append(b[akin], a[akin])
    group = np.arange(len(lines))
    while (group[a] != group[b]).any():  # each takes its neighbours' lowest number; SciPy is not needed for this
        np.minimum.at(group, a, group[b])
    return [[lines[index] for index in np.flatnonzero(group == number)] for number in np.unique(group)]


def _in_own_order(note: Block, right_to_left: bool) -> Block:
    """The lines of a note from its own top, whichever way it is turned."""
    frame = levelling(_heading(note), right_to_left)
    courses = np.array([affine.apply(frame, course_of(line.track.curve)) for line in note]) / note[0].track.size
    x, y = courses.mean(1).T
    further_right, higher = x[:, None] - x, y - y[:, None]
    before = np.where(np.abs(higher) < _ROW, further_right, higher).clip(-1, 1)
    order, _ = reading_order(courses, before)
    return [note[index] for index in order]


def _note_blocks(lines: list[FoundLine], right_to_left: bool) -> list[Block]:
    """The notes of a leaf from the top, those in the first margin first."""
    across = [line.course[:, 0].mean() for line in lines]
    middle = (min(across) + max(across)) / 2

    def place(note: Block) -> tuple[bool, float]:
        in_second_margin = note[0].course[:, 0].max() < middle - _OTHER_MARGIN
        return in_second_margin, min(line.course[:, 1].min() for line in note)

    return [_in_own_order(note, right_to_left) for note in sorted(_clusters(lines), key=place)]


def _orientation(block: Block, page_heading: float) -> float | None:
    """The turn that sets a block upright; None if it stands like its page, as running text always does."""
    is_long = max(curves.length(line.track.curve) / line.track.size for line in block) > _WORD
    if not is_long or block[0].role in ("paragraph", "footnote"):
        return None
    heading = _heading(block)
    return affine.wrap(-heading) if abs(affine.wrap(heading - page_heading)) > _LEVEL else None


def _region(block: Block, records: Mapping[Track, Line], heading: float, zones: Mapping[str, str]) -> Region:
    lines, first = tuple(records[line.track] for line in block), block[0]
    outlines = [line.polygon for line in lines]
    margin = _MARGIN * float(np.median([line.track.size for line in block]))
    sureness = float(np.prod([line.sureness for line in block]))
    if first.structure == "table":
        level = affine.apply(affine.rotation(-heading), np.vstack(outlines))
        box = polygons.rectangle(*level.min(0) - margin, *level.max(0) + margin)
        return Region(affine.apply(affine.rotation(heading), box), lines, category="table", confidence=sureness)
    # Overlapping hulls of four lines each follow text round a picture, which one hull would swallow.
    hulls = (polygons.hull(outlines[start:start + 4], margin) for start in range(0, max(1, len(lines) - 2), 2))
    shape = polygons.join(map(polygons.repair, hulls)).simplify(0.6 * margin)
    kind, structure = ("marginalia", "gloss") if first.role == "gloss" else (first.role, first.structure)
    return Region(polygons.outline(shape), lines, kind, _orientation(block, heading),
                  structure=structure or zones.get(kind), confidence=sureness)


def _with_doubts(regions: list[Region], rejected: Sequence[Rejected]) -> list[Region]:
    """Each region answers for the rejected tracks nearest to it, which may be lines that it lacks."""
    if not regions:
        return []
    regions = list(regions)
    tree = shapely.STRtree([polygons.repair(region.polygon) for region in regions])
    for doubt in rejected:
        index = tree.nearest(shapely.Point(doubt.track.curve.mean(0)))
        regions[index] = replace(regions[index], confidence=(regions[index].confidence or 0) * (1 - doubt.main))
    return regions


def text_regions(analysis: Analysis, records: Mapping[Track, Line]) -> list[Region]:
    """The regions, in reading order, of the lines whose track has a record."""
    lines = _with_whole_tables([line for line in analysis.layout.lines if line.track in records])
    blocks: list[Block] = []
    for (_, are_notes), run in groupby(lines, lambda line: (line.leaf, line.role == "marginalia")):
        members = list(run)
        blocks += _note_blocks(members, analysis.right_to_left) if are_notes else _text_blocks(members)
    regions = [_region(block, records, analysis.scene.heading, analysis.model.zones) for block in blocks]
    return _with_doubts(regions, analysis.layout.rejected)
