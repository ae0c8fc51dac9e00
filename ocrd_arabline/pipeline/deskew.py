"""Set the orientation of the page or of its text regions, and give them their turned images."""
from collections.abc import Callable
from dataclasses import replace

from ..deskew import METHODS
from ..errors import LOG
from ..geometry import placing
from ..geometry.records import Derived, Page, Points, Region
from ..imaging.frames import TURNS, Frame, split_angle, turn_features
from ..parameters import Parameters, chosen_method
from . import images
from .extents import blanked, region_extents
from .parts import on_scan, text_regions
from .pixels import Pixels, Shown


def run(pixels: Pixels, page: Page, parameters: Parameters) -> Page:
    """Deskew at the level that the parameters name. Images that OCR-D can derive are made only for `turned_images`."""
    method, takes = chosen_method(METHODS, parameters), METHODS.takes(parameters["method"])
    with_images = parameters.get("turned_images", False)
    if parameters["level-of-operation"] == "page":
        quarter, _ = split_angle(page.angle or 0)
        angle = _find_angle(pixels.page_view(page, takes, quarter), method, page, "the page")
        return page if angle is None else _turn_page(pixels, page, angle, with_images)
    turned = {}
    for region, extent in region_extents(page, text_regions(page)):
        angle = _find_angle(pixels.region_view(page, region, extent, takes), method, page, region.id)
        if angle is not None:
            turned[region] = _turn_region(pixels, page, region, angle, with_images)
    return page.with_parts(lambda part: turned.get(part, part))


def _find_angle(view: Shown | None, method: Callable[..., float | None], page: Page, name: object) -> float | None:
    """The clockwise turn of the scan that sets a view's text upright."""
    if view is None or (angle := method(view.given)) is None:
        LOG.info("%s: no evidence of skew in %s", page.image, name)
        return None
    return placing.orientation(view.frame.turn_on_scan(angle))


def _turn_page(pixels: Pixels, page: Page, angle: float, with_image: bool) -> Page:
    turned = images.without_images(replace(page, angle=angle), TURNS)
    if angle != page.angle:
        turned = turned.with_parts(lambda part: replace(_without_line_images(part), images=()))
    binary = images.best_image(page.images, binarized=True)
    ink_is_lost = binary and not images.best_image(turned.images, binarized=True)
    if not with_image and not ink_is_lost:
        return turned
    turns = _deskewed(images.page_features(turned))
    image = _turned_image(pixels, page, binary, images.page_frame(turned, turns), turns, page.border)
    return replace(turned, images=(*turned.images, image))


def _turn_region(pixels: Pixels, page: Page, region: Region, angle: float, with_image: bool) -> Region:
    turned = images.without_images(replace(region, orientation=angle), TURNS)
    if angle != region.orientation:
        turned = _without_line_images(turned)
    own = images.best_image(region.images, binarized=True)
    if not with_image and not own:
        return turned
    binary = own or images.best_image(page.images, binarized=True)
    turns = _deskewed(turn_features(images.own_angle(page, turned)))
    frame = images.region_frame(page, turned, turns)
    return replace(turned, images=(_turned_image(pixels, page, binary, frame, turns, region.polygon),))


def _without_line_images(region: Region) -> Region:
    return region.with_lines(lambda line: replace(line, images=()))


def _deskewed(turns: list[str]) -> list[str]:
    """Consumers select by this feature, so an image has it even if it needed no turn."""
    return turns if "deskewed" in turns else [*turns, "deskewed"]


def _turned_image(pixels: Pixels, page: Page, binary: Derived | None, frame: Frame, turns: list[str],
                  bounds: Points | None) -> Derived:
    """It is black and white if there is a `binary` image, and else has the scan's colours."""
    turned = frame.render(pixels.sheet(page).ink if binary else pixels.scan.image)
    if (outline := on_scan(bounds, page)) is not None:
        turned = blanked(turned, frame.mask([outline]))
    treatments = images.treatments(binary) if binary else []
    return Derived((*treatments, *turns), pixels=turned)
