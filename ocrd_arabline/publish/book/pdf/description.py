"""What a PDF says of itself: title, author and rights, and that it is PDF/A."""
import pikepdf
from pikepdf import Dictionary, Name
from PIL import ImageCms

from ...metadata import About

_PRODUCT = "ocrd_arabline"
_LONGEST = 8000
"""Characters. PDF/A allows no string of over 32,767 bytes."""
_CREATED = slice(24, 36)
"""The date in the head of a colour profile."""


def describe(pdf: pikepdf.Pdf, about: About, archival: bool) -> None:
    """Write both the document information and XMP, which must agree. `archival` claims PDF/A-2b."""
    rights = "; ".join(about.rights)
    said = [("/Title", "dc:title", about.title), ("/Author", "dc:creator", about.author),
            ("/Subject", "dc:description", rights), ("/Creator", "xmp:CreatorTool", _PRODUCT),
            ("", "dc:rights", rights), ("", "dc:identifier", about.identifier)]
    with pdf.open_metadata(set_pikepdf_as_editor=False, update_docinfo=False) as xmp:
        for entry, name, whole in said:
            if text := whole[:_LONGEST]:
                xmp[name] = [text] if name == "dc:creator" else text
                if entry:
                    pdf.docinfo[entry] = text
        if archival:
            xmp["pdfaid:part"], xmp["pdfaid:conformance"] = "2", "B"
    if archival:
        pdf.Root.OutputIntents = [Dictionary(Type=Name.OutputIntent, S=Name.GTS_PDFA1, OutputConditionIdentifier="sRGB",
                                             DestOutputProfile=pdf.make_stream(_srgb(), N=3))]


def _srgb() -> bytes:
    """The profile, with a fixed date so that exports are repeatable."""
    profile = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    profile[_CREATED] = b"".join(part.to_bytes(2, "big") for part in (2000, 1, 1, 0, 0, 0))
    return bytes(profile)
