"""Puts lines in reading order: none before a line over it, and otherwise as the layout network prefers."""
import numpy as np

from .features import drops


def reading_order(courses: np.ndarray, before: np.ndarray) -> tuple[list[int], np.ndarray]:
    """The lines' indices in order, and for each line the probability that it was the right one to take."""
    if not len(courses):
        return [], np.zeros(0)
    overlap, drop = drops(courses)
    widths = np.ptp(courses[..., 0], axis=1)
    over = (overlap > np.minimum(1.5, 0.5 * np.minimum.outer(widths, widths))) & (drop > 0.5)
    waiting, unread = over.sum(0), np.ones(len(courses), bool)
    order, sureness = [], np.ones(len(courses))
    while unread.any():
        ready = np.flatnonzero(unread & (waiting == waiting[unread].min()))
        margins = (before[np.ix_(ready, ready)] + 20 * np.eye(len(ready))).min(1)
        order.append(chosen := int(ready[margins.argmax()]))
        sureness[chosen] = 1 / (1 + np.exp(-margins.max()))
        waiting -= over[chosen]
        unread[chosen] = False
    return order, sureness
