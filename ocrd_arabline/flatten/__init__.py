"""Make the flat image of a page: cropped to its leaf, upright, free of perspective and curl, and evenly lit.

`shape` finds the surface from the baselines, margins and rules, `paper` the light and the leaf's edges, and `mesh`
draws the image and maps points.
"""
from collections.abc import Iterable
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ..geometry import affine, curves, placing, polygons
from ..geometry.records import Image, Mask, Page, Points, Region
from ..imaging.gray import to_gray
from ..imaging.images import MAX_SIDE, Scan
from ..imaging.scale import shrink
from . import paper
from .bilevel import two_tones
from .guides import alef_height
from .mesh import Mesh, Surface, invert
from .shape import find_surface

TONES = ("colour", "gray", "bilevel")

_ALEFS_A_SIDE = 60
"""What a page without lines is taken to hold."""
_PREVIEW_SIDES = (200, 900)
_MOST_GROWTH = 3
"""A surface that enlarges or shrinks some part of the page more, in each direction, is taken to be wrong."""
_BEYOND_BORDER = 0.25
"""The share by which the crop may outgrow a Border that cuts through strokes."""
_SMALL = 22
"""Pixels of an alef. Warping would blur the dots of smaller writing, so that is enlarged to this size."""
_SHARP = 40
"""Pixels of an alef from which on linear interpolation blurs nothing that matters."""
_WHITE, _MOST_BLEACHED = 250, 2
"""In grey, paper is brought to this level, unless it is so dark that its colour must be meant."""


@dataclass(frozen=True, eq=False)
class FlatPage:
    """A flat image, and the way between its points and the scan's."""

    image: Image
    """RGB or grey. If it is bilevel, it holds only 0 and 255."""
    warped: bool
    """False if the page was only turned and cropped."""
    zoom: float
    """How many times larger the writing is than on the scan. Only small writing that is warped grows."""
    _mesh: Mesh
    _alef: float

    def to_flat(self, points: Points) -> Points:
        """Where points (x, y) of the scan lie on the flat image."""
        return self._mesh.to_flat(points)

    def to_scan(self, points: Points) -> Points:
        """Where points of the flat image lie on the scan."""
        return self._mesh.to_scan(points)

    def follow(self, points: Points, closed: bool = False) -> Points:
        """An outline or curve of the scan on the flat image, with more points where its straight sides bend."""
        if not self.warped or len(points) < 2:
            return self.to_flat(points)
        path = self.to_flat(_dense(np.vstack([points, points[:1]]) if closed else points, 2 * self._alef))
        path = curves.simplify(path[:-1] if closed else path, 0.3)
        return path if len(path) >= min(len(points), 2 + closed) else self.to_flat(points)

    def turn_of(self, orientation: float, at: Points) -> float:
        """The clockwise turn that sets upright, on the flat image, what `orientation` does on the scan near `at`."""
        along = affine.apply(affine.rotation(-orientation), np.array([[-self._alef, 0], [self._alef, 0]]))
        return placing.orientation(-curves.heading(self.to_flat(at.mean(0) + along)))

    def record(self, page: Page) -> Page:
        """The page's record on the flat image."""
        def moved(region: Region) -> Region:
            turn = region.orientation
            if turn is not None and len(region.polygon):
                turn = self.turn_of(turn, region.polygon)
            return replace(region.mapped(self.follow), orientation=turn)

        page = page.with_parts(lambda part: replace(part, images=())).with_lines(lambda line: replace(line, images=()))
        return replace(page, images=(), size=self._mesh.size, regions=tuple(map(moved, page.regions)), border=None,
                       angle=0.0, fold=None if page.fold is None else self.to_flat(page.fold))


def flatten(page: Page, scan: Scan, tones: str = "colour", ink: Mask | None = None) -> FlatPage:
    """The flat image of a scan, from what is known of it. `bilevel` tones need the scan's `ink`."""
    if tones not in TONES:
        raise ValueError(f"the tones are {', '.join(TONES[:-1])} or {TONES[-1]}, not {tones!r}")
    gray = to_gray(scan.image)
    page = page.scaled((gray.shape[1], gray.shape[0]))
    alef = alef_height(page.lines) or max(gray.shape) / _ALEFS_A_SIDE
    surface, warped = find_surface(page, gray, scan.aspect, alef)
    corner, size = _extent(page, surface, alef)
    if warped and not _is_sound(surface, corner, size, page):
        surface, warped = find_surface(page, gray, scan.aspect, alef, warp=False)
        corner, size = _extent(page, surface, alef)
    small = min(1.0, np.clip(size.max() * paper.ALEF / alef, *_PREVIEW_SIDES) / size.max())
    preview = _preview(page, scan.image, Mesh.of(surface, corner, np.ceil(size * small).astype(int), small), small)
    sheet = paper.find_paper(preview)
    bed, kept = paper.find_bed(preview, sheet)
    left, top, right, bottom = paper.leaf_box(bed | ~preview.leaf | ~preview.shown, kept)
    start, end = np.minimum(np.ceil(np.array([(left, top), (right, bottom)]) / small), size).astype(int)
    zoom = float(np.clip(_SMALL / alef, 1, min(2, MAX_SIDE / size.max()))) if warped else 1.0
    mesh = Mesh.of(surface, corner + start, (np.maximum(end - start, 1) * zoom).astype(int), zoom)
    sheet = replace(sheet, gain=sheet.gain[top:bottom, left:right])
    bed = (bed & ~kept)[top:bottom, left:right]
    if tones != "bilevel":
        return FlatPage(_lit(scan.image, mesh, sheet, bed, alef, tones == "gray"), warped, zoom, mesh, alef)
    if ink is None:
        raise ValueError("bilevel tones need the ink of the scan")
    photographs = [region.polygon for region in page.regions if region.category == "image"]
    shades = _lit(scan.image, mesh, sheet, bed, alef, True) if photographs else None
    flat_ink = mesh.render(ink.view(np.uint8) * np.uint8(255), cv2.INTER_LINEAR, 0) > 127
    writing = _mask(mesh, (line.polygon for line in page.lines))
    paper.cover(flat_ink, bed, np.zeros(()))
    return FlatPage(two_tones(flat_ink, shades, writing, _mask(mesh, photographs)), warped, zoom, mesh, alef)


