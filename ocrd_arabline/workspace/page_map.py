"""The pages and file groups of any valid METS. What OCR-D needs and the file lacks is added to its tree."""
from itertools import count

from lxml import etree

from ..sources.mets_pages import pages_in

_M = "{http://www.loc.gov/METS/}"


def page_map(root: etree._Element) -> tuple[etree._Element, dict[str, etree._Element]] | None:
    """The div that holds the physical pages, and each page by its ID. None if no structMap points to files.

    A METS without a physical map, such as that of Transkribus, gets one with the pages of its first other map.
    """
    sequence = root.find(f"{_M}structMap[@TYPE='PHYSICAL']/{_M}div")
    if sequence is None and (sequence := _added_map(root)) is None:
        return None
    divs = pages_in(sequence) or _leaves(sequence)
    if unnamed := [div for div in divs if not div.get("ID")]:
        taken = set(root.xpath("//@ID"))
        free = (name for number in count(1) if (name := f"PHYS_{number:04}") not in taken)
        for div in unnamed:
            div.set("ID", next(free))
    return sequence, {div.get("ID"): div for div in divs}


def file_ids(div: etree._Element) -> list[str]:
    """The files that a div points to, as a whole or in part."""
    return list(dict.fromkeys(key for pointer in div.iter(f"{_M}fptr", f"{_M}area") if (key := pointer.get("FILEID"))))


def complete_groups(section: etree._Element) -> None:
    """Name each group that has files and no USE: by its ID, or else after the group around it."""
    for number, group in enumerate(section.iter(f"{_M}fileGrp"), 1):
        if not group.get("USE") and group.find(f"{_M}file") is not None:
            group.set("USE", group.get("ID") or group.getparent().get("USE") or f"GROUP-{number}")


def _leaves(top: etree._Element) -> list[etree._Element]:
    return [div for div in top.iter(f"{_M}div") if div.find(f"{_M}div") is None and file_ids(div)]


def _added_map(root: etree._Element) -> etree._Element | None:
    maps = root.findall(f"{_M}structMap")
    if not (pages := next(filter(None, map(_leaves, maps)), None)):
        return None
    maps[-1].addnext(physical := etree.Element(f"{_M}structMap", TYPE="PHYSICAL"))
    sequence = etree.SubElement(physical, f"{_M}div", TYPE="physSequence")
    for order, page in enumerate(pages, 1):
        div = etree.SubElement(sequence, f"{_M}div", TYPE="page", ORDER=str(order))
        for key in file_ids(page):
            etree.SubElement(div, f"{_M}fptr", FILEID=key)
    return sequence
