"""The flat page in black and white."""
import cv2
import numpy as np
import PIL.Image

from ..geometry.records import Image, Mask
from ..imaging.components import components
from ..imaging.specks import scratches, specks


def two_tones(ink: Mask, gray: Image | None, writing: Mask, pictures: Mask) -> Image:
    """Ink on white, without dust, scratches and what reaches in from the edge. Pictures are dithered from `gray`."""
    ink = ink & ~(scratches(ink) & ~pictures)
    if (dust := specks(ink & ~pictures)) is not None:
        ink &= ~dust
    pieces = components(ink)
    corners = pieces.boxes[:, :2], pieces.boxes[:, :2] + pieces.boxes[:, 2:]
    at_edge = (corners[0] == 0).any(1) | (corners[1] == ink.shape[::-1]).any(1)
    # A piece that the record knows in part is writing or a picture that the scan cuts off.
    known = np.bincount(pieces.labels[writing | pictures], minlength=len(at_edge) + 1)[1:] > 0.1 * pieces.areas
    black = pieces.mask(~at_edge | known) | ink & writing
    if gray is not None and pictures.any():
        left, top, width, height = cv2.boundingRect(pictures.view(np.uint8))
        box = np.s_[top:top + height, left:left + width]
        dithered = ~np.asarray(PIL.Image.fromarray(gray[box]).convert("1"))
        np.copyto(black[box], dithered, where=pictures[box] & ~writing[box])
    return np.where(black, np.uint8(0), np.uint8(255))
