"""PAGE documents in OCR-D's model, which the processors change in place so that foreign annotation passes through."""
from datetime import datetime
from pathlib import Path

from lxml import etree
from ocrd_models.ocrd_page import to_xml
from ocrd_models.ocrd_page_generateds import GdsCollector_, MetadataType, PageType, PcGtsType

from ..errors import InputError
from ..geometry.records import Page
from . import reading_order
from .elements import descendants
from .ids import mend_ids
from .read import parse_page
from .upgrade import upgrade
from .xml import read_xml


def new_page(image_filename: str, width: int, height: int) -> PcGtsType:
    """A PAGE document with nothing on it."""
    return PcGtsType(Metadata=_metadata(), Page=PageType(imageFilename=image_filename, imageWidth=width,
                                                         imageHeight=height))


def read_document(path: Path | str) -> PcGtsType:
    """A PAGE file of any version, brought up to the current one."""
    return parse_document(read_xml(path), path)


def parse_document(root: etree._Element, name: object) -> PcGtsType:
    """The same for a parsed file, which errors call by `name`."""
    if etree.QName(root).localname != "PcGts" or root.find("{*}Page") is None:
        raise InputError(f"{name}: this is not PAGE-XML; its root is <{etree.QName(root).localname}>")
    upgrade(root)
    pcgts = PcGtsType.factory()
    try:
        pcgts.build(root, gds_collector_=GdsCollector_())
    except Exception as error:  # the generated parser has no common error class
        raise InputError(f"{name}: the PAGE-XML is not valid: {error}") from error
    if not pcgts.Page.imageFilename:
        raise InputError(f"{name}: the Page has no imageFilename")
    if pcgts.Page.TableRegion and pcgts.Page.TextRegion and not pcgts.Page.ReadingOrder:
        _keep_order(pcgts.Page, parse_page(root, name))
    metadata = pcgts.Metadata = pcgts.Metadata or _metadata()
    for field in ("Creator", "Created", "LastChange"):
        if getattr(metadata, field) is None:
            setattr(metadata, field, getattr(_metadata(), field))
    return pcgts


def record_of(pcgts: PcGtsType) -> Page:
    """What `read_page` would give for the document as it is now. Elements that share an id get their own."""
    mend_ids(pcgts.Page, only_twins=True)
    return parse_page(etree.fromstring(to_xml(pcgts).encode()), pcgts.Page.imageFilename)


def _keep_order(page: PageType, record: Page) -> None:
    """OCR-D's model puts tables after all text regions. Where only the file's order said otherwise, it is stated."""
    written = [region for region in record.regions if region.lines]
    if any(region.cells for region in written[:-1]):
        names = [str(part.id) for region in written for part in region.cells or [region]]
        reading_order.append(page, names, {element.id for element in descendants(page)})


def _metadata() -> MetadataType:
    now = datetime.now().replace(microsecond=0)
    return MetadataType(Creator="ocrd_arabline", Created=now, LastChange=now)
