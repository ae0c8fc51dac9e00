"""What the METS and the manifest of a package both describe."""
from collections.abc import Iterator
from dataclasses import dataclass

from lxml import etree

from ...sources.inputs import printable
from ...sources.mods import book_division
from ..metadata import About

METS, MANIFEST, COLLECTION = "mets.xml", "manifest.json", "collection.json"
_XLINK = "{http://www.w3.org/1999/xlink}"


@dataclass(frozen=True)
class Leaf:
    """A published page. Its files are called after its number in the book."""

    number: int
    size: tuple[int, int]
    thumbnail_size: tuple[int, int]
    label: str = ""
    has_layout: bool = False
    has_text: bool = False

    @property
    def image(self) -> str:
        return f"images/{self.number:04}.jpg"

    @property
    def thumbnail(self) -> str:
        return f"thumbs/{self.number:04}.jpg"

    @property
    def alto(self) -> str:
        return f"alto/{self.number:04}.xml"

    @property
    def annotations(self) -> str:
        return f"annotations/{self.number:04}.json"


@dataclass(frozen=True)
class Section:
    """A part of the book. Its `leaves` include those of its `parts`."""

    kind: str
    label: str
    leaves: tuple[Leaf, ...]
    parts: tuple["Section", ...]


@dataclass(frozen=True)
class Edition:
    """A book as it is published. `base` is the address of its folder, with a final slash."""

    base: str
    about: About
    book: Section
    right_to_left: bool


def outline(mets: etree._Element, title: str, leaves: dict[str, Leaf]) -> Section:
    """The logical structure of a workspace's METS. `leaves` go by page ID; a part that has none is left out."""
    linked: dict[str, set[Leaf]] = {}
    for link in mets.iter("{*}smLink"):
        if leaf := leaves.get(link.get(f"{_XLINK}to")):
            linked.setdefault(link.get(f"{_XLINK}from"), set()).add(leaf)

    def parts_of(parent: etree._Element) -> Iterator[Section]:
        for div in parent.iterfind("{*}div"):
            parts = tuple(parts_of(div))
            if own := linked.get(div.get("ID"), set()).union(*(part.leaves for part in parts)):
                label = printable(" ".join(div.get("LABEL", "").split()))
                yield Section(div.get("TYPE") or "section", label, tuple(sorted(own, key=lambda leaf: leaf.number)),
                              parts)

    book = book_division(mets)
    if book is None:
        return Section("monograph", title, tuple(leaves.values()), ())
    return Section(book.get("TYPE") or "monograph", title, tuple(leaves.values()), tuple(parts_of(book)))
