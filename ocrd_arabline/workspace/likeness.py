"""Whether two images show the same leaf, and where the one lies on the other. This runs in workers.

Leaves of one book share their rows, frame and paper, so only the upright edges of the strokes are compared.
"""
import hashlib
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import cv2
import numpy as np

from ..geometry.records import Image
from ..imaging.gray import to_gray
from ..imaging.images import read_image
from . import scans

_SIDE = 512
"""Of the square root of a reduced copy's area. Letters of a usual page are still apart there."""
_SKETCH = 32
_TILES = 8
_SAME_SHAPE = 0.02
"""As in `Page.scaled`: beyond this, one of the two was cropped or turned."""
_SAME_WRITING = 0.5
"""The correlation that three in four written tiles must reach. In a trial on ten pages, rescans had 0.59 to
0.99, and other leaves of the same books under 0."""


@dataclass(frozen=True)
class Picture:
    """A page of an input file, or with `stored` an image of the workspace."""

    path: Path
    frame: int | None = None
    stored: bool = False


@dataclass(frozen=True)
class Glance:
    """`pixels` is equal for equal images. The `sketch`, of bytes around 128, is alike for images that are."""

    pixels: str
    sketch: bytes


def glance(picture: Picture) -> Glance:
    """Enough of an image to find its likeliest match among thousands."""
    image = _read(picture)
    small = cv2.resize(to_gray(image), (_SKETCH, _SKETCH), interpolation=cv2.INTER_AREA).astype(np.float32)
    detail = small - cv2.GaussianBlur(small, (0, 0), 2)
    detail -= detail.mean(1, keepdims=True)
    sketch = (128 + 40 * detail / (detail.std() + 1e-6)).clip(0, 255).astype(np.uint8)
    pixels = hashlib.sha256(np.ascontiguousarray(image).data).hexdigest()
    return Glance(f"{image.shape} {pixels}", sketch.tobytes())


def likeliest(new: list[bytes], old: list[bytes]) -> list[int]:
    """For each new sketch, the index of the old one that is most like it."""
    ours, theirs = (np.array([np.frombuffer(sketch, np.uint8) for sketch in side], np.float32) - 128
                    for side in (new, old))
    return [int(np.argmax(theirs @ sketch)) for sketch in ours]


def fit(old: Picture, new: Picture) -> list[list[float]] | None:
    """The affine map, 2 x 3, from the old image to the new; None unless both have the same shape and writing."""
    before, old_size = _reduced(_read(old))
    after, new_size = _reduced(_read(new), before.shape[::-1])
    factors = np.divide(new_size, old_size)
    if abs(factors[0] / factors[1] - 1) > _SAME_SHAPE:
        return None
    warp = _alignment(before, after)
    if warp is None:
        return None
    reduction = np.divide(before.shape[::-1], old_size)
    full = np.diag(factors / reduction) @ warp @ np.diag([*reduction, 1])
    return full.tolist()


def store(source: Path, frame: int | None, workspace: Path, stem: str) -> str:
    """`scans.store` for a caller that has no use for the pixels."""
    return scans.store(source, frame, workspace, stem)[0]


def _read(picture: Picture) -> Image:
    if picture.stored:
        return read_image(picture.path).image
    with TemporaryDirectory() as folder:
        return scans.store(picture.path, picture.frame, Path(folder), "scan")[1].image


def _reduced(image: Image, size: tuple[int, ...] | None = None) -> tuple[np.ndarray, tuple[int, int]]:
    """A small grey copy without the paper's tone, and the image's own width and height."""
    height, width = image.shape[:2]
    scale = min(1.0, _SIDE / (width * height) ** 0.5)
    size = size or (max(_TILES, round(width * scale)), max(_TILES, round(height * scale)))
    small = cv2.resize(to_gray(image), size, interpolation=cv2.INTER_AREA).astype(np.float32)
    return small - cv2.GaussianBlur(small, (0, 0), 8), (width, height)


def _alignment(before: np.ndarray, after: np.ndarray) -> np.ndarray | None:
    """A leaf that was laid on the glass again lies a little shifted and turned."""
    warp = np.eye(2, 3, dtype=np.float32)
    in_place = _agreement(before, after, warp)
    warp[:, 2] = cv2.phaseCorrelate(before.copy(), after.copy())[0]
    criteria = cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 30, 1e-4
    try:
        for blur in (4, 1.5):
            pair = (cv2.GaussianBlur(side, (0, 0), blur) for side in (before, after))
            warp = cv2.findTransformECC(*pair, warp, cv2.MOTION_AFFINE, criteria)[1]  # type: ignore[call-overload]
        moved = _agreement(before, after, warp)
    except cv2.error:  # it did not converge
        moved = -1
    if max(in_place, moved) < _SAME_WRITING:
        return None
    # A mere change of resolution is to leave the coordinates exactly in proportion.
    return warp if moved > in_place + 0.05 else np.eye(2, 3)


def _agreement(before: np.ndarray, after: np.ndarray, warp: np.ndarray) -> float:
    """The lower quartile of the written tiles' correlations. A form's print is the same on every leaf, but not all."""
    after = cv2.warpAffine(after, warp, before.shape[::-1], flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
    old, new = (cv2.Sobel(cv2.GaussianBlur(side, (0, 0), 1.2), cv2.CV_32F, 1, 0) for side in (before, after))
    shared, old_energy, new_energy = (cv2.resize(product, (_TILES, _TILES), interpolation=cv2.INTER_AREA)
                                      for product in (old * new, old * old, new * new))
    written = (old_energy > 0.2 * old_energy.mean()) | (new_energy > 0.2 * new_energy.mean())
    correlations = shared / np.sqrt(old_energy * new_energy + 1e-6)
    return float(np.quantile(correlations[written], 0.25)) if written.any() else 0.0
