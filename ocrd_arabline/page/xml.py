"""Parse XML files however an editor saved them. Nothing outside the file is ever loaded."""
from pathlib import Path

from lxml import etree

from ..errors import InputError
from .text import decode_text


def read_xml(path: Path | str) -> etree._Element:
    """The root of an XML file."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    return parse_xml(data, path)


def parse_xml(data: bytes, name: object) -> etree._Element:
    """The root of a file's content, in any encoding. Errors call the file by `name`."""
    if not data.strip():
        raise InputError(f"{name}: the file is empty")
    data, encoding = _as_marked(data)
    parser = etree.XMLParser(encoding=encoding, resolve_entities=False, no_network=True, load_dtd=False,
                             remove_comments=True, remove_pis=True)
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise InputError(f"{name}: the XML is truncated or not well-formed: {error.msg}") from error
    if (entity := next(root.iter(etree.Entity), None)) is not None:
        raise InputError(f"{name}: the XML uses the entity {entity.text}, and entities are never loaded")
    return root


def _as_marked(data: bytes) -> tuple[bytes, str | None]:
    """The bytes to parse and their encoding. Editors change the encoding and leave the declaration as it was."""
    try:
        text = decode_text(data)
    except UnicodeDecodeError:
        return data.lstrip(), None
    return text.lstrip().encode(), "utf-8"
