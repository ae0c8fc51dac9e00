"""Lays a leaf on the scanner: the leaves under it, the facing page, the cover, the bed, a ruler and a caption."""
import string
from dataclasses import dataclass

import cv2
import numpy as np

from .clutter import noise
from .plan import Dice
from .scan import grain


@dataclass(eq=False)
class Bed:
    """A scan, the corner of the leaf in it, and where it has writing that is not the leaf's."""

    gray: np.ndarray
    foreign: np.ndarray
    corner: np.ndarray

    def turn(self) -> None:
        """A quarter turn, so that the next thing can be added on the left."""
        self.gray, self.foreign, self.corner = (np.rot90(plane) for plane in (self.gray, self.foreign, self.corner))

    def add(self, strip: np.ndarray, is_writing: bool = False) -> None:
        """Add a strip on the left."""
        self.gray = np.hstack([strip.astype(np.float32), self.gray])
        self.foreign = np.hstack([np.full(strip.shape, is_writing), self.foreign])
        self.corner = np.pad(self.corner, ((0, 0), (strip.shape[1], 0)))


def _lettering(dice: Dice, shape: tuple[int, int], ground: float) -> np.ndarray:
    """An upright strip with a library's caption, a ruler or a colour target."""
    length, width = shape
    strip, ink = np.full((width, length), ground, np.uint8), 20 if ground > 110 else 235
    kind, start = dice.pick(caption=3, ruler=1.5, target=1), dice.randrange(length // 3)
    if kind == "caption":
        rows = dice.randint(1, 3)
        for row in range(rows):
            text = "".join(dice.choices(string.ascii_letters + "0123456789:/.       ", k=dice.randint(8, 50)))
            cv2.putText(strip, text, (start // 3, int(width * (row + 0.9) / (rows + 0.4))), dice.choice([0, 2]),
                        min(width / (rows + 0.4), length / 28) / 45, ink, 1, cv2.LINE_AA)
    elif kind == "ruler":
        for k, x in enumerate(np.arange(start, length - start, max(2.5, length / 150))):
            cv2.line(strip, (int(x), 0), (int(x), width // (2 if k % 10 == 0 else 4)), ink)
            if k % 10 == 0:
                cv2.putText(strip, str(k // 10), (int(x), width * 7 // 8), 0, width / 90, ink, 1, cv2.LINE_AA)
    else:
        for x in range(start, length - start, max(2, width * 3 // 4)):
            strip[width // 8:-width // 8, x:x + width * 2 // 3] = dice.randrange(256)
    return np.rot90(strip, dice.choice([1, 3]))


def _frayed(gray: np.ndarray, dice: Dice, reach: float) -> np.ndarray:
    """What is torn off the edges and corners of a leaf, to about this share of its length."""
    side = max(gray.shape)
    y, x = np.ix_(*(size / 2 + 0.5 - np.abs(np.arange(size, dtype=np.float32) - (size - 1) / 2) for size in gray.shape))
    depth = np.minimum(np.minimum(x, y), x * y / (side * dice.spread(0.002, 0.03)))
    return depth < side * reach * (0.5 + noise(dice, side / 10, gray.shape) + 0.4 * noise(dice, side / 60, gray.shape))


def _fragment(bed: Bed, dice: Dice, paper: float) -> None:
    """Turn the leaf into a torn piece of dark parchment or papyrus, on a light mount."""
    side, mount = np.sqrt(bed.gray.size), dice.uniform(190, 250)
    texture = 1 + dice.uniform(0.03, 0.16) * grain(dice, bed.gray.shape)
    bed.gray = (bed.gray / paper + dice.uniform(0, 0.2)) * dice.uniform(45, 110) * texture
    bed.foreign = _frayed(bed.gray, dice, dice.uniform(0.015, 0.06))
    bed.gray[bed.foreign] = mount
    for _ in range(4):
        bed.add(np.full((len(bed.gray), 1 + int(side * dice.uniform(0.03, 0.25))), mount))
        bed.turn()


def surround(leaf: np.ndarray, dice: Dice, spread: bool = False) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The scan of a leaf of any size, a mask of foreign writing and of tears, and the (x, y) of the leaf's corner."""
    bed = Bed(leaf.astype(np.float32), np.zeros(leaf.shape, bool), np.zeros(leaf.shape, bool))
    bed.corner[0, 0] = True
    side, paper = float(np.sqrt(leaf.size)), float(np.percentile(leaf[::4, ::4], 70))
    ground = dice.choice([dice.uniform(0, 30), dice.uniform(10, 90), dice.uniform(60, 200), dice.uniform(200, 255)])
    kind = dice.pick(bare=2.5, edges=2.5, book=5, fragment=0.5 * (not spread))
    if kind == "fragment":
        _fragment(bed, dice, max(paper, 1))
        kind = "bare"

    def width(low: float, high: float) -> int:
        return max(1, int(side * dice.spread(low, high)))

    def shadow(x: float) -> None:
        across = np.abs(np.arange(bed.gray.shape[1]) - x)
        bed.gray *= 1 - dice.uniform(0, 0.6) * np.exp(-across / width(0.005, 0.06))
        bed.gray *= 1 - dice.uniform(0.15, 0.9) * np.exp(-(across / width(0.002, 0.012)) ** 2)

    if spread:
        shadow(leaf.shape[1] / 2)
    if kind == "book" and dice.chance(0.5):
        bed.gray[_frayed(bed.gray, dice, dice.spread(0.001, 0.01))] = dice.choice([ground, 0.75 * paper])
    spine, cover = dice.choice([0, 2]) if not spread else -1, dice.uniform(25, 170)
    has_cover, has_bed = kind == "book" and dice.chance(0.4), kind == "book" and dice.chance(0.85)
    for k in range(4 * (kind != "bare")):
        if k == spine and dice.chance(0.55):
            seen = min(width(0.02, 0.3), bed.gray.shape[1] * 2 // 5)
            facing = np.roll(bed.gray[:, -seen:], width(0.002, 0.02), 0) * dice.uniform(0.85, 1.05)
            if dice.chance(0.6):  # its writing comes closer to the fold than the outer margin suggests
                start = min(width(0.03, 0.15), bed.gray.shape[1] - seen - 1)
                facing[:, :seen * 3 // 4] = bed.gray[:, -seen - start:-start][:, :seen * 3 // 4]
            bed.add(facing, True)
            shadow(seen)
        elif dice.chance(0.25 if k % 2 else 0.55):
            shape = len(bed.gray), width(0.004, 0.02 if k % 2 else 0.07)
            edges = noise(dice, dice.uniform(1, 3), shape[::-1], 80).T
            strip = paper * (dice.uniform(0.55, 1) - dice.uniform(0.03, 0.3) * np.abs(edges))
            strip[:, -1] *= dice.uniform(0.4, 0.9)
            bed.add(strip)
        elif k == spine and dice.chance(0.5):
            shadow(0)
        bed.turn()
    for tone, low, high, share in ((cover, 0.008, 0.05, 0.75 * has_cover),
                                   (ground, 0.01, 0.2, 0.8 * has_bed), (ground, 0.004, 0.04, 0.4 * (kind == "edges"))):
        rough = dice.uniform(0, 0.45) ** 2
        for k in range(4):
            if dice.chance(share * (0.5 if k == spine else 1)):
                shape = len(bed.gray), width(low, high)
                bed.add(tone * (1 + rough * grain(dice, shape)))
            bed.turn()
    lettered = dice.randrange(4) if dice.chance(0.3 if kind == "book" else 0.04) else -1
    for k in range(4):
        if k == lettered:
            shade = dice.choice([ground, 255, dice.uniform(150, 230)])
            if dice.chance(0.4):
                bed.add(np.full((len(bed.gray), width(0.01, 0.15)), dice.choice([ground, 255])))
            bed.add(_lettering(dice, (len(bed.gray), max(6, width(0.035, 0.16))), shade), True)
        bed.turn()
    corner = np.array(np.unravel_index(bed.corner.argmax(), bed.corner.shape)[::-1])
    return bed.gray.clip(0, 255).astype(np.uint8), np.ascontiguousarray(bed.foreign), corner
