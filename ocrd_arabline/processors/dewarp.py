"""The processor ocrd-arabline-dewarp."""
from typing import TYPE_CHECKING, Any

from .shell import StepProcessor, command

if TYPE_CHECKING:
    from ..pipeline.pixels import Pixels
    from .chain import NewImage


class ArablineDewarp(StepProcessor):
    """Make a straight, upright image of each line, free of its neighbours' ink.

    The image becomes the line's only AlternativeImage. Coordinates are not changed, so run this last, just before
    recognition. At the level of the page, its flat image becomes the new original and all coordinates follow.
    """

    name = "dewarp"

    def process_pixels(self, pcgts: Any, pixels: "Pixels", prefix: str) -> list["NewImage"]:
        if self.parameter["level-of-operation"] == "line":
            return super().process_pixels(pcgts, pixels, prefix)
        from .whole_page import flatten_document

        return [flatten_document(pcgts, pixels, self.parameter, prefix)]


cli = command(ArablineDewarp)
