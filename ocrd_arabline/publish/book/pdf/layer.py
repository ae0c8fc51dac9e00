"""Where the invisible text of a line goes.

Readers expect the characters unshaped and in the order in which they are seen, and work out the logical order
themselves. Poppler breaks text that is neither level nor upright into single letters. So a line is one level run where
that stays on it, and a slanted or curved line is a staircase of runs of whole words.

Readers disagree on a range such as 120-135 in Arabic text. pdfium and poppler take it for one number, from left to
right. pdf.js would swap its ends, but orders each run by itself and keeps the runs as they come. So a range is written
from left to right, each of its parts as a run, and the runs of its line come in reading order.
"""
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from bidi import get_display
from bidi.mirror import MIRRORED

from ....geometry import curves, polygons
from ....geometry.records import Line, Points
from ..blocks import leaning
from .font import ADVANCE, ASCENT, is_mark

_DRIFT = 0.9
"""How far a line may rise or fall along one run, in heights of the line."""
_WORD_DRIFT, _WORD_HEIGHT = 0.8, 1.5
"""The same where words are in place, and the height of their boxes, which are to hold tall letters and tails too."""
_GAP = (0.15, 0.45)
"""The least and the greatest width of a blank, in heights of the line. pdf.js ends a phrase at a wider one."""
_BEFORE_MARK = 0.08
"""Before a vowel mark, pdf.js would read a second blank into a wider one."""
_RANGE = re.compile(r"\d+(?:[-+/.,:]\d+)*[-+\u2013]\d+(?:[-+/.,:]\d+)*")
_EN_DASH = "\u2013"
"""With this, all readers expect the first number of a range on the right."""
_MARKS = re.compile("[\u0610-\u061a\u064b-\u065f\u0670\u06d6-\u06dc\u06df-\u06e4]{2,}")
_PROBE = "\u034f"
"""An invisible mark, which takes the direction of the character before it."""
_CONTROLS = re.compile("[\u034f\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]")


@dataclass(frozen=True, eq=False)
class Run:
    """Characters from left to right, filling a box. `along` is the unit vector of their direction."""

    pieces: tuple[tuple[str, float], ...]
    """Each text with its width."""
    centre: np.ndarray
    along: np.ndarray
    height: float
    apart: bool = False
    """Whether it must be kept from merging with the run before."""
    ends_row: bool = False

    @property
    def width(self) -> float:
        """That of all pieces."""
        return sum(width for _, width in self.pieces)


def runs(line: Line) -> list[Run]:
    """The runs of a line, in the order in which they are to be written."""
    backwards = leaning(line.text or "") >= 0
    text = _as_seen(line.text or "", backwards)
    if not text or not len(line.polygon):
        return []
    middle, height = _middle(line)
    places, cuts = _places(text, line, middle, height)
    edges = np.column_stack([np.interp(places, curves.arc_lengths(middle), axis) for axis in middle.T])
    along = _nearest_axis(middle[-1] - middle[0])
    across = np.array([-along[1], along[0]])
    drift = _DRIFT * height
    if cuts and _word_spans(line, middle) is not None:
        drift, height = _WORD_DRIFT * height, _WORD_HEIGHT * height
    made = []
    for start, end in _stretches(text, edges @ across, drift):
        ahead, aside = edges[start:end + 1] @ along, edges[start:end + 1] @ across
        centre = along * (ahead.min() + ahead.max()) / 2 + across * (aside.min() + aside.max()) / 2
        scale = max(float(np.ptp(ahead)), 1) / max(places[end] - places[start], 1e-6)
        bounds = [start, *(cut for cut in cuts if start < cut < end), end]
        pieces = tuple((text[a:b], float(scale * (places[b] - places[a]))) for a, b in pairwise(bounds))
        made.append(Run(pieces, centre, along, height))
    return [part for run in _for_reading(made, across) for part in _round_ranges(run)] if backwards else made


def _round_ranges(run: Run) -> list[Run]:
    """A run from right to left, cut at its ranges and in reading order."""
    text = "".join(piece for piece, _ in run.pieces)
    starts = np.cumsum([0, *(len(piece) for piece, _ in run.pieces)])
    advances = _advances(text)
    places = np.interp(advances, advances[starts], np.cumsum([0, *(width for _, width in run.pieces)]))
    spans, done = [], len(text)
    for found in reversed(list(_RANGE.finditer(text))):
        parts = list(re.finditer(r"\d+|\D", found[0]))[::-1 if _EN_DASH in found[0] else 1]
        spans += [(found.end(), done), *(tuple(found.start() + end for end in part.span()) for part in parts)]
        done = found.start()
    if not spans:
        return [run]
    made = []
    for start, end in (*spans, (0, done)):
        bounds = [start, *(cut for cut in starts if start < cut < end), end]
        pieces = tuple((text[a:b], float(places[b] - places[a])) for a, b in pairwise(bounds))
        centre = run.centre + run.along * ((places[start] + places[end]) / 2 - run.width / 2)
        made += [replace(run, pieces=pieces, centre=centre, apart=True)] * (start < end)
    return made


def _advances(text: str) -> np.ndarray:
    """How many characters with a width come before each place in a text."""
    return np.r_[0, np.cumsum([not is_mark(character) for character in text])]


