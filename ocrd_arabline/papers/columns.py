"""Orders level lines: column by column, but verse and tables row by row."""
from collections.abc import Iterator
from functools import cmp_to_key

import numpy as np

from .placed import Placed, usual_size

Row = list[Placed]
_HALF_VERSE = 19  # alef heights; columns of prose are wider


def _below(a: Placed, b: Placed) -> int:
    return -int(np.sign(a.drop(b)))


def rows(lines: list[Placed]) -> list[Row]:
    """The lines from top to bottom, with those that stand side by side in one row."""
    found: list[Row] = []
    for line in sorted(sorted(lines, key=lambda line: line.y), key=cmp_to_key(_below)):
        beside = found and all(line.overlap(other) < 0.5 * line.size for other in found[-1])
        if beside and abs((near := max(found[-1], key=line.overlap)).drop(line)) < 0.9 * max(line.size, near.size):
            found[-1].append(line)
        else:
            found.append([line])
    return [sorted(row, key=lambda line: -line.right) for row in found]


def _at_gutter(lines: list[Placed], edges: np.ndarray) -> list[Placed]:
    """Of the lines on one side of a gutter, those in the column next to it. `edges` grow away from the gutter."""
    widths = [line.right - line.left for line in lines]
    reach = np.percentile(edges, 10) + 0.8 * np.percentile(widths, 75)
    return [line for line, edge in zip(lines, edges, strict=True) if edge < reach]


def _are_columns(right: list[Placed], left: list[Placed], size: float, is_spread: bool) -> bool:
    """Whether the text runs down each side of a gutter, not across it."""
    right = _at_gutter(right, np.array([line.left for line in right]))
    left = _at_gutter(left, np.array([-line.right for line in left]))
    if min(len(right), len(left)) < 3:
        return False
    fewer, more = sorted((right, left), key=len)
    partners = [min(more, key=lambda other, y=line.y: abs(other.y - y)) for line in fewer]  # type: ignore[misc]
    paired = np.mean([abs(a.drop(b)) < 0.55 * size for a, b in zip(fewer, partners, strict=True)])
    widths = [np.array([line.length for line in side]) / size for side in (right, left)]
    full = [float(np.percentile(side, 70)) for side in widths]
    gap = (np.median([line.left for line in right]) - np.median([line.right for line in left])) / size
    if min(full) < 5:  # numbers or labels beside their lines
        return False
    if paired < 0.7 or (is_spread and gap > max(5, 0.25 * min(full))):
        return True
    # Halves of verses are all full, and set well apart; prose has paragraphs that end short.
    short = sum(int((side < 0.6 * width).sum()) for side, width in zip(widths, full, strict=True))
    prose = short >= max(2, 0.08 * (len(right) + len(left))) or len(more) > 1.3 * len(fewer) + 1
    widest = _HALF_VERSE * (1.2 if gap > 0.2 * min(full) else 1)
    return min(full) > widest * (0.65 if prose else 1 if len(fewer) > 6 else 1.4)


def _gutters(lines: list[Placed], size: float) -> Iterator[tuple[int, int, float]]:
    """Each run of lines (first, past the last) that leaves some x free, the longest and widest first."""
    left, right = np.array([line.left for line in lines]), np.array([line.right for line in lines])
    found: dict[tuple[int, int, int], list[float]] = {}
    for x in np.arange(left.min(), right.max(), size / 3):
        stops = np.concatenate([[-1], np.flatnonzero((left < x - size / 3) & (right > x + size / 3)), [len(lines)]])
        for k in np.flatnonzero(np.diff(stops) > 6):
            first, last = int(stops[k] + 1), int(stops[k + 1])
            count = int(((left + right)[first:last] > 2 * x).sum())
            if 3 <= count <= last - first - 3:
                found.setdefault((first, last, count), []).append(x)
    for (first, last, _), free in sorted(found.items(), key=lambda item: (item[0][0] - item[0][1], -len(item[1]))):
        yield first, last, float(np.median(free))


def in_columns(lines: list[Placed], is_spread: bool = False) -> list[list[Row]]:
    """The lines in reading order, as columns of rows. `is_spread` says that they may be two facing pages."""
    if not lines:
        return []
    lines, size = sorted(lines, key=lambda line: line.y), usual_size(lines)
    middle = (min(line.left for line in lines) + max(line.right for line in lines)) / 2
    for first, last, x in _gutters(lines, size):
        right = [line for line in lines[first:last] if line.left + line.right > 2 * x]
        left = [line for line in lines[first:last] if line.left + line.right <= 2 * x]
        if _are_columns(right, left, size, is_spread and last - first == len(lines) and abs(x - middle) < 6 * size):
            return [column for part in (lines[:first], right, left, lines[last:]) for column in in_columns(part)]
    return [rows(lines)]
