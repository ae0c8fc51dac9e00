"""What a library's METS means: which divs are its pages, in which order, and which file group has its scans."""
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Protocol

from lxml import etree

from .inputs import is_url
from .names import IMAGE_GROUP

IIIF_SERVICE = "application/vnd.kitodo.iiif"
"""In the DFG-Viewer's profile, a file of this type is a IIIF image service."""

_M = "{http://www.loc.gov/METS/}"
_PAGES = ("page", "doublepage")
_BEST_FIRST = (IMAGE_GROUP, "MAX", "ORIGINAL", "MASTER", "DEFAULT")
_SMALL = ("MIN", "PREVIEW", "TEASER", "THUMB")
"""How the names of groups of reduced images start, the larger first."""


class File(Protocol):
    """A file of a page. `location` is its local path if it has one, and else its URL."""

    @property
    def group(self) -> str: ...

    @property
    def mimetype(self) -> str: ...

    @property
    def location(self) -> str: ...


def is_image(file: File) -> bool:
    """Whether a file is an image, or a service that gives one."""
    return file.mimetype.startswith("image/") or file.mimetype == IIIF_SERVICE


def pages_in(sequence: etree._Element) -> list[etree._Element]:
    """The pages below a div, by their ORDER. A cover or plate is one too, if it points to files of its own."""
    pages = _pages_below(sequence)
    orders = [_order(div) for div in pages]
    # Where ORDER starts again in each volume, it holds only among siblings.
    return _by_order(pages) if len(set(orders)) == len(orders) else pages


def _pages_below(parent: etree._Element) -> list[etree._Element]:
    pages = []
    for div in _by_order(parent.findall(f"{_M}div")):
        kind = div.get("TYPE", "").lower()
        inner = _pages_below(div)
        if kind == "page" or not inner and (kind in _PAGES or kind != "track" and div.find(f"{_M}fptr") is not None):
            pages.append(div)
        else:
            pages += inner
    return pages


def _by_order(divs: list[etree._Element]) -> list[etree._Element]:
    """Those without a number keep their places."""
    numbered = iter(sorted((div for div in divs if _order(div) is not None), key=lambda div: _order(div) or 0))
    return [div if _order(div) is None else next(numbered) for div in divs]


def _order(div: etree._Element) -> int | None:
    try:
        return int(div.get("ORDER", ""))
    except ValueError:
        return None


def scan_group(pages: Mapping[str, Sequence[File]], folder: Path) -> str | None:
    """The group with the largest images that can be had. `folder` is that of the METS."""
    groups = _image_groups(pages)
    if not groups:
        return None
    best, *others = groups
    # Any other local group may hold what a processor made of the scans.
    stand_ins = [name for name in others if name.upper() in _BEST_FIRST or is_url(groups[name][0].location)]
    return next((name for name in (best, *stand_ins) if _is_reachable(groups[name], folder)), best)


def remarks_on(group: str | None, pages: Mapping[str, Sequence[File]], chosen_by_user: bool) -> list[str]:
    """What a user should know about taking the scans from this group."""
    groups = _image_groups(pages)
    if group is None or group not in groups:
        return []
    remarks = []
    if not chosen_by_user and group != (best := next(iter(groups))):
        remarks.append(f"the files of {best} are out of reach, so its scans are taken from {group}")
    if not chosen_by_user and _smallness(group):
        remarks.append(f"warning: by its name, {group} has only reduced images; -I can name another group")
    several = [page_id for page_id, files in pages.items()
               if sum(file.group == group and is_image(file) for file in files) > 1]
    if several:
        remarks.append(f"warning: {len(several)} of its pages, such as {several[0]}, have several images in {group}, "
                       "and only the first is taken")
    return remarks


def _image_groups(pages: Mapping[str, Sequence[File]]) -> dict[str, list[File]]:
    """The images of each group that has any, the most promising group first."""
    groups: dict[str, list[File]] = {}
    for files in pages.values():
        for file in filter(is_image, files):
            groups.setdefault(file.group, []).append(file)
    ranks = {name: rank for rank, name in enumerate(_BEST_FIRST)}
    names = sorted(groups, key=lambda name: (_smallness(name), ranks.get(name.upper(), len(ranks))))
    return {name: groups[name] for name in names}


def _smallness(group: str) -> int:
    return next((rank for rank, start in enumerate(_SMALL, 1) if group.upper().startswith(start)), 0)


def _is_reachable(files: Sequence[File], folder: Path) -> bool:
    """One file is enough: the loss of some scans is to be reported, and no reason to change the others."""
    return any(is_url(file.location) or os.path.isfile(folder / file.location) for file in files)
