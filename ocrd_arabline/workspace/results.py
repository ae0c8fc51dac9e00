"""The files that a run makes of a page."""
from collections.abc import Iterable
from pathlib import Path

from .current import is_edited
from .ledger import GROUP, PageRecord
from .mets import TEXT_GROUP
from .storage import file_checksum


def text_path(record: PageRecord) -> str:
    """Where a page's text belongs."""
    return f"{TEXT_GROUP}/{record.stem}.txt"


def keep_edited(folder: Path, record: PageRecord, *names: str | None) -> list[str]:
    """Rename those of a result's files that have edits which could not be taken in. Returns warnings for the user."""
    edited = [folder / str(name) for name in names if is_edited(folder, record, name)]
    kept = [path.rename(f"{path}.{file_checksum(path)}.bak") for path in edited]
    return [f"warning: a result of {record.name} had been changed, but is not used; it is kept as {path}"
            for path in kept]


def remove_files(folder: Path, names: Iterable[str | None]) -> None:
    """Only files of our own groups go, whatever the ledger says."""
    for name in filter(None, names):
        if Path(name).parts[:-1] in ((GROUP,), (TEXT_GROUP,)):
            (folder / name).unlink(missing_ok=True)
