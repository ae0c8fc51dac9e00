"""The processor ocrd-arabline-textline-segment."""
from .shell import StepProcessor, command


class ArablineTextlineSegment(StepProcessor):
    """Find the text lines of each page.

    A bare page gets text regions, lines and a reading order. On a page that has text regions, lines are found
    inside those that have none. Existing annotation is kept unless a parameter asks to overwrite it.
    """

    name = "textline-segment"


cli = command(ArablineTextlineSegment)
