"""The six steps on NumPy arrays, for use without a workspace.

An image is an array of shape (height, width) or (height, width, channels): grey, RGB, or either with alpha, of any
depth. Points are (x, y) pixels of that image. `settings` are the constants of the chosen method, named as in
docs/parameters.md but without the method's prefix. `model` is a file from `arabline train`, for the `auto` methods.
Wrong input raises ValueError.
"""
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import PIL.Image

from . import baseline, book, crop, deskew, dewarp, pipeline, segment
from .binarize import METHODS as BINARIZE_METHODS
from .flatten import FlatPage
from .flatten import flatten as flatten_page
from .geometry import polygons, records
from .geometry.confidence import doubts
from .geometry.ids import with_ids
from .geometry.records import Image, Line, Mask, Points, Region
from .imaging import images
from .imaging.images import Scan
from .methods import Methods, Takes
from .parameters import with_model
from .pipeline.parts import without_baselines
from .pipeline.pixels import Pixels, Shown

__all__ = ["FlatPage", "Line", "Page", "Region", "analyze", "binarize", "bind", "find_angle", "find_baselines",
           "find_border", "find_regions", "flatten", "read_image", "straighten"]


@dataclass(frozen=True, eq=False)
class Page:
    """All that `analyze` finds. Coordinates refer to the image as it was given."""

    ink: Mask
    angle: float | None
    """The clockwise turn, in degrees, that sets the page upright; None without evidence."""
    regions: tuple[Region, ...]
    """Those with lines, in reading order."""
    line_images: tuple[Image, ...]
    """A straight grey image for each of `lines`."""
    confidence: float | None
    """From 0 to 1; None on a page without lines."""
    border: Points | None = None
    """The outline of the leaf; None if the whole image counts."""
    figures: tuple[Region, ...] = ()
    """The pictures, ornaments and rules, which have no lines."""
    reasons: tuple[str, ...] = ()
    """What may be wrong with the page, in words, the gravest first."""
    label: str | None = None
    """Its number in the book, from `bind`."""
    _known: records.Page | None = field(default=None, repr=False)

    @property
    def lines(self) -> tuple[Line, ...]:
        """All lines in reading order."""
        return tuple(line for region in self.regions for line in region.lines)


def read_image(path: Path | str, frame: int | None = None) -> Image:
    """Decode a scan into 8-bit grey or RGB, turned as its EXIF tag says. `frame` picks a page of a TIFF, from 0."""
    return images.read_image(path, None if frame is None else images.frame_of_page(path, frame), upright=True).image


def analyze(image: np.ndarray, *, right_to_left: bool = True, model: Path | str | None = None) -> Page:
    """Run all six steps, each with its `auto` method. The lines are those that `arabline run` finds."""
    direction = "right-to-left" if right_to_left else "left-to-right"
    settings = with_model({"textline-segment": {"reading_direction": direction}}, _model(model))
    result = pipeline.process(_clean(image), settings=settings)
    page = with_ids(book.with_clues(result.page, result.pixels.gray, right_to_left))
    straight = {line.id: made.pixels for line in page.lines for made in line.images if made.pixels is not None}
    return _public(page, result.ink, straight)


def bind(pages: Sequence[Page], first_numbers: Mapping[int, str] | None = None, *,
         right_to_left: bool = True) -> list[Page]:
    """The pages of a book, as `analyze` gave them, with their numbers, running heads, levels and continuations.

    `first_numbers` gives some pages their numbers by their places in the list, as in {4: "1"}; the rest are counted on.
    """
    bound = book.bind([_record(page) for page in pages], first_numbers, right_to_left)
    return [_public(record, page.ink, dict(zip((line.id for line in page.lines), page.line_images, strict=True)))
            for page, record in zip(pages, bound, strict=True)]


def find_border(image: np.ndarray, method: str = "auto", *, model: Path | str | None = None,
                **settings: float) -> Points | None:
    """The outline of the leaf, or of both leaves of a spread; None if the whole image counts."""
    find = crop.METHODS.configured(method, **settings)
    border = pipeline.crop.find_border(*_bare(image, model), find)
    return None if border is None else border.astype(float)


def binarize(image: np.ndarray, method: str = "auto", **settings: float) -> Mask:
    """A boolean array that is true on ink."""
    return BINARIZE_METHODS.configured(method, **settings)(_clean(image).positive)


def find_angle(image: np.ndarray, method: str = "auto", *, model: Path | str | None = None,
               **settings: float) -> float | None:
    """The clockwise turn, in degrees, that sets the text upright; None without evidence."""
    return deskew.METHODS.configured(method, **settings)(_shown(image, model, deskew.METHODS, method).given)


def find_regions(image: np.ndarray, method: str = "auto", *, right_to_left: bool = True,
                 model: Path | str | None = None, **settings: float) -> list[Region]:
    """The blocks of text of an upright page, with the polygons of their lines, in reading order."""
    finder = pipeline.segment.Finder(segment.METHODS.configured(method, **settings), segment.METHODS.takes(method),
                                     right_to_left)
    found, _ = finder.find_page(_shown(image, model, segment.METHODS, method, right_to_left))
    return [without_baselines(region) for region in found if region.lines]


