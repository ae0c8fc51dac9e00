"""All six steps on one page in memory: one decode, and the same lines as the six commands give."""
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ocrd_models.ocrd_page_generateds import LabelsType, LabelType, MetadataItemType, PcGtsType
from ocrd_utils import VERSION as CORE_VERSION

from ..imaging.images import Scan, read_image
from ..page.pagexml import new_page
from .parameters import Parameters, complete, tool, tool_file
from .pixels import Derived, Pixels
from .steps import baseline, binarize, crop, deskew, dewarp, textline_segment

STEPS: dict[str, Callable[[Pixels, Parameters], None]] = {
    "crop": crop.run,
    "binarize": binarize.run,
    "deskew": partial(deskew.run, images=False),
    "textline-segment": textline_segment.run,
    "baseline": baseline.run,
    "dewarp": dewarp.run,
}


@dataclass(frozen=True, eq=False)
class Result:
    """A finished page. Save each image's `png()`, set its `element.filename`, and then serialize `pcgts`."""

    pcgts: PcGtsType
    images: list[Derived]


def complete_settings(settings: Mapping[str, Parameters] | None = None) -> dict[str, Parameters]:
    """The parameters of every step, by its name, with defaults filled in. Wrong ones raise InputError."""
    settings = settings or {}
    return {step: complete(step, settings.get(step)) for step in (*STEPS, *settings)}


def process_page(source: str | PcGtsType, settings: Mapping[str, Parameters] | None = None, *,
                 directory: Path = Path(), scan: Scan | None = None) -> Result:
    """Run all steps on an image file, or on a PAGE document, which is changed in place.

    File names, given or in the document, are relative to `directory`. `scan` is the image if already decoded.
    """
    settings = complete_settings(settings)
    scan = scan or read_image(directory / (source if isinstance(source, str) else source.Page.imageFilename))
    pcgts = new_page(source, scan.image.shape[1], scan.image.shape[0]) if isinstance(source, str) else source
    if isinstance(source, str):  # a bare scan has no baselines to start from, and would end without lines
        settings["textline-segment"] = {**settings["textline-segment"], "from_baselines": False}
    pixels = Pixels(pcgts.Page, scan, directory.joinpath)
    for step, run in STEPS.items():
        pixels.dpi = settings[step].get("dpi") or scan.dpi
        if "model" in settings[step]:
            pixels.model = Path(settings[step]["model"]) if settings[step]["model"] else None
        run(pixels, settings[step])
        pcgts.Metadata.add_MetadataItem(_record(step, settings[step]))
    return Result(pcgts, pixels.derived)


def _record(step: str, parameters: Parameters) -> MetadataItemType:
    """The note that OCR-D makes of a processor's run."""
    executable = tool(step)["executable"]
    groups = {"parameters": parameters, "version": {executable: tool_file()["version"], "ocrd/core": CORE_VERSION}}
    return MetadataItemType(type_="processingStep", name=tool(step)["steps"][0], value=executable, Labels=[
        LabelsType(externalModel="ocrd-tool", externalId=group,
                   Label=[LabelType(type_=name, value=str(value)) for name, value in labels.items()])
        for group, labels in groups.items()])
