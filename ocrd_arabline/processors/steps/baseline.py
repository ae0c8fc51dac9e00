"""Give each line, and each word, a baseline."""
from collections.abc import Sequence

import shapely
from ocrd_models.ocrd_page_generateds import BaselineType, TextLineType
from shapely.ops import substring

from ...baseline import METHODS
from ...geometry import affine, curves, placing, polygons
from ...geometry.records import Line, Points
from ...imaging.frames import View
from ...imaging.scale import line_spacing
from ...page.attributes import draft_baseline, set_draft_baseline, set_word_baseline, word_baseline
from ...page.elements import LOG, baseline_of, drop_images, format_points, outline_of, outlined_lines
from ...pipeline import old as pipeline
from ..parameters import Parameters, chosen_method, has_defaults
from ..pixels import Pixels


def run(pixels: Pixels, parameters: Parameters) -> None:
    """Find the baselines that are missing, or all of them."""
    lines = [(line, polygon) for _, line, polygon in outlined_lines(pixels.page)]
    wanted = [n for n, (line, _) in enumerate(lines) if parameters["overwrite_baselines"] or baseline_of(line) is None]
    by_default = has_defaults("baseline", parameters)
    found = {n: draft_baseline(lines[n][0]) if by_default else None for n in wanted}
    if missing := [n for n in wanted if found[n] is None]:
        traced = _find(pixels, parameters, [polygon for _, polygon in lines])
        found |= {n: placing.fit_baseline(traced[n], lines[n][1], pixels.page.orientation or 0) for n in missing}
    for n in wanted:
        _set_baseline(lines[n][0], found[n])
    for line, _ in lines:
        set_draft_baseline(line, None)
    _add_word_baselines(pixels, parameters, [line for line, _ in lines])


def line_records(pixels: Pixels, lines: Sequence[tuple[TextLineType, Points]], fill: bool = True) -> list[Line]:
    """Lines with their outlines as records. With `fill`, those without a baseline get one, in memory only."""
    given = {n: curve for n, (line, _) in enumerate(lines) if (curve := baseline_of(line)) is not None}
    given = dict(zip(given, upright(pixels, list(given.values())), strict=True))
    records = [Line(outline, given.get(n, draft_baseline(line) if fill else None))
               for n, (line, outline) in enumerate(lines)]
    return pipeline.fill_baselines(pixels.sheet, records) if fill else records


def upright(pixels: Pixels, baselines: list[Points]) -> list[Points]:
    """Baselines directed so that their text is upright.

    Some tools list the points in reading direction. So where most of a page's baselines run leftwards, the writing
    decides: if it stands upright, the leftward ones are reversed.
    """
    def rightward(curve: Points) -> float:
        return float((curve[-1] - curve[0]) @ affine.rotation(pixels.page.orientation or 0)[0, :2])

    if sum(map(rightward, baselines)) >= -0.5 * sum(curves.length(curve[[0, -1]]) for curve in baselines):
        return baselines
    spacing = line_spacing(pixels.upright().sheet.ink) or 20
    bands = [polygons.band(curves.resample(curve, spacing), spacing / 2, spacing / 2)
             for curve in baselines if rightward(curve) < 0]
    if sum(map(rightward, METHODS.function("auto")(pixels.sheet, bands))) < 0:
        return baselines
    return [curve[::-1] if rightward(curve) < 0 else curve for curve in baselines]


def _find(pixels: Pixels, parameters: Parameters, outlines: list[Points]) -> list[Points]:
    """The method's baseline for each outline, both on the scan."""
    view = View.of(pixels.sheet) if parameters["method"] == "auto" else pixels.page_view(parameters["method"])
    return pipeline.find_baselines(view, chosen_method(METHODS, parameters), outlines)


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
