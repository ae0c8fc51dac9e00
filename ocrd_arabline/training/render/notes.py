"""Handwritten notes at any angle, in whatever room a page has left."""
import math

import cv2
import numpy as np

from ...geometry import curves
from ...geometry.affine import apply, rotation, shift
from ...geometry.records import Points
from .plan import NOTE, Dice, Item, Plan

_CELLS = 4  # to an alef


class Margins:
    """A page, and which parts of it are taken."""

    def __init__(self, plan: Plan, dice: Dice) -> None:
        self.plan, self.dice = plan, dice
        self.taken = np.ones((int(plan.height * _CELLS) + 1, int(plan.width * _CELLS) + 1), np.uint8)
        self.taken[_CELLS:-_CELLS // 2, _CELLS // 2:-_CELLS // 2] = 0
        main = [item.curve for item in plan.items if item.role in ("paragraph", "heading", "footnote")]
        self.block = np.array([np.vstack(main).min(0), np.vstack(main).max(0)]) if main else None
        self.room = dice.spread(0.1, 1.5)
        self._claim(plan.items, self.room)
        if self.block is not None:
            cv2.rectangle(self.taken, *(self.block * _CELLS).astype(int).tolist(), 1, -1)
        for mark in plan.marks:
            path = [(mark.path * _CELLS).astype(np.int32)]
            cv2.polylines(self.taken, path, False, 1, int(1.5 * _CELLS))
            if mark.is_picture:
                cv2.fillPoly(self.taken, path, 1)

    def _claim(self, items: list[Item], room: float) -> None:
        for item in items:
            middle = item.curve - 0.3 * item.size * curves.normals(item.curve)
            cv2.polylines(self.taken, [(middle * _CELLS).astype(np.int32)], False, 1,
                          max(1, int(2 * _CELLS * (0.55 * item.size + room))))

    def _free(self, points: Points) -> np.ndarray:
        x, y = np.clip(points * _CELLS, 0, np.array(self.taken.shape[::-1]) - 1).astype(int).T
        return self.taken[y, x] == 0

    def spot(self) -> np.ndarray | None:
        """A free point."""
        spots = self.dice.arrays().uniform(0, (self.plan.width, self.plan.height), (30, 2))
        return next(iter(spots[self._free(spots)]), None)

    def _write(self, rows: list[Points], size: float, form: str = "words") -> None:
        items: list[Item] = []
        for row in rows:
            row = curves.resample(row, 0.35)
            free = self._free(row - 0.3 * size * curves.normals(row))
            runs = np.flatnonzero(np.diff(free, prepend=False, append=False)).reshape(-1, 2)
            if len(runs) and np.diff(runs).max() * 0.35 > (0.7 if form == "number" else 1.5) * size:
                curve = curves.resample(row[slice(*runs[np.diff(runs).argmax()])], 1)
                items.append(Item(curve, size, "marginalia", form, NOTE, opens=not items))
        self._claim(items, size * self.dice.uniform(0.45, 1.2))
        self.plan.items += items

    def note(self, size: float, large: bool = False, beside: bool = False) -> None:
        """A block of parallel lines, straight or bent, or a single word or number; perhaps right `beside` the text."""
        dice = self.dice
        if (spot := self.spot()) is None:
            return
        angle = dice.choice([dice.uniform(0, 360), dice.gauss(-40, 15), dice.gauss(-40, 15), dice.gauss(0, 4),
                             dice.gauss(0, 8), dice.choice([90, 180, 270, 270]) + dice.gauss(0, 5)])
        if beside and self.block is not None:
            side = dice.randrange(2)
            x = self.block[side, 0] + (2 * side - 1) * dice.uniform(1, 3)
            spot = np.array([x, dice.uniform(*self.block[:, 1])])
            angle = dice.choice([dice.gauss(0, 5), dice.gauss(-20, 12), dice.choice([90, 270])])
        kind = "block" if large else dice.pick(block=6, word=4, number=0.7)
        count = 1 if kind != "block" else dice.randint(5, 24) if large else dice.choice([1, 2, 3, 4, 6, 9, 14])
        half = size * {"block": dice.spread(5 if large else 2.5, 22), "word": dice.uniform(0.9, 2.5),
                       "number": dice.uniform(0.5, 1)}[kind]
        spacing, lean = size * dice.uniform(1.2, 2.3), dice.choice([0, 0, dice.uniform(-1.2, 1.2)])
        radius = dice.choice([-1, 1]) * (count * spacing / 2 + half * dice.uniform(1, 5)) * dice.choice([1, 9, 99, 99])
        rows = []
        for y in (np.arange(count) - (count - 1) / 2) * spacing:
            x = np.linspace(-half, half, 12) + lean * y + dice.gauss(0, 0.3 * size)
            bent = np.column_stack([(radius - y) * np.sin(x / radius), radius - (radius - y) * np.cos(x / radius)])
            rows.append(apply(shift(*spot) @ rotation(angle), bent))
        self._write(rows, size, "number" if kind == "number" else "words")

    def wrap(self, size: float) -> None:
        """A commentary that runs along one side of the text, and perhaps on round a corner."""
        dice = self.dice
        if self.block is None:
            return
        round_ = min(dice.uniform(1, 5), np.ptp(self.block, axis=0).min() / 2)
        (x0, y0), (x1, y1) = self.block + [[round_, round_ - 0.8], [-round_, -round_]]
        side, sides, inwards = dice.randrange(4), dice.choice([1, 1, 2]), dice.chance(0.5)
        corners = np.roll([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], -side, 0)
        spacing, rows = size * dice.uniform(1.2, 2), []
        before, after = dice.uniform(-8, 8), dice.uniform(-8, 8)
        for row in range(dice.randint(3, 12)):
            reach = round_ + 1 + self.room + row * spacing
            turns = [np.array([side - 1.0]) * math.pi / 2,
                     *((side + k + np.linspace(-1, 0, 7)) * math.pi / 2 for k in range(sides - 1)),
                     np.array([side + sides - 2.0]) * math.pi / 2]
            path = np.vstack([corner + reach * np.column_stack([np.cos(turn), np.sin(turn)])
                              for corner, turn in zip(corners, turns, strict=False)])
            path = curves.resample(curves.extend(path, before, after), 1)
            path = path[max(0, int(-before)):len(path) - max(0, int(-after))]
            if len(path) > 3:
                rows.append(path[::-1] if inwards else path)
        self._write(rows, size)

    def stamp(self) -> None:
        """An owner's seal."""
        if (spot := self.spot()) is not None:
            half = self.dice.uniform(1.6, 4.5) * np.array([self.dice.uniform(1, 1.4), 1])
            if self._free(spot + 0.7 * half * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])).all():
                self.plan.picture("stamp", *spot - half, *spot + half)
                cv2.circle(self.taken, (spot * _CELLS).astype(int).tolist(), int((half[0] + 0.5) * _CELLS), 1, -1)


def annotate(plan: Plan, dice: Dice, amount: str) -> None:
    """Add stamps, and `none`, `some` or a `full` commentary of notes."""
    stamps = dice.choice([0] * (12 if plan.printed else 4) + [1, 1, 2])
    if amount == "none" and not stamps:
        return
    margins, usual = Margins(plan, dice), dice.uniform(0.42, 0.95)
    for _ in range(stamps):
        margins.stamp()
    if amount == "full":
        for _ in range(dice.choice([0, 1, 2, 3])):
            margins.wrap(usual * dice.uniform(0.9, 1.1))
        for _ in range(dice.randint(4, 14)):
            margins.note(usual * dice.uniform(0.9, 1.15), large=True)
    for _ in range(dice.choice([1, 1, 2, 3, 6]) * (amount != "none")):
        margins.note(usual * dice.uniform(0.9, 1.25))
    for _ in range(dice.choice([0, 1, 3]) * (amount != "none")):
        margins.note(usual * dice.uniform(0.8, 1.1), beside=True)
