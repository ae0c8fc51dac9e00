"""Gives each piece of ink to its line, and cuts the pieces that two lines share."""
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ..analysis.field import Field
from ..analysis.tracks import Track
from ..geometry import curves
from ..geometry.records import Mask, Points, Sheet
from ..imaging.components import components
from ..imaging.scale import ink_pyramid
from ..imaging.straight import straight_runs

FOREIGN = 65535
"""The label of ink that belongs to no line. Specks get none."""
_PIXELS_PER_CELL = 3.5
_BATCH = 16_000  # pixels of ink at a time, which stay in the cache
_PALEST = 0.25  # as a share of full ink
_FIRM = 0.15
_FOOT = 0.05  # less ink on a baseline than this, in square alef heights, is a stroke that passes through
_TALLEST = 4  # alefs; no letter has a longer straight stroke
_WHOLE = 0.92  # a piece goes whole to a line that has this share of its votes


@dataclass(frozen=True, eq=False)
class Owners:
    """A reduced picture of the ink, labelled with the number of its line, from 1."""

    labels: np.ndarray
    pixel: np.ndarray
    """The width and height of one of its pixels on the sheet."""
    astray: np.ndarray
    """For each line's number, the writing near it that stands on no line, in square alefs."""

    def from_sheet(self, points: Points) -> Points:
        """From the sheet's pixels to the picture's."""
        return (points + 0.5) / self.pixel - 0.5


def nearest_line(field: Field, tracks: Sequence[Track]) -> tuple[np.ndarray, np.ndarray]:
    """For each cell, the number of the nearest line and the distance to it."""
    drawn = np.zeros(field.heat.shape, np.uint16)
    for reach in (0.5, 0):  # the prolongations lie under the lines
        for number, track in enumerate(tracks, 1):
            path = field.to_cells(curves.extend(track.curve, reach * track.size, reach * track.size))
            cv2.polylines(drawn, [path.round().astype(np.int32)], False, number)
    if not drawn.any():
        return drawn, np.zeros(drawn.shape, np.float32)
    distance, seed = cv2.distanceTransformWithLabels((drawn == 0).view(np.uint8), cv2.DIST_L2, 5,
                                                     labelType=cv2.DIST_LABEL_PIXEL)
    return drawn[drawn > 0][seed - 1], distance


def _bodies(field: Field, tracks: Sequence[Track]) -> Mask:
    """The cells close to a line, short of its ends. Ink there needs little else to count as writing."""
    drawn = np.zeros(field.heat.shape, np.uint8)
    for track in tracks:
        path = field.to_cells(track.curve[4:-4:2]).round().astype(np.int32)
        cv2.polylines(drawn, [path], False, 1, max(1, round(1.5 * track.size / field.cell.mean())))
    return drawn.view(bool)


