"""Which frames of a TIFF are pages, and whether their data is all there."""
from itertools import count
from typing import Any

from .damage import check_fax

_NEW_SUBFILE_TYPE, _SUBFILE_TYPE = 254, 255
_REDUCED_OR_MASK, _REDUCED = 0b101, 2
_OFFSETS_AND_LENGTHS = (273, 279), (324, 325)
"""The tags of strips, and of tiles."""
_THUMBNAIL = 400
"""The longest side, in pixels, of a thumbnail that is not marked as one."""


def page_frames(picture: Any, limit: int) -> list[int]:
    """The numbers of the frames that are neither thumbnails, masks nor the lower levels of a pyramid.

    Counting stops once there are more than `limit`. The picture is left at an arbitrary frame.
    """
    sizes, pages = [], []
    for frame in count():
        try:
            picture.seek(frame)
        except EOFError:
            break
        sizes.append(picture.size)
        tags = picture.tag_v2
        if not tags.get(_NEW_SUBFILE_TYPE, 0) & _REDUCED_OR_MASK and tags.get(_SUBFILE_TYPE) != _REDUCED:
            pages.append(frame)
        if len(pages) > limit:
            return pages
    pages = [frame for frame in pages
             if not any(_is_thumbnail(sizes[frame], other) for other in sizes[max(0, frame - 1):frame + 2])]
    return pages or [max(range(len(sizes)), key=lambda frame: max(sizes[frame]))]


def _is_thumbnail(size: tuple[int, int], page: tuple[int, int]) -> bool:
    """Tiny, and of the page's shape."""
    factor = max(size) / max(page)
    return (max(size) <= _THUMBNAIL and factor <= 1 / 3
            and all(abs(side - factor * whole) < 2 for side, whole in zip(size, page, strict=True)))


def check_frame(picture: Any) -> None:
    """Raise ValueError if a fax-coded frame has lost data. The decoders of other codes notice that themselves."""
    if picture.info.get("compression") not in ("group3", "group4", "tiff_ccitt"):
        return
    for offsets, lengths in _OFFSETS_AND_LENGTHS:
        for offset, length in zip(picture.tag_v2.get(offsets, ()), picture.tag_v2.get(lengths, ()), strict=False):
            picture.fp.seek(offset)
            check_fax(picture.fp.read(length))
