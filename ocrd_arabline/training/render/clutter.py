"""Ink that is not writing: rules, ornaments, pictures, stamps, blots and wormholes."""
import random

import cv2
import numpy as np

from ocrd_arabline.geometry.affine import apply, rotation, shift
from ocrd_arabline.geometry.curves import heading, normals, resample, smooth

from .scribe import SIDE, Hand, Leaf, write


def noise(draw: random.Random, grain: float, side: int, aspect: float = 1) -> np.ndarray:
    """A smooth random field of unit variance, with features about `grain` pixels wide."""
    shape = int(side / grain) + 2, int(side / grain / aspect) + 2
    cells = np.random.default_rng(draw.getrandbits(32)).standard_normal(shape, np.float32)
    return cv2.resize(cells, (side, side), interpolation=cv2.INTER_CUBIC)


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


def _motif(draw: random.Random, radius: float) -> np.ndarray:
    turn = np.linspace(0, 2 * np.pi, 50)
    reach = radius * (1 + draw.uniform(0, 0.9) * np.cos(draw.choice([2, 3, 4, 5, 6, 8]) * turn)) / 1.5
    reach *= turn / 6.3 if draw.random() < 0.2 else 1
    turn = turn * draw.choice([1, 1, 2])
    return np.column_stack([reach * np.cos(turn) * draw.uniform(0.6, 1.6), reach * np.sin(turn)])


def band(marks: np.ndarray, draw: random.Random, path: np.ndarray, size: float) -> None:
    """A divider along a path: a rule, a row of one repeated ornament, or both."""
    tone, luck = draw.randint(130, 255), draw.random()
    if luck < 0.55:
        rule(marks, path, draw.randint(1, 4), tone)
    if luck > 0.25:
        radius, filled = size * draw.uniform(0.12, 0.7), draw.random() < 0.5
        motif, spots = _motif(draw, radius), resample(path, radius * draw.uniform(1.4, 3.5))
        first = max(0, len(spots) // 2 - 2) if luck < 0.45 else 0
        for i in range(first, len(spots) - 1 - first):
            shape = apply(shift(*spots[i]) @ rotation(heading(spots[i:i + 2])), motif)
            if filled:
                cv2.fillPoly(marks, [shape.astype(np.int32)], tone)
            rule(marks, shape, 2, tone)


def _picture(draw: random.Random, radius: int) -> np.ndarray:
    side = 2 * radius
    grain, luck = draw.uniform(3, 22), draw.random()
    field = noise(draw, grain, side) + 0.5 * noise(draw, grain / 2, side)
    if luck < 0.4:
        field = np.minimum(field, field[:, ::-1])
    picture = np.abs(field) < 0.25 if luck < 0.25 else (field - draw.uniform(-1, 1)) * draw.uniform(0.3, 3)
    outline = np.zeros((side, side), np.uint8)
    shape = _motif(draw, 0.75 * radius) if draw.random() < 0.6 else radius * np.array([[-1, -.6], [1, -.6], [1, .6],
                                                                                       [-1, .6]])
    cv2.fillPoly(outline, [(shape + radius).astype(np.int32)], 1)
    picture = (np.clip(picture, 0, 1) * outline * draw.uniform(120, 255)).astype(np.uint8)
    return cv2.polylines(picture, [(shape + radius).astype(np.int32)], True, draw.choice([0, 220]), 2)


def _sprig(draw: random.Random, radius: int) -> np.ndarray:
    """Stems with leaves and buds."""
    picture, tone = np.zeros((2 * radius, 2 * radius), np.uint8), draw.randint(120, 255)
    leaf, way = radius * draw.uniform(0.04, 0.14), draw.choice([-1.57, draw.uniform(0, 6.3)])
    for _ in range(draw.randint(1, 5)):
        turn = way + draw.gauss(0, 0.3) + draw.choice([0.1, 0.6, 5]) * draw.gauss(0, 1) * np.linspace(0, 1, 24) ** 2
        stem = np.column_stack([np.cos(turn), np.sin(turn)]).cumsum(0) * radius * draw.uniform(0.02, 0.06)
        stem += radius * np.array([draw.uniform(0.6, 1.4), draw.uniform(0.7, 1.3)]) - stem.mean(0)
        rule(picture, stem, draw.randint(1, 3), tone)
        for i in draw.sample(range(24), draw.randint(3, 14)):
            out = turn[i] + draw.choice([-1, 1]) * draw.uniform(0.4, 1.3)
            centre = stem[i] + leaf * draw.uniform(0.8, 1.8) * np.array([np.cos(out), np.sin(out)])
            shape = centre.tolist(), (2 * leaf, leaf * draw.uniform(0.4, 1.5)), np.degrees(out)
            cv2.ellipse(picture, shape, tone, draw.choice([-1, -1, 2]))
    return picture


def _seal(draw: random.Random, radius: int) -> np.ndarray:
    leaf, hand = Leaf(), Hand.random(draw, radius / draw.uniform(2.5, 5), True, draw.random() < 0.4)
    for y in np.arange(0.6 * radius, 1.8 * radius, hand.size * draw.uniform(0.9, 1.7)):
        half = 0.92 * np.sqrt(radius**2 - (y - 0.4 * hand.size - radius) ** 2)
        write(leaf, draw, hand, np.linspace((radius - half, y), (radius + half, y), 20))
    oval = (radius, radius), (radius - 4, int((radius - 4) * min(1, draw.uniform(0.65, 1.3)))), 0, 0, 360
    inside = cv2.ellipse(np.zeros((2 * radius, 2 * radius), np.uint8), *oval, 1, -1)
    seal = leaf.ink[:2 * radius, :2 * radius]
    seal = cv2.ellipse((255 - seal if draw.random() < 0.3 else seal) * inside, *oval, 255, draw.randint(2, 5))
    seal = (seal * np.clip(0.7 + 0.3 * noise(draw, 9, 2 * radius), 0, 1) * draw.uniform(0.5, 1)).astype(np.uint8)
    return cv2.warpAffine(seal, cv2.getRotationMatrix2D((radius, radius), draw.gauss(0, 40), 1), seal.shape)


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
    field = noise(draw, grain, side, draw.choice([1, 1, 2])) + 0.5 * noise(draw, 3 * grain, side)
    field -= draw.uniform(0, 1.6) + 3 * (x**2 + (y * draw.choice([1, 1, 3])) ** 2)
    return (np.clip(field * draw.uniform(0.5, 3), 0, 1) * draw.uniform(50, 220)).astype(np.uint8)


def figure(leaf: Leaf, marks: np.ndarray, draw: random.Random, size: float) -> None:
    """Put a picture, a seal or some damage where there is room."""
    make, largest = draw.choice([(_picture, 9), (_picture, 4), (_sprig, 7), (_sprig, 10), (_seal, 4.5), (_seal, 4.5),
                                 (_damage, 6), (_damage, 6), (_foxing, 9), (_foxing, 5)])
    anywhere = make in (_damage, _foxing)
    radius = int(np.clip(size * draw.uniform(2, largest), 20, 220))
    for _ in range(10):
        x, y = (draw.randrange(SIDE - 2 * radius) for _ in range(2))
        window = np.s_[y:y + 2 * radius, x:x + 2 * radius]
        if leaf.taken[window].mean() < (0.7 if anywhere else 0.08):
            marks[window] = np.maximum(marks[window], make(draw, radius))
            leaf.taken[window] |= not anywhere
            return
