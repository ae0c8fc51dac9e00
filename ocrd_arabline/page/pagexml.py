"""Read PAGE files as other tools and people save them, and make new ones."""
from datetime import datetime
from pathlib import Path

from lxml import etree
from ocrd_models.ocrd_page_generateds import GdsCollector_, MetadataType, PageType, PcGtsType

from ..errors import InputError
from .text import decode_text
from .upgrade import upgrade


def new_page(image_filename: str, width: int, height: int) -> PcGtsType:
    """A PAGE document with nothing on it."""
    return PcGtsType(Metadata=_metadata(), Page=PageType(imageFilename=image_filename, imageWidth=width,
                                                         imageHeight=height))


def read_xml(path: Path | str) -> etree._Element:
    """The root of an XML file in any encoding. Nothing outside the file is ever loaded."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    if not data.strip():
        raise InputError(f"{path}: the file is empty")
    data, encoding = _as_marked(data)
    parser = etree.XMLParser(encoding=encoding, resolve_entities=False, no_network=True, load_dtd=False,
                             remove_comments=True, remove_pis=True)
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise InputError(f"{path}: the XML is truncated or not well-formed: {error.msg}") from error
    if (entity := next(root.iter(etree.Entity), None)) is not None:
        raise InputError(f"{path}: the XML uses the entity {entity.text}, and entities are never loaded")
    return root


def read_page(path: Path | str) -> PcGtsType:
    """A PAGE document of any version, brought up to the current one."""
    root = read_xml(path)
    if etree.QName(root).localname != "PcGts" or root.find("{*}Page") is None:
        raise InputError(f"{path}: this is not PAGE-XML; its root is <{etree.QName(root).localname}>")
    upgrade(root)
    pcgts = PcGtsType.factory()
    try:
        pcgts.build(root, gds_collector_=GdsCollector_())
    except Exception as error:  # the generated parser has no common error class
        raise InputError(f"{path}: the PAGE-XML is not valid: {error}") from error
    if not pcgts.Page.imageFilename:
        raise InputError(f"{path}: the Page has no imageFilename")
    metadata = pcgts.Metadata = pcgts.Metadata or _metadata()
    for name in ("Creator", "Created", "LastChange"):
        if getattr(metadata, name) is None:
            setattr(metadata, name, getattr(_metadata(), name))
    return pcgts


def _metadata() -> MetadataType:
    now = datetime.now().replace(microsecond=0)
    return MetadataType(Creator="ocrd_arabline", Created=now, LastChange=now)


def _as_marked(data: bytes) -> tuple[bytes, str | None]:
    """The bytes to parse and their encoding. Editors change the encoding and leave the declaration as it was."""
    try:
        text = decode_text(data)
    except UnicodeDecodeError:
        return data.lstrip(), None
    return text.lstrip().encode(), "utf-8"
