"""What a worker does: check the settings, and take one page through all steps to its files."""
import hashlib
import json
import logging
import os
import time
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from ocrd_models.ocrd_page import PcGtsType, to_xml

from ..analysis.model import load_model
from ..errors import InputError
from ..fingerprint import product
from ..geometry.records import Page
from ..imaging.images import Scan, encode_png, read_image
from ..page.merge import merge
from ..parameters import complete_settings
from ..processors.chain import Result, process_page
from ..sources.inputs import printable
from ..sources.names import IMAGE_GROUP
from ..startup import keep_memory
from ..workspace import readings, scans
from ..workspace.documents import open_document
from ..workspace.ledger import GROUP, PageRecord, file_id
from ..workspace.locate import require
from ..workspace.results import text_path
from ..workspace.storage import checksum, digest, file_checksum, stamp, write
from ..workspace.verdict import judge
from .settings import Settings
from .workers import describe, is_disk_full


def check(settings: Settings) -> Settings:
    """The settings with their defaults and their fingerprint. Raises ValueError if they cannot work here."""
    parameters = complete_settings(settings.parameters)
    by_content = {step: {**values, "model": load_model(values["model"]).digest} if values.get("model") else values
                  for step, values in parameters.items()}
    fingerprint = _fingerprint(json.dumps(by_content, sort_keys=True), settings.ocr)
    return replace(settings, parameters=parameters, fingerprint=fingerprint)


@cache
def _fingerprint(parameters: str, model: str | None) -> str:
    state = [product(), parameters, model and identify(model)]
    return hashlib.sha256(json.dumps(state, sort_keys=True).encode()).hexdigest()[:16]


def identify(model: str) -> object:
    """What decides the text, besides the lines."""
    from .. import recognize  # most runs read no text

    return recognize.identify(model)


def read_lines(result: Result, scan: Scan, settings: Settings) -> Page:
    """The page with text for the lines that have none."""
    from .. import recognize

    return recognize.read_page(result.page, scan, result.ink, str(settings.ocr), settings.parameters["dewarp"])


def process(workspace: Path, record: PageRecord, settings: Settings) -> PageRecord:
    """Write the files of a page and return its record, done or failed. Only a full disk raises."""
    start = time.perf_counter()
    over_the_bar = "\r\033[K" * os.isatty(2)
    logging.basicConfig(format=f"{over_the_bar}warning: {record.name.replace('%', '%%')}: %(message)s", force=True)
    try:
        if not workspace.is_dir():
            raise ValueError(f"its worker does not see {workspace}; all machines need the same files at the same paths")
        if check(settings).fingerprint != settings.fingerprint:
            raise ValueError("its worker has another version of arabline, its networks or the model of --ocr")
        # Before it is read: a correction that is saved meanwhile then shows the result to be out of date.
        begun_from = file_checksum(workspace / record.start) if record.start else ""
        if record.leaf and not (record.image and (workspace / record.image).is_file()):
            record = _with_leaf(workspace, record, settings)
        source, image, scan = _load(workspace, record)
        record = replace(record, image=image, begun_from=begun_from, digest=record.digest or _digest(workspace, record))
        keep_memory(len(scan.image) * scan.image.shape[1])
        result = process_page(source, settings.parameters, directory=workspace, scan=scan,
                              prefix=f"{GROUP}/{file_id(GROUP, record.page_id)}", line_images=not settings.layout_only)
        record = _save(workspace, record, result, scan, settings)
    except Exception as error:
        if is_disk_full(error):
            raise
        cause = scans.without_path(error, record.source) if isinstance(error, InputError) else describe(error)
        record = replace(record, status="failed", cause=printable(cause))
    return replace(record, seconds=round(time.perf_counter() - start, 3))


def _digest(workspace: Path, record: PageRecord) -> str:
    """Of the file that the page's image is from; empty if that has changed since."""
    path = workspace / (record.source or record.image or "")
    return digest(path) if stamp(path) == record.stamp else ""


