"""What `arabline run` knows about each page of a workspace, also about files that it could not read.

The ledger is JSON Lines: a header `{"format": 1}`, then one record a line. A run appends to it, so a later record
replaces an earlier one of the same page, and a line cut short by a crash is passed over.
"""
import json
import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, Literal

from ..sources.names import LEDGER
from .storage import replacing

FORMAT = 1
REPORT = "report.html"
GROUP = "OCR-D-ARABLINE"
"""The file group of the final PAGE files and their images."""


@dataclass(frozen=True)
class PageRecord:
    """One page. `image`, `page_xml` and `text` are relative to the workspace, None while there is no such file."""

    page_id: str
    """The ID of the physical page in the METS. A file that could not be read has an ID but is not in the METS."""
    name: str
    """The page as its owner knows it: `vol1/page2.jpg`, `book.pdf#3`. Any text may occur."""
    stem: str
    """The name without folders and extension, safe as a file name and unique in the workspace: `vol1_page2`."""
    order: int = 0
    status: Literal["pending", "done", "failed"] = "pending"
    cause: str = ""
    """Why the page failed, in words."""
    seconds: float = 0.0
    lines: int = 0
    image: str | None = None
    page_xml: str | None = None
    text: str | None = None
    derived: tuple[str, ...] = ()
    """The derived images: each is `page_xml` with this suffix in place of `.xml`."""
    source: str | None = None
    """The absolute path of the scan; None for a page that came with the workspace."""
    frame: int | None = None
    """Which page of a PDF or multi-page TIFF, from 0."""
    annotation: str | None = None
    """The PAGE file to start from, for a page that came with one."""
    annotation_stamp: str = ""
    """Size and time of that file. Only release 0.1.0 wrote this; `begun_from` has taken its place."""
    stamp: str = ""
    """Size and time of the scan's file. While they stay, its content is not read again."""
    settings: str = ""
    """The fingerprint of the settings that gave this result."""
    checksum: str = ""
    """Of the PAGE file as it was written, to notice damage and corrections."""
    text_checksum: str = ""
    earlier_checksums: tuple[str, ...] = ()
    """What those files may still have, if a run was killed while it wrote them again."""
    begun_from: str = ""
    """The checksum of the correction or annotation that the result was made from."""
    readings: str = ""
    """What the recognizer read, and where: see `readings.py`."""
    digest: str = ""
    """Of the content of the scan's file. With `frame` and `leaf`, it is what the page is known by."""
    relative_source: str = ""
    """The path of that file from the workspace, which still holds when both are copied or moved together."""
    touched: int = 0
    """When that file was last changed or renamed. Scans that swap names may have the same size and time."""
    fold: tuple[int, ...] | None = None
    """The two ends, as x, y, x, y, of the line along which its scan was split; empty if that is no spread."""
    leaf: str = ""
    """Of a split scan: `a` for the leaf that is read first, `b` for the other."""
    spread: str | None = None
    """The whole of that scan, which both leaves are cut from."""
    former_stems: tuple[str, ...] = ()
    """Those from before its scan was renamed. An earlier export has them."""
    namesake: bool = False
    """Whether a leaf that has left the workspace had one of its stems."""
    correction: str | None = None
    """The PAGE file that a person made of it. This, `checked` and a person's `label` come from `edits.py`."""
    checked: bool = False
    label: str | None = None
    """The number by which it is cited."""
    state: str = ""
    confidence: float | None = None
    reasons: tuple[str, ...] = ()
    """With `state` and `confidence`, what the report says of it."""
    book_doubts: tuple[str, ...] = ()
    """What the book as a whole shows of a corrected page. Any other has this in its PAGE file."""
    ink: float | None = None
    """The share of ink on a page without lines, which tells whether it is blank."""

    @property
    def stored(self) -> str | None:
        """Our copy of its scan."""
        return self.spread or self.image

    @property
    def start(self) -> str | None:
        """The PAGE file that its result is made from, if not from the bare scan."""
        return self.correction or self.annotation

    def results(self) -> list[str]:
        """The PAGE file and its derived images."""
        if self.page_xml is None:
            return []
        return [self.page_xml, *(self.page_xml.removesuffix(".xml") + suffix for suffix in self.derived)]


_FIELDS = frozenset(field.name for field in fields(PageRecord))


def reset(record: PageRecord) -> PageRecord:
    """The page without any result."""
    return replace(record, status="pending", cause="", seconds=0.0, lines=0, page_xml=None, text=None, derived=(),
                   settings="", checksum="", text_checksum="", earlier_checksums=(), begun_from="", readings="",
                   annotation_stamp="", state="pending", confidence=None, reasons=(), ink=None)


def file_id(group: str, page_id: str) -> str:
    """The ID of a page's PAGE file in a group, which is also fit for its name."""
    return f"{group}_" + re.sub(r"[^\w.-]", lambda match: f"_{ord(match[0]):x}_", page_id)


def document_path(group: str, page_id: str) -> str:
    """Where we store a page's PAGE file of a group."""
    return f"{group}/{file_id(group, page_id)}.xml"


def read_ledger(workspace: Path) -> list[PageRecord]:
    """The pages of a workspace folder in order; none if `arabline run` has not worked on it."""
    path = Path(workspace) / LEDGER
    if not path.exists():
        return []
    with path.open(encoding="utf-8-sig", errors="replace") as rows:
        _check_header(path, rows.readline())
        records = {record.page_id: record for record in map(_parse, rows) if record}
    return sorted(records.values(), key=lambda record: record.order)


def write_ledger(workspace: Path, records: Iterable[PageRecord]) -> None:
    """Replace the ledger in one step."""
    with replacing(workspace / LEDGER, durable=True) as file:
        file.write(json.dumps({"format": FORMAT}).encode() + b"\n")
        file.writelines(map(_row, records))


def append_record(workspace: Path, record: PageRecord) -> None:
    """Add the latest state of a page."""
    with (workspace / LEDGER).open("a+b") as file:
        file.seek(max(0, file.tell() - 1))
        cut_short = file.read(1) != b"\n"
        file.write(b"\n" * cut_short + _row(record))


def _row(record: PageRecord) -> bytes:
    return json.dumps(vars(record)).encode() + b"\n"


def _check_header(path: Path, row: str) -> None:
    try:
        version = json.loads(row)["format"]
    except (ValueError, KeyError, TypeError):
        raise ValueError(f"{path} is damaged: its first line does not state a format") from None
    if version != FORMAT:
        raise ValueError(f"{path} has format {version}, and this version of arabline reads format {FORMAT}")


def _parse(row: str) -> PageRecord | None:
    try:
        stored = json.loads(row)
        values: dict[str, Any] = {name: tuple(value) if isinstance(value, list) else value
                                  for name, value in stored.items() if name in _FIELDS}
        # The same few suffixes recur on every page: sharing them keeps a large ledger small in memory.
        values["derived"] = tuple(map(sys.intern, values.get("derived", ())))
        return PageRecord(**values)
    except (ValueError, TypeError, AttributeError):
        return None
