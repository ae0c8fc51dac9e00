"""Runs the layout network on a scene of any size."""
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from . import transformer
from .features import Levelled, features, pair_features

_WINDOW, _CORE = 240, 150  # tracks that the network sees at once, and those of them that it is asked about


@dataclass(frozen=True, eq=False)
class Judgement:
    """What the network says of each track, and of each two."""

    roles: np.ndarray
    """A probability for each of transformer.ROLES."""
    structures: np.ndarray
    opens: np.ndarray
    """The probability that it starts a paragraph."""
    leaf: np.ndarray
    """The probability that it is on the second leaf of a spread."""
    before: np.ndarray
    """(n, n) logits that the first is read before the second."""
    same: list[tuple[int, int]]
    """Pieces of one line."""


def _windows(middles: np.ndarray, core: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Groups of close tracks, each with the tracks round it after it."""
    if len(middles) <= _WINDOW:
        yield core, core
    elif len(core) > _CORE:
        core = core[np.argsort(middles[core, np.ptp(middles[core], axis=0).argmax()], kind="stable")]
        for half in np.array_split(core, 2):
            yield from _windows(middles, half)
    else:
        away = np.maximum(middles[core].min(0) - middles, middles - middles[core].max(0)).clip(0) @ (0.3, 1)
        away[core] = -1
        yield core, np.concatenate([core, np.argsort(away, kind="stable")[len(core):_WINDOW]])


def _shares(logits: np.ndarray) -> np.ndarray:
    odds = np.exp(logits - logits.max(1, keepdims=True))
    return odds / odds.sum(1, keepdims=True)


def judge(weights: Mapping[str, np.ndarray], page: Levelled) -> Judgement:
    """Tracks too far apart to be seen together are read from the right."""
    middles = page.courses.mean(1).astype(np.float32)
    logits, same = np.zeros((len(middles), transformer.LEAF + 1)), list[tuple[int, int]]()
    before = 9 * np.sign(middles[:, :1] - middles[:, 0])
    for core, seen in _windows(middles, np.arange(len(middles))):
        own, first, joined = (result[0, :len(core)] for result in transformer.forward(
            np, weights, features(page, seen)[None], pair_features(page, seen)[None],
            np.zeros((1, len(seen)), np.float32)))
        logits[core], before[np.ix_(core, seen)] = own, first
        same += [(int(core[a]), int(seen[b])) for a, b in np.argwhere(joined > 0) if core[a] < seen[b]]
    opens, leaf = 1 / (1 + np.exp(-logits[:, [transformer.OPENS, transformer.LEAF]].T))
    return Judgement(_shares(logits[:, transformer.ROLE]), _shares(logits[:, transformer.STRUCTURE]), opens, leaf,
                     before, same)
