"""Random page layouts: columns, verse, headings, and notes at any angle in whatever room is left."""
import math
import random
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ocrd_arabline.geometry.affine import apply, rotation, shift

from . import clutter
from .scribe import SIDE, Hand, Leaf, write


@dataclass(frozen=True)
class Frame:
    """A block's own bent coordinates, with the origin in its middle."""

    matrix: np.ndarray
    wave: float = 0
    period: float = 1
    phase: float = 0
    curvature: float = 0

    def place(self, points: np.ndarray) -> np.ndarray:
        """From the block to the page."""
        x, y = np.asarray(points, float).T
        y = y + self.wave * np.sin(x / self.period + self.phase + y / (4 * self.period))
        if self.curvature:
            radius = 1 / self.curvature
            x, y = (radius - y) * np.sin(x / radius), radius - (radius - y) * np.cos(x / radius)
        return apply(self.matrix, np.column_stack([x, y]))

    def path(self, start: tuple[float, float], end: tuple[float, float]) -> np.ndarray:
        """A straight stretch of the block, on the page."""
        return self.place(np.linspace(start, end, int(math.dist(start, end) / 8) + 2))


def _frame(draw: random.Random, centre: tuple[float, float], angle: float, bent: float) -> Frame:
    period = draw.uniform(80, 300)
    return Frame(shift(*centre) @ rotation(angle), period * draw.uniform(0, 0.25) * (draw.random() < bent), period,
                 draw.uniform(0, 6.3))


def _row(draw: random.Random, frame: Frame, hand: Hand, left: float, right: float, y: float) -> np.ndarray:
    x = np.linspace(left, right, int((right - left) / 6) + 2)
    wander = 0.08 * np.sin(x / (hand.size * draw.uniform(2, 6)) + draw.uniform(0, 6.3)) + draw.gauss(0, 0.05)
    wander += draw.gauss(0, 0.12) * np.linspace(-1, 1, len(x))
    wander -= (draw.random() < 0.2) * draw.uniform(0, 0.6) * np.exp((left - x) / (2 * hand.size))
    return frame.place(np.column_stack([x, y + hand.unrest * hand.size * wander]))


def _column(leaf: Leaf, marks: np.ndarray, draw: random.Random, frame: Frame, hand: Hand, spacing: float,
            box: tuple[float, float, float, float], halves: float) -> None:
    left, top, right, bottom = box
    middle, y = (left + right) / 2, top + 1.2 * hand.size
    ruling = draw.choices([None, 0.1, 0.35], [16, 1, 5 if spacing > 2.2 * hand.size else 0])[0]
    thickness = draw.choice([0, 1, 1]) * draw.uniform(0.4, 1) * max(0, spacing - 2.1 * hand.size)
    while y < bottom - 0.4 * hand.size:
        luck, span = draw.random(), (right - left) / 2
        if luck < 0.04:
            title = replace(Hand.random(draw, hand.size * draw.uniform(1, 2), not hand.unrest), gap=0.2)
            y += 1.3 * (title.size - hand.size)
            span *= draw.uniform(0.2, 0.9)
            write(leaf, draw, title, _row(draw, frame, title, middle - span, middle + span, y))
            y += 0.8 * (title.size - hand.size)
        elif luck < 0.07:
            span *= draw.uniform(0.2, 1)
            clutter.band(marks, draw, frame.path((middle - span, y), (middle + span, y)), hand.size)
        elif luck > 0.09:
            start = left + (draw.random() < 0.12) * draw.uniform(0, 1.8 * span)
            parts = [(middle + halves / 2, right), (left, middle - halves / 2)] if halves else [(start, right)]
            for a, b in parts:
                if b - a > hand.size:
                    write(leaf, draw, hand, _row(draw, frame, hand, a, b + draw.gauss(0, hand.unrest * 2), y))
        if ruling == 0.35 and thickness:
            at = y + (spacing - 0.6 * hand.size) / 2
            clutter.rules(marks, draw, frame.path((left, at), (right, at)), thickness)
        elif ruling:
            at = y + ruling * spacing
            clutter.rule(marks, frame.path((left, at), (right, at)), 1 + (ruling > 0.2), 90 + int(400 * ruling))
        y += spacing


