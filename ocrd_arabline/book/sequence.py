"""Fit runs of numbers to what was read on a book's leaves. Only some of the readings need be right."""
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby

from .sketches import Leaf, Reading

PAGES, FOLIOS, BACKWARDS = "pages", "folios", "backwards"

# Scores are natural logarithms of odds.
_BY_CHANCE = 0.02  # that a leaf seems to show a certain number which is not its own
_ONE_DIGIT = 1.8  # times as often if that is one digit, which any stroke or letter may look like
_START = {PAGES: 6.0, FOLIOS: 8.0, BACKWARDS: 12.0}  # two clear readings start a run of pages
_SMALL_JUMP, _JUMP = 5.0, 8.0  # a plate or a lost leaf is commoner than any other break
_ROUND_JUMP = 14.0  # a jump of whole tens is far more often one digit misread, page after page
_UNREAD = 0.15  # for each leaf inside a run that does not show its number
_CONTRADICTED = 0.6  # for one that plainly shows another
_UNLIKE = 3.0  # for two leaves that do not look like one book's


@dataclass(frozen=True)
class Count:
    """A way to count leaves. With folios, each number stands for two: its recto, which shows it, and its verso."""

    kind: str
    offset: int

    def position(self, place: int) -> int:
        """Goes up by one from leaf to leaf, in a book that is in order."""
        return self.offset - place if self.kind == BACKWARDS else self.offset + place

    def shown(self, place: int) -> int | None:
        """The number that a leaf should show."""
        position = self.position(place)
        return position if self.kind != FOLIOS else None if position % 2 else position // 2


@dataclass(frozen=True)
class Run:
    """The first and the last leaf that bear out a count."""

    count: Count
    first: int
    last: int


@dataclass(frozen=True, eq=False)
class _Step:
    score: float
    place: int
    count: Count
    before: "_Step | None"


def fit(leaves: Sequence[Leaf]) -> list[Run]:
    """The likeliest runs, in order. The time is linear in the number of readings."""
    passed_over = list(accumulate(_CONTRADICTED if leaf.clear_value else _UNREAD for leaf in leaves))

    def link(first: int, second: int) -> float:
        """The cost of going from one leaf that bears out a count to the next."""
        return passed_over[second - 1] - passed_over[first] + _UNLIKE * (not leaves[first].is_like(leaves[second]))

    # The best chain so far that ends in each count; its numbers all stand at the top, or all at the foot.
    ends: dict[tuple[Count, bool], _Step] = {}
    best: _Step | None = None
    for place, leaf in enumerate(leaves):
        steps: dict[tuple[Count, bool], _Step] = {}
        for count, at_top, gain in _counts(place, leaf.readings):
            # A count starts the book's numbers, goes on, or takes over from the best chain so far.
            ways = [_Step(gain - _START[count.kind], place, count, None)]
            if same := ends.get((count, at_top)):
                ways.append(_Step(same.score + gain - link(same.place, place), place, count, same))
            if best:
                ways.append(_Step(best.score + gain - _cost(best.count, count, place), place, count, best))
            step = max(ways, key=_score)
            steps[count, at_top] = max(step, steps.get((count, at_top), step), key=_score)
        ends.update(steps)
        best = max((step for step in (best, *steps.values()) if step and step.score > 0), key=_score, default=None)
    chain = []
    while best:
        chain.append(best)
        best = best.before
    groups = (list(steps) for _, steps in groupby(reversed(chain), lambda step: step.count))
    runs = [Run(steps[0].count, steps[0].place, steps[-1].place) for steps in groups]
    return [run for run in _without_slips(runs) if _is_borne_out(run, leaves)]


def _is_borne_out(run: Run, leaves: Sequence[Leaf]) -> bool:
    """Faint readings add up by chance, so some of a run's numbers must be the likeliest on their leaves."""
    shown = {place: value for place in range(run.first, run.last + 1) if (value := run.count.shown(place))}
    read = sum(_likeliest(leaves[place]) == value for place, value in shown.items())
    return read >= max(2, 0.25 * sum(bool(leaves[place].readings) for place in shown))


def _likeliest(leaf: Leaf) -> int | None:
    chances = ((chance * reading.trust, value) for reading in leaf.readings for value, chance in reading.values.items())
    return max(chances, default=(0, None))[1]


def _score(step: _Step) -> float:
    return step.score


def _counts(place: int, readings: Sequence[Reading]) -> Iterator[tuple[Count, bool, float]]:
    for reading in readings:
        for value, chance in reading.values.items():
            gain = math.log1p(chance * reading.trust / _BY_CHANCE / (_ONE_DIGIT if value < 10 else 1))
            for count in Count(PAGES, value - place), Count(FOLIOS, 2 * value - place), Count(BACKWARDS, value + place):
                yield count, reading.at_top, gain


def _cost(old: Count, new: Count, place: int) -> float:
    jump = abs(new.offset - old.offset)
    if old.kind != new.kind:
        return _START[new.kind] + 4
    if jump <= 4:
        return _SMALL_JUMP
    restarts = new.position(place) <= 5
    if jump % 10 or restarts:
        return _JUMP
    return _ROUND_JUMP if new.offset > old.offset else 1.5 * _ROUND_JUMP  # ten pages are sooner lost than doubled


def _without_slips(runs: list[Run]) -> list[Run]:
    """A count that is left for whole tens and then taken up again was never left."""
    kept: list[Run] = []
    for run in runs:
        if len(kept) > 1 and kept[-2].count == run.count and (kept[-1].count.offset - run.count.offset) % 10 == 0:
            kept[-2:] = [Run(run.count, kept[-2].first, run.last)]
        else:
            kept.append(run)
    return kept
