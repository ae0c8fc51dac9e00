"""Attach a black-and-white image to the page, or to each of its text regions or lines."""
from collections.abc import Callable

from ...binarize import METHODS
from ...geometry.records import Image, Mask, Points
from ...imaging.frames import GEOMETRIC, Frame, turn_features
from ...page.elements import Element, descendants, drop_images, features_of, outline_of, outlined_lines, text_regions
from ..parameters import Parameters, chosen_method, has_defaults
from ..pixels import Pixels

Method = Callable[[Image], Mask]
_SUFFIX = "IMG-BIN"


def run(pixels: Pixels, parameters: Parameters) -> None:
    """Binarize at the level that the parameters name."""
    method = chosen_method(METHODS, parameters)
    level = parameters["level-of-operation"]
    source = _source(pixels)
    if level == "page":
        _binarize_page(pixels, parameters, *source)
    elif level == "region":
        for region in text_regions(pixels.page):
            if (outline := outline_of(region, pixels.page)) is not None:
                _binarize_segment(pixels, method, region, outline, None, *source)
    else:
        for region, line, outline in outlined_lines(pixels.page):
            if not _binarize_straight_line(pixels, method, line):
                _binarize_segment(pixels, method, line, outline, region, *source)


def _source(pixels: Pixels) -> tuple[Image, Frame, list[str]]:
    """What to binarize, with its frame and features: a page that another step cleaned up, or else the scan."""
    image = pixels.best_image(pixels.page, binarized=False)
    if image and (placed := pixels.placed(pixels.page, image)):
        return *placed, [feature for feature in features_of(image) if feature not in GEOMETRIC]
    return pixels.scan.positive, pixels.whole, []


def _binarize_page(pixels: Pixels, parameters: Parameters, image: Image, source: Frame, features: list[str]) -> None:
    """The image is left unturned, so that it outlives any change of the page's orientation.

    `auto` leaves it uncropped too: it is not misled by the scanner's bed, and the later steps analyse the whole scan.
    """
    whole = parameters["method"] == "auto" and image is pixels.scan.positive
    features = ["cropped"] * bool(pixels.page.Border and not whole) + features
    if whole and has_defaults("binarize", parameters):
        ink = pixels.own_ink
    else:
        ink = chosen_method(METHODS, parameters)(pixels.frame(pixels.page, features).render(image, source))
    for element in (pixels.page, *descendants(pixels.page)):
        drop_images(element, {"binarized"})
    pixels.attach(pixels.page, [*features, "binarized"], _SUFFIX, ink)


def _binarize_segment(pixels: Pixels, method: Method, element: Element, outline: Points, region: Element | None,
                      image: Image, source: Frame, features: list[str]) -> None:
    frame = pixels.frame(element, region=region)
    ink = method(frame.render(image, source)) & frame.mask([outline])
    for child in descendants(element):
        drop_images(child, {"binarized"})
    pixels.attach(element, [*features, *turn_features(pixels.own_angle(element)), "binarized"], _SUFFIX, ink)


def _binarize_straight_line(pixels: Pixels, method: Method, line: Element) -> bool:
    """Binarize a line's dewarped image, if it has a grey one."""
    features = features_of(line.AlternativeImage[-1]) if line.AlternativeImage else []
    if "dewarped" not in features or "binarized" in features:
        return False
    image = pixels.load(line.AlternativeImage[-1])
    if image is not None:
        pixels.attach(line, [*features, "binarized"], _SUFFIX, method(image))
    return image is not None
