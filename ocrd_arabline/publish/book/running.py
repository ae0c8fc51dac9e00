"""Which earlier paragraph or footnote a region goes on from."""
import re
from collections.abc import Sequence
from typing import Generic, TypeVar

from ...book.boxes import FOOTNOTES, PROSE
from ...geometry.records import Region
from . import Leaf
from .blocks import MAIN, role

T = TypeVar("T")


def in_sequence(labels: Sequence[str | None]) -> list[bool]:
    """For each page, whether its label allows that it follows the one before."""
    follows, last, since = [], None, 0
    for label in labels:
        numbers = [int(digits) for digits in re.findall(r"\d{1,9}", label or "")]
        since += 1
        follows.append(last is None or not numbers or 0 <= min(numbers) - last <= since)
        if numbers:
            last, since = max(numbers), 0
    return follows


class Threads(Generic[T]):
    """The paragraph and the footnote that are open, as a writer holds them."""

    def __init__(self) -> None:
        self._open: dict[str, T] = {}

    def turn_to(self, leaf: Leaf) -> None:
        """Nothing goes on over a page that is missing, and no footnote over one that has none."""
        if not (leaf.source and leaf.follows):
            self._open.clear()
        elif leaf.source.page.lines and not any(role(region) in FOOTNOTES for region in leaf.source.page.regions):
            self._open.pop("footnote", None)

    def continued_by(self, region: Region) -> T | None:
        """What the region goes on from, if anything."""
        goes_on = region.continuation or region.kind == "footnote-continued"
        return self._open.get(_thread(region)) if goes_on else None

    def note(self, region: Region, written: T) -> None:
        """Say where a region has gone."""
        if _thread(region):
            self._open[_thread(region)] = written
        elif role(region) in MAIN and region.lines:
            self._open.pop(PROSE, None)


def _thread(region: Region) -> str:
    kind = role(region)
    return "footnote" if kind in FOOTNOTES else PROSE if kind == PROSE else ""
