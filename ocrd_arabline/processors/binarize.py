"""The processor ocrd-arabline-binarize."""
from .shell import StepProcessor, command


class ArablineBinarize(StepProcessor):
    """Make a black-and-white image of each page, text region or line.

    Stains and uneven light go; dots, vowel marks and red ink stay. The image is added as an AlternativeImage, in
    place of earlier binarizations.
    """

    name = "binarize"
    precedes_lines = True


cli = command(ArablineBinarize)
