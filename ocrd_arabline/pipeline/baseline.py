"""Give each line, and each word, a baseline."""
from collections.abc import Callable, Sequence
from dataclasses import replace

import shapely
from shapely.ops import substring

from ..baseline import METHODS
from ..errors import LOG
from ..geometry import affine, curves, placing, polygons
from ..geometry.records import Line, Page, Points, Word
from ..imaging.frames import View
from ..imaging.scale import line_spacing
from ..methods import Takes
from ..parameters import Parameters, chosen_method, has_defaults
from .images import without_images
from .parts import on_scan, outlined_lines, with_new_lines
from .pixels import Pixels, Shown


def run(pixels: Pixels, page: Page, parameters: Parameters) -> Page:
    """Find the baselines that are missing, or all of them."""
    outlines = {line: outline for _, line, outline in outlined_lines(page)}
    wanted = [line for line in outlines if parameters["overwrite_baselines"] or line.baseline is None]
    drafts_count = has_defaults("baseline", parameters)
    found = {line: line.draft if drafts_count else None for line in wanted}
    if missing := [line for line in wanted if found[line] is None]:
        # A method gets all outlines, since a line's neighbours tell it the size of the writing.
        traced = dict(zip(outlines, _find(pixels, page, parameters, list(outlines.values())), strict=True))
        found |= {line: placing.fit_baseline(traced[line], outlines[line], page.angle or 0) for line in missing}
    new = {line: replace(line, draft=None) for line in outlines}
    for line, baseline in found.items():
        if baseline is None:
            LOG.warning("line %s is too small for a baseline", line.id)
        new[line] = without_images(replace(line, baseline=baseline, draft=None), {"dewarped"})
    words = _with_baselines(pixels, page, parameters, list(new.values()))
    return with_new_lines(page, {old: replace(line, words=tuple(words.get(word, word) for word in line.words))
                                 for old, line in new.items()})


def readable(pixels: Pixels, page: Page, lines: Sequence[Line], fill: bool = True) -> list[Line]:
    """Lines with baselines along which their text is upright. With `fill`, those that have none get one, unfitted."""
    given = [line for line in lines if line.baseline is not None]
    curves_given = [polygons.without_repeats(line.baseline) for line in given if line.baseline is not None]
    baselines: dict[Line, Points | None] = dict(zip(given, upright(pixels, page, curves_given), strict=True))
    if fill:
        baselines |= {line: line.draft for line in lines if line.baseline is None}
        missing = [line for line in lines if baselines[line] is None]
        baselines |= zip(missing, default_baselines(pixels, page, [line.polygon for line in missing]), strict=True)
    return [replace(line, baseline=baselines.get(line)) for line in lines]


def default_baselines(pixels: Pixels, page: Page, outlines: Sequence[Points]) -> list[Points]:
    """The default method's baseline for each outline. The scan is analysed only if there is one."""
    return traced_in(pixels.analysed(page), METHODS.default, outlines) if len(outlines) else []


def traced_in(view: Shown, method: Callable[..., list[Points]], outlines: Sequence[Points]) -> list[Points]:
    """A method's baseline for each outline, both on the scan. They are not yet fitted."""
    return [view.frame.leave(curve) for curve in method(view.given, [view.frame.enter(shape) for shape in outlines])]


def upright(pixels: Pixels, page: Page, baselines: list[Points]) -> list[Points]:
    """Baselines directed so that their text is upright.

    Some tools list the points in reading direction. So where most of a page's baselines run leftwards, the writing
    decides: if it stands upright, the leftward ones are reversed.
    """
    to_the_right = affine.rotation(page.angle or 0)[0, :2]

    def rightward(curve: Points) -> float:
        return float((curve[-1] - curve[0]) @ to_the_right)

    if sum(map(rightward, baselines)) >= -0.5 * sum(curves.length(curve[[0, -1]]) for curve in baselines):
        return baselines
    spacing = line_spacing(View.of(pixels.sheet(page)).turned(page.angle or 0).sheet.ink) or 20
    bands = [polygons.band(curves.resample(curve, spacing), spacing / 2, spacing / 2)
             for curve in baselines if rightward(curve) < 0]
    if sum(map(rightward, default_baselines(pixels, page, bands))) < 0:
        return baselines
    return [curve[::-1] if rightward(curve) < 0 else curve for curve in baselines]


def _find(pixels: Pixels, page: Page, parameters: Parameters, outlines: list[Points]) -> list[Points]:
    """The analysis is of the whole scan, as the lines were found on it, and not without the pictures found then."""
    takes = METHODS.takes(parameters["method"])
    view = pixels.analysed(page) if Takes.ANALYSIS in takes else pixels.page_view(page, takes)
    return traced_in(view, chosen_method(METHODS, parameters), outlines)


def _with_baselines(pixels: Pixels, page: Page, parameters: Parameters, lines: list[Line]) -> dict[Word, Word]:
    """Some methods fit each word by itself. With the others a word gets its stretch of the line's baseline."""
    words = [(word, outline, line.baseline) for line in lines if line.baseline is not None for word in line.words
             if parameters["overwrite_baselines"] or word.baseline is None
             if (outline := on_scan(word.polygon, page)) is not None]
    if words and Takes.WORDS in METHODS.takes(parameters["method"]):
        found = _find(pixels, page, parameters, [outline for _, outline, _ in words])
    else:
        found = [_stretch(baseline, outline) for _, outline, baseline in words]
    return {word: replace(word, baseline=polygons.fit_baseline(curve, outline))
            for (word, outline, _), curve in zip(words, found, strict=True)}


def _stretch(baseline: Points, outline: Points) -> Points:
    """The part of a baseline that runs alongside an outline."""
    path = shapely.LineString(baseline)
    along = shapely.line_locate_point(path, shapely.points(outline))
    return shapely.get_coordinates(substring(path, along.min(), along.max()))
