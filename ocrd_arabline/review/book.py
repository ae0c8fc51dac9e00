"""One workspace under review: its pages as the browser shows them, and each change saved as a correction."""
import threading
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from ..errors import LOG, InputError
from ..geometry.records import Page
from ..jobs.pools import Pool
from ..jobs.settings import last_settings
from ..page.ids import mend_ids
from ..page.merge import merge
from ..page.pagexml import record_of
from ..page.read import read_page
from ..report.files import Data
from ..report.write import update_report
from ..sources.inputs import printable
from ..workspace import editing
from ..workspace.editing import Busy, Conflict, Opened
from ..workspace.listing import list_pages
from ..workspace.storage import stamp
from . import changes, outlines, similar
from .edits import ROLES, Role
from .follower import Follower
from .history import History, State, Step, label_of, version_of
from .shown import shown

_REFRESH = "ocrd_arabline.jobs.refresh:refresh"
# Seconds after the last change. Saving has to wait while the METS is written, so that is left for a pause.
_IMAGES_AFTER, _REPORT_AFTER, _METS_AFTER = 0.7, 5, 120


class Book:
    """Its methods may be called from several threads."""

    def __init__(self, mets: Path, pool: Pool, follower: Follower) -> None:
        self.mets, self.folder = mets, mets.parent
        self._pool, self._follower = pool, follower
        self._history = History()
        self._faults: dict[str, str] = {}
        self._changing, self._reporting = threading.Lock(), threading.Lock()

    def overview(self) -> Data:
        """Bring report.html up to date, and return its data."""
        with self._reporting:
            return update_report(self.mets, self._pool)

    def show(self, page_id: str) -> Data:
        """A page's current version."""
        opened = self._open(page_id)
        if opened.record.page_xml == opened.record.correction and page_id not in self._faults:
            self._follow(page_id, again=False)  # it was imported, or the last review was killed
        return self._shown(opened)

    def prepare(self, page_id: str) -> None:
        """Get ready for lines to be drawn on a page."""
        outlines.prepare(self.folder / self._open(page_id).pcgts.Page.imageFilename)

    def change(self, change: changes.Change) -> Data:
        """Save a change. Returns the page, and the number of the `step` if it made a difference."""
        with self._changing:
            opened = self._open(change.page, change.version)
            before = State.of(self.folder, opened)
            if change.action == "label":
                editing.set_label(self.mets, change.page, change.text)
            elif change.action == "check":
                editing.save_page(self.mets, change.page, opened.pcgts, opened.version, change.checked)
            else:
                self._edit(opened, change)
            return self._stepped(change.page, before)

    def undo(self, number: int) -> Data:
        """Take a step back, unless its page has changed since. Returns the same as `change`."""
        with self._changing:
            step = self._history.get(number)
            opened = self._open(step.page_id, step.after)
            before = State.of(self.folder, opened)
            self._restore(opened, step.before)
            answer = self._stepped(step.page_id, before)
            self._history.undone(number, answer["version"])
            return answer

    def similar(self, page_id: str, ids: Sequence[str]) -> Data:
        """The `matches` for some lines on the pages that are not checked, and the `role` that they would get."""
        samples = [spot for spot in similar.spots_of(record_of(self._open(page_id).pcgts)) if spot.id in ids]
        if len({spot.role for spot in samples}) != 1:
            raise InputError("Select lines of one role first.")
        matches = []
        for record in list_pages(self.mets, None)[1]:
            if record.page_id == page_id or record.checked or not record.page_xml:
                continue
            path = self.folder / record.page_xml
            version = version_of(self.folder, record, editing.version_of(self.folder, record))
            matches += [{"page": record.page_id, "version": version, "line": spot.id, "now": _name(spot.role)}
                        for spot in similar.repeats(samples, _spots(path, stamp(path)))]
        role = samples[0].role
        request = {"name": _name(role)} if role in ROLES.values() else {"name": role.kind, "zone": role.structure or ""}
        return {"matches": matches, "role": request, "name": _name(role)}

    def _open(self, page_id: str, version: str | None = None) -> Opened:
        opened = editing.open_page(self.mets, page_id)
        if version not in (None, self._version(opened)):
            raise Conflict(f"{opened.record.name} has been changed since it was opened")
        mend_ids(opened.pcgts.Page)
        return opened

    def _version(self, opened: Opened) -> str:
        return version_of(self.folder, opened.record, opened.version)

    def _shown(self, opened: Opened) -> Data:
        page_id = opened.record.page_id
        waits = opened.record.page_xml == opened.record.correction and page_id not in self._faults
        return shown(self.folder, opened) | {"version": self._version(opened),
                                             "following": waits, "warning": self._faults.get(page_id, "")}

    def _edit(self, opened: Opened, change: changes.Change) -> None:
        page = record_of(opened.pcgts)
        changed = changes.apply(change, page, self.folder / opened.pcgts.Page.imageFilename, _right_to_left(opened),
                                is_read=bool(last_settings(self.folder).ocr))
        if _essence(changed) != _essence(page):  # or a key that does nothing would take the page from the machine
            merge(opened.pcgts, changed, page)
            editing.save_page(self.mets, change.page, opened.pcgts, opened.version)

    def _restore(self, opened: Opened, state: State) -> None:
        page_id, document = opened.record.page_id, state.document()
        if label_of(self.folder, page_id) != state.label:
            editing.set_label(self.mets, page_id, state.label)
            return
        if opened.record.correction and not state.corrected:
            # The page is the machine's again, so that a better model may redo it.
            self._follower.cancel((self, page_id))
            editing.withdraw(self.mets, page_id, opened.version)
            if not editing.page_record(self.mets, page_id).page_xml:
                self._refresh(page_id)
            with suppress(ValueError):
                if _essence(record_of(self._open(page_id).pcgts)) == _essence(record_of(document)):
                    return
        version = editing.version_of(self.folder, editing.page_record(self.mets, page_id))
        editing.save_page(self.mets, page_id, document, version, state.checked)

    def _stepped(self, page_id: str, before: State) -> Data:
        opened = self._open(page_id)
        version = self._version(opened)
        if version == before.version:
            return self._shown(opened)
        self._faults.pop(page_id, None)
        if opened.record.page_xml == opened.record.correction:
            self._follow(page_id)
        self._tidy_later()
        return self._shown(opened) | {"step": self._history.add(Step(page_id, before, version))}

    def _follow(self, page_id: str, again: bool = True) -> None:
        def chore() -> None:
            self._refresh(page_id)
            self._tidy_later()

        if again or not self._follower.has((self, page_id)):
            self._follower.later((self, page_id), _IMAGES_AFTER, chore)

    def _refresh(self, page_id: str) -> None:
        version = editing.version_of(self.folder, editing.page_record(self.mets, page_id))
        # Twice if need be, since Ctrl-C also ends the worker that is just at it.
        cause = self._in_worker(page_id) and self._in_worker(page_id)
        with suppress(ValueError):
            opened = self._open(page_id)
            if opened.version == version and opened.record.page_xml == opened.record.correction:
                # Noted also without a cause, so that it is not tried for ever where there is nothing to do.
                self._faults[page_id] = cause and f"It is saved, but line images and text could not follow: {cause}."

    def _in_worker(self, page_id: str) -> str:
        """Returns why it failed, if it did."""
        [(_, outcome)] = self._pool.map(_REFRESH, [(page_id, (self.mets, page_id))])
        for warning in outcome.value or ():
            LOG.warning("warning: %s", printable(warning))
        return outcome.cause

    def _tidy_later(self) -> None:
        self._follower.later((self, "/report"), _REPORT_AFTER, self.overview)
        self._follower.later((self, "/mets"), _METS_AFTER, self._update_mets)

    def _update_mets(self) -> None:
        with self._changing, suppress(Busy):  # a run that has the workspace updates the METS itself
            editing.update_mets(self.mets)


def _name(role: Role) -> str:
    return role.structure or role.kind


def _right_to_left(opened: Opened) -> bool:
    """What the page says, or else what it was last segmented with."""
    used = [label.value for item in opened.pcgts.Metadata.MetadataItem for labels in item.Labels
            for label in labels.Label if label.type_ == "reading_direction"]
    return (opened.pcgts.Page.readingDirection or "".join(used[-1:])) != "left-to-right"


def _essence(page: Page) -> list[object]:
    """What edits can change, in a form that can be compared."""
    return [(part.category, part.kind, part.structure, part.continuation,
             [(line.id, line.text, line.text_confidence is None, line.polygon.tolist(),
               None if line.baseline is None else line.baseline.tolist()) for line in part.lines])
            for region in page.regions for part in region.cells or [region]]


@lru_cache(maxsize=5000)
def _spots(path: Path, state: str) -> list[similar.Spot]:
    try:
        return similar.spots_of(read_page(path))
    except InputError:  # the overview names the cause
        return []
