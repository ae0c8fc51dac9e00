"""`--split`: a scan of two leaves becomes two pages. Workers cut them from the stored whole."""
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

from .identity import Ask
from .ledger import PageRecord, reset
from .plan import leaf_name

_FIND_FOLD = "ocrd_arabline.jobs.book:find_fold"


def split_spreads(folder: Path, records: Sequence[PageRecord], ask: Ask) -> tuple[list[PageRecord], list[str]]:
    """The pages with two in place of each spread, and remarks for the user. Each scan is looked at once."""
    unknown = [record for record in records if record.source and record.fold is None]
    outcomes = dict(ask(_FIND_FOLD, ((record.page_id, (folder, record)) for record in unknown)))
    stems, kept_whole = {record.stem.casefold() for record in records}, []
    pages: list[PageRecord] = []
    for record in records:
        # A scan that cannot be read fails in its turn, with the cause.
        fold = outcomes[record.page_id].value if record.page_id in outcomes else None
        if fold and not record.start:
            pages += _leaves(record, fold, stems)
            continue
        if fold:
            kept_whole.append(record.name)
        pages.append(replace(record, fold=()) if fold == () else record)
    notes = []
    if kept_whole:
        notes.append(f"warning: {len(kept_whole)} spreads, such as {kept_whole[0]}, stay whole, since they have "
                     "corrections or start from PAGE files")
    if any(not record.source for record in records):
        notes.append("warning: --split leaves the pages of a METS or manifest whole; name the folder of their "
                     "scans instead")
    return pages, notes


def _leaves(record: PageRecord, fold: tuple[int, ...], stems: set[str]) -> Iterator[PageRecord]:
    whole = replace(reset(record), fold=fold, image=None, spread=record.image, label=None)
    for leaf, page_id in (("a", record.page_id), ("b", f"{record.page_id}b")):
        names = (record.stem + leaf + f"-{number}" * (number > 1) for number in count(1))
        stem = next(name for name in names if name.casefold() not in stems)
        stems.add(stem.casefold())
        yield replace(whole, page_id=page_id, name=leaf_name(record.name, leaf), stem=stem, leaf=leaf, former_stems=())
