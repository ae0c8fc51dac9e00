"""Reading a METS, and writing it again with the results that the ledger lists.

Every line image is a METS file, so 3,000 pages make 100,000 entries. They are never held as a tree: they are
dropped while reading and streamed while writing, so time is linear and memory is that of the METS without them.
"""
import mimetypes
import re
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from html import escape
from itertools import dropwhile
from pathlib import Path

from lxml import etree

from ..sources.names import IMAGE_GROUP, IMAGE_TYPES, PAGE_TYPE
from . import structure
from .edits import Edit, read_edits
from .ledger import GROUP, PageRecord, document_path, file_id
from .names import as_path, local_name
from .page_map import complete_groups, file_ids, page_map
from .storage import replacing

TEXT_GROUP = f"{GROUP}-TXT"

_METS, _XLINK = "http://www.loc.gov/METS/", "http://www.w3.org/1999/xlink"
_M = f"{{{_METS}}}"
_HREF = f"{{{_XLINK}}}href"
_RESULT_GROUPS = (GROUP, TEXT_GROUP)
_UNTYPED = ".//m:file[not(@MIMETYPE) or @MIMETYPE = 'application/xml' or @MIMETYPE = 'text/xml']"
_EMPTY = f"""<mets:mets xmlns:mets="{_METS}" xmlns:xlink="{_XLINK}" xmlns:mods="http://www.loc.gov/mods/v3">
<mets:metsHdr CREATEDATE="{{now}}"/>
<mets:dmdSec ID="DMDLOG_0001"><mets:mdWrap MDTYPE="MODS"><mets:xmlData>
<mods:mods><mods:identifier type="urn">{{urn}}</mods:identifier></mods:mods>
</mets:xmlData></mets:mdWrap></mets:dmdSec>
<mets:fileSec/>
<mets:structMap TYPE="PHYSICAL"><mets:div TYPE="physSequence"/></mets:structMap>
</mets:mets>"""


@dataclass(frozen=True)
class MetsFile:
    """A file of a page. `location` is its local path if it has one, and else its URL."""

    group: str
    mimetype: str
    location: str


