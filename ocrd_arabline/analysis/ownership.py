"""Gives each blob of ink to its line, and cuts the blobs that two lines share. A blob is connected ink."""
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry.records import Mask, Points
from ..imaging.components import components
from ..imaging.scale import Pyramid
from ..imaging.straight import straight_runs
from .field import Field
from .tracks import Track
from .votes import Votes, collect_votes

FOREIGN = 65535
"""The label of ink that belongs to no line. Specks get none."""
_PIXELS_PER_CELL = 3.5  # about 17 to an alef, which keeps dots apart
_INKED = 80  # coverage, of 255, from which a reduced pixel is ink: a third, so that thin strokes survive
_PALEST = 0.25  # of full ink; paler words are more likely from the back of the leaf
_FIRM = 0.15  # the least share of a line's ink that the binarization must have kept
_WHOLE = 0.92  # a blob goes whole to a line that has this share of its votes

# In alefs.
_DOT, _LETTERS, _SPRAWL = 0.7, 2.2, 3  # the longer side of a dot or mark, of a few letters, and of a frame
_TALLEST = 4  # no letter has a longer straight stroke

# In square alefs.
_STANDS = 0.03  # so much ink on a baseline stands on it
_FOOT = 0.05  # less ink than this on another baseline is a stroke that passes through
_TAIL = 0.6  # more ink than this that votes for other lines is a word of theirs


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

    def renumbered(self, numbers: np.ndarray, count: int) -> "Owners":
        """With these numbers for its lines, among so many."""
        table, astray = np.arange(FOREIGN + 1, dtype=np.uint16), np.zeros(count + 1)
        table[1:len(numbers) + 1], astray[numbers] = numbers, self.astray[1:]
        return Owners(table[self.labels], self.pixel, astray)

    def claim(self, ink: Points, spacing: float, number: int, from_others: bool) -> None:
        """Give a line the ink at some points of the sheet, which lie `spacing` apart."""
        if not len(ink):
            return
        spots = self.from_sheet(ink).round().astype(np.int32).clip(0, np.array(self.labels.shape[::-1]) - 1)
        x, y, width, height = cv2.boundingRect(spots.astype(np.int32))
        mine, window = np.zeros((height, width), np.uint8), self.labels[y:y + height, x:x + width]
        mine[spots[:, 1] - y, spots[:, 0] - x] = 1
        mine = cv2.dilate(mine, np.ones((1 + int(spacing / self.pixel.mean()),) * 2, np.uint8)).view(bool)
        window[mine & (from_others | (window == 0) | (window == FOREIGN))] = number


@dataclass(frozen=True, eq=False)
class _Blobs:
    """The connected ink of that picture."""

    pixels: np.ndarray
    """The flat index of each pixel of ink."""
    of_pixel: np.ndarray
    """The blob that each of them is in."""
    areas: np.ndarray
    heights: np.ndarray
    longer_sides: np.ndarray


def _blobs(ink: Mask) -> _Blobs:
    """The picture of their labels is not kept: on a large sheet it would set the peak of memory."""
    parts, pixels = components(ink), np.flatnonzero(ink)
    return _Blobs(pixels, parts.labels.take(pixels) - 1, parts.areas, parts.boxes[:, 3], parts.boxes[:, 2:].max(1))


def _with_faded(ink: Mask, field: Field) -> Mask:
    """The ink, and the words that were too pale for the binarization but that the network is sure of."""
    near_ink = cv2.resize(cv2.dilate(ink.view(np.uint8), np.ones((13, 13), np.uint8)), field.text.shape[::-1])
    faded = (field.text > 0.7) & (field.strokes > _PALEST) & (near_ink == 0)
    if not faded.any():
        return ink
    return ink | cv2.resize(faded.view(np.uint8), ink.shape[::-1]).view(bool)


