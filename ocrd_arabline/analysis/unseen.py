"""Finds the writing that the page network sees and that has no line yet."""
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry import curves
from ..geometry.records import Points
from ..imaging.components import components
from .glance import ALEFS, Glance
from .lines import body_of
from .tracks import Track

_CORE, _WRITING = 0.34, 0.45  # the least of each plane along the middle of a line
_CLEAR = 0.45  # the strength of a track that stands for its writing; a weaker one is better looked at again
_CERTAIN, _WORDS = 0.62, 9  # a track of this strength and so many alefs is a line, whatever its size
_ALIGNED = 0.96  # the cosine of 16 degrees
_TITLE = 2.5  # times as thick as the usual line
_CROSSED = 0.35  # a share of the outline
_MOST = 60  # on a page, the largest first: this bounds the time that ornament can cost

# In thicknesses of the line.
_DWARFED = 0.45  # a track this thin follows a single stroke or the marks of a large title
_WORD, _BESIDE_A_LINE = 0.55, 2.0  # the shortest core, alone and where it may be the frayed end of a line
_ROUND = 1.3  # a shorter core has no direction of its own
_BENT = 7  # a longer one may be curved


@dataclass(frozen=True, eq=False)
class Unseen:
    """A line's worth of writing, in the scan's pixels."""

    spine: Points
    """Through the middle of its outline, from end to end."""
    thickness: float

    @property
    def outline(self) -> Points:
        """The band round the spine."""
        down = self.thickness / 2 * curves.normals(self.spine)
        return np.vstack([self.spine - down, (self.spine + down)[::-1]])


def _thickness(glance: Glance, track: Track) -> float:
    return float(np.median(glance.at(glance.thickness, body_of(track))))


def is_certain(track: Track) -> bool:
    """Whether a track is a line, whatever the page network sees there."""
    return track.strength > _CERTAIN and track.length > _WORDS * track.size


def stands(glance: Glance, track: Track) -> bool:
    """Whether a track stands for the writing that it lies on: it is clear, and not far too small for it."""
    if is_certain(track):
        return True
    return track.strength > _CLEAR and ALEFS * track.size > _DWARFED * _thickness(glance, track)


def _covered(glance: Glance, tracks: Sequence[Track]) -> np.ndarray:
    """In the cells of the writing that these tracks stand for, the thickness of their lines; elsewhere 0."""
    covered = np.zeros(glance.core.shape, np.float32)
    for track in tracks:
        own = ALEFS * track.size
        width = 0.85 * np.clip(_thickness(glance, track), own, 1.5 * own) / glance.cell.mean()
        path = glance.to_cells(body_of(track)).round().astype(np.int32)
        cv2.polylines(covered, [path], False, own, max(2, round(width)))
    return covered


def _usual_way(tracks: Sequence[Track]) -> np.ndarray:
    """The direction of the page's level lines."""
    level = [track for track in tracks if abs(track.direction[0]) > _ALIGNED]
    way = sum((track.direction * np.sign(track.direction[0]) * track.length for track in level), np.array([1e-6, 0]))
    return way / np.hypot(*way)


def _spine(spots: Points, thickness: float, usual: np.ndarray) -> Points:
    """A straight or gently bent curve through the cells of a core. A short one runs the `usual` way if it may."""
    middle = spots.mean(0)
    (across, along), axes = np.linalg.eigh(np.cov((spots - middle).T))
    way, length = axes[:, 1] * (1 if axes[0, 1] >= 0 else -1), np.sqrt(12 * max(along, 0)) / thickness
    if length < _ROUND or along < 3 * across or (length < _BENT and way @ usual > _ALIGNED):
        way = usual
    down = way[::-1] * (-1, 1)
    places, depths = (spots - middle) @ way, (spots - middle) @ down
    bend = np.polyfit(places, depths, 2) if length > _BENT else [0]
    at = np.linspace(places.min(), places.max(), 12)
    return middle + np.outer(at, way) + np.outer(np.polyval(bend, at), down)


def _is_crossed(glance: Glance, covered: np.ndarray, writing: Unseen) -> bool:
    """Whether much of its outline is other lines'. Then the page network has only blurred those together."""
    depths = np.linspace(-0.4, 0.4, 5)[:, None, None] * writing.thickness
    band = writing.spine + depths * curves.normals(writing.spine)
    return bool((glance.at(covered, band) > 0).mean() > _CROSSED)


def _title(glance: Glance, core: Points, thickness: float, usual: np.ndarray) -> Unseen | None:
    """A display title that stands level, as far as its large writing reaches. Its core is too stout to tell that."""
    large = components((glance.writing > _WRITING) & (glance.thickness > 0.55 * thickness))
    columns, rows = core.astype(int).T
    label = np.bincount(large.labels[rows, columns]).argmax()
    frame = np.array([usual, usual[::-1] * (-1, 1)])
    spots = glance.to_scan(np.argwhere(large.labels == label)[:, ::-1]) @ frame.T
    (left, top), (right, bottom) = np.percentile(spots, [0.5, 99.5], axis=0)
    if not label or not 0.6 < (bottom - top) / thickness < 1.9:  # it is slanted, or several lines
        return None
    return Unseen(np.linspace((left, (top + bottom) / 2), (right, (top + bottom) / 2), 12) @ frame, bottom - top)


def _line(glance: Glance, core: Points, thickness: float, usual: np.ndarray, adjoins: bool) -> Unseen | None:
    """A line along a core; None if that is only the flank or the frayed end of a line that has a track."""
    spine = _spine(glance.to_scan(core), thickness, usual)
    length = curves.length(spine)
    is_flank = len(core) * glance.cell.prod() < 0.2 * length * thickness
    if is_flank or length <= (_BESIDE_A_LINE if adjoins else _WORD) * thickness:
        return None
    inset = _CORE * thickness / 2  # the core ends so far inside the outline
    return Unseen(curves.extend(spine, inset, inset), thickness)


def unseen_writing(glance: Glance, tracks: Sequence[Track]) -> list[Unseen]:
    """The stretches of writing that none of these tracks, which all stand, is for."""
    covered, usual = _covered(glance, tracks), _usual_way(tracks)
    cores = (glance.core > _CORE) & (glance.writing > _WRITING)
    parts, neighbours = components(cores & (covered == 0)), cv2.dilate(cores * covered, None)
    least_title = _TITLE * ALEFS * (glance.alef or np.inf)
    found = []
    for index in np.argsort(-parts.areas, kind="stable")[:min(_MOST, np.count_nonzero(parts.areas > 5))]:
        columns, rows = parts.each[index].astype(int).T
        if np.mean(covered[rows, columns] > 0) > 0.5:  # a title has taken it meanwhile
            continue
        thickness = float(np.median(glance.thickness[rows, columns]))
        core = parts.each[index][glance.thickness[rows, columns] > _DWARFED * thickness]
        adjoins = neighbours[rows, columns].max() > _DWARFED * thickness
        title = _title(glance, core, thickness, usual) if thickness > least_title else None
        writing = title or _line(glance, core, thickness, usual, adjoins)
        # Short tracks on the strokes of a title do not count against it.
        others = _covered(glance, list(filter(is_certain, tracks))) if title else covered
        if writing and not _is_crossed(glance, others, writing):
            found.append(writing)
            if title:
                cv2.fillPoly(covered, [glance.to_cells(title.outline).round().astype(np.int32)], title.thickness)
    return found
