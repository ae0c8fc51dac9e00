"""The pixels of one page: decoded once, shared by all steps, with the images that the steps derive."""
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from ocrd_models.ocrd_page_generateds import AlternativeImageType, PageType

from .. import binarize
from ..errors import InputError
from ..geometry.records import Image, Mask, Sheet
from ..imaging.frames import GEOMETRIC, Frame, View, turn_features, working_angle
from ..imaging.gray import to_gray
from ..imaging.images import Scan, encode_png, read_derived
from ..page.elements import LOG, Element, all_regions, features_of, outline_of, points_of, text_regions
from .views import page_extent, region_extents

TURNED = "IMG-TURNED"
"""The suffix of the deskewed page. It is only a resampled copy, so the steps prefer the image that it came from."""


@dataclass(frozen=True, eq=False)
class Derived:
    """An image that a step made. Whoever saves it sets the `filename` of its element."""

    element: AlternativeImageType
    suffix: str
    """Unique within the page, and fit for a file name or an XML id."""
    pixels: Image | Mask
    dpi: float | None

    def png(self) -> bytes:
        """The file's content."""
        return encode_png(self.pixels, self.dpi)


class Pixels:
    """The images of a PAGE page. `locate` turns a file name in the document into a path."""

    def __init__(self, page: PageType, scan: Scan, locate: Callable[[str], Path | str] = Path,
                 handover: None = None) -> None:
        self.page = page
        self.scan = scan
        self.dpi = scan.dpi
        self.model: Path | None = None
        self._locate, self._handover = locate, handover
        self._made: dict[int, Derived] = {}
        self._suffixes: set[str] = set()
        self._sheet: tuple[list[AlternativeImageType | None], Sheet] | None = None
        self._view: tuple[object, View] | None = None
        height, width = scan.image.shape[:2]
        if (page.imageWidth, page.imageHeight) != (width, height):
            if all_regions(page) and page.imageWidth and page.imageHeight:
                LOG.warning("%s has %d x %d pixels, but its PAGE file says %s x %s; the regions may be misplaced",
                            page.imageFilename, width, height, page.imageWidth, page.imageHeight)
            page.imageWidth, page.imageHeight = width, height
        self.whole = Frame((width, height))

    def attach(self, element: Element, features: list[str], suffix: str, pixels: Image | Mask) -> None:
        """Give an element a derived image.

        Below the page it replaces all others: OCR-D opens a segment's last image, whichever one it selected.
        """
        image = AlternativeImageType(comments=",".join(features))
        element.AlternativeImage = [*element.AlternativeImage, image] if element is self.page else [image]
        if element is not self.page:
            suffix = re.sub(r"[^A-Za-z0-9_.-]", "_", f"{element.id}.{suffix}"[-100:])
        if suffix.lower() in self._suffixes:
            suffix = f"{len(self._made)}_{suffix}"
        self._suffixes.add(suffix.lower())
        self._made[id(image)] = Derived(image, suffix, pixels, self.dpi)

    @property
    def derived(self) -> list[Derived]:
        """The new images that the page still refers to."""
        elements = [self.page, *all_regions(self.page), *(line for r in text_regions(self.page) for line in r.TextLine)]
        return [self._made[id(image)] for e in elements for image in e.AlternativeImage if id(image) in self._made]

    def load(self, image: AlternativeImageType) -> Image | Mask | None:
        """The pixels of a derived image, as ink if it is binarized. None, with a warning, if its file is unusable."""
        if id(image) in self._made:
            return self._made[id(image)].pixels
        try:
            pixels = read_derived(self._locate(image.filename or ""))
        except InputError as error:
            LOG.warning("%s; working from the scan instead", error)
            return None
        if "binarized" not in features_of(image):
            return pixels
        ink = to_gray(pixels) < 128
        return ~ink if self.scan.negative and ink.mean() > 0.5 else ink

    def page_features(self) -> list[str]:
        """What OCR-D does to the scan before it cuts regions from it."""
        return ["cropped"] * bool(self.page.Border) + turn_features(self.page.orientation or 0)

    def frame(self, element: Element, features: list[str] | None = None, region: Element | None = None) -> Frame:
        """The frame of a page's, region's or line's image with these features; by default the one that OCR-D makes.

        A line needs its `region`.
        """
        if element is self.page:
            border = points_of(self.page.Border and self.page.Border.Coords)
            features = self.page_features() if features is None else features
            return self.whole.replay(features, border if len(border) else None, self.page.orientation or 0)
        parent = self.frame(region or self.page)
        polygon = points_of(element.Coords)
        if not len(polygon):
            return parent
        angle = self.own_angle(element)
        return parent.replay(["cropped", *(turn_features(angle) if features is None else features)], polygon, angle)

    def own_angle(self, element: Element) -> float:
        """How far a region is turned beyond its page."""
        orientation = getattr(element, "orientation", None)
        return 0 if orientation is None else orientation - (self.page.orientation or 0)

    def best_image(self, element: Element, binarized: bool) -> AlternativeImageType | None:
        """The element's most processed image, binarized or not, that can be laid over the scan."""
        def rank(image: AlternativeImageType) -> tuple[bool, int]:
            name = self._made[id(image)].suffix if id(image) in self._made else Path(image.filename or "").stem
            return not name.endswith(TURNED), len(set(features_of(image)) - GEOMETRIC)

        images = [image for image in reversed(element.AlternativeImage)
                  if (features := set(features_of(image)) - GEOMETRIC)
                  and "dewarped" not in features and ("binarized" in features) == binarized]
        return max(images, key=rank, default=None)

    def placed(self, element: Element, image: AlternativeImageType | None,
               region: Element | None = None) -> tuple[Image | Mask, Frame] | None:
        """The pixels and the frame of an element's image, unless it is missing or no longer fits the element."""
        pixels = None if image is None else self.load(image)
        if image is None or pixels is None:
            return None
        frame = self.frame(element, features_of(image), region)
        if not frame.fits(pixels):
            LOG.warning("%s does not fit its coordinates; working from the scan instead", image.filename)
            return None
        return pixels, frame

    @cached_property
    def gray(self) -> Image:
        """The scan in grey."""
        return to_gray(self.scan.positive)

    @cached_property
    def own_ink(self) -> Mask:
        """The default binarization of the whole scan."""
        return binarize.METHODS.function("auto")(self.scan.positive)

    @property
    def sheet(self) -> Sheet:
        """The whole scan as it lies. Its ink is the existing binarizations of page, regions and lines, or `own_ink`.

        It stays the same object, with its analysis, for as long as that ink and the `model` do.
        """
        segments = [(region, None) for region in text_regions(self.page)]
        segments += [(line, region) for region, _ in segments for line in region.TextLine]
        own = [(e, image, region) for e, region in segments if (image := self.best_image(e, True))]
        sources = [self.best_image(self.page, True), *(image for _, image, _ in own)]
        if self._sheet and self._sheet[1].model != self.model:
            self._sheet = None
        if self._sheet is None or list(map(id, self._sheet[0])) != list(map(id, sources)):
            ink = self._page_ink(sources[0])
            ink = ink.copy() if own else ink
            for element, image, region in own:
                self._paste(ink, element, self.placed(element, image, region))
            same = self._sheet[1] if self._sheet and np.array_equal(self._sheet[1].ink, ink) else None
            self._sheet = sources, same or Sheet(self.gray, ink, model=self.model)
        return self._sheet[1]

    def _page_ink(self, image: AlternativeImageType | None) -> Mask:
        placed = self.placed(self.page, image)
        return self.whole.render(*placed) if placed else self.own_ink

    def _paste(self, ink: Mask, element: Element, placed: tuple[Mask, Frame] | None) -> None:
        if placed and (polygon := outline_of(element, self.page)) is not None:
            (left, top), (right, bottom) = polygon.min(0), polygon.max(0)
            box = self.whole.cropped(polygon)
            np.copyto(ink[top:bottom, left:right], box.render(*placed), where=box.mask([polygon]))

    def page_view(self, method: str, angle: float | None = None) -> View:
        """The page without its pictures, as a method wants it.

        For `auto` that is the whole scan as it lies. The others get what is inside the Border, turned by `angle`, or
        else upright. Asked twice for the same, it gives the same sheet.
        """
        sheet, extent = self.sheet, page_extent(self.page, cropped=method != "auto")
        angle = 0 if method == "auto" else (self.page.orientation or 0) if angle is None else angle
        key = sheet, angle % 360, extent.key
        if self._view is None or self._view[0] != key:
            self._view = None
            self._view = key, extent.view(sheet, angle)
        return self._view[1]

    def upright(self, method: str = "auto") -> View:
        """The whole scan, turned as far as a dewarping method needs it."""
        return View.of(self.sheet).turned(working_angle(self.page.orientation or 0, method))

    def region_views(self, regions: list[Element]) -> Iterator[tuple[Element, View]]:
        """Each region that has an outline, upright, without the other regions that lie in it."""
        scan = self.sheet
        for region, extent in region_extents(self.page, regions):
            yield region, extent.view(scan, (self.page.orientation or 0) + self.own_angle(region))
