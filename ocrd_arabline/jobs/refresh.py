"""Let a page's result follow its correction, outside a run. This is for a worker."""
from dataclasses import replace
from pathlib import Path

from ..workspace.current import follows
from ..workspace.editing import page_record, turn
from ..workspace.ledger import LEDGER, append_record, reset
from ..workspace.lock import lock
from ..workspace.results import keep_edited
from .page import check, process
from .settings import last_settings


def refresh(mets: Path, page_id: str) -> list[str]:
    """Make the line images, and read the lines without text as the last run did. Returns warnings for the user.

    The page may be saved meanwhile, but not refreshed a second time. ValueError says why it has no new result.
    A workspace that no run has worked on is left alone.
    """
    folder = mets.parent
    if not (folder / LEDGER).exists():
        return []
    settings = last_settings(folder)
    segment = settings.parameters.get("textline-segment", {})
    if segment.get("overwrite_lines") and page_record(mets, page_id).correction:  # it would undo the correction
        settings = replace(settings, parameters=settings.parameters | {
            "textline-segment": {**segment, "overwrite_lines": False}})
    settings = check(settings)
    with lock(folder, shared=True):
        with turn(folder):
            before = page_record(mets, page_id)
            if follows(folder, before) if before.correction else before.status == "done":
                return []
            warnings = keep_edited(folder, before, before.page_xml, before.text)
            # Or a file that is written just before a kill would pass for one that somebody edited.
            append_record(folder, reset(before))
        done = process(folder, reset(before), settings)
        with turn(folder):
            now = page_record(mets, page_id)
            if now.correction == before.correction:
                append_record(folder, replace(done, label=now.label, checked=now.checked))
    if done.status == "failed":
        raise ValueError(f"{done.name}: {done.cause}")
    return warnings
