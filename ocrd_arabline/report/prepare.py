"""What a worker does for one page: write its thumbnail and the data of its view, and sum it up for the overview."""
import os
from contextlib import suppress
from pathlib import Path

import numpy as np
from ocrd_models.ocrd_page_generateds import AlternativeImageType, PageType, TextLineType

from ..errors import InputError
from ..geometry.records import Line, Page, Points, Region
from ..imaging.frames import split_angle
from ..imaging.images import Scan
from ..page.elements import features_of, points_of, text_regions
from ..page.ids import mend_ids
from ..page.kinds import role_of
from ..page.pagexml import read_document, record_of
from ..processors.pixels import Pixels
from ..workspace.ledger import PageRecord
from ..workspace.locate import find_scan
from ..workspace.storage import stamp, write
from . import pictures
from .files import FOLDER, Data, as_script, url
from .verdict import failed, is_uncertain, judge

_UNKNOWN_SIZE = 1000, 1000


def prepare(workspace: Path, record: PageRecord, key: str) -> Data:
    """Returns the page's `summary`, the `files` written for it, and the stamps of the `sources` that they rest on."""
    page = _Page(workspace, key)
    summary = page.describe(record)
    return {"summary": summary, "files": page.files, "sources": page.sources}


class _Page:
    def __init__(self, workspace: Path, key: str) -> None:
        self._workspace, self._key = workspace, key
        self._faults: list[str] = []
        self.files: list[str] = []
        self.sources: dict[str, str] = {}

    def describe(self, record: PageRecord) -> Data:
        if not record.page_xml:
            return self._bare(record.image)
        try:
            pcgts = read_document(self._source(record.page_xml))
            mend_ids(pcgts.Page)
            known = record_of(pcgts)
        except InputError as error:
            return self._bare(record.image) | vars(failed(self._cause(error)))
        image = pcgts.Page.imageFilename
        self._source(record.image or image)  # if the scan is missing, the page is shown anew once it is there
        with suppress(InputError):
            image = find_scan(self._workspace, image, record.page_xml, known.size, [record.image])
        return self._annotated(pcgts.Page, known, self._picture(image, "scan"))

    def _bare(self, image: str | None) -> Data:
        """A page without a result has only its scan to show."""
        if not image or not (scan := self._picture(image, "scan")):
            return {}
        picture, address = scan
        self._save(".thumb.jpg", pictures.thumbnail(picture, picture.size, 0, []))
        self._save_view({"size": picture.size, "scan": address, "binarized": [], "regions": [], "lines": []})
        return {"key": self._key, "thumbnail": True}

    def _annotated(self, page: PageType, known: Page, scan: tuple[pictures.Picture, str] | None) -> Data:
        size = page.imageWidth or 0, page.imageHeight or 0
        if min(size) < 1:
            size = scan[0].size if scan else _UNKNOWN_SIZE
        if scan and scan[0].size != size:
            self._faults.append("The scan has {} x {} pixels, but its PAGE file says {} x {}."
                                .format(*scan[0].size, *size))
        angle = page.orientation = known.angle
        elements = {line.id: line for region in text_regions(page) for line in region.TextLine}
        lines = [self._line(line, elements[line.id], number) for number, region in enumerate(known.regions)
                 for line in region.lines]
        # Only the geometry of the page's images is asked for, which needs no pixels.
        placing = Pixels(page, Scan(np.broadcast_to(np.uint8(0), size[::-1])))
        self._save_view({
            "size": size, "scan": scan and scan[1], "binarized": self._binarized(placing), "lines": lines,
            "border": _points(known.border), "regions": list(map(_region, known.regions))})
        if scan:
            outlines = [(np.array(line["polygon"]), line["uncertain"]) for line in lines if line["polygon"]]
            self._save(".thumb.jpg", pictures.thumbnail(scan[0], size, split_angle(angle or 0)[0], outlines))
        verdict = judge(known, None if lines else self._ink_share(placing), self._faults)
        return vars(verdict) | {"key": self._key, "thumbnail": bool(scan), "lines": len(lines), "angle": angle,
                                "confidence": known.confidence if lines else None}

    def _line(self, line: Line, element: TextLineType, region: int) -> Data:
        straight = [image for image in element.AlternativeImage if "dewarped" in features_of(image)]
        return {"id": line.id, "region": region, "polygon": _points(line.polygon), "baseline": _points(line.baseline),
                "confidence": line.confidence, "uncertain": is_uncertain(line.confidence),
                "image": self._derived(straight[-1], "line image") if straight else None,
                "text": line.text or ("" if element.TextEquiv else None)}

    def _binarized(self, placing: Pixels) -> list[Data]:
        """The binarized images of the page, its regions and its lines, each with its map onto the scan."""
        regions = text_regions(placing.page)
        elements = [(element, None) for element in (placing.page, *regions)]
        elements += [(line, region) for region in regions for line in region.TextLine]
        layers = []
        for element, region in elements:
            image = placing.best_image(element, binarized=True)
            if image and (address := self._derived(image, "binarized image")):
                frame = placing.frame(element, features_of(image), region)
                layers.append({"image": address, "size": list(map(float, frame.size)),
                               "matrix": np.linalg.inv(frame.matrix)[:2].T.ravel().round(6).tolist(),
                               "clip": None if element is placing.page else _points(points_of(element.Coords))})
        return layers

    def _ink_share(self, placing: Pixels) -> float | None:
        image = placing.best_image(placing.page, binarized=True)
        shown = image and self._picture(image.filename or "", "binarized image")
        return pictures.ink_share(shown[0]) if shown else None

    def _derived(self, image: AlternativeImageType, role: str) -> str | None:
        """The address of a derived image. There are many, so the usual kind is not opened or watched for changes."""
        name = image.filename or ""
        address = url(self._workspace, self._workspace / name)
        if address and name.lower().endswith(".png") and os.path.isfile(self._workspace / name):
            return address
        shown = self._picture(name, role)
        return shown[1] if shown else None

    def _picture(self, name: str, role: str) -> tuple[pictures.Picture, str] | None:
        """An image and its address, for which it is copied if need be. If it is unusable, that is noted as a fault."""
        path = self._source(name)
        address = url(self._workspace, path)
        try:
            if not os.path.isfile(path):
                raise InputError(f"{name} is {'not downloaded' if '://' in name else 'missing'}")
            picture = pictures.read_picture(path, address is not None)
        except InputError as error:
            if not any(fault.startswith(f"The {role}") for fault in self._faults):
                self._faults.append(f"The {role} cannot be shown: {self._cause(error)}.")
            return None
        if address and picture.as_it_is:
            return picture, address
        extension, content = pictures.browser_copy(picture)
        return picture, self._save(f".{len(self.files)}{extension}", content)

    def _source(self, name: str) -> Path:
        self.sources[name] = stamp(self._workspace / name)
        return self._workspace / name

    def _cause(self, error: InputError) -> str:
        return str(error).removeprefix(f"{self._workspace}{os.sep}")

    def _save(self, suffix: str, content: bytes) -> str:
        self.files.append(self._key + suffix)
        write(self._workspace / FOLDER / self.files[-1], content)
        return f"{FOLDER}/{self.files[-1]}"

    def _save_view(self, view: Data) -> None:
        """As a script, since a page opened from disk may load scripts but not fetch data."""
        self._save(".js", f'receivePage("{self._key}",{as_script(view)});\n'.encode())


def _points(points: Points | None) -> list[list[int]]:
    return [] if points is None else points.round().astype(int).tolist()


def _region(region: Region) -> Data:
    """`kind` is what the region is called; `role` decides its colour."""
    kind = region.kind or region.category if region.category == "text" else region.category
    return {"id": region.id, "kind": region.structure or kind, "role": role_of(region),
            "confidence": region.confidence, "polygon": _points(region.polygon)}
