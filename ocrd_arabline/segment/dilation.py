"""Text lines as the connected blobs of ink that was dilated with a flat rectangle.

Al-Dmour, El rube' and Almazaydeh, "A New Method for Curvilinear Text line Extraction and Straightening of Arabic
Handwritten Text", section 3.3.
"""
from typing import Annotated

import cv2
import numpy as np

from ..geometry.records import Mask, Region, Sheet
from ..imaging.components import components
from ..imaging.scale import line_spacing
from ..methods import AsPublished, Tunable
from ..papers.cores import label_lines, regions_from_cores
from ..papers.writing import reduced, text_only, without_marks


def segment(
    sheet: Sheet, right_to_left: bool = True, *,
    width: Annotated[float, Tunable("Width of the structuring rectangle, in line spacings.", 0.1, 20)] = 1.5,
    height: Annotated[float, Tunable("Height of the structuring rectangle, in line spacings.", 0, 1)] = 0.08,
    core: Annotated[float, Tunable("Only ink at least this share as dense as the densest row nearby is dilated, "
                                   "so that close lines stay apart. 0 dilates all letters, as in the paper.",
                                   0, 1)] = 0.9,
    literal: AsPublished = False,
) -> list[Region]:
    """Dilate the letters, label the blobs, and give each dot and stroke to the blob nearest to it."""
    text = reduced(sheet) if literal else text_only(sheet)
    spacing = line_spacing(text.ink)
    if spacing is None:
        return []
    if literal:
        blobs = dilate(text.ink, width * spacing, height * spacing)
        return regions_from_cores(sheet, text, components(blobs).labels, spacing, right_to_left)
    letters = without_marks(text.ink, 0.5 * text.letter)
    blobs = dilate(dense_core(letters, spacing, core), width * spacing, height * spacing)
    return regions_from_cores(sheet, text, label_lines(blobs, letters, spacing), spacing, right_to_left)


def dense_core(ink: Mask, spacing: float, share: float) -> Mask:
    """The ink whose row is, around it, at least `share` as dense as any within half a line spacing."""
    density = cv2.blur(ink.astype(np.float32), (int(2.5 * spacing) | 1, 1), borderType=cv2.BORDER_CONSTANT)
    density = cv2.GaussianBlur(density, (1, 0), 0, sigmaY=0.12 * spacing, borderType=cv2.BORDER_CONSTANT)
    return ink & (density >= share * cv2.dilate(density, np.ones((int(1.2 * spacing) | 1, 1), np.uint8)))


def dilate(ink: Mask, width: float, height: float) -> Mask:
    """Dilation with a rectangle of about this many pixels, centred."""
    return cv2.dilate(ink.view(np.uint8), np.ones((int(height) | 1, int(width) | 1), np.uint8)).view(bool)
