"""The lower edges of letters, and the two votes among their pixels: for a slope and for y-intercepts.

Boukharouba, "A new algorithm for skew correction and baseline detection based on the randomized Hough Transform",
section 3.
"""
from dataclasses import dataclass
from typing import Annotated

import cv2
import numpy as np

from ..geometry.records import Mask, Points
from ..imaging.components import components
from ..methods import Tunable
from .projection import peak_cells, running_median

Smoothing = Annotated[float, Tunable("Longest gap filled by run-length smoothing, in letter heights: "
                                     "0 for Arabic script, about 2 for Latin.", 0, 20)]
CurveLength = Annotated[float, Tunable("Shortest lower edge that votes, in mean lengths.", 0, 10)]
Tolerance = Annotated[float, Tunable("Angular size of an accumulator cell, in degrees.", 0.01, 5)]
Votes = Annotated[int, Tunable("Votes in one cell at which the drawing of pairs stops.", 50, 2000)]
Seed = Annotated[int, Tunable("Seed of the random pairs.", 0)]

LEAD, CLUSTER = 0.25, 0.5
"""The paper's thresholds T1 and T2, as shares of the votes in the fullest cell."""

_BATCH = 2000
_MOST_BATCHES = 100
_MINOR = 0.2  # the share of the highest peak that a further block's must reach
_DISTINCT = 3  # degrees between the slopes of two blocks


def clean(ink: Mask) -> Mask:
    """The ink without isolated pixels, and with pinholes and one-pixel notches filled."""
    pixels = np.ascontiguousarray(ink).view(np.uint8)
    around = cv2.boxFilter(pixels, -1, (3, 3), normalize=False, borderType=cv2.BORDER_CONSTANT) - pixels
    sides = cv2.filter2D(pixels, -1, np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]], np.float32),
                         borderType=cv2.BORDER_CONSTANT)
    return np.where(ink, around > 0, sides >= 3)


def smear(ink: Mask, gap: float) -> Mask:
    """Horizontal run-length smoothing: fill the white runs of up to `gap` pixels between black ones."""
    reach = int(gap) + 1
    if reach < 2:
        return ink
    padded, row = np.pad(ink, ((0, 0), (reach, reach))).view(np.uint8), np.ones((1, reach), np.uint8)
    closed = cv2.erode(cv2.dilate(padded, row, anchor=(0, 0)), row, anchor=(reach - 1, 0))
    return closed[:, reach:-reach] > 0


def lower_edges(ink: Mask) -> Mask:
    """The black pixels that have white below them."""
    return ink & ~np.pad(ink[1:], ((0, 1), (0, 0)))


def long_curves(edges: Mask, share: float = 1.0) -> Mask:
    """The connected curves at least `share` times as long as the mean. Isolated pixels do not count."""
    found = components(edges)
    lengths = found.areas
    mean = lengths[lengths > 1].mean() if (lengths > 1).any() else 0
    return found.mask(lengths >= max(2, share * mean))


def edge_points(ink: Mask, gap: float, share: float) -> Points:
    """The pixels that vote: those of the long lower edges of the cleaned ink, smeared over `gap` pixels."""
    return np.argwhere(long_curves(lower_edges(smear(clean(ink), gap)), share))[:, ::-1].astype(float)


@dataclass(frozen=True, eq=False)
class Directions:
    """A directional histogram: the votes in each cell and their mean slope, in degrees clockwise."""

    counts: np.ndarray
    slopes: np.ndarray

    def clusters(self, threshold: float) -> list[tuple[float, int]]:
        """The mean slope and the votes of each run of cells with over `threshold` votes, the most voted first."""
        runs = np.flatnonzero(np.diff(self.counts > threshold, prepend=False, append=False)).reshape(-1, 2)
        found = [(float(np.average(self.slopes[a:b], weights=self.counts[a:b])), int(self.counts[a:b].sum()))
                 for a, b in runs]
        return sorted(found, key=lambda cluster: -cluster[1])

    def clear_peak(self, lead: float) -> float | None:
        """The slope of the fullest cell, if it has over `lead` votes more than the next."""
        second, first = np.argsort(self.counts)[-2:]
        return float(self.slopes[first]) if self.counts[first] - self.counts[second] > lead else None

    def slope(self, lead: float = LEAD, cluster: float = CLUSTER, max_slant: float = 90) -> float:
        """The slope of a clear peak, else the mean of the clusters; `lead` and `cluster` are T1 and T2.

        Whatever slants more than `max_slant` is passed over; if all does, the most voted cluster is taken.
        """
        most = self.counts.max()
        peak = self.clear_peak(lead * most)
        if peak is not None and abs(peak) <= max_slant:
            return peak
        slopes = [slope for slope, _ in self.clusters(cluster * most)]
        gentle = [slope for slope in slopes if abs(slope) <= max_slant]
        return float(np.mean(gentle or slopes[:1] or 0))


