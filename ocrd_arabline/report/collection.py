"""One page for a collection, which leads to the report of each book."""
import json
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from ..sources.inputs import printable
from ..workspace.ledger import REPORT
from ..workspace.storage import write
from .files import FOLDER, Data, assemble, url

_TALLY = "tally.json"


def write_tally(workspace: Path, pages: Sequence[Data]) -> None:
    """Sum up a book's report, so that the overview of a large collection need not read its pages."""
    cover = next((page["key"] for page in pages if page.get("thumbnail")), None)
    tally = {"states": Counter(page["state"] for page in pages), "cover": cover and f"{FOLDER}/{cover}.thumb.jpg",
             "lines": sum(page.get("lines", 0) for page in pages)}
    write(workspace / FOLDER / _TALLY, json.dumps(tally).encode())


def overview_of(root: Path, books: Sequence[Path]) -> str:
    """The page for a collection's folder. `books` are METS files; those without a report are listed too."""
    return assemble("collection.html", {"title": printable(root.absolute().name), "report": REPORT,
                                        "written": f"{datetime.now():%Y-%m-%d %H:%M}",
                                        "books": [_book(root, mets.parent) for mets in books]})


def write_overview(root: Path, books: Sequence[Path]) -> None:
    """Write that page as the collection's report.html."""
    write(root / REPORT, overview_of(root, books).encode())


def _book(root: Path, folder: Path) -> Data:
    try:
        tally = dict(json.loads((folder / FOLDER / _TALLY).read_bytes()))
    except (OSError, ValueError, TypeError):
        tally = {}
    name = printable(folder.absolute().relative_to(root.absolute()).as_posix())
    return {"states": {}, "lines": 0} | tally | {"name": name, "folder": url(root, folder)}
