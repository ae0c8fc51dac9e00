"""Reading the lines with Tesseract, through ocrd-tesserocr."""
import logging
import os
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

from lxml import etree
from ocrd_models.ocrd_page import OcrdPage, PageType, PcGtsType

from ...workspace.storage import checksum

# Below the line level, ocrd-tesserocr reverses Arabic letters. Without raw_lines, Tesseract looks for lines again.
PARAMETERS = {"segmentation_level": "none", "textequiv_level": "line", "raw_lines": True, "overwrite_text": False}


def identify(model: str) -> dict[str, Any]:
    """What decides the text, besides the lines. Raises ValueError, saying how to get it, if something is missing."""
    folder = Path(_recognizer(model).moduledir)
    files = [folder / f"{name}.traineddata" for name in model.split("+")]
    return PARAMETERS | {"models": [checksum(file.read_bytes()) for file in files]}


def recognize(pcgts: PcGtsType, workspace: Path, page_id: str, model: str) -> str:
    """Give each line its text, unless it has one, and return the page's text. The line images must be on disk."""
    from ocrd import OcrdMets, Resolver, Workspace

    for region in pcgts.Page.get_AllRegions(classes=["Text"]):
        for element in (region, *region.TextLine):
            element.TextEquiv = [text for text in element.TextEquiv if text.Unicode]
    if not pcgts.Page.get_AllTextLines():
        return ""
    recognizer = _recognizer(model)
    recognizer.workspace = Workspace(Resolver(), str(workspace), mets=OcrdMets.empty_mets())
    # The tree only serves parameters chosen by XPath, and none are.
    recognizer.process_page_pcgts(OcrdPage(pcgts, etree.Element("unused"), {}, {}), page_id=page_id)
    recognizer.add_metadata(pcgts)
    return _text(pcgts.Page)


def _text(page: PageType) -> str:
    regions = page.get_AllRegions(classes=["Text"], order="reading-order")
    lines = (line for region in regions for line in region.TextLine)
    return "".join(f"{text}\n" for line in lines if line.TextEquiv and (text := line.TextEquiv[0].Unicode.strip()))


@cache
def _recognizer(model: str) -> Any:
    names = model.split("+")
    if "TESSDATA_PREFIX" not in os.environ and (folder := _find_models(names)):
        os.environ["TESSDATA_PREFIX"] = str(folder)  # tesserocr reads it once, when it is imported
    try:
        from ocrd_tesserocr import TesserocrRecognize
        from tesserocr import get_languages
    except ImportError as error:
        raise ValueError(f"--ocr needs Tesseract through ocrd-tesserocr ({error}). Get it with "
                         "`pip install ocrd-tesserocr`, and the models with `apt install tesseract-ocr-ara`") from None
    except RuntimeError as error:
        raise ValueError(f"Tesseract does not start; check TESSDATA_PREFIX ({error})") from None
    place, installed = get_languages()
    for name in names:
        if name not in installed:
            raise ValueError(
                f"Tesseract has no model {name!r} in {place} (it has: {', '.join(installed) or 'none'}). Get it with "
                f"`apt install tesseract-ocr-{name}`, or set TESSDATA_PREFIX to a folder with {name}.traineddata")
    # OCR-D would remark on each line image whose size is not its polygon's, and on each page without ImageMagick.
    for name in ("ocrd.workspace.image_from_segment", "ocrd.exif"):
        logging.getLogger(name).disabled = True
    return TesserocrRecognize(None, parameter=PARAMETERS | {"model": model})


def _find_models(names: list[str]) -> Path | None:
    """The folder with these models. The tesserocr wheel does not know where the system keeps them."""
    folders = [*sorted(Path("/usr/share/tesseract-ocr").glob("*/tessdata"), reverse=True),
               *(Path(root, "share/tessdata") for root in ("/usr", "/usr/local", "/opt/homebrew"))]
    if command := shutil.which("tesseract"):
        listing = subprocess.run([command, "--list-langs"], capture_output=True, text=True).stdout
        folders[:0] = map(Path, re.findall(r'"(.+)"', listing))
    return next((folder for folder in folders
                 if all((folder / f"{name}.traineddata").exists() for name in names)), None)
