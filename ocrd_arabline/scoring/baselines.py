"""Match found baselines to true ones. Distances are in line spacings, so that all books are judged alike."""
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from ..geometry import curves
from ..geometry.records import Line, Points

REACH = 0.45
"""How far apart two baselines may run, in line spacings."""
COVER = 0.75
"""The share of each that must be within reach of the other."""
_PROBES = np.linspace(0, 1, 41)


@dataclass(frozen=True)
class Match:
    """A true line and the found line, or two half-verses, that stand for it; as indices."""

    true: int
    found: tuple[int, ...]
    distance: float
    """From the true baseline to the found one, averaged over the part within reach."""


@dataclass(frozen=True)
class Matching:
    """What became of the found lines of a page."""

    matches: list[Match]
    """In the truth's order."""
    false: int
    """Unmatched lines among the true ones, and lines without a baseline."""
    stray: int
    """Unmatched lines away from all true ones: often notes that the truth leaves out."""


def match(truth: Sequence[Line], found: Sequence[Line]) -> Matching:
    """Pair lines one to one, best cover first. True lines without a baseline take no part."""
    true = {n: shapely.LineString(line.baseline) for n, line in enumerate(truth) if line.baseline is not None}
    guesses = {n: line.baseline for n, line in enumerate(found) if line.baseline is not None}
    if not true:
        return Matching([], 0, len(found))
    spacing = _spacing([truth[n] for n in true], list(true.values()))
    matches: dict[int, Match] = {}
    spare = set(guesses)
    for _, candidate in sorted(_candidates(true, guesses, spacing), key=lambda c: (-c[0], len(c[1].found), c[1].true)):
        if candidate.true not in matches and spare.issuperset(candidate.found):
            matches[candidate.true] = candidate
            spare -= set(candidate.found)
    text = shapely.MultiLineString(list(true.values()))
    among = sum(bool((_gaps(shapely.LineString(guesses[n]), text) < spacing).mean() > 0.5) for n in spare)
    return Matching([matches[n] for n in sorted(matches)], among + len(found) - len(guesses), len(spare) - among)


def _gaps(start: shapely.LineString, target: shapely.Geometry) -> np.ndarray:
    """The distance to the target from evenly spaced points of a baseline."""
    return shapely.distance(shapely.line_interpolate_point(start, _PROBES, normalized=True), target)


def _spacing(lines: Sequence[Line], baselines: list[shapely.LineString]) -> float:
    """The median distance from a baseline's middle to the next baseline; for a lone line, its height."""
    middles = shapely.line_interpolate_point(baselines, 0.5, normalized=True)
    distances = shapely.distance(middles[:, None], baselines)
    nearest = np.where(distances > 1e-6, distances, np.inf).min(1)
    if np.isfinite(spacing := np.median(nearest)):
        return float(spacing)
    length = max(1, baselines[0].length)
    return max(1, shapely.Polygon(lines[0].polygon).area / length if len(lines[0].polygon) else length / 10)


def _readings(found: dict[int, Points]) -> Iterator[tuple[tuple[int, ...], Points]]:
    """Each line by itself, and each two in a row that can be the right and left half of a verse."""
    yield from (((n,), baseline) for n, baseline in found.items())
    eastward = [(n, b if abs(curves.heading(b)) < 90 else b[::-1]) for n, b in found.items()]
    for (first, right), (second, left) in pairwise(eastward):
        if left[-1, 0] <= right[0, 0]:
            yield (first, second), np.vstack([left, right])


def _candidates(true: dict[int, shapely.LineString], found: dict[int, Points],
                spacing: float) -> Iterator[tuple[float, Match]]:
    """All pairs that cover each other well enough, with their cover."""
    numbers, tree = list(true), shapely.STRtree(list(true.values()))
    for members, points in _readings(found):
        guess = shapely.LineString(points)
        for n in (numbers[k] for k in tree.query(guess, "dwithin", REACH * spacing)):
            gaps = _gaps(true[n], guess) / spacing
            cover = min((gaps < REACH).mean(), (_gaps(guess, true[n]) / spacing < REACH).mean())
            if cover >= COVER:
                yield cover, Match(n, members, float(gaps[gaps < REACH].mean()))
