"""How a leaf bends out of its plane: one smooth field of rises and falls that all its rows share.

A leaf bends about upright lines, so seen from the front the row at height v runs along v + a(x) + b(x) v. Two more
powers of v allow for cockling. The splines a, b and so on are as stiff as best predicts rows that were left out of the
fit, so the waves of single lines do not bend the page. Units are alefs.
"""
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product

import numpy as np

from ..geometry.records import Points

_KNOT, _MOST_KNOTS = 2.0, 20
_POWERS = (1, 2, 4)
_STIFFNESSES = (0.1, 2, 40, 800)
_COCKLING = 20
"""How much stiffer the higher powers are."""
_FOLDS = 4
_FADE = 4.0
"""Beyond the writing, where nothing is known, the slope dies away over this length."""
_WIDEST = 1.35
"""The most that foreshortened letters are widened. It rests on a guess at the camera's distance."""


@dataclass(frozen=True, eq=False)
class Curl:
    """`weights` has a row for each power of the height, and a column for each spline across the `box`."""

    weights: np.ndarray
    box: Points
    distance: float

    def rise(self, x: np.ndarray, level: np.ndarray) -> np.ndarray:
        """How far below its level a row is seen at x."""
        return (self._across(x) * _powers(level, self.box, len(self.weights))).sum(1)

    def seen(self, points: Points) -> Points:
        """Where points of the unrolled leaf appear in its plane."""
        unrolled, rolled = self._lengths
        x = np.interp(points[:, 0], unrolled, rolled)
        return np.column_stack([x, points[:, 1] + self.rise(x, points[:, 1])])

    def _across(self, x: np.ndarray) -> np.ndarray:
        places, values = self._table
        return np.column_stack([np.interp(x, places, column) for column in values.T])

    @cached_property
    def _table(self) -> tuple[np.ndarray, np.ndarray]:
        """Places across the leaf, and the value of each power's spline there."""
        places = np.linspace(self.box[0, 0] - 3 * _FADE, self.box[1, 0] + 3 * _FADE, 400)
        return places, _splines(places, self.box, self.weights.shape[1]) @ self.weights.T

    @cached_property
    def _lengths(self) -> tuple[np.ndarray, np.ndarray]:
        """Distances along the leaf, and in its plane. Where rows close up, it is farther away and turns aside."""
        x, values = self._table
        widths = np.ones_like(x)
        if len(self.weights) > 1:
            size = (1 + values[:, 1] / (np.ptp(self.box[:, 1]) / 2)).clip(0.5, 2)
            widths = np.hypot(1, self.distance * np.gradient(np.log(size), x)).clip(1, _WIDEST) / size
        along = np.cumsum(widths) * (x[1] - x[0])
        along -= np.interp(0, x, along)
        far = 1e5
        return np.r_[along[0] - far * widths[0], along, along[-1] + far * widths[-1]], np.r_[x[0] - far, x, x[-1] + far]


def _splines(x: np.ndarray, box: Points, count: int) -> np.ndarray:
    """The values of `count` cubic B-splines that span the box, and go on beyond it with a fading slope."""
    def within(places: np.ndarray) -> np.ndarray:
        knots = (places - box[0, 0]) / np.ptp(box[:, 0]) * (count - 3)
        apart = np.abs(knots[:, None] + 1 - np.arange(count))
        return ((2 - apart).clip(0) ** 3 - 4 * (1 - apart).clip(0) ** 3) / 6

    inner = x.clip(*box[:, 0])
    slopes = (within(inner + 0.01) - within(inner - 0.01)) / 0.02
    return within(inner) + slopes * (_FADE * np.tanh((x - inner) / _FADE))[:, None]


def _powers(level: np.ndarray, box: Points, count: int) -> np.ndarray:
    """Legendre's polynomials down the box. Above and below it only the straight one goes on."""
    place = (level - box[:, 1].mean()) / (np.ptp(box[:, 1]) / 2)
    powers = np.polynomial.legendre.legvander(place.clip(-1, 1), count - 1)
    powers[:, 1:2] = place[:, None]
    return powers


