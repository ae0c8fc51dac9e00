"""What one processor leaves in the user's cache for the next, so that a page is binarized and analysed only once.

It never changes a result. What is missing, damaged, or made from other pixels, weights or code is worked out anew.
"""
import hashlib
import io
import os
import time
import zipfile
import zlib
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import numpy as np
from isal import isal_zlib

from ..analysis.model import Model, load_model
from ..analysis.scan import Analysis
from ..analysis.storing import from_arrays, to_arrays
from ..fingerprint import product
from ..geometry.records import Image, Mask, Sheet
from ..pipeline.pixels import Pixels
from ..workspace.storage import replacing, stamp

LIFETIME = 3 * 24 * 3600
"""Seconds after which a file that no processor has taken is removed."""


def cache_folder() -> Path | None:
    """As the XDG Base Directory Specification has it. None for a user without a home."""
    places = os.environ.get("XDG_CACHE_HOME", ""), os.path.expanduser("~/.cache")
    return next((Path(place, "ocrd_arabline") for place in places if os.path.isabs(place)), None)


def sweep() -> None:
    """Remove what was left for processors that never came."""
    folder = cache_folder()
    with suppress(OSError):
        for path in folder.iterdir() if folder else ():
            with suppress(OSError):
                if path.stat().st_mtime < time.time() - LIFETIME:
                    path.unlink()


class Handover:
    """The file for one scan."""

    def __init__(self, scan: Path) -> None:
        folder = cache_folder()
        self._path = folder and folder / f"{hashlib.sha256(os.fsencode(scan.resolve())).hexdigest()[:32]}.npz"
        self._restored: Analysis | None = None

    @cached_property
    def _left(self) -> dict[str, np.ndarray]:
        with suppress(OSError, ValueError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
            if self._path:
                with zipfile.ZipFile(self._path) as archive:
                    return {name.removesuffix(".npy"): np.lib.format.read_array(io.BytesIO(archive.read(name)))
                            for name in archive.namelist()}
        return {}

    def ink(self, image: Image) -> Mask | None:
        """The default binarization of an image, if it was left."""
        if not {"ink", "ink of"} <= self._left.keys() or self._left["ink of"] != _mark(image):
            return None
        bits = np.frombuffer(isal_zlib.decompress(self._left["ink"].data), np.uint8).reshape(len(image), -1)
        return np.unpackbits(bits, axis=1, count=image.shape[1]).view(bool)

    def analysis(self, image: Image, sheet: Sheet, model: Path | None) -> Analysis | None:
        """The analysis of an image and its sheet, if it was left."""
        weights = load_model(model)
        if "analysis of" in self._left and self._left["analysis of"] == _analysis_mark(image, sheet, weights):
            with suppress(ValueError):
                self._restored = from_arrays(self._left, image, sheet, weights)
                return self._restored
        return None

    def leave(self, pixels: Pixels) -> None:
        """Store a page's analysis if it is new, and with it the ink if that is the default binarization."""
        analysis = pixels.latest
        if not self._path or analysis is None or analysis is self._restored:
            return
        mark = _analysis_mark(analysis.image, analysis.sheet, analysis.model)
        arrays = to_arrays(analysis) | {"analysis of": np.array(mark)}
        if (ink := pixels.known_ink) is not None:
            arrays |= {"ink of": np.array(_mark(pixels.scan.positive)),
                       "ink": np.frombuffer(isal_zlib.compress(np.packbits(ink, axis=1).data), np.uint8)}
        with suppress(OSError):
            self._path.parent.mkdir(0o700, parents=True, exist_ok=True)
            with replacing(self._path) as file:
                np.savez(file, **arrays)  # type: ignore[arg-type]

    def clear(self) -> None:
        """No later step has a use for it."""
        with suppress(OSError):
            if self._path:
                self._path.unlink()


def _mark(image: np.ndarray) -> str:
    """Changes with the pixels, with the shipped weights, and with each installation."""
    return f"{image.shape} {isal_zlib.crc32(np.ascontiguousarray(image).data)} {product()} {stamp(Path(__file__))}"


def _analysis_mark(image: Image, sheet: Sheet, model: Model) -> str:
    return f"{_mark(image)} {_mark(sheet.ink)} {model.digest}"
