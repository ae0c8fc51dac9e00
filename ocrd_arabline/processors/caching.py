"""Whether OCR-D's index of a METS is safe to use.

Without the index, OCR-D searches the whole METS for each line image that is added. But the index knows only the plain
layout that OCR-D writes itself, and misreads or crashes on other valid files.
"""
import os

from lxml import etree

_UNUSUAL = etree.XPath(" | ".join((
    "m:fileSec/m:fileGrp[not(@USE) or @USE = preceding-sibling::m:fileGrp/@USE]",
    "m:fileSec/m:fileGrp/node()[not(self::m:file or self::text())]",
    "m:fileSec/m:fileGrp/m:file/m:file",
    "m:structMap[not(@TYPE = 'PHYSICAL')]//m:div[@TYPE = 'page']",
    "m:structMap[@TYPE = 'PHYSICAL'][2]",
    "m:structMap[@TYPE = 'PHYSICAL']/m:div[not(@TYPE = 'physSequence')]",
    "m:structMap[@TYPE = 'PHYSICAL']/m:div/m:div[not(@TYPE = 'page' and @ID)]",
    "m:structMap[@TYPE = 'PHYSICAL']/m:div/m:div/node()[not(self::m:fptr[@FILEID] or self::text())]",
)), namespaces={"m": "http://www.loc.gov/METS/"})


def is_plain(mets: str, selecting: bool) -> bool:
    """Whether a METS file has that layout. When `selecting` pages, it must have no logical map either."""
    if not os.path.isfile(mets):
        return False
    try:
        root = etree.parse(mets, etree.XMLParser(resolve_entities=False, no_network=True)).getroot()
    except (OSError, etree.XMLSyntaxError):
        return False
    return not _UNUSUAL(root) and not (selecting and root.find("{*}structLink") is not None)
