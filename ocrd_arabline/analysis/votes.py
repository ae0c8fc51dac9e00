"""What the line network says of each pixel of ink: whether it is writing, and of which line."""
from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from ..geometry import curves
from ..geometry.records import Mask
from .field import Field
from .tracks import Track

_BATCH = 16_000  # pixels of ink at a time, which stay in the processor's cache

# In alefs.
_ON_LINE = 0.3  # from a baseline; the heat reaches as far
_AIM = 1.1  # how far beside a line the network may point and still mean it
_REACH = 2.4  # from its baseline to a line's highest vowel mark
_NEAR = 3  # stray writing this close may be a lost part of the line
_BODY = 1.5  # the band round a baseline that its letters fill

_WRITING = 0.6  # the belief from which ink that stands on no line is missed
_BENEFIT = 0.4  # the most belief that ink gets merely by lying in the body of a line


class Votes(NamedTuple):
    """One value for each pixel of ink. Lines are numbered from 1, and 0 is none."""

    line: np.ndarray
    """The line that the network points to."""
    belief: np.ndarray
    """That the pixel is writing."""
    rule: np.ndarray
    """That it is a ruled line."""
    on_line: np.ndarray
    """Whether it lies on the baseline of its line."""
    astray: np.ndarray
    """The line near it, if it is writing that stands on none."""


def nearest_line(field: Field, tracks: Sequence[Track]) -> tuple[np.ndarray, np.ndarray]:
    """For each cell, the number of the nearest line and the distance to it."""
    drawn = np.zeros(field.heat.shape, np.uint16)
    for reach in (0.5, 0):  # each is prolonged for its last letter, but not over another line
        for number, track in enumerate(tracks, 1):
            path = field.to_cells(curves.extend(track.curve, reach * track.size, reach * track.size))
            cv2.polylines(drawn, [path.round().astype(np.int32)], False, number)
    if not drawn.any():
        return drawn, np.zeros(drawn.shape, np.float32)
    distance, seed = cv2.distanceTransformWithLabels((drawn == 0).view(np.uint8), cv2.DIST_L2, 5,
                                                     labelType=cv2.DIST_LABEL_PIXEL)
    return drawn[drawn > 0][seed - 1], distance  # OpenCV numbers the drawn cells row by row


def _bodies(field: Field, tracks: Sequence[Track]) -> Mask:
    """The cells close to a line, short of its ends, where a frame may stand."""
    drawn = np.zeros(field.heat.shape, np.uint8)
    for track in tracks:
        path = field.to_cells(track.curve[4:-4:2]).round().astype(np.int32)
        cv2.polylines(drawn, [path], False, 1, max(1, round(_BODY * track.size / field.cell.mean())))
    return drawn.view(bool)


def collect_votes(field: Field, tracks: Sequence[Track], ink: np.ndarray, shape: tuple[int, ...],
                  pixel: np.ndarray) -> Votes:
    """The votes of the pixels with the flat indices `ink`, in a picture of this shape and size of pixel."""
    nearest, distance = nearest_line(field, tracks)
    bodies = _bodies(field, tracks)
    rows, columns = nearest.shape
    rules = field.rule.repeat(2, 0).repeat(2, 1)[:rows, :columns].ravel()
    sizes = np.array([1, *(track.size for track in tracks)]) / field.cell.mean()
    height, width = shape
    step_x, step_y = pixel / field.cell
    column_x, row_y = (np.arange(width) + 0.5) * step_x, (np.arange(height) + 0.5) * step_y

    def cell_at(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return y.astype(np.intp).clip(0, rows - 1) * columns + x.astype(np.intp).clip(0, columns - 1)

    def vote(pixels: np.ndarray) -> Votes:
        row = pixels // width
        x, y = column_x.take(pixels - row * width), row_y.take(row)
        cell = cell_at(x, y)
        closest, away, belief = nearest.take(cell), distance.take(cell), field.text.take(cell)

        # Follow the network's arrow to the pixel's own baseline, which need not be the closest.
        dx, dy, alef = field.home.take(2 * cell), field.home.take(2 * cell + 1), sizes.take(closest)
        home = cell_at(x + dx * alef, y + dy * alef)
        line, missed_by = nearest.take(home), distance.take(home)
        size = sizes.take(line)

        is_reached = (missed_by < _AIM * size) & (away < _REACH * size)
        on_line = (away < _ON_LINE * size) & (closest == line)
        is_astray = (belief > _WRITING) & (away < _NEAR * size) & (missed_by > _ON_LINE * size)
        in_body = np.maximum(belief, np.minimum(_BENEFIT, 5 * belief + on_line))
        belief = np.where(bodies.take(cell), in_body, belief)
        return Votes(line * is_reached, belief, rules.take(cell), on_line, line * is_astray)

    batches = [vote(pixels) for pixels in np.array_split(ink, len(ink) // _BATCH + 1)]
    return Votes(*(np.concatenate(parts) for parts in zip(*batches, strict=True)))
