"""Tell ink from paper.

Each method is `binarize(image: Image) -> Mask`, true on ink. The image is grey or RGB.
"""
from ..methods import Methods, Takes

METHODS = Methods(__name__, "binarize", ("auto", "otsu", "mean-std", "sauvola"),
                  unusual={"auto": Takes.WHOLE_SCAN})
