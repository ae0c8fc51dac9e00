"""The labelled pages that the networks learn from, and which books are kept aside. See docs/models.md."""
import hashlib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from ..geometry.records import Image, Page
from ..imaging.images import read_image
from ..page.read import read_page
from .store import kept

T = TypeVar("T")
FIFTHS = 5
_SALT = 923  # chosen by page counts alone, so that the first fifth is about a fifth of each public set


def book_of(stem: str) -> str:
    """The book that a page's name starts with."""
    return re.sub(r"[-_](page_|p)?\d+(_\d)?$", "", stem).removeprefix("ara_")


def fifth_of(stem: str) -> int:
    """The side of the split, from 0 to 4, that a page's book is on. Other books have no say in it."""
    digest = hashlib.sha256(f"{_SALT} {book_of(stem)}".encode()).digest()
    return int.from_bytes(digest[:4], "big") % FIFTHS


@dataclass(frozen=True)
class Folder:
    """Scans, each beside the PAGE or ALTO file of the same stem."""

    path: Path
    labels: str = "all"
    """What its truth holds: `all` writing and pictures, the `main` text, or the margin `notes`."""
    right_to_left: bool = True


@dataclass(frozen=True)
class RealPage:
    """One of those scans."""

    scan: Path
    folder: Folder

    @property
    def name(self) -> str:
        """FOLDER/STEM."""
        return f"{self.folder.path.name}/{self.scan.stem}"

    @property
    def whole(self) -> bool:
        """Whether all its writing is labelled."""
        return self.folder.labels == "all"

    @cached_property
    def digest(self) -> str:
        """Changes with the scan and with its labels."""
        content = self.scan.read_bytes() + self.scan.with_suffix(".xml").read_bytes()
        return hashlib.sha256(content + f"{self.folder.labels} {self.folder.right_to_left}".encode()).hexdigest()[:12]

    def read(self) -> tuple[Image, Page]:
        """The scan and its truth."""
        page = read_page(self.scan.with_suffix(".xml"))
        if self.folder.labels == "notes":
            page = replace(page, regions=tuple(replace(region, kind="marginalia") for region in page.regions))
        return read_image(self.scan).positive, page

    def prepared(self, work: Path, make: Callable[["RealPage"], T]) -> T:
        """What `make` returns for it, from a work folder unless the page has changed."""
        return kept(work / f"{self.scan.stem}-{self.digest}.pickle", lambda: make(self))


def pages_in(folders: Sequence[Folder]) -> list[RealPage]:
    """Their pages. One whose stem an earlier folder has is not taken again."""
    pages: dict[str, RealPage] = {}
    for folder in folders:
        for scan in sorted(folder.path.iterdir()):
            if scan.suffix != ".xml" and scan.with_suffix(".xml").exists():
                pages.setdefault(scan.stem, RealPage(scan, folder))
    return list(pages.values())


def pools(pages: Sequence[RealPage], make: Callable[[RealPage], Sequence[T]],
          share: float) -> list[tuple[list[T], float]]:
    """For each folder, what `make` returns for its pages, and its part of a share.

    Books count, not pages, which repeat themselves. Partial labels and other scripts count less.
    """
    by_folder: dict[Folder, list[RealPage]] = {}
    for page in pages:
        by_folder.setdefault(page.folder, []).append(page)
    weights = [len({book_of(page.scan.stem) for page in own}) * (1 if own[0].whole and folder.right_to_left else 0.3)
               + len(own) / 10 for folder, own in by_folder.items()]
    return [([thing for page in own for thing in make(page)], share * weight / sum(weights))
            for own, weight in zip(by_folder.values(), weights, strict=True)]
