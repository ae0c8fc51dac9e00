"""Zones of one orientation (sections 3.4 to 3.6): growing them from windows, and correcting their borders."""
from dataclasses import dataclass

import cv2
import numpy as np

from ...geometry.affine import framing, wrap
from ...geometry.records import Points
from ...imaging.scale import line_spacing
from ...papers.projection import blur, histogram, maxima
from ...papers.wigner import Energy, refined, strongest
from .letters import Letters
from .windows import Cell, Window, around

_MOST_POINTS = 20_000
_WORD = 4  # letter heights
_SPACINGS = 0.8, 3.2  # letter heights; too wide a spacing merges lines, while too narrow a one does little harm
_PRECISION = 0.15  # degrees
_ABSORBED = 0.6  # the share of its best score that a group must reach at its host's slope


@dataclass(frozen=True, eq=False)
class Zone:
    """Pieces that are written in one direction."""

    members: np.ndarray
    slope: float
    spacing: float
    """The distance between its lines."""


def _ahead(cell: Cell, slope: float) -> list[Cell]:
    """The windows into which writing of this slope runs on, from right to left."""
    row, column = cell
    if slope == 0:
        return [(row, column - 1)]
    if slope == 90:
        return [(row - 1, column), (row + 1, column)]
    onward = row - 1 if slope > 0 else row + 1
    return [(row, column - 1), (onward, column), (onward, column - 1)]


def _steps(one: float, other: float, slopes: np.ndarray) -> int:
    """How many steps of `slopes` lie between two of them."""
    return round(abs(wrap(one - other, 180)) * len(slopes) / 180)


def extend(letters: Letters, windows: dict[Cell, Window], slopes: np.ndarray, literal: bool = False) -> None:
    """Hand each window's slope on in its direction of writing, where the joined windows' energy bears it out.

    Level and upright windows claim a neighbour that is one step off. A diagonal window and those of its neighbours
    that lean the same way all take their common slope; if `literal`, only if they all lean so.
    """
    for cell, window in windows.items():
        ahead = [windows[other] for other in _ahead(cell, window.slope) if other in windows]
        if window.slope % 90 == 0:
            for other in ahead:
                if _steps(other.slope, window.slope, slopes) == 1 and \
                        _common_slope(letters, [window, other], slopes) == window.slope:
                    other.slope = window.slope
            continue
        group = [window, *(other for other in ahead if _lean(other.slope) == _lean(window.slope))]
        if any(other.slope != window.slope for other in group) and not (literal and len(group) <= len(ahead)):
            common = _common_slope(letters, group, slopes)
            for other in group if _lean(common) == _lean(window.slope) else ():
                other.slope = common


def _lean(slope: float) -> int:
    return int(np.sign(slope)) if slope % 90 else 0


def _common_slope(letters: Letters, group: list[Window], slopes: np.ndarray) -> float:
    points = letters.points(np.concatenate([window.members for window in group]))
    return strongest(points, slopes, letters.height).slope


def gather(windows: dict[Cell, Window], slopes: np.ndarray) -> list[list[Cell]]:
    """Group touching windows whose slopes are within a step of their group's seed, the clearest windows first."""
    free, groups = set(windows), []
    for seed in sorted(windows, key=lambda cell: -_support(windows, cell)):
        if seed not in free:
            continue
        free.remove(seed)
        group = [seed]
        for cell in group:
            close = [other for other in around(cell) if other in free
                     and _steps(windows[other].slope, windows[seed].slope, slopes) <= 1]
            free.difference_update(close)
            group += close
        groups.append(group)
    return groups


def _support(windows: dict[Cell, Window], cell: Cell) -> float:
    alike = [windows[other] for other in (cell, *around(cell))
             if other in windows and windows[other].slope == windows[cell].slope]
    return float(sum(window.scores.max() / (window.scores.mean() + 1e-9) for window in alike))


def _total(windows: dict[Cell, Window], group: list[Cell]) -> np.ndarray:
    return np.sum([windows[cell].scores for cell in group], axis=0)


