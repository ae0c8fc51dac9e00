"""The main text of a book as OpenITI mARkdown."""
import re
from collections.abc import Sequence
from typing import BinaryIO

from ...book.boxes import boxes_of, leaves_of
from ...geometry.records import Page, Region
from . import About, Leaf
from .blocks import MAIN, joined, role, text_rows
from .running import Threads

_FOLD = ""  # stands among a spread's rows where its first leaf ends
_TAG_START = re.compile(r"P(?=ageV)|M(?=ilestone300)|m(?=s[A-Z]?\d)|%(?=~%)|~(?=~)|@(?=\S)|#(?=[~$])|\$(?=RWY)")
_META = {"title": "020.BookTITLE", "author": "010.AuthorNAME", "publisher": "043.EdPUBLISHER", "place": "044.EdPLACE",
         "date": "045.EdYEAR", "identifier": "Identifier"}


class OpenItiWriter:
    """Keeps the lines of the page, as the corpus does. A page's mark stands at its end."""

    def __init__(self) -> None:
        self._pages: list[list[str]] = []
        self._threads: Threads[bool] = Threads()

    def add(self, leaf: Leaf) -> None:
        page = leaf.source.page if leaf.source else Page((0, 0))
        second = _second_leaf(page)
        self._threads.turn_to(leaf)
        rows = []
        for place, region in enumerate(page.regions):
            if place == second:
                rows.append(_FOLD)
            if role(region) in MAIN and region.lines:
                rows += (own := _rows(region, bool(self._threads.continued_by(region))))
                self._threads.note(region, bool(own))
        self._pages.append(rows)

    def save(self, file: BinaryIO, about: About, labels: Sequence[str]) -> None:
        said = [(name, getattr(about, field)) for field, name in _META.items()]
        said += [("Rights", rights) for rights in about.rights]
        rows = ["######OpenITI#", "", *(f"#META# {name}\t:: {_plain(text)}" for name, text in said if text),
                "", "#META#Header#End#", ""]
        for label, page in zip(labels, self._pages, strict=True):
            *first, last = _marks(label)
            rows += [row or first[0] for row in page if row or first]
            rows.append(last)
        file.write(("\n".join(rows) + "\n").encode())


def _second_leaf(page: Page) -> int | None:
    """The place of the region with which the main text of a spread's second leaf starts."""
    if page.fold is None:
        return None
    leaves = leaves_of(page, [box for box in boxes_of(page) if box.role in MAIN])
    return max(boxes[0].region for boxes in leaves) if all(leaves) else None


def _rows(region: Region, goes_on: bool) -> list[str]:
    kind = role(region)
    if kind == "heading":
        title = _plain(joined(region.lines))
        return [f"### {'|' * min(region.level or 1, 5)} {title}"] if title else []
    if kind == "table":
        return [f"# {' | '.join(map(_plain, cells))}" for cells in text_rows(region)]
    if kind == "verse":  # a row without the sign between halves would be prose
        return [f"# {' %~% '.join(map(_plain, halves))}" + (" %~%" if len(halves) == 1 else "")
                for halves in text_rows(region)]
    texts = [_plain(line.text) for line in region.lines if line.text]
    return [f"~~{text}" if place or goes_on else f"# {text}" for place, text in enumerate(texts)]


def _plain(text: str) -> str:
    """mARkdown has no escapes, so an invisible word joiner keeps text that looks like a tag from being one."""
    return re.sub("^~", "\u2060~", _TAG_START.sub("\\g<0>\u2060", " ".join(text.split())))


def _marks(label: str) -> list[str]:
    """The mark of a page, or the two of a spread. The corpus has PageV00P000 where the number is not known."""
    matches = [re.fullmatch(r"(?:\w+\.|fol|f)?\s*(\d{1,9})\s*([rvab]?)", part.strip(), re.IGNORECASE)
               for part in re.split("[-–]", label)]
    sides = {"": "", "r": "A", "a": "A", "v": "B", "b": "B"}
    marks = [f"PageV01P{int(match[1]):03}{sides[match[2].lower()]}" for match in matches if match]
    return marks or ["PageV00P000"]