def _load(workspace: Path, record: PageRecord) -> tuple[str | PcGtsType, str, Scan]:
    """What the steps start from, the path of the page's image, and its pixels."""
    image, scan = _load_scan(workspace, record, Path(record.source)) if record.source else (record.image, None)
    if not record.start:
        image = require(workspace, str(image))
        return image, image, scan or read_image(workspace / image)
    pcgts = open_document(workspace, record.start, [image])
    named = pcgts.Page.imageFilename
    if scan is None or named != image:
        scan = read_image(workspace / named)
    return pcgts, str(image) if record.source else named, scan


def _with_leaf(workspace: Path, record: PageRecord, settings: Settings) -> PageRecord:
    """Cut a page from its spread, which is stored too: it tells the scan again when that has another name."""
    from ..book.spread import leaf

    whole = replace(record, page_id=record.page_id.removesuffix("b"), stem="spread", image=record.spread, leaf="")
    spread, scan = _load_scan(workspace, whole, Path(str(record.source)))
    pixels = leaf(scan.image, np.reshape(record.fold or (), (2, 2)), "ab".index(record.leaf), settings.right_to_left)
    image = record.image or f"{IMAGE_GROUP}/{record.page_id}_{record.stem}.png"
    write(workspace / image, encode_png(pixels, scan.dpi))
    return replace(record, image=image, spread=spread)


def _load_scan(workspace: Path, record: PageRecord, source: Path) -> tuple[str, Scan]:
    if record.image:
        try:
            return record.image, read_image(workspace / record.image)
        except InputError:
            if record.leaf:  # `_with_leaf` cuts it again
                (workspace / record.image).unlink(missing_ok=True)
                raise
            # Otherwise the stored copy, which is gone or damaged, is made again.
    if record.image and record.digest and digest(source) not in ("", record.digest):
        raise ValueError(f"its stored scan is damaged or gone, and {source} has changed: name the scans as input")
    return scans.store(source, record.frame, workspace, f"{record.page_id}_{record.stem}")


def _save(workspace: Path, record: PageRecord, result: Result, scan: Scan, settings: Settings) -> PageRecord:
    """The PAGE file comes last, so that it never refers to an image that is not there."""
    name, page = file_id(GROUP, record.page_id), result.page
    derived = tuple(f"_{image.suffix}.png" for image in result.images)
    for image, suffix in zip(result.images, derived, strict=True):
        write(workspace / GROUP / f"{name}{suffix}", image.png())
    if settings.ocr:
        typed = {line.id for line in page.lines if line.text}
        page = merge(result.pcgts, read_lines(result, scan, settings), page)
        record = replace(record, readings=readings.note(line for line in page.lines if line.id not in typed))
    if not page.lines:
        rows, columns = (side // 8 for side in result.ink.shape)  # as in the report, the edges are left out
        record = replace(record, ink=round(float(result.ink[rows:-rows or None, columns:-columns or None].mean()), 5))
    text = text_of(page)
    if settings.ocr or (text and record.correction):
        record = replace(record, text=text_path(record), text_checksum=checksum(text))
        write(workspace / str(record.text), text)
    result.pcgts.pcGtsId = name
    content = to_xml(result.pcgts).encode()
    write(workspace / GROUP / f"{name}.xml", content)
    return replace(judged(record, page), status="done", page_xml=f"{GROUP}/{name}.xml", derived=derived,
                   settings=settings.mark, checksum=checksum(content))


def text_of(page: Page) -> bytes:
    """The content of a page's text file."""
    return "".join(f"{line.text}\n" for line in page.lines if line.text).encode()


def judged(record: PageRecord, page: Page) -> PageRecord:
    """The record with what the report says of its page."""
    verdict = judge(page, record.ink, corrected=bool(record.correction), checked=record.checked)
    return replace(record, lines=len(page.lines), state=verdict.state, reasons=verdict.reasons,
                   confidence=verdict.confidence and round(verdict.confidence, 4))
