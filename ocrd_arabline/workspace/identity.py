"""Which of a workspace's pages each scan is. A page is known by its scan's content, and not by its name.

In turn, a scan is the page whose file it still is; a page with the same bytes; one with the same pixels; a page
of which it is a rescan; or a new page.
"""
import os
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from .ledger import PageRecord
from .storage import digest, stamp, touched

Ask = Callable[[str, Iterable[tuple[Any, tuple[Any, ...]]]], Iterator[tuple[Any, Any]]]
"""Has workers call a function, as `Pool.map` does."""
Affine = list[list[float]]
LIKENESS = f"{__package__}.likeness"


@dataclass(frozen=True)
class ScanPage:
    """One page of an input file; or the whole file, with the cause why its pages could not be counted."""

    source: Path
    name: str
    frame: int | None = None
    cause: str = ""


@dataclass
class Matches:
    """`pages` has the earlier record of each scan that is not new. `others` stay without a scan, `replaced` leave."""

    pages: dict[ScanPage, PageRecord] = field(default_factory=dict)
    rescans: dict[ScanPage, Affine] = field(default_factory=dict)
    """The map from the stored image to the new one."""
    unreadable: dict[ScanPage, str] = field(default_factory=dict)
    """Files that have changed into something that cannot be read, with the cause. Their pages stay as they were."""
    others: list[PageRecord] = field(default_factory=list)
    replaced: list[PageRecord] = field(default_factory=list)


def match(folder: Path, known: Sequence[PageRecord], scans: Sequence[ScanPage], ask: Ask) -> Matches:
    """Files are read only if names or times have changed. The first leaf of a split spread stands for both."""
    seconds = {record.page_id.removesuffix("b"): record for record in known if record.leaf == "b"}
    firsts = [record for record in known if record.source and record.leaf != "b"]
    for place, record in enumerate(firsts):
        if not record.stored and (second := seconds.get(record.page_id)):  # a run may have got only to the second
            firsts[place] = replace(record, spread=second.spread, digest=second.digest)
    return _Matcher(folder, firsts, scans, ask).work()


def _place(item: PageRecord | ScanPage) -> tuple[str, int | None]:
    return str(item.source), item.frame


def _is_untouched(record: PageRecord) -> bool:
    source = Path(str(record.source))
    return stamp(source) == record.stamp and record.touched in (0, touched(source))


