"""A scene as numbers, in the frame of its main text: level, starting on the right, and an alef to the unit."""
from dataclasses import dataclass

import numpy as np

from ..geometry import affine
from ..imaging.scale import weighted_quantile
from .scene import TRAITS, Scene

FEATURES = 100
_FAR = 1e3
_STRENGTH, _LEAF, _PEN = (TRAITS.index(name) for name in ("strength", "leaf", "pen"))


@dataclass(frozen=True, eq=False)
class Levelled:
    """A scene in that frame. Boxes are (left, top, right, bottom)."""

    courses: np.ndarray
    sizes: np.ndarray
    traits: np.ndarray
    rules: np.ndarray
    pictures: np.ndarray
    leaf: np.ndarray
    block: np.ndarray
    """The box round the main text's baselines."""
    right_to_left: bool


def _boxes(points: np.ndarray) -> np.ndarray:
    return np.concatenate([points.min(-2), points.max(-2)], -1)


def level(scene: Scene, right_to_left: bool) -> Levelled:
    """Bring a scene with at least one track into the frame."""
    frame = np.diag([1 if right_to_left else -1, 1, 1]) @ affine.rotation(-scene.heading)
    courses, traits = affine.apply(frame, scene.courses), scene.traits.astype(float)
    if not right_to_left:
        courses = courses[:, ::-1]
        for name in ("number", "end"):
            ends = [TRAITS.index(f"{name}_left"), TRAITS.index(f"{name}_right")]
            traits[:, ends] = traits[:, ends[::-1]]
    dx, dy = (courses[:, -1] - courses[:, 0]).T
    weights = np.hypot(dx, dy) * np.where(np.abs(dy) < 0.3 * dx, 1, 0.02) * (0.01 + traits[:, _LEAF])
    weights = weights * traits[:, _STRENGTH] ** 2 + 1e-9
    unit = weighted_quantile(scene.sizes, weights, 0.6)
    for column in range(_PEN, _PEN + 4):
        usual = weighted_quantile(traits[:, column], weights) + 1e-6
        traits[:, column] = np.tanh(2 * np.log(traits[:, column] / usual + 1e-3))
    boxes = _boxes(courses) / unit
    block = [weighted_quantile(values, weights, share)
             for values, share in zip(boxes.T, (0.15, 0.01, 0.85, 0.99), strict=True)]
    rules, pictures, leaf = (_boxes(affine.apply(frame, points)) / unit
                             for points in (scene.rules, scene.pictures, scene.leaf))
    return Levelled(courses / unit, scene.sizes / unit, traits, rules, pictures, leaf, np.array(block), right_to_left)


def _soft(distance: np.ndarray, scale: float = 1) -> np.ndarray:
    """Keeps small distances apart, and large ones within bounds."""
    return np.arcsinh(np.clip(distance, -80, 80) / scale) / 2


