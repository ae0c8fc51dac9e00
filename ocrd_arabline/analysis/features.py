"""A scene as numbers, in the levelled frame: its main text level, starting on the right, an alef to the unit.

Each feature is squeezed to about -2 to 2. The constants that do so have no other meaning, but the weights were
trained with them and with this order of the columns: changing either makes a new model format. New
features go last, where older weights ignore them.
"""
from dataclasses import dataclass

import numpy as np

from ..geometry import affine
from ..imaging.scale import weighted_quantile
from .scene import TRAITS, VIEWS, Scene, belief_in

FEATURES = 100 + len(VIEWS)
PAIR_FEATURES = 20
_FAR = 1e3  # alefs, for the distance to what is not there
_STRENGTH, _LEAF = TRAITS.index("strength"), TRAITS.index("leaf")
_WRITING = VIEWS.index("writing")
_RELATIVE = ("pen", "cover", "contrast", "height")  # traits that tell only beside those of the main text
_USUAL_SPACING, _WIDEST_SPACING = 2.5, 8  # alefs between lines


@dataclass(frozen=True, eq=False)
class Levelled:
    """A scene in that frame. Rules, pictures, leaf and block are boxes: (left, top, right, bottom)."""

    courses: np.ndarray
    sizes: np.ndarray
    traits: np.ndarray
    views: np.ndarray
    rules: np.ndarray
    pictures: np.ndarray
    leaf: np.ndarray
    block: np.ndarray
    """The box round the main text's baselines."""
    right_to_left: bool
    to_scene: np.ndarray
    """The map back."""


def _boxes(points: np.ndarray) -> np.ndarray:
    return np.concatenate([points.min(-2), points.max(-2)], -1)


def levelling(heading: float, right_to_left: bool) -> np.ndarray:
    """The map that makes text of this direction level, and mirrors it if it starts on the left."""
    return np.diag([1 if right_to_left else -1, 1, 1]) @ affine.rotation(-heading)


def _main_text_weights(courses: np.ndarray, traits: np.ndarray) -> np.ndarray:
    """How much each track looks like main text: long, level, clear and on the leaf."""
    dx, dy = (courses[:, -1] - courses[:, 0]).T
    is_level = np.abs(dy) < 0.3 * dx
    weights = np.hypot(dx, dy) * np.where(is_level, 1, 0.02) * (0.01 + traits[:, _LEAF])
    return weights * traits[:, _STRENGTH] ** 2 + 1e-9


def level(scene: Scene, right_to_left: bool) -> Levelled:
    """Bring a scene with at least one track into the frame."""
    frame = levelling(scene.heading, right_to_left)
    courses, traits = affine.apply(frame, scene.courses), scene.traits.astype(float)
    if not right_to_left:  # the mirror has swapped each track's ends
        courses = courses[:, ::-1]
        for name in ("number", "end"):
            ends = [TRAITS.index(f"{name}_left"), TRAITS.index(f"{name}_right")]
            traits[:, ends] = traits[:, ends[::-1]]

    weights = _main_text_weights(courses, traits) * belief_in(scene.views)
    alef = weighted_quantile(scene.sizes, weights, 0.6)
    for column in map(TRAITS.index, _RELATIVE):
        usual = weighted_quantile(traits[:, column], weights) + 1e-6
        traits[:, column] = np.tanh(2 * np.log(traits[:, column] / usual + 1e-3))

    # Some lines may jut out at the sides, but the first and the last line belong to the block.
    sides = zip(_boxes(courses).T / alef, (0.15, 0.01, 0.85, 0.99), strict=True)
    block = np.array([weighted_quantile(values, weights, share) for values, share in sides])
    rules, pictures, leaf = (_boxes(affine.apply(frame, points)) / alef
                             for points in (scene.rules, scene.pictures, scene.leaf))
    return Levelled(courses / alef, scene.sizes / alef, traits, scene.views, rules, pictures, leaf, block,
                    right_to_left, to_scene=frame.T @ np.diag([alef, alef, 1]))


def _soft(distance: np.ndarray, scale: float = 1) -> np.ndarray:
    """Keeps small distances apart, and large ones within bounds."""
    return np.arcsinh(np.clip(distance, -80, 80) / scale) / 2


