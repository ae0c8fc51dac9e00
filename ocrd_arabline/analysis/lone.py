"""Finds page numbers and lone words, which are too short to leave a ridge in the heat."""
import cv2
import numpy as np

from ..geometry import curves
from ..geometry.records import Points
from ..imaging.components import components
from .field import Field
from .tracks import Track

_MOST_NUMBERS, _MOST_ISLANDS = 2, 8  # more marks than this round the text are dirt


def _islands(field: Field, tracks: list[Track], size: float) -> list[Points]:
    """The cells of each small group of strokes that is clear of all lines. `size` is in cells."""
    strokes = field.strokes > 0.4
    claimed = np.zeros(strokes.shape, np.uint8)
    for track in tracks:
        path = field.to_cells(track.curve - 0.3 * track.size * curves.normals(track.curve))
        cv2.polylines(claimed, [path.astype(np.int32)], False, 1, max(1, round(2.2 * track.size / field.cell.mean())))
    pieces = components(strokes)
    loose = pieces.mask(pieces.boxes[:, 2:].max(1) < 4 * size)
    groups = components(cv2.dilate(loose.view(np.uint8), np.ones((round(0.7 * size) | 1,) * 2, np.uint8)) > 0)
    longest = groups.boxes[:, 2:].max(1)
    touched = np.bincount(groups.labels[loose & (claimed > 0) | strokes & ~loose], minlength=len(longest) + 1)[1:]
    chosen = np.flatnonzero((touched == 0) & (longest > 1.1 * size) & (longest < 6 * size))
    return [np.argwhere((groups.labels[y:y + h, x:x + w] == i + 1) & loose[y:y + h, x:x + w])[:, ::-1] + (x, y)
            for i, (x, y, w, h) in zip(chosen, groups.boxes[chosen], strict=True)]


def _under(field: Field, cells: Points, way: Points, size: float, depth: float, strength: float) -> Track:
    """A straight track along `way`, with the share `depth` of the cells above it."""
    down = way[::-1] * (-1, 1)
    along = np.linspace((cells @ way).min() - 0.5, (cells @ way).max() + 0.5, 5)
    curve = along[:, None] * way + np.quantile(cells @ down, depth) * down
    return Track(field.to_sheet(curve), size * float(field.cell.mean()), strength, 0)


def lone_words(field: Field, tracks: list[Track]) -> list[Track]:
    """Tracks for what is plainly a word, or has the size, blackness and place of a page number."""
    longest = max(tracks, key=lambda track: track.length)
    body = [t for t in tracks if t.length > 0.55 * longest.length and t.direction @ longest.direction > 0.9]
    size, way = float(np.median([track.size for track in body]) / field.cell.mean()), longest.direction
    frame = np.array([way, way[::-1] * (-1, 1)]).T / size
    text = field.to_cells(np.vstack([track.curve for track in body])) @ frame
    (left, top), (right, bottom) = text.min(0), text.max(0)
    words, numbers = [], []
    for cells in (islands := _islands(field, tracks, size)):
        at = cells[:, 1], cells[:, 0]
        (x, y), (width, height) = (cells @ frame).mean(0), np.ptp(cells @ frame, axis=0) + 1 / size
        belief, outside = float(field.text[at].mean()), max(top - y, y - bottom)
        placed = 1 < outside < 12 and left - 2 < x < right + 2
        if placed and 0.5 < height < (2.1 if belief < 0.5 else 1.45) and width < (4.5 if belief < 0.5 else 3):
            if belief > 0.03 and field.strokes[at].max() > 0.65 and len(body) > 2:
                numbers.append(_under(field, cells, way, size, 0.9, 0.5 + 0.2 * belief))
        elif belief > 0.5 and max(width, height) > 1.3:
            lean = np.linalg.eigh(np.cov(cells.T) / size**2 + 0.15 * np.outer(way, way))[1][:, 1]
            words.append(_under(field, cells, lean * np.sign(lean @ way + 1e-9), size, 0.6, 0.4 + 0.2 * belief))
    return words + (numbers if len(numbers) <= _MOST_NUMBERS and len(islands) <= _MOST_ISLANDS else [])
