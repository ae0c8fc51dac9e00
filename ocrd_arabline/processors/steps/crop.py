"""Set the Border of the page. No image is made: OCR-D cuts the scan to the Border by itself."""
from ocrd_models.ocrd_page_generateds import BorderType

from ... import pipeline
from ...crop import METHODS
from ...page.elements import descendants, drop_images, format_points, new_coords, points_of
from ..parameters import Parameters, chosen_method
from ..pixels import Pixels

NONE = "none"
"""In place of a method: leave the step out."""


def run(pixels: Pixels, parameters: Parameters) -> None:
    """Find the leaf, unless the page has a Border that is to be kept."""
    page = pixels.page
    if parameters["method"] == NONE or (page.Border and not parameters["overwrite_border"]):
        return
    held = [points for element in descendants(page) for part in (element.Coords, getattr(element, "Baseline", None))
            if len(points := points_of(part))]
    border = pipeline.find_border(pixels.sheet, chosen_method(METHODS, parameters), held)
    if border is None or (page.Border and page.Border.Coords and page.Border.Coords.points == format_points(border)):
        return
    page.Border = BorderType(Coords=new_coords(border))
    drop_images(page, {"cropped"})
