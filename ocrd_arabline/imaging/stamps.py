"""Take coloured stamps off the black text that they lie over.

A stamp is told by its rim: a coloured ellipse or rectangle that black writing runs across. Red words, vowel marks and
gold have no such rim, and the writing keeps within a red frame or diagram.
"""
import cv2
import numpy as np

from ..geometry.records import Image, Mask
from .frames import paper_colour

_SIDE = 900
"""The longer side of the copy on which stamps are sought. Sizes in pixels are those of that copy."""
_SMALLEST, _LARGEST = 0.06, 0.6
"""A stamp's sides, in longer sides of the page."""
_TINT, _PURITY = 0.13, 0.5
"""Coloured ink takes this much more of one colour's light than of another's, and that is such a share of the most."""
_BLACK = 0.35
"""Black ink takes at least this share of every colour, also in the thin strokes of the copy."""
_CLOSED = 0.7
"""The share of a rim that must be inked."""
_TRUE = 0.06
"""The share of its area by which a rim may depart from an ellipse or a rectangle."""
_FRAME = 0.12
"""A rectangle round a larger share of the page is taken for a frame."""
_ALONE = 0.05
"""The most colour just outside a rim. A part of a painting or diagram has more."""
_CROSSINGS = 6
_MOSTLY_PAPER = 0.5
"""A painted medallion has less bare paper than this."""
_GHOST = 0.25
"""The optical density that an uneven stamp may leave once its colour is taken out."""


def without_stamps(image: Image) -> Image:
    """An RGB image with paper in place of such stamps, and the text under them whole. Without any, the image itself."""
    if image.ndim == 2 or min(image.shape[:2]) < _SMALLEST * max(image.shape[:2]):
        return image
    factor = min(1.0, _SIDE / max(image.shape[:2]))
    small = cv2.resize(image, None, fx=factor, fy=factor)
    paper = np.maximum(paper_colour(small), 1)
    coloured, black = _inks(small, paper)
    rims = _rims(coloured, black)
    image = image.copy() if rims else image
    for rim in rims:
        outline = ((rim + 0.5) / factor).astype(np.int32)
        margin = round(3 / factor)
        left, top, width, height = cv2.boundingRect(outline)
        left, top = max(0, left - margin), max(0, top - margin)
        part = image[top:top + height + 2 * margin, left:left + width + 2 * margin]
        inside = cv2.fillPoly(np.zeros(part.shape[:2], np.uint8), [outline - (left, top)], 1)
        on_rim = cv2.polylines(np.zeros_like(inside), [outline - (left, top)], True, 1, 2 * margin)
        _lift(part, (inside | on_rim).view(bool), on_rim.view(bool), margin)
    return image


def _inks(image: Image, paper: np.ndarray) -> tuple[Mask, Mask]:
    """The coloured ink, and the black."""
    red, green, blue = (cv2.convertScaleAbs(plane, alpha=255 / float(tone))
                        for plane, tone in zip(cv2.split(image), paper, strict=True))
    lightest, darkest = cv2.max(cv2.max(red, green), blue), cv2.min(cv2.min(red, green), blue)
    tint = lightest - darkest
    coloured = (tint > _TINT * 255) & (tint > cv2.convertScaleAbs(~darkest, alpha=_PURITY))
    return coloured, (lightest < round((1 - _BLACK) * 255)) & ~coloured


