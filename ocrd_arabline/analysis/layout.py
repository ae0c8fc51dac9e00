"""From the layout network's word on each piece to the page's lines, with their roles, in reading order."""
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..geometry import affine
from ..geometry.records import Points
from .features import Levelled, level
from .judgement import Judgement, judge
from .lines import PARALLEL, agreed, doubles, join
from .order import reading_order
from .plain_cases import overruled
from .scene import TRAITS, Scene
from .tracks import Track
from .transformer import ROLES, STRUCTURES

MAIN = ("paragraph", "heading")
"""The roles of the main text."""
_NONE = ROLES.index("none")
_IS_MAIN = np.isin(ROLES, MAIN)
_IS_BESIDE = ~_IS_MAIN & ~np.isin(ROLES, "none")
_IS_FURNITURE = np.isin(ROLES, ("header", "page-number", "footer"))

# The order on a leaf. Furniture comes first or last, by where it stands.
_HEAD, _FOOT = 0, 4
_RANKS = {"paragraph": 1, "heading": 1, "caption": 2, "footnote": 3, "catch-word": 5, "gloss": 6, "marginalia": 7}
_WORD = 5  # alefs
_OVER_THE_FOLD = 2  # alefs; a line that reaches so far onto both sides shows that there is no fold


@dataclass(frozen=True, eq=False)
class FoundLine:
    """A line of the page, before it has an outline."""

    track: Track
    course: Points
    """Five points along it, in the levelled frame."""
    role: str
    structures: np.ndarray
    """A probability for each of transformer.STRUCTURES."""
    opens: bool
    """Whether it starts a paragraph."""
    leaf: int
    """1 on the second leaf of a spread, else 0."""
    real: float
    """The probability that it is a line at all."""
    pieces: list[int]
    """The indices of the scene's tracks that it is made of."""
    sureness: float
    """The probability that it is rightly inside or outside the main text, and there in its right place."""

    @property
    def structure(self) -> str | None:
        """verse, table or None."""
        return STRUCTURES[int(self.structures.argmax())] if self.role == "paragraph" else None


@dataclass(frozen=True, eq=False)
class Rejected:
    """A track that was taken for no line."""

    track: Track
    main: float
    """The probability that it is main text after all."""


@dataclass(frozen=True, eq=False)
class Layout:
    """What is a line on a page, and what is not."""

    lines: list[FoundLine]
    """In reading order, but for the notes, which come last on each leaf in no order."""
    rejected: list[Rejected]
    fold: Points | None
    """The two ends of the line between the leaves of a spread, in the sheet's pixels."""

    @property
    def tracks(self) -> list[Track]:
        """Those of the lines."""
        return [line.track for line in self.lines]


def likeliest_role(chances: np.ndarray) -> str:
    """The role for a probability of each of ROLES. Related roles vote together first, lest they split their vote.

    So it is main text or not; if not, it is furniture (a head, a number or a footer) or one of the other roles.
    """
    others = _IS_BESIDE & ~_IS_FURNITURE
    if chances[_IS_MAIN].sum() > chances[_IS_BESIDE].sum():
        allowed = _IS_MAIN
    elif chances[_IS_FURNITURE].sum() > chances[others].max():
        allowed = _IS_FURNITURE
    else:
        allowed = _IS_BESIDE
    return ROLES[int((chances * allowed).argmax())]


def _joint_course(courses: np.ndarray) -> Points:
    """Five points along the pieces of one line."""
    if len(courses) == 1:
        return courses[0].copy()
    points = courses.reshape(-1, 2)
    x, y = points[np.argsort(points[:, 0], kind="stable")].T
    evenly = np.linspace(x[0], x[-1], 5)
    return np.column_stack([evenly, np.interp(evenly, x, y)])


def _found_line(track: Track, members: list[int], lengths: np.ndarray, page: Levelled, said: Judgement) -> FoundLine:
    """The line made of these pieces. Each has a say by its length."""
    shares = lengths[members] / lengths[members].sum()
    chances = shares @ said.roles[members]
    role, main = likeliest_role(chances), float(chances[_IS_MAIN].sum())
    first = max(members, key=lambda piece: page.courses[piece, :, 0].max())  # lines start on the right
    return FoundLine(track, _joint_course(page.courses[members]), role,
                     structures=shares @ said.structures[members],
                     opens=bool(said.opens[first] > 0.5),
                     leaf=int(said.leaf[members].mean() > 0.5),
                     real=float(1 - chances[_NONE]),
                     pieces=members,
                     sureness=main if role in MAIN else 1 - main)