class Mets:
    """A METS file without the file groups of our results; a new one if there is no such file.

    With `results` it keeps those groups, and is saved without records.
    """

    def __init__(self, path: Path, results: bool = False) -> None:
        self.path = path
        self._dropped = () if results else _RESULT_GROUPS
        self.has_results = False
        self.outline: Sequence[structure.Section] | None = None
        """The book's sections to save; None leaves them as they are."""
        self._emptied: set[str | None] = set()
        try:
            self._root = self._read() if path.exists() else etree.fromstring(
                _EMPTY.format(now=datetime.now().isoformat(timespec="seconds"), urn=uuid.uuid4().urn))
        except etree.XMLSyntaxError as error:
            raise ValueError(f"{path} is not well-formed XML: {error.msg}") from None
        self._files = self._root.find(f"{_M}fileSec")
        if self._files is None or (found := page_map(self._root)) is None:
            raise ValueError(f"{path} is not a METS with a fileSec and a structMap of pages")
        self._sequence, self._pages = found
        complete_groups(self._files)
        for file in self._files.xpath(_UNTYPED, namespaces={"m": _METS}):
            if mimetype := _mimetype(path.parent / self._location(file)):
                file.set("MIMETYPE", mimetype)

    def _read(self) -> etree._Element:
        prefixes = tuple(f"{group}_" for group in self._dropped)
        misleading = set()  # IDs whose prefix does not tell their group
        spent = None  # removed one event late: the parser may still be writing the text after the current element
        with self.path.open("rb") as file:
            events = etree.iterparse(file, tag=(f"{_M}file", f"{_M}fptr"), resolve_entities=False, no_network=True)
            for _, element in events:
                if element.tag == f"{_M}file":
                    ours = element.getparent().get("USE") in self._dropped
                    self.has_results |= ours
                    if ours != element.get("ID", "").startswith(prefixes):
                        misleading.add(element.get("ID"))
                else:
                    ours = element.get("FILEID", "").startswith(prefixes) != (element.get("FILEID") in misleading)
                if spent is not None:
                    spent.getparent().remove(spent)
                spent = element if ours else None
        if spent is not None:
            spent.getparent().remove(spent)
        for group in list(events.root.iter(f"{_M}fileGrp")):
            if group.get("USE") in self._dropped:
                group.getparent().remove(group)
        return events.root

    def files(self) -> dict[str, MetsFile]:
        """All files by their ID."""
        return {file.get("ID"): MetsFile(file.getparent().get("USE", ""), file.get("MIMETYPE", ""),
                                         self._location(file))
                for file in self._files.iter(f"{_M}file")}

    def pages(self) -> dict[str, list[MetsFile]]:
        """The files of each physical page, in order."""
        files = self.files()
        return {page_id: [files[key] for key in file_ids(div) if key in files]
                for page_id, div in self._pages.items()}

    def _location(self, file: etree._Element) -> str:
        places = sorted(file.iterfind(f"{_M}FLocat"), key=lambda place: place.get("LOCTYPE") == "URL")
        name = places[0].get(_HREF, "") if places else ""
        plain = name.isascii() and not set(name) & set("%:\\")  # spares a look at the disk for each line image
        return name if plain else local_name(self.path.parent, name) or as_path(name)

    def add_documents(self, group: str, paths: Mapping[str, str]) -> None:
        """List a PAGE file for each of these page IDs, in place of any that the page has in the group."""
        files, parent = self.files(), self._group(group)
        replaced = {key for page_id in paths for key in file_ids(self._pages[page_id])
                    if key in files and (files[key].group, files[key].mimetype) == (group, PAGE_TYPE)}
        self._remove(replaced | {file_id(group, page_id) for page_id in paths})
        for page_id, path in paths.items():
            _add_file(parent, file_id(group, page_id), PAGE_TYPE, path)
            div = self._pages[page_id]
            div.insert(_after_pointers(div), etree.Element(f"{_M}fptr", FILEID=file_id(group, page_id)))

    def list_corrections(self, paths: Mapping[str, str]) -> None:
        """List each page ID's correction in the group that its folder names. An empty path says that it has none."""
        pages = self.pages()
        unlisted: dict[str, dict[str, str]] = {}
        gone = set()
        for page_id in paths.keys() & pages.keys():
            path, listed = paths[page_id], [file for file in pages[page_id] if file.mimetype == PAGE_TYPE]
            if path and all(file.location != path for file in listed):
                unlisted.setdefault(path.partition("/")[0], {})[page_id] = path
            gone |= {file_id(file.group, page_id) for file in listed
                     if file.location == document_path(file.group, page_id)
                     and not (self.path.parent / file.location).exists()}
        self._remove(gone)
        for group, documents in unlisted.items():
            self.add_documents(group, dict(sorted(documents.items())))

    def remove_pages(self, page_ids: Iterable[str]) -> None:
        """Take pages out, with the entries of their files."""
        divs = [self._pages.pop(page_id) for page_id in page_ids if page_id in self._pages]
        self._remove({key for div in divs for key in file_ids(div)})
        for div in divs:
            div.getparent().remove(div)
        structure.unlink(self._root, {div.get("ID") for div in divs})

    def keep_from(self, earlier: "Mets") -> None:
        """Take over the file groups that an earlier copy of this METS has gained."""
        own = {file.group for file in self.files().values()}
        taken = set(self._root.xpath("//@ID"))
        gained = {file.get("ID"): file for file in earlier._files.iter(f"{_M}file")
                  if file.getparent().get("USE") not in own and file.get("ID") not in taken}
        for page_id, div in self._pages.items():
            for key in file_ids(earlier._pages[page_id]) if page_id in earlier._pages else ():
                if (file := gained.pop(key, None)) is not None:
                    self._group(file.getparent().get("USE")).append(file)
                    div.insert(_after_pointers(div), etree.Element(f"{_M}fptr", FILEID=key))

    def given_labels(self) -> dict[str, str]:
        """The pages' labels, as far as they came from elsewhere."""
        return {page_id: label for page_id, div in self._pages.items() if (label := structure.given_label(div))}

    def _remove(self, keys: set[str]) -> None:
        for element in list(self._root.iter(f"{_M}file", f"{_M}fptr", f"{_M}area")) if keys else ():
            if element.get("FILEID", element.get("ID")) in keys:
                self._emptied.add(element.getparent().get("USE"))
                element.getparent().remove(element)

    def move_to(self, path: Path) -> None:
        """Have it saved in another folder. Files outside its own folder stay where they are."""
        for place in self._files.iter(f"{_M}FLocat"):
            location = local_name(self.path.parent, place.get(_HREF, "")) or place.get(_HREF, "")
            if "://" not in location:
                place.set(_HREF, str((self.path.parent / location).resolve()) if ".." in Path(location).parts
                          else location)
        self.path = path

    def save(self, records: Sequence[PageRecord]) -> None:
        """Replace the file in one step, adding the scans, results and labels of `records`. Call it once."""
        self._add_scans([record for record in records if record.source])
        self._add_edits(records)
        if self.outline is not None:
            structure.set_outline(self._root, self.outline, self._pages)
        for group in self._files.findall(f"{_M}fileGrp"):
            if not len(group) and len(self._files) > 1 and group.get("USE") in self._emptied:
                self._files.remove(group)
        self._add_agent()
        streams: list[Callable[[], Iterable[str]]] = []

        def stream(parent: etree._Element, entries: Callable[[str], Iterable[str]]) -> None:
            parent.insert(_after_pointers(parent), etree.PI("arabline", str(len(streams))))
            streams.append(partial(entries, f"{parent.prefix}:" if parent.prefix else ""))

        done = [record for record in records if record.status == "done" and record.page_id in self._pages]
        for group in _RESULT_GROUPS:
            if any(next(_entries(record, group), None) for record in done):
                stream(self._group(group), partial(_file_elements, done, group))
        for record in done:
            stream(self._pages[record.page_id], partial(_pointers, record))
        etree.indent(self._root)
        pieces = re.split(rb"\s*<\?arabline (\d+)\?>",
                          etree.tostring(self._root.getroottree(), encoding="UTF-8", xml_declaration=True))
        with replacing(self.path, durable=True) as file:
            for index, piece in enumerate(pieces):
                file.writelines(map(str.encode, streams[int(piece)]()) if index % 2 else [piece])

    def _add_edits(self, records: Sequence[PageRecord]) -> None:
        """Each save lists the corrections anew, since another tool may have saved the METS without them."""
        edits = read_edits(self.path.parent)
        if edits:
            self.list_corrections({page_id: edit.correction or "" for page_id, edit in edits.items()})
        labels = {record.page_id: record.label for record in records}
        # From a page with a first number on, ours take the place of the source's labels.
        counted = dropwhile(lambda record: not edits.get(record.page_id, Edit()).first_number, records)
        renumbered = {record.page_id for record in counted if record.label}
        for page_id, div in self._pages.items():
            if page_id in edits and edits[page_id].label:
                structure.set_label(div, edits[page_id].label)
            elif page_id in labels or page_id in edits:
                is_wanted = page_id in renumbered or not structure.given_label(div)
                structure.set_label(div, labels.get(page_id) if is_wanted else None)

    def _group(self, name: str) -> etree._Element:
        group = self._files.find(f".//{_M}fileGrp[@USE='{name}']")
        if group is None:
            group = etree.SubElement(self._files, f"{_M}fileGrp", USE=name, nsmap={"xlink": _XLINK})
        return group

    def _add_scans(self, records: Sequence[PageRecord]) -> None:
        """List the stored scans as pages, in order, after any pages that came with the workspace."""
        self._remove({f"{IMAGE_GROUP}_{record.page_id}" for record in records})
        divs = [self._pages.pop(record.page_id, None) for record in records]
        orders = (div.get("ORDER", "") for div in self._pages.values())
        self._last_order = max([len(self._pages), *map(int, filter(str.isdecimal, orders))])
        for record, div in zip(records, divs, strict=True):
            if div is not None:
                div.getparent().remove(div)
            if record.image or (div is not None and len(div)):
                self._add_scan(record, etree.Element(f"{_M}div", TYPE="page") if div is None else div)
        if not len(self._files):  # the schema wants a group
            self._group(IMAGE_GROUP)

    def _add_scan(self, record: PageRecord, div: etree._Element) -> None:
        self._sequence.append(div)
        self._pages[record.page_id] = div
        self._last_order += 1
        div.attrib.update({"ID": record.page_id, "ORDER": str(self._last_order), "LABEL": record.name})
        if record.image:
            key = f"{IMAGE_GROUP}_{record.page_id}"
            _add_file(self._group(IMAGE_GROUP), key, IMAGE_TYPES[Path(record.image).suffix], record.image)
            div.insert(0, etree.Element(f"{_M}fptr", FILEID=key))

    def _add_agent(self) -> None:
        header = self._root.find(f"{_M}metsHdr")
        if header is None or header.find(f"{_M}agent[{_M}name='arabline run']") is not None:
            return
        agent = etree.Element(f"{_M}agent", TYPE="OTHER", OTHERTYPE="SOFTWARE", ROLE="OTHER",
                              OTHERROLE="layout/segmentation/line")
        header.insert(len(header.findall(f"{_M}agent")), agent)
        etree.SubElement(agent, f"{_M}name").text = "arabline run"


