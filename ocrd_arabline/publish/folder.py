"""The folder that an export goes into. People correct the files there, so none is replaced unasked."""
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..workspace.storage import write


class Folder:
    """`untouched` are the names that were there before and are not part of this export; `replaced` were changed."""

    def __init__(self, path: Path, overwrite: bool) -> None:
        path.mkdir(parents=True, exist_ok=True)
        self._path = path
        self._overwrite = overwrite
        self.untouched = set(os.listdir(path))
        self.replaced: set[str] = set()

    def save(self, files: Mapping[str, bytes], inputs: Sequence[Path]) -> None:
        """Write the files of a page, or none of them if one is in the way. `inputs` are never replaced."""
        present = {name for name in files if (self._path / name).exists()}
        differing = [name for name in files if name in present and (self._path / name).read_bytes() != files[name]]
        for path in map(self._path.joinpath, differing):
            if any(original.exists() and original.samefile(path) for original in inputs):
                raise ValueError(f"{path} is an input, and inputs are never changed: choose another folder for -o")
            if not self._overwrite:
                raise ValueError(f"{path} exists and has other content; --overwrite replaces it")
        for name, content in files.items():
            if name in differing or name not in present:
                write(self._path / name, content)
        self.untouched.difference_update(files)
        self.replaced.update(differing)
