"""Stretches of writing between wide gaps and rules. Tables are found among these, and lines are cut last."""
from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ..geometry.records import Line, Region
from .picture import Picture
from .strips import Strip, runs_of

GAP = 0.75
"""Heights. A space between words is under half of it, unless the line is stretched."""
ASIDE = ("marginalia", "header", "footer", "page-number", "catch-word")
_TINY = 1.8  # heights; a shorter line says nothing sure about which way is up
_SAME_ROW, _BEND = 0.35, 0.012  # heights, and so much more for each height between the two
_SPECK = 0.012  # square heights


@dataclass(frozen=True, eq=False)
class Piece:
    """A stretch of a line, in a plane."""

    line: Line
    home: Region | None
    """The region that the line came in; None for writing that had no line."""
    runs: np.ndarray
    """(n, 2): where its ink starts and stops along x."""
    y: float
    """Of its baseline."""
    upright: bool = True

    @property
    def left(self) -> float:
        """Where reading starts."""
        return float(self.runs[0, 0])

    @property
    def right(self) -> float:
        """Where reading ends."""
        return float(self.runs[-1, 1])

    @property
    def width(self) -> float:
        """In heights."""
        return self.right - self.left

    @property
    def middle(self) -> float:
        """Along x."""
        return (self.left + self.right) / 2

    @property
    def body(self) -> float:
        """The y of the middle of its letters."""
        return self.y - 0.2

    @property
    def hinted(self) -> bool:
        """Whether the layout took it for part of a table."""
        return self.home is not None and self.home.category == "table"

    @property
    def verse(self) -> bool:
        """Whether the layout took it for verse."""
        return self.home is not None and self.home.structure == "verse"

    @property
    def aside(self) -> bool:
        """Whether the layout left it out of the main text."""
        return self.home is not None and self.home.kind in ASIDE

    def split(self, x: float) -> list["Piece"]:
        """What lies on either side of x."""
        before, after = np.minimum(self.runs, x), np.maximum(self.runs, x)
        sides = (side[side[:, 1] - side[:, 0] > 0] for side in (before, after))
        return [replace(self, runs=side) for side in sides if len(side)]


def overlap(a: Piece, b: Piece) -> float:
    """How far two pieces lie over one another along x; negative if there is a gap."""
    return min(a.right, b.right) - max(a.left, b.left)


def pieces_of(picture: Picture, strip: Strip, home: Region) -> list[Piece]:
    """The pieces of a line; none if it holds only rules or leader dots."""
    plane = picture.plane
    outline = picture.pixels(plane.enter(strip.line.polygon))
    low = outline.min(0).astype(int).clip(0)
    high = np.ceil(outline.max(0)).astype(int).clip(0) + 1
    ink = picture.writing[low[1]:high[1], low[0]:high[0]]
    if not ink.size:
        return []
    ink = ink & cv2.fillPoly(np.zeros(ink.shape, np.uint8), [(outline - low).round().astype(np.int32)], 1).view(bool)
    if not len(runs := runs_of(np.asarray(ink.any(0)))):
        return []
    areas = np.add.reduceat(ink.sum(0), runs[:, 0]) / picture.scale**2
    runs = (runs + low[0]) / picture.scale + picture.corner[0]
    if not plane.holds(strip):
        rows = (np.flatnonzero(ink.any(1))[[0, -1]] + low[1]) / picture.scale + picture.corner[1]
        whole = np.array([[runs[0, 0], runs[-1, 1]]])
        if max(np.ptp(rows), np.ptp(whole)) < _TINY:
            return [Piece(_set_upright(strip.line, picture, whole[0], rows[1]), home, whole, rows[1])]
        return [Piece(strip.line, home, whole, rows.mean() + 0.2, upright=False)]

    path = plane.enter(strip.path[::8])
    path = path[np.argsort(path[:, 0])]
    y = float(np.median(path[:, 1]))
    walls = sorted(float(np.interp(y, rule[:, 1], rule[:, 0])) for rule in picture.upright
                   if rule[0, 1] < y - 0.5 and rule[-1, 1] > y + 0.1)
    apart = (runs[1:, 0] - runs[:-1, 1] >= GAP) | (np.diff(np.searchsorted(walls, runs.mean(1))) > 0)
    cuts = np.flatnonzero(apart) + 1
    return [Piece(strip.line, home, own, float(np.interp(own.mean(), *path.T)))
            for own, area in zip(np.split(runs, cuts), np.split(areas, cuts), strict=True)
            if not len(cuts) or (area.sum() > _SPECK and not _is_sliver(own, walls))]


def _is_sliver(runs: np.ndarray, walls: Sequence[float]) -> bool:
    """Whether some ink is the rest of a rule, or a stroke that reaches over one."""
    return np.ptp(runs) < 0.45 and any(runs[0, 0] - 0.2 < x < runs[-1, 1] + 0.2 for x in walls)


def _set_upright(line: Line, picture: Picture, ends: np.ndarray, y: float) -> Line:
    """A number that was seen upside down or on its side, standing like the table."""
    middle, half = ends.mean(), max(np.ptp(ends) / 2, 0.15)
    baseline = picture.plane.leave(np.array([[middle - half, y - 0.05], [middle + half, y - 0.05]]))
    return replace(line, baseline=baseline[::-1] if picture.plane.right_to_left else baseline)


def text_rows(pieces: Sequence[Piece]) -> list[list[Piece]]:
    """Pieces on one baseline, from the top, each row in reading order. Rows may bend, as in a photograph."""
    rows: list[list[Piece]] = []
    levels, ys, rights = (np.zeros(len(pieces)) for _ in range(3))
    for piece in sorted(pieces, key=lambda piece: piece.left):
        count = len(rows)
        off, ahead = np.abs(ys[:count] - piece.y), piece.left - rights[:count]
        fitting = (off < _SAME_ROW + _BEND * ahead) & (ahead > -0.3)
        if fitting.any():
            row = int(np.where(fitting, off, np.inf).argmin())
        else:
            row = count
            rows.append([])
            nearest = int(off.argmin()) if count else row
            levels[row] = piece.y + levels[nearest] - ys[nearest]  # it has drifted as far as its neighbour
        rows[row].append(piece)
        ys[row], rights[row] = piece.y, piece.right
    return [rows[row] for row in np.argsort(levels[:len(rows)], kind="stable")]


def drop(upper: Sequence[Piece], lower: Sequence[Piece]) -> float:
    """How far one row's baseline lies below another's, measured where they are closest."""
    pairs = [(max(upper, key=lambda other: overlap(piece, other)), piece) for piece in lower]
    stacked = [pair for pair in pairs if overlap(*pair) > 0] or [max(pairs, key=lambda pair: overlap(*pair))]
    drops = sorted(b.y - a.y for a, b in stacked)
    return (drops[len(drops) // 2] + drops[(len(drops) - 1) // 2]) / 2