def _rims(coloured: Mask, black: Mask) -> list[np.ndarray]:
    """The convex outlines of the stamps."""
    if np.count_nonzero(coloured) < _SMALLEST * max(coloured.shape):
        return []
    joined = cv2.morphologyEx(coloured.view(np.uint8), cv2.MORPH_CLOSE, np.ones((7, 7), np.uint8))
    # The text hides the rim wherever it crosses it.
    joined |= cv2.dilate(joined, np.ones((7, 7), np.uint8)) & black
    contours = cv2.findContours(joined, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
    rims: list[np.ndarray] = []
    for contour in sorted((one for one in contours if len(one) > 20), key=lambda one: -max(cv2.boundingRect(one)[2:])):
        sides = np.divide(cv2.boundingRect(contour)[2:], max(coloured.shape))
        if sides.min() < _SMALLEST or sides.max() > _LARGEST:
            continue
        hull = cv2.convexHull(contour)[:, 0]
        known = any(cv2.pointPolygonTest(rim, hull.mean(0).tolist(), False) > 0 for rim in rims)
        if not known and _is_regular(hull, coloured.size) and _is_stamp(hull, coloured, black):
            rims.append(hull)
    return rims


def _is_regular(hull: np.ndarray, page: int) -> bool:
    """Whether an outline is an ellipse, or a rectangle too small to be the frame of a `page` of so many pixels."""
    area = cv2.contourArea(hull)
    if area > (1 - _TRUE) * np.prod(cv2.minAreaRect(hull)[1]):
        return area < _FRAME * page
    return len(hull) > 8 and abs(np.pi / 4 * np.prod(cv2.fitEllipse(hull)[1]) - area) < _TRUE * area


def _is_stamp(hull: np.ndarray, coloured: Mask, black: Mask) -> bool:
    """Whether an outline is a coloured rim round mostly bare paper, and black writing goes on across it."""
    left, top = np.maximum(hull.min(0) - 8, 0)
    right, bottom = hull.max(0) + 9
    coloured, black, hull = coloured[top:bottom, left:right], black[top:bottom, left:right], hull - (left, top)
    inside = cv2.fillPoly(np.zeros(black.shape, np.uint8), [hull], 1)
    if (coloured | black)[inside.view(bool)].mean() > 1 - _MOSTLY_PAPER:
        return False
    edge = cv2.polylines(np.zeros_like(inside), [hull], True, 1).view(bool)
    if cv2.dilate(coloured.view(np.uint8), np.ones((9, 9), np.uint8))[edge].mean() < _CLOSED:
        return False
    near, far = (cv2.dilate(inside, np.ones((side, side), np.uint8)).view(bool) for side in (7, 17))
    around = far & ~near
    if not around.any() or coloured[around].mean() > _ALONE or black[around].mean() < black[near].mean() / 2:
        return False
    count, words = cv2.connectedComponents(black.view(np.uint8))
    deep = cv2.erode(inside, np.ones((7, 7), np.uint8)).view(bool)
    within, beyond = (np.bincount(words[side], minlength=count)[1:] > 0 for side in (deep, ~inside.view(bool)))
    return bool(np.count_nonzero(within & beyond) >= _CROSSINGS)


def _lift(part: Image, inside: Mask, rim: Mask, margin: int) -> None:
    """Take the rim's colour out of a part of the page. Inks add up in optical density, and black has no tint."""
    paper = np.maximum(paper_colour(part), 1)
    coloured, _ = _inks(part, paper)
    if not (coloured & rim).any():
        return
    density = np.log(paper.astype(np.float32) / np.maximum(part, 8))
    stamp = np.median(density[coloured & rim], axis=0)
    tint, own = density - density.mean(2, keepdims=True), stamp - stamp.mean()
    amount = tint @ own / max(own @ own, 1e-3)
    # Red words under a violet stamp have another hue, and stay.
    alike = amount * np.linalg.norm(own) > 0.8 * np.linalg.norm(tint, axis=2)
    near = cv2.dilate((coloured & alike).view(np.uint8), np.ones((margin | 1,) * 2, np.uint8)).view(bool)
    near &= inside & (alike | ~coloured)
    clearest = int(stamp.argmin())
    left = density[near][:, clearest] - amount[near].clip(0, 1.3) * max(stamp[clearest], 0)
    part[near] = paper * np.exp(-np.minimum(left, 2 * (left - _GHOST)).clip(0))[:, None]
