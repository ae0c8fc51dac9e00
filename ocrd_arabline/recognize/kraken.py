"""Kraken, through its own library."""
import logging
import os
import re
import unicodedata
import warnings
from collections import Counter
from importlib.metadata import version
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import PIL.Image

from ..geometry.polygons import without_repeats
from .engine import ReadWord
from .straight import StraightLine


class Kraken:
    """A model gets its lines as it saw them in training: Kraken's own cut along the baseline, or a plain image."""

    poor = 0.9  # old print is read with about 0.96, and with 0.85 where one letter in seven is wrong

    def __init__(self, model: str) -> None:
        # Kraken's dependencies remark on their versions and on the hardware.
        for name in ("coremltools", "lightning", "lightning.fabric", "lightning.pytorch"):
            logging.getLogger(name).setLevel(logging.ERROR)
        # PyTorch keeps a buffer for each width of line that it has seen, which soon takes gigabytes.
        for name in ("LRU_CACHE_CAPACITY", "ONEDNN_PRIMITIVE_CACHE_CAPACITY"):
            os.environ.setdefault(name, "1")
        try:
            from kraken.configs import RecognitionInferenceConfig
            from kraken.models import load_models
        except ImportError as error:
            raise ValueError(f"--ocr {model} needs Kraken 7.1 or later ({error}). Get it with "
                             "`pip install 'ocrd_arabline[kraken]'`") from None
        self.files = [Path(model)]
        self.version = f"kraken {version('kraken')}"
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                networks = load_models(model)
        except Exception as error:  # Kraken has no common error class
            raise ValueError(f"--ocr {model}: this is no Kraken model, or it is damaged "
                             f"({' '.join(str(error).split())[:300]})") from None
        readers = [network for network in networks if "recognition" in network.model_type]
        if not readers:
            raise ValueError(f"--ocr {model}: this file has no model that {self.version} can read text with; "
                             "a segmentation model only finds lines")
        self._network = readers[0]
        # The pages already run side by side, one to a core.
        self._network.prepare_for_inference(
            RecognitionInferenceConfig(accelerator="cpu", device=1, num_line_workers=0, bidi_reordering=False))
        self._cuts_itself = self._network.seg_type == "baselines"
        self._scan: tuple[Any, PIL.Image.Image] | None = None

    def read(self, line: StraightLine) -> list[ReadWord]:
        image, segmentation = self._on_scan(line) if self._cuts_itself else self._straight(line)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            [record] = self._network.predict(im=image, segmentation=segmentation)
        # Left to itself, Kraken goes by the leftmost letter, which may be that of a Latin word at the line's end.
        right_to_left = _leans_left(record.prediction) if line.right_to_left is None else line.right_to_left
        record = record.logical_order("R" if right_to_left else "L")
        middles = np.array([np.mean(cut, axis=0) for cut in record.cuts]).reshape(-1, 2)
        columns = line.columns_of(middles) if self._cuts_itself else middles[:, 0]
        spans = [(match[0], slice(*match.span())) for match in re.finditer(r"\S+", record.prediction)]
        return [ReadWord(text, float(np.mean(record.confidences[span])), columns[span].min(), columns[span].max())
                for text, span in spans]

    def _straight(self, line: StraightLine) -> tuple[PIL.Image.Image, Any]:
        from kraken.containers import BBoxLine

        image = line.image
        if self._network.one_channel_mode == "1":
            image = cv2.threshold(image, 0, 255, cv2.THRESH_OTSU)[1]
        box = BBoxLine(id="line", bbox=(0, 0, image.shape[1] - 1, image.shape[0] - 1))
        return PIL.Image.fromarray(image), _segmentation("bbox", box)

    def _on_scan(self, line: StraightLine) -> tuple[PIL.Image.Image, Any]:
        from kraken.containers import BaselineLine

        source = line.ink if self._network.one_channel_mode == "1" else line.scan
        if self._scan is None or self._scan[0] is not source:
            pixels = np.where(source, np.uint8(0), np.uint8(255)) if source.dtype == bool else source
            self._scan = source, PIL.Image.fromarray(pixels)
        last = np.array(source.shape[1::-1]) - 1
        baseline, boundary = (without_repeats(points.clip(0, last).round()).astype(int).tolist()
                              for points in (line.baseline, line.polygon))
        cut = BaselineLine(id="line", baseline=baseline, boundary=[*boundary, boundary[0]])
        return self._scan[1], _segmentation("baselines", cut)


def _leans_left(text: str) -> bool:
    """Whether no more of its letters run from left to right than the other way."""
    kinds = Counter(map(unicodedata.bidirectional, text))
    return kinds["AL"] + kinds["R"] >= kinds["L"]


def _segmentation(kind: str, line: Any) -> Any:
    from kraken.containers import Segmentation

    return Segmentation(type=kind, imagename="", text_direction="horizontal-rl", script_detection=False, lines=[line])
