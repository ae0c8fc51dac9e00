"""Puts lines in reading order: none before a line over it, and otherwise as the layout network prefers."""
import numpy as np

from .features import drops

_SHARED = 1.5  # alefs that two lines must share to be in one column; or half of the shorter one
_LOWER = 0.5  # alefs; lines that are closer in height stand in one row
_UNOPPOSED = 20  # as a logit


def reading_order(courses: np.ndarray, before: np.ndarray) -> tuple[list[int], np.ndarray]:
    """The lines' indices in order, and for each line the probability that it was the right one to take.

    `courses` is (n, 5, 2), levelled; `before` is (n, n), the logits that the first is read before the second.
    """
    if not len(courses):
        return [], np.zeros(0)
    overlap, drop = drops(courses)
    widths = np.ptp(courses[..., 0], axis=1)
    is_over = (overlap > np.minimum(_SHARED, 0.5 * np.minimum.outer(widths, widths))) & (drop > _LOWER)
    unread_above, unread = is_over.sum(0), np.ones(len(courses), bool)
    order, sureness = [], np.ones(len(courses))
    while unread.any():
        # The fewest, not none: crossing lines may wait for each other.
        ready = np.flatnonzero(unread & (unread_above == unread_above[unread].min()))
        # Each is as strong as its lead over its closest rival.
        leads = (before[np.ix_(ready, ready)] + _UNOPPOSED * np.eye(len(ready))).min(1)
        chosen = int(ready[leads.argmax()])
        order.append(chosen)
        sureness[chosen] = 1 / (1 + np.exp(-leads.max()))
        unread_above -= is_over[chosen]
        unread[chosen] = False
    return order, sureness
