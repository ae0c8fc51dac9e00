"""Results that somebody has edited where they lie: a PAGE file, or a text file."""
import codecs
from collections.abc import Iterable, Sequence
from contextlib import suppress
from difflib import SequenceMatcher
from pathlib import Path
from typing import TYPE_CHECKING

from .current import follows, is_edited
from .ledger import PageRecord

if TYPE_CHECKING:
    from ocrd_models.ocrd_page_generateds import PcGtsType


def unused_edits(folder: Path, records: Iterable[PageRecord]) -> list[str]:
    """A warning for each edited text file, since the current version does not have what was typed there."""
    return [f"{folder / str(record.text)} has been edited, and is not used here; `arabline run` takes it in "
            "if it still has one row for each line of text"
            for record in records if is_edited(folder, record, record.text)]


def has_edits(folder: Path, record: PageRecord) -> bool:
    """Whether a page's current version was edited. Edits to one that a correction has overtaken do not count."""
    edited = any(is_edited(folder, record, name) for name in (record.page_xml, record.text))
    return edited and (not record.correction or follows(folder, record))


def edited_document(folder: Path, record: PageRecord) -> "tuple[PcGtsType | None, list[str]]":
    """The page as its edited files have it, and which of them are taken in. None if they change nothing."""
    from .documents import open_document

    try:
        pcgts = open_document(folder, str(record.page_xml), [record.image])
    except ValueError:
        return None, []
    taken = [str(record.page_xml)] if is_edited(folder, record, record.page_xml) else []
    changed = bool(taken)
    # With both edited, nothing tells which has the later text of a line.
    if not taken and (rows := _rows(folder / str(record.text))):
        with suppress(ValueError):
            changed = _type_in(pcgts, rows)
            taken.append(str(record.text))
    return pcgts if changed else None, taken


def _rows(path: Path) -> list[str]:
    """None of a file in a legacy encoding, which could only be guessed."""
    content = path.read_bytes()
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeError:
        return []
    return [" ".join(row.split()) for row in text.splitlines() if row.strip()]


def _type_in(pcgts: "PcGtsType", rows: Sequence[str]) -> bool:
    """Give the lines the rows' text, and say whether any differs. ValueError if they do not go one to one."""
    from ocrd_models.ocrd_page_generateds import TextEquivType

    from ..page.elements import text_regions
    from ..page.pagexml import record_of
    from ..sources.inputs import printable

    lines = [line for line in record_of(pcgts).lines if line.text]
    before = [" ".join(str(line.text).split()) for line in lines]
    changes = SequenceMatcher(None, before, rows, autojunk=False).get_opcodes()
    if any(end - start != last - first for _, start, end, first, last in changes):
        raise ValueError("rows were added or removed")
    typed = {line.id: row for line, old, row in zip(lines, before, rows, strict=True) if row != old}
    for region in text_regions(pcgts.Page):
        for element in region.TextLine:
            if element.id in typed:
                element.TextEquiv, element.Word = [TextEquivType(Unicode=printable(typed[element.id]))], []
    return bool(typed)
