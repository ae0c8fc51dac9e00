"""What the page view draws, as data for its scripts. report.html has it from a file, and `review` from its server."""
import numpy as np

from ..geometry.records import Line, Page, Points, Region
from ..page.kinds import role_of
from ..pipeline.images import ink_layers
from ..workspace.verdict import is_uncertain, is_unsure
from .files import Data
from .images import Images


def bare_view(size: tuple[int, int], scan: str | None) -> Data:
    """A page without a result has only its scan to show."""
    return {"size": size, "scan": scan, "binarized": [], "regions": [], "lines": []}


def view_of(page: Page, scan: str | None, images: Images, checked: bool) -> Data:
    """`scan` is the address of the page's image. On a checked page, nothing is in doubt."""
    lines = [_line(line, images, checked) | {"region": number}
             for number, region in enumerate(page.regions) for line in region.lines]
    return bare_view(page.size, scan) | {
        "binarized": _binarized(page, images), "border": _points(page.border), "lines": lines,
        "regions": [_region(region, checked) for region in page.regions]}


def _line(line: Line, images: Images, checked: bool) -> Data:
    straight = [image for image in line.images if "dewarped" in image.features]
    return {"id": line.id, "polygon": _points(line.polygon), "baseline": _points(line.baseline),
            "confidence": line.confidence, "uncertain": is_uncertain(line.confidence) and not checked,
            "image": images.derived(straight[-1].filename or "", "line image") if straight else None,
            "text": line.text, "text_confidence": line.text_confidence}


def _region(region: Region, checked: bool) -> Data:
    """`kind` is what the region is called; `role` decides its colour."""
    kind = region.kind or region.category if region.category == "text" else region.category
    cells = [{"polygon": _points(part.polygon), "row": part.cell.row, "column": part.cell.column}
             for part in region.cells if part.cell]
    return {"id": region.id, "kind": region.structure or kind, "role": role_of(region), "cells": cells,
            "confidence": region.confidence, "uncertain": is_unsure(region) and not checked,
            "continuation": region.continuation, "polygon": _points(region.polygon)}


def _binarized(page: Page, images: Images) -> list[Data]:
    """The binarized images of the page, its regions and its lines, each with its map onto the scan."""
    return [{"image": address, "size": list(map(float, layer.frame.size)), "clip": _points(layer.outline),
             "matrix": np.linalg.inv(layer.frame.matrix)[:2].T.ravel().round(6).tolist()}
            for layer in ink_layers(page) if (address := images.derived(layer.image.filename or "", "binarized image"))]


def _points(points: Points | None) -> list[list[int]]:
    return [] if points is None else points.round().astype(int).tolist()
