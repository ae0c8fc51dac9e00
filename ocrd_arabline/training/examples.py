"""Training examples: a rendered page and what the network should say about it."""
import random
from collections.abc import Iterator

import cv2
import numpy as np

from ocrd_arabline.analysis.contrast import darkness, full_ink
from ocrd_arabline.geometry.curves import tangents

from .layout import compose
from .scan import roughen, scan
from .scribe import SIDE, Leaf

CELLS = SIDE // 4
HEAT, TEXT, HOME_X, HOME_Y, NEAR, COS, SIN, SIZE = range(8)
"""Truth planes, at half the resolution of the input: closeness to a baseline, presence of writing, the way from
writing to its own baseline (in alef heights), where the rest counts, the line's direction, and log alef height."""
_CENTRES = np.mgrid[:CELLS, :CELLS][::-1].transpose(1, 2, 0).astype(np.float32) * 4 + 1.5


def _line_planes(leaf: Leaf, truth: np.ndarray) -> None:
    points = np.vstack([baseline for baseline, _ in leaf.lines])
    ways = np.vstack([tangents(baseline) for baseline, _ in leaf.lines])
    sizes = np.concatenate([np.full(len(baseline), size) for baseline, size in leaf.lines])
    index = np.full((CELLS, CELLS), -1)
    seen = np.flatnonzero(((points >= 0) & (points < SIDE)).all(1))
    if not len(seen):
        return
    index[(points[seen, 1] / 4).astype(int), (points[seen, 0] / 4).astype(int)] = seen
    distance, nearest = cv2.distanceTransformWithLabels((index < 0).view(np.uint8), cv2.DIST_L2, 5,
                                                        labelType=cv2.DIST_LABEL_PIXEL)
    near = distance < sizes.max() / 4 + 2
    nearest = index[index >= 0][nearest[near] - 1]
    away, way, size = _CENTRES[near] - points[nearest], ways[nearest], sizes[nearest]
    across = away[:, 1] * way[:, 0] - away[:, 0] * way[:, 1]
    distance = np.hypot(across, np.maximum(np.abs((away * way).sum(1)) - 4, 0))
    truth[HEAT][near] = np.exp(-0.5 * (distance / (1 + 0.14 * size)) ** 2)
    truth[NEAR][near] = distance < 0.5 * size
    truth[COS][near], truth[SIN][near], truth[SIZE][near] = way[:, 0], way[:, 1], np.log(size / 20)


def _ink_planes(leaf: Leaf, truth: np.ndarray) -> None:
    owner = cv2.dilate(leaf.owner, np.ones((3, 3), np.uint8))[2::4, 2::4]
    rows, columns = np.nonzero(owner)
    owners = owner[rows, columns]
    truth[TEXT] = owner > 0
    for number, (baseline, size) in enumerate(leaf.lines, 1):
        y, x = rows[owners == number], columns[owners == number]
        spots, curve = _CENTRES[y, x], baseline[::4]
        nearest = ((curve**2).sum(1) - 2 * spots @ curve.T).argmin(1)
        down = tangents(baseline)[::4][nearest, ::-1] * (-1, 1)
        home = down * ((curve[nearest] - spots) * down).sum(1, keepdims=True) / size
        truth[HOME_X, y, x], truth[HOME_Y, y, x] = home.T


def examples(seed: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Endless pairs of network input and truth planes."""
    draw, verso = random.Random(seed), np.zeros((SIDE, SIDE), np.uint8)
    while True:
        leaf, marks = compose(draw)
        truth = np.zeros((8, CELLS, CELLS), np.float32)
        if leaf.lines:
            if draw.random() < 0.7:
                roughen(leaf, draw, leaf.lines[0][1])
            _line_planes(leaf, truth)
            _ink_planes(leaf, truth)
        dark = darkness(scan(leaf, marks, verso, draw))
        verso = leaf.ink
        yield (dark / full_ink(dark)).astype(np.float16), truth.astype(np.float16)
