"""Names of files and file groups, which sources and workspaces share."""
import re
import unicodedata

LEDGER = "arabline-pages.jsonl"
IMAGE_GROUP = "OCR-D-IMG"
PAGE_TYPE = "application/vnd.prima.page+xml"
IMAGE_TYPES = {".png": "image/png", ".jpg": "image/jpeg", ".tif": "image/tiff", ".jp2": "image/jp2"}


def safe_name(name: str) -> str:
    """Letters and digits of any script, short enough for every file system."""
    name = re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFC", name))
    return name.encode()[-150:].decode(errors="ignore").strip("._-") or "page"
