"""OCR-D's index of a METS: whether it is safe to use, and how it is used without searching.

Without the index, OCR-D searches the whole METS for each line image that is added. But the index knows only the plain
layout that OCR-D writes itself, and misreads or crashes on other valid files.
"""
import os
from collections.abc import Iterator
from typing import Any

from lxml import etree
from ocrd_models import OcrdFile, OcrdMets
from ocrd_models.constants import METS_PAGE_DIV_ATTRIBUTE, TAG_METS_FPTR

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


def speed_up(mets: Any) -> None:
    """Let a METS that has OCR-D's index add and find a file in a time that does not grow with its pages."""
    if type(mets) is OcrdMets and all(getattr(mets, name, None) for name in _INDEX):
        mets.__class__ = _DirectMets
    if isinstance(mets, _DirectMets):
        mets.pages_of_files = {name: page for page, files in reversed(mets._fptr_cache.items()) for name in files}


_INDEX = ("_cache_flag", "_file_cache", "_page_cache", "_fptr_cache")
"""OCR-D's own attributes. With a release that lacks them, the METS is left as it is."""


class _DirectMets(OcrdMets):
    """OCR-D's index is made of dictionaries, but it walks through them for each file. These three look it up."""

    pages_of_files: dict[str, str]

    def find_files(self, ID: str | None = None, fileGrp: str | None = None, *more: Any, **named: Any) -> Iterator[Any]:
        if not ID or more or named or "//" in f"{ID} {fileGrp}":  # // starts a regular expression
            return super().find_files(ID, fileGrp, *more, **named)
        groups = [self._file_cache.get(fileGrp, {})] if fileGrp else self._file_cache.values()
        return iter([OcrdFile(files[ID], mets=self) for files in groups if ID in files])

    def get_physical_page_for_file(self, ocrd_file: OcrdFile) -> str | None:
        page = self.pages_of_files.get(ocrd_file.ID)
        if ocrd_file.ID in self._fptr_cache.get(page, ()):
            return page
        return super().get_physical_page_for_file(ocrd_file)

    def set_physical_page_for_file(self, pageId: str, ocrd_file: OcrdFile, *more: Any, **named: Any) -> None:
        division = self._page_cache[METS_PAGE_DIV_ATTRIBUTE.ID].get(pageId)
        if division is None or ocrd_file.ID in self.pages_of_files:
            super().set_physical_page_for_file(pageId, ocrd_file, *more, **named)
        else:
            self._fptr_cache[pageId][ocrd_file.ID] = etree.SubElement(division, TAG_METS_FPTR, FILEID=ocrd_file.ID)
        self.pages_of_files[ocrd_file.ID] = pageId
