"""The book as plain text: a row for each paragraph, verse and row of a table, and a mark before each page."""
from collections.abc import Sequence
from typing import BinaryIO

from ...geometry.records import Region
from . import About, Leaf
from .blocks import MAIN, joined, role, text_rows
from .running import Threads


class TextWriter:
    """With `main`, without running heads, numbers, notes, captions and catchwords.

    With `flow`, a paragraph or footnote stands whole on the page where it starts.
    """

    def __init__(self, main: bool = False, flow: bool = False) -> None:
        self._main, self._flow = main, flow
        self._pages: list[list[list[str]]] = []  # the parts of each block of each page
        self._threads: Threads[list[str]] = Threads()

    def add(self, leaf: Leaf) -> None:
        regions = leaf.source.page.regions if leaf.source else ()
        texts = [(region, _block(region)) for region in regions
                 if region.lines and (not self._main or role(region) in MAIN)]
        self._threads.turn_to(leaf)
        self._pages.append([])
        for region, text in texts:
            parts = self._threads.continued_by(region) if self._flow else None
            if not parts:  # text is not taken back to a page that was not read
                self._pages[-1].append(parts := [])
            if text:
                parts.append(text)
            self._threads.note(region, parts if text else [])

    def save(self, file: BinaryIO, about: About, labels: Sequence[str]) -> None:
        blocks = (block for label, page in zip(labels, self._pages, strict=True)
                  for block in (f"--- {label} ---", *map(" ".join, page)) if block)
        file.write(("\n\n".join(blocks) + "\n").encode())


def _block(region: Region) -> str:
    if role(region) in ("verse", "table"):
        return "\n".join(map("\t".join, text_rows(region)))
    return joined(region.lines)
