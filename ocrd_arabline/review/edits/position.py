"""Where lines belong in the reading order, judged by where they stand on the page."""
from collections.abc import Sequence

import numpy as np

from ...geometry import affine
from ...geometry.records import Line, Page, Region
from .places import Place

HEAD, MAIN, CAPTION, FOOTNOTE, NOTE, FOOT = range(6)
"""The flows of a page, in the order in which they are read. Each has a reading order of its own."""
_FLOWS = {"header": HEAD, "page-number": HEAD, "caption": CAPTION, "footnote": FOOTNOTE, "endnote": FOOTNOTE,
          "footnote-continued": FOOTNOTE, "marginalia": NOTE, "other": NOTE, "footer": FOOT, "catch-word": FOOT,
          "signature-mark": FOOT}
_NEXT_LINE = 1.0  # in line heights: the lines of a paragraph are closer than this, and blocks are mostly not
_NEXT_PIECE = 3.0  # the same along a row, where the halves of a verse stand well apart


def flow_of(region: Region) -> int:
    """The flow that a region is read in."""
    return _FLOWS.get(region.kind, MAIN)


def box_of(lines: Sequence[Line], page: Page, right_to_left: bool = False) -> np.ndarray:
    """Start, top, end and bottom on the upright page. x grows in the direction of reading."""
    points = np.vstack([np.zeros((0, 2)), *(line.polygon for line in lines),
                        *(line.baseline for line in lines if line.baseline is not None)])
    points = affine.apply(affine.rotation(page.angle or 0), points if len(points) else np.zeros((1, 2)))
    points[:, 0] *= -1 if right_to_left else 1
    return np.concatenate([points.min(0), points.max(0)])


def distance(one: Line, other: Line, page: Page) -> float:
    """How far apart two lines are. Under 1, they may follow each other in a paragraph."""
    a, b = box_of([one], page), box_of([other], page)
    across, down = np.maximum(a[:2], b[:2]) - np.minimum(a[2:], b[2:])
    height = max(1, min(a[3] - a[1], b[3] - b[1]))
    if _in_one_row(a, b):
        return float(max(0, across) / height / _NEXT_PIECE)
    return float(max(0, down) / height / _NEXT_LINE) if across < 0 else np.inf


def index_for(places: Sequence[Place], lines: Sequence[Line], region: Region, page: Page, right_to_left: bool) -> int:
    """The index in `places` at which lines with the role of `region` are read."""
    box, flow = box_of(lines, page, right_to_left), flow_of(region)
    boxes = np.array([box_of([place.line], page, right_to_left) for place in places]).reshape(-1, 4)
    flows = np.array([flow_of(place.region) for place in places], int)
    # A page's number may stand at its foot.
    middle = (boxes[:, 1].min(initial=box[1]) + boxes[:, 3].max(initial=box[3])) / 2
    flows[(flows == HEAD) & (boxes[:, 1] > middle)] = FOOT
    flow = FOOT if flow == HEAD and box[1] > middle else flow
    peers = np.flatnonzero(flows == flow)
    if not len(peers):
        return int(np.flatnonzero(flows < flow).max(initial=-1)) + 1
    gap = _best_gap(boxes[peers], box)
    return int(peers[gap - 1]) + 1 if gap else int(peers[0])


def _in_one_row(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    shared = np.minimum(a[..., 3], b[..., 3]) - np.maximum(a[..., 1], b[..., 1])
    return shared > 0.5 * np.minimum(a[..., 3] - a[..., 1], b[..., 3] - b[..., 1])


def _best_gap(boxes: np.ndarray, box: np.ndarray) -> int:
    """The gap between `boxes` at which `box` breaks the fewest rules of reading, and among those the nearest."""
    centres, centre = (boxes[:, :2] + boxes[:, 2:]) / 2, (box[:2] + box[2:]) / 2
    beside = _in_one_row(boxes, box)
    stacked = ~beside & (np.minimum(boxes[:, 2], box[2]) > np.maximum(boxes[:, 0], box[0]))
    earlier = np.where(beside, centres[:, 0] < centre[0], centres[:, 1] < centre[1])
    before, after = (beside | stacked) & earlier, (beside | stacked) & ~earlier
    broken = np.append(0, after.cumsum()) + before.sum() - np.append(0, before.cumsum())
    broken[1:-1] += _in_one_row(boxes[:-1], boxes[1:]) & ~beside[1:]  # it would part the halves of another row
    away = np.hypot(*(centres - centre).T)
    detour = np.append(0, away) + np.append(away, 0)
    detour[1:-1] -= np.hypot(*np.diff(centres, axis=0).T)
    return int(np.lexsort([detour, broken])[0])
