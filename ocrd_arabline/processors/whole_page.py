"""Dewarping at the level of the page, whose flat image becomes its new original."""
from ocrd_models.ocrd_page_generateds import PcGtsType

from .. import pipeline
from ..flatten import flatten
from ..page.pagexml import record_of
from ..parameters import Parameters
from .chain import NewImage
from .flat_page import move_onto

_SUFFIX = "IMG-FLAT"


def flatten_document(pcgts: PcGtsType, pixels: pipeline.Pixels, parameters: Parameters, prefix: str) -> NewImage:
    """Move a document onto the flat image of its page. What it lacks for that is found in memory only."""
    stored = record_of(pcgts)
    page = pipeline.with_what_it_lacks(pixels, stored)
    bilevel = parameters["tones"] == "bilevel"
    flat = flatten(page, pixels.scan, parameters["tones"], pixels.sheet(page).ink if bilevel else None)
    pcgts.Page.imageWidth, pcgts.Page.imageHeight = pixels.size
    move_onto(pcgts.Page, flat, f"{prefix}_{_SUFFIX}.png", stored.fold)
    dpi = parameters["dpi"] or pixels.scan.dpi
    return NewImage(pcgts.Page, _SUFFIX, flat.image == 0 if bilevel else flat.image, dpi and dpi * flat.zoom)
