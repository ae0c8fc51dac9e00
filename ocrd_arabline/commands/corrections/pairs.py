"""Which page a corrected file belongs to.

Its name says so, unless scans were renamed or replaced since it was exported. Then its lines must.
"""
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from lxml import etree

from ...errors import InputError
from ...geometry.records import Page
from ...page import values
from ...page.read import NotALayout, parse_page, read_page
from ...sources.names import safe_name
from ...workspace.ledger import PageRecord, file_id
from ...workspace.listing import by_export_name
from ...workspace.names import base_name
from ...workspace.pairing import bare, pair
from .files import Files

_PAGE_NUMBER = re.compile(r"^\d{4}_")
"""Transkribus puts it before the names of the files that it exports."""
_SHARED_POINTS = 0.2
"""Of a file's points, the share that must be a page's own. Other leaves of a book have a few in a hundred."""
_Names = dict[str, tuple[str, ...]]


def paired(folder: Path, files: Files, records: Sequence[PageRecord]) -> tuple[dict[str, PageRecord], list[str]]:
    """Each file's page, and what is wrong with the others. Where a page comes in both formats, PAGE counts."""
    names: dict[str, _Names] = {"PcGts": {}, "alto": {}}
    faults: list[str] = []
    for name, parse in files.items():
        try:
            image = bare(base_name(parse_page(root := parse(), name).image or ""))
        except NotALayout:
            continue
        except InputError as error:
            faults.append(str(error))
            continue
        own = bare(base_name(name))
        names[values.name(root)][name] = (own, image, safe_name(own), _PAGE_NUMBER.sub("", own))
    pairs, second = (_pair(folder, files, names[form], records, faults) for form in ("PcGts", "alto"))
    taken = set(pairs.values())
    return pairs | {name: record for name, record in second.items() if record not in taken}, faults


def _pair(folder: Path, files: Files, names: _Names, records: Sequence[PageRecord],
          faults: list[str]) -> dict[str, PageRecord]:
    by_id = {record.page_id: record for record in records}
    pages = {record: (name, *(bare(base_name(other or "")) for other in (record.image, record.page_xml, record.name)))
             for name, record in by_export_name(records).items()}
    by_name, former = pair(names, pages), defaultdict(list)
    for record in records:
        for stem in record.former_stems:
            former[stem].append(record)
    pairs = {}
    for name, aliases in names.items():
        rivals = [*filter(None, [by_name.get(name)]), *(record for alias in aliases for record in former[alias])]
        rivals = list(dict.fromkeys(rivals))
        if aliases[0] in by_id and (not rivals or aliases[0] not in pages[rivals[0]]):
            pairs[name] = by_id[aliases[0]]
        elif not rivals:
            faults.append(f"{name}: no page has this name, or several pages or files have")
        elif len(rivals) == 1 and not rivals[0].namesake:
            pairs[name] = rivals[0]
        elif found := _by_content(folder, files[name](), name, rivals):
            pairs[name] = found
        else:
            choices = " or ".join(f"{record.page_id}.xml for {record.name}" for record in rivals)
            faults.append(f"{name}: another scan has had this name, and the file's lines do not tell which one it is "
                          f"of. To say so, call it {choices}")
    claims = Counter(pairs.values())
    faults += [f"{name}: several files are of the page {record.name}" for name, record in pairs.items()
               if claims[record] > 1]
    return {name: record for name, record in pairs.items() if claims[record] == 1}


def _by_content(folder: Path, root: etree._Element, name: str, rivals: Sequence[PageRecord]) -> PageRecord | None:
    """The page whose lines the file has kept; or else the one that it says it is. Identical scans have the same."""
    page = parse_page(root, name)
    shares = {record: _share(folder, page, record) for record in rivals}
    least = max(_SHARED_POINTS, max(shares.values()) / 2)
    alike = [record for record in rivals if shares[record] >= least]
    stated = [record for record in alike or rivals if root.get("pcGtsId", "").endswith(file_id("", record.page_id))]
    if stated or len({record.digest for record in alike}) == 1:
        return (stated or alike)[0]
    return None


def _share(folder: Path, page: Page, record: PageRecord) -> float:
    for path in filter(None, (record.page_xml, record.correction)):
        with suppress(ValueError):
            known = read_page(folder / path)
            given = _points(page.scaled(known.size))
            return len(given & _points(known)) / max(1, len(given))
    return 0


def _points(page: Page) -> set[tuple[int, int]]:
    curves = (curve for line in page.lines for curve in (line.polygon, line.baseline) if curve is not None)
    return {(round(x), round(y)) for curve in curves for x, y in curve.tolist()}