def find_baselines(image: np.ndarray, outlines: Sequence[Points], method: str = "auto", *,
                   model: Path | str | None = None, **settings: float) -> list[Points]:
    """A baseline for each line's outline, from left to right as seen with the text upright."""
    find = baseline.METHODS.configured(method, **settings)
    sound = [_outline(outline) for outline in outlines]
    return find(_shown(image, model, baseline.METHODS, method).given, sound) if sound else []


def straighten(image: np.ndarray, lines: Sequence[Line], method: str = "auto", **settings: float) -> list[Image]:
    """A level, upright, grey image of each line. Where a line has no baseline, one is found."""
    unroll = dewarp.METHODS.configured(method, **settings)
    sound = [Line(_outline(line.polygon), None if line.baseline is None else _baseline(line.baseline))
             for line in lines]
    pixels, page = _bare(image)
    if Takes.BARE_LINES not in dewarp.METHODS.takes(method):
        bare = [line.polygon for line in sound if line.baseline is None]
        found = iter(pipeline.baseline.default_baselines(pixels, page, bare))
        sound = [replace(line, baseline=next(found)) if line.baseline is None else line for line in sound]
    return [unroll(pixels.sheet(page), line) for line in sound]


def flatten(image: np.ndarray, page: Page | None = None, *, tones: str = "colour",
            model: Path | str | None = None) -> FlatPage:
    """The leaf upright, flat and evenly lit. `page` is what `analyze` gave for the image, and spares a new analysis."""
    pixels, known = _bare(image, model)
    if page is None:
        known = pipeline.with_what_it_lacks(pixels, known)
        return flatten_page(known, pixels.scan, tones, pixels.own_ink)
    if page.ink.shape[::-1] != pixels.size:
        raise ValueError("the page is that of an image of another size")
    return flatten_page(_record(page), pixels.scan, tones, page.ink)


def _public(record: records.Page, ink: Mask, straight: Mapping[str | None, Image]) -> Page:
    """A record as users get it. `straight` has the images of its lines by their ids."""
    record = replace(record, images=()).with_lines(lambda line: replace(line, images=()))
    regions = [region.mapped(lambda points: points.astype(float)) for region in record.regions]
    return Page(
        ink,
        record.angle,
        tuple(region for region in regions if region.lines),
        tuple(straight[line.id] for line in record.lines),
        record.confidence,
        border=None if record.border is None else record.border.astype(float),
        figures=tuple(region for region in regions if not region.lines),
        reasons=(*doubts(regions), *record.doubts),
        label=record.label,
        _known=record,
    )


def _record(page: Page) -> records.Page:
    """The way back, with whatever the user has changed."""
    known = page._known or records.Page(page.ink.shape[1::-1])
    regions = (*page.regions, *page.figures)
    return replace(known, regions=regions, border=page.border, angle=page.angle, label=page.label)


def _clean(image: np.ndarray) -> Scan:
    if isinstance(image, PIL.Image.Image):
        return images.as_scan(images.eight_bits(image))
    values = np.asarray(image)
    if values.ndim not in (2, 3) or not values.size or np.atleast_3d(values).shape[2] > 4 \
            or values.dtype.kind not in "buif":
        raise ValueError("an image is an array of numbers of shape (height, width) or (height, width, 1 to 4), "
                         f"not {values.dtype} of shape {values.shape}")
    images.check_size(values.shape[1], values.shape[0], "the array")
    if values.dtype != np.uint8:
        values = images.reduce_depth(values.astype(np.float32) if values.dtype == bool else values)
    values = values[..., 0] if values.shape[2:] == (1,) else values
    if values.shape[2:] in ((2,), (4,)):
        values = images.eight_bits(PIL.Image.fromarray(values))
    return images.as_scan(np.ascontiguousarray(values))


def _model(path: Path | str | None) -> Path | None:
    if not path:
        return None
    from .analysis.model import load_model

    load_model(path)  # refuses a damaged file at once
    return Path(path)


def _bare(image: np.ndarray, model: Path | str | None = None) -> tuple[Pixels, records.Page]:
    """An image's pixels, and a page of which nothing is known yet."""
    pixels = Pixels(_clean(image), model=_model(model))
    return pixels, records.Page(pixels.size)


def _shown(image: np.ndarray, model: Path | str | None, methods: Methods, method: str,
           right_to_left: bool = True) -> Shown:
    pixels, page = _bare(image, model)
    pixels.right_to_left = right_to_left
    return pixels.page_view(page, methods.takes(method))


def _outline(points: Points) -> Points:
    shape = polygons.repair(points)
    if shape.is_empty:
        raise ValueError(f"the outline {np.asarray(points).tolist()} encloses nothing")
    return polygons.outline(shape)


def _baseline(points: Points) -> Points:
    curve = polygons.without_repeats(np.asarray(points, float).reshape(-1, 2))
    if len(curve) < 2 or not np.isfinite(curve).all():
        raise ValueError(f"a baseline needs two different points, not {curve.tolist()}")
    return curve
