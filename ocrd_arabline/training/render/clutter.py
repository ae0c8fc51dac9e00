"""Ink that is not writing: rules, rows of ornaments, blots and wormholes."""
import random

import cv2
import numpy as np

from ocrd_arabline.geometry.affine import apply, rotation, shift
from ocrd_arabline.geometry.curves import heading, normals, resample, smooth


def noise(draw: random.Random, grain: float, shape: tuple[int, ...], aspect: float = 1) -> np.ndarray:
    """A smooth random field of unit variance, with features about `grain` pixels wide."""
    cells = int(shape[0] / grain) + 2, int(shape[1] / grain / aspect) + 2
    field = np.random.default_rng(draw.getrandbits(32)).standard_normal(cells, np.float32)
    return cv2.resize(field, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC)


def rule(marks: np.ndarray, path: np.ndarray, width: int, tone: int) -> None:
    """A ruled line."""
    cv2.polylines(marks, [(path * 8).astype(np.int32)], False, tone, width, cv2.LINE_AA, 3)


def rules(marks: np.ndarray, draw: random.Random, path: np.ndarray, thickness: float) -> None:
    """A bundle of parallel rules, drawn by an unsteady hand, or a hatched strip."""
    down, along = normals(path), np.arange(len(path))
    if draw.random() < 0.4:
        spots, tone = resample(path, draw.uniform(2.5, 9)), draw.randint(70, 255)
        spots += np.random.default_rng(draw.getrandbits(32)).normal(0, draw.uniform(0, 0.8), spots.shape)
        way = apply(rotation(draw.choice([0, 0, 30, -30])), normals(smooth(spots, 4))) * thickness
        ticks = np.stack([spots - draw.uniform(0.2, 0.5) * way, spots + 0.5 * way], 1)
        cv2.polylines(marks, list((ticks * 8).astype(np.int32)), False, tone, draw.choice([1, 1, 2]), cv2.LINE_AA, 3)
        for side in (-0.5, 0.5):
            rule(marks, path + down * side * thickness, draw.choice([1, 2, 3]), draw.randint(tone, 255))
    for _ in range(draw.randint(2, 6)):
        aside = draw.uniform(-0.5, 0.5) * thickness + draw.uniform(0, 1.2) * np.sin(along / draw.uniform(1, 9))
        rule(marks, path + down * aside[:, None], draw.choice([1, 1, 2, 3]), draw.randint(60, 255))


def motif(draw: random.Random, radius: float) -> np.ndarray:
    """The outline of a star, flower or spiral round the origin."""
    turn = np.linspace(0, 2 * np.pi, 50)
    reach = radius * (1 + draw.uniform(0, 0.9) * np.cos(draw.choice([2, 3, 4, 5, 6, 8]) * turn)) / 1.5
    reach *= turn / 6.3 if draw.random() < 0.2 else 1
    turn = turn * draw.choice([1, 1, 2])
    return np.column_stack([reach * np.cos(turn) * draw.uniform(0.6, 1.6), reach * np.sin(turn)])


def band(marks: np.ndarray, draw: random.Random, path: np.ndarray, size: float) -> None:
    """A divider along a path: a row of one repeated ornament, perhaps on a rule."""
    tone, luck = draw.randint(130, 255), draw.random()
    if luck < 0.4:
        rule(marks, path, draw.randint(1, 4), tone)
    radius, filled = size * draw.uniform(0.12, 0.7), draw.random() < 0.5
    unit, spots = motif(draw, radius), resample(path, radius * draw.uniform(1.4, 3.5))
    first = max(0, len(spots) // 2 - 2) if luck < 0.25 else 0
    for i in range(first, len(spots) - 1 - first):
        shape = apply(shift(*spots[i]) @ rotation(heading(spots[i:i + 2])), unit)
        if filled:
            cv2.fillPoly(marks, [shape.astype(np.int32)], tone)
        rule(marks, shape, 2, tone)


def leaders(marks: np.ndarray, draw: random.Random, path: np.ndarray, size: float) -> None:
    """The dots that lead from a title to its page number."""
    radius = max(1, round(size * draw.uniform(0.06, 0.11)))
    for spot in resample(path, size * draw.uniform(0.4, 1.5)).astype(int).tolist():
        cv2.circle(marks, spot, radius, 255, -1, cv2.LINE_AA)


def _damage(draw: random.Random, radius: int) -> np.ndarray:
    picture = np.zeros((2 * radius, 2 * radius), np.uint8)
    steps = np.random.default_rng(draw.getrandbits(32))
    for _ in range(draw.randint(1, 7)):
        walk = steps.normal(0, draw.uniform(0.2, 2), (draw.randint(2, 14), 2)).cumsum(0).cumsum(0)
        rule(picture, walk + steps.uniform(0.4, 1.6, 2) * radius, draw.choice([1, 2, 4, 6, 10]), draw.randint(90, 255))
    return picture


def _foxing(draw: random.Random, radius: int) -> np.ndarray:
    """A cloud of mould spots or offset ink."""
    side, grain = 2 * radius, draw.uniform(3, 12)
    y, x = np.mgrid[-1:1:side * 1j, -1:1:side * 1j].astype(np.float32)
    field = noise(draw, grain, x.shape, draw.choice([1, 1, 2])) + 0.5 * noise(draw, 3 * grain, x.shape)
    field -= draw.uniform(0, 1.6) + 3 * (x**2 + (y * draw.choice([1, 1, 3])) ** 2)
    return (np.clip(field * draw.uniform(0.5, 3), 0, 1) * draw.uniform(50, 220)).astype(np.uint8)


def blemish(marks: np.ndarray, draw: random.Random, size: float) -> None:
    """Put wormholes or mould anywhere."""
    radius = int(min(size * draw.uniform(2, 8), min(marks.shape) / 2 - 1))
    y, x = (draw.randrange(side - 2 * radius) for side in marks.shape)
    window = marks[y:y + 2 * radius, x:x + 2 * radius]
    np.maximum(window, draw.choice([_damage, _foxing])(draw, radius), out=window)


def stars(dice: random.Random, size: int, count: int) -> np.ndarray:
    """The ink of a row of like stars, dots or lozenges, each `size` pixels high."""
    rays, centre = dice.choice([4, 5, 6, 6, 8, 8, 16]), size / 2
    angles = np.arange(2 * rays) * np.pi / rays
    radii = 0.45 * size * np.tile([1, dice.uniform(0.2, 0.9)], rays)
    tips = (centre + radii[:, None] * np.column_stack([np.sin(angles), -np.cos(angles)])).astype(np.int32)
    star = np.zeros((size, int(size * dice.uniform(1, 2.6 if count < 6 else 1.4))), np.uint8)
    if dice.random() < 0.5:
        cv2.fillPoly(star, [tips], 255, cv2.LINE_AA)
    else:
        for tip in tips[::2].tolist():
            cv2.line(star, (int(centre),) * 2, tip, 255, max(1, size // 7), cv2.LINE_AA)
    return np.tile(star, count)[:, :size + (count - 1) * star.shape[1]]