class Rows:
    """The points of many rows in one array."""

    def __init__(self, rows: Sequence[Points]) -> None:
        self.x, self.y = np.vstack(rows).T
        self.counts = np.array([len(row) for row in rows])
        self.number = np.repeat(np.arange(len(rows)), self.counts)

    def means(self, values: np.ndarray) -> np.ndarray:
        """For each point, the mean of its row."""
        sums = np.add.reduceat(values, self.counts.cumsum() - self.counts)
        return (sums.T / self.counts).T[self.number]

    def levels(self, curl: Curl | None) -> np.ndarray:
        """The height of each point once a curl is taken out."""
        levels = self.y
        if curl:
            for _ in range(3):
                levels = self.y - curl.rise(self.x, levels)
        return levels

    def misses(self, curl: Curl | None) -> np.ndarray:
        """How far each point then is from its row's level."""
        levels = self.levels(curl)
        return levels - self.means(levels)


def typical(misses: np.ndarray) -> float:
    """A standard deviation that a few wild rows do not sway, though a bend at one end of all rows does."""
    sizes = np.abs(misses)
    return float(np.sqrt(np.mean(np.minimum(sizes, np.quantile(sizes, 0.95)) ** 2)))


def find_curl(rows: Rows, box: Points, distance: float, cockled: bool = True) -> tuple[Curl, float]:
    """The best curl, and the scatter that it leaves in rows that it was not fitted to."""
    count = 3 + int(np.clip(np.ptp(box[:, 0]) / _KNOT, 2, _MOST_KNOTS))
    splines = _splines(rows.x, box, count)
    curl, trust, scatter = None, np.ones(len(rows.x)), 0.0
    for _ in range(3):  # each time with better levels, and less trust in rows that go their own way
        powers = _powers(rows.means(rows.levels(curl)), box, _POWERS[-1 if cockled else -2])
        terms = (powers[:, :, None] * splines[:, None]).reshape(len(splines), -1)
        weights, misses = _best_fit(terms - rows.means(terms), rows.y - rows.means(rows.y), trust, rows.number, count)
        curl, scatter = Curl(weights.reshape(-1, count), box, distance), typical(misses)
        trust = 1 / (1 + (misses**2 + rows.means(misses**2)) / (3 * max(scatter, 0.01)) ** 2)
    assert curl is not None
    return curl, scatter


def _best_fit(terms: np.ndarray, values: np.ndarray, trust: np.ndarray, row: np.ndarray,
              count: int) -> tuple[np.ndarray, np.ndarray]:
    """The weights of the fit that predicts best, and by how much its predictions miss."""
    folds = [row % _FOLDS == fold for fold in range(_FOLDS)]
    squares = np.array([terms[fold].T * trust[fold] @ terms[fold] for fold in folds])
    sums = np.array([terms[fold].T * trust[fold] @ values[fold] for fold in folds])
    best = None
    for powers, stiffness in product(_POWERS, _STIFFNESSES):
        if (used := powers * count) > terms.shape[1]:
            break
        square, total = squares[:, :used, :used], sums[:, :used]
        whole = square.sum(0) + stiffness * _roughness(powers, count)
        misses = values.copy()
        without_each = np.linalg.solve(whole - square, (total.sum(0) - total)[..., None])
        for fold, weights in zip(folds, without_each, strict=True):
            misses[fold] -= terms[fold, :used] @ weights[:, 0]
        cost = trust @ misses**2 * (1 + 0.01 * powers)  # of two that are as good, the simpler
        if best is None or cost < best[0]:
            best = cost, np.linalg.solve(whole, total.sum(0)), misses
    assert best is not None
    return best[1:]


@cache
def _roughness(powers: int, count: int) -> np.ndarray:
    """The penalty on changes of curvature. A trace of one on slopes and values settles what the rows leave open."""
    bends, slopes = (np.diff(np.eye(count), order, axis=0) for order in (3, 1))
    one = bends.T @ bends + 1e-3 * slopes.T @ slopes + 1e-6 * np.eye(count)
    return np.kron(np.diag([1, 1, _COCKLING, _COCKLING][:powers]), one)
