"""Splits a line into words at its wide gaps."""
import numpy as np
import shapely

from ..geometry import affine, curves, polygons
from ..geometry.records import Line, Points, Sheet
from ..imaging.components import components


def _word_gap(gaps: np.ndarray, height: float) -> float:
    """The width that parts gaps between words from gaps inside words: Otsu's split, held to a likely range."""
    gaps = np.sort(np.minimum(gaps, 0.6 * height))
    if len(gaps) < 4:
        return 0.2 * height
    count = np.arange(1, len(gaps))
    below = np.cumsum(gaps)[:-1]
    between = count * count[::-1] * ((gaps.sum() - below) / count[::-1] - below / count) ** 2
    return float(np.clip(gaps[between.argmax():][:2].mean(), 0.12 * height, 0.35 * height))


def _spans(piece: np.ndarray, columns: np.ndarray, count: int) -> np.ndarray:
    """The first and last column of each of so many pieces; infinite for one without pixels."""
    spans = np.tile([[np.inf], [-np.inf]], count)
    np.minimum.at(spans[0], piece, columns.astype(float))
    np.maximum.at(spans[1], piece, columns.astype(float))
    return spans


def _gaps(spans: np.ndarray) -> np.ndarray:
    """The free columns between each piece, with all before it, and the rest."""
    return np.maximum(np.minimum.accumulate(spans[0, ::-1])[::-1][1:] - np.maximum.accumulate(spans[1])[:-1] - 1, 0)


def split_words(sheet: Sheet, line: Line, right_to_left: bool = True) -> list[Points]:
    """The polygons of a line's words, in reading order. Words that touch or overlap stay together."""
    baseline = line.baseline
    assert baseline is not None
    part, matrix = affine.cut(sheet, line.polygon, -curves.heading(baseline))
    shape = polygons.repair(affine.apply(matrix, line.polygon))
    rows, columns = np.nonzero(part.ink)
    if not len(rows):
        return []
    rise = np.interp(columns, *affine.apply(matrix, baseline).T) - rows
    height = max(2.0, float(np.ptp(np.percentile(rise, [3, 97]))))
    pieces = components(part.ink)
    piece, on_line = pieces.labels[rows, columns] - 1, (rise > -0.25 * height) & (rise < 0.4 * height)
    whole = _spans(piece, columns, len(pieces.areas))
    body = _spans(piece[on_line], columns[on_line], len(pieces.areas))
    letters = np.argsort(body[0])[:np.isfinite(body[0]).sum()]
    # A tail that sweeps under the next letter narrows a gap, but does not close it.
    gaps = (_gaps(body[:, letters]) + _gaps(whole[:, letters])) / 2
    wide = np.flatnonzero(gaps > _word_gap(gaps[gaps > 0], height))
    cuts = (np.maximum.accumulate(body[1, letters])[wide] + body[0, letters[wide + 1]]) / 2
    owner = np.searchsorted(cuts, np.where(np.isfinite(body[0]), body[0], whole.mean(0)))
    words = []
    for own in (whole[:, owner == number] for number in range(len(cuts) + 1)):
        box = shapely.box(own.min() - 2, -1, own.max() + 2, len(part.ink))
        word = polygons.join([shape.intersection(box)])
        if not word.is_empty:
            words.append(affine.apply(np.linalg.inv(matrix), polygons.outline(word)))
    return words[::-1] if right_to_left else words
