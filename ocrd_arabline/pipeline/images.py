"""The derived images of a page, region or line: which one to use, and where it lies on the scan."""
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from ..geometry.records import Derived, Line, Page, Points, Region
from ..imaging.frames import GEOMETRIC, Frame, turn_features
from .parts import text_regions

Holder = TypeVar("Holder", Page, Region, Line)

MADE_BY = {"binarized": ("binarize", "IMG-BIN"), "deskewed": ("deskew", "IMG-TURNED"),
           "dewarped": ("dewarp", "IMG-DEWARP")}
"""By the last feature of a new image: the step that made it, and how its file's name ends."""


@dataclass(frozen=True, eq=False)
class Layer:
    """A binarized image where it lies. That of a region or line counts only inside its `outline`."""

    image: Derived
    frame: Frame
    outline: Points | None = None


def best_image(images: Sequence[Derived], binarized: bool) -> Derived | None:
    """The most processed image, binarized or not, that can be laid over the scan. Of equals, the last."""
    usable = [image for image in reversed(images)
              if treatments(image) and "dewarped" not in image.features
              and ("binarized" in image.features) == binarized]
    return max(usable, key=lambda image: (not _is_turned_copy(image), len(treatments(image))), default=None)


def _is_turned_copy(image: Derived) -> bool:
    """Our own deskewed image is only resampled, so the one that it came from is better."""
    if image.pixels is not None:
        return image.features[-1] == "deskewed"
    return Path(image.filename or "").stem.endswith(MADE_BY["deskewed"][1])


def treatments(image: Derived) -> list[str]:
    """What was done to an image besides cropping and turning."""
    return [feature for feature in image.features if feature not in GEOMETRIC]


def without_images(holder: Holder, features: Collection[str]) -> Holder:
    """A page, region or line without its own images that have any of these features."""
    return replace(holder, images=tuple(image for image in holder.images if set(features).isdisjoint(image.features)))


def ink_layers(page: Page) -> Iterator[Layer]:
    """The binarized images of the page, then of its regions, then of its lines. Later ones lie on top."""
    if image := best_image(page.images, binarized=True):
        yield Layer(image, page_frame(page, image.features))
    regions = text_regions(page)
    for region in regions:
        if image := best_image(region.images, binarized=True):
            yield Layer(image, region_frame(page, region, image.features), region.polygon)
    for region in regions:
        for line in region.lines:
            if image := best_image(line.images, binarized=True):
                yield Layer(image, line_frame(page, region, line, image.features), line.polygon)


def page_features(page: Page) -> list[str]:
    """What OCR-D does to the scan before it cuts regions from it."""
    cropping = [] if page.border is None else ["cropped"]
    return cropping + turn_features(page.angle or 0)


def own_angle(page: Page, region: Region) -> float:
    """How far a region is turned beyond its page."""
    return 0 if region.orientation is None else region.orientation - (page.angle or 0)


def page_frame(page: Page, features: Sequence[str] | None = None) -> Frame:
    """The frame of a page's image with these features; by default of the one that OCR-D makes."""
    features = page_features(page) if features is None else features
    return Frame(page.size).replay(features, page.border, page.angle or 0)


def region_frame(page: Page, region: Region, features: Sequence[str] | None = None) -> Frame:
    """The same for a region."""
    return _cut(page_frame(page), region.polygon, own_angle(page, region), features)


def line_frame(page: Page, region: Region, line: Line, features: Sequence[str] | None = None) -> Frame:
    """The same for a line of a region."""
    return _cut(region_frame(page, region), line.polygon, 0, features)


def _cut(parent: Frame, polygon: Points, angle: float, features: Sequence[str] | None) -> Frame:
    if not len(polygon):
        return parent
    return parent.replay(["cropped", *(turn_features(angle) if features is None else features)], polygon, angle)
