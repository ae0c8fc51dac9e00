"""Finds the scale at which the line network sees a page's writing best."""
import numpy as np

from ..imaging.scale import Pyramid, letter_height
from .field import SMALLEST, Field, look
from .leaf import Overview
from .network import Network

_BEST = 9.5  # input pixels of an alef, the middle of the sizes that the network learned
_MOST_FOR_NOTES = 1.6  # the main text may be shown so much larger than that, for the sake of small notes
_SLACK = 1.18  # a scale that is off by no more than this is not worth another look
_LOOKS = 5
_MOST_PIXELS, _LONGEST_SIDE = 16e6, 16000  # of the input: bounds on memory, and on OpenCV's coordinates
_MOST_ENLARGED = 3.0  # more only magnifies the blur
_CHEAP_SIDE = 900  # pixels; a look at a page of this size costs little
_ALEF = 0.85  # an alef's height for that of a usual piece of ink
_PICTURED = 0.03  # of the sheet; with less picture than this, its specks do not mislead the first guess
_LIKELY, _PLAUSIBLE = (0.7, 1.6), (0.45, 2.5)  # times the factor that the page network suggests
_HIGH_HEAT, _RIDGE_HEAT, _LOW_HEAT = 0.65, 0.5, 0.3
_LEAST_EVIDENCE = 0.04  # baseline cells for each cell of strokes; a page of text has many times more
_LEAST_CLARITY = 0.3  # the share of the ridges' cells that are high; it is twice that at the right scale


def _first_guess(ink: Pyramid, overview: Overview, side: float) -> float:
    """The factor that suits the pieces of ink."""
    if (overview.picture > 0.5).mean() > _PICTURED:
        ink = Pyramid(ink.image & overview.is_paper(ink.image.shape))
    height = letter_height(ink, max(600, round(side / 9)))  # reduced further, a broadsheet's letters would merge
    suited = _BEST / (_ALEF * (height or side / 40))
    # Tiny pieces may be dirt, so a costly look at them starts smaller.
    return min(suited, max(_CHEAP_SIDE / side, 0.6 * suited))


def _wanted_zoom(field: Field, paper: np.ndarray) -> float | None:
    """The change of scale that would suit the writing seen, its smaller notes included; None if there is none."""
    sizes = 2 * field.size[(field.heat > _RIDGE_HEAT) & paper]  # in input pixels
    if len(sizes) < 8:  # not even a word
        return None
    small, usual = np.percentile(sizes, [7, 50])
    return float(np.clip(SMALLEST / small, _BEST / usual, _MOST_FOR_NOTES * _BEST / usual))


def _suits(zoom: float) -> bool:
    """Whether a look can stand. Writing that is too large harms less than writing that is too small."""
    return 1 / _SLACK**2 < zoom < _SLACK


def best_look(net: Network, gray: Pyramid, ink: Pyramid, overview: Overview, alef: float | None = None) -> Field:
    """The line network's view of a sheet. The sizes that it reports at one scale tell the next scale to try.

    `alef` is the size that the page network expects. It keeps ornament and dirt from leading the search astray.
    """
    side = float(np.sqrt(gray.image.size))
    largest = min(_MOST_ENLARGED, np.sqrt(_MOST_PIXELS) / side, _LONGEST_SIDE / max(gray.image.shape))
    smallest, factor = 0.0, _first_guess(ink, overview, side)
    if alef:
        smallest, largest = np.minimum(largest, np.multiply(_PLAUSIBLE, _BEST / alef))
        factor = float(np.clip(factor, *np.multiply(_LIKELY, _BEST / alef)))
    factor = min(largest, factor)
    # If the network sees too little to tell a size, the guess may have been far off, either way.
    fresh_starts = [0.4 * factor, max(2.2 * factor, 400 / side)] if ink.image.any() else []
    candidates: list[tuple[float, Field]] = []  # each with the length of its baselines on the sheet
    for looks_left in reversed(range(_LOOKS)):
        field = look(net, gray, factor)
        paper = overview.is_paper(field.heat.shape)
        zoom = _wanted_zoom(field, paper)
        if zoom and looks_left and not _suits(np.clip(factor * zoom, smallest, largest) / factor):
            factor = float(np.clip(factor * zoom, smallest, largest))
            continue
        evidence = np.count_nonzero((field.heat > _HIGH_HEAT) & paper)
        is_scant = evidence <= _LEAST_EVIDENCE * np.count_nonzero((field.strokes > 0.5) & paper)
        is_murky = not candidates and evidence < _LEAST_CLARITY * np.count_nonzero((field.heat > _LOW_HEAT) & paper)
        candidates.append((evidence * field.cell.mean(), field))
        if not fresh_starts or not (is_scant or is_murky):
            break
        factor = float(np.clip(fresh_starts.pop(0), smallest, largest))
    return max(candidates, key=lambda candidate: candidate[0])[1]
