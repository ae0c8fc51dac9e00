"""Tesseract, through tesserocr."""
import os
import re
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path

from .engine import ReadWord
from .straight import StraightLine

_SUFFIX = ".traineddata"
_WORD_LEVEL = "5"


class Tesseract:
    """`model` is a name such as `ara`, several joined by `+`, or the path of a model's file."""

    poor = 0.5  # old print is read with about 0.7, and handwriting with 0.25

    def __init__(self, model: str) -> None:
        try:
            import tesserocr
        except ImportError as error:
            raise ValueError(f"--ocr {model} needs Tesseract ({error}). Get it with `pip install ocrd-tesserocr`, "
                             "and the models with `apt install tesseract-ocr-ara`") from None
        if model.endswith(_SUFFIX) and os.path.isfile(model):
            folder, names = Path(model).parent, [Path(model).stem]
        else:
            names = [name.removesuffix(_SUFFIX) for name in model.split("+")]
            folder = _folder_with(names)
        self.files = [folder / f"{name}{_SUFFIX}" for name in names]
        self.version = tesserocr.tesseract_version().splitlines()[0]
        try:
            # In any other mode, Tesseract looks for lines again.
            self._api = tesserocr.PyTessBaseAPI(str(folder), "+".join(names), tesserocr.PSM.RAW_LINE)
        except RuntimeError:
            raise ValueError(f"Tesseract cannot load {model} from {folder}: the file is damaged, or no model") from None

    def read(self, line: StraightLine) -> list[ReadWord]:
        height, width = line.image.shape
        self._api.SetImageBytes(line.image.tobytes(), width, height, 1, width)
        # tesserocr's iterator reverses the letters of Arabic words, and this table does not.
        rows = (row.split("\t", 11) for row in self._api.GetTSVText(0).split("\n"))
        words = []
        for *_, left, _, across, _, confidence, text in (row for row in rows if row[0] == _WORD_LEVEL):
            words += [ReadWord(part, float(confidence) / 100, int(left), int(left) + int(across))
                      for part in text.split()]
        return words


def _folder_with(names: list[str]) -> Path:
    """The folder that has all these models."""
    def lacking(folder: Path) -> list[str]:
        return [name for name in names if not (folder / f"{name}{_SUFFIX}").is_file()]

    folder = min(_model_folders(), key=lambda folder: (len(lacking(folder)), not folder.is_dir()))
    for name in lacking(folder):
        installed = ", ".join(sorted(file.stem for file in folder.glob(f"*{_SUFFIX}")))
        raise ValueError(
            f"Tesseract has no model {name!r} in {folder} (it has: {installed or 'none'}). Get it with "
            f"`apt install tesseract-ocr-{name}`, or set TESSDATA_PREFIX to a folder with {name}{_SUFFIX}")
    return folder


def _model_folders() -> list[Path]:
    """Where models may be, the likeliest first. The tesserocr wheel does not know where the system keeps them."""
    from tesserocr import get_languages

    if given := os.environ.get("TESSDATA_PREFIX"):
        return [Path(given)]
    folders = [*sorted(Path("/usr/share/tesseract-ocr").glob("*/tessdata"), reverse=True),
               *(Path(root, "share/tessdata") for root in ("/usr", "/usr/local", "/opt/homebrew"))]
    if command := shutil.which("tesseract"):
        listing = subprocess.run([command, "--list-langs"], capture_output=True, text=True).stdout
        folders[:0] = map(Path, re.findall(r'"(.+)"', listing))
    with suppress(RuntimeError):  # its own folder does not exist
        folders.append(Path(get_languages()[0]))
    return folders
