"""What the line network learns from: a turned and scaled crop of a page, and what it should say about it."""
import cv2
import numpy as np

from ..analysis.contrast import darkness, full_ink
from ..geometry import affine, curves
from ..geometry.records import Points
from ..imaging.scale import shrink
from .example import FIGURE, NUMBER, RULE, UNKNOWN, Example
from .render.plan import Dice

SIDE = 208
CELLS = SIDE // 2
PLANES = 16
(HEAT, TEXT, HOME_X, HOME_Y, END, NEAR, COS, SIN, SIZE, IS_NUMBER, IS_RULE, IS_FIGURE,
 KNOWN, NUMBER_KNOWN, RULE_KNOWN, END_KNOWN) = range(PLANES)
"""Truth planes, at half the resolution of the input. analysis/field.py says what they mean; NEAR is where direction
and size count, and the last four are where the others do."""
_CENTRES = np.mgrid[:CELLS, :CELLS][::-1].transpose(1, 2, 0).astype(np.float32) * 2 + 0.5
_SHORTEST = 1.1  # alef heights; a single digit gets a ridge this long
Seen = tuple[int, Points, float]
"""A line's number, its baseline in the crop at steps of a pixel, and its size there."""


class Cropper:
    """Cuts crops from one page, more often where a line is short or ends, and on rules and pictures."""

    def __init__(self, example: Example) -> None:
        self.example = example
        self.size = example.size
        self.full = full_ink(darkness(shrink(example.gray, min(1.0, 9.5 / self.size))))
        self.boxes = np.reshape([(line.curve.min(0), line.curve.max(0)) for line in example.lines], (-1, 2, 2))
        self.long = np.array([False, *(curves.length(line.curve) > 6 * line.size for line in example.lines)])
        self.ruled = 4 * np.argwhere(example.kinds[::4, ::4] == RULE)[:, ::-1]
        self.rarity = [(1 if long else 3) * (1 if line.role in ("paragraph", None) else 2)
                       for long, line in zip(self.long[1:], example.lines, strict=True)]

    def _view(self, dice: Dice) -> np.ndarray:
        """The map from the page into a crop."""
        example, size = self.example, self.size
        spot = np.array([dice.uniform(0.1, 0.9) * side for side in example.gray.shape[::-1]])
        if example.pictures and dice.chance(0.15):
            outline = dice.choice(example.pictures)
            spot = (dice.choice(list(outline)) + outline.mean(0)) / 2
        elif len(self.ruled) and dice.chance(0.15):
            spot = self.ruled[dice.randrange(len(self.ruled))]
        elif example.lines and dice.chance(0.8):
            line = dice.choices(example.lines, self.rarity)[0]
            spot, size = dice.choice([line.curve[0], line.curve[-1], line.curve.mean(0)]), min(size, 1.4 * line.size)
        zoom = 9.5 / size * np.exp(dice.gauss(0, 0.15 if dice.chance(0.85) else 0.45))
        angle = dice.choices([0.0, 90, 180, 270], [9, 1, 1.2, 1])[0]
        if example.rendered and 0.85 < zoom < 1.18 and dice.chance(0.6):  # as sharp as it was scanned
            zoom = 1
        else:
            angle += dice.choices([dice.gauss(0, 1.5), dice.gauss(0, 12), dice.uniform(0, 360)], [7, 1.5, 1])[0]
        squeeze = np.exp(dice.gauss(0, 0.1)) if zoom != 1 else 1
        middle = [round(SIDE * dice.uniform(0.25, 0.75)) for _ in range(2)]
        return (affine.shift(*middle) @ affine.rotation(angle) @ np.diag([zoom * squeeze, zoom, 1])
                @ affine.shift(*-spot.round()))

    def _input(self, view: np.ndarray, dice: Dice) -> np.ndarray:
        times = 2 if abs(np.linalg.det(view)) < 0.6 else 1
        larger = affine.shift(*[times / 2 - 0.5] * 2) @ np.diag([times, times, 1]) @ view
        gray = cv2.warpAffine(self.example.gray, larger[:2], (times * SIDE,) * 2, borderMode=cv2.BORDER_REPLICATE,
                              flags=cv2.INTER_LINEAR if times == 2 else cv2.INTER_CUBIC)
        if times == 2 and dice.chance(0.25):
            gray = dice.choice([cv2.erode, cv2.erode, cv2.dilate])(gray, np.ones((2, 2), np.uint8))
        dark = np.minimum(darkness(shrink(gray, 1 / times)) / self.full, 1.5)
        return dark ** dice.uniform(0.8, 1.25) * dice.uniform(0.75, 1.2)

    def _seen(self, view: np.ndarray) -> list[Seen]:
        corners = affine.apply(np.linalg.inv(view), np.array([[0, 0], [0, 1], [1, 0], [1, 1]]) * (SIDE + 80) - 40)
        near = np.flatnonzero(((self.boxes[:, 1] > corners.min(0)) & (self.boxes[:, 0] < corners.max(0))).all(1))
        seen = []
        for index in near:
            line = self.example.lines[index]
            curve, size = affine.apply(view, line.curve), line.size * float(np.hypot(*view[:2, 1]))
            lacking = max(0.0, _SHORTEST * size - curves.length(curve)) / 2
            seen.append((int(index) + 1, curves.resample(curves.extend(curve, lacking, lacking), 1), size))
        return seen

    def crop(self, dice: Dice) -> tuple[np.ndarray, np.ndarray]:
        """The network's input, and the truth planes."""
        example, view = self.example, self._view(dice)
        to_cells = (np.diag([0.5, 0.5, 1]) @ affine.shift(-0.5, -0.5) @ view)[:2]
        owner, kinds = (cv2.warpAffine(plane, to_cells, (CELLS, CELLS), flags=cv2.INTER_NEAREST, borderValue=outside)
                        for plane, outside in ((example.owner, 0), (example.kinds, UNKNOWN)))
        if example.rendered:
            owner = np.maximum(owner, cv2.warpAffine(example.owner, to_cells + [[0, 0, 0.4]] * 2, (CELLS, CELLS),
                                                     flags=cv2.INTER_NEAREST))
        truth = np.zeros((PLANES, CELLS, CELLS), np.float32)
        if seen := self._seen(view):
            _line_planes(seen, truth)
            _ink_planes(seen, owner, truth)
        truth[IS_NUMBER], truth[IS_RULE], truth[IS_FIGURE] = kinds == NUMBER, kinds == RULE, kinds == FIGURE
        truth[KNOWN] = kinds != UNKNOWN
        if not example.whole:  # people draw one baseline through both halves of a verse
            truth[KNOWN] *= (truth[NEAR] == 0) | (cv2.dilate(truth[TEXT], np.ones((5, 5), np.uint8)) > 0)
        truth[END_KNOWN] = truth[KNOWN] * (1 if example.whole else 0.5)
        truth[NUMBER_KNOWN] = truth[TEXT] * (example.rendered or self.long[owner] | (kinds == NUMBER))
        truth[RULE_KNOWN] = truth[KNOWN] * (example.rendered or (owner > 0) | (kinds == RULE))
        return self._input(view, dice)[None], truth


