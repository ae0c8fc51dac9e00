"""A page as the review shows it: the report's view and verdict, made on the spot."""
from pathlib import Path
from urllib.parse import quote, unquote

from ..page.pagexml import record_of
from ..report.files import Data
from ..report.images import Images
from ..report.prepare import summary_of, verdict_of
from ..report.view import view_of
from ..workspace.editing import Opened
from ..workspace.storage import stamp
from .edits import ROLES, role_in


def shown(folder: Path, opened: Opened) -> Data:
    """The page's `view`, and its `summary` for the overview."""
    record, images, page = opened.record, Images(folder), record_of(opened.pcgts)
    scan = images.address(opened.pcgts.Page.imageFilename, "scan")
    view = view_of(page, scan, images, record.checked)
    view["editable"] = min(page.size) > 0
    verdict = verdict_of(page, record, None, images.faults)
    for region, entry in zip(page.regions, view["regions"], strict=True):
        entry["own"] = bool(region.lines and region.structure) and role_in(region) not in ROLES.values()
    for line in view["lines"]:
        if line["image"]:  # a line's new image has the name of its old one
            line["image"] += "?" + quote(stamp(folder / unquote(line["image"])))
    if verdict.state == "doubtful":
        _mark_weakest([*view["lines"], *view["regions"]])
    summary = summary_of(page, verdict) | {"label": record.label}
    if not page.lines and not record.correction:  # only the report knows whether such a page is blank
        summary = {"label": record.label}
    return {"view": view, "summary": summary}


def _mark_weakest(parts: list[Data]) -> None:
    """A page may be doubted for many small doubts. Then the greatest shows where to begin."""
    rated = [part for part in parts if part["confidence"] is not None]
    if rated and not any(part["uncertain"] for part in parts):
        min(rated, key=lambda part: part["confidence"])["uncertain"] = True
