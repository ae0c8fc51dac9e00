"""The baseline and size of a true line as the line network should see them, from whatever a person drew."""

import cv2
import numpy as np

from ..analysis.field import Field, look
from ..analysis.planes import sample
from ..analysis.scan import Analysis, analyse
from ..baseline.auto import find_baselines
from ..geometry import affine, curves, polygons
from ..geometry.records import Line, Points, Sheet
from ..imaging.scale import Pyramid, shrink

_CLEAR = 0.45  # mean heat along the true lines


def mask_of(shape: tuple[int, ...], outlines: list[Points]) -> np.ndarray:
    """What the outlines enclose."""
    mask = np.zeros(shape, np.uint8)
    for outline in outlines:
        if len(outline) > 2:
            cv2.fillPoly(mask, [outline.round().astype(np.int32)], 1)
    return mask.view(bool)


def only(whole: Analysis, keep: np.ndarray) -> Analysis:
    """The analysis of a scan with paper in place of all else."""
    sheet = whole.sheet
    paper = cv2.resize(cv2.medianBlur(cv2.dilate(shrink(sheet.gray, 1 / 8), np.ones((5, 5))), 9), keep.shape[::-1])
    gray = np.where(keep, sheet.gray, paper)
    return analyse(gray, Sheet(gray, sheet.ink & keep), whole.model)


def _suited(analysis: Analysis, baselines: list[Points]) -> Field:
    """The network's view at the scale at which it best sees the true lines, if it misses them at its own."""
    def clarity(field: Field) -> float:
        spots = field.to_cells(np.vstack([curves.resample(baseline, 8 * field.cell.mean()) for baseline in baselines]))
        return float(sample(cv2.dilate(field.heat, None), spots).mean())

    field, net = analysis.field(), analysis.model.line_net
    if clarity(field) > _CLEAR:
        return field
    others = (look(net, Pyramid(analysis.sheet.gray), 2 * zoom / field.cell.mean()) for zoom in (0.35, 0.6, 1.6))
    return max([field, *others], key=clarity)


def _size(field: Field, curve: Points) -> float:
    """The size of the writing along a curve; NaN where the network sees none."""
    around = field.to_cells(curves.resample(curve, field.cell.mean()))[:, None] + np.mgrid[-1:2, -1:2].reshape(2, -1).T
    heat = sample(field.heat, around)
    if heat.max() <= 0.4:
        return np.nan
    return float(np.average(sample(field.size, around), weights=heat) * field.cell.mean())


def _ink_of(sheet: Sheet, polygon: Points) -> Points:
    """The dark pixels in an outline, whether or not the page's binarization kept them."""
    part, matrix = affine.cut(Sheet(sheet.gray, np.ones_like(sheet.ink)), polygon)
    if part.ink.sum() < 4:
        return np.zeros((0, 2))
    dark = part.gray <= cv2.threshold(part.gray[part.ink], 0, 1, cv2.THRESH_OTSU)[0]
    return np.argwhere(dark & part.ink)[:, ::-1] - matrix[:2, 2]


def _under(ink: Points, way: Points) -> Points:
    """A straight baseline for a word or a number."""
    down = way[::-1] * (-1, 1)
    along, depth = ink @ way, ink @ down
    share = 0.9 if np.ptp(along) < 2.2 * np.ptp(depth) else 0.62
    return np.outer([along.min() - 0.5, along.max() + 0.5], way) + np.quantile(depth, share) * down


def true_curves(analysis: Analysis, lines: list[Line]) -> list[tuple[Points, float] | None]:
    """For each line, its baseline as the network should draw it, and its size; None if that cannot be told."""
    drawn = [line.baseline is not None and curves.length(line.baseline) > 2 for line in lines]
    sheet = analysis.sheet
    seen = analysis if any(drawn) else only(analysis, mask_of(sheet.gray.shape, [line.polygon for line in lines]))
    guesses = iter(find_baselines(seen, [line.polygon for line, has in zip(lines, drawn, strict=True) if not has]))
    baselines = [line.baseline if has and line.baseline is not None else next(guesses)
                 for line, has in zip(lines, drawn, strict=True)]
    field = _suited(seen, baselines)
    sizes = np.array([_size(field, baseline) for baseline in baselines])
    if np.isnan(sizes).all():
        return [None] * len(lines)
    usual, found = float(np.nanmedian(sizes)), list[tuple[Points, float] | None]()
    main = curves.tangents(max(baselines, key=curves.length)[[0, -1]])[0]
    for line, has, baseline, size in zip(lines, drawn, baselines, sizes, strict=True):
        ink, curve = _ink_of(sheet, line.polygon), curves.resample(baseline, usual / 3)
        sense = (sample(field.way, field.to_cells(curve)) * curves.tangents(curve)).sum(1).mean()
        if len(ink) < 4 or (not has and curves.length(curve) < 0.3 * polygons.repair(line.polygon).length - 3 * usual):
            found.append(None)
            continue
        if not has and (np.isnan(size) or np.ptp(ink, axis=0).max() < 2.5 * usual):
            steep = abs(curves.tangents(curve[[0, -1]])[0] @ main) < 0.8 and curves.length(curve) > 3 * usual
            boxed = polygons.repair(line.polygon).area > 0.75 * np.ptp(line.polygon, axis=0).prod()
            if steep or (np.isnan(size) and not boxed):
                found.append(None)
                continue
            height = np.ptp(ink @ (main[::-1] * (-1, 1)))
            found.append((_under(ink, main), float(np.clip(usual, height / 1.9, 1.4 * height + 1))))
            continue
        size = usual if np.isnan(size) else size
        curve = curves.smooth(curve[::-1] if sense < -0.3 else curve, 2)
        curve = curve + analysis.model.lift * size * curves.normals(curve)
        found.append((_to_the_ink(curve, ink, size), size))
    return found


def _to_the_ink(curve: Points, ink: Points, size: float) -> Points:
    """A baseline that ends where its writing does."""
    longer = curves.resample(curves.extend(curve, size, size), size / 6)
    spots = ink[::1 + len(ink) // 3000]
    nearest = ((longer**2).sum(1) - 2 * spots @ longer.T).argmin(1)
    nearest = nearest[np.hypot(*(spots - longer[nearest]).T) < 0.9 * size]
    if len(nearest) < 4 or np.ptp(nearest) < 2:
        return curve
    return curves.resample(longer[nearest.min():nearest.max() + 1], size)
