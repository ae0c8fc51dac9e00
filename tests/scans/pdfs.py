"""PDF pages stored in the many ways of scanners and typesetters."""
import io
import struct
import zlib

import numpy as np
import pikepdf
import PIL.Image
from pikepdf import Name


def encoded(pixels, kind, **options):
    file = io.BytesIO()
    PIL.Image.fromarray(pixels).save(file, kind, **options)
    return file.getvalue()


def group4(ink):
    """The bare CCITT code of a mask."""
    data = encoded(ink, "TIFF", compression="group4", tiffinfo={278: len(ink)})
    tags = PIL.Image.open(io.BytesIO(data)).tag_v2
    return data[tags[273][0]:][:tags[279][0]]


def jbig2(ink):
    """Two JBIG2 segments: the page's size, and a generic region in CCITT code."""
    size = struct.pack(">4I", *ink.shape[::-1], 0, 0)
    segments = (48, size + bytes(3)), (38, size + b"\0\1" + group4(ink))
    return b"".join(struct.pack(">IBBBI", number, kind, 0, 1, len(data)) + data
                    for number, (kind, data) in enumerate(segments))


class Pdf:
    """One page, on which an image of `shape` has 300 dpi."""

    def __init__(self, shape):
        self.file = pikepdf.new()
        self.width, self.height = shape[1] * 0.24, shape[0] * 0.24
        self.page = self.file.add_blank_page(page_size=(self.width, self.height))
        font = pikepdf.Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
        self.page.Resources = pikepdf.Dictionary(XObject={}, Font={"/F": font})
        self.commands = ""

    def image(self, pixels, code="Flate", data=None, **entries):
        """A grey image, or a stencil if the pixels are a mask."""
        bilevel = pixels.dtype == bool
        data = data or {"Flate": lambda: zlib.compress((np.packbits(~pixels, 1) if bilevel else pixels).tobytes()),
                        "DCT": lambda: encoded(pixels, "JPEG", quality=90), "CCITTFax": lambda: group4(pixels),
                        "JBIG2": lambda: jbig2(pixels)}[code]()
        entries |= {"ImageMask": True} if bilevel else {"ColorSpace": Name.DeviceGray, "BitsPerComponent": 8}
        if code == "CCITTFax":
            entries["DecodeParms"] = {"/K": -1, "/Columns": pixels.shape[1]}
        return self.file.make_stream(data, Subtype=Name.Image, Width=pixels.shape[1], Height=len(pixels),
                                     Filter=Name(f"/{code}Decode"), **entries)

    def paint(self, image, box=None):
        """`box` is left, top, width and height at 300 dpi; by default the page."""
        left, top, width, height = np.multiply(box, 0.24) if box else (0, 0, self.width, self.height)
        name = f"/I{len(self.page.Resources.XObject)}"
        self.page.Resources.XObject[name] = image
        return self.draw(f"q {width:f} 0 0 {height:f} {left:f} {self.height - top - height:f} cm {name} Do Q")

    def text(self, size=10, mode=0):
        return self.draw(f"BT /F {size} Tf {mode} Tr 10 20 Td (Some words) Tj ET")

    def draw(self, commands):
        self.commands += commands + "\n"
        return self

    def in_a_form(self):
        """Move all into a form of twice the size, which is painted at half."""
        form = self.file.make_stream(self.commands.encode(), Subtype=Name.Form, Resources=self.page.Resources,
                                     BBox=[0, 0, self.width, self.height], Matrix=[2, 0, 0, 2, 0, 0])
        self.page.Resources, self.commands = pikepdf.Dictionary(XObject={"/X": form}), "0.5 0 0 0.5 0 0 cm /X Do"
        return self

    def save(self, path, **options):
        self.page.Contents = self.file.make_stream(self.commands.encode())
        self.file.save(path, compress_streams=False, **options)
        return path
