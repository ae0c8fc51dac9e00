"""A page's analysis, worked out once: its lines with their roles, in reading order, and its rules and pictures."""
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..geometry.records import Points, Sheet
from .features import Levelled, level
from .field import read_field
from .judgement import Judgement, judge
from .leaf import read_overview
from .lines import PARALLEL, agreed, doubles, find_pieces, join
from .model import load_model
from .order import reading_order
from .scene import TRAITS, Scene, scene_of
from .tracks import Track
from .transformer import ROLES, STRUCTURES

MAIN = ("paragraph", "heading")
_IS_MAIN = np.isin(ROLES, MAIN)
_IS_FURNITURE = np.isin(ROLES[:-1], ("header", "page-number", "footer"))  # one kind of thing under three names
_PLACES = {"paragraph": 1, "heading": 1, "caption": 2, "footnote": 3, "catch-word": 5, "marginalia": 6}
_HEAD, _FOOT = 0, 4
_WORD = 5  # alefs


@dataclass(frozen=True, eq=False)
class Entry:
    """A line of the page."""

    track: Track
    course: Points
    """Five points along it, in the frame of analysis/features.py."""
    role: str
    structures: np.ndarray
    """A probability for each of transformer.STRUCTURES."""
    opens: bool
    leaf: int
    real: float
    """The probability that it is a line at all."""
    sureness: float
    """The probability that it is rightly inside or outside the main text, and there in its right place."""

    @property
    def structure(self) -> str | None:
        """verse, table or None."""
        return STRUCTURES[int(self.structures.argmax())] if self.role == "paragraph" else None


@dataclass(frozen=True, eq=False)
class Layout:
    """The lines in reading order, but for the notes, which come last on each leaf in no order."""

    entries: list[Entry]
    scene: Scene
    rejected: list[tuple[Track, float]]
    """What was taken for no line, each with the probability that it is main text after all."""


def _fold(courses: np.ndarray, second: np.ndarray) -> float:
    """The x between the two leaves of a spread; minus infinity on a single leaf."""
    left, right = courses[..., 0].min(1), courses[..., 0].max(1)
    if not 0 < second.sum() < len(second):
        return -np.inf
    fold = (np.percentile(right[second], 90) + np.percentile(left[~second], 10)) / 2
    return -np.inf if ((left < fold - 2) & (right > fold + 2)).any() else float(fold)


def _in_order(entries: list[Entry], before: np.ndarray, page: Levelled) -> list[Entry]:
    courses = np.reshape([entry.course for entry in entries], (-1, 5, 2))
    main = np.array([entry.role in MAIN for entry in entries], bool)
    x, y = courses.mean(1).T
    leaves = x < _fold(courses[main], np.array([entry.leaf for entry in entries], bool)[main])
    middle = page.leaf[1::2].mean() if not main.any() else y[main].mean()
    places = np.array([_PLACES.get(entry.role, _HEAD if height < middle else _FOOT)
                       for entry, height in zip(entries, y, strict=True)], int) + 10 * leaves
    ordered = []
    for place in np.unique(places):
        group = np.flatnonzero(places == place)
        learned = entries[group[0]].role in (*MAIN, "footnote")
        order, sureness = reading_order(courses[group], before[np.ix_(group, group)] if learned
                                        else np.sign(x[group, None] - x[group]))
        ordered += [replace(entries[group[k]], leaf=int(leaves[group[k]]),
                            sureness=entries[group[k]].sureness * (sureness[k] if main[group[k]] else 1))
                    for k in order]
    return ordered