def _places(text: str, line: Line, middle: Points, height: float) -> tuple[np.ndarray, list[int]]:
    """How far along the line each character starts and the last one ends, and at which characters the pace changes.

    Words go to their outlines if they spell the line. Otherwise the text is spread evenly.
    """
    advances = _advances(text)
    places = advances * curves.length(middle) / max(advances[-1], 1)
    tokens = list(re.finditer(r"\S+", text))
    cuts = [cut for token in tokens for cut in token.span()]
    marked = np.array([is_mark(token[0][0]) for token in tokens[1:]], bool)
    spans = _word_spans(line, middle) if len(tokens) == len(line.words) else None
    if spans is None and not marked.any():
        return places, []
    spans = places[cuts].reshape(-1, 2) if spans is None else spans
    between, gaps = (spans[1:, 0] + spans[:-1, 1]) / 2, spans[1:, 0] - spans[:-1, 1]
    half = np.where(marked, _BEFORE_MARK * height, gaps.clip(*np.multiply(_GAP, height))) / 2
    spans[:-1, 1], spans[1:, 0] = between - half, between + half
    if (np.diff(spans.ravel()) <= 0).any() or (np.diff(advances[cuts]) == 0).any():
        return places, []
    return np.interp(advances, advances[cuts], spans.ravel()), cuts


def _word_spans(line: Line, middle: Points) -> np.ndarray | None:
    """From left to right, how far along the line each word starts and ends. None unless they spell it."""
    if [word.text for word in line.words] != (line.text or "").split():
        return None
    if not all(len(word.polygon) for word in line.words):
        return None
    track = shapely.LineString(middle)
    located = (shapely.line_locate_point(track, shapely.points(word.polygon)) for word in line.words)
    return np.array(sorted(((along.min(), along.max()) for along in located), key=sum))


def _as_seen(text: str, backwards: bool) -> str:
    """From left to right, with brackets mirrored in right-to-left text, which the library leaves to us."""
    text = _RANGE.sub(lambda span: span[0] if _EN_DASH in span[0] else f"\u202d{span[0]}\u202c", text)
    probed = "".join(character + _PROBE * (character in MIRRORED) for character in text.replace(_PROBE, ""))
    seen = get_display(probed, base_dir="R" if backwards else "L")
    turned = re.sub(f"{_PROBE}(.)|([{re.escape(''.join(MIRRORED))}]){_PROBE}",
                    lambda match: match[2] or MIRRORED.get(match[1], match[1]), seen)
    # pdfium turns a word round, but not the marks that stand together on one of its letters.
    return _MARKS.sub(lambda marks: marks[0][::-1], _CONTROLS.sub("", turned).strip())


def _for_reading(steps: list[Run], across: np.ndarray) -> list[Run]:
    """pdfium joins steps into a row if one's baseline runs through the next, and reverses only within a row."""
    rows = [[steps[0]]]
    for step in steps[1:]:
        if abs((step.centre - rows[-1][-1].centre) @ across) < ASCENT * step.height:
            rows[-1].append(step)
        else:
            rows.append([step])
    return [replace(step, ends_row=step is row[-1]) for row in reversed(rows) for step in row]


def written_pieces(run: Run) -> list[tuple[str, float]]:
    """A run's pieces, each to be shown by one operator.

    After a piece of one character, pdfium takes a small step up or down for a new row, and else only a large one.
    """
    if not run.along[0]:  # on a line that runs up or down, it would read that character first
        return list(run.pieces)
    *others, (text, width) = run.pieces
    letters = int(_advances(text)[-1])
    if run.ends_row and letters > 1 and not is_mark(text[-1]) and not is_mark(text[-2]):
        # The narrower that character is squeezed, the larger a step pdfium wants.
        last = max(width / letters, ADVANCE * run.height) if others else width / letters
        return [*others, (text[:-1], width - width / letters), (text[-1], last)]
    if not run.ends_row and text.isspace() and others:
        word, width = others.pop()
        return [*others, (word + text, width * (1 + letters / max(_advances(word)[-1], 1)))]
    return list(run.pieces)


def _middle(line: Line) -> tuple[Points, float]:
    """The curve through the middle of a line, and the line's mean height."""
    shape = polygons.repair(line.polygon)
    if line.baseline is None or shape.is_empty or not (chord := line.baseline[-1] - line.baseline[0]).any():
        (left, top), (right, bottom) = line.polygon.min(0), line.polygon.max(0)
        return np.array([(left, (top + bottom) / 2), (max(right, left + 1), (top + bottom) / 2)]), max(bottom - top, 1)
    curve = shapely.LineString(line.baseline)
    normal = np.array([-chord[1], chord[0]]) / np.hypot(*chord)
    offset = np.subtract(shape.centroid.coords[0], curve.centroid.coords[0]) @ normal
    return line.baseline + offset * normal, max(min(shape.area / curve.length, np.ptp(line.polygon @ normal)), 1)


def _nearest_axis(chord: np.ndarray) -> np.ndarray:
    axis = int(abs(chord[1]) > abs(chord[0]))
    return np.eye(2)[axis] * np.sign(chord[axis])


def _stretches(text: str, levels: np.ndarray, tolerance: float) -> Iterator[tuple[int, int]]:
    """Cut between words wherever the line would leave the run. The space stays with the word on its left."""
    start = end = 0
    for word in re.finditer(r"\S+\s*", text):
        if end > start and np.ptp(levels[start:word.end() + 1]) > tolerance:
            yield start, end
            start = end
        end = word.end()
    yield start, end
