"""The pipeline on a PAGE document: it is read once, and the result is merged back once."""
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from ocrd_models.ocrd_page_generateds import (
    AlternativeImageType,
    LabelsType,
    LabelType,
    MetadataItemType,
    PageType,
    PcGtsType,
)
from ocrd_utils import VERSION as CORE_VERSION

from .. import book, pipeline, segment
from ..geometry.records import Derived, Image, Mask, Page
from ..imaging.images import Scan, encode_png, read_image
from ..methods import Takes
from ..page.elements import descendants, mend_outlines
from ..page.merge import merge
from ..page.pagexml import new_page, record_of
from ..parameters import STEPS, Parameters, complete_settings, tool, tool_file
from ..pipeline.images import MADE_BY, Holder
from ..pipeline.pixels import Pixels


@dataclass(frozen=True, eq=False)
class NewImage:
    """An image that a step made. It is to be saved under the file name that its element has."""

    element: AlternativeImageType | PageType
    """The page, if the image takes the place of its scan."""
    suffix: str
    """Unique within the page, and fit for a file name or an XML id."""
    pixels: Image | Mask
    dpi: float | None

    def png(self) -> bytes:
        """The file's content."""
        return encode_png(self.pixels, self.dpi)


@dataclass(frozen=True, eq=False)
class Result:
    """A finished page: its document, the record of that, and the new images, which are not yet saved."""

    pcgts: PcGtsType
    page: Page
    images: list[NewImage]
    pixels: Pixels

    @property
    def ink(self) -> Mask:
        """That of the whole scan, as the steps saw it."""
        return self.pixels.sheet(self.page).ink


def process_page(source: str | PcGtsType, settings: Mapping[str, Parameters] | None = None, *,
                 directory: Path = Path(), scan: Scan | None = None, prefix: str = "",
                 line_images: bool = True) -> Result:
    """Run all steps on an image file, or on a PAGE document, which is changed in place.

    File names, given or in the document, are relative to `directory`. `scan` is the image if already decoded.
    A new image is named PREFIX_SUFFIX.png.
    """
    settings = complete_settings(settings)
    scan = scan or read_image(directory / (source if isinstance(source, str) else source.Page.imageFilename))
    pixels = Pixels(scan, directory.joinpath)
    if isinstance(source, str):  # a bare scan has no baselines to start from, and would end without lines
        settings["textline-segment"] = {**settings["textline-segment"], "from_baselines": False}
        source = new_page(source, *pixels.size)
    steps = STEPS if line_images else STEPS[:-1]
    result = process_document(source, pixels, {step: settings[step] for step in steps}, prefix, clues=True)
    for step in steps:
        source.Metadata.add_MetadataItem(_record(step, settings[step]))
    return result


def process_document(pcgts: PcGtsType, pixels: Pixels, settings: Mapping[str, Parameters], prefix: str,
                     clues: bool = False) -> Result:
    """Run the steps that `settings` has, in its order and with its complete parameters.

    With `clues`, also read what the pass over the book needs from the pixels.
    """
    mend_outlines(pcgts.Page)
    before = record_of(pcgts)
    page = pipeline.process(pixels, before, settings, steps=list(settings)).page
    # That takes a network, which a paper's system is to do without.
    if clues and Takes.ANALYSIS in segment.METHODS.takes(settings["textline-segment"]["method"]):
        page = book.with_clues(page, pixels.gray, pixels.right_to_left)
    namer = _Namer(prefix)
    page = namer.named(page, None).with_parts(namer.of_part).with_lines(namer.of_part)
    page = merge(pcgts, page, before)
    if any(not region.lines and region.category in ("text", "table") for region in before.regions):
        page = _in_order_of(page, record_of(pcgts))
    images = []
    for element in (image for holder in (pcgts.Page, *descendants(pcgts.Page)) for image in holder.AlternativeImage):
        if element.filename in namer.new:
            suffix, image = namer.new[element.filename]
            step, _ = MADE_BY[image.features[-1]]
            assert image.pixels is not None
            images.append(NewImage(element, suffix, image.pixels, settings[step].get("dpi") or pixels.scan.dpi))
    return Result(pcgts, page, images, pixels)


def _in_order_of(page: Page, stored: Page) -> Page:
    """A record has its empty regions last. Once they are filled, the document says where they belong."""
    ranks = {region.id: rank for rank, region in enumerate(stored.regions)}
    return replace(page, regions=tuple(sorted(page.regions, key=lambda region: ranks.get(region.id, len(ranks)))))


class _Namer:
    """Gives the new images of a page file names that differ in more than letter case."""

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self._taken: set[str] = set()
        self.new: dict[str, tuple[str, Derived]] = {}
        """By file name: the suffix and the image."""

    def of_part(self, part: Holder) -> Holder:
        """A region or line with its images named."""
        return self.named(part, getattr(part, "id", None))

    def named(self, holder: Holder, name: str | None) -> Holder:
        """A page, or a part of this name, with its images named."""
        images = tuple(image if image.filename is not None else self._name(image, name) for image in holder.images)
        return replace(holder, images=images) if images else holder

    def _name(self, image: Derived, owner: str | None) -> Derived:
        suffix = MADE_BY[image.features[-1]][1]
        if owner:
            suffix = re.sub(r"[^A-Za-z0-9_.-]", "_", f"{owner}.{suffix}"[-100:])
        if suffix.lower() in self._taken:
            suffix = f"{len(self._taken)}_{suffix}"
        self._taken.add(suffix.lower())
        named = replace(image, filename=f"{self._prefix}_{suffix}.png")
        self.new[str(named.filename)] = suffix, named
        return named


def _record(step: str, parameters: Parameters) -> MetadataItemType:
    """The note that OCR-D makes of a processor's run."""
    executable = tool(step)["executable"]
    groups = {"parameters": parameters, "version": {executable: tool_file()["version"], "ocrd/core": CORE_VERSION}}
    return MetadataItemType(type_="processingStep", name=tool(step)["steps"][0], value=executable, Labels=[
        LabelsType(externalModel="ocrd-tool", externalId=group,
                   Label=[LabelType(type_=name, value=str(value)) for name, value in labels.items()])
        for group, labels in groups.items()])
