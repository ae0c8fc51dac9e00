"""A PAGE file of a workspace, with its scan found."""
from collections.abc import Iterable
from pathlib import Path

from ocrd_models.ocrd_page_generateds import PcGtsType

from ..page.pagexml import read_document
from .locate import find_scan, require


def open_document(folder: Path, name: str, listed: Iterable[str | None]) -> PcGtsType:
    """The document, whose `imageFilename` is then a path from `folder`. `listed` are the page's images in the METS."""
    name = require(folder, name)
    pcgts = read_document(folder / name)
    page = pcgts.Page
    page.imageFilename = find_scan(folder, page.imageFilename, name, (page.imageWidth, page.imageHeight), listed)
    return pcgts