def _like_the_text(lines: list[FoundLine]) -> list[FoundLine]:
    """Turn round the short lines of the main text that are upside down: a word or a number is too little to tell."""
    way = sum((line.track.direction * line.track.length * line.real for line in lines if line.role in MAIN),
              np.zeros(2))

    def is_upside_down(track: Track) -> bool:
        return track.length < _WORD * track.size and track.direction @ way < -PARALLEL * np.hypot(*way)

    return [replace(line, track=line.track.overruled()) if line.role in MAIN and is_upside_down(line.track) else line
            for line in lines]


def _fold(lines: list[FoundLine]) -> float | None:
    """The levelled x between the two leaves of a spread; None on a single leaf."""
    main = [line for line in lines if line.role in MAIN]
    second = np.array([line.leaf for line in main], bool)
    if second.all() or not second.any():
        return None
    left = np.array([line.course[:, 0].min() for line in main])
    right = np.array([line.course[:, 0].max() for line in main])
    fold = (np.percentile(right[second], 90) + np.percentile(left[~second], 10)) / 2  # a few may be misjudged
    is_crossed = ((left < fold - _OVER_THE_FOLD) & (right > fold + _OVER_THE_FOLD)).any()
    return None if is_crossed else float(fold)


def _in_order(lines: list[FoundLine], before: np.ndarray, page: Levelled, fold: float | None) -> list[FoundLine]:
    """Leaf by leaf and rank by rank. `before` has the network's logits that one line is read before another."""
    courses = np.reshape([line.course for line in lines], (-1, 5, 2))
    x, y = courses.mean(1).T
    is_main = np.array([line.role in MAIN for line in lines], bool)
    middle = y[is_main].mean() if is_main.any() else page.leaf[1::2].mean()

    groups: dict[tuple[int, int], list[int]] = {}
    for index, line in enumerate(lines):
        leaf = int(fold is not None and x[index] < fold)
        rank = _RANKS.get(line.role, _HEAD if y[index] < middle else _FOOT)
        groups.setdefault((leaf, rank), []).append(index)

    ordered = []
    for (leaf, _), group in sorted(groups.items()):
        if lines[group[0]].role in (*MAIN, "footnote"):
            preference = before[np.ix_(group, group)]
        else:  # the network has not learned the order of the other roles, which are read from the right
            preference = np.sign(x[group, None] - x[group])
        order, sureness = reading_order(courses[group], preference)
        for member in order:
            line = lines[group[member]]
            well_placed = sureness[member] if line.role in MAIN else 1
            ordered.append(replace(line, leaf=leaf, sureness=line.sureness * well_placed))
    return ordered


def lay_out(weights: Mapping[str, np.ndarray], scene: Scene, pieces: Sequence[Track], right_to_left: bool) -> Layout:
    """Tell what the pieces of a scene are, join them and order them."""
    if not pieces:
        return Layout([], [], None)
    page = level(scene, right_to_left)
    said = overruled(judge(weights, page), page)

    is_real = said.roles[:, _NONE] < 0.5
    joined = join(pieces, [(a, b) for a, b in said.same if is_real[a] or is_real[b]])
    wordy = 1 - scene.traits[:, TRAITS.index("number")]  # digits look much the same upside down
    tracks = agreed([replace(track, upright=track.upright * wordy[members].max()) for track, members in joined])
    lengths = np.array([piece.length + 1e-6 for piece in pieces])
    lines = _like_the_text([_found_line(track, members, lengths, page, said)
                            for track, (_, members) in zip(tracks, joined, strict=True)])

    rejected = [Rejected(line.track, line.sureness if line.role in MAIN else 1 - line.sureness)
                for line in lines if line.real <= 0.5]
    real = [index for index, line in enumerate(lines) if line.real > 0.5]
    twice = doubles([lines[index].track for index in real], [lines[index].real for index in real])
    kept = [index for place, index in enumerate(real) if place not in twice]

    # A line's longest piece speaks for it in the order.
    longest = [max(joined[index][1], key=lambda piece: lengths[piece]) for index in kept]
    lines = [lines[index] for index in kept]
    fold = _fold(lines)
    lines = _in_order(lines, said.before[np.ix_(longest, longest)], page, fold)
    if fold is None:
        return Layout(lines, rejected, None)
    _, top, _, bottom = page.leaf
    return Layout(lines, rejected, affine.apply(page.to_scene, np.array([[fold, top], [fold, bottom]])))
