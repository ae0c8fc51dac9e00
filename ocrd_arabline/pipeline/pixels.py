"""The pixels of one page, with its ink and its analysis. Each is worked out once and shared by all steps."""
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

import numpy as np

from .. import binarize
from ..errors import LOG, InputError
from ..geometry.records import Derived, Image, Mask, Page, Region, Sheet
from ..imaging.frames import Frame, View
from ..imaging.gray import to_gray
from ..imaging.images import Scan, read_derived
from ..methods import Takes
from .extents import Extent, page_extent
from .images import Layer, ink_layers, own_angle
from .parts import on_scan

if TYPE_CHECKING:
    from ..analysis.scan import Analysis


@dataclass(frozen=True, eq=False)
class Shown(View):
    """A view as a method gets it: its sheet, or the analysis of that if the method takes one."""

    analysis: "Analysis | None" = None

    @property
    def given(self) -> "Analysis | Sheet":
        """The method's first argument."""
        return self.analysis or self.sheet


class Cache(Protocol):
    """What an earlier process has worked out. Both methods give None if it was not for these very pixels."""

    def ink(self, image: Image) -> Mask | None:
        """The default binarization of an image."""

    def analysis(self, image: Image, sheet: Sheet, model: Path | None) -> "Analysis | None":
        """The analysis of an image and its sheet."""


class Pixels:
    """`locate` turns the file name of a derived image into a path. `model` is a user's, or None for the shipped one."""

    def __init__(self, scan: Scan, locate: Callable[[str], Path | str] = Path, cache: Cache | None = None,
                 model: Path | None = None) -> None:
        self.scan, self.model = scan, model
        self.right_to_left = True
        """The direction in which the page is analysed. To have it read the other way costs a second analysis."""
        self.size = scan.image.shape[1], scan.image.shape[0]
        self.latest: Analysis | None = None
        """The last analysis of the page that was asked for."""
        self.known_ink: Mask | None = None
        """`own_ink`, once it has been worked out."""
        self._locate, self._cache = locate, cache
        self._sheet: tuple[list[Derived], Sheet] | None = None
        self._analysed: dict[tuple[str, Path | None], Shown] = {}
        self._view: tuple[object, Shown] | None = None

    @cached_property
    def gray(self) -> Image:
        """The scan in grey."""
        return to_gray(self.scan.positive)

    @property
    def own_ink(self) -> Mask:
        """The default binarization of the whole scan."""
        if self.known_ink is None and self._cache:
            self.known_ink = self._cache.ink(self.scan.positive)
        if self.known_ink is None:
            self.known_ink = binarize.METHODS.default(self.scan.positive)
        return self.known_ink

    def load(self, image: Derived) -> Image | Mask | None:
        """The pixels of a derived image, as ink if it is binarized. None, with a warning, if its file is unusable."""
        if image.pixels is not None:
            return image.pixels
        try:
            pixels = read_derived(self._locate(image.filename or ""))
        except InputError as error:
            LOG.warning("%s; working from the scan instead", error)
            return None
        if "binarized" not in image.features:
            return pixels
        ink = to_gray(pixels) < 128
        return ~ink if self.scan.negative and ink.mean() > 0.5 else ink

    def load_fitting(self, image: Derived, frame: Frame) -> Image | Mask | None:
        """The same, but None too if the image no longer has the size of its frame."""
        pixels = self.load(image)
        if pixels is not None and not frame.fits(pixels):
            LOG.warning("%s does not fit its coordinates; working from the scan instead", image.filename)
            return None
        return pixels

    def sheet(self, page: Page) -> Sheet:
        """The whole scan as it lies. Its ink is the binarizations that the page has, or else `own_ink`."""
        layers = list(ink_layers(page))
        sources = [layer.image for layer in layers]
        if self._sheet is None or self._sheet[0] != sources:
            ink = self._ink_of(layers, page)
            old = self._sheet[1] if self._sheet else None
            if old is None or not (old.ink is ink or np.array_equal(old.ink, ink)):
                old = Sheet(self.gray, ink)
                self._analysed.clear()
            self._sheet = sources, old
        return self._sheet[1]

    def _ink_of(self, layers: list[Layer], page: Page) -> Mask:
        whole = Frame(self.size)
        of_page = next((layer for layer in layers if layer.outline is None), None)
        pixels = self.load_fitting(of_page.image, of_page.frame) if of_page else None
        ink = self.own_ink if of_page is None or pixels is None else whole.render(pixels, of_page.frame)
        of_parts = [layer for layer in layers if layer is not of_page]
        ink = ink.copy() if of_parts else ink
        for layer in of_parts:
            outline, pixels = on_scan(layer.outline, page), self.load_fitting(layer.image, layer.frame)
            if outline is not None and pixels is not None:
                (left, top), (right, bottom) = outline.min(0), outline.max(0)
                box = whole.cropped(outline)
                np.copyto(ink[top:bottom, left:right], box.render(pixels, layer.frame), where=box.mask([outline]))
        return ink

    def analysed(self, page: Page, extent: Extent | None = None) -> Shown:
        """The scan as it lies, or an extent of it, in square pixels and with its analysis."""
        sheet, extent = self.sheet(page), extent or Extent()
        key = extent.key, self.model
        if key not in self._analysed:
            aspect = self.scan.aspect
            frame = Frame(self.size).stretched(max(1, 1 / aspect), max(1, aspect))
            self._analysed[key] = self._show(sheet, extent, frame, Takes.ANALYSIS, self._cache)
        self.latest = self._analysed[key].analysis
        return self._analysed[key]

    def page_view(self, page: Page, takes: Takes, angle: float | None = None) -> Shown:
        """The page without its pictures, as a method takes it.

        An analysis is of the whole scan as it lies. A sheet is cut to the Border, and turned by `angle` or upright.
        """
        if Takes.ANALYSIS in takes:
            return self.analysed(page, page_extent(page, cropped=False))
        sheet, extent = self.sheet(page), page_extent(page, cropped=True)
        angle = (page.angle or 0) if angle is None else angle
        key = sheet, angle % 360, extent.key
        if self._view is None or self._view[0] != key:
            self._view = None  # frees its pixels before the next are made
            self._view = key, self._show(sheet, extent, extent.framed(Frame(self.size).turned(angle)), takes)
        return self._view[1]

    def region_view(self, page: Page, region: Region, extent: Extent, takes: Takes) -> Shown | None:
        """A region upright, as a method takes it. None if it has no ink."""
        frame = extent.framed(Frame(self.size).turned((page.angle or 0) + own_angle(page, region)))
        if not extent.show(frame, self.sheet(page).ink)[0].any():
            return None
        return self._show(self.sheet(page), extent, frame, takes)

    def _show(self, whole: Sheet, extent: Extent, frame: Frame, takes: Takes, cache: Cache | None = None) -> Shown:
        if Takes.ANALYSIS not in takes:
            gray, ink = extent.show(frame, whole.gray, whole.ink)
            return Shown(Sheet(gray, ink), frame)
        # The published methods need no network, and should not wait for one to load.
        from ..analysis.model import load_model
        from ..analysis.scan import analyse

        image, gray, ink = extent.show(frame, self.scan.positive, whole.gray, whole.ink)
        sheet = Sheet(gray, ink)
        analysis = cache.analysis(image, sheet, self.model) if cache else None
        return Shown(sheet, frame, analysis or analyse(image, sheet, load_model(self.model), self.right_to_left))
