"""What the layout network is told of a page: its pieces of lines with what is measured on them, rules and pictures."""
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..geometry import affine, curves
from ..geometry.records import Image, Points
from .field import Field
from .figures import find_pictures, find_rules, picture_chance
from .leaf import Overview
from .planes import sample
from .tracks import Track

TRAITS = ("strength", "text", "number", "number_left", "number_right", "end_left", "end_right", "figure", "picture",
          "leaf", "pen", "cover", "contrast", "height", "upright")
"""Along a track: the mean of the networks' planes, or their value at its ends; the pen's width, the share of the
line's body that is ink, that ink's contrast and its spread up and down; and how sure the track's direction is."""
_BODY = np.linspace(-1.1, 0.45, 32, dtype=np.float32)[:, None]
_ROW = float(_BODY[1, 0] - _BODY[0, 0])
_PROBES = 48
_AROUND = np.mgrid[-1:2, -1:2].reshape(2, -1).T


@dataclass(frozen=True, eq=False)
class Scene:
    """A page without pixels. Points and sizes are in any one unit."""

    courses: np.ndarray
    """(n, 5, 2): evenly spaced points along each track."""
    sizes: np.ndarray
    traits: np.ndarray
    """(n, TRAITS)."""
    rules: np.ndarray
    """(n, 2, 2): the ends of each."""
    pictures: np.ndarray
    """(n, 4, 2): the corners of each."""
    leaf: Points
    """The corners of the leaf."""
    heading: float
    """The direction of the main text."""


def course_of(curve: Points) -> Points:
    """Five evenly spaced points along a curve."""
    return curves.resample(curve, max(1e-6, length) / 4) if (length := curves.length(curve)) else curve[[0] * 5]


def main_heading(courses: np.ndarray, weights: np.ndarray) -> float:
    """The direction of most of the writing. Level lines count many times: commentary may outgrow its text."""
    if not len(courses):
        return 0.0
    dx, dy = (courses[:, -1] - courses[:, 0]).T
    headings, weights = np.degrees(np.arctan2(dy, dx)), weights * np.hypot(dx, dy) ** 1.5 + 1e-9
    around = np.arange(-180, 180, 5)
    apart = (headings[None] - around[:, None] + 180) % 360 - 180
    votes = weights * np.maximum(0, 1 - (apart / 15) ** 2)
    best = int((votes.sum(1) * np.where(np.abs(around) < 15, 3, 1)).argmax())
    return affine.wrap(around[best] + np.average(apart[best], weights=votes[best]))


def _traits(gray: Image, field: Field, overview: Overview, picture: np.ndarray, track: Track) -> list[float]:
    path = curves.resample(track.curve, track.length / min(_PROBES, 4 + int(6 * track.length / track.size)))
    down = curves.normals(path) * track.size
    middle = path - 0.3 * down
    band = sample(gray, path[:, None] + _BODY * down[:, None]).astype(np.float32)
    ordered = np.sort(band, None)
    ink, paper = ordered[len(ordered) // 40], ordered[len(ordered) * 4 // 5]
    cover = np.clip((paper - band) / (paper - ink + 8) * 2 - 0.5, 0, 1)
    edges = np.abs(cover[:, 1:] - cover[:, :-1]).sum() + cover[:, ::len(_BODY) - 1].sum()
    pen = 2 * cover.sum() / (edges + 1) * _ROW
    profile = cover.sum(0) + 1e-3
    profile /= profile.sum()
    height = (profile @ (_BODY[:, 0] - profile @ _BODY[:, 0]) ** 2) ** 0.5
    inked = cover.max(1) + 0.01
    number, _, figure = field.signs_at(middle).T
    tip = max(2, round(len(path) * min(0.5, 1.8 * track.size / track.length)))
    ends = sample(field.end, field.to_cells(path[[0, -1]])[:, None] + _AROUND).max(1)
    return [track.strength, sample(field.text, field.to_cells(path)) @ inked / inked.sum(),
            number @ inked / inked.sum(), number[:tip].max(), number[-tip:].max(), *ends, figure.mean(),
            overview.at(picture, middle).mean(), overview.at(overview.leaf, middle).mean(),
            pen * track.size, cover.mean(), float((paper - ink) / (paper + 1)), height * track.size, track.upright]


def scene_of(gray: Image, field: Field, overview: Overview, tracks: Sequence[Track]) -> Scene:
    """Measure a page."""
    courses = np.reshape([course_of(track.curve) for track in tracks], (-1, 5, 2))
    sizes, picture = np.array([track.size for track in tracks]), picture_chance(field, overview)
    traits = np.reshape([_traits(gray, field, overview, picture, track) for track in tracks], (-1, len(TRAITS)))
    heading = main_heading(courses, sizes**2 * traits[:, 0] ** 4 * (0.05 + traits[:, TRAITS.index("leaf")]))
    return Scene(courses, sizes, traits, find_rules(field, overview, heading),
                 find_pictures(overview, picture, heading), overview.outline(heading), heading)
