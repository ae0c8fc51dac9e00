"""Runs the layout network on a scene of any size."""
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from . import transformer
from .features import Levelled, features, pair_features

# Time and memory grow with the square of the tracks that the network sees at once.
_WINDOW, _CORE = 240, 150  # those tracks, and those of them that it is asked about
_NEARNESS = (0.3, 1)  # what distance counts across and down: a track's row tells more of it than its column
_CERTAIN = 9  # as a logit


@dataclass(frozen=True, eq=False)
class Judgement:
    """What the network says of each track, and of each two."""

    roles: np.ndarray
    """A probability for each of transformer.ROLES."""
    structures: np.ndarray
    """A probability for each of transformer.STRUCTURES."""
    opens: np.ndarray
    """The probability that it starts a paragraph."""
    leaf: np.ndarray
    """The probability that it is on the second leaf of a spread."""
    before: np.ndarray
    """(n, n) logits that the first is read before the second."""
    same: list[tuple[int, int]]
    """Pieces of one line."""


def _windows(middles: np.ndarray, core: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Groups of close tracks, each alone and followed by the tracks round it."""
    if len(middles) <= _WINDOW:
        yield core, core
    elif len(core) > _CORE:
        longer_axis = np.ptp(middles[core], axis=0).argmax()
        core = core[np.argsort(middles[core, longer_axis], kind="stable")]
        for half in np.array_split(core, 2):
            yield from _windows(middles, half)
    else:
        outside = np.maximum(middles[core].min(0) - middles, middles - middles[core].max(0)).clip(0)
        distance = outside @ _NEARNESS
        distance[core] = -1
        around = np.argsort(distance, kind="stable")[len(core):_WINDOW]
        yield core, np.concatenate([core, around])


def _softmax(logits: np.ndarray) -> np.ndarray:
    odds = np.exp(logits - logits.max(1, keepdims=True))
    return odds / odds.sum(1, keepdims=True)


def judge(weights: Mapping[str, np.ndarray], page: Levelled) -> Judgement:
    """Ask the network about every track. Tracks too far apart to be seen together are read from the right."""
    middles = page.courses.mean(1).astype(np.float32)
    logits = np.zeros((len(middles), len(transformer.OUTPUTS)))
    before = _CERTAIN * np.sign(middles[:, :1] - middles[:, 0])
    same: list[tuple[int, int]] = []
    for core, seen in _windows(middles, np.arange(len(middles))):
        padding = np.zeros((1, len(seen)), np.float32)
        answers = transformer.forward(np, weights, features(page, seen)[None], pair_features(page, seen)[None], padding)
        own, first, joined = (answer[0, :len(core)] for answer in answers)
        logits[core] = own
        before[np.ix_(core, seen)] = first
        same += [(int(core[a]), int(seen[b])) for a, b in np.argwhere(joined > 0) if core[a] < seen[b]]
    return Judgement(roles=_softmax(logits[:, transformer.ROLE]),
                     structures=_softmax(logits[:, transformer.STRUCTURE]),
                     opens=1 / (1 + np.exp(-logits[:, transformer.OPENS])),
                     leaf=1 / (1 + np.exp(-logits[:, transformer.LEAF])),
                     before=before, same=same)
