"""Where the invisible text of a line goes.

Readers expect the characters unshaped and in the order in which they are seen, and work out the logical order
themselves. Poppler breaks text that is neither level nor upright into single letters. So a line is one level run where
that stays on it, and a slanted or curved line is a staircase of runs of whole words.
"""
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from bidi import get_display
from bidi.mirror import MIRRORED

from ....geometry import polygons
from ....geometry.records import Line, Points
from ..blocks import leaning
from .font import ASCENT

_DRIFT = 0.9
"""How far a line may rise or fall along one run, in heights of the line."""
_PROBE = "\u034f"
"""An invisible mark, which takes the direction of the character before it."""
_CONTROLS = re.compile("[\u034f\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]")


@dataclass(frozen=True, eq=False)
class Run:
    """Characters from left to right, filling a box. `along` is the unit vector of their direction."""

    text: str
    centre: np.ndarray
    along: np.ndarray
    width: float
    height: float


def runs(line: Line) -> list[Run]:
    """The runs of a line, in the order in which they are to be written."""
    backwards = leaning(line.text or "") >= 0
    text = _as_seen(line.text or "", backwards)
    if not text or not len(line.polygon):
        return []
    middle, height = _middle(line)
    lengths = np.r_[0, np.hypot(*np.diff(middle, axis=0).T).cumsum()]
    edges = np.column_stack([np.interp(np.linspace(0, lengths[-1], len(text) + 1), lengths, axis) for axis in middle.T])
    along = _nearest_axis(middle[-1] - middle[0])
    across = np.array([-along[1], along[0]])
    made = []
    for start, end in _stretches(text, edges @ across, _DRIFT * height):
        ahead, aside = edges[start:end + 1] @ along, edges[start:end + 1] @ across
        centre = along * (ahead.min() + ahead.max()) / 2 + across * (aside.min() + aside.max()) / 2
        made.append(Run(text[start:end], centre, along, max(float(np.ptp(ahead)), 1), height))
    return _for_reading(made, across) if backwards else made


def _as_seen(text: str, backwards: bool) -> str:
    """From left to right, with brackets mirrored in right-to-left text, which the library leaves to us."""
    probed = "".join(character + _PROBE * (character in MIRRORED) for character in text.replace(_PROBE, ""))
    seen = get_display(probed, base_dir="R" if backwards else "L")
    turned = re.sub(f"{_PROBE}(.)|([{re.escape(''.join(MIRRORED))}]){_PROBE}",
                    lambda match: match[2] or MIRRORED.get(match[1], match[1]), seen)
    return _CONTROLS.sub("", turned).strip()


def _for_reading(steps: list[Run], across: np.ndarray) -> list[Run]:
    """pdfium joins steps into a row if one's baseline runs through the next, and reverses only within a row."""
    rows = [[steps[0]]]
    for step in steps[1:]:
        if abs((step.centre - rows[-1][-1].centre) @ across) < ASCENT * step.height:
            rows[-1].append(step)
        else:
            rows.append([step])
    return [step for row in reversed(rows) for step in row]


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
