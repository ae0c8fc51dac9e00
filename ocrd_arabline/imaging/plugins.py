"""The formats that Pillow reads only with the extra `formats`. Their libraries are loaded when such a file turns up."""
from importlib import import_module

import PIL.Image

from ..errors import InputError

HEAD = 64
"""The bytes that tell them."""
_JPEG_XL = (b"\xff\x0a", b"\0\0\0\x0cJXL \r\n\x87\n")
_HEIC_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx")


def register_for(head: bytes, name: object) -> None:
    """Teach Pillow the format of a file that starts so, or raise InputError with what to install."""
    is_heic = head[4:8] == b"ftyp" and any(brand in head[8:HEAD] for brand in _HEIC_BRANDS)
    try:
        if is_heic:
            import_module("pi_heif").register_heif_opener(thumbnails=False)
        elif head.startswith((b"II*", b"MM\0*")):
            import_module("PIL.TiffImagePlugin")  # or Pillow would import all its plugins to find this one
        elif head.startswith(_JPEG_XL):
            import_module("pillow_jxl")
    except ImportError:
        raise InputError(f"{name}: {'HEIC' if is_heic else 'JPEG XL'} files need the extra `formats`: "
                         "pip install 'ocrd_arabline[formats]'") from None


def drop_spent_orientation(picture: PIL.Image.Image) -> None:
    """JPEG XL comes out of its decoder upright, so its EXIF must not turn it again. A repacked JPEG does not."""
    if picture.format == "JXL" and not getattr(picture, "jpeg", False):
        picture.info.pop("exif", None)
