"""Write a workspace's report. Pages whose files have not changed since the last report are not looked at again."""
import json
import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from ..jobs.pools import Pool
from ..sources.inputs import METS, printable
from ..workspace.ledger import GROUP, REPORT, PageRecord
from ..workspace.listing import list_pages
from ..workspace.storage import checksum, stamp, write
from ..workspace.verdict import Verdict, failed
from .collection import write_tally
from .files import FOLDER, Data, assemble, key_of

_PREPARE = f"{__package__}.prepare:prepare"
_HERE = Path(__file__).parent
_JUDGES = _HERE.parent / "geometry" / "confidence.py", _HERE.parent / "workspace" / "verdict.py"
_INDEX = "index.json"
_OWN_FILE = re.compile(r"[0-9a-f]{16}\.(js|(thumb|\d+)\.(jpg|png))")


def write_report(workspace: Path, pool: Pool, group: str | None = None) -> Counter[str]:
    """Write the report of a METS file, or of a folder with one. Returns how many pages are in each state."""
    return Counter(page["state"] for page in update_report(workspace, pool, group)["pages"])


def update_report(workspace: Path, pool: Pool, group: str | None = None) -> Data:
    """The same, but it returns the data of the overview."""
    mets = Path(os.path.abspath(workspace / METS if workspace.is_dir() else workspace))
    folder = mets.parent
    is_current = group in (None, GROUP)
    group, records = list_pages(mets, group)
    if not is_current:  # what a person did to a page says nothing of another group's version of it
        records = [record if record.page_xml == record.correction else replace(record, correction=None, checked=False)
                   for record in records]
    (folder / FOLDER).mkdir(exist_ok=True)
    prepared = _prepare_all(folder, records, pool)
    pages = [_summary(record, prepared.get(_key(record), {}).get("summary", {})) for record in records]
    report = {"title": printable(folder.name), "group": group, "written": f"{datetime.now():%Y-%m-%d %H:%M}",
              "folder": FOLDER, "pages": pages}
    write(folder / REPORT, assemble("page.html", report).encode())
    write_tally(folder, pages)
    wanted = {name for page in prepared.values() for name in page["files"]}
    for name in os.listdir(folder / FOLDER):
        if name not in wanted and _OWN_FILE.fullmatch(name):
            (folder / FOLDER / name).unlink(missing_ok=True)
    return report


def _key(record: PageRecord) -> str:
    return key_of(record.page_xml, record.image, bool(record.correction), record.checked, record.book_doubts)


def _prepare_all(folder: Path, records: Sequence[PageRecord], pool: Pool) -> dict[str, Data]:
    """What `prepare` returns for each page that has something to show, by key."""
    version = checksum(b"".join(path.read_bytes() for path in (*sorted(_HERE.glob("*.py")), *_JUDGES)))
    wanted = {_key(record): record for record in records
              if record.page_xml or (record.image and record.status == "failed")}
    prepared = {key: page for key, page in _read_index(folder, version).items() if key in wanted}
    broken = {}
    calls = [(key, (folder, record, key)) for key, record in wanted.items() if key not in prepared]
    try:
        for key, outcome in pool.map(_PREPARE, calls):
            if outcome.cause:
                broken[key] = {"summary": vars(failed(f"it cannot be shown: {outcome.cause}")), "files": []}
            else:
                prepared[key] = outcome.value
    finally:
        write(folder / FOLDER / _INDEX, json.dumps({"version": version, "pages": prepared}).encode())
    return prepared | broken


def _read_index(folder: Path, version: str) -> dict[str, Data]:
    """The pages of the last report that are still current."""
    present = set(os.listdir(folder / FOLDER))
    try:
        index = json.loads((folder / FOLDER / _INDEX).read_bytes())
        return {key: page for key, page in index["pages"].items()
                if index["version"] == version and present.issuperset(page["files"])
                and all(stamp(folder / name) == state for name, state in page["sources"].items())}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}


def _summary(record: PageRecord, found: Data) -> Data:
    """A page in the overview."""
    summary = {"id": record.page_id, "name": printable(record.name), "label": record.label,
               "seconds": record.seconds or None} | found
    if record.status == "failed":
        return summary | vars(failed(record.cause))
    if not record.page_xml:
        return summary | vars(Verdict("pending", ("Not processed yet: the same `arabline run` finishes it.",)))
    return summary
