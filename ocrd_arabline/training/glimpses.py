"""What the page network might say of a planned page, with its usual errors."""
import numpy as np

from ..analysis.glance import KINDS
from .labels import kind_of
from .render.plan import Dice, Item

_PARAGRAPH, _HEADING, _HEAD = (KINDS.index(kind) for kind in ("paragraph", "heading", "head"))
_PRIOR = np.array([2.5, 0.7, 0, -1, 0, -1, -1.5, -1])  # logits of the KINDS before anything is seen
_PLAINNESS = np.array([2.2, 3.2, 3.6, 4.2, 3.4, 3.4, 3.6, 2.8])  # and what seeing each adds to its own


def _chance(logit: float) -> float:
    return 1 / (1 + np.exp(-logit))


class Glimpses:
    """The errors of one page. The network tends to misjudge all lines of a kind alike."""

    def __init__(self, dice: Dice) -> None:
        self._dice, self._arrays = dice, dice.arrays()
        self._sight = dice.uniform(0.3, 1.4)
        self._leanings = self._arrays.normal(0, 1.1, (len(KINDS), len(KINDS))) + self._arrays.normal(0, 0.5, len(KINDS))
        self._areas = self._arrays.normal(0, 1.6, (3, 2))
        self._credulity = dice.gauss(-0.5, 1.4)  # the logit of writing on ornament and dirt
        self._thickness = dice.gauss(0, 0.07)

    def _kinds(self, index: int, length: float) -> np.ndarray:
        logits = _PRIOR + self._leanings[index] + self._arrays.normal(0, 0.4 + 1.2 / (1 + length / 3), len(KINDS))
        logits[index] += self._sight * _PLAINNESS[index]
        logits[_HEADING] += 1.5 / (1 + length / 4)  # short lines look like titles
        odds = np.exp(logits - logits.max())
        return np.sqrt(odds / odds.sum())

    def _row(self, writing: float, fullness: float, kinds: np.ndarray, item: Item, picture: float, leaf: float,
             again: bool, repeats: float) -> np.ndarray:
        dice = self._dice
        leanings = self._areas[(None, "table", "verse").index(item.structure)]
        table, verse = (_chance(leaning - 4 + 4.5 * self._sight * (item.structure == name) + dice.gauss(0, 0.5))
                        for name, leaning in zip(("table", "verse"), leanings, strict=True))
        thickness = 0 if again else self._thickness + dice.gauss(0, 0.05 + 0.15 * (1 - writing))
        core = writing * np.clip(dice.gauss(fullness, 0.09), 0.1, 0.9)
        return np.hstack([writing, core, kinds, picture, table, verse, leaf, thickness, again, repeats])

    def _chance_repeats(self, length: float) -> float:
        return float(np.clip(self._dice.gauss(0.23 if length > 7 else 0.16, 0.1 + 0.1 / (1 + length)), 0, 1))

    def of_line(self, item: Item, length: float, picture: float, leaf: float, again: bool) -> np.ndarray:
        """The VIEWS of a piece of a true line, so many alefs long."""
        small = max(0.0, 1 - item.size) * 2 + 7 / (1 + length)
        writing = _chance(self._dice.gauss(3.6 - small, 1.1))
        writing = self._dice.uniform(0.6, 0.97) if again else writing
        kinds = self._kinds(KINDS.index(kind_of(item.role)), length)
        repeats = self._dice.random() ** 2 if item.form == "number" else self._chance_repeats(length)
        return self._row(writing, 0.35 + 0.45 * writing**3, kinds, item, picture, leaf, again, repeats * (length > 1.5))

    def of_false(self, item: Item, length: float, picture: float, leaf: float, near_text: bool,
                 again: bool) -> np.ndarray:
        """The same for a track on no line. An item of the form `motifs` is a row of stars or ornaments."""
        dice = self._dice
        writing = _chance(dice.gauss(0.8, 1.7) if near_text else dice.gauss(self._credulity + 2 * (leaf - 1), 1.7))
        writing = dice.uniform(0.55, 0.9) if again else writing
        index = _PARAGRAPH if near_text else dice.choice([_PARAGRAPH, _HEADING, _HEAD, dice.randrange(len(KINDS))])
        repeats = self._chance_repeats(length) if dice.chance(0.85) else dice.random()
        if item.form == "motifs":
            writing, repeats = max(writing, dice.random() ** 0.5), dice.uniform(0.45, 0.95)
        return self._row(writing, 0.3 + 0.4 * writing**3, self._kinds(index, length), item, picture, leaf, again,
                         repeats * (length > 1.5))
