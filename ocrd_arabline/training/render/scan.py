"""Ages a leaf and scans it: paper, stains, show-through, blur and noise."""
import cv2
import numpy as np

from .clutter import noise, rule
from .plan import Dice
from .scribe import Leaf


def roughen(leaf: Leaf, dice: Dice, size: float) -> None:
    """Distort the letters, so that no two are alike."""
    grain = size * dice.uniform(0.3, 0.9)
    reach = grain * dice.uniform(0.03, 0.15)
    y, x = (axis.astype(np.float32) + reach * noise(dice, grain, leaf.ink.shape)
            for axis in np.indices(leaf.ink.shape, sparse=True))
    leaf.ink = cv2.remap(leaf.ink, x, y, cv2.INTER_LINEAR)
    leaf.owner = cv2.remap(leaf.owner, x, y, cv2.INTER_NEAREST)


def _halve(image: np.ndarray) -> np.ndarray:
    return cv2.resize(image, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA).astype(np.float32) / 255


def grain(dice: Dice, shape: tuple[int, ...]) -> np.ndarray:
    """The texture of fibres, cloth, leather or marbling."""
    aspect, width = dice.choice([1, 1, 1, 3, 8]), dice.uniform(1.5, 7)
    field = noise(dice, width, shape, aspect) if dice.chance(0.5) else noise(dice, width * aspect, shape, 1 / aspect)
    return dice.choice([lambda: field, lambda: 1.4 * (np.abs(field) - 0.8), lambda: -2 * np.maximum(field - 0.7, 0)])()


def _paper(dice: Dice, shape: tuple[int, ...], age: float) -> np.ndarray:
    paper = 1 + dice.uniform(0, 0.08) * noise(dice, 120, shape) + age * dice.uniform(0, 0.48) ** 3 * grain(dice, shape)
    for _ in range(dice.choice([0, 1, 2]) * dice.chance(age)):
        blot = noise(dice, dice.uniform(15, 150), shape) + 0.25 * noise(dice, dice.uniform(3, 12), shape)
        blot = (blot - dice.uniform(0.7, 2.2)) * dice.uniform(0.5, 8)
        tidemark = dice.choice([0, 0, 0.4]) * np.exp(-(blot - 1).clip(-9, 9) ** 2)
        paper *= 1 - dice.uniform(0.2, 0.65) ** 2 * (blot.clip(0, 1) + tidemark)
    if dice.chance(0.08):
        lines, step, side = np.zeros(shape, np.uint8), dice.uniform(9, 30), max(shape)
        for at in np.arange(0, side, step):
            rule(lines, np.array([[0, at], [side, at + 4]]), 1, 255)
            rule(lines, np.array([[at + 4, 0], [at, side]]), 1, 255) if step < 20 else None
        paper *= 1 - dice.uniform(0.08, 0.3) / 255 * lines
    return paper


def scan(leaf: Leaf, marks: np.ndarray, dice: Dice, age: float) -> np.ndarray:
    """The grey leaf at half the size that it was drawn at. `age`, up to 1, says how worn it may be."""
    for spot in dice.arrays().integers(0, marks.shape[::-1], (dice.choice([0, 0, 10, 20, 150]), 2)).tolist():
        cv2.circle(marks, spot, dice.choice([1, 1, 1, 1, 2, 2, 2, 3]), dice.randint(80, 255), -1)
    ink, shape = np.maximum(leaf.ink, marks), (len(marks) // 2, marks.shape[1] // 2)
    if dice.chance(0.22):  # a bilevel scan
        ink = np.maximum(np.minimum(ink, 170), (leaf.owner > 0) * np.uint8(140))
        ink = cv2.GaussianBlur(ink, (0, 0), dice.uniform(0.4, 0.9))
        ink = ink * (1 + dice.uniform(0, 0.3) * noise(dice, 3, ink.shape))
        paper = _paper(dice, shape, age) > 0.5 if dice.chance(0.4) else 1
        return (255 * paper * (1 - _halve((ink > dice.uniform(55, 105)) * np.uint8(255)))).astype(np.uint8)
    strength = dice.uniform(0.6, 0.97) if dice.chance(1 - 0.3 * age) else dice.uniform(0.25, 0.6)
    wear = 1 - dice.uniform(0, 0.3) * np.abs(noise(dice, dice.choice([2, 4, 40, 100]), shape))
    page = _paper(dice, shape, age) * (1 - strength * _halve(ink) * wear.clip(0.2, 1))
    if dice.chance(0.55):
        verso = _halve(leaf.ink)[:, ::-1]
        verso = np.roll(verso, (dice.randint(-15, 15), dice.randint(-25, 25)), (0, 1))
        verso = np.maximum(verso, np.roll(verso, shape[0] // 2, 0) * dice.chance(0.6))
        page *= 1 - strength * dice.uniform(0.05, 0.42) * cv2.GaussianBlur(verso, (0, 0), dice.uniform(0.4, 1.6))
    page = cv2.GaussianBlur(page, (0, 0), dice.uniform(0.2, 0.75)) * min(250, dice.uniform(100, 380 - 80 * age))
    gray = (page + dice.uniform(0, 3) * noise(dice, 1.2, shape)).clip(0, 255).astype(np.uint8)
    if dice.chance(0.25):
        gray = cv2.imdecode(cv2.imencode(".jpg", gray, [cv2.IMWRITE_JPEG_QUALITY, dice.randint(40, 90)])[1], 0)
    return gray
