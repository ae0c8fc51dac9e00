"""Writes a plan onto a leaf, and scans it."""
from dataclasses import replace

import cv2
import numpy as np

from ...geometry import curves, polygons
from ...geometry.records import Points
from ..example import FIGURE, NUMBER, RULE, UNKNOWN, Example, TrueLine
from . import clutter
from .pictures import picture
from .plan import DISPLAY, NOTE, Dice, Item, Plan
from .scan import roughen, scan
from .scribe import Hand, Leaf, write
from .surround import surround


def _faces(plan: Plan, dice: Dice) -> list[Hand]:
    body = Hand.random(dice, 1, plan.printed, plan.latin)
    body = replace(body, weight=min(body.weight, 2)) if plan.printed else body
    display = replace(Hand.random(dice, 1, plan.printed, plan.latin), gap=dice.uniform(0.15, 0.6))
    note = Hand.random(dice, 1, False, plan.latin) if plan.printed or dice.chance(0.6) else body
    return [body, display, replace(note, gap=min(note.gap, 0.4)), Hand.random(dice, 1, True, not plan.latin)]


def _hand(faces: list[Hand], item: Item, unit: float, printed: bool, dice: Dice) -> Hand:
    hand = faces[item.face]
    weight = min(4, max(hand.weight, faces[0].weight) + dice.randint(1, 3)) if item.bold else hand.weight
    pale = not printed and item.face in (DISPLAY, NOTE) and dice.chance(0.25)
    return replace(hand, size=unit * item.size, weight=weight, tone=dice.uniform(0.35, 0.8) if pale else hand.tone)


def _paste(marks: np.ndarray, patch: np.ndarray, corners: Points) -> None:
    (x0, y0), (x1, y1) = np.clip([corners.min(0), corners.max(0)], 0, marks.shape[::-1]).astype(int)
    if x1 > x0 and y1 > y0:
        source = np.array([[0, 0], [patch.shape[1], 0], patch.shape[::-1]], np.float32)
        matrix = cv2.getAffineTransform(source, np.float32(corners[:3] - (x0, y0)))
        window = marks[y0:y1, x0:x1]
        np.maximum(window, cv2.warpAffine(patch, matrix, (x1 - x0, y1 - y0)), out=window)


def _draw_marks(plan: Plan, dice: Dice, unit: float, kinds: np.ndarray) -> tuple[np.ndarray, list[Points]]:
    """The ink that is not writing, and the outlines of the pictures in it. Their kinds go into `kinds`."""
    marks, pictures = np.zeros_like(kinds), []
    pen, tone = dice.choice([1, 1, 2, 2, 3, 3, 4, 6]), min(255, dice.randint(150 if plan.printed else 90, 290))
    for mark in plan.marks:
        path = mark.path * unit
        if mark.kind in ("band", "border"):
            alone = np.zeros_like(marks)
            clutter.band(alone, dice, curves.resample(path, 8), unit * mark.size)
            np.maximum(marks, alone, out=marks)
            if mark.kind == "band" and alone.any():
                x, y, width, height = cv2.boundingRect(alone)
                pictures.append(polygons.rectangle(x, y, x + width, y + height))
        elif mark.is_picture:
            width, height = np.hypot(*np.diff(path[:3], axis=0).T)
            _paste(marks, picture(mark.kind, dice, (int(height), int(width)), unit), path)
            pictures.append(path)
        elif mark.kind == "stars":
            row = clutter.stars(dice, 32, dice.choice([3, 3, 3, 4, 5]))
            half = min(np.ptp(path[:, 0]) / row.shape[1], unit / 32) * np.array(row.shape[::-1]) / 2
            _paste(marks, row, polygons.rectangle(*path.mean(0) - half, *path.mean(0) + half))
        elif mark.kind == "leaders":
            clutter.leaders(marks, dice, path, unit)
        else:
            if mark.kind == "bundle":
                clutter.rules(marks, dice, curves.resample(path, 8), unit * mark.size)
            else:
                for side in (-2.5, 2.5) if mark.kind == "double" else (0,):
                    clutter.rule(marks, path + (0, side), min(pen, 2) if side else pen, tone)
            thickness = {"bundle": 7 + int(unit * mark.size), "double": 11}.get(mark.kind, 7)
            cv2.polylines(kinds, [path.astype(np.int32)], False, RULE, thickness)
    for outline in pictures:
        cv2.fillPoly(kinds, [outline.astype(np.int32)], FIGURE)
    for _ in range(dice.choice([0, 0, 0, 0, 0, 0, 1, 2] if plan.printed else [0, 0, 1, 2, 4])):
        clutter.blemish(marks, dice, unit)
    return marks, pictures


def _mirrored(plan: Plan) -> Plan:
    """The plan for a script that starts on the left."""
    def flip(points: Points) -> Points:
        return (points * (-1, 1) + (plan.width, 0))[::-1]

    return replace(plan, items=[replace(item, curve=flip(item.curve)) for item in plan.items],
                   marks=[replace(mark, path=flip(mark.path)[::-1] if mark.is_picture else flip(mark.path))
                          for mark in plan.marks])


def paint(plan: Plan, dice: Dice, size: float | None = None) -> Example:
    """The bare leaf, with an alef of `size` pixels; by default about what the line network likes."""
    plan = _mirrored(plan) if plan.latin else plan
    smallest = min((item.size for item in plan.items), default=1)
    unit = 2 * (size or max(9.5, 5.5 / smallest) * dice.uniform(0.9, 1.1))  # drawn at twice the size
    leaf = Leaf((2 * int(plan.height * unit / 2), 2 * int(plan.width * unit / 2)))
    faces, lines = _faces(plan, dice), []
    for item in plan.items:
        curve = write(leaf, dice, _hand(faces, item, unit, plan.printed, dice), item.curve * unit, item.form)
        lines.append(TrueLine(curve / 2 - 0.25, unit * item.size / 2, item.role, item.structure, item.opens, item.leaf))
    if dice.chance(0.3 if plan.printed else 0.85):
        roughen(leaf, dice, unit)
    kinds = np.zeros_like(leaf.ink)
    marks, pictures = _draw_marks(plan, dice, unit, kinds)
    square = np.ones((3, 3), np.uint8)
    kinds[cv2.dilate(leaf.numbers.view(np.uint8), square, iterations=3) > 0] = NUMBER
    gray = scan(leaf, marks, dice, 0.5 if plan.printed else 1)
    owner = cv2.dilate(leaf.owner, square[1:, 1:], anchor=(0, 0))[::2, ::2].copy()
    return Example(gray, owner, kinds[::2, ::2].copy(), lines, [outline / 2 for outline in pictures],
                   polygons.rectangle(0, 0, *gray.shape[::-1]), not plan.latin, rendered=True)


def on_scanner(leaf: Example, dice: Dice) -> Example:
    """The leaf with what lies round it."""
    gray, foreign, corner = surround(leaf.gray, dice, any(line.leaf for line in leaf.lines))
    owner, kinds = np.zeros(gray.shape, np.uint16), foreign * np.uint8(UNKNOWN)
    window = np.s_[corner[1]:corner[1] + len(leaf.gray), corner[0]:corner[0] + leaf.gray.shape[1]]
    owner[window], kinds[window] = leaf.owner * ~foreign[window], np.maximum(kinds[window], leaf.kinds)
    return replace(leaf, gray=gray, owner=owner, kinds=kinds, pictures=[outline + corner for outline in leaf.pictures],
                   lines=[replace(line, curve=line.curve + corner) for line in leaf.lines],
                   border=polygons.rectangle(0, 0, *leaf.gray.shape[::-1]) + corner)
