"""The processor ocrd-arabline-crop."""
from .shell import StepProcessor, command


class ArablineCrop(StepProcessor):
    """Set the Border of each page: the leaf, or both leaves of a spread.

    The scanner's bed, rulers, caption strips and the edge of the facing page stay outside, and existing regions
    inside. An existing Border is kept unless a parameter asks to overwrite it. When unsure, nothing is changed.
    """

    name = "crop"
    precedes_lines = True


cli = command(ArablineCrop)
