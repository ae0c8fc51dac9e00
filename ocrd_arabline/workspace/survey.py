"""What has happened to a workspace since the last run: files were edited, and scans renamed, replaced or brought back.

The caller holds the lock. Each step leaves what people wrote safe on disk before the next begins, and can be repeated.
"""
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from .current import with_edits
from .edited import edited_document, has_edits
from .edits import ASIDE, Edit, read_edits, write_edits
from .identity import LIKENESS, Affine, Ask, ScanPage
from .ledger import PageRecord, append_record, reset
from .storage import digest, file_checksum, stamp


class Survey:
    """`notes` are for the user."""

    def __init__(self, folder: Path, ask: Ask | None = None) -> None:
        self._folder, self._ask = folder, ask
        self.notes: list[str] = []

    def take_in_edits(self, records: Sequence[PageRecord]) -> list[PageRecord]:
        """Make corrections of the results that were edited where they lie. Returns the records with their edits."""
        return [self._take_in(record) if has_edits(self._folder, record) else record
                for record in with_edits(self._folder, records)]

    def _take_in(self, record: PageRecord) -> PageRecord:
        from .saving import Correction  # this and `rescans` load OCR-D's model, which few runs need here

        pcgts, taken = edited_document(self._folder, record)
        if pcgts is not None:
            edits = read_edits(self._folder)
            edit = Correction(self._folder, record, pcgts, edits.get(record.page_id), checked=record.checked).store()
            write_edits(self._folder, edits | {record.page_id: edit})
            record = replace(record, correction=edit.correction)
            self.notes.append(f"{taken[0]} was edited, and is now the correction of {record.name}: {edit.correction}")
        if record.page_xml in taken:
            record = replace(record, checksum=file_checksum(self._folder / str(record.page_xml)))
        if record.text in taken:
            record = replace(record, text_checksum=file_checksum(self._folder / str(record.text)))
        if taken:
            append_record(self._folder, record)
        return record

    def rescanned(self, record: PageRecord, scan: ScanPage, affine: Affine) -> PageRecord:
        """A page that has a new image of the same leaf, without its result and with its correction moved along."""
        record = replace(reset(record), image=None, annotation=None, fold=None)
        if not record.correction:
            return record
        from .rescans import move_onto

        # Under a new name, so that the old image and its correction stay together if this run is killed.
        stem = f"{record.page_id}_{record.stem}-{digest(scan.source)[:6]}"
        image = self._call("store", scan.source, scan.frame, self._folder, stem)
        if image is None:
            raise ValueError(f"the new scan of {record.name} could not be stored")
        move_onto(self._folder, record, image, affine)
        self.notes.append(f"{record.name} was scanned again; its corrections were moved onto the new scan")
        return replace(record, image=image)

    def set_aside(self, record: PageRecord) -> None:
        """Keep the correction of a page that leaves the workspace, or whose image now shows another leaf."""
        if not record.correction:
            return
        from .rescans import set_aside

        copy = read_edits(self._folder).get(record.page_id, Edit()).scan_copy
        scan = self._folder / (copy or record.image or "")
        path = set_aside(self._folder, record, scan, _key(replace(record, digest=digest(scan)) if copy else record))
        self.notes.append(f"warning: the scan that was {record.name} is gone, and no scan fits its corrections. They "
                          f"are set aside as {path}, and come back if that scan does")

    def check_own_scans(self, records: Sequence[PageRecord]) -> None:
        """A workspace's own scans can be replaced under their names, so each corrected one is compared with a copy."""
        edits = read_edits(self._folder)
        for record in with_edits(self._folder, records):
            edit = edits.get(record.page_id, Edit())
            if record.source or not record.correction or not (self._folder / (record.image or "")).is_file():
                continue
            scan, copy = self._folder / edit.scan, self._folder / edit.scan_copy
            if not edit.scan_copy or not copy.exists():
                self._keep_copy(record, edit)
            elif not (stamp(scan) == edit.scan_stamp and record.status == "done") and digest(scan) != digest(copy):
                self._follow_own_scan(record, edit.scan if scan.is_file() else str(record.image), copy)

    def _keep_copy(self, record: PageRecord, edit: Edit) -> None:
        from .saving import with_scan_copy

        edit = with_scan_copy(self._folder, record.page_id, replace(edit, scan=""), str(record.image))
        write_edits(self._folder, read_edits(self._folder) | {record.page_id: edit})

    def _follow_own_scan(self, record: PageRecord, image: str, copy: Path) -> None:
        from .likeness import Picture
        from .rescans import move_onto

        if affine := self._call("fit", Picture(copy, stored=True), Picture(self._folder / image, stored=True)):
            move_onto(self._folder, record, image, affine)
            self.notes.append(f"{record.name} has a new scan; its corrections were moved onto it")
        else:
            self.set_aside(record)

    def take_back(self, records: Sequence[PageRecord]) -> list[PageRecord]:
        """The pages whose corrections had been set aside, with these again and without results."""
        aside = self._folder / ASIDE
        keys = set(os.listdir(aside)) if aside.is_dir() else set()
        restored = []
        for record in records if keys else ():
            content = record.digest or digest(self._folder / (record.source or record.image or ""))
            record = replace(record, digest=content)
            if not content or _key(record) not in keys:
                continue
            from .rescans import drop_copies, take_back

            if record.correction:
                drop_copies(self._folder, record, aside / _key(record))
            elif back := take_back(self._folder, record, aside / _key(record)):
                restored.append(back)
                self.notes.append(f"{record.name} has the corrections again that were set aside with its scan")
        return restored

    def _call(self, function: str, *arguments: object) -> Any:
        assert self._ask
        [(_, outcome)] = self._ask(f"{LIKENESS}:{function}", [(None, arguments)])
        return outcome.value


def _key(record: PageRecord) -> str:
    """What a leaf is known by, as the name of a folder."""
    parts = (record.digest or record.page_id, "" if record.frame is None else str(record.frame + 1), record.leaf)
    return "-".join(filter(None, parts))
