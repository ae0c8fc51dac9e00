"""What the layout network is told of a page: its pieces of lines with what is measured on them, rules and pictures.

The weights were trained on these very measures. Changing one makes a new model format.
"""
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry import affine, curves
from ..geometry.records import Image, Points
from .field import Field
from .figures import find_pictures, find_rules, picture_chance
from .glance import ALEFS, AREAS, KINDS, Glance
from .leaf import Overview
from .lines import body_of
from .planes import NEIGHBOURS, sample
from .second_look import Find
from .tracks import Track

TRAITS = ("strength", "text", "number", "number_left", "number_right", "end_left", "end_right", "figure", "picture",
          "leaf", "pen", "cover", "contrast", "height", "upright")
"""What is measured on each track; `_traits` says how."""
VIEWS = ("writing", "core", *KINDS, *AREAS, "thickness", "again", "repeats")
"""What the page network says of each track, whether it comes from the second look, and whether its ink repeats."""
NO_VIEWS = np.array([float(name == "writing") for name in VIEWS])
"""For a model without that network."""

_BODY = np.linspace(-1.1, 0.45, 32, dtype=np.float32)[:, None]  # alefs below the baseline where the letters are
_ROW = float(_BODY[1, 0] - _BODY[0, 0])
_PROBES = 48  # along a track, at most
_TIP = 1.8  # alefs at each end of a track, which is room for a line's number
_FINE, _MOTIFS = 8, 14  # samples to an alef, and the alefs of a track's middle, in which repeats are sought
_FAN = 15  # degrees within which lines count as running one way


@dataclass(frozen=True, eq=False)
class Scene:
    """A page without pixels. Points and sizes are in any one unit."""

    courses: np.ndarray
    """(n, 5, 2): evenly spaced points along each track."""
    sizes: np.ndarray
    """The height of an alef on each."""
    traits: np.ndarray
    """(n, TRAITS)."""
    views: np.ndarray
    """(n, VIEWS)."""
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
    length = curves.length(curve)
    return curves.resample(curve, max(1e-6, length) / 4) if length else curve[[0] * 5]


def _main_heading(courses: np.ndarray, weights: np.ndarray) -> float:
    """The direction of most of the writing, in degrees."""
    if not len(courses):
        return 0.0
    dx, dy = (courses[:, -1] - courses[:, 0]).T
    headings = np.degrees(np.arctan2(dy, dx))
    weights = weights * np.hypot(dx, dy) ** 1.5 + 1e-9  # one long line outweighs two of half its length
    candidates = np.arange(-180, 180, 5)
    apart = (headings[None] - candidates[:, None] + 180) % 360 - 180
    votes = weights * np.maximum(0, 1 - (apart / _FAN) ** 2)
    favour = np.where(np.abs(candidates) < _FAN, 3, 1)  # for level lines: commentary may outgrow its text
    best = int((votes.sum(1) * favour).argmax())
    return affine.wrap(candidates[best] + np.average(apart[best], weights=votes[best]))


def scene_heading(courses: np.ndarray, sizes: np.ndarray, traits: np.ndarray, views: np.ndarray) -> float:
    """The page's direction, which is set by large, clear writing on the leaf."""
    strength, on_leaf = traits[:, TRAITS.index("strength")], traits[:, TRAITS.index("leaf")]
    is_title = views[:, VIEWS.index("again")] > 0  # one may be as large as all the rest
    return _main_heading(courses, sizes**2 * strength**4 * (0.05 + on_leaf) * belief_in(views) * (1 - 0.9 * is_title))


