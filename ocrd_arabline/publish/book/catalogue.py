"""What the METS says of a book: its description and outline, and what its pages are called."""
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from lxml import etree

from ...geometry.records import Page
from ...sources.inputs import is_url, printable
from ...sources.mods import read_description
from ...sources.passwords import public
from ..metadata import About, with_given
from ..request import Request

_HREF = "{http://www.w3.org/1999/xlink}href"
_NEIGHBOURS = 4
"""How many pages away a printed number may find its confirmation."""


@dataclass(frozen=True)
class Catalogue:
    """`labels` go by page ID; `urls` by the local path of a file that came from the web."""

    about: About
    labels: dict[str, str]
    urls: dict[str, str]
    mets: etree._Element
    """The METS without its files."""


def read_catalogue(mets: Path, request: Request | None = None) -> Catalogue:
    """A book without a title is called after its folder. The METS is streamed, since it lists every line image."""
    urls = {}
    with mets.open("rb") as file:
        events = etree.iterparse(file, tag=("{*}file", "{*}fptr"), resolve_entities=False, no_network=True)
        for _, element in events:
            places = [place.get(_HREF, "") for place in element.iterfind("{*}FLocat")]
            urls.update({path: public(url) for url in filter(is_url, places) for path in places if path != url})
            element.clear()
            while (earlier := element.getprevious()) is not None and earlier.tag == element.tag:
                element.getparent().remove(earlier)
    root = events.root
    labels = {div.get("ID"): label for div in root.iter("{*}div")
              if (label := _one_row(div.get("ORDERLABEL"))).strip("- ")}  # a dash stands for no number
    about = read_description(root)
    about = replace(about, title=about.title or printable(mets.resolve().parent.name))
    return Catalogue(with_given(about, request) if request else about, labels, urls, root)


def _one_row(text: str | None) -> str:
    return printable(" ".join((text or "").split()))


def printed_number(page: Page) -> int | None:
    """The page's number as it was read, in digits of any script."""
    texts = (line.text or "" for region in page.regions if region.kind == "page-number" for line in region.lines)
    return next((int(match[1]) for text in texts if (match := re.fullmatch(r"\W*(\d{1,5})\W*", text))), None)


def page_labels(given: Sequence[str | None], printed: Sequence[int | None]) -> list[str]:
    """The library's labels, or else the printed numbers. A page with neither is counted, in brackets if others have."""
    labels = given if any(given) else _confirmed(printed)
    return [label or (f"[{number}]" if any(labels) else str(number)) for number, label in enumerate(labels, 1)]


def _confirmed(printed: Sequence[int | None]) -> list[str | None]:
    """Numbers are often misread. Two that agree with the count of pages between them hold, and for those pages too."""
    labels: list[str | None] = [None] * len(printed)
    for first, number in enumerate(printed):
        for step, later in enumerate(printed[first + 1:first + 1 + _NEIGHBOURS], 1):
            if number is not None and later == number + step:
                labels[first:first + step + 1] = map(str, range(number, number + step + 1))
    return labels
