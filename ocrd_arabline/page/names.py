"""The names of the UserAttributes in which we store what PAGE has no element for. They are a stable format."""
import zlib

# Of a page
CORRECTED = "corrected"
SETTLED = "arabline adds no lines to this page"
"""The description of `CORRECTED`, which tells it from another tool's attribute of that name."""
CHECKED = "checked"
LABEL = "page-label"
FOLD = "fold"
DOUBT = "doubt"
CLUES = "book-clues"

# Of a region
LEVEL = "heading-level"
NUMBER = "footnote-number"

# Of a line or word
DRAFT = "draft-baseline"
WORD_BASELINE = "baseline"
OTHER_READING = "other-reading"


def seal(outline: str) -> str:
    """The description of a `DRAFT`, which ties it to the points of the outline that it was traced with."""
    return f"for the Coords with CRC-32 {zlib.crc32(outline.encode()):08x}"