def _cover(band: np.ndarray) -> tuple[np.ndarray, float]:
    """For grey samples across a line: how much of each is ink, from 0 to 1, and that ink's contrast."""
    ordered = np.sort(band, None)
    ink, paper = ordered[len(ordered) // 40], ordered[len(ordered) * 4 // 5]
    darkness = (paper - band) / (paper - ink + 8)  # the 8 keeps the grain of bare paper faint
    return np.clip(darkness * 2 - 0.5, 0, 1), float((paper - ink) / (paper + 1))


def _pen(cover: np.ndarray) -> float:
    """The thickness of the strokes in alefs: the ink, over half of the edges that are met going down."""
    top_and_bottom = cover[:, ::len(_BODY) - 1]
    edges = np.abs(cover[:, 1:] - cover[:, :-1]).sum() + top_and_bottom.sum()
    return 2 * cover.sum() / (edges + 1) * _ROW


def _spread(cover: np.ndarray) -> float:
    """The standard deviation of the ink's height over the baseline, in alefs."""
    profile, depths = cover.sum(0) + 1e-3, _BODY[:, 0]
    profile /= profile.sum()
    return (profile @ (depths - profile @ depths) ** 2) ** 0.5


def _probes(track: Track) -> Points:
    return curves.resample(track.curve, track.length / min(_PROBES, 4 + int(6 * track.length / track.size)))


def _traits(gray: Image, field: Field, track: Track) -> dict[str, float]:
    """The TRAITS of a track that its own pixels tell."""
    path = _probes(track)
    alef_down = curves.normals(path) * track.size
    middle = path - 0.3 * alef_down  # of the letters
    cover, contrast = _cover(sample(gray, path[:, None] + _BODY * alef_down[:, None]).astype(np.float32))
    inked = cover.max(1) + 0.01  # the gaps between words have no say
    number = field.coarse_at(field.number, middle)
    tip = max(2, round(len(path) * min(0.5, _TIP * track.size / track.length)))
    end_left, end_right = sample(field.end, field.to_cells(path[[0, -1]])[:, None] + NEIGHBOURS).max(1)
    return {
        "strength": track.strength,
        "text": sample(field.text, field.to_cells(path)) @ inked / inked.sum(),
        "number": number @ inked / inked.sum(),
        "number_left": number[:tip].max(),
        "number_right": number[-tip:].max(),
        "end_left": end_left,
        "end_right": end_right,
        "figure": field.coarse_at(field.picture, middle).mean(),  # as the line network alone sees it
        "pen": _pen(cover) * track.size,
        "cover": cover.mean(),
        "contrast": contrast,
        "height": _spread(cover) * track.size,
        "upright": track.upright,
    }


def _found_traits(find: Find) -> dict[str, float]:
    """The same for a line from the second look, whose strip has another scale and full contrast."""
    traits = _traits(find.strip, find.field, find.on_strip)
    return traits | {"pen": traits["pen"] * find.step, "height": traits["height"] * find.step,
                     "contrast": find.contrast}


def _repeats(gray: Image, track: Track) -> float:
    """How well the ink along a track matches itself a few steps on: near 1 for stars and rows of ornaments."""
    path = curves.resample(track.curve, track.size / _FINE)
    path = path[max(0, len(path) - _MOTIFS * _FINE) // 2:][:_MOTIFS * _FINE]
    if len(path) < 1.5 * _FINE:
        return 0
    band = sample(gray, path[:, None] + _BODY[::3] * track.size * curves.normals(path)[:, None]).astype(np.float32)
    band = cv2.GaussianBlur(band - band.mean(0), (0, 0), 0.7)  # a rule alone is the same everywhere
    likeness = band @ band.T
    energy = np.cumsum(likeness.diagonal())
    lags = np.arange(_FINE // 2, 2 * len(path) // 3)
    apart = np.subtract.outer(*[np.arange(len(path))] * 2)
    matched = np.bincount(apart[apart >= 0], likeness[apart >= 0])[lags]
    return float((matched / np.sqrt(energy[-1 - lags] * (energy[-1] - energy[lags - 1]) + 1)).max().clip(0))


def _views(gray: Image, glance: Glance, track: Track, again: bool) -> np.ndarray:
    """The VIEWS of a track. Roots keep small probabilities apart."""
    body = body_of(track)[::1 + len(track.curve) // _PROBES]
    writing = glance.at(glance.writing, body)
    kinds = np.average(glance.at(glance.kinds, body), 0, writing + 0.01)
    thickness = np.tanh(np.log(glance.at(glance.thickness, body).mean() / (ALEFS * track.size))) / 2
    return np.hstack([writing.mean(), glance.at(glance.core, body).mean(), np.sqrt(kinds),
                      glance.at(glance.areas, body).mean(0), thickness, again, _repeats(gray, track)])


def belief_in(views: np.ndarray) -> np.ndarray:
    """A weight for each track, by which those on ornament have little say in what the page is like."""
    return np.clip(2 * views[:, VIEWS.index("writing")], 0.02, 1)


def scene_of(gray: Image, field: Field, overview: Overview, glance: Glance | None, pieces: Sequence[Track],
             finds: Sequence[Find] = ()) -> Scene:
    """Measure a page. Its tracks are the pieces, and then those of the finds."""
    tracks = [*pieces, *(find.track for find in finds)]
    courses = np.reshape([course_of(track.curve) for track in tracks], (-1, 5, 2))
    sizes = np.array([track.size for track in tracks])
    picture = picture_chance(field, overview)
    measured = [_traits(gray, field, piece) for piece in pieces] + [_found_traits(find) for find in finds]
    for own, track in zip(measured, tracks, strict=True):
        path = _probes(track)
        middle = path - 0.3 * track.size * curves.normals(path)
        own.update(picture=overview.at(picture, middle).mean(), leaf=overview.at(overview.leaf, middle).mean())
    traits = np.reshape([[own[name] for name in TRAITS] for own in measured], (-1, len(TRAITS)))
    views = np.reshape([_views(gray, glance, track, index >= len(pieces)) if glance else NO_VIEWS
                        for index, track in enumerate(tracks)], (-1, len(VIEWS)))
    heading = scene_heading(courses, sizes, traits, views)
    return Scene(courses, sizes, traits, views,
                 rules=find_rules(field, overview, heading),
                 pictures=find_pictures(overview, picture, heading),
                 leaf=overview.outline(heading),
                 heading=heading)
