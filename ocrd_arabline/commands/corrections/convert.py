"""A corrected file as the PAGE document that the workspace keeps."""
from dataclasses import replace

import numpy as np
from lxml import etree
from ocrd_models.ocrd_page import to_xml
from ocrd_models.ocrd_page_generateds import PcGtsType

from ...errors import InputError
from ...geometry.records import Page, Region
from ...page import values
from ...page.elements import format_points
from ...page.pagexml import parse_document
from ...page.read import parse_page
from ...page.write import document_of


def convert(root: etree._Element, name: str, image: str, size: tuple[int, int]) -> PcGtsType:
    """PAGE keeps all that it holds, ALTO all that the page's record does. Coordinates are brought to `size`."""
    given = parse_page(root, name)
    try:
        scaled = given.scaled(size)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    if values.name(root) == "alto":
        root = _as_page(replace(scaled, image=image))
    elif min(given.size) and given.size != size:
        for element in root.iter("{*}Coords", "{*}Baseline"):
            element.set("points", format_points(values.points(element, "points") * np.divide(size, given.size)))
            element[:] = []
    root.find(".//{*}Page").attrib.update({"imageFilename": image, "imageWidth": str(size[0]),
                                           "imageHeight": str(size[1])})
    return parse_document(root, name)


def _as_page(page: Page) -> etree._Element:
    """Words without a box are left out, since PAGE has no such words; the line has their text."""
    def boxed(region: Region) -> Region:
        return replace(region, cells=tuple(map(boxed, region.cells)), lines=tuple(
            line if all(len(word.polygon) for word in line.words) else replace(line, words=())
            for line in region.lines))

    regions = tuple(boxed(region) for region in page.regions if region.lines or len(region.polygon))
    return etree.fromstring(to_xml(document_of(replace(page, regions=regions))).encode())
