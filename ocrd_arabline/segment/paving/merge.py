"""Merging the lines that run on from one zone into another (the end of section 3.8)."""
from dataclasses import replace

import numpy as np

from ...geometry import curves
from ...geometry.records import Points
from .letters import Letters
from .lines import ZoneLine

_SHARPEST_BEND = 50  # degrees
_OVERLAP = 3  # how much farther apart the ends of two lines may be if they overlap


def merge_across(tracks: list[ZoneLine], letters: Letters, reach: float, literal: bool = False) -> list[ZoneLine]:
    """Join the lines of two zones that end on the same component, and those whose ends meet in line within `reach`.

    If `literal`, only a shared component joins, but at any angle. The whole is in the zone of its longest part.
    """
    tracks = sorted(tracks, key=lambda track: -curves.length(track.baseline))
    ends = np.array([track.baseline[[0, -1]] for track in tracks]).reshape(-1, 2, 2)
    on = [[_ended_on(track.baseline[::way], track.spacing, letters, reach) for way in (-1, 1)] for track in tracks]
    free, merged = np.ones(len(tracks), bool), []

    def prolonged(line: Points, last: int, end: int, spacing: float) -> Points:
        """`line`, which ends as track `last` does at its `end`, and all that continue it."""
        while True:
            options = []
            near = free[:, None] & (np.linalg.norm(ends - line[-1], axis=2) < _OVERLAP * reach)
            for n, side in np.argwhere(near):
                other = tracks[n].baseline[::-1] if side else tracks[n].baseline
                miss = np.inf if literal else _miss(line, other, spacing, reach)
                if tracks[n].zone != tracks[last].zone and on[n][side] & on[last][end] \
                        and (literal or _continues(line, other, spacing)):
                    miss = min(miss, 0.99)
                options.append((miss, n, side, other))
            miss, n, side, other = min(options, key=lambda option: option[0], default=(1, 0, 0, line))
            if miss >= 1:
                return line
            free[n], last, end = False, n, 1 - side
            line = np.vstack([line, _beyond(line, other, spacing)])

    for n, track in enumerate(tracks):
        if free[n]:
            free[n] = False
            line = prolonged(prolonged(track.baseline, n, 1, track.spacing)[::-1], n, 0, track.spacing)[::-1]
            merged.append(replace(track, baseline=line))
    return merged


def _ended_on(line: Points, spacing: float, letters: Letters, reach: float) -> set[int]:
    """The labels of the components that a line runs through within `reach` before and beyond its end."""
    onward = _onward(line, spacing)
    along, across = np.meshgrid(np.arange(-min(reach, curves.length(line) / 2), reach), (-1, 0, 1))
    spots = line[-1] + along.reshape(-1, 1) * onward + across.reshape(-1, 1) * onward[::-1] * (1, -1)
    xs, ys = spots.round().astype(int).clip(0, np.subtract(letters.labels.shape[::-1], 1)).T
    return set(letters.labels[ys, xs].tolist()) - {0}


def _beyond(line: Points, other: Points, spacing: float) -> Points:
    """The points of `other` that lie past the end of `line`; its last one at least."""
    past = (other - line[-1]) @ _onward(line, spacing) > 1
    return other[past] if past.any() else other[-1:]


def _onward(line: Points, spacing: float) -> Points:
    """The unit direction of a line's last stretch."""
    back = line[::-1]
    direction = back[0] - back[min(len(back) - 1, int(np.searchsorted(curves.arc_lengths(back), 2 * spacing)))]
    return direction / max(1e-9, np.hypot(*direction))


def _continues(line: Points, other: Points, spacing: float) -> bool:
    """Whether `other` runs on past the end of `line`, without too sharp a bend."""
    leaving, entering = _onward(line, spacing), -_onward(other[::-1], spacing)
    return bool(leaving @ entering >= np.cos(np.radians(_SHARPEST_BEND)) and (other[-1] - line[-1]) @ leaving > 1)


def _miss(line: Points, other: Points, spacing: float, reach: float) -> float:
    """How far `other` is from being in line with `line`; under 1 if it is near enough."""
    leaving, jump = _onward(line, spacing), other[0] - line[-1]
    if not _continues(line, other, spacing) or jump @ leaving > reach:
        return np.inf
    dx, dy = leaving - _onward(other[::-1], spacing)
    return float(abs(jump[0] * dy - jump[1] * dx) / np.hypot(dx, dy) / (0.35 * spacing))
