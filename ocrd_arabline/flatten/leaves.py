"""The shape of a leaf, or of the two leaves of a spread, from its guides. Units are alefs, on the upright page."""
from dataclasses import dataclass

import numpy as np

from ..geometry.records import Points
from .curl import Curl, Rows, find_curl, typical
from .guides import Guides
from .mesh import Surface, invert
from .perspective import Plane, find_plane

_FEWEST_LINES, _LEAST_LENGTH, _LEAST_HEIGHT = 4, 50, 5
"""Less writing than this cannot tell the page's shape from the scribe's hand."""
_LEAST_BEND = 0.09
"""A curl that moves hardly any point of a baseline farther than this is not worth the resampling."""
_HAND_BEND = 8
"""Nor is one of fewer scatters of the baselines, since the lines of a scribe all sag alike."""
_STEADY = 0.035
"""Only baselines of less scatter, as in print, can show that the top of a leaf bends otherwise than its foot."""
_ROUGHEST = 0.15
"""Baselines that scatter more once they are settled on the ink are of a script without a firm line."""
_EXPLAINED = 0.72
"""A curl must bring the scatter of the baselines down to this share, which halves its square."""
_RULES_MAY_BEND = 0.03
"""What bends the rules of a page by more than this follows the scribe, not the leaf."""
_GUTTER = 2
"""The least gap between the writing of two leaves."""
_SAME_TURN = 0.25
"""Flat leaves are turned as one if that leaves the ends of their lines within this of level."""


@dataclass(frozen=True, eq=False)
class Leaf:
    """A surface whose origin is seen at `middle`."""

    middle: np.ndarray
    plane: Plane
    curl: Curl | None = None

    def __call__(self, points: Points) -> Points:
        return self.middle + self.plane.seen(self.curl.seen(points) if self.curl else points)

    @property
    def is_flat(self) -> bool:
        """Whether it is only turned."""
        return self.curl is None and self.plane.is_turn


def find_shape(guides: Guides, fold: Points | None, distance: float) -> Surface | float:
    """The page's surface; or, if it is flat or in doubt, only the slope of its lines."""
    if not _is_enough(guides):
        return 0.0
    fold = _gutter(guides) if fold is None else fold
    if fold is not None and abs(fold[1, 1] - fold[0, 1]) > abs(fold[1, 0] - fold[0, 0]):
        line = np.polyfit(fold[:, 1], fold[:, 0], 1)
        left = guides.where(lambda points: points[:, 0] < np.polyval(line, points[:, 1]) + _GUTTER / 2)
        right = guides.where(lambda points: points[:, 0] > np.polyval(line, points[:, 1]) - _GUTTER / 2)
        if _is_enough(left) and _is_enough(right):
            return _spread(left, right, line, distance)
    leaf = _leaf(guides, distance)
    if not leaf.is_flat:
        return leaf
    return -leaf.plane.lean if len(guides.posts) > 1 else leaf.plane.tilt  # a frame is truer than the lines in it


def _is_enough(guides: Guides) -> bool:
    baselines = guides.baselines
    return (len(baselines) >= _FEWEST_LINES and sum(map(len, baselines)) >= _LEAST_LENGTH
            and np.ptp([points[:, 1].mean() for points in baselines]) >= _LEAST_HEIGHT)


def _leaf(guides: Guides, distance: float) -> Leaf:
    middle = guides.box.mean(0)
    guides = guides.mapped(lambda points: points - middle)
    scatter = max(find_curl(Rows(guides.baselines), guides.box, distance)[1], 0.01)
    plane = find_plane(guides, scatter, distance)
    faced = guides.mapped(plane.faced)
    curl, _ = find_curl(Rows([row.points for row in faced.rows]), faced.box, distance, cockled=scatter < _STEADY)
    if not _is_borne_out(curl, faced, scatter):
        return Leaf(middle, plane)
    if faced.settled:
        closer, roughness = find_curl(Rows([*faced.settled, *faced.rules]), faced.box, distance, scatter < _STEADY)
        curl = closer if roughness < _ROUGHEST else curl
    return Leaf(middle, plane, curl)


def _is_borne_out(curl: Curl, guides: Guides, scatter: float) -> bool:
    """Whether a curl is large enough to see, explains most of the baselines' bends, and bends no long rule."""
    baselines = Rows(guides.baselines)
    before = baselines.misses(None)
    if np.quantile(np.abs(before - baselines.misses(curl)), 0.99) < max(_LEAST_BEND, _HAND_BEND * scatter):
        return False
    if scatter > _EXPLAINED * typical(before):
        return False
    if not (long := [rule for rule in guides.rules if np.ptp(rule[:, 0]) > np.ptp(guides.box[:, 0]) / 2]):
        return True
    rules = Rows(long)
    return typical(rules.misses(curl)) < typical(rules.misses(None)) + _RULES_MAY_BEND


def _gutter(guides: Guides) -> Points | None:
    """The middle of a gap that parts all the writing into a left and a right half, if that is wider than high."""
    (left, top), (right, bottom) = guides.box
    if right - left < bottom - top:
        return None
    spans = np.array(sorted((points[0, 0], points[-1, 0]) for points in guides.baselines))
    starts, ends = np.maximum.accumulate(spans[:-1, 1]), spans[1:, 0]
    central = np.abs((starts + ends) / 2 - (left + right) / 2) < (right - left) / 6
    widest = np.argmax((ends - starts) * central)
    if not central[widest] or ends[widest] - starts[widest] < _GUTTER:
        return None
    x = (starts[widest] + ends[widest]) / 2
    return np.array([(x, top), (x, bottom)])


def _spread(left: Guides, right: Guides, fold: np.ndarray, distance: float) -> Surface | float:
    """Both leaves side by side. Between their writing one surface passes into the other, so there is no seam."""
    first, second = _leaf(left, distance), _leaf(right, distance)
    tilts = first.plane.tilt, second.plane.tilt
    if first.is_flat and second.is_flat and np.ptp(tilts) / 2 * np.ptp(left.box[:, 0]) < _SAME_TURN:
        return float(np.mean(tilts))
    y = np.linspace(min(left.box[0, 1], right.box[0, 1]), max(left.box[1, 1], right.box[1, 1]), 9)
    near, far = (invert(leaf, np.column_stack([np.polyval(fold, y), y])) for leaf in (first, second))
    # The leaves are equally high at the fold. If they gape, the wedge between them is squeezed and not doubled.
    scale = np.ptp(far[:, 1]) / np.ptp(near[:, 1])
    apart = far - scale * near
    shift = np.array([apart[:, 0].max(), apart[:, 1].mean()])
    start = invert(first, np.array([points[-1] for points in left.baselines]))[:, 0].max()
    end = (invert(second, np.array([points[0] for points in right.baselines]))[:, 0].min() - shift[0]) / scale
    centre, width = (start + end) / 2, max(_GUTTER, (end - start) / 2)

    def surface(points: Points) -> Points:
        share = ((points[:, :1] - centre) / width + 0.5).clip(0, 1)
        share = share**2 * (3 - 2 * share)
        return (1 - share) * first(points) + share * second(scale * points + shift)

    return surface
