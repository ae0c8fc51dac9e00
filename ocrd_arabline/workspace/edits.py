"""What people have done to the pages of a workspace.

It is kept apart from the ledger and the METS, which runs and other tools rewrite. The file is JSON:
`{"format": 1, "pages": {PAGE_ID: {...}}}`.
"""
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path

from .storage import write

EDITS = "arabline-edits.json"
FORMAT = 1
CORRECTIONS = "OCR-D-GT"
"""The file group that corrections go into, unless another is named."""
ASIDE = "set-aside"
"""The folder of corrections whose scans have left the workspace."""
_SETTLED = re.compile(rb'<[^>]*UserAttribute [^>]*description="arabline adds no lines to this page"')


@dataclass(frozen=True)
class Edit:
    """Of one page. Paths are relative to the workspace."""

    correction: str | None = None
    """Its PAGE file. Empty says that it has none, whatever files there are; None says nothing."""
    checked: bool = False
    label: str | None = None
    first_number: str = ""
    """The number from which it and the following pages are counted."""
    readings: str = ""
    """The machine's text that the correction may still have: see `readings.py`."""
    imported: str = ""
    """The checksum of the file that it was imported from."""
    scan: str = ""
    """The image that was corrected, where that is not ours and can be replaced behind our back."""
    scan_copy: str = ""
    """Our copy of that image, to compare a new one with."""
    scan_stamp: str = ""
    made_here: bool = False
    """Whether it was corrected in this workspace, and not in the one that this is a copy of."""

    def copied(self) -> "Edit":
        """What holds in a copy of the workspace."""
        return Edit(self.correction, self.checked, self.label, self.first_number, self.readings)


def read_edits(folder: Path) -> dict[str, Edit]:
    """By page ID. ValueError if the file is damaged: going on without it would drop corrections."""
    path = folder / EDITS
    names = {field.name for field in fields(Edit)}
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] == FORMAT:
            return {page_id: Edit(**{name: value for name, value in edit.items() if name in names})
                    for page_id, edit in stored["pages"].items()}
    except FileNotFoundError:
        return {}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(f"{path} is damaged. Without it, the corrections in {CORRECTIONS} still count, "
                         "but labels and the marks of checked pages are lost") from None
    raise ValueError(f"{path} has format {stored['format']}, and this version of arabline reads format {FORMAT}")


def write_edits(folder: Path, edits: Mapping[str, Edit]) -> None:
    """Replace the file in one step."""
    defaults = vars(Edit())
    pages = {page_id: {name: value for name, value in vars(edit).items() if value != defaults[name]}
             for page_id, edit in edits.items()}
    write(folder / EDITS, json.dumps({"format": FORMAT, "pages": pages}).encode() + b"\n", durable=True)


def is_settled(path: Path) -> bool:
    """Whether a PAGE file has the UserAttribute `corrected`. It is not parsed, since a book may have thousands."""
    try:
        return bool(_SETTLED.search(path.read_bytes()))
    except OSError:
        return False
