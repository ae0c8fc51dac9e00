"""Give the page, or each of its text regions or lines, a black-and-white image."""
from collections.abc import Callable
from dataclasses import dataclass, replace

from ..binarize import METHODS
from ..geometry.records import Derived, Image, Line, Mask, Page, Points, Region
from ..imaging.frames import Frame, turn_features
from ..methods import Takes
from ..parameters import Parameters, chosen_method, has_defaults
from . import images
from .parts import on_scan, outlined_lines, with_new_lines, with_text_regions
from .pixels import Pixels

_BINARIZED = "binarized"


@dataclass(frozen=True, eq=False)
class _Source:
    """What is binarized, and with which method."""

    method: Callable[[Image], Mask]
    image: Image
    frame: Frame
    treatments: list[str]

    def cut(self, frame: Frame, outline: Points, turn: float = 0) -> Derived:
        """The ink inside the outline of a region or line."""
        ink = self.method(frame.render(self.image, self.frame)) & frame.mask([outline])
        return Derived((*self.treatments, *turn_features(turn), _BINARIZED), pixels=ink)


def run(pixels: Pixels, page: Page, parameters: Parameters) -> Page:
    """Binarize at the level that the parameters name.

    A region or line keeps no other image: OCR-D opens a segment's last image, whichever one it selected.
    """
    source = _source(pixels, page, chosen_method(METHODS, parameters))
    if parameters["level-of-operation"] == "page":
        return _binarize_page(pixels, page, source, parameters)
    if parameters["level-of-operation"] == "region":
        return with_text_regions(page, lambda region: _binarize_region(page, region, source))
    new = {}
    for region, line, outline in outlined_lines(page):
        image = _straight_ink(pixels, line, source) or source.cut(images.line_frame(page, region, line), outline)
        new[line] = replace(line, images=(image,))
    return with_new_lines(page, new)


def _source(pixels: Pixels, page: Page, method: Callable[[Image], Mask]) -> _Source:
    """A page that another step has cleaned up, or else the scan."""
    if cleaned := images.best_image(page.images, binarized=False):
        frame = images.page_frame(page, cleaned.features)
        if (image := pixels.load_fitting(cleaned, frame)) is not None:
            return _Source(method, image, frame, images.treatments(cleaned))
    return _Source(method, pixels.scan.positive, Frame(page.size), [])


def _binarize_page(pixels: Pixels, page: Page, source: _Source, parameters: Parameters) -> Page:
    """The image is left unturned, so that it outlives any change of the page's orientation."""
    whole = Takes.WHOLE_SCAN in METHODS.takes(parameters["method"]) and source.image is pixels.scan.positive
    features = source.treatments if whole or page.border is None else ["cropped", *source.treatments]
    if whole and has_defaults("binarize", parameters):
        ink = pixels.own_ink
    else:
        ink = source.method(images.page_frame(page, features).render(source.image, source.frame))
    page = images.without_images(page, {_BINARIZED}).with_lines(_without_ink)
    page = page.with_parts(lambda part: images.without_images(part, {_BINARIZED}))
    return replace(page, images=(*page.images, Derived((*features, _BINARIZED), pixels=ink)))


def _binarize_region(page: Page, region: Region, source: _Source) -> Region:
    if (outline := on_scan(region.polygon, page)) is None:
        return region
    image = source.cut(images.region_frame(page, region), outline, images.own_angle(page, region))
    return replace(region.with_lines(_without_ink), images=(image,))


def _without_ink(line: Line) -> Line:
    return images.without_images(line, {_BINARIZED}) if line.images else line


def _straight_ink(pixels: Pixels, line: Line, source: _Source) -> Derived | None:
    """The ink of a line's dewarped image, if it has a grey one."""
    features = line.images[-1].features if line.images else ()
    if "dewarped" not in features or _BINARIZED in features or (image := pixels.load(line.images[-1])) is None:
        return None
    return Derived((*features, _BINARIZED), pixels=source.method(image))