def _main_text(leaf: Leaf, marks: np.ndarray, draw: random.Random, size: float, angle: float, printed: bool) -> None:
    hand = Hand.random(draw, size, printed)
    spacing = size * (draw.uniform(1.15, 2.2) if draw.random() < 0.6 else draw.uniform(2.2, 4.2))
    spacing += size * 0.3 * (printed or hand.style == "vowels")
    width, height = draw.uniform(350, 1100), draw.uniform(300, 1100)
    frame = _frame(draw, (draw.gauss(SIDE / 2, 130), draw.gauss(SIDE / 2, 130)), angle, 0.35)
    count = draw.choices([1, 2, 3], [6, 3, 1])[0] if width > 22 * size else 1
    ruled = draw.random() < 0.35
    gutter = size * (draw.uniform(0.7, 2.5) if ruled else draw.uniform(1.6, 4) + max(0, hand.gap))
    halves = gutter if count == 1 and width > 16 * size and draw.random() < 0.2 else 0
    edges = np.linspace(-width / 2, width / 2 + gutter, count + 1)
    for left, right in zip(edges, edges[1:] - gutter, strict=False):
        top = -height / 2 + draw.choice([0, 0, draw.uniform(0, spacing)])
        _column(leaf, marks, draw, frame, hand, spacing, (left, top, right, height / 2), halves)
    leaf.claim(0, max(draw.uniform(1, 2.2), draw.choice([0.4, 0.6, 0.6, 0.6]) * spacing / size))
    if ruled:
        for x in [*(edges[1:-1] - gutter / 2), *([0] if halves else [])]:
            for side in [0.0] if draw.random() < 0.5 else [-0.25, 0.25]:
                path = frame.path((x + side * gutter, -height / 2), (x + side * gutter, height / 2))
                clutter.rule(marks, path, draw.randint(1, 3), draw.randint(120, 255))
        pad = size * draw.uniform(0, 1)
        for _ in range(draw.randint(1, 4)):
            x, y = width / 2 + pad, height / 2 + pad
            corners = [(-x, -y), (x, -y), (x, y), (-x, y), (-x, -y)]
            path = np.vstack([frame.path(a, b) for a, b in zip(corners, corners[1:], strict=False)])
            if pad > size and draw.random() < 0.5:
                clutter.band(marks, draw, path, size * 0.8)
            elif pad > 0.6 * size and draw.random() < 0.5:
                clutter.rules(marks, draw, path, size * draw.uniform(0.3, 1.1))
            else:
                clutter.rule(marks, path, draw.choice([1, 2, 2, 3, 5, 9]), draw.randint(90, 255))
            cv2.polylines(leaf.taken, [path.astype(np.int32)], False, 1, int(2 * size))
            pad += size * draw.uniform(0.2, 1)


def _note(leaf: Leaf, draw: random.Random, size: float, angle: float, printed: bool) -> None:
    spots = [(draw.uniform(0, SIDE), draw.uniform(0, SIDE)) for _ in range(12)]
    spot = next((spot for spot in spots if leaf.is_free(*spot)), None)
    if spot is None:
        return
    hand = Hand.random(draw, size, printed)
    angle += draw.choice([draw.uniform(0, 360), draw.gauss(-40, 15), draw.gauss(-40, 15), draw.gauss(0, 4),
                          draw.choice([90, 180, 270]) + draw.gauss(0, 6)])
    frame, first = _frame(draw, spot, angle, 0.3), len(leaf.lines)
    kind = draw.choices(["block", "word", "number"], [7, 4, 1])[0]
    if kind == "block":
        rows, span = draw.choice([1, 2, 3, 4, 6, 9, 14]), size * math.exp(draw.uniform(0.9, 3))
        spacing, lean = size * draw.uniform(1.25, 2.4), draw.choice([0, 0, draw.uniform(-1.2, 1.2)])
        if draw.random() < 0.25:
            frame = replace(frame, curvature=draw.choice([-1, 1]) / (rows * spacing / 2 + span * draw.uniform(0.8, 4)))
        for y in (np.arange(rows) - (rows - 1) / 2) * spacing:
            left, right = (lean * y + side * span + draw.gauss(0, 0.3 * size) for side in (-1, 1))
            write(leaf, draw, hand, _row(draw, frame, hand, left, right, y))
    else:
        hand = replace(hand, size=size * draw.uniform(1, 1.5), style="digits" if kind == "number" else hand.style)
        write(leaf, draw, hand, frame.path((-4 * size, 0), (4 * size, 0)), draw.randint(1, 1 + (kind == "word")))
    leaf.claim(first, draw.uniform(0.9, 1.7))


def compose(draw: random.Random) -> tuple[Leaf, np.ndarray]:
    """A page's writing, and the ink on it that is not writing."""
    leaf, marks = Leaf(), np.zeros((SIDE, SIDE), np.uint8)
    size = 2 * (math.exp(draw.gauss(math.log(9.5), 0.25)) if draw.random() < 0.75 else 4 * 7 ** draw.random())
    angle = draw.choices([draw.gauss(0, 2), draw.gauss(0, 12), draw.uniform(0, 360)], [5, 2, 2])[0]
    printed, kind = draw.random() < 0.22, draw.choices(["text", "notes", "blank"], [15, 3.5, 0.8])[0]
    if kind == "text":
        _main_text(leaf, marks, draw, size, angle, printed)
    for _ in range(draw.choice([0, 1, 2, 3, 5]) + 5 * (kind == "blank")):
        clutter.figure(leaf, marks, draw, size)
    for _ in range({"text": draw.choice([0, 1, 3, 6, 10]), "notes": draw.randint(6, 22), "blank": 0}[kind]):
        _note(leaf, draw, max(9, size * draw.uniform(0.55, 1.1 if kind == "text" else 1.3)), angle, printed)
    return leaf, marks