def absorb(windows: dict[Cell, Window], groups: list[list[Cell]]) -> list[list[Cell]]:
    """Give each group to a larger neighbour whose slope suits it nearly as well as its own."""
    groups = sorted(groups, key=len)
    totals = [_total(windows, group) for group in groups]
    number = {cell: n for n, group in enumerate(groups) for cell in group}
    for n, group in enumerate(groups):
        larger = sorted({number[other] for cell in group for other in around(cell) if number.get(other, n) > n})
        fits = [totals[n][np.argmax(totals[other])] for other in larger]
        if fits and max(fits) >= _ABSORBED * np.max(totals[n]):
            host = larger[int(np.argmax(fits))]
            number.update(dict.fromkeys(group, host))
            groups[host], groups[n] = groups[host] + group, []
    return [group for group in groups if group]


def correct(letters: Letters, windows: dict[Cell, Window], groups: list[list[Cell]],
            literal: bool = False) -> np.ndarray:
    """The number of each piece's group, once windows with an erroneous slope have been shared out.

    Such a window agrees with no neighbour and lies between two zones, so it holds some writing of each. It is cut
    at the first minimum of its projection. If `literal`, they must lie to its left and right, and differ in slope.
    """
    number = {cell: n for n, group in enumerate(groups) for cell in group}
    zone = np.empty(len(letters.areas), int)
    for (row, column), window in windows.items():
        zone[window.members] = number[row, column]
        for axis, sides in enumerate([((row, column - 1), (row, column + 1)), ((row - 1, column), (row + 1, column))]):
            if not all(side in number for side in sides):
                continue
            if literal:
                erroneous = axis == 0 and len({window.slope, *(windows[side].slope for side in sides)}) == 3
            else:
                erroneous = len(groups[number[row, column]]) == 1 and all(len(groups[number[s]]) > 1 for s in sides)
            if erroneous:
                before = letters.centroids[window.members, axis] < _valley(letters, window.members, axis)
                zone[window.members] = np.where(before, number[sides[0]], number[sides[1]])
                break
    return zone


def _valley(letters: Letters, members: np.ndarray, axis: int) -> float:
    """The first minimum of the projection, from the right or from below; the middle if it has none."""
    profile, origin = histogram(letters.points(members)[:, axis])
    dips = maxima(-blur(profile, letters.height / 4))
    return origin + float(dips[-1] if len(dips) else len(profile) / 2)


def measure(letters: Letters, members: np.ndarray, start: float, step: float, reach: float,
            literal: bool = False) -> Zone:
    """The zone of these pieces, at the slope within about `reach` of `start` that has most Wigner-Ville intensity.

    Far from its windows' slope, the outline of a long, narrow zone would pass for a line. A word or two keep `start`.
    If `literal`, only the slopes `step` apart are tried; else the best of finer ones is refined.
    """
    ink = letters.points(members)
    points = ink[::1 + len(ink) // _MOST_POINTS]
    best = Energy(0, start)
    if literal or np.ptp(points, axis=0).max() > _WORD * letters.height:
        step /= 1 if literal else 4
        count = int(reach / step + 1e-9)
        best = strongest(points, start + step * np.arange(-count, count + 1), letters.height)
        best = best if literal else refined(points, best, step, _PRECISION, letters.height)
    spacing = np.clip(_spacing(ink, best.slope) or 0, *np.multiply(_SPACINGS, letters.height))
    return Zone(members, wrap(best.slope, 180), float(spacing))


def _spacing(ink: Points, slope: float) -> float | None:
    """The distance between lines of a slope. The distribution's own frequency may be that of a cross term."""
    own = (ink - ink.min(0)).astype(int)
    mask = np.zeros(own.max(0)[::-1] + 1, np.uint8)
    mask[own[:, 1], own[:, 0]] = 1
    level, size = framing(own, -slope, 1)
    return line_spacing(cv2.warpAffine(mask, level[:2], size, flags=cv2.INTER_NEAREST).view(bool))


def find_zones(letters: Letters, windows: dict[Cell, Window], slopes: np.ndarray, reach: float,
               literal: bool) -> list[Zone]:
    """All the steps in turn. The zone with most ink comes first."""
    extend(letters, windows, slopes, literal)
    groups = gather(windows, slopes) if literal else absorb(windows, gather(windows, slopes))
    numbers = correct(letters, windows, groups, literal)
    zones = [measure(letters, np.flatnonzero(numbers == n), slopes[_total(windows, groups[n]).argmax()],
                     180 / len(slopes), reach, literal) for n in np.unique(numbers)]
    return sorted(zones, key=lambda zone: -letters.areas[zone.members].sum())
