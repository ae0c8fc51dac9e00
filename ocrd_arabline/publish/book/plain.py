"""The book as plain text: a row for each paragraph, verse and row of a table, and a mark before each page."""
from collections.abc import Sequence
from typing import BinaryIO

from ...geometry.records import Region
from . import About, Leaf
from .blocks import MAIN, joined, role, rows


class TextWriter:
    """With `main`, without running heads, numbers, notes, captions and catchwords."""

    def __init__(self, main: bool = False) -> None:
        self._main = main
        self._pages: list[list[str]] = []

    def add(self, leaf: Leaf) -> None:
        regions = leaf.source.page.regions if leaf.source else ()
        self._pages.append([text for region in regions
                            if (not self._main or role(region) in MAIN) and (text := _block(region))])

    def save(self, file: BinaryIO, about: About, labels: Sequence[str]) -> None:
        blocks = (block for label, page in zip(labels, self._pages, strict=True)
                  for block in (f"--- {label} ---", *page))
        file.write(("\n\n".join(blocks) + "\n").encode())


def _block(region: Region) -> str:
    if role(region) in ("verse", "table"):
        return "\n".join(filter(None, (joined(row, "\t") for row in rows(region))))
    return joined(region.lines)
