"""Pair corrected files with the pages of a workspace, and list them in its METS."""
import re
from collections.abc import Sequence
from pathlib import Path

from lxml import etree
from ocrd_models.ocrd_page import to_xml
from ocrd_models.ocrd_page_generateds import PcGtsType

from ...errors import InputError
from ...page import values
from ...page.attributes import set_corrected
from ...page.elements import text_regions
from ...page.read import NotALayout, parse_page
from ...workspace.ledger import GROUP, PageRecord, file_id
from ...workspace.listing import bare_record, by_export_name, ledger_of
from ...workspace.locate import image_size, require
from ...workspace.lock import lock
from ...workspace.mets import IMAGE_GROUP, PAGE_TYPE, TEXT_GROUP, Mets, MetsFile
from ...workspace.names import base_name
from ...workspace.pairing import bare, pair
from ...workspace.plan import safe_name
from ...workspace.storage import write
from .convert import convert
from .files import Files, opened

_GROUP_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_.-]*")
_PAGE_NUMBER = re.compile(r"^\d{4}_")
"""Transkribus puts it before the names of the files that it exports."""


def store(mets: Path, place: Path, group: str, overwrite: bool) -> tuple[int, list[str]]:
    """Returns how many pages were stored, and why each other file was not. ValueError means that nothing was."""
    if not _GROUP_NAME.fullmatch(group):
        raise ValueError(f"{group!r} cannot name a file group: use Latin letters, digits, - and _, and a letter first")
    if group in (GROUP, TEXT_GROUP, IMAGE_GROUP):
        raise ValueError(f"arabline run writes the group {group}: choose another for -O")
    with lock(mets.parent), opened(place) as files:
        known = {record.page_id: record for record in ledger_of(mets)}
        document = Mets(mets, results=True)
        pages = document.pages()
        records = [known.get(page_id) or bare_record(page_id, listed) for page_id, listed in pages.items()]
        pairs, faults = _paired(files, records)
        if not pairs and not faults:
            raise ValueError(f"{place} holds no PAGE or ALTO file")
        paths = {}
        for name, record in pairs.items():
            try:
                pcgts = _corrected(mets.parent, files[name](), name, record, pages[record.page_id], group)
                paths[record.page_id] = _save(mets.parent, pcgts, name, pages[record.page_id], group, overwrite)
            except InputError as error:
                faults.append(str(error))
        if paths:
            document.add_documents(group, paths)
            document.save([])
    return len(paths), faults


def _paired(files: Files, records: Sequence[PageRecord]) -> tuple[dict[str, PageRecord], list[str]]:
    """Each file's page, and what is wrong with the others. Where a page comes in both formats, PAGE counts."""
    names: dict[str, dict[str, tuple[str, ...]]] = {"PcGts": {}, "alto": {}}
    faults = []
    for name, parse in files.items():
        try:
            image = bare(base_name(parse_page(root := parse(), name).image or ""))
        except NotALayout:
            continue
        except InputError as error:
            faults.append(str(error))
            continue
        own = bare(base_name(name))
        names[values.name(root)][name] = (own, image, safe_name(own), _PAGE_NUMBER.sub("", own))
    pages = {record: (name, *(bare(base_name(other or "")) for other in (record.image, record.page_xml, record.name)))
             for name, record in by_export_name(records).items()}
    pairs, second = (pair(names[form], pages) for form in ("PcGts", "alto"))
    faults += [f"{name}: no page has this name, or several pages or files have"
               for form in names.values() for name in form if name not in pairs and name not in second]
    taken = set(pairs.values())
    return pairs | {name: record for name, record in second.items() if record not in taken}, faults


def _corrected(folder: Path, root: etree._Element, name: str, record: PageRecord, listed: Sequence[MetsFile],
               group: str) -> PcGtsType:
    """A page counts as settled if it has lines, or had a result from which they may have been removed."""
    image = require(folder, record.image or "")
    if (size := image_size(folder / image)) is None:
        raise InputError(f"{name}: the scan of its page {record.name} is missing or cannot be read")
    pcgts = convert(root, name, image, size)
    pcgts.pcGtsId = file_id(group, record.page_id)
    set_corrected(pcgts.Page, any(region.TextLine for region in text_regions(pcgts.Page))
                  or any(file.mimetype == PAGE_TYPE and file.group != group for file in listed))
    return pcgts


def _save(folder: Path, pcgts: PcGtsType, name: str, listed: Sequence[MetsFile], group: str, overwrite: bool) -> str:
    """Write a document unless the same is there, which would make its page's result out of date. Returns its path."""
    path, content = f"{group}/{pcgts.pcGtsId}.xml", to_xml(pcgts).encode()
    earlier = [file.location for file in listed if (file.group, file.mimetype) == (group, PAGE_TYPE)]
    present = [other for other in dict.fromkeys([*earlier, path]) if (folder / other).is_file()]
    if present == [path] and _page_part((folder / path).read_bytes()) == _page_part(content):
        return path
    if present and not overwrite:
        raise InputError(f"{name}: its page has {present[0]} already, with other content; --overwrite replaces it")
    write(folder / path, content)
    return path


def _page_part(content: bytes) -> bytes:
    """All but the metadata, whose dates differ each time."""
    return content.rpartition(b"Metadata>")[2]
