"""Ages a page and scans it: paper, stains, show-through, page edges, blur and noise."""
import random

import cv2
import numpy as np

from .clutter import noise, rule
from .scribe import SIDE, Leaf

HALF = SIDE // 2
_GRID = np.mgrid[:SIDE, :SIDE].astype(np.float32)


def roughen(leaf: Leaf, draw: random.Random, size: float) -> None:
    """Distort the letters, so that no two are alike."""
    grain = size * draw.uniform(0.3, 0.9)
    reach = grain * draw.uniform(0.03, 0.15)
    y, x = (axis + reach * noise(draw, grain, SIDE) for axis in _GRID)
    leaf.ink = cv2.remap(leaf.ink, x, y, cv2.INTER_LINEAR)
    leaf.owner = cv2.remap(leaf.owner, x, y, cv2.INTER_NEAREST)


def _halve(image: np.ndarray) -> np.ndarray:
    return cv2.resize(image, (HALF, HALF), interpolation=cv2.INTER_AREA).astype(np.float32) / 255


def _grain(draw: random.Random) -> np.ndarray:
    """The texture of fibres, cloth, leather or marbling."""
    grain = noise(draw, draw.uniform(1.5, 7), HALF, draw.choice([1, 1, 1, 3, 8]))
    grain = grain.T if draw.random() < 0.5 else grain
    return draw.choice([grain, 1.4 * (np.abs(grain) - 0.8), -2 * np.maximum(grain - 0.7, 0)])


def _page_edge(paper: np.ndarray, leaf: Leaf, draw: random.Random) -> None:
    """Beyond the writing: a crease, or a ragged edge with the leaves below it, the binding and the scanner bed."""
    angle = draw.choice([0, 90, 180, 270]) + draw.gauss(0, 3) + (draw.random() < 0.15) * draw.uniform(0, 90)
    depth = np.cos(np.radians(angle)) * _GRID[1, :HALF, :HALF] + np.sin(np.radians(angle)) * _GRID[0, :HALF, :HALF]
    written = depth[::4, ::4][leaf.owner[::8, ::8] > 0]
    depth = depth - (written.max() if len(written) else depth.mean()) - draw.uniform(3, 30)
    for grain in (draw.uniform(20, 70), draw.uniform(4, 14)):
        depth += draw.uniform(0, 0.45) ** 2 * grain * noise(draw, grain, HALF)
    shades = np.random.default_rng(draw.getrandbits(32))
    stripes = shades.uniform(0, 1, draw.choice([2, 4, 8, 16, 30])) ** draw.uniform(1, 5) * draw.uniform(0.2, 0.9)
    index = (depth / draw.uniform(0.8, 2.5)).clip(0, len(stripes) + 1).astype(np.intp)
    dirt = np.concatenate([[0], stripes, [0]]).astype(np.float32)[index]
    paper *= 1 - (dirt * (1 + draw.uniform(0, 1) * noise(draw, draw.uniform(3, 20), HALF))).clip(0, 0.9)
    if draw.random() < 0.75:
        cover = draw.choice([0.05, 0.15, 0.25, 0.4, 0.7, 1.3]) * (1 + draw.uniform(0, 0.55) ** 2 * _grain(draw))
        np.copyto(paper, cover, where=index > len(stripes))


def _paper(leaf: Leaf, draw: random.Random) -> np.ndarray:
    paper = 1 + draw.uniform(0, 0.08) * noise(draw, 120, HALF)
    paper += draw.uniform(0, 0.48) ** 3 * _grain(draw)
    for _ in range(draw.choice([0, 1, 2])):
        blot = noise(draw, draw.uniform(15, 150), HALF) + 0.25 * noise(draw, draw.uniform(3, 12), HALF)
        blot = (blot - draw.uniform(0.7, 2.2)) * draw.uniform(0.5, 8)
        tidemark = draw.choice([0, 0, 0.4]) * np.exp(-(blot - 1).clip(-9, 9) ** 2)
        paper *= 1 - draw.uniform(0.2, 0.65) ** 2 * (blot.clip(0, 1) + tidemark)
    if draw.random() < 0.1:
        lines, step = np.zeros((HALF, HALF), np.uint8), draw.uniform(9, 30)
        for at in np.arange(0, HALF, step):
            rule(lines, np.array([[0, at], [HALF, at + 4]]), 1, 255)
        paper *= 1 - draw.uniform(0.08, 0.3) / 255 * (np.maximum(lines, np.rot90(lines)) if step < 20 else lines)
    for _ in range(draw.choice([0, 1, 2, 3, 4])):
        _page_edge(paper, leaf, draw)
    return paper


def scan(leaf: Leaf, marks: np.ndarray, verso: np.ndarray, draw: random.Random) -> np.ndarray:
    """The grey page at half the size it was drawn at. `verso` is the writing on its back."""
    specks = np.random.default_rng(draw.getrandbits(32)).integers(0, SIDE, (draw.choice([0, 0, 20, 200]), 2))
    for spot in specks.tolist():
        cv2.circle(marks, spot, draw.choice([1, 1, 1, 2, 2, 4]), draw.randint(80, 255), -1)
    ink = np.maximum(leaf.ink, marks)
    if draw.random() < 0.2:  # a bilevel scan
        ink = np.maximum(np.minimum(ink, 170), (leaf.owner > 0) * np.uint8(140))
        ink = cv2.GaussianBlur(ink, (0, 0), draw.uniform(0.4, 0.9)) * (1 + draw.uniform(0, 0.3) * noise(draw, 3, SIDE))
        paper = _paper(leaf, draw) > 0.5 if draw.random() < 0.4 else 1
        return (255 * paper * (1 - _halve((ink > draw.uniform(55, 105)) * np.uint8(255)))).astype(np.uint8)
    strength = draw.uniform(0.6, 0.97) if draw.random() < 0.7 else draw.uniform(0.25, 0.6)
    wear = 1 - draw.uniform(0, 0.3) * np.abs(noise(draw, draw.choice([2, 4, 40, 100]), HALF))
    page = _paper(leaf, draw) * (1 - strength * _halve(ink) * wear.clip(0.2, 1))
    if draw.random() < 0.45:
        ghost = cv2.GaussianBlur(_halve(verso[:, ::-1]), (0, 0), draw.uniform(0.5, 1.8))
        page *= 1 - strength * draw.uniform(0.05, 0.38) * ghost
    page = cv2.GaussianBlur(page, (0, 0), draw.uniform(0.2, 0.85)) * min(250, draw.uniform(50, 300))
    page = (page + draw.uniform(0, 3) * noise(draw, 1.2, HALF)).clip(0, 255).astype(np.uint8)
    if draw.random() < 0.25:
        page = cv2.imdecode(cv2.imencode(".jpg", page, [cv2.IMWRITE_JPEG_QUALITY, draw.randint(40, 90)])[1], 0)
    return page