def _votes(field: Field, tracks: Sequence[Track], at: np.ndarray, owners: Owners) -> list[np.ndarray]:
    """For each pixel of ink, by its index: the line that the network points to (0 for none), its belief that the pixel
    is writing, that it is a rule, whether it lies on that line's baseline, and the line near it if it is writing that
    stands on none."""
    (nearest, distance), bodies = nearest_line(field, tracks), _bodies(field, tracks)
    (rows, columns), (height, width) = nearest.shape, owners.labels.shape
    across, down = ((np.arange(count) + 0.5) * step
                    for count, step in zip((width, height), owners.pixel / field.cell, strict=True))
    rules = np.ascontiguousarray(field.signs[..., 1]).repeat(2, 0).repeat(2, 1)[:rows, :columns].ravel()
    sizes = np.array([1, *(track.size for track in tracks)]) / field.cell.mean()

    def cells(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return y.astype(np.intp).clip(0, rows - 1) * columns + x.astype(np.intp).clip(0, columns - 1)

    def vote(part: np.ndarray) -> tuple[np.ndarray, ...]:
        row = part // width
        x, y = across.take(part - row * width), down.take(row)
        cell = cells(x, y)
        near, away, belief = nearest.take(cell), distance.take(cell), field.text.take(cell)
        dx, dy = field.home.take(2 * cell), field.home.take(2 * cell + 1)
        home = cells(x + dx * sizes.take(near), y + dy * sizes.take(near))
        line, off = nearest.take(home), distance.take(home)
        size = sizes.take(line)
        reached = (off < 1.1 * size) & (away < 2.4 * size)
        on_line = (away < 0.3 * size) & (near == line)
        sure = np.maximum(belief, np.minimum(0.4, 5 * belief + on_line))
        astray = (belief > 0.6) & (away < 3 * size) & (off > 0.3 * size)
        return line * reached, np.where(bodies.take(cell), sure, belief), rules.take(cell), on_line, line * astray

    return [np.concatenate(parts) for parts in zip(*map(vote, np.array_split(at, len(at) // _BATCH + 1)), strict=True)]


def _majority(piece: np.ndarray, line: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """For each of so many pieces, the line with the most of its votes, and how many."""
    pairs, votes = np.unique(piece.astype(np.int64) << 16 | line, return_counts=True)
    order = np.argsort(votes, kind="stable")
    winner, most = np.zeros((2, count), np.int64)
    winner[pairs[order] >> 16], most[pairs[order] >> 16] = pairs[order] & 0xFFFF, votes[order]
    return winner, most


def _with_faded(ink: Mask, field: Field) -> Mask:
    """The ink, and the words that were too pale for the binarization but that the network is sure of."""
    inked = cv2.resize(cv2.dilate(ink.view(np.uint8), np.ones((13, 13), np.uint8)), field.text.shape[::-1])
    faded = (field.text > 0.7) & (field.strokes > _PALEST) & (inked == 0)
    return ink | cv2.resize(faded.view(np.uint8), ink.shape[::-1]).view(bool) if faded.any() else ink


def assign_ink(sheet: Sheet, field: Field, tracks: Sequence[Track]) -> Owners:
    """Label the sheet's ink by line."""
    firm = sheet.once(ink_pyramid).shrunk(min(1.0, _PIXELS_PER_CELL / field.cell.mean())) > 80
    ink = _with_faded(firm, field)
    pieces, at = components(ink), np.flatnonzero(ink)
    piece, areas, boxes = pieces.labels.take(at) - 1, pieces.areas, pieces.boxes
    del pieces  # on a large sheet its labels would set the peak of memory
    owners = Owners(np.zeros(ink.shape, np.uint16), np.array(sheet.ink.shape[::-1]) / ink.shape[::-1],
                    np.zeros(len(tracks) + 1))
    if not len(at) or not tracks:
        return owners
    line, belief, rule, on_line, astray = _votes(field, tracks, at, owners)
    owners.astray[1:] = (np.bincount(astray, minlength=len(tracks) + 1)[1:] * owners.pixel.prod()
                         / [track.size**2 for track in tracks])

    # Strokes are judged as a whole; frames and rules, which letters may touch, pixel by pixel.
    size = np.median([track.size for track in tracks]) / owners.pixel.mean()
    mean_belief = np.bincount(piece, belief) / areas
    longest = boxes[:, 2:].max(1)
    sprawling = (longest > 3 * size) & (mean_belief < 0.6)
    small, least = longest < 0.7 * size, np.where(longest < 2.2 * size, 0.02, 0.12)
    if (sprawling & (boxes[:, 3] > _TALLEST * size)).any():  # the network errs where a line runs into a rule
        upright = straight_runs(ink.view(np.uint8), (1, 3), (int(_TALLEST * size) | 1, 1)).take(at) > 0
        belief[sprawling[piece] & upright] = 0
    line = line * np.where(sprawling[piece], belief > np.maximum(0.35, rule), (mean_belief > least)[piece])

    # A piece that stands on one line only is all that line's, however far its tail reaches. Others may be cut.
    count = len(areas)
    winner, most = _majority(piece, line, count)
    base, feet = _majority(piece[on_line], line[on_line], count)
    other_feet = np.bincount(piece[on_line], minlength=count) - feet
    stands = (feet > 0.03 * size**2) & (other_feet < np.minimum(0.25 * feet, _FOOT * size**2)) & (base > 0)
    stands &= areas - most < 0.6 * size**2
    winner = np.where(stands, base, winner)
    whole = (stands | (most >= _WHOLE * areas) | small) & ~sprawling
    line = np.where(whole[piece], winner[piece], line)
    # Pale words may continue a line, but a line of nothing else shows through from the back.
    line = line * (np.bincount(line, firm.ravel()[at]) > _FIRM * np.bincount(line))[line]
    owners.labels.ravel()[at] = np.where((line > 0) | small[piece], line, FOREIGN)
    return owners
