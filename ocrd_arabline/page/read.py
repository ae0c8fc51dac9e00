"""The one reader from PAGE or ALTO, of any version, to the record of a page."""
from pathlib import Path

from lxml import etree

from ..errors import InputError
from ..geometry.records import Page
from . import from_alto, from_page, values
from .xml import read_xml

_READERS = {"PcGts": from_page.page_of, "alto": from_alto.page_of}


class NotALayout(InputError):
    """The file is good XML of another kind, such as a METS."""


def read_page(path: Path | str) -> Page:
    """What a file says of its page. What has no outline gets a polygon of no points.

    Raises InputError with the file's name and the cause.
    """
    return parse_page(read_xml(path), path)


def parse_page(root: etree._Element, name: object) -> Page:
    """The same for a parsed file, which errors call by `name`."""
    if (kind := values.name(root)) not in _READERS:
        raise NotALayout(f"{name}: neither PAGE nor ALTO: its root element is <{kind}>")
    try:
        pages = root.findall(".//{*}Page")
        if len(pages) != 1:
            raise ValueError(f"it holds {len(pages)} pages, not one")
        return _READERS[kind](pages[0])
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