class _Matcher:
    def __init__(self, folder: Path, known: Sequence[PageRecord], scans: Sequence[ScanPage], ask: Ask) -> None:
        self._folder, self._ask, self._all = folder, ask, scans
        self._found = Matches()
        self._scans = list(scans)  # those that are still without a page
        self._records = {record.page_id: record for record in known}  # and the other way round
        self._given = {str(scan.source) for scan in scans}

    def work(self) -> Matches:
        self._follow_project()
        self._pair(_place, lambda record: _place(record) if self._is_unchanged(record) else None)
        if self._scans and self._stored():
            self._by_bytes()
        if self._scans and (orphans := list(filter(self._is_orphan, self._stored()))):
            self._by_look(orphans)
        self._pair(_place, lambda record: None if record.stored or record.leaf else _place(record))
        readable = {str(scan.source) for scan in self._all if not scan.cause}
        for record in self._records.values():
            if record.source not in readable and self._is_still_wanted(record):
                self._found.others.append(record)
            else:
                self._found.replaced.append(record)
        return self._found

    def _follow_project(self) -> None:
        """A workspace that was copied together with its scans belongs to the copies, however they have changed."""
        given = set(map(os.path.dirname, self._given))
        for record in list(self._records.values()):
            source = os.path.normpath(self._folder / record.relative_source)
            was, now = os.path.dirname(str(record.source)), os.path.dirname(source)
            if record.relative_source and now in given and was not in given:
                self._records[record.page_id] = replace(record, source=source)

    def _stored(self) -> list[PageRecord]:
        return [record for record in self._records.values() if record.stored]

    def _is_unchanged(self, record: PageRecord) -> bool:
        """A file that is out of reach for now counts as that."""
        return record.source in self._given and (_is_untouched(record) or not stamp(Path(str(record.source))))

    def _is_orphan(self, record: PageRecord) -> bool:
        """Whether its file has gone or changed. One that is merely not among this run's inputs has not."""
        return record.source in self._given or stamp(Path(str(record.source))) != record.stamp

    def _is_still_wanted(self, record: PageRecord) -> bool:
        """A stored scan always is. An unreadable file is forgotten once it is left out or removed."""
        if record.stored:
            return True
        return os.path.lexists(record.source or "") and not (self._all and record.status == "failed")

    def _pair(self, of_scan: Callable[[ScanPage], Hashable], of_record: Callable[[PageRecord], Hashable]) -> None:
        """Pair those that have the same key, in their order. None is no key."""
        waiting = defaultdict(list)
        for record in reversed(self._records.values()):
            waiting[of_record(record)].append(record)
        waiting.pop(None, None)
        for scan in self._scans:
            if records := waiting.get(of_scan(scan)):
                self._take(scan, records.pop())
        self._scans = [scan for scan in self._scans if scan not in self._found.pages]

    def _take(self, scan: ScanPage, record: PageRecord) -> None:
        self._found.pages[scan] = self._records.pop(record.page_id)

    def _by_bytes(self) -> None:
        digests = {source: digest(source) for source in dict.fromkeys(scan.source for scan in self._scans)}
        stamps = {source: stamp(source) for source in digests}
        for record in self._stored():
            self._records[record.page_id] = replace(record, digest=record.digest or self._digest_of(record))
        self._follow_folders(digests)
        orphans = {record.page_id for record in self._stored() if record.digest and self._is_orphan(record)}
        # Among identical scans, a file keeps its time when it is renamed, and its name when it is copied.
        for time, name in ((True, True), (True, False), (False, True), (False, False)):
            def of_scan(scan: ScanPage, time: bool = time, name: bool = name) -> Hashable:
                return digests[scan.source], scan.frame, time and stamps[scan.source], name and str(scan.source)

            def of_record(record: PageRecord, time: bool = time, name: bool = name) -> Hashable:
                key = record.digest, record.frame, time and record.stamp, name and record.source
                return key if record.page_id in orphans else None

            self._pair(of_scan, of_record)

    def _digest_of(self, record: PageRecord) -> str:
        """Release 0.1.0 noted none, but it stored a plain image byte for byte."""
        if not self._is_orphan(record):
            return digest(Path(str(record.source)))
        return digest(self._folder / str(record.stored)) if record.frame is None else ""

    def _follow_folders(self, digests: dict[Path, str]) -> None:
        """Where half of a folder's scans turn up in another, it was moved or copied, and all its pages go there.

        Fewer are no sign of that: the volumes of a work may share a colour chart or a blank leaf.
        """
        places = defaultdict(set)
        for source, content in digests.items():
            places[content].add(str(source.parent))
        given = {os.path.dirname(source) for source in self._given}
        folders = defaultdict(list)
        for record in self._records.values():
            if (folder := os.path.dirname(str(record.source))) not in given:
                folders[folder].append(record)
        for records in folders.values():
            votes = Counter(place for record in records if record.digest for place in sorted(places[record.digest]))
            for place, number in votes.most_common(1):
                if 2 * number >= len(records):
                    for record in records:
                        moved = os.path.join(place, os.path.basename(str(record.source)))
                        self._records[record.page_id] = replace(record, source=moved)

    def _by_look(self, orphans: Sequence[PageRecord]) -> None:
        from .likeness import Picture, likeliest

        new = {scan: Picture(scan.source, scan.frame) for scan in self._scans if not scan.cause}
        old = {record.page_id: Picture(self._folder / str(record.stored), stored=True) for record in orphans}
        outcomes = dict(self._ask(f"{LIKENESS}:glance", ((key, (picture,)) for key, picture in (new | old).items())))
        glances = {key: outcome.value for key, outcome in outcomes.items() if not outcome.cause}

        def pixels(key: Hashable) -> str | None:
            return glances[key].pixels if key in glances else None

        self._pair(lambda scan: (pixels(scan), _place(scan)),
                   lambda record: pixels(record.page_id) and (pixels(record.page_id), _place(record)))
        self._pair(pixels, lambda record: pixels(record.page_id))
        at_place = {_place(record): record for record in orphans}
        for scan in self._scans:
            record = at_place.get(_place(scan))
            if scan not in glances and record and record.page_id in self._records:
                self._take(scan, record)
                self._found.unreadable[scan] = scan.cause or outcomes[scan].cause
        scans = [scan for scan in self._scans if scan in glances]
        left = [page_id for page_id in old if page_id in glances and page_id in self._records]
        if scans and left:
            nearest = likeliest(*([glances[key].sketch for key in keys] for keys in (scans, left)))
            # A shifted rescan may look like no page at a glance, so the one of the same name is tried too.
            by_name = {_bare_place(self._records[page_id]): page_id for page_id in left}
            for guesses in ([by_name.get(_bare_place(scan)) for scan in scans], [left[index] for index in nearest]):
                self._try({(scan, guess): (old[guess], new[scan]) for scan, guess in zip(scans, guesses, strict=True)
                           if guess and guess in self._records and scan not in self._found.pages})
        self._scans = [scan for scan in self._scans if scan not in self._found.pages]

    def _try(self, pairs: dict[tuple[ScanPage, str], tuple[Any, ...]]) -> None:
        fits = dict(self._ask(f"{LIKENESS}:fit", pairs.items()))
        for scan, page_id in pairs:  # in order, whichever worker was first
            # A spread would be cut elsewhere, so its leaves cannot follow.
            if (affine := fits[scan, page_id].value) and page_id in self._records and not self._records[page_id].leaf:
                self._take(scan, self._records[page_id])
                self._found.rescans[scan] = affine


def _bare_place(item: PageRecord | ScanPage) -> tuple[str, int | None]:
    return os.path.splitext(str(item.source))[0], item.frame
