"""The book in its METS: the pages' labels, and the sections as the logical structure.

What a library or a person put there is never lost, so ours are marked: a label by its div's `xlink:label`.
"""
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from lxml import etree

from .storage import checksum

_M, _X = "{http://www.loc.gov/METS/}", "{http://www.w3.org/1999/xlink}"
_OURS = "ARABLINE_LOG"
"""How the IDs of our sections begin."""


@dataclass(frozen=True)
class Section:
    """A heading, and the IDs of its first and last page. `level` counts from 1."""

    title: str
    level: int
    first: str
    last: str


def given_label(div: etree._Element) -> str | None:
    """The label that a page came with, also if ours has taken its place. A dash stands for no number."""
    label = _covered(div)
    label = div.get("ORDERLABEL", "") if label is None else label
    return " ".join(label.split()) if label.strip("- ") else None


def set_label(div: etree._Element, label: str | None) -> None:
    """Give a page our label; or take ours away, which brings back the one that it came with."""
    if (covered := _covered(div)) is not None:
        del div.attrib["ORDERLABEL"], div.attrib[f"{_X}label"]
        if covered:
            div.set("ORDERLABEL", covered)
    if label and label != (given := div.get("ORDERLABEL", "")):
        div.attrib.update({"ORDERLABEL": label, f"{_X}label": _seal(div, label) + given.encode().hex()})


def _covered(div: etree._Element) -> str | None:
    """The label that ours has taken the place of, perhaps empty. None if the page's label is not ours."""
    mark = re.fullmatch(r"(.*-)((?:[0-9a-f]{2})*)", div.get(f"{_X}label", ""))
    if mark and mark[1] == _seal(div, div.get("ORDERLABEL", "")):
        return bytes.fromhex(mark[2]).decode(errors="replace")
    return None


def _seal(div: etree._Element, label: str) -> str:
    """It no longer fits when somebody changes the label."""
    return f"arabline-{div.get('ID')}-{checksum(label.encode())}-"


def unlink(root: etree._Element, ids: Collection[str]) -> None:
    """Remove the links from and to these divs."""
    for links in root.findall(f"{_M}structLink") if ids else ():
        links[:] = [link for link in links if link.get(f"{_X}from") not in ids and link.get(f"{_X}to") not in ids]
        if not len(links):
            root.remove(links)


def set_outline(root: etree._Element, sections: Sequence[Section], pages: Collection[str]) -> None:
    """Replace our sections, each linked to all its pages. A METS that has sections of its own keeps only those."""
    ours = [div for div in root.iterfind(f"{_M}structMap[@TYPE='LOGICAL']//{_M}div")
            if div.get("ID", "").startswith(_OURS)]
    unlink(root, {div.get("ID") for div in ours})
    for div in ours:
        parent = div.getparent()
        parent.remove(div)
        if parent.tag == f"{_M}structMap":
            root.remove(parent)
    sections = [section for section in sections if section.first in pages]
    book = _whole_book(root) if sections else None
    if book is None:
        return
    page_ids = list(pages)
    places = {page_id: place for place, page_id in enumerate(page_ids)}
    if book.get("ID") == _OURS:
        _link(root, book, page_ids)
    around = [(0, book)]
    for number, section in enumerate(sections, 1):
        while around[-1][0] >= max(1, section.level):
            around.pop()
        div = etree.SubElement(around[-1][1], f"{_M}div", ID=f"{_OURS}_{number:04}",
                               TYPE="chapter" if len(around) == 1 else "section")
        if section.title:
            div.set("LABEL", section.title)
        around.append((max(1, section.level), div))
        _link(root, div, page_ids[places[section.first]:places.get(section.last, places[section.first]) + 1])


def _whole_book(root: etree._Element) -> etree._Element | None:
    """The div that sections go into; None if it has some already."""
    logical = root.find(f"{_M}structMap[@TYPE='LOGICAL']")
    if logical is None:
        # After the physical map: some tools take the first for the pages.
        root.findall(f"{_M}structMap")[-1].addnext(logical := etree.Element(f"{_M}structMap", TYPE="LOGICAL"))
        book = etree.SubElement(logical, f"{_M}div", ID=_OURS, TYPE="monograph")
        if (description := root.find(f"{_M}dmdSec[@ID]")) is not None:
            book.set("DMDID", description.get("ID"))
        return book
    divs = list(logical.iter(f"{_M}div"))
    # A volume stands in the div of its series, which points to another METS.
    if divs and all(div.find(f"{_M}mptr") is not None for div in divs[:-1]):
        return divs[-1]
    return None


def _link(root: etree._Element, div: etree._Element, page_ids: Sequence[str]) -> None:
    links = root.find(f"{_M}structLink")
    if links is None:
        root.findall(f"{_M}structMap")[-1].addnext(links := etree.Element(f"{_M}structLink"))
    for page_id in page_ids:
        etree.SubElement(links, f"{_M}smLink", {f"{_X}from": div.get("ID"), f"{_X}to": page_id})
