"""The real pages that the shipped weights learn from, and which books are kept aside. See docs/models.md."""
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ..binarize.auto import binarize
from ..geometry.records import Sheet
from ..imaging.gray import to_gray
from ..imaging.images import read_image
from ..page.read import read_page
from .example import Example
from .store import kept
from .truth import example_of, with_main_text

SETS = ("pages", "latin", "manuscripts", "commentaries")


def book_of(stem: str) -> str:
    """The book that a page's name starts with."""
    return re.sub(r"[-_](page_|p)?\d+$", "", stem).removeprefix("ara_")


def books_aside(names: Sequence[str]) -> set[str]:
    """Every third book of each set, from the pages' names, which are SET/STEM."""
    aside: dict[str, bool] = {}
    for kind in SETS:
        books = {book_of(name.partition("/")[2]) for name in names if name.startswith(kind)}
        aside |= {book: n % 3 == 1 for n, book in enumerate(sorted(books - aside.keys()))}
    return {book for book, is_aside in aside.items() if is_aside}


def split(examples: list[Example]) -> tuple[list[Example], list[Example]]:
    """The pages to learn from, and those that are kept aside."""
    aside = books_aside([example.name for example in examples])
    sides = [book_of(example.name.partition("/")[2]) in aside for example in examples]
    return ([example for example, side in zip(examples, sides, strict=True) if not side],
            [example for example, side in zip(examples, sides, strict=True) if side])


def _example(scan: Path) -> Example:
    image, kind = read_image(scan).image, scan.parent.name
    sheet, page = Sheet(to_gray(image), binarize(image)), read_page(scan.with_suffix(".xml"))
    page = with_main_text(sheet, page) if kind == "commentaries" else page
    return example_of(sheet, page, f"{kind}/{scan.stem}", kind in ("pages", "latin"), kind != "latin")


def real_pages(data: Path, work: Path) -> list[Example]:
    """The pages in the folders of `data` that SETS names. One that is in `pages` is not taken again."""
    scans: dict[str, Path] = {}
    for kind in SETS:
        for scan in sorted((data / kind).glob("*")):
            if scan.suffix != ".xml" and scan.with_suffix(".xml").exists():
                scans.setdefault(scan.stem, scan)
    return [kept(work / "real" / f"{stem}.pickle", partial(_example, scan)) for stem, scan in scans.items()]
