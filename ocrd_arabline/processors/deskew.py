"""The processor ocrd-arabline-deskew."""
from .shell import StepProcessor, command


class ArablineDeskew(StepProcessor):
    """Measure how each page or text region is turned, and set its @orientation.

    The turned image is added as an AlternativeImage: in colour, or black and white if the input was binarized.
    Where there is no evidence, nothing is changed.
    """

    name = "deskew"
    precedes_lines = True


cli = command(ArablineDeskew)
