"""What a recognizer must be able to do."""
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from .straight import StraightLine


@dataclass(frozen=True)
class ReadWord:
    """A word that was read. `left` and `right` are columns of its line's straight image, and need not be exact."""

    text: str
    confidence: float
    left: float
    right: float


class Engine(Protocol):
    """A recognizer with its model loaded. Making one raises ValueError, with advice, if something is missing."""

    files: list[Path]
    """The model's files."""
    version: str
    poor: float
    """The mean confidence below which a page counts as badly read. Each engine has its own scale."""

    def read(self, line: StraightLine) -> list[ReadWord]:
        """The words in the order in which they are spoken."""
