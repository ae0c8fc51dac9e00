"""What a region is to a reader, and which of its lines stand in one row."""
import unicodedata
from collections.abc import Iterable

import numpy as np

from ...book.boxes import MAIN, role
from ...geometry.records import Line, Region
from ...tables.rows import has_grid, matrix_of, text_of

__all__ = ["MAIN", "joined", "leaning", "role", "rows", "text_rows"]


def joined(lines: Iterable[Line], gap: str = " ") -> str:
    """The text of lines on one row."""
    return gap.join(line.text for line in lines if line.text)


def rows(region: Region) -> list[list[Line]]:
    """The lines, grouped where they follow each other side by side: the halves of a verse, or a table's cells."""
    grouped: list[list[Line]] = []
    along = _direction(region)
    for line in region.lines:
        if grouped and _side_by_side(grouped[-1], line, along):
            grouped[-1].append(line)
        else:
            grouped.append([line])
    return grouped


def text_rows(region: Region) -> list[list[str]]:
    """The texts of verse or of a table, row by row. A grid keeps its empty places."""
    if has_grid(region):
        grid = [[text_of(cell) for cell in row] for row in matrix_of(region)]
        return grid if any(map(any, grid)) else []
    return [texts for row in rows(region) if (texts := [line.text for line in row if line.text])]


def _direction(region: Region) -> np.ndarray:
    chords = [line.baseline[-1] - line.baseline[0] for line in region.lines if line.baseline is not None]
    longest = max(chords, key=np.linalg.norm, default=np.zeros(2))
    total = sum((chord * np.sign(chord @ longest) for chord in chords), np.zeros(2))
    return total / np.linalg.norm(total) if total.any() else np.array([1.0, 0.0])


def _side_by_side(row: list[Line], line: Line, along: np.ndarray) -> bool:
    across = np.array([-along[1], along[0]])
    return (all(len(other.polygon) for other in (*row, line)) and _overlap(row[-1], line, across) > 0.5
            and all(_overlap(other, line, along) < 0.5 for other in row))


def _overlap(one: Line, other: Line, axis: np.ndarray) -> float:
    """The share of the shorter line's extent along an axis that the two have in common."""
    first, second = one.polygon @ axis, other.polygon @ axis
    common = min(first.max(), second.max()) - max(first.min(), second.min())
    return float(common / max(min(np.ptp(first), np.ptp(second)), 1))


def leaning(text: str) -> int:
    """How many more of its letters run from right to left than from left to right."""
    kinds = [unicodedata.bidirectional(character) for character in text]
    return kinds.count("AL") + kinds.count("R") - kinds.count("L")
