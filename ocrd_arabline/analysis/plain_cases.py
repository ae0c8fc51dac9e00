"""Where the evidence is plain, it overrules the layout network, which has seen few pages of each rare kind."""
from dataclasses import replace

import numpy as np

from .features import Levelled, drops
from .judgement import Judgement
from .scene import TRAITS, VIEWS
from .transformer import ROLES, STRUCTURES

_NONE, _VERSE = ROLES.index("none"), STRUCTURES.index("verse")
_KEPT = 0.4  # the probability of being no line that is left to a clear one, so that its page is still doubted
_CLEAR = {"strength": 0.75, "text": 0.6, "leaf": 0.9}
_SEEN = {"writing": 0.75, "core": 0.4}
_MOTIFS = 0.65  # of `repeats`; words rarely reach it
_UNWRITTEN, _PAINTED = 0.3, 0.7  # nine in ten true lines on pictures have more `writing`
_ROW = 0.8  # alefs; lines that differ less in height stand in one row
_EVEN = 1.15  # the widest step from one column to the next, over the narrowest
_SURE = 10  # as a logit


def _with_clear_lines(roles: np.ndarray, page: Levelled) -> np.ndarray:
    """What both image networks are sure of is a line. Ornament that only one of them takes for a line is none."""
    writing, picture, again, repeats = (page.views[:, VIEWS.index(name)]
                                        for name in ("writing", "picture", "again", "repeats"))
    is_pattern, is_find = repeats > _MOTIFS, again > 0
    is_clear = ~is_pattern & ~is_find
    is_clear &= np.all([page.traits[:, TRAITS.index(name)] > least for name, least in _CLEAR.items()], 0)
    is_clear &= np.all([page.views[:, VIEWS.index(name)] > least for name, least in _SEEN.items()], 0)
    none = np.where(is_clear, np.minimum(roles[:, _NONE], _KEPT), roles[:, _NONE])
    is_ornament = (is_pattern & is_find) | ((writing < _UNWRITTEN) & (is_pattern | (picture > _PAINTED)))
    none[is_ornament] = np.maximum(none[is_ornament], 1 - _KEPT / 4)
    roles = roles * ((1 - none) / (1 - roles[:, _NONE] + 1e-9))[:, None]
    roles[:, _NONE] = none
    return roles


def _read_across(said: Judgement, page: Levelled) -> np.ndarray:
    """Verse in four or more evenly spaced columns is read row by row. Two poems side by side stand further apart."""
    is_verse = (said.structures[:, _VERSE] > 0.5) & (said.roles[:, ROLES.index("paragraph")] > 0.5)
    verse = np.flatnonzero(is_verse & (page.views[:, VIEWS.index("core")] > 0))  # models of format 1 stay as they were
    _, drop = drops(page.courses[verse])
    in_row, middles = np.abs(drop) < _ROW, page.courses[verse, :, 0].mean(1)
    steps = [np.diff(np.sort(middles[row])) for row in in_row if row.sum() >= 4]
    if not steps or np.mean([row.max() < _EVEN * row.min() for row in steps]) < 0.5:
        return said.before
    before = said.before.copy()
    before[np.ix_(verse, verse)] = _SURE * np.sign(np.where(in_row, middles[:, None] - middles, drop))
    return before


def overruled(said: Judgement, page: Levelled) -> Judgement:
    """The network's judgement, mended."""
    return replace(said, roles=_with_clear_lines(said.roles, page), before=_read_across(said, page))
