"""Tells what each line is on the page: body, note, catchword, heading, running head, page number or footnote."""
import numpy as np

from ..imaging.scale import weighted_quantile
from .columns import Row
from .placed import Placed, usual_size


def _extent(full: list[Placed]) -> tuple[float, float]:
    """The left and right edge of the text. One line that runs on into a note does not move them; a column does."""
    left = float(np.percentile([line.left for line in full], 15, method="lower"))
    right = float(np.percentile([line.right for line in full], 85, method="higher"))
    beyond = [line for line in full if not left < (line.left + line.right) / 2 < right]
    return min([left, *(line.left for line in beyond)]), max([right, *(line.right for line in beyond)])


def split_body(lines: list[Placed]) -> tuple[list[Placed], list[Placed]]:
    """The main text, and the notes: what is turned against it, outside its width, or small and out of place."""
    level = [line for line in lines if abs(line.turn) < (35 if line.length > 12 * line.size else 16)]
    if not level:
        return [], lines
    size = usual_size(level)
    length = weighted_quantile([line.length for line in level], [line.length for line in level])
    full = [line for line in level if line.size > 0.8 * size and line.length >= min(0.5 * length, 12 * size)] or level
    left, right = _extent(full)
    top, bottom = min(line.y for line in full), max(line.y for line in full)
    over = [line.y for line in level if line.y < top and line.size < 0.8 * size]
    usual_slack = np.median([line.slack for line in full])

    def is_body(line: Placed) -> bool:
        inside = min(right, line.right) - max(left, line.left) >= 0.5 * (line.right - line.left)
        gloss = line.size < 0.72 * size and line.length < 0.3 * length and top < line.y < bottom
        headnote = line.y in over and max(over) - min(over) > line.size  # a running head is a single row
        bent = line.size < 0.9 * size and line.slack > 0.015 + 3 * usual_slack
        return inside and not (gloss or headnote or bent)

    body = [line for line in level if is_body(line)]
    return body, [line for line in lines if line not in body]


def is_catchword(line: Placed, body: list[Placed]) -> bool:
    """Whether a line is a word or two just under the end of the last line of a page."""
    text = [other for other in body if other is not line and other.length > 2 * line.length]
    if len(text) < 2 or line.length > 8 * line.size or abs(line.turn) > 75:
        return False
    middle = (line.left + line.right) / 2
    over = [other for other in text if other.overlap(line) > -4 * other.size]
    if not over:
        return False
    last, widest = max(over, key=lambda other: other.y), max(over, key=lambda other: other.length)
    return 0 < last.drop(line) < 10 * last.size and middle < widest.left + 0.3 * widest.length


def _width(row: Row) -> float:
    return row[0].right - row[-1].left


def row_kinds(column: list[Row], size: float, top: float, bottom: float) -> list[str]:
    """The PAGE text type of each row of a column; `size`, `top` and `bottom` are those of the whole main text."""
    kinds = ["paragraph"] * len(column)
    if len(column) < 3:
        return ["heading" if usual_size(row) > 1.25 * size else "paragraph" for row in column]
    heights = np.array([np.mean([line.y for line in row]) for row in column])
    gaps, sizes = np.diff(heights), np.array([usual_size(row) for row in column])
    spacing = float(np.median(gaps))
    left, right = np.percentile([row[-1].left for row in column], 20), np.percentile([r[0].right for r in column], 80)
    for i, row in enumerate(column):
        centred = min(row[-1].left - left, right - row[0].right) > 0.15 * (right - left)
        apart = gaps[max(0, i - 1):i + 1].max() > 1.25 * spacing
        if len(row) == 1 and (sizes[i] > 1.3 * size or (centred and apart)):
            kinds[i] = "heading"
    for i, edge in ((0, top), (-1, bottom)):
        row = column[i]
        if abs(heights[i] - edge) < size:
            if _width(row) < 3.2 * size and (i == 0 or gaps[i] > 1.1 * spacing):
                kinds[i] = "page-number"
            elif i == 0 and len(row) > 1 and sum(line.length for line in row) < 0.7 * (right - left):
                kinds[i] = "header"
    end = len(column) - (kinds[-1] == "page-number")
    for i in range(max(2, end // 4), end):
        smaller = np.median(sizes[i:end]) < 0.9 * np.median(sizes[:i]) and sizes[i] < 0.93 * size
        if smaller and gaps[i - 1] > 1.15 * spacing:
            kinds[i:end] = ["footnote"] * (end - i)
            break
    return kinds
