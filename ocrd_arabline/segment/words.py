"""Splits a line into words at its wide gaps."""
from typing import NamedTuple

import numpy as np
import shapely

from ..geometry import affine, curves, polygons
from ..geometry.records import Line, Points, Sheet
from ..imaging.components import components

# As shares of the height of the line's writing.
_NARROWEST, _USUAL, _WIDEST = 0.12, 0.2, 0.35  # the gap from which a new word starts
_SURELY_A_SPACE = 0.6  # wider gaps count as this, or a verse's middle would be the only one found
_BODY_BELOW, _BODY_ABOVE = 0.25, 0.4  # the band round the baseline, which dots and tails stay out of

_MARGIN = 2  # pixels beside a word's ink


class _Spans(NamedTuple):
    """The first and the last column of each blob of ink; infinite for one without pixels."""

    first: np.ndarray
    last: np.ndarray


def _spans(blob: np.ndarray, columns: np.ndarray, count: int) -> _Spans:
    """Those of so many blobs, from the blob and the column of each pixel."""
    spans = _Spans(np.full(count, np.inf), np.full(count, -np.inf))
    np.minimum.at(spans.first, blob, columns.astype(float))
    np.maximum.at(spans.last, blob, columns.astype(float))
    return spans


def _gaps(spans: _Spans, order: np.ndarray) -> np.ndarray:
    """The free columns after each blob in this order: between all up to it, and all the rest."""
    end_so_far = np.maximum.accumulate(spans.last[order])
    start_of_rest = np.minimum.accumulate(spans.first[order][::-1])[::-1]
    return np.maximum(start_of_rest[1:] - end_so_far[:-1] - 1, 0)


def _word_gap(gaps: np.ndarray, height: float) -> float:
    """The width that parts gaps between words from gaps inside words: Otsu's split, held to a likely range."""
    if len(gaps) < 4:  # too few to form two classes
        return _USUAL * height
    gaps = np.sort(np.minimum(gaps, _SURELY_A_SPACE * height))
    narrow = np.arange(1, len(gaps))  # how many gaps each split puts on either side
    wide = narrow[::-1]
    narrow_sum = np.cumsum(gaps)[:-1]
    separation = narrow * wide * ((gaps.sum() - narrow_sum) / wide - narrow_sum / narrow) ** 2
    best = separation.argmax()
    return float(np.clip(gaps[best:best + 2].mean(), _NARROWEST * height, _WIDEST * height))


def _cuts(body: _Spans, whole: _Spans, height: float) -> np.ndarray:
    """The columns between words. `body` spans what each blob has on the baseline."""
    letters = np.argsort(body.first)[:np.isfinite(body.first).sum()]
    # A tail that sweeps under the next letter narrows a gap, but does not close it.
    gaps = (_gaps(body, letters) + _gaps(whole, letters)) / 2
    spaces = np.flatnonzero(gaps > _word_gap(gaps[gaps > 0], height))
    return (np.maximum.accumulate(body.last[letters])[spaces] + body.first[letters[spaces + 1]]) / 2


def split_words(sheet: Sheet, line: Line, right_to_left: bool = True) -> list[Points]:
    """The polygons of a line's words, in reading order. Words that touch or overlap stay together."""
    assert line.baseline is not None
    level, matrix = affine.cut(sheet, line.polygon, -curves.heading(line.baseline))
    rows, columns = np.nonzero(level.ink)
    if not len(rows):
        return []
    rise = np.interp(columns, *affine.apply(matrix, line.baseline).T) - rows
    height = max(2.0, float(np.ptp(np.percentile(rise, [3, 97]))))
    in_body = (rise > -_BODY_BELOW * height) & (rise < _BODY_ABOVE * height)

    blobs = components(level.ink)
    blob, count = blobs.labels[rows, columns] - 1, len(blobs.areas)
    whole, body = _spans(blob, columns, count), _spans(blob[in_body], columns[in_body], count)
    cuts = _cuts(body, whole, height)
    # A letter goes to the word where it starts, and a dot to the word that it is over.
    word_of = np.searchsorted(cuts, np.where(np.isfinite(body.first), body.first, (whole.first + whole.last) / 2))

    shape, back = polygons.repair(affine.apply(matrix, line.polygon)), np.linalg.inv(matrix)
    words = []
    for number in range(len(cuts) + 1):
        left, right = whole.first[word_of == number].min(), whole.last[word_of == number].max()
        box = shapely.box(left - _MARGIN, -1, right + _MARGIN, len(level.ink))
        word = polygons.join([shape.intersection(box)])
        if not word.is_empty:
            words.append(affine.apply(back, polygons.outline(word)))
    return words[::-1] if right_to_left else words
