"""Attach a straight image to each line."""
import cv2

from ...dewarp import METHODS
from ...geometry.records import Image
from ...imaging.frames import paper_colour
from ...page.elements import descendants, outlined_lines, text_regions
from ..parameters import Parameters, chosen_method
from ..pixels import Pixels
from .baseline import lines_on


def run(pixels: Pixels, parameters: Parameters) -> None:
    """Straighten every line. Coordinates stay as they are."""
    method = chosen_method(METHODS, parameters)
    lines = outlined_lines(pixels.page)
    if not lines:
        return
    view = pixels.page_view(parameters["method"])
    records = lines_on(view, [(line, polygon) for _, line, polygon in lines])
    frames = {id(region): pixels.frame(region) for region in text_regions(pixels.page)}
    for (region, line, polygon), record in zip(lines, records, strict=True):
        image = _pad(method(view.sheet, record), frames[id(region)].cropped(polygon).shape)
        pixels.attach(line, ["dewarped"], "IMG-DEWARP", image)
        for word in descendants(line):
            word.AlternativeImage = []


def _pad(image: Image, crop: tuple[int, int]) -> Image:
    """Add paper around a line image that is a little smaller than the crop that OCR-D expects."""
    rows, columns = crop[0] - image.shape[0], crop[1] - image.shape[1]
    if min(rows, columns) < -1 or rows > 0.1 * image.shape[0]:
        return image
    margins = [side for extra in (max(rows, 0), max(columns, 0)) for side in (extra // 2, extra - extra // 2)]
    return cv2.copyMakeBorder(image, *margins, cv2.BORDER_CONSTANT | cv2.BORDER_ISOLATED,
                              value=int(paper_colour(image)))
