"""Find the missing data that decoders pass over in silence, filling the page with grey, black or white."""
import re

import simplejpeg

from ..geometry.records import Image

_END = b"\xff\xd9"
_LOSS = re.compile("premature end|bad (huffman|arithmetic) code|instead of RST", re.IGNORECASE)
"""Those of libjpeg's warnings that mean lost pixels."""
_HOLE = bytes(256)
"""Broken copies and downloads leave runs of zeros, which no JPEG scan or fax code holds."""


def decode_jpeg(data: bytes, gray: bool) -> Image | None:
    """The pixels of a grey or RGB JPEG, in half of Pillow's time. Raises ValueError if some of its data is missing.

    None for a file with a harmless oddity, which is left to a more lenient decoder.
    """
    try:
        # A file that lacks only its end marker has lost nothing.
        image = simplejpeg.decode_jpeg(data if data.endswith(_HOLE) else data + _END, "GRAY" if gray else "RGB")
    except ValueError as error:
        if _LOSS.search(str(error)) or "extraneous" in str(error) and _has_hole(data):
            raise ValueError("part of its JPEG data is missing") from error
        return None
    return image[..., 0] if gray else image


def _has_hole(jpeg: bytes) -> bool:
    """Whether a run of zeros interrupts the last scan."""
    return _HOLE in jpeg[jpeg.rfind(b"\xff\xda"):].partition(_END)[0].rstrip(b"\0")


def check_fax(code: bytes) -> None:
    """Raise ValueError if CCITT code is empty or has a hole. Zeros may pad it, but not make up most of it."""
    used = code.rstrip(b"\0")
    if not used or _HOLE in used or len(code) - len(used) > max(8 * len(_HOLE), len(used) // 4):
        raise ValueError("part of its fax data is missing")
