"""A record as a new PAGE document."""
from ocrd_models.ocrd_page_generateds import PcGtsType

from ..geometry.records import Page
from .merge import merge
from .pagexml import new_page


def document_of(page: Page) -> PcGtsType:
    """A new document with all that a record holds."""
    pcgts = new_page(page.image or "", *page.size)
    merge(pcgts, page, Page(page.size))
    return pcgts