def _nearest(distances: np.ndarray, allowed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each row, the least allowed distance and its column; _FAR and -1 if there is none."""
    distances = np.pad(np.where(allowed, distances, 2 * _FAR), ((0, 0), (1, 0)), constant_values=_FAR)
    return distances.min(1), distances.argmin(1) - 1


def drops(courses: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each two tracks: the width that both cover, and how far the second lies below the first where they meet."""
    left, right = courses[..., 0].min(1), courses[..., 0].max(1)
    start, stop = np.maximum.outer(left, left), np.minimum.outer(right, right)
    ordered = np.where((courses[:, 0, 0] > courses[:, -1, 0])[:, None], courses[:, ::-1, 1], courses[..., 1])
    at = np.clip(((start + stop) / 2 - left[:, None]) / (right - left + 1e-6)[:, None], 0, 1) * 3.999
    rows, step = np.arange(len(courses))[:, None], at.astype(np.intp)
    heights = ordered[rows, step] + (at - step) * np.diff(ordered)[rows, step]
    return stop - start, heights.T - heights


def _among_lines(page: Levelled, courses: np.ndarray, sizes: np.ndarray, solid: np.ndarray) -> list[np.ndarray]:
    """How each track stands to its neighbours."""
    left, _, right, _ = _boxes(courses).T
    overlap, drop = drops(courses)
    others = solid & ~np.eye(len(courses), dtype=bool)
    sides = [_nearest(sign * drop, others & (overlap > 0) & (sign * drop > 0)) for sign in (-1, 1)]
    known = sides[1][0] < 8
    spacing = max(1, weighted_quantile(sides[1][0][known], (right - left)[known] + 1e-6)) if known.any() else 2.5
    columns = [np.full(len(courses), np.log(spacing / 2.2))]
    for sign, (distance, index) in zip((-1, 1), sides, strict=True):
        has, beyond = index >= 0, others & (sign * drop > 0.8)
        mass = beyond @ (right - left)
        columns += [has, has * np.log(distance / spacing + 0.1).clip(-1.5, 2.5), _soft(distance, 2),
                    has * np.tanh(4 * (distance / spacing - 1)), has * np.tanh(3 * np.log(sizes[index] / sizes)),
                    has * _soft(left[index] - left), has * _soft(right[index] - right),
                    _soft(mass / (page.block[2] - page.block[0] + 1)),
                    3 * (beyond @ ((right - left) * np.log(sizes))) / (mass + 1)]
    for gaps in (left[:, None] - right, left - right[:, None]):
        distance, index = _nearest(gaps, others & (np.abs(drop) < 0.9) & (gaps > -0.5))
        has = index >= 0
        columns += [has, _soft(distance), has * _soft((right - left)[index]),
                    has * np.tanh(2 * np.abs(drop[np.arange(len(index)), index])),
                    has * np.tanh(np.log((right - left + 0.5)[index] / (right - left + 0.5)) * 4)]
    near = others & (np.abs(drop) < 4.5 * spacing)
    columns += [np.tanh((near & (np.abs(edge - edge[:, None]) < 0.6)).sum(1) / 3)
                for edge in (left, right, (left + right) / 2)]
    return columns


def _among_marks(page: Levelled, courses: np.ndarray) -> list[np.ndarray]:
    """How each track stands to the rules and pictures."""
    left, _, right, _ = _boxes(courses).T[..., None]
    y, width, columns = courses[..., 1].mean(1)[:, None], page.block[2] - page.block[0] + 1, []
    across = page.rules[:, 2] - page.rules[:, 0] > page.rules[:, 3] - page.rules[:, 1]
    for boxes, slack in ((page.rules[across], 0), (page.rules[across], _FAR), (page.pictures, 0)):
        x0, y0, x1, y1 = boxes.T
        for gaps in (y - y1, y0 - y):
            distance, index = _nearest(gaps, (gaps > -0.3) & (x0 < right + slack) & (x1 > left - slack))
            found = np.vstack([boxes, np.zeros(4)])[index]
            columns += [np.exp(-distance / 3), np.exp(-distance / 20),
                        (found[:, 2] - found[:, 0]).clip(0, 1.3 * width) / width]
            columns += [(index >= 0) * np.exp(-np.abs(found[:, 2] - page.block[2]) / 2)] * (slack > 0)
    x0, y0, x1, y1 = page.rules[~across].T
    for gaps in (left - x1, x0 - right):
        distance, _ = _nearest(gaps, (gaps > -0.7) & (y0 < y) & (y < y1 + 0.5))
        columns += [np.exp(-distance / 2), np.exp(-distance / 20)]
    return columns


def features(page: Levelled, chosen: np.ndarray) -> np.ndarray:
    """(n, FEATURES) for the chosen tracks, which see only one another."""
    courses, sizes, traits = page.courses[chosen], page.sizes[chosen], page.traits[chosen]
    left, _, right, _ = _boxes(courses).T
    chord, (x, y) = courses[:, -1] - courses[:, 0], courses.mean(1).T
    span, length = np.hypot(*chord.T) + 1e-6, np.hypot(*np.diff(courses, axis=1).T).sum(0) + 1e-6
    columns = [*(2 * traits).T, 2 * np.log(sizes), np.tanh(6 * np.log(sizes)), np.log(length + 0.3) - 2,
               _soft(length / sizes, 4), *chord.T / span, np.tanh(6 * np.abs(chord[:, 1]) / span),
               np.tanh(30 * (length / span - 1)), np.full(len(sizes), page.right_to_left)]
    for x0, y0, x1, y1 in (page.block, page.leaf):
        width, height = x1 - x0 + 1, y1 - y0 + 1
        columns += [_soft(left - x0), _soft(x1 - right), _soft(y - y0), _soft(y1 - y),
                    *np.clip([(2 * x - x0 - x1) / width, (2 * y - y0 - y1) / height, 2 * length / width], -3, 3),
                    np.exp(-np.abs(2 * x - x0 - x1) / 3), np.full(len(x), np.log(width / 30)),
                    np.full(len(x), np.log(width / height).clip(-1.5, 1.5))]
    solid = (traits[:, _STRENGTH] > 0.5) & (traits[:, _LEAF] > 0.3)
    columns += _among_lines(page, courses, sizes, solid) + _among_marks(page, courses)
    return np.column_stack(columns).astype(np.float32)


PAIR_FEATURES = 20


def pair_features(page: Levelled, chosen: np.ndarray) -> np.ndarray:
    """(n, n, PAIR_FEATURES): how the second track lies as seen from the first."""
    courses, sizes = page.courses[chosen].astype(np.float32), page.sizes[chosen].astype(np.float32)
    left, _, right, _ = _boxes(courses).T
    overlap, drop = drops(courses)
    drop = drop.astype(np.float32)
    tips = courses[..., 0] + 1j * courses[..., 1]
    first, last = ((way := tips[:, b] - tips[:, a]) / (np.abs(way) + 1e-6) for a, b in ((0, 1), (3, 4)))
    joint = (tips[:, 0] - tips[:, -1, None]) / sizes[:, None]  # from one's end to the other's start
    way = last[:, None] * np.abs(tips[:, 4] - tips[:, 3])[:, None] + first * np.abs(tips[:, 1] - tips[:, 0]) + 1e-6
    joint = joint * way.conj() / np.abs(way)
    meets = np.exp(-np.abs(joint.imag) * 1.5 - np.abs(joint.real) / 4)
    touches = np.exp(-np.abs(joint) / 1.2)
    lefts, rights = left - left[:, None], right - right[:, None]
    middle = tips.mean(1)
    return np.stack([
        _soft(drop), np.tanh(drop), np.exp(-np.abs(drop) / 3), np.exp(-drop**2), _soft(overlap), np.tanh(overlap),
        _soft(lefts), _soft(rights), np.exp(-np.abs(lefts)), np.exp(-np.abs(rights)), np.tanh(lefts + rights),
        np.exp(-np.abs(lefts + rights) / 2), np.tanh(3 * np.log(sizes / sizes[:, None])),
        (last[:, None] * first.conj()).real, meets, meets.T, touches, touches.T,
        _soft(np.abs(middle - middle[:, None]), 3), np.eye(len(courses), dtype=np.float32)], -1, dtype=np.float32)
