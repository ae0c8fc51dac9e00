"""One threshold for the whole image: Otsu, "A Threshold Selection Method from Gray-Level Histograms"."""
import cv2

from ..geometry.records import Image, Mask
from ..imaging.gray import to_gray


def threshold(values: Image) -> float:
    """The last level of the lower class, for the split of uint8 values with the most variance between the classes."""
    return float(cv2.threshold(values, 0, 1, cv2.THRESH_OTSU)[0])


def binarize(image: Image) -> Mask:
    """Ink is the darker of the two classes. An image of one grey has none."""
    gray = to_gray(image)
    return gray <= min(threshold(gray), int(gray.max()) - 1)
