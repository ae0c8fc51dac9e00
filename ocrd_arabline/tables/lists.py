"""Joins the numbers and bullets of a list to their items, and makes a paragraph of each item."""
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ..geometry import polygons
from ..geometry.records import Line, Mask, Region
from .bullets import bullets_before
from .paragraphs import block_of, places_of, stacks_of
from .pieces import ASIDE
from .plane import Plane
from .strips import Strip, course_of

_MARKER = 1.6  # heights: two figures and a full stop
_FARTHEST = 2.2  # heights between a marker and its item
_FLUSH = 0.45  # heights
_LONGEST_ITEM = 16  # heights from a marker down to the next


def _markers(places: np.ndarray, is_text: np.ndarray, is_aside: np.ndarray) -> dict[int, int]:
    """For each line that is a marker, the line of its item. Markers stand under one another."""
    left, right, y = places.T
    found = {}
    for index in np.flatnonzero(right - left < _MARKER).tolist():
        beside = np.abs(y - y[index]) < 0.45
        gaps = left - right[index]
        after = np.flatnonzero(beside & (gaps > -0.2) & (gaps < _FARTHEST) & is_text & (right - left >= _MARKER))
        # What follows other text closely is the end of that, such as a page number in an index.
        before = beside & (right < left[index] + 0.2) & (right > left[index] - 1)
        before[index] = False
        if len(after) and not before.any():
            found[index] = int(after[gaps[after].argmin()])
    items = np.array(list(found.values()), int)
    kept: dict[int, int] = {}
    for marker, item in found.items():
        fellows = items[(np.abs(left[items] - left[item]) < _FLUSH) & (np.abs(y[items] - y[item]) < _LONGEST_ITEM)]
        if len(set(fellows.tolist())) > 1 and item not in kept.values() and (
                not is_aside[marker] or _follow_ends(places, fellows)):
            kept[marker] = item
    return kept


def _follow_ends(places: np.ndarray, items: np.ndarray) -> bool:
    """Whether most of some lines come after short ones. Numbers in an edition's margin count lines, not items."""
    left, right, y = places.T
    ended = []
    for item in items:
        column = (np.abs(left - left[item]) < 1.5) & (right - left >= _MARKER)
        above = np.flatnonzero(column & (y < y[item] - 0.5) & (y > y[item] - 3))
        if len(above):
            ended.append(right[above[y[above].argmax()]] < right[column].max() - 1.5)
    return len(items) > 2 and 3 * sum(ended) >= 2 * len(ended)


def _joined(marker: Line, item: Line, plane: Plane) -> Line:
    """One line of both. Its baseline goes straight on from the item's."""
    course = plane.enter(course_of(item))
    course = course[np.argsort(course[:, 0])]
    x, y = course[0]
    start = plane.enter(course_of(marker))[:, 0].min()
    bridge = plane.leave(polygons.rectangle(start, y - 0.5, x + 0.1, y + 0.2))
    shape = polygons.join(map(polygons.repair, (marker.polygon, bridge, item.polygon)))
    baseline = plane.leave(np.vstack([(start, y), course]))[::-1 if plane.right_to_left else 1]
    return replace(item, polygon=polygons.outline(shapely.simplify(shape, 0.5)), baseline=baseline)


def with_lists(regions: Sequence[Region], strips: Mapping[Line, Strip], plane: Plane, ink: Mask) -> list[Region]:
    """The regions, with each marker in its item's first line and each item a region."""
    homes = {line: region for region in regions if not region.cells for line in region.lines
             if plane.holds(strips[line]) and region.kind not in ("header", "footer", "catch-word")}
    lines = list(homes)
    if len(lines) < 4:
        return list(regions)
    places = places_of(lines, plane)
    is_aside = np.array([home.kind in ASIDE for home in homes.values()])
    is_text = ~is_aside & [home.structure != "verse" for home in homes.values()]
    if bullets := bullets_before(places[is_text], places, plane, ink):
        lines += bullets
        places = np.vstack([places, places_of(bullets, plane)])
        is_aside, is_text = (np.append(flags, [False] * len(bullets)) for flags in (is_aside, is_text))
    pairs = _markers(places, is_text, is_aside)
    markers = {lines[marker] for marker in pairs}
    firsts = {lines[item]: _joined(lines[marker], lines[item], plane) for marker, item in pairs.items()}
    where = dict(zip(lines, places, strict=True))

    if not pairs:
        return list(regions)
    result: list[Region] = []
    last = None  # the place of the latest line, while an item is open
    for region in regions:
        own = [line for line in region.lines if line not in markers]
        if region.lines and not own:
            continue
        goes_on = bool(own and own[0] not in firsts and _hangs(last, where.get(own[0]))
                       and region.kind == result[-1].kind)
        if not goes_on and not any(line in firsts for line in own):
            result.append(region if len(own) == len(region.lines) else block_of(own, region))
            last = None
            continue
        if all(line in where for line in own):  # a list in columns may have been read across
            own = [own[index] for stack in stacks_of(np.array([where[line] for line in own])) for index in stack]
        parts, last = _items(own, firsts, where, last if goes_on else None)
        if goes_on:
            result[-1] = block_of([*result[-1].lines, *parts.pop(0)], result[-1])
        result += [block_of(part, region) for part in parts if part]
    return result


def _items(lines: Sequence[Line], firsts: Mapping[Line, Line], where: Mapping[Line, np.ndarray],
           last: np.ndarray | None) -> tuple[list[list[Line]], np.ndarray | None]:
    """A region's lines, parted where an item starts or ends; and the place of the last if it is an item's."""
    parts: list[list[Line]] = [[]]
    for line in lines:
        if line in firsts:
            parts.append([firsts[line]])
            last = where[line]
        elif last is None or _hangs(last, where.get(line)):
            parts[-1].append(line)
            last = None if last is None else where[line]
        else:
            parts.append([line])
            last = None
    return parts, last


def _hangs(last: np.ndarray | None, place: np.ndarray | None) -> bool:
    """Whether a line goes on from an item's last one: close under it, no longer, and not indented further."""
    if last is None or place is None:
        return False
    indent, longer, drop = place - last
    return bool(-_FARTHEST - _MARKER < indent < _FLUSH and longer < 2.5 and 0.5 < drop < 2)
