"""What the page network learns from: a small colour page, and planes of what is true of it."""
from collections.abc import Sequence
from dataclasses import dataclass, field

import cv2
import numpy as np

from ..analysis.glance import KINDS, SIDE
from ..geometry.records import Image, Page, Points
from ..imaging.gray import to_gray
from ..imaging.scale import shrink
from ..page.kinds import PICTURES
from .example import UNKNOWN, Example
from .labels import is_unscored, kind_of, role_of, with_cells

STORED = round(1.4 * SIDE)  # pixels a side: enough to zoom in
KIND, CORE, THICKNESS, FLAGS = range(4)
"""The truth planes. KIND is 0 off the lines, else 1 + an index into KINDS, or ANY_KIND. THICKNESS is in pixels."""
ANY_KIND = len(KINDS) + 1
PICTURE, TABLE, VERSE, LEAF, UNSURE, LEAF_UNSURE = (1 << bit for bit in range(6))
"""The bits of FLAGS. The first four are the network's AREAS."""
_STRIP = 64  # pixels: the height at which a line's ink is kept for collages


@dataclass(eq=False)
class Sight:
    """A page as the page network should see it."""

    image: Image
    """RGB."""
    truth: np.ndarray
    """(rows, columns, 4) uint8."""
    pictures: list[tuple[int, int, int, int]] = field(default_factory=list)
    """The boxes (x, y, width, height) of its pictures and ornaments."""
    strips: list[np.ndarray] = field(default_factory=list)
    """The ink of a few short stretches of its writing, 0 to 255."""
    name: str = ""


def flag(truth: np.ndarray, outline: Points, bit: int) -> None:
    """Set one of the FLAGS inside an outline."""
    inside = cv2.fillPoly(np.zeros(truth.shape[:2], np.uint8), [outline.round().astype(np.int32)], bit)
    truth[..., FLAGS] |= inside


def mark_line(truth: np.ndarray, outline: Points, role: str | None, structure: str | None = None) -> None:
    """Enter a line into the truth planes."""
    corners = outline.round().clip(0, np.array(truth.shape[1::-1]) - 1).astype(np.int32)
    x, y, width, height = cv2.boundingRect(corners)
    inside = cv2.fillPoly(np.zeros((height + 2, width + 2), np.uint8), [corners - (x - 1, y - 1)], 1)
    depth = cv2.distanceTransform(inside, cv2.DIST_L2, 3)[1:-1, 1:-1]
    half = float(np.percentile(depth[depth > 0], 95))
    window, core = truth[y:y + height, x:x + width], (255 * (depth / half).clip(0, 1)).astype(np.uint8)
    own = core > window[..., CORE]  # where two outlines overlap, the line whose middle is nearer
    window[own, KIND] = KINDS.index(kind_of(role)) + 1 if role else ANY_KIND
    window[own, CORE], window[own, THICKNESS] = core[own], min(255, round(2 * half))
    window[own, FLAGS] &= ~np.uint8(UNSURE)
    window[own, FLAGS] |= {"verse": VERSE, "table": TABLE}.get(structure or "", 0)


def _blank(image: Image, border: Points | None, pictures: Sequence[Points], name: str) -> tuple[Sight, np.ndarray]:
    """A sight without lines, and the scale from the image's pixels to its own."""
    small = shrink(image, STORED / np.sqrt(image.shape[0] * image.shape[1]))
    small = cv2.cvtColor(small, cv2.COLOR_GRAY2RGB) if small.ndim == 2 else small
    scale = np.divide(small.shape[1::-1], image.shape[1::-1])
    sight = Sight(small, np.zeros((*small.shape[:2], 4), np.uint8), name=name)
    if border is None:
        sight.truth[..., FLAGS] = LEAF_UNSURE
    else:
        flag(sight.truth, border * scale, LEAF)
    for outline in pictures:
        flag(sight.truth, outline * scale, PICTURE)
        sight.pictures.append(cv2.boundingRect((outline * scale).clip(0, np.array(small.shape[1::-1]) - 1)
                                               .astype(np.int32)))
    return sight, scale


def _strip(gray: Image, outline: Points) -> np.ndarray | None:
    """The ink of a level line's first words, if it is large enough to be enlarged."""
    x, y, width, height = cv2.boundingRect(outline.clip(0).astype(np.int32))
    part = gray[y:y + height, x:x + width]
    if height < _STRIP / 2 or width < 2 * height or part.shape != (height, width):
        return None
    inside = cv2.fillPoly(np.zeros_like(part), [outline.astype(np.int32) - (x, y)], 1) > 0
    if inside.mean() < 0.6:
        return None
    dark, paper = np.percentile(part[inside], [3, 65])
    ink = ((paper - part) / (paper - dark + 10) * 1.5 - 0.3).clip(0, 1) * inside
    return shrink((255 * ink[:, :10 * height]).astype(np.uint8), _STRIP / height)


def real_sight(image: Image, page: Page, name: str, whole: bool) -> Sight:
    """`whole` says that all writing and pictures are labelled. Otherwise only the lines teach anything."""
    regions = [region for region in with_cells(page).regions if len(region.polygon) > 2 or region.lines]
    pictures = [region.polygon for region in regions if region.category in PICTURES and not is_unscored(region)]
    sight, scale = _blank(image, page.border, pictures, name)
    sight.truth[..., FLAGS] |= UNSURE * (not whole)
    for region in page.regions:
        if len(region.polygon) > 2 and (is_unscored(region) or region.category == "table"):
            flag(sight.truth, region.polygon * scale, UNSURE if is_unscored(region) else TABLE)
    lines = [(region, line) for region in regions if not is_unscored(region) for line in region.lines
             if len(line.polygon) > 2]
    for region, line in lines:
        mark_line(sight.truth, line.polygon * scale, role_of(region, line), region.structure)
    gray = to_gray(image)
    strips = (_strip(gray, line.polygon) for _, line in lines[::1 + len(lines) // 3])
    sight.strips = [strip for strip in strips if strip is not None]
    return sight


def rendered_sight(example: Example) -> Sight:
    """The sight of a rendered page, in grey."""
    sight, scale = _blank(example.gray, example.border, example.pictures, example.name)
    size = sight.truth.shape[1::-1]
    foreign = cv2.resize(example.kinds, size, interpolation=cv2.INTER_NEAREST) == UNKNOWN
    sight.truth[foreign, FLAGS] &= ~np.uint8(LEAF)
    for line in example.lines:
        mark_line(sight.truth, line.outline * scale, line.role, line.structure)
    return sight
