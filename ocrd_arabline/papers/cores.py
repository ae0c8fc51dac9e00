"""From the cores of text lines, however they were found, to outlined lines in reading order."""
from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from ..geometry import curves
from ..geometry.records import Line, Mask, Points, Region, Sheet
from ..imaging.components import components
from .order import arrange
from .writing import Writing


def regions_from_cores(sheet: Sheet, text: Writing, cores: np.ndarray, spacing: float, right_to_left: bool,
                       baseline_near: Callable[[Points], Points] | None = None,
                       keep_thin: bool = False) -> list[Region]:
    """The regions of the lines whose cores are labelled 1, 2, ... in an image the size of `text.ink`.

    A method that knows its baselines gives `baseline_near`, which picks the one that goes with a core's middle.
    Lines that are as thin as a rule are dropped, unless `keep_thin`.
    """
    if not cores.any():
        return []
    owners = share_ink(text.ink, cores, min(0.6 * spacing, 1.5 * text.letter))
    core_pixels = _pixels_by_label(cores)
    corner = np.subtract(sheet.ink.shape[::-1], 1)
    size = text.letter * np.hypot(*text.to_sheet[:2, 1])
    lines: dict[Line, Points | None] = {}
    for label, ink in _pixels_by_label(owners).items():
        if not keep_thin and not _has_letters(ink, text.letter):
            continue
        spine = _spine(core_pixels[label], ink[:, 0].min(), ink[:, 0].max(), spacing)
        outline = _envelope(ink, spine, spacing)
        line = Line(text.on_sheet(outline).clip(0, corner), text.on_sheet(spine))
        lines[line] = text.on_sheet(baseline_near(spine)) if baseline_near else None
    return [replace(region, lines=tuple(Line(line.polygon, lines[line]) for line in region.lines))
            for region in arrange(sheet, list(lines), right_to_left, [size] * len(lines))]


def label_lines(blobs: Mask, letters: Mask, spacing: float) -> np.ndarray:
    """The blobs numbered from 1, without those that are mere specks or the tails of a longer line's letters."""
    found = components(blobs)
    pieces = components(letters)
    held = letters & blobs
    blob, piece = found.labels[held] - 1, pieces.labels[held] - 1
    ink = np.bincount(blob, minlength=len(found.areas))
    strongest = np.zeros(len(pieces.areas), int)
    np.maximum.at(strongest, piece, ink[blob])
    own = np.bincount(blob, ink[blob] >= 0.25 * strongest[piece], minlength=len(ink))
    keep = (own >= 0.015 * spacing**2) & (own >= ink / 2)
    return np.concatenate([[0], np.cumsum(keep) * keep]).astype(np.int32)[found.labels]


def share_ink(ink: Mask, cores: np.ndarray, reach: float, by_centroid: bool = False) -> np.ndarray:
    """The label of the line that owns each ink pixel; 0 for paper and for ink beyond `reach` of every core.

    A piece that touches one core belongs to it whole, and one that touches none goes whole to the core nearest to
    it, or to its centroid. A piece that touches several is cut midway between them.
    """
    distance, index = cv2.distanceTransformWithLabels((cores == 0).view(np.uint8), cv2.DIST_L2, 3,
                                                      labelType=cv2.DIST_LABEL_PIXEL)
    label_at = np.zeros(index.max() + 1, np.int32)
    label_at[index[cores > 0]] = cores[cores > 0]
    pieces = components(ink)
    piece, nearest, away = pieces.labels[ink] - 1, label_at[index[ink]], distance[ink]
    order = np.lexsort((away, piece))
    closest = order[np.unique(piece[order], return_index=True)[1]]
    owner = nearest[closest]
    if by_centroid:
        columns, rows = pieces.centroids.round().astype(int).T
        owner = np.where(away[closest] == 0, owner, label_at[index[rows, columns]])
    whole = np.where(away[closest] <= reach, owner, 0)[piece]
    shared = np.isin(piece, piece[(away == 0) & (nearest != whole)])
    owners = np.zeros(ink.shape, np.int32)
    owners[ink] = np.where(shared, nearest, whole) * (away <= 2 * reach)
    return owners


def _pixels_by_label(labels: np.ndarray) -> dict[int, np.ndarray]:
    ys, xs = np.nonzero(labels)
    order = np.argsort(labels[ys, xs], kind="stable")
    names, starts = np.unique(labels[ys, xs][order], return_index=True)
    return dict(zip(names.tolist(), np.split(np.column_stack([xs, ys])[order], starts[1:]), strict=False))


def _has_letters(ink: np.ndarray, letter: float) -> bool:
    """Whether enough columns of a line's pixels are as tall as writing, unlike those of a rule or a page edge."""
    _, column = np.unique(ink[:, 0], return_inverse=True)
    top, bottom = np.full(column.max() + 1, np.inf), np.zeros(column.max() + 1)
    np.minimum.at(top, column, ink[:, 1])
    np.maximum.at(bottom, column, ink[:, 1])
    return bool(np.mean(bottom - top >= 0.4 * letter) >= 0.12)


def _spine(core: np.ndarray, left: int, right: int, spacing: float) -> Points:
    """The smooth middle of a core, one point for each column from `left` to `right`."""
    counts = np.bincount(core[:, 0])
    columns = np.flatnonzero(counts)
    xs = np.arange(left, max(right, left + 1) + 1)
    ys = np.interp(xs, columns, np.bincount(core[:, 0], core[:, 1])[columns] / counts[columns])
    return curves.smooth(np.column_stack([xs, ys]), spacing)


def _envelope(ink: np.ndarray, spine: Points, spacing: float) -> Points:
    """A polygon along the top and bottom of a line's ink, never narrower than a band around its spine."""
    xs, middle = spine.T
    top, bottom = middle - 0.2 * spacing, middle + 0.12 * spacing
    columns = ink[:, 0] - ink[:, 0].min()
    np.minimum.at(top, columns, ink[:, 1])
    np.maximum.at(bottom, columns, ink[:, 1])
    margin = max(2.0, 0.06 * spacing)
    window = np.ones((2 * round(margin) + 1, 1), np.uint8)
    xs = np.concatenate([[xs[0] - margin], xs[1:-1], [xs[-1] + margin]])
    upper = curves.simplify(np.column_stack([xs, cv2.erode(top, window).ravel() - margin]), margin / 2)
    lower = curves.simplify(np.column_stack([xs, cv2.dilate(bottom, window).ravel() + margin]), margin / 2)
    return np.vstack([upper, lower[::-1]])