def _line_planes(seen: list[Seen], truth: np.ndarray) -> None:
    points = np.vstack([curve for _, curve, _ in seen])
    ways = np.vstack([curves.tangents(curve) for _, curve, _ in seen])
    sizes = np.concatenate([np.full(len(curve), size) for _, curve, size in seen])
    to_end = np.concatenate([np.minimum(np.arange(len(curve)), np.arange(len(curve))[::-1]) for _, curve, _ in seen])
    index = np.full((CELLS, CELLS), -1)
    inside = np.flatnonzero(((points >= 0) & (points < SIDE)).all(1))
    if not len(inside):
        return
    inside = inside[np.argsort(-to_end[inside], kind="stable")]
    index[(points[inside, 1] / 2).astype(int), (points[inside, 0] / 2).astype(int)] = inside
    distance, nearest = cv2.distanceTransformWithLabels((index < 0).view(np.uint8), cv2.DIST_L2, 5,
                                                        labelType=cv2.DIST_LABEL_PIXEL)
    near = distance < sizes.max() / 2 + 2
    nearest = index[index >= 0][nearest[near] - 1]
    away, way, size = _CENTRES[near] - points[nearest], ways[nearest], sizes[nearest]
    across, along = away[:, 1] * way[:, 0] - away[:, 0] * way[:, 1], np.abs((away * way).sum(1))
    distance = np.hypot(across, np.maximum(along - 2, 0))
    truth[HEAT][near] = np.exp(-0.5 * (distance / (0.5 + 0.14 * size)) ** 2)
    truth[END][near] = np.exp(-0.5 * (np.hypot(across, along + to_end[nearest]) / (0.5 + 0.28 * size)) ** 2)
    truth[NEAR][near] = distance < 0.5 * size
    truth[COS][near], truth[SIN][near], truth[SIZE][near] = way[:, 0], way[:, 1], np.log(size / 10)


def _ink_planes(seen: list[Seen], owner: np.ndarray, truth: np.ndarray) -> None:
    rows, columns = np.nonzero(owner)
    owners = owner[rows, columns]
    truth[TEXT] = owner > 0
    for number, curve, size in seen:
        y, x = rows[owners == number], columns[owners == number]
        spots, marks = _CENTRES[y, x], curve[::4]
        nearest = ((marks**2).sum(1) - 2 * spots @ marks.T).argmin(1)
        down = curves.normals(curve)[::4][nearest]
        home = down * ((marks[nearest] - spots) * down).sum(1, keepdims=True) / size
        truth[HOME_X, y, x], truth[HOME_Y, y, x] = home.T
