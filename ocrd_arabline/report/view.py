"""What the page view draws, as data for its scripts. report.html has it from a file, and `review` from its server."""
import numpy as np
from ocrd_models.ocrd_page_generateds import PageType, TextLineType

from ..geometry.records import Line, Page, Points, Region
from ..imaging.images import Scan
from ..page.elements import features_of, points_of, text_regions
from ..page.kinds import role_of
from ..processors.pixels import Pixels
from ..workspace.verdict import is_uncertain, is_unsure
from .files import Data
from .images import Images


def bare_view(size: tuple[int, int], scan: str | None) -> Data:
    """A page without a result has only its scan to show."""
    return {"size": size, "scan": scan, "binarized": [], "regions": [], "lines": []}


def view_of(page: PageType, known: Page, scan: str | None, images: Images, checked: bool) -> Data:
    """A page's document and its record. `scan` is the address of its image. On a checked page, nothing is in doubt."""
    elements = {line.id: line for region in text_regions(page) for line in region.TextLine}
    lines = [_line(line, elements[line.id], images, checked) | {"region": number}
             for number, region in enumerate(known.regions) for line in region.lines]
    return bare_view(known.size, scan) | {
        "binarized": _binarized(page, known, images), "border": _points(known.border), "lines": lines,
        "regions": [_region(region, checked) for region in known.regions]}


def binarized_page(page: PageType) -> str | None:
    """The file name of the whole page in black and white."""
    names = [image.filename for image in page.AlternativeImage if "binarized" in features_of(image)]
    return names[-1] or "" if names else None


def _line(line: Line, element: TextLineType, images: Images, checked: bool) -> Data:
    straight = [image for image in element.AlternativeImage if "dewarped" in features_of(image)]
    return {"id": line.id, "polygon": _points(line.polygon), "baseline": _points(line.baseline),
            "confidence": line.confidence, "uncertain": is_uncertain(line.confidence) and not checked,
            "image": images.derived(straight[-1].filename or "", "line image") if straight else None,
            "text": line.text or ("" if element.TextEquiv else None), "text_confidence": line.text_confidence}


def _region(region: Region, checked: bool) -> Data:
    """`kind` is what the region is called; `role` decides its colour."""
    kind = region.kind or region.category if region.category == "text" else region.category
    cells = [{"polygon": _points(part.polygon), "row": part.cell.row, "column": part.cell.column}
             for part in region.cells if part.cell]
    return {"id": region.id, "kind": region.structure or kind, "role": role_of(region), "cells": cells,
            "confidence": region.confidence, "uncertain": is_unsure(region) and not checked,
            "continuation": region.continuation, "polygon": _points(region.polygon)}


def _binarized(page: PageType, known: Page, images: Images) -> list[Data]:
    """The binarized images of the page, its regions and its lines, each with its map onto the scan."""
    page.orientation = known.angle
    # Only the geometry of the page's images is asked for, which needs no pixels.
    placing = Pixels(page, Scan(np.broadcast_to(np.uint8(0), known.size[::-1])))
    regions = text_regions(page)
    elements = [(element, None) for element in (page, *regions)]
    elements += [(line, region) for region in regions for line in region.TextLine]
    layers = []
    for element, region in elements:
        image = placing.best_image(element, binarized=True)
        if image and (address := images.derived(image.filename or "", "binarized image")):
            frame = placing.frame(element, features_of(image), region)
            layers.append({"image": address, "size": list(map(float, frame.size)),
                           "matrix": np.linalg.inv(frame.matrix)[:2].T.ravel().round(6).tolist(),
                           "clip": None if element is page else _points(points_of(element.Coords))})
    return layers


def _points(points: Points | None) -> list[list[int]]:
    return [] if points is None else points.round().astype(int).tolist()
