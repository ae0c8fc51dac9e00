"""Printed photographs, whose rows of dots are more regular than any lines of text."""
import cv2
import numpy as np

from ..geometry.records import Mask, Sheet
from ..imaging.components import components
from .writing import reduced

_FEWEST_DOTS = 300
_GAP = 3.0  # the widest gap between the dots of a screen, in dot diameters
_SIDE = 5  # the least side of a screened patch, in gaps


def screened(ink: Mask) -> Mask:
    """Where dots lie edge to edge in all directions, with the meshes and shadows into which they run together."""
    pieces = components(ink)
    sides = pieces.boxes[:, 2:].max(1, initial=0)
    dots = pieces.areas >= 0.45 * sides**2
    if dots.sum() < _FEWEST_DOTS:
        return np.zeros_like(ink)
    gap = int(_GAP * max(2, np.median(sides[dots]))) | 1
    near, patch = np.ones((gap, gap), np.uint8), np.ones((_SIDE * gap, _SIDE * gap), np.uint8)
    closed = cv2.morphologyEx(pieces.mask(dots | (sides > 2 * _SIDE * gap)).view(np.uint8), cv2.MORPH_CLOSE, near)
    return cv2.dilate(cv2.morphologyEx(closed, cv2.MORPH_OPEN, patch, borderValue=0), patch).view(bool)


def without_screens(sheet: Sheet) -> Sheet:
    """The sheet with no ink in its halftone pictures, which would otherwise pass for tiny writing and set the scale."""
    found = screened(reduced(sheet).ink)
    if not found.any():
        return sheet
    covered = cv2.resize(found.view(np.uint8), sheet.ink.shape[::-1], interpolation=cv2.INTER_NEAREST)
    return Sheet(sheet.gray, sheet.ink & (covered == 0))
