"""The formats that make one file of a whole book. Each is a `Writer`."""
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Protocol

from ..metadata import About
from ..source import Source

__all__ = ["About", "Leaf", "Writer"]


@dataclass(frozen=True)
class Leaf:
    """A page of the book. One without a result has no `source`, and perhaps no `image` either."""

    source: Source | None
    image: Path | None
    link: str
    """The scan's address on the web, or else its path as seen from the exported file."""
    follows: bool = True
    """False if the numbers say that leaves are missing or misplaced before it."""


class Writer(Protocol):
    """Takes the pages in order."""

    def add(self, leaf: Leaf) -> None:
        """Append a page, or raise and leave the book as it was. A leaf with neither source nor image never fails."""

    def save(self, file: BinaryIO, about: About, labels: Sequence[str]) -> None:
        """Write the book. There is a label for each leaf."""
