"""Which pages are exported, and under which names."""
import os
from itertools import count
from pathlib import Path

from ...workspace.ledger import PageRecord
from ...workspace.plan import safe_name
from ..report.pages import list_pages


def named_pages(mets: Path, group: str | None, dots: bool) -> tuple[str, dict[str, PageRecord]]:
    """The file group, and its pages in order. Each is named after its scan, without `dots` unless they are allowed.

    The names differ even where the file system ignores case.
    """
    group, records = list_pages(mets, group)
    pages: dict[str, PageRecord] = {}
    taken: set[str] = set()
    for record in records:
        stem = safe_name(os.path.splitext(record.name)[0] if record.stem == record.page_id else record.stem)
        stem = stem if dots else stem.replace(".", "_")
        name = next(free for n in count(1) if (free := f"{stem}-{n}" if n > 1 else stem).casefold() not in taken)
        taken.add(name.casefold())
        pages[name] = record
    return group, pages
