"""Set the orientation of the page or of its text regions, and attach their turned images."""
import numpy as np

from ... import pipeline
from ...deskew import METHODS
from ...imaging.frames import GEOMETRIC, TURNS, paper_colour, split_angle, turn_features
from ...page.elements import LOG, Element, descendants, drop_images, features_of, outline_of, text_regions
from ..parameters import Parameters, chosen_method
from ..pixels import TURNED, Pixels


def run(pixels: Pixels, parameters: Parameters, images: bool = True) -> None:
    """Deskew at the level that the parameters name. Without `images`, those that OCR-D can derive are left out."""
    method = chosen_method(METHODS, parameters)
    page = pixels.page
    if parameters["level-of-operation"] == "page":
        quarter, _ = split_angle(page.orientation or 0)
        _turn(pixels, page, pipeline.find_angle(pixels.page_view(parameters["method"], quarter), method), images)
        return
    angles = [(region, pipeline.find_angle(view, method)) for region, view in pixels.region_views(text_regions(page))]
    for region, angle in angles:
        _turn(pixels, region, angle, images)


def _turn(pixels: Pixels, element: Element, angle: float | None, images: bool) -> None:
    if angle is None:
        LOG.info("%s: no evidence of skew in %s", pixels.page.imageFilename, getattr(element, "id", "the page"))
        return
    own = pixels.best_image(element, binarized=True)
    binary = own or pixels.best_image(pixels.page, binarized=True)
    source = pixels.sheet.ink if binary else pixels.scan.image
    features = [feature for feature in features_of(binary) if feature not in GEOMETRIC] if binary else []
    if angle != element.orientation:
        for child in descendants(element):
            child.AlternativeImage = []
    drop_images(element, TURNS)
    element.orientation = angle
    outlived = element is pixels.page and pixels.best_image(element, binarized=True)
    if images or (own and not outlived):
        _attach_turned(pixels, element, source, features)


def _attach_turned(pixels: Pixels, element: Element, source: np.ndarray, features: list[str]) -> None:
    is_page = element is pixels.page
    turns = pixels.page_features() if is_page else turn_features(pixels.own_angle(element))
    turns += ["deskewed"] * ("deskewed" not in turns)
    frame = pixels.frame(element, turns)
    turned = frame.render(source)
    bounds = element.Border if is_page else element
    if bounds and (polygon := outline_of(bounds, pixels.page)) is not None:
        inside = frame.mask([polygon])
        turned = turned.copy()
        turned[~inside] = False if turned.dtype == bool else paper_colour(turned, inside)
    pixels.attach(element, features + turns, TURNED, turned)
