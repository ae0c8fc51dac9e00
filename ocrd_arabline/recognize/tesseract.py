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
from ocrd_models.ocrd_page import OcrdPage, PcGtsType, TextEquivType, TextLineType, TextRegionType

from ..page.elements import image_outline, new_coords, outlined_lines, text_regions
from ..page.pagexml import new_page, record_of
from ..workspace.storage import checksum

# Below the line level, ocrd-tesserocr reverses Arabic letters. Without raw_lines, Tesseract looks for lines again.
PARAMETERS = {"segmentation_level": "none", "textequiv_level": "line", "raw_lines": True, "overwrite_text": False}


def identify(model: str) -> dict[str, Any]:
    """What decides the text, besides the lines. Raises ValueError, saying how to get it, if something is missing."""
    folder = Path(_recognizer(model).moduledir)
    files = [folder / f"{name}.traineddata" for name in model.split("+")]
    return PARAMETERS | {"models": [checksum(file.read_bytes()) for file in files]}


def recognize(pcgts: PcGtsType, workspace: Path, page_id: str, model: str) -> str:
    """Read each line that has no text, nor words with text, and return the page's text. Its images must be on disk."""
    regions = text_regions(pcgts.Page)
    for element in (element for region in regions for element in (region, *region.TextLine)):
        element.TextEquiv = list(filter(_is_written, element.TextEquiv))
    unread = [line for _, line, _ in outlined_lines(pcgts.Page)
              if not any(_is_written(text) for part in (line, *line.Word) for text in part.TextEquiv)]
    if unread:
        _read(pcgts, unread, workspace, page_id, model)
    page = record_of(pcgts)
    texts = {part.id: "\n".join(line.text or "" for line in part.lines).strip()
             for region in page.regions for part in (region, *region.cells)}
    for region in regions:
        if not region.TextEquiv and region.TextLine and texts[region.id]:
            region.TextEquiv = [TextEquivType(Unicode=texts[region.id])]
    return "".join(f"{line.text}\n" for line in page.lines if line.text)


def _is_written(text: TextEquivType) -> bool:
    return bool((text.Unicode or "").strip() or (text.PlainText or "").strip())


def _read(pcgts: PcGtsType, lines: list[TextLineType], workspace: Path, page_id: str, model: str) -> None:
    """Tesseract gets a page with only these lines, so that it can neither replace nor stumble on anything else."""
    from ocrd import OcrdMets, Resolver, Workspace

    page = pcgts.Page
    extract = new_page(page.imageFilename, page.imageWidth, page.imageHeight)
    copies = [TextLineType(id=line.id, Coords=line.Coords, AlternativeImage=line.AlternativeImage) for line in lines]
    everything = new_coords(image_outline(page).astype(int))
    extract.Page.TextRegion = [TextRegionType(id="all", Coords=everything, TextLine=copies)]
    recognizer = _recognizer(model)
    recognizer.workspace = Workspace(Resolver(), str(workspace), mets=OcrdMets.empty_mets())
    # The tree only serves parameters chosen by XPath, and none are.
    recognizer.process_page_pcgts(OcrdPage(extract, etree.Element("unused"), {}, {}), page_id=page_id)
    recognizer.add_metadata(pcgts)
    for line, read in zip(lines, copies, strict=True):
        line.TextEquiv = read.TextEquiv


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
