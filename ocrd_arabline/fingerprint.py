"""What tells the results of one installation from those of another."""
import hashlib
import json
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent
_WEIGHTS = (".npz", ".onnx")


def version() -> str:
    """The release, which is raised whenever results change."""
    return json.loads((PACKAGE / "ocrd-tool.json").read_text(encoding="utf-8"))["version"]


def weight_files(package: Path = PACKAGE) -> list[Path]:
    """All weights that are shipped, wherever in the package they lie."""
    return sorted(path for path in package.rglob("*") if path.suffix in _WEIGHTS or path.parent.name == "weights")


@cache
def product(package: Path = PACKAGE) -> str:
    """Changes with the version and with the content of any shipped weights. It is the same on all machines."""
    digest = hashlib.sha256(version().encode())
    for path in weight_files(package):
        digest.update(path.name.encode())
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
