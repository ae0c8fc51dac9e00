"""Rows of dots that lead from a title to its number."""
import cv2
import numpy as np

from ..geometry.records import Mask
from ..imaging.components import components
from .strips import DOT_HEIGHT, DOT_WIDTH, FEWEST_DOTS

_WIDEST_STEP = 1.6  # heights, from one group of dots to the next
_LETTER = 0.45  # heights; a dot with a stroke this close above or below it belongs to a letter


def find_leaders(ink: Mask, scale: float) -> tuple[np.ndarray, Mask]:
    """The first and last column and the row of each leader in level ink, and the ink without them.

    `scale` is a line's height in pixels.
    """
    parts = components(ink)
    _, _, widths, heights = parts.boxes.T
    small = (heights <= DOT_HEIGHT * scale + 1) & (widths <= DOT_WIDTH * scale)
    is_letter = np.append(False, ~small)  # by label
    x, y = parts.centroids.round().astype(int).T
    reach = np.arange(-round(_LETTER * scale), round(_LETTER * scale) + 1)
    near = parts.labels[(y[:, None] + reach).clip(0, len(ink) - 1), x[:, None]]
    dots = np.flatnonzero(small & ~is_letter[near].any(1))
    if len(dots) < FEWEST_DOTS:
        return np.zeros((0, 3)), ink

    seeds = np.zeros(ink.shape, np.uint8)
    seeds[y[dots], x[dots]] = 1
    _, chains = cv2.connectedComponents(cv2.dilate(seeds, np.ones((2, round(_WIDEST_STEP * scale)), np.uint8)))
    chain = chains[y[dots], x[dots]]
    leaders, writing = [], ink.copy()
    for name in np.flatnonzero(np.bincount(chain) >= FEWEST_DOTS):
        own = dots[chain == name]
        own = own[np.argsort(x[own])]
        steps = np.diff(x[own])
        step = np.median(steps)
        even = np.abs(steps - step) <= 0.2 * step + 1
        # Dots may be set in pairs or threes, so half of the steps is enough.
        if even.mean() < 0.5 or (np.abs(np.diff(parts.centroids[own, 1])) < 1).mean() < 0.85:
            continue
        # The dots of a line of writing may be in a row too, but letters stand between them.
        band = np.s_[max(0, y[own[0]] + reach[0]):y[own[0]] + reach[-1], x[own[0]]:x[own[-1]] + 1]
        if is_letter[parts.labels[band]].any(0).mean() > 0.2:
            continue
        own = own[_like_the_rest(own, parts.areas)]
        leaders.append((x[own[0]], x[own[-1]], np.median(y[own])))
        for left, top, width, height in parts.boxes[own]:
            writing[top:top + height, left:left + width] = False
    return np.reshape(leaders, (-1, 3)).astype(float), writing


def _like_the_rest(dots: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """An Arabic zero beside the leader is a dot too, but a fatter one."""
    return areas[dots] <= 1.8 * np.median(areas[dots]) + 2
