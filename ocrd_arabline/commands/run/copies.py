"""A workspace that is a copy of another, or of a book on the web."""
import os
from pathlib import Path

from ...sources.passwords import public
from ...workspace.edits import CORRECTIONS, read_edits, write_edits
from ...workspace.ledger import document_path
from ...workspace.mets import Mets
from ...workspace.storage import copy, digest, file_checksum, write

_ORIGIN = ".arabline-origin"


def is_copy_of(mets: Path, address: str) -> bool:
    """Whether an earlier run made this workspace from that book or METS."""
    marker = mets.with_name(_ORIGIN)
    return mets.exists() and marker.exists() and public(os.fsdecode(marker.read_bytes())) == address


def claim(mets: Path, origin: str, moved: bool = False) -> None:
    """Note what a new workspace is a copy of, and refuse one that is a copy of something else."""
    if mets.exists() and not (moved or is_copy_of(mets, origin)):
        raise ValueError(f"{mets.parent} already holds another workspace")
    write(mets.with_name(_ORIGIN), os.fsencode(origin))  # each time, since release 0.1.0 left a password in it


def copy_workspace(origin: Path, mets: Path) -> list[str]:
    """Copy a METS and the files that it lists inside its folder; on later runs, those that are newer.

    What the copy has gained stays, and so do the corrections that were made in it. Returns remarks for the user.
    """
    original, address = Mets(origin), str(origin.resolve())
    source, folder = origin.parent, mets.parent
    original.move_to(mets)
    files = [file for file in original.files().values()
             if not os.path.isabs(file.location) and ".." not in Path(file.location).parts]
    images = [file.location for file in files if file.mimetype.startswith("image/")]
    claim(mets, address, mets.with_name(_ORIGIN).exists() and not is_copy_of(mets, address)
          and _has_same_images(source, folder, images))
    edits, notes = read_edits(folder), []
    own = {edit.correction or document_path(CORRECTIONS, page_id) for page_id, edit in edits.items() if edit.made_here}
    for path in (file.location for file in files if _is_newer(source / file.location, folder / file.location)):
        if path not in own:
            copy(source / path, folder / path)
        elif (folder / path).exists() and file_checksum(source / path) != file_checksum(folder / path):
            notes.append(f"warning: {source / path} is not used, since that page was corrected in the copy too")
    if theirs := {page_id: edit for page_id, edit in read_edits(source).items() if page_id not in edits}:
        write_edits(folder, edits | {page_id: edit.copied() for page_id, edit in theirs.items()})
    if _is_newer(origin, mets):
        if mets.exists():
            original.keep_from(Mets(mets))
        original.save([])
    return notes


def _has_same_images(source: Path, folder: Path, images: list[str]) -> bool:
    """Whether the original was merely moved, or copied along with its project."""
    present = [image for image in images if (source / image).is_file()]
    return bool(present) and all(digest(source / image) == digest(folder / image) for image in present)


def _is_newer(source: Path, path: Path) -> bool:
    return os.path.isfile(source) and (not path.exists() or source.stat().st_mtime > path.stat().st_mtime)
