"""Tell ornaments such as * * * from headings."""
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from ..geometry.records import Page
from .boxes import HEADING, PROSE, VERSE, Box
from .regions import is_ours
from .strips import Upright, read_all

ORNAMENT = "ornament"
_SYMMETRIC = 0.75  # correlation with the mirror image; words rarely reach 0.6


def without_ornaments(page: Page, scan: Upright, boxes: Sequence[Box]) -> Page:
    """The page with ornaments typed `other`. An ornament is its own mirror image, and holds no word or number."""
    regions = list(page.regions)
    counts = Counter(box.region for box in boxes)
    for box in boxes:
        region = regions[box.region]
        alone = box.role in (HEADING, PROSE, VERSE) and counts[box.region] == len(region.lines) == 1
        if alone and is_ours(region) and _is_ornament(scan, box):
            regions[box.region] = replace(region, kind="other", structure=ORNAMENT)
    return replace(page, regions=tuple(regions))


def _is_ornament(scan: Upright, box: Box) -> bool:
    slack = 0.15 * box.height
    strip = scan.strip(box.left - slack, box.top - slack, box.right + slack, box.bottom + slack)
    if _symmetry(strip.dark) < _SYMMETRIC:
        return False
    [seen] = read_all([strip])
    # Three stars may pass for one digit each, but a heading has only one number.
    numbers = [found for found in seen.numbers if sum(found.values.values()) > 0.5]
    return seen.word < 0.9 and len(numbers) != 1


def _symmetry(dark: np.ndarray) -> float:
    """How like its mirror image the ink of a strip is, up to 1."""
    ink = np.maximum(dark - 0.3, 0)
    columns = np.flatnonzero(ink.max(axis=0) > 0.2)
    if len(columns) < 3:
        return 0
    ink = cv2.GaussianBlur(ink[:, columns[0]:columns[-1] + 1], (0, 0), 1.5)
    side = round(0.3 * ink.shape[1])
    middle = ink[:, side:ink.shape[1] - side]  # a heading may stand between two ornaments
    return min(_mirrored(ink), _mirrored(middle))


def _mirrored(ink: np.ndarray) -> float:
    ink = ink - ink.mean(axis=1, keepdims=True)  # any line of writing is dark along its baseline
    return float(((ink * ink[:, ::-1]).sum() + 0.01) / ((ink * ink).sum() + 0.01))