def _add_file(group: etree._Element, key: str, mimetype: str, path: str) -> None:
    file = etree.SubElement(group, f"{_M}file", ID=key, MIMETYPE=mimetype)
    etree.SubElement(file, f"{_M}FLocat", {"LOCTYPE": "OTHER", "OTHERLOCTYPE": "FILE", _HREF: path})


def _after_pointers(parent: etree._Element) -> int:
    """In a div, the schema wants file pointers before any nested div."""
    return next((parent.index(div) for div in parent.iterfind(f"{_M}div")), len(parent))


def _mimetype(path: Path) -> str | None:
    """Of a scan or a PAGE file whose type the METS leaves open. Transkribus lists PAGE as plain XML."""
    guess = IMAGE_TYPES.get(path.suffix.lower()) or mimetypes.guess_type(path.name)[0] or ""
    if guess.startswith("image/"):
        return guess
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return PAGE_TYPE if b"PcGts" in file.read(4096).replace(b"\0", b"") else None
    return None


def _entries(record: PageRecord, group: str) -> Iterator[tuple[str, str, str]]:
    """The escaped ID, the MIME type and the path of a page's files in one of our groups."""
    if group == GROUP:
        for path in record.results():
            key, _, extension = path.rpartition("/")[2].rpartition(".")
            yield escape(key), PAGE_TYPE if extension == "xml" else "image/png", path
    elif record.text:
        yield escape(f"{TEXT_GROUP}_{record.page_id}"), "text/plain", record.text


def _file_elements(records: Sequence[PageRecord], group: str, prefix: str) -> Iterator[str]:
    for record in records:
        for key, mimetype, path in _entries(record, group):
            yield (f'\n      <{prefix}file ID="{key}" MIMETYPE="{mimetype}">'
                   f'\n        <{prefix}FLocat LOCTYPE="OTHER" OTHERLOCTYPE="FILE" xlink:href="{escape(path)}"/>'
                   f'\n      </{prefix}file>')


def _pointers(record: PageRecord, prefix: str) -> Iterator[str]:
    for group in _RESULT_GROUPS:
        for key, _, _ in _entries(record, group):
            yield f'\n        <{prefix}fptr FILEID="{key}"/>'