def _nearest(distances: np.ndarray, allowed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each row, the least allowed distance and its column; _FAR and -1 if there is none."""
    distances = np.pad(np.where(allowed, distances, 2 * _FAR), ((0, 0), (1, 0)), constant_values=_FAR)
    return distances.min(1), distances.argmin(1) - 1


def drops(courses: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each two tracks: the width that both cover, and how far the second lies below the first where they meet."""
    x, y = courses[..., 0], courses[..., 1]
    left, right = x.min(1), x.max(1)
    start, stop = np.maximum.outer(left, left), np.minimum.outer(right, right)
    y = np.where((x[:, 0] > x[:, -1])[:, None], y[:, ::-1], y)  # from left to right

    # The first track's height in the middle of the shared width, between two of its five points.
    share = ((start + stop) / 2 - left[:, None]) / (right - left + 1e-6)[:, None]
    at = np.clip(share, 0, 1) * 3.999
    track, point = np.arange(len(courses))[:, None], at.astype(np.intp)
    heights = y[track, point] + (at - point) * np.diff(y)[track, point]
    return stop - start, heights.T - heights


def _of_itself(courses: np.ndarray, sizes: np.ndarray, length: np.ndarray) -> list[np.ndarray]:
    """Each track's size, length and direction."""
    chord = courses[:, -1] - courses[:, 0]
    span = np.hypot(*chord.T) + 1e-6
    cos, sin = chord.T / span
    return [
        2 * np.log(sizes),
        np.tanh(6 * np.log(sizes)),  # larger or smaller than the main text, however little
        np.log(length + 0.3) - 2,
        _soft(length / sizes, 4),  # in its own letters
        cos,
        sin,
        np.tanh(6 * np.abs(chord[:, 1]) / span),  # is slanted
        np.tanh(30 * (length / span - 1)),  # is bent
    ]


def _in_box(box: np.ndarray, courses: np.ndarray, length: np.ndarray) -> list[np.ndarray]:
    """Where each track stands in the text block, or on the leaf."""
    left, _, right, _ = _boxes(courses).T
    x, y = courses.mean(1).T
    x0, y0, x1, y1 = box
    width, height = x1 - x0 + 1, y1 - y0 + 1
    return [
        _soft(left - x0), _soft(x1 - right), _soft(y - y0), _soft(y1 - y),  # the four margins
        np.clip((2 * x - x0 - x1) / width, -3, 3),
        np.clip((2 * y - y0 - y1) / height, -3, 3),
        np.clip(2 * length / width, -3, 3),
        np.exp(-np.abs(2 * x - x0 - x1) / 3),  # is centred
        np.full(len(x), np.log(width / 30)),
        np.full(len(x), np.log(width / height).clip(-1.5, 1.5)),
    ]


def _among_lines(page: Levelled, courses: np.ndarray, sizes: np.ndarray, solid: np.ndarray) -> list[np.ndarray]:
    """How each track stands to the `solid` ones."""
    left, _, right, _ = _boxes(courses).T
    widths, block_width = right - left, page.block[2] - page.block[0] + 1
    overlap, drop = drops(courses)
    others = solid & ~np.eye(len(courses), dtype=bool)
    above = _nearest(-drop, others & (overlap > 0) & (drop < 0))
    below = _nearest(drop, others & (overlap > 0) & (drop > 0))

    close = below[0] < _WIDEST_SPACING
    spacing = max(1, weighted_quantile(below[0][close], widths[close] + 1e-6)) if close.any() else _USUAL_SPACING
    columns = [np.full(len(courses), np.log(spacing / 2.2))]

    for sign, (distance, neighbour) in ((-1, above), (1, below)):
        exists = neighbour >= 0
        beyond = others & (sign * drop > 0.8)  # all rows on that side
        writing = beyond @ widths
        columns += [
            exists,
            exists * np.log(distance / spacing + 0.1).clip(-1.5, 2.5),
            _soft(distance, 2),
            exists * np.tanh(4 * (distance / spacing - 1)),  # the gap is wider than usual
            exists * np.tanh(3 * np.log(sizes[neighbour] / sizes)),
            exists * _soft(left[neighbour] - left),
            exists * _soft(right[neighbour] - right),  # the indent
            _soft(writing / block_width),  # in full lines
            3 * (beyond @ (widths * np.log(sizes))) / (writing + 1),  # the size of that writing
        ]

    for gaps in (left[:, None] - right, left - right[:, None]):  # in its row, to the left and to the right
        distance, neighbour = _nearest(gaps, others & (np.abs(drop) < 0.9) & (gaps > -0.5))
        exists = neighbour >= 0
        step = drop[np.arange(len(neighbour)), neighbour]
        columns += [
            exists,
            _soft(distance),
            exists * _soft(widths[neighbour]),
            exists * np.tanh(2 * np.abs(step)),
            exists * np.tanh(np.log((widths + 0.5)[neighbour] / (widths + 0.5)) * 4),  # 0 for the halves of a verse
        ]

    near = others & (np.abs(drop) < 4.5 * spacing)
    for edge in (left, right, (left + right) / 2):
        aligned = near & (np.abs(edge - edge[:, None]) < 0.6)
        columns.append(np.tanh(aligned.sum(1) / 3))
    return columns


def _among_marks(page: Levelled, courses: np.ndarray) -> list[np.ndarray]:
    """How each track stands to the rules and pictures."""
    left, _, right, _ = _boxes(courses).T[..., None]
    y = courses[..., 1].mean(1)[:, None]
    block_width = page.block[2] - page.block[0] + 1
    is_level = page.rules[:, 2] - page.rules[:, 0] > page.rules[:, 3] - page.rules[:, 1]
    columns = []

    # Above and below it: a rule in its own column, a rule anywhere, and a picture.
    for boxes, anywhere in ((page.rules[is_level], False), (page.rules[is_level], True), (page.pictures, False)):
        x0, y0, x1, y1 = boxes.T
        slack = _FAR if anywhere else 0
        for gaps in (y - y1, y0 - y):
            distance, index = _nearest(gaps, (gaps > -0.3) & (x0 < right + slack) & (x1 > left - slack))
            its_left, _, its_right, _ = np.vstack([boxes, np.zeros(4)])[index].T
            columns += [np.exp(-distance / 3), np.exp(-distance / 20),
                        (its_right - its_left).clip(0, 1.3 * block_width) / block_width]
            if anywhere:  # the short rule over footnotes starts where the text does
                columns.append((index >= 0) * np.exp(-np.abs(its_right - page.block[2]) / 2))

    # To its left and right: an upright rule.
    x0, y0, x1, y1 = page.rules[~is_level].T
    for gaps in (left - x1, x0 - right):
        distance, _ = _nearest(gaps, (gaps > -0.7) & (y0 < y) & (y < y1 + 0.5))
        columns += [np.exp(-distance / 2), np.exp(-distance / 20)]
    return columns


def features(page: Levelled, chosen: np.ndarray) -> np.ndarray:
    """(n, FEATURES) for the chosen tracks, which see only one another."""
    courses, sizes, traits = page.courses[chosen], page.sizes[chosen], page.traits[chosen]
    length = np.hypot(*np.diff(courses, axis=1).T).sum(0) + 1e-6
    solid = (traits[:, _STRENGTH] > 0.5) & (traits[:, _LEAF] > 0.3)  # specks make no neighbours
    solid &= page.views[chosen, _WRITING] > 0.2  # nor does ornament
    return np.column_stack([
        2 * traits,
        *_of_itself(courses, sizes, length),
        np.full(len(sizes), page.right_to_left),
        *_in_box(page.block, courses, length),
        *_in_box(page.leaf, courses, length),
        *_among_lines(page, courses, sizes, solid),
        *_among_marks(page, courses),
        2 * page.views[chosen],
    ]).astype(np.float32)


def pair_features(page: Levelled, chosen: np.ndarray) -> np.ndarray:
    """(n, n, PAIR_FEATURES): how the second track lies as seen from the first."""
    courses, sizes = page.courses[chosen].astype(np.float32), page.sizes[chosen].astype(np.float32)
    left, _, right, _ = _boxes(courses).T
    lefts, rights = left - left[:, None], right - right[:, None]
    overlap, drop = drops(courses)
    drop = drop.astype(np.float32)

    # Points are complex numbers here, so that a product turns them.
    points = courses[..., 0] + 1j * courses[..., 1]
    middle = points.mean(1)
    first_step, last_step = points[:, 1] - points[:, 0], points[:, 4] - points[:, 3]
    first_way, last_way = (step / (np.abs(step) + 1e-6) for step in (first_step, last_step))
    way = last_way[:, None] * np.abs(last_step)[:, None] + first_way * np.abs(first_step) + 1e-6
    joint = (points[:, 0] - points[:, -1, None]) / sizes[:, None]  # from one's end to the other's start
    joint = joint * way.conj() / np.abs(way)  # real: along the writing; imaginary: across it
    continues = np.exp(-np.abs(joint.imag) * 1.5 - np.abs(joint.real) / 4)
    touches = np.exp(-np.abs(joint) / 1.2)
    return np.stack([
        _soft(drop), np.tanh(drop), np.exp(-np.abs(drop) / 3), np.exp(-drop**2),  # how far below
        _soft(overlap), np.tanh(overlap),
        _soft(lefts), _soft(rights), np.exp(-np.abs(lefts)), np.exp(-np.abs(rights)),  # how their ends align
        np.tanh(lefts + rights), np.exp(-np.abs(lefts + rights) / 2),  # and their middles
        np.tanh(3 * np.log(sizes / sizes[:, None])),
        (last_way[:, None] * first_way.conj()).real,  # the cosine of the bend at their joint
        continues, continues.T, touches, touches.T,
        _soft(np.abs(middle - middle[:, None]), 3),
        np.eye(len(courses), dtype=np.float32),
    ], -1, dtype=np.float32)
