"""Cuts tracks that run across a gutter or a frame, ruled or blank."""
from dataclasses import replace

import numpy as np

from ..geometry import curves
from ..geometry.records import Points
from .field import Field, sample
from .tracks import Track

_INK, _PALE = 0.3, 0.2  # as shares of full ink
# In alef heights.
_ACROSS = np.linspace(-3, 3, 25)
_BODY = (_ACROSS >= -0.75) & (_ACROSS <= 0.25)
_BUNDLE = 1.5  # rules closer than this make one gutter
_SHORTEST = 4.0  # a word that runs over the frame stays with its line
_NARROWEST = 0.6  # of a blank gutter
_FAR = np.arange(-56, 57) / 4


def rule_crossings(field: Field, track: Track) -> np.ndarray:
    """The track's points that lie on a straight stroke far taller than any letter, with no writing over it."""
    path = field.to_cells(track.curve)
    across = _ACROSS[:, None] * track.size / field.cell.mean() * curves.normals(curves.smooth(path, 20))[:, None]
    solid = sample(field.strokes, path[:, None] + across) > _INK
    middle = len(_ACROSS) // 2
    ruled = solid[:, middle - 8:middle + 9].all(1) | solid[:, :middle + 4].all(1) | solid[:, middle - 5:].all(1)
    if not ruled.any():
        return np.flatnonzero(ruled)
    return np.flatnonzero(ruled & (sample(field.text, path[:, None] + across[:, _BODY]).mean(1) < 0.4))


def _cut_at_rules(field: Field, track: Track) -> list[Track]:
    """The parts of a track between rules. Where these are as close as on squared paper, the track stays whole."""
    step = track.length / (len(track.curve) - 1) / track.size
    at = rule_crossings(field, track) if track.length > 2 * _SHORTEST * track.size else np.zeros(0, int)
    at = at[(at * step > _SHORTEST) & ((len(track.curve) - at) * step > _SHORTEST)]
    if not len(at):
        return [track]
    gutters = np.split(at, np.flatnonzero(np.diff(at) * step > _BUNDLE) + 1)
    parts = [track.curve[start:stop] for start, stop in zip([0, *(gutter[-1] + 1 for gutter in gutters)],
                                                            [*(gutter[0] for gutter in gutters), None], strict=True)]
    if min(map(len, parts)) * step < _SHORTEST or max(map(np.ptp, gutters)) * step > 2 * _BUNDLE:
        return [track]
    return [replace(track, curve=part) for part in parts]


def _is_channel(field: Field, gap: Points, down: Points) -> bool:
    """Whether a gap goes on, up and down, past the ends of five more lines. `down` is an alef long."""
    way = down[::-1] * (1, -1)
    free = sample(field.strokes, gap[:, None] + _FAR[:, None] * down) < _PALE
    free = free[1:] & free[:-1]
    middle = len(_FAR) // 2
    clear = np.hstack([np.minimum.accumulate(free[:, middle::-1], 1)[:, :0:-1],
                       np.minimum.accumulate(free[:, middle:], 1)])
    clear = clear[clear.sum(1).argmax()]
    flanks = sample(field.heat, np.array([gap[0] - way, gap[-1] + way])[:, None] + _FAR[:, None] * down) > 0.5
    return bool(((flanks[:, 1:] & ~flanks[:, :-1] & clear[1:]).sum(1) > 5).any())


def _cut_at_channels(field: Field, track: Track) -> list[Track]:
    path, size = field.to_cells(track.curve), track.size / field.cell.mean()
    down = size * curves.normals(curves.smooth(path, 20))
    blank = sample(field.strokes, path[:, None] + _ACROSS[_BODY, None] * down[:, None]).max(1) < _INK
    step = track.length / (len(path) - 1) / track.size
    edges = [0]
    for start, stop in np.flatnonzero(np.diff(blank, prepend=False, append=False)).reshape(-1, 2):
        roomy = stop - start >= max(2, _NARROWEST / step) and min(start - edges[-1], len(path) - stop) * step > 3.5
        if roomy and _is_channel(field, path[start:stop], down[start]):
            edges += [start, stop]
    return [replace(track, curve=track.curve[start:stop])
            for start, stop in zip(edges[::2], [*edges[1::2], None], strict=True)] if len(edges) > 1 else [track]


def cut_at_gutters(field: Field, track: Track) -> list[Track]:
    """The parts of a track that lie in one column each."""
    return [part for ruled in _cut_at_rules(field, track) for part in _cut_at_channels(field, ruled)]
