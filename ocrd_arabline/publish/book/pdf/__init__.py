"""The book as a PDF: each scan under invisible text."""
from dataclasses import dataclass


@dataclass(frozen=True)
class PdfOptions:
    """`clean` takes the flat pages, in `tones`, for the scans. `pdfa` asks for PDF/A-2b."""

    clean: bool = False
    tones: str | None = None
    pdfa: bool = False
