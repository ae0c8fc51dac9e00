"""The processor ocrd-arabline-baseline."""
from .shell import StepProcessor, command


class ArablineBaseline(StepProcessor):
    """Draw a smooth baseline along the writing line of each TextLine, whoever made the line.

    Its points run from left to right as seen with the text upright. Existing baselines are kept unless a parameter
    asks to overwrite them.
    """

    name = "baseline"


cli = command(ArablineBaseline)
