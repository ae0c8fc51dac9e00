"""Give each line, and each word, a baseline."""
from collections.abc import Sequence

import numpy as np
import shapely
from ocrd_models.ocrd_page_generateds import BaselineType, TextLineType
from shapely.ops import substring

from ...baseline import METHODS
from ...geometry import curves, polygons
from ...geometry.records import Line, Points
from ...imaging.frames import Frame
from ...imaging.scale import line_spacing
from ...page.attributes import draft_baseline, set_draft_baseline, set_word_baseline, word_baseline
from ...page.elements import LOG, baseline_of, drop_images, format_points, outline_of, outlined_lines
from ..parameters import Parameters, chosen_method, complete
from ..pixels import Pixels
from ..views import View


def run(pixels: Pixels, parameters: Parameters) -> None:
    """Find the baselines that are missing, or all of them."""
    lines = [(line, polygon) for _, line, polygon in outlined_lines(pixels.page)]
    wanted = [n for n, (line, _) in enumerate(lines) if parameters["overwrite_baselines"] or baseline_of(line) is None]
    by_default = parameters == complete("baseline")
    found = [draft_baseline(line) if by_default else None for line, _ in lines]
    if any(found[n] is None for n in wanted):
        found = _fitted(pixels, parameters, [polygon for _, polygon in lines])
    for n in wanted:
        _set_baseline(lines[n][0], found[n])
    for line, _ in lines:
        set_draft_baseline(line, None)
    _add_word_baselines(pixels, parameters, [line for line, _ in lines])


def add_drafts(pixels: Pixels) -> None:
    """Note what `run` would find by default, while the page's analysis is at hand."""
    lines = outlined_lines(pixels.page)
    found = _fitted(pixels, complete("baseline"), [polygon for _, _, polygon in lines]) if lines else []
    for (_, line, _), curve in zip(lines, found, strict=True):
        set_draft_baseline(line, curve)


def lines_on(view: View, lines: Sequence[tuple[TextLineType, Points]]) -> list[Line]:
    """Lines with their outlines as records on a view. Those without a baseline get one, in memory only."""
    outlines = [view.frame.enter(polygon) for _, polygon in lines]
    given = {n: view.frame.enter(curve) for n, (line, _) in enumerate(lines)
             if (curve := baseline_of(line)) is not None}
    baselines = dict(zip(given, upright(view, list(given.values())), strict=True))
    if len(baselines) < len(lines):
        baselines = dict(enumerate(METHODS.function("auto")(view.sheet, outlines))) | baselines
    return [Line(outline, baselines[n]) for n, outline in enumerate(outlines)]


def upright(view: View, baselines: list[Points]) -> list[Points]:
    """Baselines directed so that their text is upright.

    Some tools list the points in reading direction. So where most of a page's baselines run leftwards, the writing
    decides: if it stands upright, the leftward ones are reversed.
    """
    spans = np.array([curve[-1] - curve[0] for curve in baselines]).reshape(-1, 2)
    if spans[:, 0].sum() >= -0.5 * np.hypot(*spans.T).sum():
        return baselines
    spacing = line_spacing(view.sheet.ink) or 20
    leftward = [curve for curve in baselines if curve[-1, 0] < curve[0, 0]]
    bands = [polygons.band(curves.resample(curve, spacing), spacing / 2, spacing / 2) for curve in leftward]
    if sum(curve[-1, 0] - curve[0, 0] for curve in METHODS.function("auto")(view.sheet, bands)) < 0:
        return baselines
    return [curve[::-1] if curve[-1, 0] < curve[0, 0] else curve for curve in baselines]


def _find(pixels: Pixels, parameters: Parameters, outlines: list[Points]) -> list[Points]:
    """The method's baseline for each outline, both on the scan."""
    view = pixels.page_view(parameters["method"])
    found = chosen_method(METHODS, parameters)(view.sheet, [view.frame.enter(outline) for outline in outlines])
    return [view.frame.leave(curve) for curve in found]


def _fitted(pixels: Pixels, parameters: Parameters, outlines: list[Points]) -> list[Points | None]:
    """The baselines as they are stored; None where an outline is too small for one."""
    frame = pixels.frame(pixels.page)
    return [_off_the_diagonal(polygons.fit_baseline(curve, outline), outline, frame)
            for curve, outline in zip(_find(pixels, parameters, outlines), outlines, strict=True)]


def _off_the_diagonal(baseline: Points | None, outline: Points, page: Frame) -> Points | None:
    """Tilt a baseline that rises at just 45 degrees by a few pixels at each end, if its outline has room.

    ocrd-kraken-recognize takes dx + dy for the length, and replaces a baseline for which that is nearly 0.
    """
    def total(curve: Points) -> float:
        return float(np.diff(page.enter(curve[[0, -1]]), axis=0).sum())

    if baseline is None or abs(total(baseline)) >= 4 or curves.length(baseline) < 20:
        return baseline
    curve = page.enter(baseline)
    along = curves.arc_lengths(curve)
    for wanted in np.copysign(5, total(baseline)) * np.array([1, -1]):
        tilted = curve + (wanted - total(baseline)) / 2 * (along[:, None] / along[-1] - 0.5)
        if (fitted := polygons.fit_baseline(page.leave(tilted), outline)) is not None and abs(total(fitted)) > 2:
            return fitted
    return baseline


def _add_word_baselines(pixels: Pixels, parameters: Parameters, lines: list[TextLineType]) -> None:
    """`lower-edge` fits each word by itself. With the other methods a word gets its stretch of the line's baseline."""
    words = [(word, outline, curve) for line in lines if (curve := baseline_of(line)) is not None for word in line.Word
             if parameters["overwrite_baselines"] or word_baseline(word) is None
             if (outline := outline_of(word, pixels.page)) is not None]
    if words and parameters["method"] == "lower-edge":
        found = _find(pixels, parameters, [outline for _, outline, _ in words])
    else:
        found = [_stretch(curve, outline) for _, outline, curve in words]
    for (word, outline, _), curve in zip(words, found, strict=True):
        set_word_baseline(word, polygons.fit_baseline(curve, outline))


def _stretch(baseline: Points, outline: Points) -> Points:
    """The part of a baseline that runs alongside an outline."""
    path = shapely.LineString(baseline)
    along = shapely.line_locate_point(path, shapely.points(outline))
    return shapely.get_coordinates(substring(path, along.min(), along.max()))


def _set_baseline(line: TextLineType, baseline: Points | None) -> None:
    if baseline is None:
        LOG.warning("line %s is too small for a baseline", line.id)
    line.Baseline = None if baseline is None else BaselineType(points=format_points(baseline.astype(int)))
    drop_images(line, {"dewarped"})
