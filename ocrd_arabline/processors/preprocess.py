"""The processor ocrd-arabline-preprocess."""
from ..parameters import Parameters, by_step
from .shell import StepProcessor, command


class ArablinePreprocess(StepProcessor):
    """Crop, binarize, deskew, find lines and baselines, and straighten the lines, all in one pass.

    It gives the lines and images of the six processors in turn, but reads and analyses each page once. A step's
    parameter is named STEP.NAME, as in `deskew.method`.
    """

    name = "preprocess"

    def settings(self) -> dict[str, Parameters]:
        return by_step(self.parameter)


cli = command(ArablinePreprocess)
