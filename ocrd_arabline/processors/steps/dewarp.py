"""Attach a straight image to each line."""
from ... import pipeline
from ...dewarp import METHODS
from ...page.elements import descendants, outlined_lines, text_regions
from ..parameters import Parameters, chosen_method
from ..pixels import Pixels
from .baseline import line_records


def run(pixels: Pixels, parameters: Parameters) -> None:
    """Straighten every line. Coordinates stay as they are."""
    method = chosen_method(METHODS, parameters)
    lines = outlined_lines(pixels.page)
    if not lines:
        return
    records = line_records(pixels, [(line, polygon) for _, line, polygon in lines],
                           fill=parameters["method"] not in pipeline.TRACING)
    view = pixels.upright(parameters["method"])
    frames = {id(region): pixels.frame(region) for region in text_regions(pixels.page)}
    for (region, line, _), record in zip(lines, records, strict=True):
        image = pipeline.line_image(view, method, record, frames[id(region)], pixels.scan.aspect)
        pixels.attach(line, ["dewarped"], "IMG-DEWARP", image)
        for word in descendants(line):
            word.AlternativeImage = []
