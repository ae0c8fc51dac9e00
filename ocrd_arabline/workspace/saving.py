"""Make a PAGE document the correction of its page. The caller holds the workspace's lock."""
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ocrd_models.ocrd_page import to_xml
from ocrd_models.ocrd_page_generateds import PcGtsType

from ..page.attributes import set_corrected, set_notes
from ..page.elements import descendants
from ..page.ids import mend_ids
from ..page.names import CHECKED
from ..page.read import read_page
from . import readings
from .current import is_edited
from .edits import CORRECTIONS, Edit
from .ledger import PageRecord, document_path, file_id
from .storage import copy, file_checksum, stamp, write

_SCAN_COPIES = ".arabline-scans"


class Correction:
    """A document made ready for storing. `record` has the page's edits, and `earlier` is its entry among them.

    `settled` says that no lines are to be added. `stale` counts the lines that lost the machine's text.
    """

    def __init__(self, folder: Path, record: PageRecord, pcgts: PcGtsType, earlier: Edit | None,
                 group: str | None = None, settled: bool = True, checked: bool = False) -> None:
        self._folder, self._record, self._image = folder, record, pcgts.Page.imageFilename
        group = group or (record.correction or CORRECTIONS).partition("/")[0]
        self.path = document_path(group, record.page_id)
        earlier = earlier or Edit()
        mend_ids(pcgts.Page)
        # Whoever checked the page has made its text their own.
        noted = [] if record.checked else [earlier.readings, _readings_of(folder, record)]
        machine_text, self.stale = readings.drop_stale(pcgts, *noted)
        pcgts.pcGtsId = file_id(group, record.page_id)
        pcgts.Page.conf = None  # it rated the page as it was before
        for element in (pcgts.Page, *descendants(pcgts.Page)):
            element.AlternativeImage = []
        set_corrected(pcgts.Page, settled)
        set_notes(pcgts.Page, CHECKED, ["true"] if checked else [])
        self.content = to_xml(pcgts).encode()
        self._edit = replace(earlier, correction=self.path, readings=machine_text, imported="",
                             checked=checked, made_here=True)

    def is_stored(self) -> bool:
        """Whether the same is there already. The metadata are left aside, since their dates differ each time."""
        path = self._folder / self.path
        return path.is_file() and _page_part(path.read_bytes()) == _page_part(self.content)

    def store(self) -> Edit:
        """Write the file. Returns the page's new entry, for the caller to write among the edits."""
        if not self.is_stored():
            write(self._folder / self.path, self.content, durable=True)
        return self._edit if self._record.source else with_scan_copy(self._folder, self._record.page_id, self._edit,
                                                                     self._image)


def with_scan_copy(folder: Path, page_id: str, edit: Edit, image: str) -> Edit:
    """The entry of a page whose scan is not ours, with a copy of the scan as it is now."""
    state = stamp(folder / image)
    if not state or (edit.scan, edit.scan_stamp) == (image, state):
        return edit
    path = f"{_SCAN_COPIES}/{file_id('scan', page_id)}{Path(image).suffix}"
    copy(folder / image, folder / path)
    return replace(edit, scan=image, scan_copy=path, scan_stamp=state)


def _readings_of(folder: Path, record: PageRecord) -> str:
    """Processors and release 0.1.0 noted none. In a page that nobody has touched, rated text is the machine's."""
    if record.readings or record.start or not record.page_xml:
        return record.readings
    if record.checksum and is_edited(folder, record, record.page_xml):
        if not record.text or file_checksum(folder / record.text) != record.text_checksum:
            return ""
        return readings.note_texts((folder / record.text).read_text("utf-8").splitlines())
    with suppress(ValueError):
        lines = read_page(folder / record.page_xml).lines
        return readings.note(line for line in lines if line.text_confidence is not None)
    return ""


def _page_part(content: bytes) -> bytes:
    return content.rpartition(b"Metadata>")[2]
