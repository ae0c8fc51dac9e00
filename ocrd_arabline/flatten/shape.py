"""From a page's record and its scan to the surface that flattens it, in pixels."""
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry import affine, curves, polygons
from ..geometry.records import Image, Page, Points
from ..imaging.scale import shrink
from . import rules
from .guides import Guides, Row, baseline_rows
from .leaves import find_shape
from .mesh import Surface
from .settle import settled

_CAMERA = 0.85
"""The usual focal length of a phone, in long sides of its picture."""
_AROUND = 4
"""Alefs round the writing within which a rule belongs to the leaf, and not to the scanner."""
_SLIGHT = 0.8
"""Degrees by which a frame that lies square may be off."""
_UNSEEN_SKEW = 0.15
"""A page is not resampled for a skew that lifts the end of a line by fewer alefs."""
_UNRULY = 1.5
"""Lines whose directions differ by more degrees, such as owners' notes, do not tell how their leaf lies."""
_LARGEST_SEARCH = 3000
"""Pixels a side of the image on which rules are sought. Only writing too small to read would need more."""


def find_surface(page: Page, gray: Image, aspect: float, alef: float, warp: bool = True) -> tuple[Surface, bool]:
    """The map from the flat page to the scan, and whether it does more than turn. `alef` is in pixels."""
    squared = np.diag([max(1, 1 / aspect), max(1, aspect), 1])

    def turned_by(angle: float) -> np.ndarray:
        return np.diag([1 / alef, 1 / alef, 1]) @ affine.rotation(angle) @ squared

    angle = page.angle or 0.0
    square = angle - affine.wrap(angle, 90)
    if abs(angle - square) > _SLIGHT and page.lines and _is_framed(page, gray, turned_by(square)):
        angle, warp = square, False
    to_upright = turned_by(angle)

    def upright(points: Points) -> Points:
        return affine.apply(to_upright, points)

    guides = Guides(tuple(baseline_rows([region.mapped(upright) for region in page.regions])))
    shape: Surface | float = 0.0
    if guides.rows and warp and (view := _View.of(gray, to_upright, guides.box)):
        level, posts = view.rules()
        guides = Guides((*guides.rows, *(Row(rule, None) for rule in level)), tuple(posts),
                        tuple(view.settled(guides.baselines)))
        shape = find_shape(guides, None if page.fold is None else upright(page.fold), _CAMERA * max(gray.shape) / alef)
    if callable(shape):
        surface, to_scan = shape, np.linalg.inv(to_upright)
        return lambda points: affine.apply(to_scan, surface(points / alef)), True
    angle -= float(np.degrees(np.arctan(shape)))
    longest = max((len(row.points) for row in guides.rows), default=min(gray.shape) / alef)
    skew = affine.wrap(angle, 90)
    headings = [curves.heading(baseline) for baseline in guides.baselines]
    unruly = len(headings) > 1 and _spread(headings) > max(_UNRULY, abs(skew) / 3)
    if unruly or abs(np.radians(skew)) * longest < _UNSEEN_SKEW:
        angle -= skew
    turn = np.linalg.inv(affine.rotation(angle) @ squared).round(12)
    return lambda points: affine.apply(turn, points), False


def _spread(headings: list[float]) -> float:
    """Their standard deviation, as the middle half of them tells it."""
    return float(np.ptp(np.quantile(headings, (0.25, 0.75)))) / 1.35


def _is_framed(page: Page, gray: Image, to_square: np.ndarray) -> bool:
    """Whether the writing has a frame that lies square on the scan. Lines at a slant in it are meant to be so."""
    points = affine.apply(to_square, np.vstack([line.polygon for line in page.lines]))
    if not len(points) or not (view := _View.of(gray, to_square, np.array([points.min(0), points.max(0)]))):
        return False
    level, posts = view.rules()
    counts = [sum(min(sides := np.ptp(rule, axis=0)) < np.radians(_SLIGHT) * max(sides) for rule in found)
              for found in (level, posts)]
    return min(counts) > 0 and sum(counts) > max(2, (len(level) + len(posts)) / 2)


@dataclass(frozen=True, eq=False)
class _View:
    """The writing and its surroundings, upright and reduced. It takes and gives points in alefs."""

    image: Image
    corner: np.ndarray
    shown: Points
    """The outline of the scan, in the image's pixels."""

    @staticmethod
    def of(gray: Image, to_upright: np.ndarray, box: Points) -> "_View | None":
        """That of a box of the upright page, unless it would be too large."""
        low, high = box + [[-_AROUND], [_AROUND]]
        size = np.ceil((high - low) * rules.ALEF).astype(int)
        if size.max() > _LARGEST_SEARCH:
            return None
        to_view = np.diag([rules.ALEF, rules.ALEF, 1]) @ affine.shift(*-low) @ to_upright
        small = shrink(gray, min(1.0, float(np.sqrt(np.linalg.det(to_view)))))
        across, down = np.divide(gray.shape, small.shape)[::-1]
        from_small = affine.shift(-0.5, -0.5) @ np.diag([across, down, 1]) @ affine.shift(0.5, 0.5)
        image = cv2.warpAffine(small, (to_view @ from_small)[:2], size.tolist(), borderMode=cv2.BORDER_REPLICATE)
        return _View(image, low, affine.apply(to_view, polygons.rectangle(0, 0, *gray.shape[::-1])))

    def rules(self) -> list[list[Points]]:
        """The level rules and the upright ones, but not what is smeared out from the scan's edge."""
        shown = self.shown.astype(np.float32)
        return [[rule / rules.ALEF + self.corner for rule in find(self.image)
                 if min(cv2.pointPolygonTest(shown, end.tolist(), True) for end in rule[[0, -1]]) > 2]
                for find in (rules.level_rules, rules.upright_rules)]

    def settled(self, baselines: list[Points]) -> list[Points]:
        """The baselines, point by point on the ink."""
        rows = settled(self.image, [(baseline - self.corner) * rules.ALEF for baseline in baselines])
        return [row / rules.ALEF + self.corner for row in rows]