def _dense(path: Points, step: float) -> Points:
    """The same points, and more between those that are far apart."""
    counts = np.ceil(np.hypot(*np.diff(path, axis=0).T) / step).clip(1).astype(int)
    places = np.interp(np.arange(counts.sum() + 1), np.r_[0, counts.cumsum()], np.arange(len(path)))
    return np.column_stack([np.interp(places, np.arange(len(path)), axis) for axis in path.T])


def _border(page: Page) -> Points:
    return placing.scan_outline(page.size) if page.border is None or len(page.border) < 3 else page.border


def _extent(page: Page, surface: Surface, alef: float) -> tuple[np.ndarray, np.ndarray]:
    """The corner and size of the box that holds the leaf and all that the record has, as far as the scan goes."""
    whole = placing.scan_outline(page.size)
    border = _border(page)
    known = [*(region.polygon for region in page.regions), *(line.polygon for line in page.lines)]
    outlines = [border + _BEYOND_BORDER * (border - border.mean(0)), *filter(len, known)]
    hull = polygons.repair(polygons.hull(outlines)).intersection(polygons.repair(whole))
    ring = np.array(hull.exterior.coords) if hull.geom_type == "Polygon" and not hull.is_empty else whole
    places = invert(surface, _dense(ring, 2 * alef)).round(2)
    low, high = np.floor(places.min(0)), np.ceil(places.max(0))
    return low, (high - low + 1).clip(1, MAX_SIDE).astype(int)


def _is_sound(surface: Surface, corner: np.ndarray, size: np.ndarray, page: Page) -> bool:
    if size.prod() > _MOST_GROWTH * np.prod(page.size):
        return False
    areas = Mesh.of(surface, corner, size).cell_areas()
    return bool(areas.min() > _MOST_GROWTH**-2 and np.quantile(areas, 0.9) < _MOST_GROWTH**2)


def _preview(page: Page, image: Image, mesh: Mesh, zoom: float) -> paper.Preview:
    small = shrink(image, zoom)
    factors = np.divide(small.shape[1::-1], image.shape[1::-1])
    on_small = replace(mesh, nodes=(mesh.nodes + 0.5) * factors - 0.5)
    shown = on_small.render(np.ones(small.shape[:2], np.uint8), cv2.INTER_NEAREST, 0).view(bool)
    leaf = _mask(mesh, [_dense(np.vstack([_border(page), _border(page)[:1]]), paper.ALEF / zoom)])
    figures = (region.polygon for region in page.regions if not region.lines and region.category != "separator")
    return paper.Preview(on_small.render(small, cv2.INTER_NEAREST, 0), shown, leaf,
                         _mask(mesh, (line.polygon for line in page.lines)), _mask(mesh, figures))


def _mask(mesh: Mesh, outlines: Iterable[Points]) -> Mask:
    """The pixels of the flat image inside any of some outlines on the scan."""
    mask = np.zeros(mesh.size[::-1], np.uint8)
    if rings := [outline for outline in outlines if len(outline) > 2]:
        points = mesh.to_flat(np.vstack(rings)).round().astype(np.int32)
        for ring in np.split(points, np.cumsum([len(ring) for ring in rings])[:-1]):
            cv2.fillPoly(mask, [ring], 1)
    return mask.view(bool)


def _lit(image: Image, mesh: Mesh, sheet: paper.Paper, bed: Mask, alef: float, gray: bool) -> Image:
    """The flat image under even light. Where the scan shows nothing, there is paper."""
    colour, gain = sheet.colour, sheet.gain
    if gray:
        image, colour = to_gray(image), colour[len(colour) // 2:][:1]
        bleach = np.clip(_WHITE / max(colour[0], 1), 1, _MOST_BLEACHED)
        colour, gain = (colour * bleach).clip(0, 255), gain * bleach
    colour = colour.round()
    how = cv2.INTER_LINEAR if alef > _SHARP else cv2.INTER_CUBIC if alef > _SMALL else cv2.INTER_LANCZOS4
    flat = paper.evenly_lit(mesh.render(image, how, colour.tolist()), gain)
    if (mesh.nodes[:-1, :-1] < 0).any() or (mesh.nodes > np.subtract(image.shape[1::-1], 1)).any():
        beyond = mesh.render(np.zeros(image.shape[:2], np.uint8), cv2.INTER_NEAREST, 1)
        flat[beyond.view(bool)] = colour
    paper.cover(flat, bed, colour)
    return flat