def randomized_hough(points: Points, tolerance: float, votes: int, max_angle: float, seed: int,
                     literal: bool = False) -> Directions:
    """Draw pairs of points and count their slopes in cells of `tolerance` degrees, until one cell has `votes`.

    Unless `literal`, each point is moved at random within its pixel: on the bare grid, too many pairs are level.
    """
    half = max(1, int(max_angle / tolerance))
    counts, sums = np.zeros(2 * half + 1, int), np.zeros(2 * half + 1)
    random = np.random.default_rng(seed)
    for _ in range(_MOST_BATCHES if len(points) > 1 else 0):
        first, second = points[random.integers(len(points), size=(2, _BATCH))]
        steps = (second - first)[second[:, 0] != first[:, 0]]
        dx, dy = (steps if literal else steps + random.triangular(-1, 0, 1, steps.shape)).T
        slopes = np.degrees(np.arctan2(dy * np.sign(dx), np.abs(dx)))
        cells = np.round(slopes / tolerance).astype(int) + half
        wanted = (cells >= 0) & (cells < len(counts))
        slopes, cells = slopes[wanted], cells[wanted]
        used = _until_full(cells, votes - counts)
        counts += np.bincount(cells[:used], minlength=len(counts))
        sums += np.bincount(cells[:used], slopes[:used], len(counts))
        if counts.max() >= votes:
            break
    return Directions(counts, sums / np.maximum(counts, 1))


def _until_full(cells: np.ndarray, room: np.ndarray) -> int:
    """How many of the votes for `cells` are cast until some cell has used up its `room`."""
    filled = np.flatnonzero(np.bincount(cells, minlength=len(room)) >= room)
    return min((int(np.flatnonzero(cells == cell)[room[cell] - 1]) + 1 for cell in filled), default=len(cells))


def page_slopes(directions: Directions, most: int = 1) -> list[float]:
    """The slopes of up to `most` blocks of lines, the most voted first; none that chance could have made.

    Pairs from different lines make a floor that follows the block's shape, so peaks are measured from that floor.
    A slope is the mean of its peak's cluster: the cells beside it with over half its height.
    """
    counts = directions.counts
    floor = running_median(counts, max(3, len(counts) // 10))
    excess = np.convolve(counts - floor, (0.25, 0.5, 0.25), "same")
    slopes: list[float] = []
    least = _MINOR * excess.max()
    while len(slopes) < most:
        top = int(excess.argmax())
        if excess[top] < max(least, 0.15 * floor[top] + 3 * np.sqrt(floor[top] + 1)):
            break
        cluster = peak_cells(excess, top)
        slopes.append(float(np.average(directions.slopes[cluster], weights=counts[cluster] * excess[cluster])))
        excess[cluster | (np.abs(directions.slopes - slopes[-1]) < _DISTINCT)] = 0
    return slopes


def intercepts(points: Points, slope: float) -> np.ndarray:
    """c = y - m x for each point, m being the tangent of `slope` degrees."""
    return points[:, 1] - np.tan(np.radians(slope)) * points[:, 0]


def intercept_peaks(values: np.ndarray, tolerance: float, apart: float) -> list[tuple[float, int]]:
    """The intercepts with the most votes within `tolerance` of them, and these votes, the most voted first.

    Each is the highest peak of its cluster: none lies nearer than `apart` to a stronger one.
    """
    values = np.sort(values)
    starts, stops = np.searchsorted(values, values - tolerance), np.searchsorted(values, values + tolerance, "right")
    votes = stops - starts
    peaks = []
    while votes.any():
        best = votes.argmax()
        intercept = float(values[starts[best]:stops[best]].mean())
        peaks.append((intercept, int(votes[best])))
        votes[np.abs(values - intercept) <= max(apart, tolerance)] = 0
    return peaks
