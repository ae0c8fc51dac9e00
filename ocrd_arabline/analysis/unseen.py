"""Finds the writing that the page network sees and that has no line yet."""
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry import curves
from ..geometry.records import Mask, Points
from ..imaging.components import components
from .glance import Glance
from .lines import body_of
from .tracks import Track

ALEFS = 1.9
"""A line's outline is about so many alefs thick."""
_CORE, _WRITING = 0.4, 0.55  # the least of each plane along the middle of a line
_CLEAR = 0.45  # the strength of a track that stands for its writing; a weaker one is better looked at again
_MOST = 60  # on a page, the largest first: this bounds the time that ornament can cost

# In thicknesses of the line.
_DWARFED = 0.45  # a track this thin follows a single stroke or the marks of a large title
_WORD, _BESIDE_A_LINE = 0.55, 2.0  # the shortest core, alone and where it may be the frayed end of a line
_ROUND = 1.3  # a shorter core has no direction of its own
_BENT = 5  # a longer one may be curved


@dataclass(frozen=True, eq=False)
class Unseen:
    """A line's worth of writing, in the scan's pixels."""

    spine: Points
    """Through the middle of its outline, from end to end."""
    thickness: float


def is_dwarfed(glance: Glance, track: Track) -> bool:
    """Whether a track is far too small for the writing that it lies on."""
    return bool(ALEFS * track.size < _DWARFED * np.median(glance.at(glance.thickness, body_of(track))))


def _covered(glance: Glance, tracks: Sequence[Track]) -> Mask:
    """The cells of the writing that has a track."""
    covered = np.zeros(glance.core.shape, np.uint8)
    for track in tracks:
        if track.strength > _CLEAR and not is_dwarfed(glance, track):
            path = glance.to_cells(body_of(track)[::2] if len(track.curve) > 20 else body_of(track))
            width = max(2, round(0.8 * ALEFS * track.size / glance.cell.mean()))
            cv2.polylines(covered, [path.round().astype(np.int32)], False, 1, width)
    return covered.view(bool)


def _spine(spots: Points, thickness: float) -> Points:
    """A straight or gently bent curve through the cells of a core."""
    middle = spots.mean(0)
    spread, axes = np.linalg.eigh(np.cov((spots - middle).T))
    way = axes[:, 1] * (1 if axes[0, 1] >= 0 else -1)
    if np.sqrt(12 * spread[1]) < _ROUND * thickness or spread[1] < 3 * spread[0]:
        way = np.array([1.0, 0.0])
    down = way[::-1] * (-1, 1)
    along, depth = (spots - middle) @ way, (spots - middle) @ down
    bend = np.polyfit(along, depth, 2) if np.ptp(along) > _BENT * thickness else [0]
    at = np.linspace(along.min(), along.max(), 12)
    return middle + np.outer(at, way) + np.outer(np.polyval(bend, at), down)


def unseen_writing(glance: Glance, tracks: Sequence[Track]) -> list[Unseen]:
    """The stretches of writing that none of these tracks stands for."""
    covered = _covered(glance, tracks)
    cores = (glance.core > _CORE) & (glance.writing > _WRITING)
    parts = components(cores & ~covered)
    adjoins = cv2.dilate((cores & covered).view(np.uint8), None) > 0
    found = []
    for index in np.argsort(-parts.areas, kind="stable")[:min(_MOST, np.count_nonzero(parts.areas > 3))]:
        columns, rows = parts.each[index].astype(int).T
        thickness = float(np.median(glance.thickness[rows, columns]))
        spots = glance.to_scan(parts.each[index])
        spine = _spine(spots, thickness)
        length = curves.length(spine)
        is_sliver = len(spots) * glance.cell.prod() < 0.2 * length * thickness  # the flank of a covered line
        if not is_sliver and length > (_BESIDE_A_LINE if adjoins[rows, columns].any() else _WORD) * thickness:
            inset = _CORE * thickness / 2  # the core ends so far inside the outline
            found.append(Unseen(curves.extend(spine, inset, inset), thickness))
    return found