def _writing(ink: Mask, blobs: _Blobs, votes: Votes, alef: float) -> tuple[np.ndarray, np.ndarray]:
    """Whether each pixel is writing, and whether each blob sprawls like a frame or a rule.

    A blob is judged as a whole unless it sprawls. Letters may touch a frame, so that is judged pixel by pixel.
    """
    mean_belief = np.bincount(blobs.of_pixel, votes.belief) / blobs.areas
    sprawls = (blobs.longer_sides > _SPRAWL * alef) & (mean_belief < 0.6)
    # The network doubts many a true dot or lone letter, so those need less belief.
    is_believed = mean_belief > np.where(blobs.longer_sides < _LETTERS * alef, 0.02, 0.12)
    is_letter = votes.belief > np.maximum(0.35, votes.rule)
    if (sprawls & (blobs.heights > _TALLEST * alef)).any():  # the network errs where a line runs into a rule
        upright = straight_runs(ink.view(np.uint8), (1, 3), (int(_TALLEST * alef) | 1, 1))
        is_letter &= upright.take(blobs.pixels) == 0
    return np.where(sprawls[blobs.of_pixel], is_letter, is_believed[blobs.of_pixel]), sprawls


def _majority(blob: np.ndarray, line: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """For each of so many blobs, the line with the most of its pixels' votes, and how many."""
    pairs, votes = np.unique(blob.astype(np.int64) << 16 | line, return_counts=True)  # one sort for both
    order = np.argsort(votes, kind="stable")  # the most votes are written last, and stay
    blobs, lines = pairs[order] >> 16, pairs[order] & 0xFFFF
    winner, most = np.zeros((2, count), np.int64)
    winner[blobs], most[blobs] = lines, votes[order]
    return winner, most


def _sole_owners(blobs: _Blobs, line: np.ndarray, on_line: np.ndarray, alef: float) -> tuple[np.ndarray, np.ndarray]:
    """For each blob, its likeliest line, and whether all of it is clearly that line's."""
    count = len(blobs.areas)
    winner, most = _majority(blobs.of_pixel, line, count)

    # A blob that stands on one baseline only is all that line's, however far its tail reaches.
    base, feet = _majority(blobs.of_pixel[on_line], line[on_line], count)
    other_feet = np.bincount(blobs.of_pixel[on_line], minlength=count) - feet
    stands = (base > 0) & (feet > _STANDS * alef**2)
    stands &= other_feet < np.minimum(0.25 * feet, _FOOT * alef**2)
    stands &= blobs.areas - most < _TAIL * alef**2
    return np.where(stands, base, winner), stands | (most >= _WHOLE * blobs.areas)


def assign_ink(sheet_ink: Pyramid, field: Field, tracks: Sequence[Track]) -> Owners:
    """Label a sheet's ink by line."""
    firm = sheet_ink.shrunk(min(1.0, _PIXELS_PER_CELL / field.cell.mean())) > _INKED
    ink = _with_faded(firm, field)
    pixel = np.array(sheet_ink.image.shape[::-1]) / ink.shape[::-1]
    if not tracks or not ink.any():
        return Owners(np.zeros(ink.shape, np.uint16), pixel, np.zeros(len(tracks) + 1))
    blobs = _blobs(ink)
    votes = collect_votes(field, tracks, blobs.pixels, ink.shape, pixel)
    alef = np.median([track.size for track in tracks]) / pixel.mean()

    is_writing, sprawls = _writing(ink, blobs, votes, alef)
    line = votes.line * is_writing

    owner, is_clear = _sole_owners(blobs, line, votes.on_line, alef)
    is_dot = blobs.longer_sides < _DOT * alef
    stays_whole = (is_clear | is_dot) & ~sprawls
    line = np.where(stays_whole[blobs.of_pixel], owner[blobs.of_pixel], line)

    # Pale words may continue a line, but a line of nothing else shows through from the back.
    is_firm = np.bincount(line, firm.ravel()[blobs.pixels]) > _FIRM * np.bincount(line)
    line = line * is_firm[line]

    labels = np.zeros(ink.shape, np.uint16)
    labels.ravel()[blobs.pixels] = np.where((line > 0) | is_dot[blobs.of_pixel], line, FOREIGN)
    astray = np.bincount(votes.astray, minlength=len(tracks) + 1)[1:] * pixel.prod()
    return Owners(labels, pixel, np.append(0, astray / [track.size**2 for track in tracks]))