def _entry(track: Track, pieces: list[int], lengths: np.ndarray, page: Levelled, said: Judgement) -> Entry:
    shares = lengths[pieces] / lengths[pieces].sum()
    roles, structures = shares @ said.roles[pieces], shares @ said.structures[pieces]
    is_main = bool(roles[_IS_MAIN].sum() > roles[~_IS_MAIN][:-1].sum())
    allowed = roles[:-1] * (is_main == _IS_MAIN[:-1])
    allowed *= _IS_FURNITURE | (allowed[_IS_FURNITURE].sum() <= allowed[~_IS_FURNITURE].max())
    role = ROLES[int(allowed.argmax())]
    course = page.courses[pieces[0]].copy()
    if len(pieces) > 1:
        points = page.courses[pieces].reshape(-1, 2)
        points = points[np.argsort(points[:, 0], kind="stable")]
        course[:, 0] = np.linspace(points[0, 0], points[-1, 0], 5)
        course[:, 1] = np.interp(course[:, 0], *points.T)
    first = max(pieces, key=lambda piece: page.courses[piece, :, 0].max())
    return Entry(track, course, role, structures, bool(said.opens[first] > 0.5), int(said.leaf[pieces].mean() > 0.5),
                 float(1 - roles[-1]), float(roles[_IS_MAIN].sum() if is_main else 1 - roles[_IS_MAIN].sum()))


def _like_the_text(entries: list[Entry]) -> list[Entry]:
    """Turn round the short lines of the main text that are upside down: a word or a number is too little to tell."""
    way = sum((e.track.direction * e.track.length * e.real for e in entries if e.role in MAIN), np.zeros(2))
    against = -PARALLEL * np.hypot(*way)
    return [replace(e, track=e.track.overruled())
            if e.role in MAIN and e.track.length < _WORD * e.track.size and e.track.direction @ way < against else e
            for e in entries]


def lay_out(weights: dict[str, np.ndarray], scene: Scene, pieces: Sequence[Track], right_to_left: bool) -> Layout:
    """Tell what the pieces of a scene are, join them and order them."""
    if not pieces:
        return Layout([], scene, [])
    page = level(scene, right_to_left)
    said = judge(weights, page)
    lengths, real = np.array([piece.length + 1e-6 for piece in pieces]), said.roles[:, -1] < 0.5
    lines = join(pieces, [(a, b) for a, b in said.same if real[a] or real[b]])
    words = 1 - scene.traits[:, TRAITS.index("number")]  # digits look much the same upside down
    tracks = agreed([replace(track, upright=track.upright * words[members].max()) for track, members in lines])
    entries = _like_the_text([_entry(track, members, lengths, page, said)
                              for track, (_, members) in zip(tracks, lines, strict=True)])
    kept = [n for n, entry in enumerate(entries) if entry.real > 0.5]
    twice = doubles([entries[n].track for n in kept], [entries[n].real for n in kept])
    kept = [n for k, n in enumerate(kept) if k not in twice]
    longest = [max(lines[n][1], key=lengths.__getitem__) for n in kept]
    rejected = [(entry.track, entry.sureness if entry.role in MAIN else 1 - entry.sureness)
                for entry in entries if entry.real <= 0.5]
    return Layout(_in_order([entries[n] for n in kept], said.before[np.ix_(longest, longest)], page), scene, rejected)


def measure_scene(sheet: Sheet) -> Scene:
    """What the layout of a sheet is told from, in either reading direction."""
    return scene_of(sheet.gray, read_field(sheet), read_overview(sheet), find_pieces(sheet))


def _from_the_right(sheet: Sheet) -> Layout:
    return lay_out(load_model(sheet.model).layout_weights, sheet.once(measure_scene), find_pieces(sheet), True)


def _from_the_left(sheet: Sheet) -> Layout:
    return lay_out(load_model(sheet.model).layout_weights, sheet.once(measure_scene), find_pieces(sheet), False)


def read_layout(sheet: Sheet, right_to_left: bool = True) -> Layout:
    """The analysis of a sheet."""
    return sheet.once(_from_the_right if right_to_left else _from_the_left)


def find_tracks(sheet: Sheet) -> list[Track]:
    """The baseline of every line on a sheet."""
    return [entry.track for entry in read_layout(sheet).entries]
