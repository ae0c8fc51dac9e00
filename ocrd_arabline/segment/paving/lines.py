"""From the zones' baselines to the page's lines (section 3.8): false maxima, diacritics, outlines."""
from dataclasses import dataclass

import cv2
import numpy as np
import shapely

from ...geometry import curves
from ...geometry.records import Mask, Points
from ...papers.cores import share_ink
from ...papers.projection import pixels

_FAINT = 0.5  # the share of its neighbour's ink under which a track is only that line's fringe
_LEAST_INK = 0.3  # square letter heights
_CROSSING = 0.25
_REACH = 0.6  # line spacings; what is further from every line is dirt
_LONGEST_BAND = 30_000  # pixels; OpenCV remaps no more


@dataclass(frozen=True, eq=False)
class ZoneLine:
    """A followed baseline, the number of its zone, and that zone's line spacing."""

    baseline: Points
    zone: int
    spacing: float


def without_false(tracks: list[ZoneLine], ink: Mask, letter: float) -> list[ZoneLine]:
    """Drop the tracks of false maxima: on specks and edges, or on the ascenders and vowel marks of a stronger line."""
    image = cv2.GaussianBlur(ink.astype(np.float32), (3, 3), 0)
    bands = [_band(image, track, letter) for track in tracks]
    densities = np.array([band.sum(0).mean() for band in bands])
    shapes = np.array([shapely.LineString(track.baseline) for track in tracks], object)
    spacings, keep = np.array([track.spacing for track in tracks]), np.zeros(len(tracks), bool)
    for n in np.argsort([-band.sum() for band in bands], kind="stable"):
        if not _is_writing(bands[n], letter):
            continue
        near = keep & shapely.dwithin(shapes, shapes[n], spacings)
        reach = spacings[near] * np.where(densities[n] < _FAINT * densities[near], 0.85, 0.6)
        samples = shapely.points(curves.resample(tracks[n].baseline, letter))
        keep[n] = (shapely.distance(samples[:, None], shapes[near]) < reach).any(1).mean() < 0.6
    return [track for track, kept in zip(tracks, keep, strict=True) if kept]


def _band(image: np.ndarray, track: ZoneLine, letter: float) -> np.ndarray:
    """The image along a track, unrolled; very long tracks only in part."""
    along = curves.resample(track.baseline, 1)[:_LONGEST_BAND]
    half = max(2, round(min(0.3 * track.spacing, letter)))
    places = along + np.arange(-half, half + 1)[:, None, None] * curves.normals(along)
    return cv2.remap(image, places.astype(np.float32), None, cv2.INTER_LINEAR)


def _is_writing(band: np.ndarray, letter: float) -> bool:
    """Writing has some ink, and strokes that cross the line as well as ones that run along it."""
    crossing, running = (np.square(np.diff(band, axis=axis)).sum() for axis in (1, 0))
    return bool(band.sum() >= _LEAST_INK * letter**2 and crossing >= _CROSSING * running)


def assign_ink(ink: Mask, tracks: list[ZoneLine], literal: bool = False) -> list[Points]:
    """The pixels of each line: the components on its baseline, and the diacritics that are nearest to it.

    Ink far from all lines is left out, unless `literal`, which also measures from the diacritics' centroids.
    """
    cores = np.zeros(ink.shape, np.int32)
    for label, track in reversed(list(enumerate(tracks, 1))):
        cv2.polylines(cores, [track.baseline.round().astype(np.int32)], False, label, max(1, round(track.spacing / 8)))
    reach = np.inf if literal else _REACH * tracks[0].spacing
    owners = share_ink(ink, cores, reach, by_centroid=literal)[ink]
    order = np.argsort(owners, kind="stable")
    return np.split(pixels(ink)[order], np.searchsorted(owners[order], np.arange(1, len(tracks) + 1)))[1:]


def outline(ink: Points, track: ZoneLine) -> Points:
    """A polygon around a line's ink and a band along its baseline."""
    margin = int(track.spacing) + 4
    origin = np.floor(np.vstack([ink, track.baseline]).min(0)) - margin
    own, spine = (ink - origin).astype(int), curves.resample(track.baseline - origin, 2).round().astype(np.int32)
    mask = np.zeros(np.vstack([own, spine]).max(0)[::-1] + margin, np.uint8)
    mask[own[:, 1], own[:, 0]] = 1
    centroids = cv2.connectedComponentsWithStats(mask)[3][1:]
    feet = spine[((centroids[:, None] - spine) ** 2).sum(2).argmin(1)]
    cv2.polylines(mask, list(np.stack([centroids.round(), feet], 1).astype(np.int32)), False, 1, 2)
    cv2.polylines(mask, [spine], False, 1, max(2, round(0.3 * track.spacing)))
    side = int(0.4 * track.spacing) | 1
    mask = cv2.erode(cv2.dilate(mask, np.ones((side + 4, side + 4), np.uint8)), np.ones((side, side), np.uint8))
    contour = max(cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0], key=cv2.contourArea)
    return shapely.get_coordinates(shapely.Polygon(contour[:, 0]).simplify(1.5))[:-1] + origin
